"""Dates and times of day as people write them."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import pairwise

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Column, Table

NO_YEAR = -1

# English, German, French, Spanish, Italian, Portuguese and Dutch, by their first letters.
_MONTHS = (
    "jan|ene|gen", "feb|fev", "mar(?!di|te)|mrz|mrt|maa|maer", "apr|avr|abr", "ma[yig]|mei",
    "jun|juin|giu", "jul|juil|lug", "aug|aou|ago", "se[pt]", "o[ckut]t", "nov", "de[cz]|dic",
)  # fmt: skip
_IGNORED_WORDS = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|at|de|t")
_ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "est": -5,
    "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}  # fmt: skip
_CLOCK = re.compile(
    r"(?:^|(?<=[\st_,-]))(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?=\s?[ap]\.?m))"
    r"\s?(?:(?P<half>[ap])\.?\s?m\.?|uhr|h)?\s?"
    rf"(?P<zone>{'|'.join(_ZONES)})?\s?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?$"
)
COMPACT = re.compile(
    r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])"
    r"(?:[t:_ ]?([01]\d|2[0-4])([0-5]\d)?([0-5]\d)?(z|[+-]\d{4})?)?"
)
_NUMERIC_DATE = re.compile(r"[0-9]+[./-][0-9]+[./-][0-9]+")
_PLAIN_CLOCK = re.compile(r"[0-9]{1,2}:[0-9]{2}")
_DOTTED_CLOCK = re.compile(r"(^|\d{4} )(\d\d?)\.(\d\d)$")


@dataclass(frozen=True)
class SplitStamps:
    """A column of dates, times of day or both, split up."""

    dates: list[str]
    seconds: np.ndarray
    """Since midnight; NaN where a cell has no time of day."""
    offsets: np.ndarray
    """Seconds ahead of UTC; NaN where a cell does not say."""


def _split(cell: str) -> tuple[str, float, float]:
    text = " ".join(cell.lower().split()).lstrip("'=").strip('"')
    if compact := COMPACT.fullmatch(text):
        year, month, day, hh, mm, ss, zone = compact.groups("")
        clock = f" {hh}:{mm or '00'}:{ss or '00'}{zone}" if hh else ""
        text = f"{year}-{month}-{day}{clock}"
    found = _CLOCK.search(_DOTTED_CLOCK.sub(r"\1\2:\3", text))
    if not found:
        return text, np.nan, np.nan
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "p")
    seconds = 3600 * hour + 60 * minute + float((found["second"] or "0").replace(",", "."))
    if minute > 60 or seconds > 86_400:
        return text, np.nan, np.nan
    offset = 3600.0 * _ZONES.get(found["zone"], np.nan)
    if found["sign"]:
        size = 3600 * int(found["hours"]) + 60 * int(found["minutes"] or 0)
        offset = -size if found["sign"] == "-" else size
    return text[: found.start()], round(seconds), offset


class _Numbering(dict[str, int]):
    """Numbers each key as it is first asked for."""

    def __missing__(self, key: str) -> int:
        self[key] = len(self)
        return self[key]


def _split_halves(cells: list[str]) -> SplitStamps | None:
    """As `_split_each`, for stamps like 2023-07-31 14:00. Each distinct half is read once."""
    mark = "T" if "T" in cells[0][:11] else " "
    if mark not in cells[0]:
        return None
    days, clocks = _Numbering(), _Numbering()
    day_rows, clock_rows = [], []
    for cell in cells:
        day, _, clock = cell.partition(mark)
        day_rows.append(days[day])
        clock_rows.append(clocks[clock])
    if not all(map(_NUMERIC_DATE.fullmatch, days)) or not all(map(_PLAIN_CLOCK.match, clocks)):
        return None
    times = list(map(_split, clocks))
    if any(text for text, _, _ in times):
        return None
    texts = [day + mark.lower() for day in days]
    seconds, offsets = np.array([time[1:] for time in times])[clock_rows].T
    return SplitStamps(list(map(texts.__getitem__, day_rows)), seconds, offsets)


def _split_each(cells: list[str]) -> SplitStamps:
    dates: dict[str, str] = {}  # so that the rows of one day share one string
    split = lru_cache(maxsize=2048)(_split)  # for a column of dates alone, or of times
    days, seconds, offsets = [], np.empty(len(cells)), np.empty(len(cells))
    for row, cell in enumerate(cells):
        day, seconds[row], offsets[row] = split(cell)
        days.append(dates.setdefault(day, day))
    return SplitStamps(days, seconds, offsets)


def split_stamps(cells: list[str]) -> SplitStamps:
    return _split_halves(cells) or _split_each(cells)


@lru_cache(maxsize=256)
def month_number(word: str) -> int | None:
    plain = unicodedata.normalize("NFKD", word.lower()).encode("ascii", "ignore").decode()
    return next((i for i, start in enumerate(_MONTHS, 1) if re.match(start, plain)), None)


def _read_date(text: str, order: str) -> tuple[int, int, int] | None:
    """Year, month and day. `order` applies only where the spelling leaves it open."""
    words = re.findall(r"[a-zà-ÿ]+", text)
    months = [month_number(word) for word in words if not _IGNORED_WORDS.fullmatch(word)]
    numbers = re.findall(r"[0-9]+", text)
    if None in months or len(months) > 1 or any(len(number) > 4 for number in numbers):
        return None
    if numbers and len(numbers[0]) == 4:
        order = "ymd"
    if months:
        order = order.replace("m", "")
    if len(numbers) == len(order) - 1:
        order = order.replace("y", "")
    if len(numbers) != len(order):
        return None
    parts = dict(zip(order, map(int, numbers), strict=True))
    year, month, day = (
        parts.get("y", NO_YEAR),
        parts.get("m") or sum(filter(None, months)),
        parts["d"],
    )
    if 0 <= year < 100:
        year += 1900 if year >= 60 else 2000
    try:
        date(2000, month, day)  # a leap year: a typical year may have 29 February in any year
    except ValueError:
        return None
    return year, month, day


def is_stamp(cell: str) -> bool:
    text, seconds, _ = _split(cell)
    return any(_read_date(text, o) for o in ("dmy", "mdy")) or (not text and seconds >= 0)


def _days_in_sequence(days: list[tuple[int, int, int]]) -> int:
    numbered = [
        date(year if year > 0 else 2000, month, 1).toordinal() + day for year, month, day in days
    ]
    return sum(abs(later - earlier) == 1 for earlier, later in pairwise(numbered))


def read_dates(table: Table, column: Column, texts: list[str], order: str | None) -> np.ndarray:
    """Rows of year, month and day, in the one order of day and month that makes sense."""
    distinct = list(dict.fromkeys(texts))
    orders = [order] if order else ["dmy", "mdy", "ymd"]
    tried = {o: [_read_date(text, o) for text in distinct] for o in orders}
    valid = {o: list(filter(None, days)) for o, days in tried.items() if None not in days}
    if not valid:
        nearest = min(tried.values(), key=lambda days: days.count(None))
        row = texts.index(distinct[nearest.index(None)])
        raise table.cell_error(
            column,
            row,
            f"is not a date{f' in the order {order}' if order else ''}. "
            "Write it as 2023-07-31 14:00, or like the other rows.",
        )
    scores = {o: _days_in_sequence(days) for o, days in valid.items()}
    best = [o for o in valid if scores[o] == max(scores.values())]
    stated = "".join(dict.fromkeys(re.findall(r"(?i)dd|mm|yy", column.header.text))).lower()[::2]
    if stated in best:
        best = [stated]
    elif "." in distinct[0] and "dmy" in best:  # nobody writes the month first with dots
        best = ["dmy"]
    elif len(best) > 1 and not re.match(r"\d+-\d+-", distinct[0]):
        best = [o for o in best if o != "ymd"]
    if any(valid[o] != valid[best[0]] for o in best):
        raise InputError(
            f"{table.where(0)}: the date in '{column.cells[0].strip()}' could have the day or the "
            f"month first, and no other row shows which. Give the order with "
            + " or ".join(f"{table.flag}date_order={o}" for o in best)
            + "."
        )
    position = {text: index for index, text in enumerate(distinct)}
    return np.array(valid[best[0]])[[position[text] for text in texts]].T

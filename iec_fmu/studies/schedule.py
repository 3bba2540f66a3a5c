"""Occupancy schedules, written as 'mon-fri 8-18; sat 9-13 50%; holidays 1 Jan, 24-26 Dec'."""

import re
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np

from iec_fmu.core.variables import Array, check_range
from iec_fmu.errors import InputError
from iec_fmu.weather.calendar import day_of, month_of, weekday_of, year_of

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY = f"(?:{'|'.join(_DAYS)})"
_CLOCK = r"\d{1,2}(?::[0-5]\d)?"
_PERIOD = re.compile(
    rf"(?:(?:(?P<holiday>hol)|(?P<first>{_DAY})(?:-(?P<last>{_DAY}))?)\s+)?"
    rf"(?P<start>{_CLOCK})-(?P<end>{_CLOCK})(?:\s+(?P<percent>\d{{1,3}}(?:\.\d+)?)\s*%)?"
)
_HOLIDAYS = re.compile(r"holidays?[:\s]+(.*)", re.DOTALL)
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*"
_DATES = tuple(
    map(
        re.compile,
        (
            rf"(?P<day>\d\d?)\.?\s*{_MONTH}",
            rf"{_MONTH}\s*(?P<day>\d\d?)",
            r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)",
        ),
    )
)
_HOLIDAY = 7
"""The kind of day that follows the seven of the week."""


def occupancy(schedule: Any, time: Any, step_s: float) -> Array:
    """The occupied share of each step, from text or from one number a step. None is always on.

    On a holiday only the periods that start with 'hol' hold. A night belongs to the day on which
    it begins.
    """
    if schedule is None:
        return np.ones(len(time))
    if not isinstance(schedule, str):
        shares = check_range("occupancy", schedule, "1", 0.0, 1.0)
        if shares.shape not in ((), (len(time),)):
            raise InputError(
                f"occupancy has {shares.size} values and the weather has {len(time)} steps. "
                "Give one value for each step."
            )
        return np.broadcast_to(shares, len(time))
    parts = [part.strip() for part in schedule.lower().replace("–", "-").split(";")]
    holidays = [each for p in parts if (m := _HOLIDAYS.fullmatch(p)) for each in m[1].split(",")]
    periods = [_read_period(part) for part in parts if not _HOLIDAYS.fullmatch(part)]
    if not holidays and any(_HOLIDAY in days for days, *_ in periods):
        raise InputError(
            "The occupancy gives hours for holidays, but no dates. Add '; holidays 1 Jan'."
        )
    if all(_HOLIDAY in days for days, *_ in periods):
        periods.insert(0, _read_period("0-24"))
    middle = (time.astype("datetime64[s]").astype(np.int64) + step_s / 2) / 3600
    shares = np.zeros(len(time))
    for days, start, length, share in periods:
        begun, hours_in = np.divmod(middle - start, 24)
        dates = begun.astype(int).astype("datetime64[D]")
        kind = weekday_of(dates)
        for holiday in holidays:
            kind[_falls_on(holiday.strip(), dates)] = _HOLIDAY
        shares[np.isin(kind, days) & (hours_in < length)] = share
    return shares


def _read_period(text: str) -> tuple[list[int], float, float, float]:
    match = _PERIOD.fullmatch(re.sub(r"\s*-\s*", "-", text))
    if match is not None:
        start, end = _hours(match["start"]), _hours(match["end"])
        share = float(match["percent"] or 100) / 100
        if start != end and max(start, end) <= 24 and share <= 1:
            first = _DAYS.index(match["first"] or "mon")
            last = _DAYS.index(match["last"] or match["first"] or "sun")
            days = [(first + day) % 7 for day in range((last - first) % 7 + 1)]
            length = end - start if end > start else end + 24 - start
            return [_HOLIDAY] if match["holiday"] else days, start, length, share
    raise InputError(
        f"Cannot read the occupancy '{text}'. Write days, hours from 0 to 24 and an optional "
        "share up to 100%, as in '8-18' or 'mon-fri 7:30-18; sat 9-13 50%; holidays 25 Dec'."
    )


def _hours(clock: str) -> float:
    hours, _, minutes = clock.partition(":")
    return int(hours) + int(minutes or 0) / 60


def _falls_on(holiday: str, days: Any) -> Any:
    """Which days lie in '4 jul', '24-26 dec' or '24 dec-2 jan' of any year, or '2023-07-04'."""
    ends = re.split(r"\s*\.\.\s*" if re.match(r"\d{4}", holiday) else r"\s*(?:-|\.\.)\s*", holiday)
    month = " ".join(re.findall("[a-z]+", holiday)[:1])
    read = [_read_date(f"{end} {month}" if end.isdigit() else end) for end in ends]
    dates = [each for each in read if each is not None]
    if len(dates) == len(ends) <= 2 and len({has_year for _, has_year in dates}) == 1:
        (first, has_year), (last, _) = dates[0], dates[-1]
        if has_year:
            years = year_of(days)
            if first <= last and first.year <= years[-1] and last.year >= years[0]:
                return (days >= np.datetime64(first)) & (days <= np.datetime64(last))
            raise InputError(
                f"The occupancy's holiday '{holiday}' is not in the weather's year, {years[-1]}. "
                "Write it without a year, as in '4 Jul'."
            )
        number = 100 * month_of(days) + day_of(days)
        low, high = (100 * each.month + each.day for each in (first, last))
        after, before = number >= low, number <= high
        return after & before if low <= high else after | before
    raise InputError(
        f"Cannot read the occupancy's holiday '{holiday}'. Write dates with commas between them, "
        "as in 'holidays 4 Jul, 24 Dec-2 Jan, 2023-11-23'."
    )


def _read_date(text: str) -> tuple[date, bool] | None:
    """The date, and whether it has a year of its own."""
    for match in filter(None, (pattern.fullmatch(text) for pattern in _DATES)):
        year, month = match.groupdict().get("year"), match["month"]
        number = int(month) if year else _MONTHS.index(month) + 1
        with suppress(ValueError):
            return date(int(year or 2000), number, int(match["day"])), bool(year)  # a leap year
    return None

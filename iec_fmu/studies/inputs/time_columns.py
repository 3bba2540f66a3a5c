"""Which columns of a table tell the time, in the ways of meters and electricity markets."""

import re
from collections.abc import Container
from dataclasses import dataclass, replace

from iec_fmu.tables import Column, Header, Table
from iec_fmu.tables.numbers import is_number
from iec_fmu.weather.dates import is_stamp
from iec_fmu.weather.names import TIME_PARTS, identify

_OF_MARKET = r"(?:delivery|opr|operating|trad(?:e|ing)|settlement|market|local)?"
_ZONE = r"(?:[ecmp][sdp]t)?"
_ROLES = {
    "hour_ending": rf"{_OF_MARKET}(?:(?:hour|hr)end(?:ing|ed)?|he){_ZONE}",
    "period": rf"{_OF_MARKET}periodo?",
    "hour": rf"{_OF_MARKET}(?:hour|hr|hb|h?ora)(?:beg(?:in|inning)?|start(?:ing)?)?{_ZONE}",
    "interval": rf"{_OF_MARKET}(?:interval|quarter(?:hour)?)",
}
_START = re.compile(r"(?i)start|begin|\b(from|von|fra|début|debut)\b")
_END = re.compile(r"(?i)(?<!week)(?<!cal)(?<!tr)end|\b(to|until|bis|til|fin)\b")
_UTC = re.compile(r"(?i)utc|gmt|zulu")
_CLOCK = r"\d\d?[:.h]\d\d(?::\d\d)?(?:\s?[ap]m)?(?:z|[+-]\d\d:?\d\d(?=\s*/|\s))?"
_SPAN = re.compile(
    rf"(?i)\s*((?:.*?[\sT])??{_CLOCK}|\d\d?)\s*(?:[-–—/]|\s(?:to|bis)\s)\s*(\S.*?)\s*"
)
_ZONE_REMARK = re.compile(r"(?i)\s*(\([a-z]{3,4}\)|\bDST\b|\*$)")
_MONTH = re.compile(r"\s*\d{4}-\d\d\s*")


@dataclass(frozen=True)
class TimeColumn:
    role: str
    """`stamp`, one of `TIME_PARTS`, `hour_ending`, a day's `period` or an hour's `interval`."""
    position: int
    column: Column
    mark: str | None
    """Whether it gives the `start` or the `end` of each row's period, if it says."""

    @property
    def is_utc(self) -> bool:
        return bool(_UTC.search(self.column.header.text))


def time_role(header: Header) -> str | None:
    name = "".join(header.words)
    role = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, name)), None)
    role = role or identify(header)[0]
    return role if role in ("stamp", *TIME_PARTS, *_ROLES) else None


def time_columns(table: Table, inputs: Container[int]) -> list[TimeColumn]:
    """`inputs` are the positions of the columns that give values."""
    found = []
    for position, column in enumerate(table.columns):
        role, text = time_role(column.header), column.header.text
        first = column.cells[0].strip()
        if position in inputs or not (role or (first[:1].isalnum() and not is_number(first))):
            continue
        mark = "start" if _START.search(text) else "end" if _END.search(text) else None
        mark, cells = "end" if role == "hour_ending" else mark, column.cells
        if not is_number(first):
            cells, is_span = _tidied(cells)
            mark = "start" if is_span else mark
            role = _role_of_text(role, cells[0].strip(), is_span)
        if role:
            header = identify(column.header)[1]
            found.append(
                TimeColumn(role, position, replace(column, header=header, cells=cells), mark)
            )
    return found


def tell_time(timing: list[TimeColumn]) -> bool:
    """False for columns that only label the rows, such as hours of the day without their dates."""
    if {each.role for each in timing} & {"stamp", "day", "day_of_year"}:
        return True
    labels = [each.column.cells for each in timing if each.role not in ("period", "interval")]
    is_counted = any(each.role in ("month", "hour", "hour_ending") for each in timing)
    return is_counted and len(set(zip(*labels, strict=True))) > 0.9 * len(labels[0])


def _role_of_text(role: str | None, cell: str, is_span: bool) -> str | None:
    """A date counts under any header, so that dated rows are never matched by position."""
    is_whole_date = bool(re.search(r"\d[./-]\d+[./-]\d|\d{4}", cell))
    if is_stamp(cell) and (is_whole_date or is_span or role is None):
        return "stamp"
    is_name = role in ("period", "interval") and not re.search(r"\d", cell)  # such as 'peak'
    return None if is_name else role


def _tidied(cells: list[str]) -> tuple[list[str], bool]:
    """Stamps as the weather's reader takes them, and whether each was a span: '00:00 - 01:00'."""
    if _ZONE_REMARK.search("\n".join(cells)) or any(cell.endswith("*") for cell in cells):
        cells = [_ZONE_REMARK.sub("", cell) for cell in cells]
    if all(map(_MONTH.fullmatch, cells)):
        return [f"{cell.strip()}-01" for cell in cells], False
    if not _SPAN.fullmatch(cells[0][:100]):
        return cells, False
    spans = [_SPAN.fullmatch(cell[:100]) for cell in cells]
    ends = {span[2] for span in spans if span}
    # In '00:00-05:00' the second part may be an offset from UTC, and '07-05' may be a date.
    is_dated = any(x and x[1].isdecimal() and not _is_next_hour(x[1], x[2]) for x in spans)
    if len(ends) <= 2 or is_dated:
        return cells, False
    starts = (span[1] if span else cell for span, cell in zip(spans, cells, strict=True))
    return [f"{start}:00" if start.isdecimal() else start for start in starts], True


def _is_next_hour(start: str, end: str) -> bool:
    return end.isdecimal() and (int(end) - int(start)) % 24 <= 2  # 0 and 2 as clocks change

"""EnergyPlus weather files.

The rows alone give the period, the step and any leap day. The header's own account of them is
often wrong, or mangled by a spreadsheet, so it only serves to notice rows that are missing.
"""

import re
from dataclasses import replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Header, Sheet, Table, take_columns
from iec_fmu.tables.numbers import is_number
from iec_fmu.weather.calendar import DAY, HOUR
from iec_fmu.weather.date_fields import clock_stamps, numbered_hour_stamps, whole_numbers
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs, Stamps, as_weather_table
from iec_fmu.weather.site import epw_site

AIR_FIELDS = {
    "dry_bulb": Header("dry bulb", "dry bulb", "°C"),
    "dew_point": Header("dew point", "dew point", "°C"),
    "relative_humidity": Header("relative humidity", "relative humidity", "%"),
    "pressure": Header("pressure", "pressure", "Pa"),
}
_FIRST_AIR_FIELD = 6
_TIME_FIELDS = {
    "year": (0, 9999),
    "month": (1, 12),
    "day": (1, 31),
    "hour": (0, 24),
    "minute": (0, 99),
}
_HEADER_LINE = re.compile(r"(?i)\W*(location|design|typical|ground|holiday|comment|data)")
_DECLARED_DAY = re.compile(r"(?:\d{4}/ ?)?(0?[1-9]|1[0-2])/ ?(\d\d?)(?:/ ?\d{4})?")
_MONTHS = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
)  # fmt: skip
_Day = tuple[int, int]
"""A month, and a day of it."""


def _is_data(cells: list[str]) -> bool:
    return (
        len(cells) >= 10 and not _HEADER_LINE.match(cells[0]) and sum(map(is_number, cells[:5])) > 2
    )


def recognises(sheet: Sheet) -> bool:
    labels = {cells[0].lower().strip("'") for _, cells in sheet.head}
    is_named = re.search(r"(?i)\.epw(\.gz)?'$", sheet.source)
    is_bare = is_named and _is_data(sheet.head[-1][1]) and "#1" not in labels  # not Modelica's
    return "data periods" in labels or bool(is_bare)


def _declared_periods(sheet: Sheet) -> list[tuple[_Day, _Day]]:
    """The first and last day of each period on the DATA PERIODS line, if they can be read."""
    for _, cells in sheet.head:
        if cells[0].lower().strip("'") == "data periods":
            days = [(int(m[1]), int(m[2])) for m in map(_DECLARED_DAY.fullmatch, cells) if m]
            return list(zip(days[::2], days[1::2], strict=True)) if len(days) % 2 == 0 else []
    return []


def _day_text(day: _Day) -> str:
    return f"{day[1]} {_MONTHS[day[0] - 1]}"


def _days_between(earlier: _Day, later: _Day) -> int:
    """Roughly, and across New Year if need be."""
    return (31 * (later[0] - earlier[0]) + later[1] - earlier[1]) % (12 * 31)


def _month_and_day(seconds: int) -> _Day:
    moment = np.datetime64(int(seconds), "s").item()
    return moment.month, moment.day


def _without_cut_row(table: Table, periods: list[tuple[_Day, _Day]], repairs: Repairs) -> Table:
    """Leave out a last row in which a download stopped, before its pressure was whole."""
    *read, beyond = table.columns
    start = tuple(column.cells[0].strip().lstrip("0") for column in read[1:3])
    is_cut = len(table) > 2 and beyond.cells[-2] and not beyond.cells[-1]
    table = replace(table, columns=read)
    if is_cut and periods and start == tuple(map(str, periods[0][0])):
        repairs.append(f"The file is cut short in line {table.lines[-1]}, which was left out.")
        return table.first_rows(len(table) - 1)
    return table


def _check_periods(
    stamps: Stamps, periods: list[tuple[_Day, _Day]], repairs: Repairs
) -> tuple[int, ...]:
    """Report rows that fall short of the declared periods. Returns the rows that start a period."""
    seconds = stamps.seconds - (stamps.mark == "end")
    first, last = _month_and_day(seconds.min()), _month_and_day(seconds.max())
    (start, _), (_, end) = periods[0], periods[-1]
    # If neither end is as declared, the rows were cut out on purpose and the header left as it was.
    hour = seconds.max() % DAY // HOUR + 1
    is_short = first == start and _days_between(start, last) < _days_between(start, end)
    if is_short or (hour < 24 and (first != start or last == end)):
        repairs.append(
            f"The rows end at hour {hour} of {_day_text(last)}, but the declared period ends on "
            f"{_day_text(end)}, so the file may be truncated. The totals cover only the rows "
            "present."
        )
    elif last == end and first > start:
        repairs.append(
            f"The rows start on {_day_text(first)}, but the declared period starts on "
            f"{_day_text(start)}. The totals cover only the rows present."
        )
    if len(periods) == 1:
        return ()
    spans = " and ".join(" to ".join(map(_day_text, dict.fromkeys(period))) for period in periods)
    repairs.append(
        f"The file declares {len(periods)} data periods, {spans}. The time between them was not "
        "filled, and is not in the totals."
    )
    order = np.argsort(seconds, kind="stable")
    jumps = order[1:][np.diff(seconds[order]) > HOUR]
    return tuple(int(row) for row in jumps if _month_and_day(seconds[row]) in dict(periods))


def read(sheet: Sheet, options: Options, repairs: Repairs) -> Records:
    first = next((line for line, cells in sheet.head if _is_data(cells)), None)
    if first is None:
        raise InputError(
            f"{sheet.source} has an EPW header but no rows of at least 10 fields below it. "
            "Check that it was saved or downloaded in full."
        )
    headers = dict(enumerate(Header(name, name, "") for name in _TIME_FIELDS))
    headers |= dict(enumerate(AIR_FIELDS.values(), _FIRST_AIR_FIELD))
    headers[_FIRST_AIR_FIELD + len(AIR_FIELDS)] = Header("", "", "")
    table = as_weather_table(take_columns(sheet, first - 1, headers), options)
    periods = _declared_periods(sheet)
    table = _without_cut_row(table, periods, repairs)
    year, month, day, hour, minute = (
        whole_numbers(table, column, *limits)
        for column, limits in zip(table.columns, _TIME_FIELDS.values(), strict=False)
    )
    date = np.array([year, month, day])
    if hour[0] == 0:  # not numbered from 1, so read off a clock
        stamps = clock_stamps(table, date, HOUR * hour + 60 * minute)
        stamps = replace(stamps, mark=stamps.mark if minute[0] else "start")
    else:
        stamps = numbered_hour_stamps(table, date, hour, minute)
    columns = dict(zip(AIR_FIELDS, table.columns[len(_TIME_FIELDS) :], strict=True))
    starts = _check_periods(stamps, periods, repairs) if periods else ()
    return Records("EPW", table, stamps, columns, *epw_site(table.titles), period_starts=starts)

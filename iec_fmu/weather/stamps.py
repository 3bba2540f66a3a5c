"""The time of each row of a table with headers, from whichever columns give it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Column, Table
from iec_fmu.tables.numbers import is_number
from iec_fmu.units import unit_key
from iec_fmu.weather import date_fields, dates
from iec_fmu.weather.calendar import DAY, HOUR, day_of, month_of, start_of
from iec_fmu.weather.date_fields import whole_numbers
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Repairs, Stamps
from iec_fmu.weather.series import NOMINAL_YEAR
from iec_fmu.weather.zones import Zone, in_standard_time, named_offset

_EXCEL_DAYS_TO_1970 = 25_569
SECONDS_IN = {"s": 1, "sec": 1, "seconds": 1, "min": 60, "minutes": 60, "d": DAY, "days": DAY}
SECONDS_IN |= dict.fromkeys(
    ("h", "hr", "hour", "hours", "houroftheyear", "hourofyear", "hoy", "hy"), HOUR
)


def _refuse(table: Table, column: Column, wrong: np.ndarray, what: str) -> None:
    table.refuse_cells(column, wrong, f"is not {what}. Write it like the other rows.")


def elapsed_stamps(
    table: Table, column: Column, seconds: np.ndarray, mark: str | None = None
) -> Stamps:
    """Stamps for seconds that count from the start of a year."""
    _refuse(table, column, ~(abs(seconds) < 1e10), "a time")
    is_leap = seconds.min() < DAY and 365.5 * DAY < seconds.max() <= 366 * DAY
    since_1970 = start_of(NOMINAL_YEAR + int(is_leap)) + np.round(seconds).astype(np.int64)
    return Stamps(since_1970, mark, has_own_years=False)


def _is_numeric(column: Column) -> bool:
    ends = [cell.strip() for cell in column.cells[:50] + column.cells[-50:] if cell.strip()]
    return all(map(is_number, ends)) and not all(map(dates.COMPACT.fullmatch, ends))


def _time_of_day(table: Table, column: Column) -> tuple[np.ndarray, np.ndarray]:
    """Seconds since midnight, and offsets from UTC."""
    if not _is_numeric(column):
        split = dates.split_stamps(column.cells)
        _refuse(table, column, np.isnan(split.seconds), "a time of day")
        return split.seconds, split.offsets
    values = table.numbers(column)
    _refuse(table, column, ~((values >= 0) & (values <= 2400)), "a time of day")
    if values.max() <= 1 and (values % 1).any():  # a spreadsheet's fraction of a day
        seconds = DAY * values
    elif np.median(values) > 24:  # 1330
        seconds = HOUR * (values // 100) + 60 * (values % 100)
    else:
        seconds = HOUR * values
    _refuse(table, column, seconds > DAY, "a time of day")
    return np.round(seconds), np.full(len(values), np.nan)


def _on_dates(
    table: Table, date: np.ndarray, clock: Column, minutes: Column | None
) -> tuple[Stamps, np.ndarray]:
    seconds, offsets = _time_of_day(table, clock)
    if minutes:
        hour, minute = (seconds // HOUR).astype(np.int64), whole_numbers(table, minutes, 0, 60)
        if hour.min() > 0 and (hour.max() == 24 or minute.max() == 60):
            return date_fields.numbered_hour_stamps(table, date, hour, minute), offsets
        seconds = HOUR * hour + 60 * minute
    return date_fields.clock_stamps(table, date, seconds), offsets


def _split_date(table: Table, parts: Mapping[str, Column]) -> np.ndarray:
    year = np.full(len(table), dates.NO_YEAR)
    if "year" in parts:
        year = whole_numbers(table, parts["year"], 0, 9999)
    if "month" not in parts or "day" not in parts:
        number = whole_numbers(table, parts["day_of_year"], 1, 366)
        counted_in = np.where(year > 0, year, NOMINAL_YEAR + int(number.max() == 366))
        days = start_of(counted_in) + DAY * (number - 1)
        return np.array([year, month_of(days), day_of(days)])
    month = parts["month"]
    numbers = {cell: str(dates.month_number(cell.strip()) or cell) for cell in set(month.cells)}
    named = list(map(numbers.__getitem__, month.cells))
    return np.array([
        year,
        whole_numbers(table, replace(month, cells=named), 1, 12),
        whole_numbers(table, parts["day"], 1, 31),
    ])  # fmt: skip


def _numeric_stamps(table: Table, column: Column) -> tuple[Stamps, float]:
    """Stamps from one column of numbers, and their offset from UTC."""
    values = table.numbers(column)
    _refuse(table, column, ~(abs(values) < 1e13), "a time")
    step = np.median(abs(np.diff(values))) if len(values) > 1 else 1.0
    unit = SECONDS_IN.get(unit_key(column.header.unit) or "".join(column.header.words))
    if values.min() > 3e8:  # Unix time, in seconds or milliseconds
        return Stamps(np.round(values / (1000 if values.min() > 1e11 else 1)).astype(np.int64)), 0.0
    if unit in (None, DAY) and step < 1 and 10_000 < values.min() <= values.max() < 100_000:
        seconds = np.round((values - _EXCEL_DAYS_TO_1970) * DAY).astype(np.int64)
        return Stamps(seconds, may_have_daylight_saving=True), np.nan
    if unit is None and step not in (300, 600, 900, 1800, 3600):
        raise InputError(
            f"{table.source}: column '{column.header.text}' counts time in an unknown unit. Put "
            f"[s], [min] or [h] in its header, or give the step with {table.flag}step_s=SECONDS."
        )
    return elapsed_stamps(table, column, values * (unit or 1)), np.nan


def _written_date(table: Table, column: Column, texts: list[str], options: Options) -> np.ndarray:
    for row in range(1, len(texts)):  # a date written once for the whole day
        texts[row] = texts[row] or texts[row - 1]
    return dates.read_dates(table, column, texts, options.date_order)


def _read(
    table: Table, stamps: list[Column], parts: Mapping[str, Column], options: Options
) -> tuple[Stamps, np.ndarray | float] | None:
    minutes = parts.get("minute")
    texts = {c: dates.split_stamps(c.cells) for c in stamps if not _is_numeric(c)}
    dated = next((column for column, split in texts.items() if split.dates[0]), None)
    others = [column for column in stamps if column is not dated]
    clock = next((c for c in [*others, parts.get("hour")] if c), None)
    if dated:
        split = texts[dated]
        date = _written_date(table, dated, split.dates, options)
        if clock and not (split.seconds > 0).any():
            return _on_dates(table, date, clock, minutes)
        # Spreadsheets leave the time off a stamp at midnight.
        stamped = date_fields.clock_stamps(table, date, np.nan_to_num(split.seconds))
        return stamped, split.offsets
    if clock and ({"month", "day"} <= parts.keys() or "day_of_year" in parts):
        return _on_dates(table, _split_date(table, parts), parts.get("hour", clock), minutes)
    if clock is None:
        return None
    if not others and (found := parts.keys() & {"month", "day"}):
        (lacking,) = {"month", "day"} - found
        raise InputError(
            f"{table.source} has no column '{lacking}' to complete its dates. Add one."
        )
    if clock in texts and len(others) == 1:  # times of day alone
        seconds = _time_of_day(table, clock)[0]
        seconds = seconds + DAY * np.append(0, np.cumsum(np.diff(seconds) < -DAY / 2))
        return elapsed_stamps(table, clock, seconds), np.nan
    first = next((column for column in others if column not in texts), clock)
    second = next((c for c in [*others, parts.get("hour")] if c and c is not first), None)
    values = table.numbers(first)
    if second and (values % 1 == 0).all() and 10_000 < values.min() <= values.max() < 100_000:
        midnight = (values - _EXCEL_DAYS_TO_1970) * DAY  # a spreadsheet's day number
        seconds = (midnight + _time_of_day(table, second)[0]).astype(np.int64)
        return Stamps(seconds, may_have_daylight_saving=True), np.nan
    return _numeric_stamps(table, first)


def read_stamps(
    table: Table,
    stamps: list[Column],
    parts: Mapping[str, Column],
    options: Options,
    repairs: Repairs,
    zone: Zone | None = None,
) -> Stamps:
    """`stamps` are columns of dates or times; `parts` are the year, month, day, hour and minute."""
    read = None if options.step_s else _read(table, stamps, parts, options)
    if read is None:
        if not options.step_s and len(table) not in (8760, 8784):
            raise InputError(
                f"{table.source} has no column of dates and times. Name it with "
                f"{table.flag}time_column=NAME, or give the step with {table.flag}step_s=SECONDS."
            )
        step = round(options.step_s or HOUR)
        repairs.append(f"Took the {len(table):,} rows as steps of {step} s from 1 January.")
        seconds = step * np.arange(len(table), dtype=float)
        return elapsed_stamps(table, table.columns[0], seconds, "start")
    zone = zone or Zone()
    if zone.stamps is None or zone.is_assumed:
        # The column that _read took the time of day from: a file may have both local time and UTC.
        clocks = [column for column in stamps if ":" in column.cells[-1]]
        named = named_offset(table, next(iter([*clocks, *stamps, *parts.values()]), None))
        if named is None and "hour" in parts:
            named = named_offset(table, parts["hour"])
        zone = zone if named is None else replace(zone, stamps=named, is_assumed=False)
    offsets = np.broadcast_to(read[1], len(table))
    return in_standard_time(table, read[0], offsets, zone, options, repairs)

"""The period that each row of a table of inputs stands for."""

from dataclasses import dataclass, replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.studies.inputs.numbered_periods import period_end_times, period_numbers
from iec_fmu.studies.inputs.options import FLAG
from iec_fmu.studies.inputs.time_columns import TimeColumn
from iec_fmu.tables import Column, Header, Table
from iec_fmu.weather import Weather, ordering
from iec_fmu.weather.arrays import most_common
from iec_fmu.weather.calendar import DAY, HOUR
from iec_fmu.weather.dates import split_stamps
from iec_fmu.weather.names import TIME_PARTS
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs, Stamps
from iec_fmu.weather.stamps import read_stamps

_METER_STEPS_S = (60, 300, 600, 900, HOUR)
"""Not half hours: twice the weather's rows may as well be two years."""


@dataclass(frozen=True)
class Periods:
    """In order of time, without overlap, in seconds since 1970 of standard time."""

    rows: np.ndarray
    start: np.ndarray
    stop: np.ndarray
    has_own_years: bool = True


def by_count(table: Table, weather: Weather, options: Options, notes: list[str]) -> Periods:
    """For a table without stamps, whose rows run from the weather's first step."""
    rows, time, step = np.arange(len(table)), weather.time.astype(np.int64), round(weather.step_s)
    span, first_day = len(weather) * step, str(weather.time[0])[5:]
    if (len(rows), span, first_day) == (8784, 365 * DAY, "01-01T00:00:00") and not options.step_s:
        rows = np.delete(rows, slice(59 * 24, 60 * 24))
        notes.append("Took the 8,784 rows as a leap year, and left out its 29 February.")
    fitting = (each for each in (step, *_METER_STEPS_S) if len(rows) * each - span in (0, each))
    own = round(options.step_s or next(fitting, 0))
    if not own:
        raise InputError(
            f"{table.source} has {len(table):,} rows and no time stamps, and the weather has "
            f"{len(weather):,} steps. Give a row for each step, a column of dates and times, or "
            f"the rows' step with {FLAG}step_s=SECONDS."
        )
    if len(rows) * own == span + own:
        rows, end = (rows[1:], "first") if options.stamps == "end" else (rows[:-1], "last")
        hint = f" To leave out the first instead, give {FLAG}stamps=end."
        notes.append(
            f"Left out the {end} of {len(table):,} rows, since the weather is one row "
            f"shorter.{hint * (end == 'last')}"
        )
    start = time if (own, len(rows)) == (step, len(time)) else time[0] + own * np.arange(len(rows))
    return Periods(rows, start, start + own)


def by_stamps(
    table: Table, timing: list[TimeColumn], used: list[int], options: Options, notes: list[str]
) -> Periods:
    """`used` are the columns in which two rows of one time must agree."""
    repairs = Repairs()
    try:
        rows = np.arange(len(table))
        stamps = _stamps(table, timing, options, repairs)
        if skipped := _design_days(stamps):
            rows, table = rows[skipped:], table.only_rows(rows[skipped:])
            timing = [replace(each, column=each.column.only_rows(rows)) for each in timing]
            repairs.append(f"Left out the first {skipped:,} rows, which are design days.")
            stamps = _stamps(table, timing, options, repairs)
        records = Records("", table, stamps, {str(at): table.columns[at] for at in used})
        periods = _periods(records, options, repairs)
    except InputError as error:
        choose = f" If the table has several places or meters, choose one with {FLAG}rows=NAME."
        raise InputError(str(error) + choose * ("same time" in str(error))) from None
    notes += repairs
    return replace(periods, rows=rows[periods.rows], has_own_years=stamps.has_own_years)


def _stamps(table: Table, timing: list[TimeColumn], options: Options, repairs: Repairs) -> Stamps:
    local = [each for each in timing if not each.is_utc]
    utc = [each for each in timing if each.is_utc]
    if not (utc and any(map(_gives_time_of_day, local))):
        return _on_one_clock(table, timing, options, repairs)
    unmoved = replace(options, utc_offset=None)
    stamps = _on_one_clock(table, local, unmoved, repairs)
    if not any(each.role == "stamp" and _gives_time_of_day(each) for each in utc):
        return stamps
    # UTC shows beyond doubt where the local clock was put forward.
    universal = _on_one_clock(table, utc, unmoved, Repairs())
    ahead = stamps.seconds - universal.seconds
    if np.ptp(ahead) not in (0, HOUR) or not (stamps.has_own_years and universal.has_own_years):
        return stamps
    standard = ahead.min()
    if options.utc_offset is not None and (stamps.mark == "end") == (universal.mark == "end"):
        standard = round(HOUR * options.utc_offset)
    moved = np.flatnonzero(ahead != standard)
    repairs.count_rows("Moved {} from daylight-saving to standard time", table, moved)
    return replace(stamps, seconds=universal.seconds + standard, may_have_daylight_saving=False)


def _gives_time_of_day(each: TimeColumn) -> bool:
    has_clock = each.role == "stamp" and any(":" in cell for cell in each.column.cells[:2])
    return has_clock or each.role in ("hour", "hour_ending", "period")


def _on_one_clock(
    table: Table, timing: list[TimeColumn], options: Options, repairs: Repairs
) -> Stamps:
    if any(each.mark == "start" and _gives_time_of_day(each) for each in timing):
        timing = [each for each in timing if each.mark != "end"]
    elif any(each.mark == "start" for each in timing):  # as for the periods of bills
        timing = [each for each in timing if each.mark != "end" or _gives_time_of_day(each)]
    whole = [each.column for each in timing if each.role == "stamp"]
    by_role = {each.role: each.column for each in reversed(timing)}
    parts = {role: by_role[role] for role in TIME_PARTS if role in by_role}
    if ending := by_role.get("hour_ending"):
        parts.setdefault("hour", replace(ending, header=replace(ending.header, unit="h")))
    has_clock = any((split_stamps(each.cells[:30]).seconds > 0).any() for each in whole)
    is_dated = "day" in parts or "day_of_year" in parts or any(len(x.cells[0]) > 4 for x in whole)

    def constant(number: int) -> Column:
        return Column(Header("", "", ""), [str(number)] * len(table))

    numbers = period_numbers(by_role) if is_dated and not has_clock else None
    if numbers is not None:
        at_midnight = {role: parts[role] for role in TIME_PARTS[:4] if role in parts}
        unmoved = replace(options, utc_offset=None)
        days = read_stamps(
            table, whole[:1], at_midnight | {"hour": constant(0)}, unmoved, Repairs()
        )
        seconds = days.seconds + period_end_times(table, days.seconds, numbers)
        if options.utc_offset is None:
            return replace(days, seconds=seconds, mark="end")
        seconds += round(HOUR * options.utc_offset)
        return replace(days, seconds=seconds, mark="end", may_have_daylight_saving=False)
    if not whole and "hour" not in parts:  # a row a day, or a row a month
        parts = {"day": constant(1), "hour": constant(0)} | parts
    elif "month" in parts and not is_dated:
        raise InputError(
            f"{table.source} has months and hours, but no days. Give a row for each step, or "
            "give a time-of-use tariff with --tariff."
        )
    stamps = read_stamps(table, whole, parts, options, repairs)
    marked = (each.mark for each in sorted(timing, key=lambda each: not _gives_time_of_day(each)))
    if "minute" in parts and stamps.mark == "start":  # hours from 1 to 24, as in an EPW file
        return stamps
    return replace(stamps, mark=next(marked) or stamps.mark)


def _design_days(stamps: Stamps) -> int:
    """The rows of the lone days with which EnergyPlus's output opens, before its run period."""
    seconds = stamps.seconds
    if stamps.has_own_years or stamps.mark != "end" or len(seconds) < 2:
        return 0
    step = int(seconds[1] - seconds[0])
    if not 0 < step < DAY or DAY % step:
        return 0
    starts = [0, *(np.flatnonzero(np.diff(seconds) != step) + 1).tolist()]
    are_days = all(rows == DAY // step for rows in np.diff(starts))
    return starts[-1] if are_days and len(seconds) - starts[-1] > DAY // step else 0


def _periods(records: Records, options: Options, repairs: Repairs) -> Periods:
    stamps, table = records.stamps, records.table
    is_end = (options.stamps or stamps.mark) == "end"
    if len(table) > 1 and not (stamps.seconds % DAY).any():
        return _days_or_months(records, is_end)
    rows, seconds, steps = ordering.in_order(records, repairs)
    if (options.stamps or stamps.mark) is None:
        is_end = seconds[0] % DAY == steps[0] and seconds[-1] % DAY == 0
        if seconds[0] % DAY == 0 == seconds[-1] % DAY:
            repairs.append(
                "The table has a row at both its first and its last midnight. Each stamp is taken "
                f"as the start of its row. If it marks the end, give {FLAG}stamps=end."
            )
    # Where the step changes, a row must not reach into its neighbour.
    if is_end:
        return Periods(
            rows, seconds - np.append(steps[0], np.minimum(steps[:-1], np.diff(seconds))), seconds
        )
    return Periods(rows, seconds, seconds + np.minimum(steps, np.append(np.diff(seconds), DAY)))


def _days_or_months(records: Records, is_end: bool) -> Periods:
    table, stamps = records.table, records.stamps
    rows = np.argsort(stamps.seconds, kind="stable")
    seconds = stamps.seconds[rows]
    first = ordering.first_at_each_time(records, rows, seconds)
    rows, seconds = rows[first], seconds[first] - DAY * (is_end and stamps.mark == "end")
    apart = most_common(np.diff(seconds)) // DAY if len(rows) > 1 else 1
    if apart in (1, 7) and np.diff(seconds).min(initial=apart * DAY) == apart * DAY:
        start = seconds - (apart - 1) * DAY * is_end
        return Periods(rows, start, start + apart * DAY)
    months = seconds.astype("datetime64[s]").astype("datetime64[M]")
    start, stop = (x.astype("datetime64[s]").astype(np.int64) for x in (months, months + 1))
    if not (28 <= apart <= 31 and ((seconds == start).all() or (seconds + DAY == stop).all())):
        raise InputError(
            f"{table.source} has dates {apart} days apart, and no time of day. Give a row for "
            "each step, each day, each week or each calendar month."
        )
    return Periods(rows, start, stop)

"""From years, months, days and hours to one count of seconds."""

from dataclasses import replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Column, Table
from iec_fmu.weather.arrays import most_common
from iec_fmu.weather.calendar import DAY, HOUR, start_of
from iec_fmu.weather.records import Stamps
from iec_fmu.weather.series import NOMINAL_YEAR

_DAYS_IN_MONTH = np.array([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def whole_numbers(table: Table, column: Column, low: int, high: int) -> np.ndarray:
    values = table.numbers(column)
    is_valid = (low <= values) & (values <= high) & (values == np.round(values))
    complaint = f"is not a whole number from {low} to {high}. Correct that row."
    table.refuse_cells(column, ~is_valid, complaint)
    return values.astype(np.int64)


def _years_in_sequence(date: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """The file's own years, or nominal ones if its months run on while its years do not."""
    year, month, day = date
    new_year = (month[:-1] == 12) & (month[1:] == 1)
    # 00:00 on 29 February may be only the end of the 28th.
    leap_day = (month == 2) & (day == 29) & (seconds > 0)
    is_leap = start_of(year, 3) - start_of(year, 2) == 29 * DAY
    unreal = ((year < 1800) | (year > 2400) | (leap_day & ~is_leap)).any()
    runs_on = ((np.diff(32 * month + day) >= 0) | new_year).all()
    if not (unreal or (runs_on and (np.diff(year) != new_year).any())):
        return year
    elapsed = np.concatenate([[0], np.cumsum(new_year)])
    if leap_day.any():
        first = NOMINAL_YEAR + 1 - elapsed[leap_day][0]
    else:  # keep clear of the leap year that follows the nominal one
        first = NOMINAL_YEAR - int((month[elapsed > 0] > 1).any())
    return first + elapsed


def _stamps(table: Table, date: np.ndarray, seconds: np.ndarray) -> Stamps:
    """`date` has the rows year, month and day; `seconds` count from that day's midnight."""
    _, month, day = date
    impossible = np.flatnonzero(day > _DAYS_IN_MONTH[month])
    if impossible.size:
        row = impossible[0]
        raise InputError(
            f"{table.where(row)}: month {month[row]} has no day {day[row]}. Correct the date."
        )
    within_year = (32 * month + day) * DAY + seconds
    way = slice(None, None, -1 if np.sign(np.diff(within_year)).sum() < 0 else 1)
    year = _years_in_sequence(date[:, way], seconds[way])[way]
    since_1970 = start_of(year, month) + DAY * (day - 1) + seconds.astype(np.int64)
    return Stamps(since_1970, has_own_years=bool((year == date[0]).all()))


def clock_stamps(table: Table, date: np.ndarray, seconds: np.ndarray) -> Stamps:
    """Stamps for times of day from 00:00 to 24:00, which may follow daylight saving."""
    # Some files write the midnight that ends a day as 00:00 of that same day.
    same_day = (date[:, 1:] == date[:, :-1]).all(axis=0)
    ends_day = same_day & np.append(~same_day[1:], True)[: len(same_day)]
    closing = np.append(False, ends_day & (seconds[1:] == 0) & (seconds[:-1] >= 18 * HOUR))
    seconds = np.where(closing, DAY, seconds)
    mark = "end" if (seconds == DAY).any() and (seconds > 0).all() else None
    return replace(_stamps(table, date, seconds), mark=mark, may_have_daylight_saving=True)


def numbered_hour_stamps(
    table: Table, date: np.ndarray, hour: np.ndarray, minute: np.ndarray
) -> Stamps:
    """Stamps as EPW has them: hour 1 runs from 00:00 to 01:00, and minutes count within it."""
    rows = np.arange(len(hour))
    last_other = np.maximum.accumulate(np.where(hour > 0, rows, 0))
    hour = np.where((hour == 0) & (date[2] == date[2][last_other]), 24, hour)
    opens_hour = np.append(True, (np.diff(hour) != 0) | (np.diff(date[2]) != 0))
    place = rows - np.maximum.accumulate(np.where(opens_hour, rows, 0))
    per_hour = most_common(np.diff(np.append(rows[opens_hour], len(rows))))
    step = HOUR // per_hour
    if per_hour == 1:
        within = np.zeros_like(minute)
    elif (minute == minute[0]).all():
        within = step * place
    elif most_common(minute[opens_hour]) == 0:
        within = 60 * minute
    else:
        within = 60 * np.where(minute == 0, 60, minute) - step
    # Counted to the step's end first, so that hour 0 of 29 February is still the 28th.
    ends = _stamps(table, date, HOUR * (hour - 1) + within + step)
    return replace(ends, seconds=ends.seconds - step, mark="start")

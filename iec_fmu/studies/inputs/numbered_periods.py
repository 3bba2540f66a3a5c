"""Periods that electricity markets number within each day, such as 'Hour Ending' 1 to 25."""

import re

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Column, Table
from iec_fmu.weather.calendar import DAY, SUNDAY, month_of, weekday_of

_PERIODS_A_DAY = (24, 48, 96, 288)


def period_numbers(by_role: dict[str, Column]) -> np.ndarray | None:
    """Each row's place in its day, if a column counts that from 1, as 'Hour Ending' does."""

    def numbers(role: str) -> np.ndarray | None:
        # The hour that is repeated in autumn may be written '02X' or '2*'.
        cells = by_role[role].cells if role in by_role else [""]
        found = {x: re.fullmatch(r"\D*(\d{1,3})(?:[.:]00?)*[^\dmM]*", x) for x in set(cells)}
        values = {cell: int(match[1]) for cell, match in found.items() if match}
        return np.array([values[cell] for cell in cells]) if len(values) == len(found) else None

    counted, hours, interval = numbers("hour_ending"), numbers("hour"), numbers("interval")
    if "minute" in by_role or (counted is not None and (counted.min() < 1 or counted.max() > 25)):
        return None
    if counted is None and hours is not None and hours.min() >= 1 and hours.max() in (24, 25):
        counted = hours
    if not by_role.keys() & {"hour", "hour_ending"} and (periods := numbers("period")) is not None:
        return periods
    if interval is None or interval.min() != 1 or interval.max() == 1:
        return counted
    if counted is None:
        return interval if hours is None else hours * interval.max() + interval
    return (counted - 1) * interval.max() + interval if interval.max() <= 12 else interval


def period_end_times(table: Table, midnight: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """The clock's time at the end of each numbered period, on days of 23 and 25 hours too."""
    days, day = np.unique(midnight, return_inverse=True)
    last = np.zeros(len(days), int)
    np.maximum.at(last, day, numbers)
    count = next((n for n in _PERIODS_A_DAY if last.max() <= n + n // 24), 0)
    if not count or (count > 24 and last.max() < count - count // 24):
        raise InputError(
            f"{table.source} numbers the periods of a day up to {last.max()}, so their length is "
            "unknown. Give a column with the time of day."
        )
    an_hour, clock = count // 24, numbers.copy()
    may_change = (weekday_of(days) == SUNDAY) & np.isin(month_of(days), (3, 4, 9, 10, 11))
    for index in np.flatnonzero(may_change & (abs(last - count) == an_hour)):
        rows = np.flatnonzero(day == index)
        own, extra = numbers[rows], last[index] - count
        if extra > 0 and last[index] not in own[[0, -1]]:  # hour 25 stands where it happened
            clock[rows] = np.where(own > count, own - count + an_hour, own)
        else:
            clock[rows] = own - extra * (own > 2 * an_hour)
    return clock * (DAY // count)

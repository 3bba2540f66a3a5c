"""Occupancy schedules, written as 'mon-fri 8-18; sat 9-13 50%'."""

import re
from typing import Any

import numpy as np

from iec_fmu.core.variables import Array, check_range
from iec_fmu.errors import InputError

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY = f"(?:{'|'.join(_DAYS)})"
_CLOCK = r"\d{1,2}(?::[0-5]\d)?"
_PERIOD = re.compile(
    rf"(?:(?P<first>{_DAY})(?:-(?P<last>{_DAY}))?\s+)?(?P<start>{_CLOCK})-(?P<end>{_CLOCK})"
    r"(?:\s+(?P<percent>\d{1,3}(?:\.\d+)?)\s*%)?"
)
_THURSDAY = 3  # 1 January 1970


def occupancy(schedule: Any, time: Any, step_s: float) -> Array:
    """The occupied share of each step, from text or from one number a step. None is always on."""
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
    middle = (time.astype("datetime64[s]").astype(np.int64) + step_s / 2) / 3600
    hour_of_week = (middle + 24 * _THURSDAY) % 168
    shares = np.zeros(len(time))
    for period in schedule.lower().replace("–", "-").split(";"):
        days, start, length, share = _read_period(period.strip())
        for day in days:
            shares[(hour_of_week - 24 * day - start) % 168 < length] = share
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
            return days, start, end - start if end > start else end + 24 - start, share
    raise InputError(
        f"Cannot read the occupancy '{text}'. Write days, hours from 0 to 24 and an optional "
        "share up to 100%, as in '8-18' or 'mon-fri 7:30-18; sat 9-13 50%'."
    )


def _hours(clock: str) -> float:
    hours, _, minutes = clock.partition(":")
    return int(hours) + int(minutes or 0) / 60

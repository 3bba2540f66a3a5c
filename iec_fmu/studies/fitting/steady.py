"""A rig's log: finding its steady periods, and averaging each to a point.

The order of the rows is enough, at any logging rate. Times, if given, also let a slow drift pass.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iec_fmu.core.variables import Array

FEWEST_ROWS = 100
"""A shorter table is taken as points, unless the user says that it is a log."""
SHORTEST = 10
"""Rows of a period. It must also have a fifth of the rows of the usual one."""
_LEAST_SHARE = 0.05
"""Of the rows. Less is no more than the turning points of a log that never settles."""
_BANDS = {"K": 0.5, "kg/kg": 5e-4}
_HUMIDITY_BAND, _OTHER_BAND = 0.02, 0.03
_DRIFT = 0.5
"""Share of the band that a period's trend may cover over its whole stretch. A ramp covers 1."""
_SLOW = 1800.0
"""s. A trend that takes this long to cross the band is the room's drift, and not a warm-up."""
_NOISE_BAND = 8.0
"""Standard deviations. The span of smoothed noise seldom reaches this."""


@dataclass(frozen=True, eq=False)
class Channel:
    """One column, with NaN for whatever is no reading. `values` are in `unit`, which is SI."""

    label: str
    name: str
    unit: str
    values: Array
    is_condition: bool

    @property
    def band(self) -> float:
        """How far a steady reading may wander."""
        if self.name == "relative_humidity":
            return _HUMIDITY_BAND
        size = np.nanpercentile(np.abs(self.values), 75)
        return _BANDS.get(self.unit) or float(_OTHER_BAND * size) or 1e-12


@dataclass(frozen=True, eq=False)
class Log:
    channels: Sequence[Channel]
    lines: np.ndarray
    periods: list[slice]
    """The rows that were kept."""

    @property
    def kept_lines(self) -> list[tuple[int, int]]:
        return [(int(self.lines[p.start]), int(self.lines[p.stop - 1])) for p in self.periods]


def looks_like_log(channels: Sequence[Channel]) -> bool:
    """Its conditions mostly stay as they were, where a table of points changes some in each row."""
    conditions = [channel for channel in channels if channel.is_condition]
    if not conditions or len(conditions[0].values) < FEWEST_ROWS:
        return False
    if all(np.nanmin(each.values) == np.nanmax(each.values) for each in channels):
        return False
    moves = [np.abs(np.diff(each.values)) > 2 * each.band for each in conditions]
    return bool(np.any(moves, axis=0).mean() < 0.5)


def steady_periods(channels: Sequence[Channel], row_seconds: float | None = None) -> list[slice]:
    """From the end backwards, since a test is steadiest just before the next one starts."""
    import pandas as pd

    count = len(channels[0].values)
    window = 2 * int(np.clip(count / 400, 2, 30)) + 1
    rolling = pd.DataFrame([c.values for c in channels]).T.rolling(window, 1, center=True)
    smooth = rolling.median().to_numpy()  # a median leaves steps sharp, and drops spikes
    bands = np.array([
        max(channel.band, _NOISE_BAND * _noise(column, window))
        for channel, column in zip(channels, smooth.T, strict=True)
    ])  # fmt: skip
    smooth = smooth / bands
    periods, stop = [], count
    while stop > 0:
        start = stop - _within_band(smooth[:stop][::-1])
        period = _settled(smooth, start, stop, window // 2, (row_seconds or 0.0) / _SLOW)
        if period and all(_is_running(channel, period) for channel in channels):
            periods.append(period)
        stop = start
    lengths = np.array([period.stop - period.start for period in periods], dtype=int)
    if lengths.sum() < _LEAST_SHARE * count:
        return []
    usual = np.median(np.repeat(lengths, lengths))
    return [p for p, length in zip(periods, lengths, strict=True) if length >= usual / 5][::-1]


def average(channel: Channel, period: slice) -> float:
    """The mean, without spikes. NaN if most of the period has no reading."""
    values = channel.values[period]
    known = values[~np.isnan(values)]
    if 2 * len(known) < len(values):
        return np.nan
    distance = np.abs(known - np.median(known))
    return float(known[distance <= channel.band + 6 * np.median(distance)].mean())


def _noise(smooth: Array, lag: int) -> float:
    """A standard deviation from second differences, in which a slow drift cancels."""
    bends = np.abs(smooth[2 * lag :] - 2 * smooth[lag:-lag] + smooth[: -2 * lag])
    bends = bends[~np.isnan(bends)]
    return float(1.4826 * np.median(bends) / np.sqrt(6)) if len(bends) else 0.0


def _within_band(rows: Array) -> int:
    """How many of the first rows span no more than 1 in every column."""
    reach = 64
    while True:
        span = np.fmax.accumulate(rows[:reach]) - np.fmin.accumulate(rows[:reach])
        beyond = (span > 1.0).any(axis=1)
        if beyond.any() or reach >= len(rows):
            return int(beyond.argmax()) if beyond.any() else len(rows)
        reach *= 4


def _settled(smooth: Array, start: int, stop: int, edge: int, slow: float) -> slice | None:
    """The later part of a stretch, if its trend is small, or below `slow` bands a row."""
    for skipped in (0.25, 0.5):
        first, last = start + int(skipped * (stop - start)), stop - edge
        if last - first < SHORTEST:
            break
        third = (last - first) // 3
        change = smooth[last - third : last] - smooth[first : first + third]
        drift = np.nansum(change, axis=0) / np.maximum(np.sum(~np.isnan(change), axis=0), 1)
        if np.all(np.abs(drift) / (last - first - third) <= max(_DRIFT / (stop - start), slow)):
            return slice(first, last)
    return None


def _is_running(channel: Channel, period: slice) -> bool:
    """A rig at rest is steady too."""
    mean = average(channel, period)
    if channel.name == "flow":
        return bool(mean > 0.05 * np.nanpercentile(channel.values, 99))
    return not (channel.is_condition and np.isnan(mean))

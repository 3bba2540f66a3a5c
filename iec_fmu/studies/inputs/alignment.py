"""From the periods of a table's rows to the steps of the weather."""

from dataclasses import dataclass

import numpy as np

from iec_fmu.core.variables import Array
from iec_fmu.studies.inputs.clock import Periods
from iec_fmu.weather import Weather
from iec_fmu.weather.calendar import month_of, start_of, year_of
from iec_fmu.weather.series import NOMINAL_YEAR


@dataclass(frozen=True)
class Overlaps:
    """For each overlap of a row with a step: the step, the row, and its share of the step."""

    steps: np.ndarray
    rows: np.ndarray
    shares: Array
    count: int
    """Of the weather's steps."""

    def covered(self) -> np.ndarray:
        """Which steps the rows cover whole."""
        return np.bincount(self.steps, self.shares, self.count) > 1 - 1e-9

    def mean(self, values: Array, *, of_parts: bool) -> Array:
        """Each step's mean over time. NaN if a part is missing, unless `of_parts` will do."""
        known = ~np.isnan(values[self.rows])
        steps, shares = self.steps[known], self.shares[known]
        share = np.bincount(steps, shares, self.count)
        total = np.bincount(steps, shares * values[self.rows[known]], self.count)
        is_whole = share > (0 if of_parts else 1 - 1e-9)
        mean = np.where(is_whole, total / np.where(is_whole, share, 1.0), np.nan)
        given = values[self.rows[known]]
        return mean.clip(given.min(), given.max()) if given.size else mean  # against rounding

    def highest(self, values: Array) -> Array:
        result = np.full(self.count, np.nan)
        np.fmax.at(result, self.steps, values[self.rows])
        return result


def align(periods: Periods, weather: Weather, year: int | None, notes: list[str]) -> Overlaps:
    """By time; or by month, day and hour if either is a typical year, or `year` asks for it."""
    time, step = weather.time.astype(np.int64), round(weather.step_s)
    direct = _overlaps(periods, time, step, np.arange(len(time)), len(time))
    is_typical = year_of(time[0]) == NOMINAL_YEAR or not periods.has_own_years
    if year is None and (direct.covered().all() or not is_typical):
        return direct
    candidates = [year] if year else np.unique(year_of(periods.start)).tolist()
    found = {each: _in_year(periods, time, step, each) for each in candidates}
    taken, parts = np.zeros(len(time), bool), dict[int, tuple[np.ndarray, ...]]()
    # The fullest year first, so that a table from July to June gives a whole one.
    for each in sorted(found, key=lambda each: (found[each].covered().sum(), each), reverse=True):
        one = found[each]
        is_new = ~taken & (one.covered() | (not parts))
        if (kept := is_new[one.steps]).any():
            parts[each] = one.steps[kept], one.rows[kept], one.shares[kept]
            taken[one.steps[kept]] = True
    if not parts:
        return found[year] if year else direct
    steps, rows, shares = map(np.concatenate, zip(*parts.values(), strict=True))
    by_date = Overlaps(steps, rows, shares, len(time))
    if year is None and by_date.covered().sum() <= direct.covered().sum():
        return direct
    if periods.has_own_years:
        notes.append(
            f"Matched the rows of {' and '.join(map(str, sorted(parts)))} to the weather by month, "
            f"day and hour. Schedules and tariffs keep the weekdays of {year_of(time[0])}."
        )
    return by_date


def _in_year(periods: Periods, time: np.ndarray, step: int, year: int) -> Overlaps:
    """With each step moved to its own month, day and hour in that year."""
    month, years = month_of(time), year_of(time)
    moved = start_of(year, month) + time - start_of(years, month)
    exists = moved < start_of(year, month + 1)  # 29 February may not
    picks = (np.flatnonzero(exists & (years == each)) for each in np.unique(years))
    parts = [_overlaps(periods, moved[steps], step, steps, len(time)) for steps in picks]
    joined = zip(*((x.steps, x.rows, x.shares) for x in parts), strict=True)
    steps, rows, shares = map(np.concatenate, joined)
    return Overlaps(steps, rows, shares, len(time))


def _overlaps(
    periods: Periods, starts: np.ndarray, step: int, steps: np.ndarray, count: int
) -> Overlaps:
    """`steps` are the numbers of the steps that begin at `starts`."""
    first = np.searchsorted(periods.stop, starts, side="right")
    number = np.maximum(np.searchsorted(periods.start, starts + step) - first, 0)
    index = np.repeat(first - np.cumsum(number) + number, number) + np.arange(number.sum())
    begins = np.repeat(starts, number)
    seconds = np.minimum(periods.stop[index], begins + step) - np.maximum(
        periods.start[index], begins
    )
    return Overlaps(np.repeat(steps, number), periods.rows[index], seconds / step, count)

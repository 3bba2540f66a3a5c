"""From rows in order of time to equal steps, with the gaps between them filled."""

from dataclasses import dataclass

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Table, limits
from iec_fmu.weather.arrays import runs
from iec_fmu.weather.calendar import (
    DAY,
    HOUR,
)
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.ordering import in_order
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.words import counted

MOST_FILLED_SHARE = 0.25
_GAP_HOURS, _AIRPORT_GAP_HOURS = 6.0, 24.0
_DAYS_EITHER_SIDE = 3


@dataclass(frozen=True)
class Timeline:
    table: Table
    time: np.ndarray
    step: int
    rows: np.ndarray
    """For each step, the table's row, or -1 if the file has none."""
    max_gap_hours: float
    most_filled: float = MOST_FILLED_SHARE
    follows_days: bool = False
    """Whether long gaps get the daily cycle of the days around them. Needs hourly steps."""

    def spread(self, values: np.ndarray) -> np.ndarray:
        """From one value a row to one a step, with NaN for steps that have no row."""
        return np.where(self.rows >= 0, values[self.rows], np.nan)

    def rows_of(self, steps: np.ndarray) -> np.ndarray:
        return self.rows[steps & (self.rows >= 0)]

    def filled(self, values: np.ndarray, label: str, repairs: Repairs) -> np.ndarray:
        """Bridge short gaps with straight lines, and hold the nearest value at either end."""
        missing = np.isnan(values)
        if not missing.any():
            return values
        starts, stops = runs(missing)
        longest = int((stops - starts).argmax())
        hours = (stops - starts)[longest] * self.step / HOUR
        if hours > self.max_gap_hours:
            later = self.rows[starts[longest] :]
            subject = f"{self.table.where(later[later >= 0][0])}: the {label}"
            raise _long_gap(subject, hours, self.max_gap_hours)
        if missing.all() or missing.sum() > max(self.most_filled * len(values), 6):
            raise InputError(
                f"{self.table.source} has no {label} for {missing.sum():,} of its {len(values):,} "
                f"steps of {self.step} s, and at most {self.most_filled:.0%} are filled. "
                "Resample it to a step at which it is complete."
            )
        sentence = f"Filled the missing {label} in {{}} from the neighbouring rows"
        repairs.count_rows(sentence, self.table, self.rows_of(missing))
        steps = np.arange(len(values))
        result = np.where(missing, np.interp(steps, steps[~missing], values[~missing]), values)
        long = np.flatnonzero((stops - starts > _GAP_HOURS) & self.follows_days)
        for start, stop in zip(starts[long], stops[long], strict=True):
            result[start:stop] += _daily_swing(values, start, stop)
        if long.size:
            repairs.append(
                f"The {label} has {counted(long.size, 'gap')} of over {_GAP_HOURS:g} "
                f"hours. The longest is {hours:g} hours from {self.time[starts[longest]]}. Each "
                "was filled with the mean daily cycle of the days around it, where they have one."
            )
        return result


def _daily_swing(hourly: np.ndarray, start: int, stop: int) -> np.ndarray | float:
    """How the mean day around a gap departs from a straight line across that gap."""
    reach = 24 * _DAYS_EITHER_SIDE
    near = np.arange(max(start - reach, 0), min(stop + reach, len(hourly)))
    near = near[~np.isnan(hourly[near])]
    counts = np.bincount(near % 24, minlength=24)
    if not counts.all():
        return 0.0
    day = np.bincount(near % 24, hourly[near]) / counts
    gap, ends = np.arange(start, stop), np.array([start - 1, stop])
    ends = ends[(ends >= 0) & (ends < len(hourly))]
    return day[gap % 24] - np.interp(gap, ends, day[ends % 24])


def _long_gap(subject: str, hours: float, longest: float) -> InputError:
    return InputError(
        f"{subject} is missing for {hours:,.4g} hours, and only gaps of up to {longest:g} hours "
        f"are filled. Supply the values, or allow a longer gap with {FLAG}max_gap_hours=HOURS."
    )


def build_timeline(records: Records, options: Options, repairs: Repairs) -> Timeline:
    table = records.table
    rows, seconds, steps = in_order(records, repairs)
    step = HOUR if records.is_airport else int(np.gcd.reduce(np.append(steps, np.diff(seconds))))
    # Some stations report only every third hour, for some years or for all. That is no gap.
    spans = np.minimum(np.diff(seconds), np.maximum(steps[:-1], 3 * HOUR * records.is_airport))
    reported = len(spans) * step / spans.sum()
    most_filled = 1.0 - (1.0 - MOST_FILLED_SHARE) * reported

    mark = options.stamps or records.stamps.mark
    if mark is None and seconds[0] % DAY == step and seconds[-1] % DAY == 0:
        mark = "end"
    if mark == "end":
        seconds = seconds - step
    elif mark == "middle" and 2 * (seconds[0] % step) == step:
        seconds = seconds - step // 2

    longest_gap = options.max_gap_hours
    if longest_gap is None:
        longest_gap = _AIRPORT_GAP_HOURS if records.is_airport else _GAP_HOURS
    absent = np.diff(seconds) // step - 1
    for index in np.flatnonzero(absent * step == DAY):
        day = (seconds[index] + step).astype("datetime64[s]")
        if "-02-29T00" in str(day) or "-02-28T23" in str(day):
            absent[index] = 0
            repairs.append(f"The file leaves out 29 February {str(day)[:4]}, and so do the totals.")
    absent[np.isin(rows[1:], records.period_starts)] = 0
    if absent.max(initial=0) * step > longest_gap * HOUR:
        index = absent.argmax()
        subject = f"{table.where(rows[index + 1])}: before this row, the weather"
        raise _long_gap(subject, absent[index] * step / HOUR, longest_gap)
    widths = np.append(absent + 1, 1)
    limits.check_rows(f"{table.source}, with its gaps filled,", int(widths.sum()))
    into_gap = np.arange(widths.sum()) - np.repeat(np.cumsum(widths) - widths, widths)
    if absent.any():
        place = table.place(rows[1:][absent > 0][0])
        repairs.append(
            f"Filled {counted(absent.sum(), 'step')} without a row from the "
            f"neighbouring rows (first before {place})."
        )
    time = (np.repeat(seconds, widths) + step * into_gap).astype("datetime64[s]")
    source_rows = np.where(into_gap == 0, np.repeat(rows, widths), -1)
    return Timeline(table, time, step, source_rows, longest_gap, most_filled, records.is_airport)

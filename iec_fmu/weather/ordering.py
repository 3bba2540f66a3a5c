"""Putting rows in order of time: their step, daylight saving, clock jitter and repeats."""

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Table
from iec_fmu.weather.arrays import median, most_common
from iec_fmu.weather.calendar import DAY, HOUR, SUNDAY, month_of, weekday_of
from iec_fmu.weather.records import Records, Repairs

LONGEST_STEP_S = 6 * HOUR
_STEADY_ROWS = 8  # so many equal intervals are a step of their own, and not gaps
_MOST_JITTER = 0.1  # of a step


def _find_step(table: Table, seconds: np.ndarray) -> int:
    intervals = np.diff(np.sort(seconds))
    intervals = intervals[intervals > 0]
    if not intervals.size:
        raise InputError(
            f"{table.source} has only one time stamp, so its step is unknown. "
            "Give at least two rows, each with its date and time of day."
        )
    # Loggers' clocks wander by seconds.
    step = most_common(np.where(intervals >= 57, 60 * np.round(intervals / 60), intervals))
    typical = median(intervals)
    if typical == round(typical) and (intervals == typical).mean() > 0.9:
        step = int(typical)
    if step > LONGEST_STEP_S:
        raise InputError(
            f"{table.source} has steps of {step / HOUR:g} hours, and steps of over "
            f"{LONGEST_STEP_S // HOUR} hours cannot show the daily cycle. Give hourly data, with "
            "the time of day."
        )
    return step


def _local_steps(seconds: np.ndarray, usual: int) -> np.ndarray:
    """The step from each row on, in a file that changes it: from three hours to one, say."""
    apart = np.diff(seconds)
    starts = np.flatnonzero(np.diff(apart, prepend=0) != 0)
    sizes, rows = apart[starts], np.diff(np.append(starts, len(apart)))
    fits = np.maximum(sizes, usual) % np.maximum(np.minimum(sizes, usual), 1) == 0
    steady = (rows >= _STEADY_ROWS) & fits & (sizes > 0) & (sizes <= LONGEST_STEP_S)
    if not steady.any():
        return np.full(len(seconds), usual)
    latest = np.searchsorted(starts[steady], np.arange(len(seconds)), side="right") - 1
    return sizes[steady][latest.clip(0)]


def _in_daylight_saving(seconds: np.ndarray, step: np.ndarray) -> np.ndarray:
    """Which rows are an hour ahead, judged by jumps early on a Sunday in spring or autumn."""
    summer = np.zeros(len(seconds), bool)
    due = seconds[:-1] + step + step // 10
    month = month_of(due)
    possible = (weekday_of(due) == SUNDAY) & (due % DAY // HOUR >= 1) & (due % DAY // HOUR <= 4)
    # Stamps at the end of each step jump one step after the full hour.
    possible &= (due % HOUR < 1.5 * step) & (step <= HOUR)
    jump, slack = np.diff(seconds) - step, _MOST_JITTER * step
    forward = np.flatnonzero(possible & (abs(jump - HOUR) <= slack) & np.isin(month, (3, 4, 9, 10)))
    back = np.flatnonzero(possible & (abs(jump + HOUR) <= slack) & np.isin(month, (3, 4, 10, 11)))
    for end in back:
        since = forward[(forward < end) & (seconds[forward] > seconds[end] - 245 * DAY)]
        if since.size or seconds[0] > seconds[end] - 245 * DAY:
            summer[since[0] + 1 if since.size else 0 : end + 1] = True
    # In a file whose clock never goes back, a jump is a change of the clocks only in March.
    unended = (forward > back.max(initial=-1)) & ((month[forward] == 3) | (back.size > 0))
    for start in forward[unended][:1]:
        summer[start + 1 :] = seconds[-1] < seconds[start] + 240 * DAY
    return summer


def _sorted(records: Records, step: int, repairs: Repairs) -> tuple[np.ndarray, np.ndarray]:
    table, seconds = records.table, records.stamps.seconds
    rows = np.arange(len(seconds))
    if np.sign(np.diff(seconds)).sum() < 0:
        rows = rows[::-1]
        repairs.append(f"Reversed the {len(rows):,} rows, which ran from latest to earliest.")
    seconds = seconds[rows]
    if records.stamps.may_have_daylight_saving:
        summer = _in_daylight_saving(seconds, _local_steps(seconds, step)[:-1])
        seconds = seconds - HOUR * summer
        repairs.count_rows("Moved {} from daylight-saving to standard time", table, rows[summer])
    repairs.count_rows("Sorted {} that went back in time", table, rows[1:][np.diff(seconds) < 0])
    order = np.argsort(seconds, kind="stable")
    return rows[order], seconds[order]


def _on_grid(
    table: Table, rows: np.ndarray, seconds: np.ndarray, step: int, repairs: Repairs
) -> np.ndarray:
    phase = most_common(seconds % step)
    if min(phase, step - phase) <= min(30, _MOST_JITTER * step / 2):
        phase = 0
    snapped = (seconds - phase + step // 2) // step * step + phase
    astray = np.flatnonzero(abs(seconds - snapped) > _MOST_JITTER * step)
    if astray.size:
        raise InputError(
            f"{table.where(rows[astray[0]])}: {seconds[astray[0]].astype('datetime64[s]')} falls "
            f"between the file's steps of {step} s. Resample the file to equal steps."
        )
    repairs.count_rows("Rounded the time of {} to a whole step", table, rows[snapped != seconds])
    return snapped


def first_at_each_time(records: Records, rows: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """Which of the sorted rows are the first at their time. The others must repeat them."""
    first = np.append(True, np.diff(seconds) > 0)
    for index in np.flatnonzero(~first):
        earlier, later = rows[index - 1], rows[index]
        if any(
            c.cells[earlier].strip() != c.cells[later].strip() for c in records.columns.values()
        ):
            raise InputError(
                f"{records.table.where(later)} has the same time as "
                f"{records.table.place(earlier)}, with other values. "
                "Delete one of them, or correct its time."
            )
    return first


def in_order(records: Records, repairs: Repairs) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows from earliest to latest, their stamps in standard time, and each one's step."""
    table = records.table
    usual = _find_step(table, records.stamps.seconds)
    rows, seconds = _sorted(records, usual, repairs)
    grid = HOUR if records.is_airport else int(_local_steps(seconds, usual).min())
    seconds = _on_grid(table, rows, seconds, min(grid, usual), repairs)
    first = first_at_each_time(records, rows, seconds)
    repairs.count_rows("Dropped {} that repeated another", table, rows[~first])
    return rows[first], seconds[first], _local_steps(seconds[first], usual)

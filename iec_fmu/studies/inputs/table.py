"""Reading a table of inputs: its columns, then the time of its rows, then a value for each step."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu.core.variables import Array, Settable
from iec_fmu.errors import InputError
from iec_fmu.studies.inputs import clock, doubts
from iec_fmu.studies.inputs.alignment import Overlaps, align
from iec_fmu.studies.inputs.columns import FREQUENCY, Source, Vocabulary
from iec_fmu.studies.inputs.given import Inputs
from iec_fmu.studies.inputs.options import FLAG, Options, check_options
from iec_fmu.studies.inputs.readings import Readings
from iec_fmu.studies.inputs.time_columns import tell_time, time_columns, time_role
from iec_fmu.tables import Table, find_table, frame_table, modelica, open_sheets
from iec_fmu.tables.numbers import is_blank
from iec_fmu.weather import Weather
from iec_fmu.weather.arrays import runs
from iec_fmu.weather.calendar import DAY, HOUR

_TOTAL = re.compile(r"(?i)\W*(grand |annual )?(total|sum|mean|average|min|max)")
_LONGEST_FILLED_HOURS = 24


def read_inputs_table(
    source: Any, given: Mapping[str, str], variables: Mapping[str, Settable], weather: Weather
) -> Inputs:
    """`source` is a path or a pandas table, and `given` are the user's options."""
    options, notes = check_options(given, variables), list[str]()
    vocabulary = Vocabulary(variables, options.columns)
    table = _open(source, vocabulary, options)
    is_output = {"residual", "range_excess"} <= {each.header.name for each in table.columns}
    if is_output:
        options = replace(options, outliers="keep")
    named = [at for at, each in enumerate(table.columns) if vocabulary.names(each.header)]
    timing = {each.position for each in time_columns(table.first_rows(100), named)}
    # EnergyPlus reports each variable at its own step, and leaves the other rows blank.
    by_step: dict[str, list[Source]] = {}
    for each in vocabulary.sources(table, timing, is_output, notes):
        frequency = FREQUENCY.findall(table.columns[each.position].header.text)
        by_step.setdefault("".join(frequency).lower(), []).append(each)
    values: dict[str, Array] = {}
    for sources in by_step.values():
        for name, steps in _at_steps(table, sources, variables, weather, options, notes):
            values[name] = values.get(name, 0.0) + steps
    common = ~np.isnan(sum(values.values(), np.zeros(len(weather))))
    if not common.any():
        raise InputError(f"{table.source} has no step with a value in every column. Add them.")
    if not common.all():
        time = weather.time[common]
        notes.append(
            f"Ran only the {len(time):,} of the weather's {len(weather):,} steps that the table "
            f"covers, from {_moment(time[0])} to {_moment(time[-1])}. The totals are for those "
            "steps only."
        )
    values = {name: steps[common] for name, steps in values.items()}
    for name, steps in values.items():
        notes += doubts.about_series(steps, variables[name], weather.time[common])
    said = (note for note in dict.fromkeys(notes) if not (is_output and "has no unit" in note))
    return Inputs(
        values,
        Path(source).name if isinstance(source, str) else "a pandas table",
        tuple(f"Inputs: {note}" for note in said),
        None if common.all() else weather.time[common],
        is_output=is_output,
    )


def _open(source: Any, vocabulary: Vocabulary, options: Options) -> Table:
    decimal = options.reading.decimal
    if not isinstance(source, str):
        table = frame_table(source, FLAG)
    elif declared := modelica.declaration(
        (sheets := open_sheets(source, options.reading.sheet))[0]
    ):
        table, decimal = modelica.read_named(sheets[0], declared), decimal or "point"
    else:
        table = find_table(sheets, lambda x: vocabulary.recognises(x) or time_role(x), flag=FLAG)
    if options.rows:
        cells = zip(*(column.cells for column in table.columns), strict=True)
        kept = np.flatnonzero([options.rows in map(str.strip, row) for row in cells])
        if not kept.size:
            raise InputError(f"{table.source} has no cell '{options.rows}'. Check {FLAG}rows.")
        table = table.only_rows(kept)
    return replace(table, decimal=decimal, flag=FLAG)


def _at_steps(
    table: Table,
    sources: list[Source],
    variables: Mapping[str, Settable],
    weather: Weather,
    options: Options,
    notes: list[str],
) -> list[tuple[str, Array]]:
    """Each source's value in each step. With period=common, NaN in the steps that it lacks."""
    used = [each.position for each in sources]
    table = _without_totals(table)
    timing = [] if options.reading.step_s else time_columns(table.first_rows(1000), used)
    if tell_time(timing):
        table = _without_blank_rows(table, used)
        periods = clock.by_stamps(table, time_columns(table, used), used, options.reading, notes)
    else:
        periods = clock.by_count(table, weather, options.reading, notes)
    overlaps = align(periods, weather, options.year, notes)
    rows = periods.rows[np.isin(periods.rows, overlaps.rows)]
    if not rows.size:
        raise _missing_steps_error(table, periods, weather, np.arange(len(weather)))
    if spare := len(periods.rows) - len(rows):
        notes.append(
            f"Left out {spare:,} of {len(periods.rows):,} rows, which lie outside the weather's "
            "period."
        )
    seconds = np.full(len(table), np.nan)
    seconds[periods.rows] = periods.stop - periods.start
    found = []
    for source in sources:
        variable = variables[source.name]
        readings = Readings(table, source, variable, seconds, notes)
        readings.screen(rows, options)
        notes += _about_steps(seconds[rows], weather, variable, readings.is_energy)
        steps = _resampled(readings.values, overlaps, variable, options, weather, notes)
        if options.period != "common" and np.isnan(steps).any():
            raise _missing_steps_error(table, periods, weather, np.flatnonzero(np.isnan(steps)))
        found.append((source.name, steps))
    return found


def _without_totals(table: Table) -> Table:
    count = len(table)
    while count > 1 and any(_TOTAL.match(each.cells[count - 1]) for each in table.columns[:2]):
        count -= 1
    return table if count == len(table) else table.first_rows(count)


def _without_blank_rows(table: Table, used: list[int]) -> Table:
    cells = zip(*(table.columns[position].cells for position in used), strict=True)
    kept = np.flatnonzero([not all(map(is_blank, row)) for row in cells])
    if not kept.size:
        raise InputError(f"{table.source} has no values in the columns that it names. Add them.")
    return table if len(kept) == len(table) else table.only_rows(kept)


def _resampled(
    values: Array,
    overlaps: Overlaps,
    variable: Settable,
    options: Options,
    weather: Weather,
    notes: list[str],
) -> Array:
    steps = overlaps.mean(values, of_parts=False)
    missing = np.isnan(steps)
    if options.gaps == "fill" or options.outliers == "fill":
        # outliers=fill fills only the steps that have their rows.
        may_fill = overlaps.covered() | (options.gaps == "fill")
        steps = np.where(may_fill, overlaps.mean(values, of_parts=True), steps)
        known, time = ~np.isnan(steps), weather.time.astype(float)
        for start, stop in zip(*runs(~known), strict=True):
            is_short = (stop - start) * weather.step_s <= _LONGEST_FILLED_HOURS * HOUR
            is_edge = options.period == "common" and (start == 0 or stop == len(steps))
            if is_short and not is_edge and known.any() and may_fill[start:stop].all():
                steps[start:stop] = np.interp(time[start:stop], time[known], steps[known])
        if (filled := np.flatnonzero(missing & ~np.isnan(steps))).size:
            notes.append(
                f"Interpolated {variable.name} in {filled.size:,} of the steps, first at "
                f"{_moment(weather.time[filled[0]])}."
            )
    if variable.name.endswith("demand_charge"):  # a mean would be a period of its own
        highest = overlaps.highest(values)
        return np.where(np.isnan(steps) | np.isnan(highest), steps, highest)
    return steps


def _about_steps(
    seconds: Array, weather: Weather, variable: Settable, is_energy: bool
) -> list[str]:
    shortest, longest = seconds.min(), seconds.max()
    if shortest == longest == weather.step_s:
        return []
    ways = []
    if shortest < weather.step_s:
        ways.append("summed" if is_energy else "averaged")
    if longest > weather.step_s:
        ways.append("spread evenly" if is_energy else "held constant")
    lengths = " to ".join(dict.fromkeys(map(_length, (shortest, longest))))
    subject = f"the energy for {variable.name}" if is_energy else variable.name
    return [
        f"The table's steps are {lengths} and the weather's {_length(weather.step_s)}, so "
        f"{subject} is {' or '.join(ways)}."
    ]


def _missing_steps_error(
    table: Table, periods: clock.Periods, weather: Weather, steps: np.ndarray
) -> InputError:
    first, last = periods.start[[0, -1]].astype("datetime64[s]")
    remedy = (
        f"Give a row for each step; or run only the steps that both have, with {FLAG}period=common;"
        f" or interpolate over up to {_LONGEST_FILLED_HOURS} hours, with gaps=fill."
    )
    if len(steps) == len(weather):
        remedy = "Give weather for the table's period"
        if str(first)[:4] != str(weather.time[0])[:4] and periods.has_own_years:
            remedy += f", or match by month, day and hour with {FLAG}year={str(first)[:4]}"
        remedy += "."
    return InputError(
        f"{table.source} has no values for {len(steps):,} of the weather's {len(weather):,} steps, "
        f"first for the one that starts at {_moment(weather.time[steps[0]])}. The table runs from "
        f"{_moment(first)} to {_moment(last)}, and the weather from {_moment(weather.time[0])} to "
        f"{_moment(weather.time[-1])}. {remedy}"
    )


def _length(seconds: float) -> str:
    return f"{seconds / 60:g} min" if seconds < DAY else f"{seconds / DAY:g} d"


def _moment(time: np.datetime64) -> str:
    return str(np.datetime_as_string(time, unit="m")).replace("T", " ")

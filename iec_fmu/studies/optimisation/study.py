"""An optimisation from start to finish."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from iec_fmu import catalog
from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import check_range
from iec_fmu.errors import ConvergenceWarning, InputError
from iec_fmu.plants import layout_of
from iec_fmu.plants.own_settings import with_own_settings
from iec_fmu.progress import Progress, silent
from iec_fmu.studies.inputs import read_inputs
from iec_fmu.studies.optimisation import verdict
from iec_fmu.studies.optimisation.measures import (
    RANGE_EXCESS,
    SIZED_COSTS,
    Measure,
    Measures,
    direction,
    is_less_better,
)
from iec_fmu.studies.optimisation.optimum import UNUSABLE, Optimum
from iec_fmu.studies.optimisation.problem import Limit, Problem
from iec_fmu.studies.optimisation.response import Response
from iec_fmu.studies.optimisation.search import search
from iec_fmu.studies.ranges import checked_span
from iec_fmu.studies.sweeping.case import Setup
from iec_fmu.studies.sweeping.checks import (
    check_not_driven,
    refuse_weather,
    sizes_for,
    unknown_parameter,
)
from iec_fmu.studies.totals import NOISE
from iec_fmu.units import to_si
from iec_fmu.weather import load_weather

MOST_VARIABLES = 12
# Designs scanned for each variable, and searches started. A year costs 8,760 points.
_EFFORT_AT_POINT, _EFFORT_OVER_YEAR = (24, 4), (6, 2)
_RANGE_SCALE = 0.01
_REBUILDING = ("cooler", "coil", "chiller", "design_flow", "baseline")


def optimize(
    subject: catalog.Source,
    vary: Mapping[str, Any],
    values: Mapping[str, Any] | None = None,
    *,
    objective: str = "E_net",
    at_most: Mapping[str, Any] | None = None,
    at_least: Mapping[str, Any] | None = None,
    within_range: bool = False,
    weather: Any = None,
    occupancy: Any = None,
    inputs: Any = None,
    tariff: Any = None,
    design_point: bool = False,
    progress: Progress | None = None,
) -> Optimum:
    """Choose the values in `vary` for the best `objective`.

    That is the most 'E_net', 'capacity' or 'COP', or the least 'volume', 'pressure_drop' or
    'supply_temperature'. 'min:NAME' and 'max:NAME' choose the direction. 'life_cycle_cost'
    and 'capital_cost' are the hybrid's, with each design sized for the weather.

    `vary` maps each name to its bounds, as a pair or as text such as '2mm..9mm'. `values` are
    set first. `at_most` and `at_least` limit the same six.
    At one operating point any output can be the objective or be limited.
    `within_range` keeps the design inside the range that its model's source validated.

    A device is judged at its operating point. A system is judged over the `weather`, Miami unless
    given, with `occupancy`, `inputs` and `tariff` as for `run`, or at its `design_point`.
    Check the result's `status` before using it.
    """
    values, named = dict(values or {}), list(vary) if isinstance(vary, Mapping) else []
    if {direction(objective)[0], *(at_most or ())} & set(SIZED_COSTS):
        values.setdefault("autosize", True)
    component = with_own_settings(catalog.load(subject, **values), named)
    kind = "system" if isinstance(component.model, System) else "device"
    climate, step_hours, given = None, None, None
    bounds = _bounds(component, vary, values)
    if kind == "device" or design_point:
        refuse_weather(kind, weather, occupancy, inputs, tariff)
    else:
        climate = load_weather("miami" if weather is None else weather)
        if sizes := sizes_for(subject, [climate], inputs):
            component = catalog.load(subject, **{**sizes, **values})
            component = with_own_settings(component, named)
        step_hours, given = climate.step_s / 3600, read_inputs(inputs, component, climate, tariff)
        climate = given.period(climate)
        check_not_driven([*bounds, *values], component, climate, occupancy, given)
        for name in bounds.keys() & {each.name for each in component.model.flat_inputs}:
            raise InputError(
                f"'{name}' is an input, and only parameters can be optimised over a year. Work at "
                "the design point, or sweep it."
            )

    measures = Measures(component, step_hours)
    objective, minimise = direction(objective)
    objective, goal = measures.find(objective)
    minimise = is_less_better(objective) if minimise is None else minimise
    if not all(isinstance(each or {}, Mapping) for each in (at_most, at_least)):
        raise InputError("at_most and at_least must be dicts, such as {'volume': 0.4}.")
    limits = [
        _limit(*measures.find(name), value, is_most)
        for each, is_most in ((at_most, True), (at_least, False))
        for name, value in (each or {}).items()
    ]
    if within_range:
        limits.append(Limit("range_excess", RANGE_EXCESS, NOISE, True, scale=_RANGE_SCALE))
    shown = {objective: goal, **measures.named, **{limit.name: limit.measure for limit in limits}}
    wanted = dict.fromkeys(name for each in shown.values() for name in measures.needs(each))
    report = progress or silent
    setup = Setup(component, climate, occupancy, given)
    response = Response(setup, list(bounds), list(wanted), report)
    problem = Problem(response, bounds, goal, limits, minimise)

    start = np.array([component.values[name] for name in bounds])
    samples, starts = _EFFORT_AT_POINT if climate is None else _EFFORT_OVER_YEAR
    found = search(problem, problem.place(start), samples * len(bounds), starts, report)
    design, signals = response.design(problem.values(found.best.z)), problem.signals(found.best.z)
    before = response.signals(start)

    variables = {
        name: {
            "value": design.values[name],
            "start": component.values[name],
            "unit": component.settable[name].unit,
            "bounds": list(ends),
            "at_bound": {ends[0]: "lower", ends[1]: "upper"}.get(design.values[name]),
        }
        for name, ends in bounds.items()
    }
    states = [verdict.limit_state(limit, signals) for limit in limits]
    objections = list(verdict.objections(found, signals, step_hours, objective, variables, states))
    summary: dict[str, Any] = {
        kind: component.name,
        "weather": climate.name if climate else None,
        **({"baseline": layout.baseline} if (layout := layout_of(component)) else {}),
        "objective": objective,
        "direction": "minimum" if minimise else "maximum",
        "status": ", ".join(dict.fromkeys(flag for flag, _ in objections)) or "optimal",
        "variables": variables,
        "figures": {
            name: {"value": float(each(signals)), "start": float(each(before)), "unit": each.unit}
            for name, each in shown.items()
        },
        "limits": states,
        "derivatives": "exact" if response.exact else "finite differences",
        "designs_tried": len(problem.trials),
        "warnings": [
            *(sentence for _, sentence in objections),
            *(f"Weather: {repair}" for repair in (climate.repairs if climate else ())),
            *(given.notes if given else ()),
        ],
    }
    if objective == "E_net" and not minimise and found.best.merit <= 0:
        summary["warnings"].append("Even this design saves no energy.")
    for flag, sentence in objections:
        if flag in UNUSABLE:
            warnings.warn(sentence, ConvergenceWarning, stacklevel=2)
    return Optimum(design, summary)


def _bounds(
    component: Component, vary: Mapping[str, Any], fixed: Mapping[str, Any]
) -> dict[str, tuple[float, float]]:
    if not isinstance(vary, Mapping) or not 0 < len(vary) <= MOST_VARIABLES:
        raise InputError(
            f"Name 1 to {MOST_VARIABLES} parameters to vary, each with its bounds, as in "
            "gap=2mm..9mm."
        )
    settable, bounds = component.settable, {}
    for name, given in vary.items():
        if name in fixed:
            raise InputError(f"'{name}' is given twice. Either vary it or set it, once.")
        if name in component.model.chosen or name in _REBUILDING:
            raise InputError(
                f"'{name}' changes the equations or the equipment, so it cannot be optimised. Use "
                "sweep."
            )
        if name not in settable:
            raise unknown_parameter(component.name, name, settable)
        low, high = checked_span(name, given, settable[name])
        if low == high:
            raise InputError(f"The range of {name} is one value. Widen it, or set {name} instead.")
        bounds[name] = low, high
    return bounds


def _limit(name: str, measure: Measure, value: Any, is_most: bool) -> Limit:
    if isinstance(value, str):
        value = to_si(name, value, measure.unit, difference=measure.difference)
    is_temperature = measure.unit == "K" and not measure.difference
    low, high = (200.0, 473.15) if is_temperature else (-np.inf, np.inf)
    number = check_range(f"the limit on {name}", value, measure.unit, low, high)
    if number.ndim:
        raise InputError(f"The limit on {name} must be a single number.")
    return Limit(name, measure, float(number), is_most)

"""Fitting a device's own parameters to a data sheet or to test points."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from iec_fmu.catalog import Source, load_device
from iec_fmu.core.component import Component
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.studies.fitting import data_sheet, design_point, intervals, packaged
from iec_fmu.studies.fitting.kept_ranges import with_ranges
from iec_fmu.studies.fitting.points import Points, check_fittable, covers, is_packaged
from iec_fmu.studies.fitting.problem import Problem
from iec_fmu.studies.fitting.reading import points_from
from iec_fmu.studies.fitting.result import (
    Estimate,
    Fit,
    agreements,
    cross_validate,
    evaluate,
    warnings_about,
)
from iec_fmu.studies.fitting.steps import Planner, Step, usual_steps
from iec_fmu.studies.fitting.terms import is_shape_term, without_needless_terms
from iec_fmu.studies.ranges import checked_span

Chosen = str | Sequence[str] | Mapping[str, Any] | None
_ON_BOUND = 1e-4


def fit(
    device: Source,
    points: Any,
    parameters: Chosen = None,
    *,
    ignore: Sequence[str] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    log: bool | None = None,
) -> Fit:
    """Fit a device to a data sheet, test points or a rig's log: CSV, xlsx or a pandas table.

    `parameters` is a list of names, or maps each name to its bounds or to None. Without it, each
    result in the table gets the parameters that set it, and `fixed_effectiveness` comes to follow
    the flows. `ignore` names columns to leave out. `log` says whether to average steady periods,
    where the rows themselves should not decide.
    """
    given = load_device(device)
    check_fittable(given)
    points = points_from(points, given, ignore, sheet, decimal, log)
    chosen = _bounds(given, points, parameters)
    is_unit = is_packaged(given.model)
    has_pressure = "external_pressure" in points.conditions
    if is_unit:
        sized, points = packaged.rated_by(given, points)
        fitted, planners = sized, list(packaged.STEPS)
    else:
        sized = design_point.sized_to_tests(given, points, chosen)
        fitted, planners = design_point.with_held_parameters(sized, points), usual_steps(given)
    by_laws = not chosen and data_sheet.takes_data_sheets(given)
    if by_laws:
        (fitted, points), planners = data_sheet.rated_by(fitted, points), list(data_sheet.STEPS)
    elif chosen:
        planners = [lambda _, points: Step(list(points.measured), chosen)]
    fitted, solved = _solve_in_turn(fitted, points, planners)
    found = {name: each for done in solved for name, each in done.estimates.items()}
    estimates = {name: found[name] for name in chosen or fitted.values if name in found}
    if by_laws:
        fitted = data_sheet.completed(fitted, estimates)
    if not is_unit:
        fitted = design_point.at_tested_flows(fitted, points, was_sized=sized is not given)
    predicted, validation = _cross_validate(fitted, points, solved)
    quantities = agreements(fitted, points, points, predicted)

    warnings = [*points.notes, *(text for done in solved for text in done.warnings)]
    is_met_exactly = (by_laws or is_unit) and points.is_data_sheet
    warnings += warnings_about(fitted, points, quantities, unseen_counts=not is_met_exactly)
    warnings += [f"At the fitted points, {text}" for text in evaluate(fitted, points).warnings]
    if points.is_data_sheet and is_unit:
        warnings += packaged.misses(quantities)
    elif points.is_data_sheet and not chosen:
        warnings += data_sheet.misses(quantities, by_laws or given.model.kind != "cooler")
    if not (is_met_exactly or is_unit):
        warnings += _moved_flows(given, fitted, points, was_sized=by_laws or sized is not given)
    known = {*estimates, *points.conditions, *["external_pressure"] * has_pressure}
    if is_unit:
        assumed = packaged.assumed(points, known)
    else:
        assumed = data_sheet.assumed(fitted, known) if by_laws or points.is_data_sheet else []
    origin = (
        f"{', '.join(estimates)} of {given.name} fitted to {len(points)} points of {points.source}"
    )
    source = f"{origin}. {fitted.source}".strip()
    ranges = {name: ends for done in solved for name, ends in done.ranges.items()}
    fitted = with_ranges(fitted, given, points, estimates, ranges)
    return Fit(
        replace(fitted, name=f"{given.name}_fitted", source=source),
        estimates,
        quantities,
        validation,
        {name: (float(v.min()), float(v.max())) for name, v in points.conditions.items()},
        list(dict.fromkeys(warnings)),
        assumed,
        points.log,
    )


@dataclass(frozen=True)
class _Solved:
    """One step of the fit, with its solution."""

    step: Step
    problem: Problem
    x: Array
    estimates: dict[str, Estimate]
    warnings: list[str]
    ranges: dict[str, tuple[float, float]]


def _solve_in_turn(
    device: Component, points: Points, planners: Sequence[Planner]
) -> tuple[Component, list[_Solved]]:
    solved = []
    for plan in planners:
        if step := plan(device, points):
            solved.append(_solve(step, device, step.of(points)))
            device = solved[-1].problem.device_at(solved[-1].x)
    if not solved:
        choices = ", ".join(p.name for p in device.model.parameters if "__" not in p.name)
        raise InputError(f"Name the parameters of {device.name} to fit. Choose from: {choices}.")
    return device, solved


def _solve(step: Step, device: Component, points: Points) -> _Solved:
    step = without_needless_terms(step, device.with_values(step.start), points)
    device = device.with_values(step.start)
    problem = Problem(device, points, step.parameters)
    readings = problem.readings(points)
    if readings.sum() < len(problem.names):
        raise InputError(
            f"{points.source} has {readings.sum()} results for {len(problem.names)} parameters. "
            "Add points, or fit fewer parameters."
        )
    x, settled = problem.solve(points, problem.start)
    if step.most_error is not None:
        x = problem.within(step.most_error, points, x)
    jacobian = problem.jacobian(x, points)
    scatter = jacobian, problem.residuals(x, points), np.nonzero(readings)[0]
    widths = intervals.half_widths(*scatter)
    # A data sheet is to be reproduced exactly, so it needs no spare rows.
    is_exact = points.is_data_sheet and len(points) > 1
    found = _parameter_warnings(problem, x, jacobian, widths, is_exact)
    found += (
        []
        if settled
        else ["The fit did not converge. Give starting values that are nearer to your unit's."]
    )
    values = problem.device_at(x).values

    def interval(name: str, width: float) -> tuple[float, float]:
        ends = values[name] + np.array([-width, width])
        low, high = np.clip(ends, *problem.bounds[name]) if width < np.inf else ends
        return float(low), float(high)

    estimates = {
        name: Estimate(values[name], *interval(name, width), device.settable[name].unit)
        for name, width in zip(problem.names, widths * problem.scale, strict=True)
    }
    at_90 = zip(problem.names, intervals.half_widths(*scatter, 0.9) * problem.scale, strict=True)
    ranges = {name: interval(name, width) for name, width in at_90 if width < np.inf}
    return _Solved(step, problem, x, estimates, found, ranges)


def _cross_validate(
    fitted: Component, points: Points, solved: Sequence[_Solved]
) -> tuple[dict[str, Array], str]:
    def refit(part: Points) -> Component:
        device = fitted
        for done in solved:
            if len(own := done.step.of(part)):
                problem = done.problem.on(device)
                device = problem.device_at(problem.solve(own, done.x)[0])
        return device

    def needed(done: _Solved) -> int:
        """Points that leave the step enough, even if all those held out are its own."""
        others = len(points) - len(done.step.of(points))
        return others - (-len(done.x) // len(done.step.quantities))

    return cross_validate(points, refit, fewest=max(map(needed, solved)))


def _moved_flows(given: Component, fitted: Component, points: Points, was_sized: bool) -> list[str]:
    then = (
        "The device is sized to match." if was_sized else "Check that the geometry is your unit's."
    )
    return [
        f"The design {name} of {given.values[name]:.4g} kg/s is outside the tests, so it is now "
        f"{fitted.values[name]:.4g} kg/s. {then}"
        for name in design_point.flow_names(given)
        if not covers(points.conditions[name], given.values[name])
    ]


def _bounds(device: Component, points: Points, chosen: Chosen) -> dict[str, tuple[float, float]]:
    chosen = [chosen] if isinstance(chosen, str) else chosen
    if not isinstance(chosen, Mapping):
        chosen = dict.fromkeys(chosen if chosen is not None else ())
    declared, bounds = {each.name: each for each in device.model.parameters}, {}
    for name, span in chosen.items():
        if name in points.conditions or name in device.model.chosen:
            what = "a condition of the tests" if name in points.conditions else "an option"
            raise InputError(f"{name} is {what}, so it cannot be fitted. Choose a parameter.")
        if name not in declared:
            raise unknown_name(f"parameter of {device.name}", name, declared)
        variable = declared[name]
        bounds[name] = variable.limits if span is None else checked_span(name, span, variable)
        if bounds[name][0] == bounds[name][1]:
            raise InputError(f"The range of {name} is one value. Widen it, or set {name} instead.")
    return bounds


def _parameter_warnings(
    problem: Problem, x: Array, jacobian: Array, widths: Array, is_exact: bool
) -> list[str]:
    moves, is_open = intervals.influence(jacobian)
    # Points without scatter, as from a catalogue's program, must not hide a weak effect.
    usual = 2.0 * np.linalg.norm(moves, axis=1)
    idle = np.linalg.norm(jacobian, axis=0) <= 1e-7
    found = []
    for i, name in enumerate(problem.names):
        start = f"The data cannot determine {name}:"
        size = max(abs(x[i]), abs(problem.start[i])) or 1.0
        # A little blowdown takes very many cycles, whose number then hardly matters.
        is_unbounded = name == "concentration_cycles" and x[i] * problem.scale[i] > 10
        if idle[i]:
            found.append(f"{start} it has no effect on what was measured. Do not fit it.")
        elif is_open[i]:
            others = [
                n for j, n in enumerate(problem.names) if j != i and is_open[j] and not idle[j]
            ]
            found.append(
                f"{start} {' and '.join(others)} can make up for it. Fit only one of them."
            )
        elif widths[i] == np.inf:
            if not is_exact:
                found.append(
                    f"There are too few readings to give {name} a confidence interval. Add points."
                )
        elif max(widths[i], usual[i]) > 0.5 * size and not (is_shape_term(name) or is_unbounded):
            found.append(
                f"{start} it is uncertain by over half its value. Fit fewer parameters, or add "
                "points under other conditions."
            )
        for bound in (problem.low[i], problem.high[i]):
            if not idle[i] and abs(x[i] - bound) < _ON_BOUND * min(
                size, np.ptp([problem.low[i], problem.high[i]])
            ):
                found.append(
                    f"{name} ends on its bound of {bound * problem.scale[i]:.6g}: the best fit "
                    "lies beyond it, so its confidence interval is not valid."
                )
    return found

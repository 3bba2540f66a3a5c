"""Fitting a cooler's own parameters to test points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from iec_fmu.catalog import Source, load_device
from iec_fmu.core.component import Component
from iec_fmu.core.variables import Array, Settable
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.studies.fitting import intervals
from iec_fmu.studies.fitting.points import Points, check_cooler, covers
from iec_fmu.studies.fitting.problem import Problem
from iec_fmu.studies.fitting.reading import points_from
from iec_fmu.studies.fitting.result import (
    Estimate,
    Fit,
    agreements,
    cross_validate,
    doubts,
    evaluate,
)
from iec_fmu.studies.ranges import read_span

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
) -> Fit:
    """Fit parameters of a cooler to test points in a CSV or xlsx file, or a pandas table.

    `parameters` is a list of names, or maps each name to its bounds or to None. Without it the
    cooler's effectiveness, Nusselt number or wettability is fitted. `ignore` names columns to
    leave out.
    """
    device = load_device(device)
    check_cooler(device)
    points = points_from(points, device, ignore, sheet, decimal)
    bounds = _bounds(device, points, parameters)
    problem = Problem(device, points, bounds)
    readings = problem.readings(points)
    if readings.sum() < len(bounds):
        raise InputError(
            f"{points.source} has {readings.sum()} results for {len(bounds)} parameters. "
            "Add points, or fit fewer parameters."
        )
    x, settled = problem.solve(points, problem.start)
    fitted = problem.device_at(x)
    jacobian = problem.jacobian(x, points)
    widths = intervals.half_widths(jacobian, problem.residuals(x, points), np.nonzero(readings)[0])
    predicted, validation = cross_validate(
        points,
        lambda part: problem.device_at(problem.solve(part, x)[0]),
        fewest=-(-len(bounds) // len(readings)),
    )
    quantities = agreements(fitted, points, points, predicted)

    warnings = [*points.notes, *_parameter_doubts(problem, x, jacobian, widths)]
    warnings += [] if settled else ["The search did not settle. Start from better values."]
    warnings += doubts(fitted, points, quantities)
    if count := int(np.sum(evaluate(fitted, points).range_excess > 0)):
        warnings.append(f"{count} of the points lie outside the range of the model's source.")
    for name in (f"{inlet.name}.m_flow" for inlet in device.model.inlets):
        if not covers(points.conditions[name], fitted.values[name]):
            fitted = fitted.with_values({name: np.median(points.conditions[name])})
            warnings.append(
                f"The design {name} of {device.values[name]:.4g} kg/s is outside the tests, so it "
                f"is now {fitted.values[name]:.4g} kg/s. Check that the geometry is your unit's."
            )
    estimates = {}
    for (name, (low, high)), width in zip(bounds.items(), widths * problem.scale, strict=True):
        value = fitted.values[name]
        ends = (
            np.clip([value - width, value + width], low, high)
            if width < np.inf
            else (-width, width)
        )
        estimates[name] = Estimate(
            value, float(ends[0]), float(ends[1]), device.settable[name].unit
        )
    origin = (
        f"{', '.join(bounds)} of {device.name} fitted to {len(points)} points of {points.source}"
    )
    return Fit(
        replace(fitted, name=f"{device.name}_fitted", source=f"{origin}. {device.source}".strip()),
        estimates,
        quantities,
        validation,
        {name: (float(v.min()), float(v.max())) for name, v in points.conditions.items()},
        warnings,
    )


def checked_span(name: str, span: Any, variable: Settable) -> tuple[float, float]:
    """From 'LOW..HIGH' or a pair, each end in SI or as text with its unit."""
    ends = read_span(name, span, variable) if isinstance(span, str) else span
    if not isinstance(ends, Sequence | np.ndarray) or len(ends) != 2:
        raise InputError(f"The range of {name} must be a pair (low, high), or 'LOW..HIGH'.")
    low, high = map(variable.check_one, ends)
    if low > high:
        raise InputError(f"The range of {name} runs backwards. Put the lower end first.")
    return low, high


def _usual(device: Component, points: Points) -> list[str]:
    spray = points.value("spray", device)
    effectiveness = ["wet_effectiveness"] * bool(spray.max() > 0)
    effectiveness += ["dry_effectiveness"] * bool(spray.min() < 1)
    for names in (effectiveness, ["nusselt"], ["wettability"]):
        if all(name in device.values for name in names):
            return names
    choices = ", ".join(p.name for p in device.model.parameters if "__" not in p.name)
    raise InputError(f"Name the parameters of {device.name} to fit. Choose from: {choices}.")


def _bounds(device: Component, points: Points, chosen: Chosen) -> dict[str, tuple[float, float]]:
    chosen = [chosen] if isinstance(chosen, str) else chosen
    if not isinstance(chosen, Mapping):
        chosen = dict.fromkeys(chosen if chosen is not None else ())
    declared, bounds = {each.name: each for each in device.model.parameters}, {}
    for name, span in (chosen or dict.fromkeys(_usual(device, points))).items():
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


def _parameter_doubts(problem: Problem, x: Array, jacobian: Array, widths: Array) -> list[str]:
    moves, is_open = intervals.influence(jacobian)
    # Points without scatter, as from a catalogue's program, must not hide a weak effect.
    usual = 2.0 * np.linalg.norm(moves, axis=1)
    idle = np.linalg.norm(jacobian, axis=0) <= 1e-7
    found = []
    for i, name in enumerate(problem.names):
        start = f"The data cannot determine {name}:"
        size = max(abs(x[i]), abs(problem.start[i])) or 1.0
        if idle[i]:
            found.append(f"{start} it has no effect on what was measured. Do not fit it.")
        elif is_open[i]:
            others = [
                n for j, n in enumerate(problem.names) if j != i and is_open[j] and not idle[j]
            ]
            found.append(f"{start} {' and '.join(others)} can make up for it. Fit one of them.")
        elif widths[i] == np.inf:
            found.append(f"No reading is left over to give {name} an interval. Add points.")
        elif max(widths[i], usual[i]) > 0.5 * size:
            found.append(
                f"{start} it is uncertain by over half its value. Fit fewer parameters, or add "
                "points under other conditions."
            )
        for bound in (problem.low[i], problem.high[i]):
            if not idle[i] and abs(x[i] - bound) < _ON_BOUND * min(
                size, np.ptp([problem.low[i], problem.high[i]])
            ):
                found.append(
                    f"{name} ends on its bound of {bound * problem.scale[i]:.6g}: the data ask for "
                    "a value beyond it, and its interval does not hold."
                )
    return found

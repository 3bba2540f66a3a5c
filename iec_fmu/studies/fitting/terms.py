"""Which terms of a flow law the points can determine, and which of those they call for."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.variables import Array
from iec_fmu.studies.fitting.points import LEAST_SPAN, Points
from iec_fmu.studies.fitting.problem import Problem
from iec_fmu.studies.fitting.steps import Step, is_auxiliary

_LEAST_CURVATURE = 0.003
_SPARE_READINGS = 3
_SIGNIFICANCE = 0.01


def is_curvature(term: str) -> bool:
    return term.endswith("_curvature")


def is_shape_term(parameter: str) -> bool:
    """An exponent, slope or curvature. It is often near 0, so a wide interval is no fault."""
    return parameter.endswith(("_exponent", "_slope", "_curvature"))


def determined(columns: Mapping[str, Array], points: Points) -> list[str]:
    """The terms whose columns vary apart from a constant and from the terms before them."""
    most = len(points) if points.is_data_sheet else max(3, len(points) - _SPARE_READINGS)
    basis, found = [np.ones(len(points))], []
    for name, column in columns.items():
        known = np.column_stack(basis)
        own = column - known @ np.linalg.lstsq(known, column, rcond=None)[0]
        if len(basis) < most and np.ptp(own) > (
            _LEAST_CURVATURE if is_curvature(name) else LEAST_SPAN
        ):
            basis.append(column)
            found.append(name)
    return found


def without_needless_terms(step: Step, device: Component, points: Points) -> Step:
    """Drop optional terms, the last first, while the fit is as good without them.

    A data sheet is to be reproduced. A rig's scatter is not, so there an F-test decides.
    """
    from scipy.special import fdtrc

    def misses(names: list[str], **values: float) -> Array:
        problem = Problem(device.with_values(values), points, dict.fromkeys(names))
        return problem.residuals(problem.solve(points, problem.start)[0], points)

    if not step.optional:
        return step
    # In a rig's uncertainties: 1 % of an auxiliary figure, or 0.2 points of effectiveness.
    close = step.close or (0.5 if all(map(is_auxiliary, step.quantities)) else 0.13)
    names = list(step.parameters)
    level, flat = [n for n in names if n not in step.optional], dict.fromkeys(step.assumed, 0.0)
    if flat and np.abs(misses(level, **flat)).max() <= close:
        return replace(step, parameters=dict.fromkeys(level), start={**step.start, **flat})
    best = misses(names)
    for term in reversed(step.optional):
        if not is_curvature(term) and any(map(is_curvature, names)):
            break
        fewer = [name for name in names if name != term]
        worse, spare = misses(fewer), len(best) - len(names)
        is_needless = np.abs(worse).max() <= max(close, 1.02 * np.abs(best).max())
        if not points.is_data_sheet and spare >= _SPARE_READINGS:
            gain = spare * max(np.sum(worse**2) / (np.sum(best**2) + 1e-30) - 1.0, 0.0)
            is_needless = np.abs(worse).max() <= close or fdtrc(1, spare, gain) > _SIGNIFICANCE
        if is_needless:
            names, best = fewer, worse
    return replace(step, parameters=dict.fromkeys(names))

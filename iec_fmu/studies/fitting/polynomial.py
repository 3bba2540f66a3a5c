"""Least squares for Comino's form, with only the terms that the points can determine."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from iec_fmu.core.variables import Array
from iec_fmu.models.coolers.fitted._fitted_cooler import Factor, all_terms
from iec_fmu.physics.regression import Term, design_matrix
from iec_fmu.studies.fitting import intervals
from iec_fmu.studies.fitting.points import DRY_BULB, HUMIDITY

QUANTITIES = {
    "T_primary_out": ("primary_out" + DRY_BULB, 1.0),
    "T_secondary_out": ("secondary_out" + DRY_BULB, 1.0),
    "W_secondary_out": ("secondary_out" + HUMIDITY, 1000.0),
}
"""Each response's measured quantity, and the factor that gives the polynomial's unit."""
STEADY = 0.1
"""A factor whose span is below this share of its `step` only scatters: 1.5 K, 1 g/kg or 10 %."""
_DISTINCT = 0.05
"""How much of a term, with factors scaled to ±1, the earlier terms must leave unexplained."""
_SPARE_POINTS = 2


def choose_terms(
    factors: Sequence[Factor], values: Mapping[str, Array], second_order: bool
) -> tuple[list[Term], list[Term]]:
    """The terms to fit, and those that the points cannot determine. `values` are in SI."""
    varied = [f for f in factors if np.ptp(values[f.name]) >= STEADY * f.step - 1e-12]
    coded = {
        f.name: 2 * (values[f.name] - values[f.name].min()) / np.ptp(values[f.name]) - 1
        for f in varied
    }
    wanted = [t for t in all_terms(varied) if second_order or len(set(t)) == len(t)]
    count = len(values[factors[0].name])
    terms: list[Term] = [()]
    for term in wanted[1:]:
        has_parents = len(term) == 1 or all((name,) in terms for name in term)
        if has_parents and len(terms) < count:
            triangle: Any = np.linalg.qr(design_matrix([*terms, term], coded), mode="r")
            terms += [term] * bool(abs(triangle[-1, -1]) > _DISTINCT * np.sqrt(count))
    if len(terms) > count - _SPARE_POINTS:  # a few of the products would only follow the scatter
        terms = [term for term in terms if len(term) < 2][: count - 1]
    return terms, [term for term in wanted if term not in terms]


def least_squares(
    factors: Sequence[Factor], values: Mapping[str, Array], terms: Sequence[Term], response: Array
) -> dict[Term, tuple[float, float]]:
    """Each term's coefficient for °C and g/kg, and the half width of its interval."""
    natural = {factor.name: factor.natural(values[factor.name]) for factor in factors}
    columns = np.broadcast_to(design_matrix(terms, natural), (len(response), len(terms)))
    solution = intervals.influence(columns)[0] @ response
    widths = intervals.half_widths(columns, columns @ solution - response, np.zeros(len(response)))
    return dict(zip(terms, zip(solution.tolist(), widths.tolist(), strict=True), strict=True))

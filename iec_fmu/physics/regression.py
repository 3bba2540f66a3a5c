"""Linear regressions whose terms are products of factors, as factorial designs give them."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from iec_fmu.physics.ops import Real

Term = tuple[str, ...]
"""The names of the factors that are multiplied. The empty term is the constant."""


def pairwise_terms(factors: Sequence[str]) -> tuple[Term, ...]:
    """The constant, each factor, then each pair: the order of Comino et al.'s Table 4."""
    return tuple(term for order in range(3) for term in combinations(factors, order))


def term_values(terms: Sequence[Term], factors: Mapping[str, Real]) -> list[Real]:
    return [math.prod((factors[name] for name in term), start=1.0) for term in terms]


def evaluate(
    terms: Sequence[Term], coefficients: Sequence[Real], factors: Mapping[str, Real]
) -> Real:
    """The response. Coefficients and factors may be numbers, arrays or symbols."""
    return sum(a * b for a, b in zip(coefficients, term_values(terms, factors), strict=True))


def design_matrix(terms: Sequence[Term], factors: Mapping[str, Real]) -> np.ndarray:
    """A row for each point and a column for each term, for least squares."""
    return np.column_stack(np.broadcast_arrays(*term_values(terms, factors)))

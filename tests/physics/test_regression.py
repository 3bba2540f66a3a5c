import numpy as np
import pytest

from iec_fmu.physics import regression


def test_terms_come_in_the_order_of_cominos_table():
    assert regression.pairwise_terms("abc") == (
        (), ("a",), ("b",), ("c",), ("a", "b"), ("a", "c"), ("b", "c"),
    )  # fmt: skip


def test_least_squares_on_the_design_matrix_recovers_a_polynomial():
    a, b = np.random.default_rng(0).random((2, 10))
    terms, factors = regression.pairwise_terms("ab"), {"a": a, "b": b}
    response = 1 + 2 * a - 3 * b + 4 * a * b
    found = np.linalg.lstsq(regression.design_matrix(terms, factors), response, rcond=None)[0]
    assert found == pytest.approx([1, 2, -3, 4])
    assert regression.evaluate(terms, found, factors) == pytest.approx(response)

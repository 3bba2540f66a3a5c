import numpy as np
import pytest

from iec_fmu.physics.ops import ca
from iec_fmu.physics.roots import unit_root


def cube(x, target):
    return x**3 - target


def steep(x, root):
    """Newton's method alone diverges on this."""
    return ca.atan(1e3 * (x - root))


def solve(error, start, value):
    data = ca.SX.sym("data")
    root, residual = unit_root(error, start, data)
    function = ca.Function("solve", [data], [root, residual, ca.jacobian(root, data)])
    return [float(each) for each in function(value)]


@pytest.mark.parametrize("start", [-1.0, 0.0, 0.3, 1.0])
def test_root_and_its_slope_are_exact_from_any_start(start):
    root, residual, slope = solve(cube, start, 0.125)
    assert (root, slope) == pytest.approx((0.5, 4 / 3), abs=1e-11)
    assert residual < 1e-12


def test_bisection_rescues_newton():
    for root in np.linspace(0.0, 1.0, 7):
        assert solve(steep, 0.9, root)[0] == pytest.approx(root, abs=1e-9)


@pytest.mark.parametrize(("target", "end"), [(-0.1, 0.0), (1.1, 1.0)])
def test_without_a_root_it_rests_at_the_nearer_end(target, end):
    assert solve(cube, 0.4, target) == [end, 0.0, 0.0]


def test_an_equation_that_gives_no_number_is_reported_unconverged():
    assert solve(cube, 0.5, np.nan)[1] > 1e-6

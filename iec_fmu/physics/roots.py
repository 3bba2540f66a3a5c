"""The root of one equation in one unknown, inside traced equations."""

from collections.abc import Callable
from functools import cache
from typing import Any

from iec_fmu.physics import solvers
from iec_fmu.physics.ops import Real, ca

_LAST_STEP = 1e-6
"""Newton's method squares its error, so after a step this short the root is exact."""
_MOST_STEPS = 49


def unit_root(error: Callable[..., Real], start: Real, *data: Real) -> tuple[Real, Real]:
    """The x in [0, 1] at which `error(x, *data)` rises through 0, and a residual.

    `error` must be a module's own function, since one solver is built for each. Newton's method
    does the work, and bisection takes over whenever that would leave the bracket.
    """
    found = _solver(error, len(data))(ca.vertcat(start, *data))
    return found[0], found[1]


@cache
def _solver(error: Callable[..., Real], size: int) -> Any:
    name = error.__name__.strip("_")
    state, data = ca.SX.sym("state", 4), ca.SX.sym("data", size + 1)
    x, low, high, last = ca.vertsplit(state)
    value = error(x, *ca.vertsplit(data)[1:])
    low, high = ca.if_else(value < 0, x, low), ca.if_else(value > 0, x, high)
    newton = x - value / ca.jtimes(value, x, 1.0)
    # A step that fails to halve the last one is going round a kink, not closing in.
    good = (newton >= low - 1e-9) * (newton <= high + 1e-9) * (ca.fabs(newton - x) <= 0.5 * last)
    moved = ca.if_else(good, newton, 0.5 * (low + high))
    # Bisection does not square its error, so it must go a thousand times further.
    length = ca.if_else(good, ca.fabs(newton - x), 1e3 * (high - low))
    step = ca.Function(
        f"{name}_step", [state, data], [ca.vertcat(moved, low, high, length)], {"cse": True}
    )
    done = ca.Function(f"{name}_done", [state, data], [last < _LAST_STEP])
    found = ca.SX.sym("found", 2)
    errors = ca.vertcat(error(found[0], *ca.vertsplit(data)[1:]), found[1])
    residual = ca.Function(f"{name}_error", [found, data], [errors])

    data = ca.MX.sym("data", size + 1)
    first = ca.vertcat(ca.fmin(ca.fmax(data[0], 0.0), 1.0), 0.0, 1.0, 2.0)
    end = solvers.repeat_until(name, step, done, _MOST_STEPS)(first, data)
    unsettled = ca.if_else(end[3] < _LAST_STEP, end[3] ** 2, end[3])
    solve = ca.Function(f"{name}_solve", [data], [ca.vertcat(end[0], unsettled)])
    return solvers.as_root(f"{name}_root", solve, residual)

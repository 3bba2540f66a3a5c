"""The root of one equation in one unknown, inside traced equations."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

from iec_fmu.physics import ops, solvers
from iec_fmu.physics.ops import Real, ca

_LAST_STEP = 1e-6
"""Newton's method squares its error, so after a step this short a smooth root is exact."""
_MOST_STEPS = 64
_LEAST_SLOPE = 1e-13


def unit_root(
    error: Callable[..., Real], start: Real, *data: Real, tolerance: float = math.inf
) -> tuple[Real, Real]:
    """The x in [0, 1] at which `error(x, *data)` rises through 0, and a residual.

    It is 0 if the error starts above zero, and 1 if it ends below. `error` must be a top-level
    function, since one solver is built for each. Newton's method does the work, and bisection
    takes over whenever that would leave the bracket. Near a corner a short step proves nothing,
    so an `error` that has corners also needs a `tolerance`.
    """
    found = _solver(error, len(data), tolerance)(ca.vertcat(start, *data))
    return found[0], found[1]


def distance_from_zero(x: Real, value: Real) -> Real:
    """The size of an error that another x in [0, 1] could still have removed."""
    return ops.maximum(ops.where(x > 0, value, 0.0), ops.where(x < 1, -value, 0.0))


@cache
def _solver(error: Callable[..., Real], size: int, tolerance: float) -> Any:
    name = error.__name__.strip("_")
    state, data = ca.SX.sym("state", 5), ca.SX.sym("data", size + 1)
    x, low, high, last, finished = ca.vertsplit(state)
    value = error(x, *ca.vertsplit(data)[1:])
    low, high = ca.if_else(value < 0, x, low), ca.if_else(value > 0, x, high)
    newton = ops.clip(x - value / ca.fmax(ca.jtimes(value, x, 1.0), 1e-30), 0.0, 1.0)
    move = ca.fabs(newton - x)
    # A step that fails to halve the last one is going round a kink, not converging.
    converging = (newton >= low) * (newton <= high) * (move <= 0.5 * last)
    # The bracket starts beyond both ends, so that an end is tried before any bisection.
    use_newton = ca.logic_or(converging, ca.logic_or(low < 0, high > 1)) * (
        ca.fabs(value) < math.inf
    )
    moved = ca.if_else(use_newton, newton, 0.5 * (low + high))
    # Bisection does not square its error, so it must go a thousand times further.
    length = ca.if_else(use_newton, move, 1e3 * (high - low))
    settled = (length < _LAST_STEP) * (distance_from_zero(x, value) < tolerance)
    if tolerance < math.inf:  # only x itself is known to meet it
        moved = ca.if_else(settled, x, moved)
    following = ca.vertcat(moved, low, high, length, settled)
    step = ca.Function(f"{name}_step", [state, data], [following], {"cse": True})
    done = ca.Function(f"{name}_done", [state, data], [finished])

    found = ca.SX.sym("found", 2)
    root, value = found[0], error(found[0], *ca.vertsplit(data)[1:])
    held = ca.logic_or((root <= 0) * (value > 0), (root >= 1) * (value < 0))
    # Only the slopes of this matter: none at an end, and finite ones where the error is flat.
    condition = ca.vertcat(ca.if_else(held, root, value + _LEAST_SLOPE * root), found[1])
    residual = ca.Function(f"{name}_error", [found, data], [condition])

    data = ca.MX.sym("data", size + 1)
    first = ca.vertcat(ops.clip(data[0], 0.0, 1.0), -1.0, 2.0, 2.0, 0.0)
    end = solvers.repeat_until(name, step, done, _MOST_STEPS)(first, data)
    unsettled = ca.if_else(end[4], end[3] ** 2, end[3])
    solve = ca.Function(f"{name}_solve", [data], [ca.vertcat(end[0], unsettled)])
    return solvers.as_root(f"{name}_root", solve, residual)

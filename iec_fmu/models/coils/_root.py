"""The root of a rising function of one variable, inside traced equations."""

from collections.abc import Callable
from typing import Any

from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.solvers import as_root, repeat_until

_MOST_STEPS = 64
_FLATTEST = 1e-9


def first_zero(name: str, error: Callable[[Real, Any], Real], size: int, tolerance: float) -> Any:
    """A function `data -> x`: where in 0 to 1 `error(x, data)` rises through zero.

    It gives 0 if the error starts above zero, and 1 if it ends below. Newton's method runs from
    0, and bisects where a step would leave the bracket or fail to shrink.
    """
    state, data = ca.SX.sym("state", 5), ca.SX.sym("data", size)
    x, low, high, last_move, _ = ca.vertsplit(state)
    value = error(x, data)
    newton = x - value / ops.maximum(ca.jacobian(value, x), 1e-30)
    low, high = ops.where(value < 0, x, low), ops.where(value < 0, high, x)
    # `high` starts above 1, so that the end itself is tried before any bisection.
    inside = (newton > low) * (newton < high) * (ops.absolute(newton - x) < last_move)
    moved = ops.where(
        high > 1, ops.minimum(newton, 1.0), ops.where(inside, newton, (low + high) / 2)
    )
    finished = distance_from_zero(x, value) <= tolerance
    last_move = ops.where(high > 1, 2.0, 0.75 * ops.absolute(moved - x))
    following = ca.vertcat(ops.where(finished, x, moved), low, high, last_move, finished)
    step = ca.Function(f"{name}_step", [state, data], [following], {"cse": True})
    done = ca.Function(f"{name}_done", [state, data], [state[4]])

    given = ca.MX.sym("data", size)
    last = repeat_until(name, step, done, _MOST_STEPS)(ca.DM([0, 0, 2, 2, 0]), given)
    root = ca.SX.sym("x")
    value = error(root, data)
    held = ca.logic_or((root <= 0) * (value >= 0), (root >= 1) * (value <= 0))
    # Only the slopes of this matter: none at an end, and finite ones where the error is flat.
    condition = ops.where(held, root, value + _FLATTEST * root)
    return as_root(
        name,
        ca.Function(f"{name}_solve", [given], [last[0]]),
        ca.Function(f"{name}_condition", [root, data], [condition]),
    )


def distance_from_zero(x: Real, value: Real) -> Real:
    """The size of an error that `first_zero` could still have removed."""
    return ops.maximum(ops.where(x > 0, value, 0.0), ops.where(x < 1, -value, 0.0))

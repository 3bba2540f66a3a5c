"""Solving x = g(x) around a loop by Broyden's method, on numbers and on symbols alike.

It needs no derivatives, so the same steps serve traced models, Python models and other FMUs.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from iec_fmu.core.variables import Input
from iec_fmu.physics import ops, solvers
from iec_fmu.physics.ops import Real, ca

MOST_STEPS = 100
TOLERANCE = 1e-10
_LONGEST_STEP = 50.0
"""The longest step over that of plain substitution. A secant on a flat stretch would go further."""
_FREE_STEPS = 10
_SHRINK, _GROW = 0.5, 1.3
"""Secants can circle a steep stretch for ever, such as a control's narrow band. So after the free
steps, each overshoot shortens the `reach` of the next step, which then acts as bisection."""
_SCALES = {"K": 10.0, "kg/kg": 0.005, "Pa": 1e4}

Sweep = Callable[[Sequence[Real], Mapping[str, Real]], list[Real]]
"""Runs the loop once from values of its torn inputs, and returns their new values."""


def scale_of(tear: Input) -> float:
    """The change in a torn input that counts as 1 in the loop's residual."""
    return _SCALES.get(tear.unit) or max(abs(tear.default), tear.nominal or 1.0)


class _Broyden:
    """Works on column vectors of scaled values. `inverse` estimates (I − dg/dx)⁻¹."""

    def __init__(self, tears: Sequence[Input], near: bool) -> None:
        self.scale = np.array([[scale_of(tear)] for tear in tears])
        self.low = np.array([[tear.limits[0]] for tear in tears]) / self.scale
        self.high = np.array([[tear.limits[1]] for tear in tears]) / self.scale
        self.identity = np.eye(len(tears))
        # From afar, step -1 only substitutes, to settle whatever does not depend on the loop.
        self.memory = self.identity, 0.0 if near else -1.0, 1e6  # inverse, steps taken, reach

    def step(
        self,
        error_at: Callable[[Any], Any],
        x: Any,
        error: Any,
        inverse: Any,
        taken: Any,
        reach: Any,
    ) -> tuple:
        # A loop that is stable in time never moves against its error: restart if this would.
        inverse = ops.where(error.T @ inverse @ error > 0, inverse, self.identity)
        move = inverse @ error
        longest = ops.minimum(_LONGEST_STEP * ops.sqrt(error.T @ error), reach)
        move = move * (longest / ops.maximum(ops.sqrt(move.T @ move), longest))
        move = ops.clip(x + move, self.low, self.high) - x
        new_error = error_at(x + move)
        expected = inverse @ (error - new_error)
        agreement = ops.ratio(1.0, move.T @ expected, 1e-4 * (move.T @ move) + 1e-100)
        inverse = inverse + (taken >= 0) * (move - expected) @ (move.T @ inverse) * agreement
        overshot = ops.where(taken < _FREE_STEPS, 0.0, move.T @ new_error) < 0
        reach = ops.where(overshot, _SHRINK * ops.sqrt(move.T @ move), _GROW * reach)
        return x + move, new_error, inverse, taken + 1.0, reach


def solve_loop(
    tears: Sequence[Input],
    sweep: Sweep,
    known: Mapping[str, Real],
    starts: Sequence[Real | None],
) -> list[Real]:
    """The values of the torn inputs, from their `starts` or else their defaults.

    The caller checks the result.
    """
    method = _Broyden(tears, near=all(start is not None for start in starts))
    first = [tear.default if x is None else x for tear, x in zip(tears, starts, strict=True)]
    solve = _solve_symbols if ops.is_symbolic(*known.values()) else _solve_numbers
    return solve(method, sweep, known, first)


def _solve_numbers(
    method: _Broyden, sweep: Sweep, known: Mapping[str, Real], first: list[Real]
) -> list[Real]:
    def error_at(x: Any) -> Any:
        return (
            np.array(sweep((x * method.scale).ravel().tolist(), known))[:, None] / method.scale - x
        )

    x = np.array(first)[:, None] / method.scale
    state = x, error_at(x), *method.memory
    for _ in range(MOST_STEPS):
        if not np.linalg.norm(state[1]) > TOLERANCE:
            break
        state = method.step(error_at, *state)
    return (state[0] * method.scale).ravel().tolist()


def _solve_symbols(
    method: _Broyden, sweep: Sweep, known: Mapping[str, Real], first: list[Real]
) -> list[Real]:
    size = len(method.scale)
    x, error = ca.SX.sym("x", size), ca.SX.sym("error", size)
    memory = ca.SX.sym("inverse", size, size), ca.SX.sym("taken"), ca.SX.sym("reach")
    data = ca.SX.sym("data", size + len(known))  # the start, then what is known
    named = dict(zip(known, ca.vertsplit(data)[size:], strict=True))
    swept = sweep(ca.vertsplit(x * method.scale), named)
    residual = ca.Function(
        "loop_error", [x, data], [ca.vertcat(*swept) / method.scale - x], {"never_inline": True}
    )
    state = ca.veccat(x, error, *memory)
    stepped = method.step(lambda at: residual(at, data), x, error, *memory)
    iterate = solvers.repeat_until(
        "loop",
        ca.Function("loop_step", [state, data], [ca.densify(ca.veccat(*stepped))]),
        ca.Function("loop_done", [state, data], [ca.logic_not(ca.norm_2(error) > TOLERANCE)]),
        MOST_STEPS,
    )
    given = ca.MX.sym("data", data.numel())
    start = given[:size] / method.scale
    last = iterate(ca.veccat(start, residual(start, given), *method.memory), given)
    root = solvers.as_root("loop_root", ca.Function("loop", [given], [last[:size]]), residual)
    return ca.vertsplit(root(ca.vertcat(*first, *known.values())) * method.scale)

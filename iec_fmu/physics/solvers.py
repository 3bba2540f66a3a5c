"""Control flow inside traced equations: branches, loops that stop early, and roots."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real, ca


def chooser(name: str, cases: Sequence[Any], otherwise: Any = None) -> Any:
    """A function `(index, ...)` that runs only the case at `index`, or `otherwise` (zeros)."""
    arguments = cases[0].mx_in()
    if otherwise is None:
        otherwise = ca.Function(f"{name}_none", arguments, [ca.DM.zeros(cases[0].size1_out(0))])
    switch, index = ca.Function.conditional(f"{name}_switch", cases, otherwise), ca.MX.sym("index")
    # Called on SX expressions without this wrapper, a switch would run every case.
    options = {"never_inline": True}
    return ca.Function(name, [index, *arguments], [switch(index, *arguments)], options)


def only_if(condition: Real, function: Callable[..., Real], *values: Real) -> Real:
    """`function(*values)` where `condition` holds, else the first value. Traced, it is skipped."""
    if not ops.is_symbolic(condition) or condition.numel() > 1:
        return ops.where(condition, function(*values), values[0])
    name, symbols = function.__name__, ca.vertsplit(ca.SX.sym("x", len(values)))
    skip = ca.Function(f"{name}_skip", symbols, [symbols[0]])
    run = ca.Function(f"{name}_run", symbols, [function(*symbols)])
    return chooser(f"{name}_if", [skip], otherwise=run)(condition, *values)


def repeat_until(name: str, step: Any, done: Any, most_steps: int) -> Any:
    """A function `(state, data) -> state` that applies `step` until `done`.

    `step(state, data)` returns the next state and `done(state, data)` a truth value; both are
    CasADi functions of column vectors. CasADi has no while loop, so this is a loop of loops
    whose bodies are skipped once `done` holds. `most_steps` is rounded up to a square.
    """
    state, data = ca.MX.sym("state", step.size1_in(0)), ca.MX.sym("data", step.size1_in(1))
    keep = ca.Function(f"{name}_keep", [state, data], [state])
    count = math.ceil(math.sqrt(most_steps))
    body = step
    for level in ("inner", "outer"):
        switch = ca.Function.if_else(f"{name}_{level}_switch", keep, body)
        current = state
        for _ in range(count):
            current = switch(done(current, data), current, data)
        body = ca.Function(f"{name}_{level}", [state, data], [current])
    return body


def as_root(name: str, solve: Any, residual: Any) -> Any:
    """`solve(data) -> x`, differentiated as the root of `residual(x, data)`.

    The implicit function theorem gives exact derivatives however the root was found. The result
    can be called on `SX` expressions. Use this, not `is_diff_in`, which yields NaN under `SX`.
    """
    data, x = ca.SX.sym("data", solve.size1_in(0)), ca.SX.sym("x", solve.size1_out(0))
    error = residual(x, data)
    # The rest of a derivative is in forward mode, and reverse mode would double its code.
    by_each = [ca.jacobian(error, each, {"allow_reverse": False}) for each in (x, data)]
    slopes = ca.Function(f"{name}_slopes", [x, data], by_each)
    data, x = ca.MX.sym("data", data.numel()), ca.MX.sym("x", x.numel())
    by_x, by_data = slopes(x, data)
    jacobian = ca.Function(
        f"jac_{name}",
        [data, x],
        [-ca.solve(by_x, by_data, "qr")],
        ["data", "out_x"],
        ["jac_x_data"],
    )
    options = {
        "custom_jacobian": jacobian,
        "jac_penalty": 0,
        "enable_forward": False,
        "enable_reverse": False,
        "never_inline": True,
    }
    return ca.Function(name, [data], [solve(data)], ["data"], ["x"], options)

"""A wet plate in counter-flow, solved for all its wall temperatures at once."""

from functools import cache
from typing import Any

import numpy as np

from iec_fmu.physics import ops, plate, wet_wall
from iec_fmu.physics.counterflow_step import WALL, first_plans, iteration
from iec_fmu.physics.ops import ca
from iec_fmu.physics.plate import Fields, Resolved, Solution
from iec_fmu.physics.solvers import chooser, repeat_until
from iec_fmu.physics.wet_wall import Side, Surface

GRIDS = (2, 8, 16, 32, 42, 192)
"""Cells along the channel."""
REACH = (0.2, 2.4, 24.0, 45.0, 80.0)
"""Transfer units up to which each grid serves."""
_SHORT_STEP = 1e-3
_DAMPING = 1e-6
"""Between two pinches a front is free to lie anywhere. This keeps it from wandering for ever."""


def _first_walls(data: Any, cells: int, regenerative: bool) -> Any:
    """A row of guesses. A steep front moves only cell by cell, so a coarser grid places it."""
    places = [(index + 0.5) / cells for index in range(cells)]
    if coarser := [each for each in GRIDS[2:] if each <= cells / 2]:
        plans = _converged(coarser[-1], regenerative)(data)[0]
        at = np.interp(places, (np.arange(coarser[-1]) + 0.5) / coarser[-1], range(coarser[-1]))
        left, right = (plans[0, side(at).astype(int).tolist()] for side in (np.floor, np.ceil))
        return left + (right - left) * ca.DM(at % 1).T
    primary, secondary, surface = plate.unpack(data, Side, Side, Surface)
    mean = wet_wall.rough_wall(primary, secondary, surface)
    fall = primary.inlet.t - mean if regenerative else 0.0
    return mean + fall * (0.6 - ca.DM(places).T)


@cache
def _converged(cells: int, regenerative: bool) -> Any:
    """`exchanger -> (plans, [primary, secondary, error, liquid], constants of an iteration)`."""
    data, (primary, secondary, surface) = plate.exchanger_symbols(ca.MX)
    cell = wet_wall.divide(
        WALL, primary, secondary, surface, (cells, cells), (1, 1), wet_wall.trapezoidal_approach
    )
    constants = ca.vertcat(*cell, surface.water / secondary.m, *primary.inlet, *secondary.inlet)
    first = ca.vec(first_plans(_first_walls(data, cells, regenerative)))

    size = first.numel()
    state, fixed = ca.MX.sym("state", size + 7), ca.MX.sym("constants", constants.numel())
    error, last_move = state[-3], state[-1]
    # On a fine grid, pure Newton steps can throw a front from end to end. Damping in proportion
    # to the error makes it travel as it would in time, and fades as the answer nears.
    damping = _DAMPING + (0.03 if cells > 48 else 0.003 if cells > 16 else 0.0) * error
    plans, dry, wet = iteration(cells, regenerative)(
        ca.reshape(state[:size], -1, cells), fixed, damping
    )
    advanced = ca.vertcat(ca.vec(plans), dry[:, -1], wet[:4, -1], error)
    # The walls take their derivatives from their last move, which are exact if it was short.
    loop = repeat_until(
        f"counterflow_{cells}",
        ca.Function("advance", [state, fixed], [advanced]),
        ca.Function(
            "settled", [state, fixed], [(error < plate.TOLERANCE) * (last_move < _SHORT_STEP)]
        ),
        most_steps=30 + 4 * cells,
    )
    final = loop(ca.vertcat(first, ca.DM.ones(7)), constants)
    results = [ca.reshape(final[:size], -1, cells), final[size:-1], constants]
    return ca.Function(f"converged_{cells}", [data], results)


@cache
def _grid(cells: int, regenerative: bool) -> Any:
    data, (_, _, surface) = plate.exchanger_symbols(ca.MX)
    plans, ends, _ = _converged(cells, regenerative)(data)
    outlets, error, liquid, walls = ends[:4], ends[4], ends[5], plans[0, :].T
    solution = ca.vertcat(outlets, liquid, *plate.survey(walls, walls, surface.dew_point), error)
    return ca.Function(f"counterflow_{cells}", [data], [solution], {"never_inline": True})


@cache
def _any_grid(regenerative: bool) -> Any:
    return chooser("counterflow", [_grid(cells, regenerative) for cells in GRIDS])


def solve(
    primary: Side,
    secondary: Side,
    surface: Surface,
    cells: int,
    resolved: Resolved = (1.0, 1.0),
    *,
    regenerative: bool = False,
) -> Solution:
    """On `cells` cells, or for 0 on a grid that suits the transfer units.

    If `regenerative`, the secondary air enters as the primary air leaves. Nothing is
    extrapolated, so the streams never cross and no result passes the pinch limit.
    """
    data = ca.vertcat(*primary, *secondary, *surface)
    if cells:
        return Solution(*ca.vertsplit(_grid(cells, regenerative)(data)))
    steepness = plate.steepness(primary, secondary, resolved, imbalance=16.0)
    index, weight = plate.refinement(steepness, REACH)
    fine, finer = (
        Solution(*ca.vertsplit(_any_grid(regenerative)(each, data)))
        for each in (index, ops.where(weight > 0, index + 1, -1))
    )
    return fine.toward(finer, weight)


def fields(
    primary: Side, secondary: Side, surface: Surface, cells: int, *, regenerative: bool = False
) -> Fields:
    """Along the primary flow, on `cells` cells."""
    data = ca.MX.sym("data", 2 * len(Side._fields) + len(Surface._fields))
    plans, _, constants = _converged(cells, regenerative)(data)
    plans, dry, wet = iteration(cells, regenerative)(plans, constants, _DAMPING)
    entering = dry[:, -1] if regenerative else constants[-2:]
    dry, wet = ca.horzcat(constants[-4:-2], dry), ca.horzcat(entering, wet[:2, :])[:, ::-1]
    centres = [plate.centres(edges[row, :].T) for edges in (dry, wet) for row in (0, 1)]
    return plate.call_fields(data, [plans[0, :].T, *centres], primary, secondary, surface)

"""A wet plate in counter-flow, solved by Newton's method on all its wall temperatures at once.

An iteration is two passes, as in a Riccati sweep. One follows the primary air and moves the
walls. The other follows the secondary air back, and works out for each cell the next move as a
linear function of the primary air that will reach it. The cost grows only as the cells do.
"""

from functools import cache
from typing import Any, NamedTuple

from iec_fmu.physics import moist_air, ops, plate, wet_wall
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.plate import Fields, Solution
from iec_fmu.physics.solvers import repeat_until
from iec_fmu.physics.wet_wall import Cell, Side, State, Surface, Wall

GRIDS = (8, 16, 32, 64, 192)
"""Cells along the channel."""
REACH = (2.4, 24.0, 45.0, 100.0)
"""Transfer units up to which each grid serves."""
_LONGEST_STEP, _SHORT_STEP = 10.0, 1e-3


class _Plan(NamedTuple):
    """A wall's next move: `step`, and more if the primary air arrives other than it did."""

    wall: Real
    leash: Real
    """The longest move allowed, with the sign of the last."""
    step: Real
    by_h: Real
    by_w: Real
    primary_h: Real
    primary_w: Real


class _Visit(NamedTuple):
    """What the primary air leaves for the pass back: its arrival, and the saturation curves."""

    wall: Real
    leash: Real
    primary_h: Real
    primary_w: Real
    w_dry: Real
    dry_slope: Real
    w_wet: Real
    wet_slope: Real


@cache
def _pass_down() -> Any:
    """`(primary, _Plan, cell) -> (primary, _Visit)`."""
    arriving, (air,) = plate.symbols(ca.SX, State)
    planned, (plan,) = plate.symbols(ca.SX, _Plan)
    constants, (cell,) = plate.symbols(ca.SX, Cell)
    step = plan.step + plan.by_h * (air.h - plan.primary_h) + plan.by_w * (air.w - plan.primary_w)
    # Newton's method can leap to and fro across the onset of condensation. A wall that turns
    # round, by more than rounding, gets a shorter leash.
    turned = step * ca.sign(plan.leash) < -plate.TOLERANCE
    leash = ca.fabs(plan.leash) * ops.where(turned, 0.5, 1.2)
    leash = ops.minimum(leash, _LONGEST_STEP)
    t = ops.clip(plan.wall + ops.clip(step, -leash, leash), cell.lowest, cell.highest)
    dry = moist_air.saturation_curve(t, cell.primary_pressure)
    wet = moist_air.saturation_curve(t, cell.secondary_pressure)
    leaving = wet_wall.pass_primary(cell, air, t, dry[0]).air
    return ca.Function(
        "pass_down",
        [arriving, planned, constants],
        [
            ca.vertcat(*leaving),
            ca.vertcat(t, ops.where(step < 0.0, -leash, leash), *air, *dry, *wet),
        ],
        {"cse": True},
    )


@cache
def _pass_back() -> Any:
    """`([secondary, error, liquid, film, shift, response], _Visit, cell) -> (the same, _Plan)`.

    After the next move, the secondary air here will have changed by `shift`, plus the matrix
    `response` times the change of the primary air here.
    """
    arriving, (air,) = plate.symbols(ca.SX, State)
    visited, (visit,) = plate.symbols(ca.SX, _Visit)
    constants, (cell,) = plate.symbols(ca.SX, Cell)
    error, liquid, move = ca.SX.sym("error"), ca.SX.sym("liquid"), ca.SX.sym("move")
    shift, response = ca.SX.sym("shift", 2), ca.SX.sym("response", 2, 2)
    film, w_now = ca.SX.sym("film"), ca.SX.sym("w_now")
    primary, t = visited[2:4], visit.wall + move

    dry = wet_wall.pass_primary(
        cell, State(visit.primary_h, visit.primary_w), t, visit.w_dry + visit.dry_slope * move
    )
    left = film - (air.w - w_now)  # air that arrives wetter has taken more of the film
    wet = wet_wall.pass_secondary(Wall(), cell, air, left, t, visit.w_wet + visit.wet_slope * move)
    heat, dry_out, wet_out = dry.heat + wet.heat, ca.vertcat(*dry.air), ca.vertcat(*wet.air)

    # Rows of derivatives by the wall and the primary air, with the secondary air following them.
    free = ca.vertcat(move, primary)
    following = response @ ca.jacobian(dry_out, free)
    heat_by_air, out_by_air = ca.jacobian(heat, arriving), ca.jacobian(wet_out, arriving)
    heat_slopes = ca.jacobian(heat, free) + heat_by_air @ following
    out_slopes = ca.jacobian(wet_out, free) + out_by_air @ following
    compliance = -1.0 / (heat_slopes[0] + wet_wall.extra_slope(cell, wet.water))
    step, gains = (heat + heat_by_air @ shift) * compliance, heat_slopes[1:] * compliance
    leaving = ca.vertcat(
        wet_out,
        ops.maximum(error, ca.fabs(step)),
        liquid + dry.liquid + wet.liquid,
        film - wet.water,
        out_by_air @ shift + out_slopes[:, 0] * step,
        ca.vec(out_slopes[:, 1:] + out_slopes[:, 0] @ gains),
    )
    plan = ca.vertcat(visit.wall, visit.leash, step, gains.T, primary)
    return ca.Function(
        "pass_back",
        [ca.vertcat(arriving, error, liquid, film, shift, ca.vec(response)), visited, constants],
        ca.substitute([leaving, plan], [move, w_now], [ca.SX(0.0), air.w]),
        {"cse": True},
    )


@cache
def _iteration(cells: int, regenerative: bool) -> Any:
    """`(plans, [cell, film, primary, secondary]) -> (plans, primary air, secondary air)`.

    The air has a column for each cell it leaves, in the order it passes them.
    """
    plans = ca.MX.sym("plans", len(_Plan._fields), cells)
    data = ca.MX.sym("data", len(Cell._fields) + 5)
    dry, visits = plate.chain(_pass_down(), cells)(data[-4:-2], plans, data[:-5])
    entering, response = (dry[:, -1], ca.DM.eye(2)) if regenerative else (data[-2:], 0.0)
    start = ca.vertcat(entering, 0.0, 0.0, data[-5], 0.0, 0.0, ca.vec(ca.DM.zeros(2, 2) + response))
    wet, next_plans = plate.chain(_pass_back(), cells)(start, visits[:, ::-1], data[:-5])
    return ca.Function(f"iteration_{cells}", [plans, data], [next_plans[:, ::-1], dry, wet])


def _first_walls(data: Any, cells: int, regenerative: bool) -> Any:
    """A row of guesses. A steep front moves only cell by cell, so a coarser grid places it."""
    places = [(index + 0.5) / cells for index in range(cells)]
    if coarser := [each for each in GRIDS[1:] if each <= cells / 2]:
        plans = _converged(coarser[-1], regenerative)(data)[0]
        return plans[0, [int(place * coarser[-1]) for place in places]]
    primary, secondary, surface = plate.unpack(data, Side, Side, Surface)
    mean = wet_wall.rough_wall(primary, secondary, surface)
    fall = primary.inlet.t - mean if regenerative else 0.0
    return mean + fall * (0.6 - ca.DM(places).T)


@cache
def _converged(cells: int, regenerative: bool) -> Any:
    """`exchanger -> (plans, [primary, secondary, error, liquid], constants of an iteration)`."""
    data, (primary, secondary, surface) = plate.exchanger_symbols(ca.MX)
    cell = wet_wall.divide(
        Wall(), primary, secondary, surface, (cells, cells), (1, 1), wet_wall.trapezoidal_approach
    )
    constants = ca.vertcat(*cell, surface.water / secondary.m, *primary.inlet, *secondary.inlet)
    rest = ca.repmat([-_LONGEST_STEP, *[0.0] * 5], 1, cells)
    first = ca.vec(ca.vertcat(_first_walls(data, cells, regenerative), rest))

    size = first.numel()
    state, fixed = ca.MX.sym("state", size + 7), ca.MX.sym("constants", constants.numel())
    error, last_move = state[-3], state[-1]
    plans, dry, wet = _iteration(cells, regenerative)(ca.reshape(state[:size], -1, cells), fixed)
    advanced = ca.vertcat(ca.vec(plans), dry[:, -1], wet[:4, -1], error)
    # The walls take their derivatives from their last move, which are exact if it was short.
    loop = repeat_until(
        f"counterflow_{cells}",
        ca.Function("advance", [state, fixed], [advanced]),
        ca.Function(
            "settled", [state, fixed], [(error < plate.TOLERANCE) * (last_move < _SHORT_STEP)]
        ),
        most_steps=30 + 8 * cells,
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
    return plate.chooser("counterflow", [_grid(cells, regenerative) for cells in GRIDS])


def solve(
    primary: Side, secondary: Side, surface: Surface, cells: int, *, regenerative: bool = False
) -> Solution:
    """On `cells` cells, or for 0 on a grid that suits the transfer units.

    If `regenerative`, the secondary air enters as the primary air leaves. Nothing is
    extrapolated, so the streams never cross and no result passes the pinch limit.
    """
    data = ca.vertcat(*primary, *secondary, *surface)
    if cells:
        return Solution(*ca.vertsplit(_grid(cells, regenerative)(data)))
    index, weight = plate.refinement(plate.steepness(primary, secondary, imbalance=16.0), REACH)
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
    plans, dry, wet = _iteration(cells, regenerative)(plans, constants)
    entering = dry[:, -1] if regenerative else constants[-2:]
    dry, wet = ca.horzcat(constants[-4:-2], dry), ca.horzcat(entering, wet[:2, :])[:, ::-1]
    centres = [plate.centres(edges[row, :].T) for edges in (dry, wet) for row in (0, 1)]
    return plate.call_fields(data, [plans[0, :].T, *centres], primary, secondary, surface)

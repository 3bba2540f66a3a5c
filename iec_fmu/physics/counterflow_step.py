"""One step of Newton's method on all the wall temperatures of a counter-flow channel.

A step is two sweeps, as in the Riccati method. One follows the primary air and moves the walls. The
other follows the secondary air back, and works out for each cell the next move as a linear
function of the primary air that will reach it. The cost grows only as the cells do.

The unknown is each wall's primary face. In a regenerative cooler that face stays dry, so the
primary air's humidity drops out, and the wall's resistance is taken to be in its transfer units.
"""

from functools import cache
from typing import Any, NamedTuple

from iec_fmu.physics import moist_air, ops, plate, wet_wall
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.wet_wall import Cell, State, Wall

WALL = Wall(rounded=True)
_LONGEST_STEP = 10.0


class _Update(NamedTuple):
    """A wall's next Newton step: `step`, plus `by_h` and `by_w` times the primary air's change."""

    wall: Real
    step_limit: Real
    """The longest move allowed, with the sign of the last."""
    step: Real
    by_h: Real
    by_w: Real
    primary_h: Real
    primary_w: Real


class _PrimaryPass(NamedTuple):
    """What the primary sweep keeps of a cell: the entering air, and the saturation curves."""

    wall: Real
    step_limit: Real
    primary_h: Real
    primary_w: Real
    w_dry: Real
    dry_slope: Real
    wet_face: Real
    w_wet: Real
    wet_slope: Real


def _wet_face(cell: Cell, t: Real, primary: wet_wall.Passage) -> Real:
    return t + cell.resistance * primary.heat


def _cell_symbols(regenerative: bool) -> tuple[Any, Cell]:
    """Plain zeros let CasADi drop what a regenerative cooler does not need."""
    constants, (cell,) = plate.symbols(ca.SX, Cell)
    if regenerative:
        same = cell.primary_pressure
        cell = cell._replace(condensing_approach=0.0, resistance=0.0, secondary_pressure=same)
    return constants, cell


@cache
def _primary_sweep(regenerative: bool) -> Any:
    """`(primary, _Update, cell) -> (primary, _PrimaryPass)`."""
    arriving, (air,) = plate.symbols(ca.SX, State)
    update_column, (update,) = plate.symbols(ca.SX, _Update)
    constants, cell = _cell_symbols(regenerative)
    dh, dw = air.h - update.primary_h, air.w - update.primary_w
    step = update.step + update.by_h * dh + update.by_w * dw
    # Newton's method can leap to and fro across the onset of condensation. A wall that turns
    # round, by more than rounding, gets a shorter step limit.
    turned = step * ca.sign(update.step_limit) < -plate.TOLERANCE
    step_limit = ca.fabs(update.step_limit) * ops.where(turned, 0.5, 1.2)
    step_limit = ops.minimum(step_limit, _LONGEST_STEP)
    t = ops.clip(update.wall + ops.clip(step, -step_limit, step_limit), cell.lowest, cell.highest)
    dry = moist_air.quick_saturation_curve(t, cell.primary_pressure)
    leaving = wet_wall.pass_primary(WALL, cell, air, t, dry[0])
    t_wet = t if regenerative else ops.clip(_wet_face(cell, t, leaving), cell.lowest, cell.highest)
    wet = moist_air.quick_saturation_curve(t_wet, cell.secondary_pressure)
    return ca.Function(
        "pass_down",
        [arriving, update_column, constants],
        [
            ca.vertcat(*leaving.air),
            ca.vertcat(t, ops.where(step < 0.0, -step_limit, step_limit), *air, *dry, t_wet, *wet),
        ],
        {"cse": True},
    )


@cache
def _secondary_sweep(regenerative: bool) -> Any:
    """`(carried, _PrimaryPass, cell, damping) -> (carried, _Update)`.

    It carries the secondary air, the error, the liquid's enthalpy, the film, a shift and a
    response. After the next move, the secondary air here will have changed by `shift`, plus the
    matrix `response` times the change of the primary air here.
    """
    arriving, (air,) = plate.symbols(ca.SX, State)
    passed_column, (passed,) = plate.symbols(ca.SX, _PrimaryPass)
    constants, cell = _cell_symbols(regenerative)
    changing = 1 if regenerative else 2
    error, liquid, move = ca.SX.sym("error"), ca.SX.sym("liquid"), ca.SX.sym("move")
    shift, response = ca.SX.sym("shift", 2), ca.SX.sym("response", 2, changing)
    film, w_now, damping = ca.SX.sym("film"), ca.SX.sym("w_now"), ca.SX.sym("damping")
    primary, t = passed_column[2 : 2 + changing], passed.wall + move

    dry = wet_wall.pass_primary(
        WALL,
        cell,
        State(passed.primary_h, passed.primary_w),
        t,
        passed.w_dry + passed.dry_slope * move,
    )
    left = film - (air.w - w_now)  # air that arrives wetter has taken more of the film
    t_wet = _wet_face(cell, t, dry)
    w_wet = passed.w_wet + passed.wet_slope * (t_wet - passed.wet_face)
    wet = wet_wall.pass_secondary(WALL, cell, air, left, t_wet, w_wet)
    heat, dry_out, wet_out = dry.heat + wet.heat, ca.vertcat(*dry.air), ca.vertcat(*wet.air)

    # Rows of derivatives by the wall and the primary air, with the secondary air following them.
    free = ca.vertcat(move, primary)
    following = response @ ca.jacobian(dry_out[:changing], free)
    heat_by_air, out_by_air = ca.jacobian(heat, arriving), ca.jacobian(wet_out, arriving)
    heat_slopes = ca.jacobian(heat, free) + heat_by_air @ following
    out_slopes = ca.jacobian(wet_out, free) + out_by_air @ following
    extra = wet_wall.extra_slope(cell, wet.water)
    own_slope = ca.jacobian(heat, move) + extra
    inverse_slope = -1.0 / (heat_slopes[0] + extra + damping * own_slope)
    step, gains = (heat + heat_by_air @ shift) * inverse_slope, heat_slopes[1:] * inverse_slope
    leaving = ca.vertcat(
        wet_out,
        ops.maximum(error, ca.fabs(heat / own_slope)),
        liquid + dry.liquid + wet.liquid,
        film - wet.water,
        out_by_air @ shift + out_slopes[:, 0] * step,
        ca.vec(out_slopes[:, 1:] + out_slopes[:, 0] @ gains),
    )
    update = ca.vertcat(
        passed.wall, passed.step_limit, step, gains.T, *[0.0] * regenerative, passed_column[2:4]
    )
    return ca.Function(
        "pass_back",
        [
            ca.vertcat(arriving, error, liquid, film, shift, ca.vec(response)),
            passed_column,
            constants,
            damping,
        ],
        ca.substitute([leaving, update], [move, w_now], [ca.SX(0.0), air.w]),
        {"cse": True},
    )


@cache
def iteration(cells: int, regenerative: bool) -> Any:
    """`(updates, constants, damping) -> (updates, primary air, secondary air, wet faces)`.

    The constants are each cell's, and then the film and both inlets. The air has a column for
    each cell it leaves, in the order it passes them.
    """
    updates = ca.MX.sym("updates", len(_Update._fields), cells)
    data = ca.MX.sym("data", len(Cell._fields) * cells + 5)
    damping, table = ca.MX.sym("damping"), ca.reshape(data[:-5], -1, cells)
    dry, primary_passes = plate.chain(_primary_sweep(regenerative), cells)(
        data[-4:-2], updates, table
    )
    entering, response = (dry[:, -1], [1.0, 0.0]) if regenerative else (data[-2:], [0.0] * 4)
    start = ca.vertcat(entering, 0.0, 0.0, data[-5], 0.0, 0.0, *response)
    # The cells are the same from either end, so the table needs no turning round.
    wet, next_updates = plate.chain(_secondary_sweep(regenerative), cells)(
        start, primary_passes[:, ::-1], table, damping
    )
    wet_faces = primary_passes[_PrimaryPass._fields.index("wet_face"), :]
    return ca.Function(
        f"iteration_{cells}", [updates, data, damping], [next_updates[:, ::-1], dry, wet, wet_faces]
    )


def first_updates(walls: Any) -> Any:
    """Updates that leave a row of walls where they are."""
    return ca.vertcat(walls, ca.repmat([-_LONGEST_STEP, *[0.0] * 5], 1, walls.numel()))

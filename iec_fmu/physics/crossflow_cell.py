"""Solving a wet-wall cell whose two inlets are known, as they are in cross-flow."""

from functools import cache
from typing import Any, NamedTuple

from iec_fmu.physics import moist_air, ops, plate, wet_wall
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.solvers import chooser, repeat_until
from iec_fmu.physics.wet_wall import Cell, State, Wall

_QUICK_STEPS = 3
"""Newton steps before a wet cell is first tested. On a coarse grid, most need as many."""
_LONGEST_STEP = 15.0
_IMBALANCE_WEIGHT = 4.0
"""Weight of the heat imbalance in the error: near boiling, a tiny step moves much heat."""


class _Outcome(NamedTuple):
    """A cell after a step of Newton's method."""

    wall: Real
    error: Real
    primary_h: Real
    primary_w: Real
    secondary_h: Real
    secondary_w: Real
    film: Real
    liquid: Real
    primary_face: Real


class _Film(NamedTuple):
    water: Real


@cache
def _newton_step(wall: Wall, own_face: bool = True, rough: bool = False) -> Any:
    """`(wall temperature, [cell, primary, secondary, film]) -> _Outcome`.

    A thin wall takes quicker steps. Without `own_face`, its faces share one tangent to the
    saturation curve and lie a fixed offset apart, and the error tells if that will not do.
    A `rough` step serves only as a guess: it takes a simpler curve, and no offset.
    """
    data, (cell, primary, secondary, (film,)) = plate.symbols(ca.SX, Cell, State, State, _Film)
    guess, change, offset = ca.SX.sym("guess"), ca.SX.sym("change"), ca.SX.sym("offset")

    # The saturation curve is the costly part. It is evaluated once and replaced by its tangent.
    w_wet, wet_slope = moist_air.quick_saturation_curve(guess, cell.secondary_pressure, rough)

    def wet_side(change: Real) -> tuple[wet_wall.Passage, Real]:
        t = guess + change
        wet = wet_wall.pass_secondary(wall, cell, secondary, film, t, w_wet + wet_slope * change)
        return wet, ops.clip(t + cell.resistance * wet.heat, cell.lowest, cell.highest)

    first_face = wet_side(0.0)[1] if own_face else guess
    w_dry, dry_slope = moist_air.quick_saturation_curve(first_face, cell.primary_pressure, rough)
    wet, face = wet_side(change)
    face_change = face - first_face if own_face else change + offset
    face = first_face + face_change
    dry = wet_wall.pass_primary(wall, cell, primary, face, w_dry + dry_slope * face_change)
    heat = dry.heat + wet.heat
    at = ca.Function(
        "at",
        [change, offset, guess, data],
        [
            heat,
            ca.jacobian(heat, change) + wet_wall.extra_slope(cell, wet.water),
            0.0 if own_face or rough else cell.resistance * wet.heat,
            ca.jacobian(heat, offset),
            ca.vertcat(*dry.air, *wet.air, film - wet.water, dry.liquid + wet.liquid, face),
        ],
    )
    imbalance, slope, drop, by_drop, _ = at(0.0, 0.0, guess, data)
    step = ops.clip(-(imbalance + by_drop * drop) / slope, -_LONGEST_STEP, _LONGEST_STEP)
    # At a converged guess the heat no longer changes, so the offset is exact.
    imbalance, _, new_drop, _, leaving = at(step, drop, guess, data)
    # Heat is left over if the step crossed the onset of condensation. The other terms bound the
    # gap between the tangent and the curve, which has a corner at the triple point.
    froze = (guess - moist_air.TRIPLE_POINT) * (guess + step - moist_air.TRIPLE_POINT) < 0.0
    move = ops.maximum(ca.fabs(step), ca.fabs(leaving[-1] - first_face))
    error = _IMBALANCE_WEIGHT * ca.fabs(imbalance / slope) + ca.fabs(new_drop - drop)
    error += move * (move * wet_slope / w_wet + 0.2 * froze)
    return ca.Function("step", [guess, data], [ca.vertcat(guess + step, error, leaving)])


def _safeguarded(wall: Wall) -> Any:
    """`(_Outcome, data) -> _Outcome`, which carries on within a bracket until it has converged."""
    step, size = _newton_step(wall), len(_Outcome._fields)
    data, state = ca.SX.sym("data", step.size1_in(1)), ca.SX.sym("state", size + 4)
    guess, low, high, last_move = ca.vertsplit(state[size:])
    outcome = step(guess, data)
    move = outcome[0] - guess
    low, high = ops.where(move > 0, guess, low), ops.where(move > 0, high, guess)
    newton_is_safe = (outcome[0] >= low) * (outcome[0] <= high) * (ca.fabs(move) < 0.5 * last_move)
    following = ops.where(newton_is_safe, outcome[0], 0.5 * (low + high))
    advanced = ca.vertcat(outcome, following, low, high, ca.fabs(following - guess))
    loop = repeat_until(
        f"{wall.tag}_search",
        ca.Function("advance", [state, data], [advanced], {"cse": True}),
        ca.Function("found", [state, data], [state[1] < plate.TOLERANCE]),
        most_steps=64,
    )
    outcome, data = ca.MX.sym("outcome", size), ca.MX.sym("data", data.numel())
    (cell,) = plate.unpack(data, Cell)
    start = ca.vertcat(
        outcome, ops.clip(outcome[0], cell.lowest, cell.highest), cell.lowest, cell.highest, 1e3
    )
    search = ca.Function("search", [outcome, data], [loop(start, data)[:size]])
    keep = ca.Function("keep", [outcome, data], [outcome])
    return chooser(f"{wall.tag}_settle", [search], otherwise=keep)


def _cell_solver(wall: Wall) -> Any:
    """`(is_dry, guess, data) -> _Outcome`: the quick steps, then the search if they fall short."""
    rough, step = _newton_step(wall, wall.thick, rough=True), _newton_step(wall, wall.thick)
    guess, data = ca.SX.sym("guess"), ca.SX.sym("data", step.size1_in(1))
    closer = guess
    for _ in range(_QUICK_STEPS - 1):
        closer = rough(closer, data)[0]
    outcome = step(closer, data)
    outcome = _safeguarded(wall)(outcome[1] < plate.TOLERANCE, outcome, data)
    wet = ca.Function("wet", [guess, data], [outcome], {"cse": True, "never_inline": True})

    # Without spray the balance is linear until something condenses, and one step confirms it.
    first = ca.SX.sym("outcome", len(_Outcome._fields))
    go_on = ca.Function("go_on", [first, data], [wet(first[0], data)])
    keep = ca.Function("keep", [first, data], [first])
    outcome = step(wet_wall.dry_wall(*plate.unpack(data, Cell, State, State)), data)
    confirm = chooser(f"{wall.tag}_confirm", [go_on], otherwise=keep)
    outcome = confirm(outcome[1] < plate.TOLERANCE, outcome, data)
    dry = ca.Function("dry", [guess, data], [outcome], {"cse": True})
    return chooser(f"{wall.tag}_solve", [wet], otherwise=dry)


@cache
def cell_function(wall: Wall) -> Any:
    """`(primary, secondary, cell) -> (primary, secondary, primary face's temperature)`.

    The primary is `[h, w, wall, wall beside that, error]`, and the secondary
    `[h, w, wall, liquid's enthalpy, film]`. The walls are those last passed, which start this cell
    close to its answer. The error and the enthalpy are tallies along the lane.
    """
    constants, (cell,) = plate.symbols(ca.SX, Cell)
    primary, secondary = ca.SX.sym("primary", 5), ca.SX.sym("secondary", 5)
    data = ca.vertcat(constants, primary[:2], secondary[:2], secondary[4])
    before, diagonal, beside = primary[2], primary[3], secondary[2]
    dry = (secondary[4] if wall.drying else cell.evaporating_approach) < wet_wall.TRACE**0.5
    guess = ops.clip(before + beside - diagonal, cell.lowest, cell.highest)
    done = _Outcome(*ca.vertsplit(_cell_solver(wall)(dry, guess, data)))
    error = ops.maximum(primary[4], done.error)
    return ca.Function(
        f"{wall.tag}_cell",
        [primary, secondary, constants],
        [
            ca.vertcat(done.primary_h, done.primary_w, done.wall, beside, error),
            ca.vertcat(
                done.secondary_h, done.secondary_w, done.wall, secondary[3] + done.liquid, done.film
            ),
            done.primary_face,
        ],
        {"cse": True, "never_inline": True},
    )

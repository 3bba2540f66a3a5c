"""A wet plate in cross-flow. Each cell needs only those upstream, so one sweep solves it."""

from functools import cache
from typing import Any, NamedTuple

from iec_fmu.physics import moist_air, ops, plate, wet_wall
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.plate import Solution
from iec_fmu.physics.solvers import repeat_until
from iec_fmu.physics.wet_wall import Cell, Side, State, Surface, Wall

GRIDS = (3, 6, 12, 24, 48)
"""Cells along each side. The automatic grid extrapolates from two that are neighbours here."""
REACH = (6.0, 14.0, 34.0)
"""Transfer units up to which each pair of grids serves."""
TOLERANCE = 1e-7
"""K, for the wall temperature of a cell."""
_QUICK_STEPS = 3
_LONGEST_STEP = 15.0
_ANY_WALL = (-100.0, 250.0)


class _Outcome(NamedTuple):
    """A cell after a step of Newton's method."""

    wall: Real
    error: Real
    primary_h: Real
    primary_w: Real
    secondary_h: Real
    secondary_w: Real
    liquid: Real
    primary_face: Real


@cache
def _newton_step(wall: Wall) -> Any:
    """`(wall temperature, [cell, primary, secondary]) -> _Outcome`."""
    data, (cell, primary, secondary) = plate.symbols(ca.SX, Cell, State, State)
    guess, change = ca.SX.sym("guess"), ca.SX.sym("change")

    # The saturation curve is the costly part. It is evaluated once and replaced by its tangent.
    w_wet, wet_slope = moist_air.saturation_curve(guess, cell.secondary_pressure)

    def wet_side(change: Real) -> tuple[wet_wall.Passage, Real]:
        t = guess + change
        wet = wet_wall.pass_secondary(wall, cell, secondary, t, w_wet + wet_slope * change)
        return wet, ops.clip(t + cell.resistance * wet.heat, *_ANY_WALL) if wall.resistive else t

    first_face = wet_side(0.0)[1]
    w_dry, dry_slope = moist_air.saturation_curve(first_face, cell.primary_pressure)
    wet, face = wet_side(change)
    face_change = face - first_face if wall.resistive else change
    dry = wet_wall.pass_primary(cell, primary, face, w_dry + dry_slope * face_change)
    heat = dry.heat + wet.heat
    at = ca.Function(
        "at",
        [change, guess, data],
        [
            heat,
            ca.jacobian(heat, change),
            ca.vertcat(*dry.air, *wet.air, dry.liquid + wet.liquid, face),
        ],
    )
    surplus, slope, _ = at(0.0, guess, data)
    step = ops.clip(-surplus / slope, -_LONGEST_STEP, _LONGEST_STEP)
    surplus, _, leaving = at(step, guess, data)
    # Heat is left over if the step crossed the onset of condensation. The second term bounds the
    # gap between the tangent and the curve.
    error = ca.fabs(surplus / slope) + step**2 * wet_slope / w_wet
    return ca.Function("step", [guess, data], [ca.vertcat(guess + step, error, leaving)])


def _safeguarded(wall: Wall) -> Any:
    """`(_Outcome, data) -> _Outcome`, which carries on within a bracket until it has converged."""
    step, size = _newton_step(wall), len(_Outcome._fields)
    data, state = ca.SX.sym("data", step.size1_in(1)), ca.SX.sym("state", size + 4)
    guess, low, high, last_move = ca.vertsplit(state[size:])
    outcome = step(guess, data)
    move = outcome[0] - guess
    low, high = ops.where(move > 0, guess, low), ops.where(move > 0, high, guess)
    trusted = (outcome[0] >= low) * (outcome[0] <= high) * (ca.fabs(move) < 0.5 * last_move)
    following = ops.where(trusted, outcome[0], 0.5 * (low + high))
    advanced = ca.vertcat(outcome, following, low, high, ca.fabs(following - guess))
    loop = repeat_until(
        f"{wall.tag}_search",
        ca.Function("advance", [state, data], [advanced], {"cse": True}),
        ca.Function("found", [state, data], [state[1] < TOLERANCE]),
        most_steps=64,
    )
    outcome, data = ca.MX.sym("outcome", size), ca.MX.sym("data", data.numel())
    start = ca.vertcat(outcome, ops.clip(outcome[0], *_ANY_WALL), *_ANY_WALL, 1e3)
    search = ca.Function("search", [outcome, data], [loop(start, data)[:size]])
    keep = ca.Function("keep", [outcome, data], [outcome])
    return plate.chooser(f"{wall.tag}_settle", [search], otherwise=keep)


@cache
def cell_function(wall: Wall) -> Any:
    """`(primary, secondary, cell) -> (primary, secondary, primary face's temperature)`.

    Beside its `State`, each stream carries the last wall it passed, which starts the next cell
    close to its answer, and tallies: the primary the error, the secondary the liquid's enthalpy.
    """
    constants, _ = plate.symbols(ca.SX, Cell)
    primary, secondary = ca.SX.sym("primary", 5), ca.SX.sym("secondary", 4)
    data = ca.vertcat(constants, primary[:2], secondary[:2])
    before, diagonal, beside = primary[2], primary[3], secondary[2]
    outcome = ops.clip(before + beside - diagonal, *_ANY_WALL)
    for _ in range(_QUICK_STEPS):
        outcome = _newton_step(wall)(outcome[0], data)
    settled = _safeguarded(wall)(outcome[1] < TOLERANCE, outcome, data)
    done = _Outcome(*ca.vertsplit(settled))
    error = ops.maximum(primary[4], done.error)
    return ca.Function(
        f"{wall.tag}_cell",
        [primary, secondary, constants],
        [
            ca.vertcat(done.primary_h, done.primary_w, done.wall, beside, error),
            ca.vertcat(done.secondary_h, done.secondary_w, done.wall, secondary[3] + done.liquid),
            done.primary_face,
        ],
        {"cse": True, "never_inline": True},
    )


class Sweep(NamedTuple):
    """Matrices with a row for each step along the primary flow and a column for each lane of it.

    They hold each cell's primary face, and the air as it leaves the cell.
    """

    wall: Any
    primary: State
    secondary: State
    liquid: Real
    error: Real


def sweep(wall: Wall, cell: Any, primary: State, secondary: State, lanes: int) -> Sweep:
    """Solve a plate, on `MX` expressions. `secondary` holds rows with each of its lanes' inlets."""
    steps = secondary.h.numel()
    start, column = ca.MX.sym("start", 5), ca.MX.sym("column", 4, steps)
    constants = ca.MX.sym("cell", cell.numel())
    along, beside, faces = cell_function(wall).mapaccum(steps, {"base": -1})(
        start, column, constants
    )
    lane = ca.Function(f"lane_{steps}", [column, start, constants], [beside, along, faces])

    guess = 0.5 * (primary.t + State(secondary.h[0], secondary.w[0]).t)
    entering = ca.vertcat(*secondary, ca.repmat(guess, 1, steps), ca.DM.zeros(1, steps))
    wet, dry, faces = lane.mapaccum(lanes)(entering, ca.vertcat(*primary, guess, guess, 0), cell)

    def grid(row: Any) -> Any:
        return ca.reshape(row, steps, lanes)

    return Sweep(
        grid(faces),
        State(grid(dry[0, :]), grid(dry[1, :])),
        State(grid(wet[0, :]), grid(wet[1, :])),
        ca.sum2(wet[3, -steps:]),
        ca.mmax(dry[4, steps - 1 :: steps]),
    )


def mixed(lanes: Any) -> Real:
    """The mean of equal lanes."""
    return ca.sum1(ca.vec(lanes)) / lanes.numel()


def summarise(done: Sweep, dew_point: Real) -> Solution:
    return Solution(
        *(mixed(field[-1, :]) for field in done.primary),
        *(mixed(field[:, -1]) for field in done.secondary),
        done.liquid,
        *plate.survey(done.wall, dew_point),
        done.error,
    )


def _square(wall: Wall, cells: int) -> tuple[Any, Sweep, Surface]:
    data, (primary, secondary, surface) = plate.exchanger_symbols(ca.MX)
    each = (cells, cells)
    cell = wet_wall.divide(
        wall, primary, secondary, surface, each, each, wet_wall.exponential_approach
    )
    inlets = State(*(ca.repmat(value, 1, cells) for value in secondary.inlet))
    return data, sweep(wall, ca.vertcat(*cell), primary.inlet, inlets, cells), surface


@cache
def _grid(wall: Wall, cells: int) -> Any:
    data, done, surface = _square(wall, cells)
    solution = ca.vertcat(*summarise(done, surface.dew_point))
    return ca.Function(f"{wall.tag}_crossflow_{cells}", [data], [solution], {"never_inline": True})


@cache
def _any_grid(wall: Wall) -> Any:
    return plate.chooser(f"{wall.tag}_crossflow", [_grid(wall, cells) for cells in GRIDS])


def solve(wall: Wall, primary: Side, secondary: Side, surface: Surface, cells: int) -> Solution:
    """On `cells` × `cells`, or for 0 on a pair of grids that suits the transfer units."""
    data = ca.vertcat(*primary, *secondary, *surface)
    if cells:
        return Solution(*ca.vertsplit(_grid(wall, cells)(data)))
    index, weight = plate.refinement(ops.maximum(primary.ntu, secondary.ntu), REACH)
    coarse, fine, finer = (
        Solution(*ca.vertsplit(_any_grid(wall)(each, data)))
        for each in (index, index + 1, ops.where(weight > 0, index + 2, -1))
    )
    coarse, fine = coarse.toward(fine, weight), fine.toward(finer, weight)
    return plate.extrapolate(coarse, fine, primary, secondary, surface)

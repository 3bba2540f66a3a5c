"""A wet plate in counter-flow, solved for all its wall temperatures at once."""

from functools import cache
from typing import Any

import numpy as np

from iec_fmu.physics import moist_air, ops, plate, refinement, wet_wall
from iec_fmu.physics.counterflow_step import WALL, first_updates, iteration
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.plate import Fields, Solution
from iec_fmu.physics.refinement import Grids, Pair
from iec_fmu.physics.solvers import chooser, repeat_until
from iec_fmu.physics.wet_wall import Side, Surface


def _steepness(primary: Real, secondary: Real) -> Real:
    """The transfer units that the grid must resolve.

    A stream with many times the other's reaches the wall's state at once, and needs no finer grid.
    """
    return ops.minimum(ops.maximum(primary, secondary), 16.0 * ops.minimum(primary, secondary))


GRIDS = Grids(
    cells=(2, 6, 13, 32, 42, 192),
    reach=(0.2, 2.2, 17.5, 45.0, 80.0, 400.0),
    sharp_reach=(0.2, 2.2, 10.0, 45.0, 80.0, 400.0),
    steepness=_steepness,
    least_mass_flux=0.24,
    always_resolved=16.0,
)
"""Equal cells along the channel."""
GRADED = Grids(
    cells=(2, 8, 12, 32),
    reach=(0.2, 100.0, 280.0, 2000.0),
    sharp_reach=(0.2, 15.0, 25.0, 2000.0),
    steepness=ops.maximum,
    least_mass_flux=0.39,
    always_resolved=255.0,
)
"""For a regenerative channel. It is steep at its ends and pinched between, so the cells are
shortest at the ends. They follow the trapezoidal rule, even where the air then overshoots a wall:
short cells damp that, and mixing would blur the pinch."""
_SHORT_STEP = 1e-3
_PLAIN_STEPS = 5
"""Most graded channels settle within so many steps, and need no damping."""
_ROUNDING = 1e-4
_DAMPING = 1e-6
"""Between two pinch points a steep front may lie anywhere. Damping stops it from drifting."""


def _lengths(cells: int, ntu: Real) -> list[Real]:
    """Shares of the channel: equal at no transfer units, and ever shorter at the ends with more."""
    ahead = np.linspace(0.0, 1.0, cells + 1) ** 2.2
    graded = np.diff(ahead / (ahead + ahead[::-1]))[: cells // 2].tolist()
    half = [1.0 / cells + ntu / (ntu + 20.0) * (each - 1.0 / cells) for each in graded]
    return half + half[::-1]


@cache
def _graded(cells: int) -> Any:
    """`exchanger -> (the constants of each cell, a row of their centres)`."""
    data, (primary, secondary, surface) = plate.exchanger_symbols(ca.SX)
    most = 2.1 * cells**2  # beyond the grid's reach, more would only make the solution oscillate
    evaporating = wet_wall.at_most(surface.wetted * secondary.ntu, most)
    dry, wet = (
        side._replace(ntu=ops.minimum(side.ntu, most), mixing=0.0) for side in (primary, secondary)
    )
    surface = surface.widened()._replace(wetted=evaporating / wet.ntu)
    lengths = _lengths(cells, ops.maximum(dry.ntu, wet.ntu))
    table = [wet_wall.divide(WALL, dry, wet, surface, (1 / x, 1 / x), (1, 1)) for x in lengths]
    shares = ca.horzcat(*lengths)
    results = [ca.vertcat(*(x for cell in table for x in cell)), ca.cumsum(shares) - 0.5 * shares]
    return ca.Function(f"graded_{cells}", [data], results, {"cse": True})


def _cells(data: Any, cells: int, graded: bool) -> tuple[Any, Any]:
    """A column with the constants of every cell, and a row of their centres."""
    if graded:
        return _graded(cells)(data)
    primary, secondary, surface = plate.unpack(data, Side, Side, Surface)
    sides = primary.on_grid(cells), secondary.on_grid(cells)
    cell = wet_wall.divide(WALL, *sides, surface, (cells, cells), (1, 1))
    return ca.repmat(ca.vertcat(*cell), cells), (ca.DM(range(cells)).T + 0.5) / cells


def _first_walls(data: Any, places: Any, regenerative: bool, graded: bool) -> Any:
    """A row of guesses. A steep front moves only cell by cell, so a coarser grid places it."""
    coarser = [each for each in GRIDS.cells[2:] if each <= places.numel() / 2]
    if coarser and not graded:
        updates, cells = _converged(coarser[-1], regenerative, False)(data)[0], coarser[-1]
        at = np.interp(places.full()[0], (np.arange(cells) + 0.5) / cells, range(cells))
        left, right = (updates[0, side(at).astype(int).tolist()] for side in (np.floor, np.ceil))
        return left + (right - left) * ca.DM(at % 1).T
    primary, secondary, surface = plate.unpack(data, Side, Side, Surface)
    mean = wet_wall.rough_wall(primary, secondary, surface)
    fall = primary.inlet.t - mean if regenerative else 0.0
    return mean + fall * (0.6 - places)


@cache
def _converged(cells: int, regenerative: bool, graded: bool) -> Any:
    """`exchanger -> (updates, [primary, secondary, error, liquid, wet faces], constants)`."""
    data, (primary, secondary, surface) = plate.exchanger_symbols(ca.MX)
    table, places = _cells(data, cells, graded)
    constants = ca.vertcat(table, surface.water / secondary.m, *primary.inlet, *secondary.inlet)
    first = ca.vec(first_updates(_first_walls(data, places, regenerative, graded)))

    size = first.numel()
    state, fixed = ca.MX.sym("state", size + 8 + cells), ca.MX.sym("constants", constants.numel())
    error, last_move, count = state[size + 4], state[-2], state[-1]
    # On a fine grid, pure Newton steps can throw a front from end to end. Damping in proportion
    # to the error makes it travel as it would in time, and fades as the answer nears.
    damping = _DAMPING + (0.03 if cells > 48 else 0.003 if cells > 16 else 0.0) * error
    if graded:  # where the film runs out, the long cells can oscillate
        damping += 0.2 * (count > _PLAIN_STEPS) * ops.minimum(error, 1.0)
    updates, dry, wet, wet_faces = iteration(cells, regenerative)(
        ca.reshape(state[:size], -1, cells), fixed, damping
    )
    advanced = ca.vertcat(ca.vec(updates), dry[:, -1], wet[:4, -1], wet_faces.T, error, count + 1)
    # The walls take their derivatives from their last move, which are exact if it was short.
    loop = repeat_until(
        f"counterflow_{cells}",
        ca.Function("advance", [state, fixed], [advanced]),
        ca.Function(
            "settled", [state, fixed], [(error < plate.TOLERANCE) * (last_move < _SHORT_STEP)]
        ),
        most_steps=(100 if graded else 30) + 4 * cells,
    )
    final = loop(ca.vertcat(first, ca.DM.ones(8 + cells)), constants)
    results = [ca.reshape(final[:size], -1, cells), final[size:-2], constants]
    return ca.Function(f"converged_{cells}", [data], results)


@cache
def _grid(cells: int, regenerative: bool, graded: bool) -> Any:
    data, (_, _, surface) = plate.exchanger_symbols(ca.MX)
    updates, ends, _ = _converged(cells, regenerative, graded)(data)
    outlets, error, liquid, faces, wet_faces = ends[:4], ends[4], ends[5], updates[0, :].T, ends[6:]
    coldest, warmest, edge, condensing = plate.wall_summary(faces, wet_faces, surface.dew_point)
    walls = coldest, warmest, edge, 0.0 if regenerative else condensing
    solution = Solution(*ca.vertsplit(ca.vertcat(outlets, liquid, *walls, error)))
    options = {"never_inline": True}
    return ca.Function(f"counterflow_{cells}", [data], [ca.vertcat(*solution)], options)


@cache
def _any_grid(regenerative: bool) -> Any:
    counts = (GRADED if regenerative else GRIDS).cells
    return chooser(
        "counterflow", [_grid(cells, regenerative, regenerative and cells > 2) for cells in counts]
    )


def _without_overshoot(solution: Solution, primary: Side, secondary: Side) -> Solution:
    """A regenerative cooler's exhaust is at most saturated at the inlet's temperature.

    What the trapezoidal rule carries beyond that goes back to the water and to the supply air.
    """
    warmest, exhaust = primary.inlet.t + _ROUNDING, solution.secondary
    wettest = ops.maximum(moist_air.quick_saturation_curve(warmest, primary.p)[0], primary.w)
    w = wet_wall.at_most(exhaust.w, wettest)
    h = wet_wall.at_most(exhaust.h, moist_air.enthalpy(warmest, w))
    liquid = secondary.m * (exhaust.w - w) * moist_air.water_enthalpy(warmest)
    returned = (secondary.m * (exhaust.h - h) - liquid) / (primary.m - secondary.m)
    return solution._replace(
        primary_h=solution.primary_h + returned,
        secondary_h=h,
        secondary_w=w,
        liquid=solution.liquid - liquid,
    )


def solve(
    primary: Side,
    secondary: Side,
    surface: Surface,
    cells: int,
    mass_flux: Pair,
    *,
    regenerative: bool = False,
) -> Solution:
    """On `cells` equal cells, or for 0 on a grid that suits the transfer units.

    If `regenerative`, the secondary air enters as the primary air leaves. Nothing is extrapolated.
    """
    data = ca.vertcat(*primary, *secondary, *surface)
    if cells:
        return Solution(*ca.vertsplit(_grid(cells, regenerative, False)(data)))
    ntu = primary.ntu, secondary.ntu
    if not regenerative:
        choice = GRIDS.choose(ntu, mass_flux, refinement.sharpness(primary, secondary))
        return refinement.blended(_any_grid(False), choice, data)
    # In very hot air, a scant film ends at a sharp edge among the long cells.
    sharp = ops.ramp(primary.inlet.t, 45.0, 52.0) * ops.ramp(surface.wetted, 0.25, 0.15)
    solution = refinement.blended(_any_grid(True), GRADED.choose(ntu, mass_flux, sharp), data)
    return _without_overshoot(solution, primary, secondary)


def fields(
    primary: Side, secondary: Side, surface: Surface, cells: int, *, regenerative: bool = False
) -> Fields:
    """Along the primary flow, on `cells` cells."""
    data = ca.MX.sym("data", 2 * len(Side._fields) + len(Surface._fields))
    updates, _, constants = _converged(cells, regenerative, False)(data)
    updates, dry, wet, _ = iteration(cells, regenerative)(updates, constants, _DAMPING)
    entering = dry[:, -1] if regenerative else constants[-2:]
    dry, wet = ca.horzcat(constants[-4:-2], dry), ca.horzcat(entering, wet[:2, :])[:, ::-1]
    centres = [plate.centres(edges[row, :].T) for edges in (dry, wet) for row in (0, 1)]
    return plate.call_fields(data, [updates[0, :].T, *centres], primary, secondary, surface)

"""A cross-flow plate whose secondary air is first cooled, dry, in a perforated working channel.

The working channel runs beside the primary air and loses an equal share of its flow through a
hole at each wet channel. That share passes back under the working channel, which it cools, and
then under the primary air.
"""

from functools import cache
from typing import Any, NamedTuple

from iec_fmu.physics import ops, plate, refinement, wet_wall
from iec_fmu.physics.crossflow import MIXING, sweep
from iec_fmu.physics.crossflow_cell import cell_function
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.plate import Fields, Solution
from iec_fmu.physics.refinement import Grids, Pair
from iec_fmu.physics.solvers import chooser
from iec_fmu.physics.wet_wall import Side, State, Surface, Wall

GRIDS = Grids(
    cells=(2, 4, 12, 24),
    reach=(0.2, 9.0, 48.0, 80.0),
    sharp_reach=(0.2, 7.0, 25.0, 60.0),
    steepness=lambda _, wet: wet,
    least_mass_flux=0.3,
    always_resolved=44.0,
)
"""Cells along a wet channel under the primary air; half as many lie under the working channel."""
WALL = Wall(thick=True)


class Strip(NamedTuple):
    """The plate under one half of the working channel's length."""

    dry_ntu: Real
    """Transfer units of the dry face, on the whole secondary flow."""
    wet_ntu: Real
    """Transfer units of the wet face, on the whole secondary flow."""
    resistance: Real
    """K/W across the plate."""


Core = tuple[Side, Side, Surface, Strip, Strip]
"""The plate under the primary air, then the working channel's first and second half."""


def _symbols(kind: Any) -> tuple[Any, list[Any]]:
    return plate.symbols(kind, Side, Side, Surface, Strip, Strip)


def _section(channels: int, cells: int) -> Any:
    """`(working air, the hole's number, core) -> (working air, wet air, coldest, warmest)`."""
    data, (_, secondary, surface, first, second) = _symbols(ca.SX)
    arriving, hole = ca.SX.sym("working", 4), ca.SX.sym("hole")
    h, w, guess, error = ca.vertsplit(arriving)
    in_second = ops.clip(hole + 1.0 - channels / 2, 0.0, 1.0)
    strip = Strip(*(a + in_second * (b - a) for a, b in zip(first, second, strict=True)))
    onward = ops.maximum(1.0 - (hole + 1.0) / channels, 1e-9)
    working = secondary._replace(m=onward * secondary.m, ntu=2.0 * strip.dry_ntu / onward)
    cell = wet_wall.divide(
        WALL,
        working.on_grid(channels, MIXING),
        secondary._replace(ntu=2.0 * strip.wet_ntu),
        surface._replace(resistance=0.5 * strip.resistance, condensing=0.0),
        (channels, cells),
        (cells, channels),
    )
    # The working air is mixed across its channel, so each cell receives the same.
    wet, walls, mixed = ca.vertcat(h, w, guess, 0.0, surface.water / secondary.m), [], 0.0
    for _ in range(cells):
        dry = ca.vertcat(h, w, guess, guess, error)
        dry, wet, _ = cell_function(WALL)(dry, wet, ca.vertcat(*cell))
        walls.append(wet[2])
        mixed, error = mixed + dry[0] / cells, dry[4]
    leaving = ca.vertcat(mixed, w, walls[0], error)
    results = [leaving, wet, ops.minimum(*walls), ops.maximum(*walls)]
    return ca.Function(f"section_{cells}", [arriving, hole, data], results)


def _core(channels: int, cells: int) -> tuple[Any, Solution, list[Any], Any]:
    """Symbols for a core, its solution, its fields, and the working air after each hole."""
    data, (primary, secondary, surface, *_) = _symbols(ca.MX)
    guess = wet_wall.rough_wall(secondary, secondary, surface)
    working, fed, coldest, warmest = plate.chain(_section(channels, -(-cells // 2)), channels)(
        ca.vertcat(*secondary.inlet, guess, 0.0), ca.DM(range(channels)).T, data
    )
    cell = wet_wall.divide(
        WALL, primary.on_grid(channels), secondary, surface, (channels, cells), (cells, channels)
    )
    done = sweep(WALL, cell, primary.inlet, fed, cells)
    solution = done.solution(surface.dew_point)
    solution = solution._replace(
        coldest=ops.minimum(solution.coldest, ca.mmin(coldest)),
        warmest=ops.maximum(solution.warmest, ca.mmax(warmest)),
        coldest_edge=ops.minimum(solution.coldest_edge, ca.mmin(coldest)),
        error=ops.maximum(solution.error, working[3, -1]),
    )
    at_holes = ca.horzcat(secondary.h, working[0, :-1])
    return data, solution, done.centres(primary.inlet, fed), State(at_holes, secondary.w).t


@cache
def _grid(channels: int, cells: int) -> Any:
    data, solution, *_ = _core(channels, cells)
    name = f"perforated_{channels}_{cells}"
    return plate.grid_function(name, data, ca.vertcat(*solution), unrolled=channels * cells <= 80)


@cache
def _any_grid(channels: int) -> Any:
    return chooser("perforated", [_grid(channels, cells) for cells in (1, *GRIDS.cells)])


def _wet_units(core: Core) -> Real:
    """A wet channel's transfer units for choosing the grid: those of its steeper part."""
    return ops.maximum(core[1].ntu, 4.0 * core[3].wet_ntu)


def _data(core: Core, cells: Real) -> Any:
    primary, secondary, surface, first, second = core
    secondary = secondary.on_grid(cells, MIXING, _wet_units(core))
    return ca.vertcat(*primary, *secondary, *surface.widened(), *first, *second)


def solve(core: Core, channels: int, cells: int, mass_flux: Pair) -> Solution:
    """With `cells` along each wet channel, or for 0 a pair of grids that suits the flow."""
    if cells:
        return Solution(*ca.vertsplit(_grid(channels, cells)(_data(core, cells))))
    ntu = core[0].ntu, _wet_units(core)
    choice = GRIDS.choose(ntu, mass_flux, refinement.sharpness(*core[:2]))
    data = _data(core, choice.cells)
    # These pairs lie further apart than a plain plate's, and further from second order.
    coarse = 2.0 * ntu[1]
    fine, beyond = refinement.extrapolated(
        _any_grid(channels), GRIDS.cells, choice, data, (coarse, coarse)
    )
    return refinement.limit_extrapolation(fine, beyond, *core[:3])


def fields(core: Core, channels: int, cells: int) -> tuple[Fields, Real]:
    """The plate under the primary air, and the working air's temperature at each hole."""
    data, _, results, at_holes = _core(channels, cells)
    holes = ca.Function("holes", [data], [at_holes], {"never_inline": True})
    values = _data(core, cells)
    return plate.call_fields(data, results, ca.vertsplit(values)), holes(values)

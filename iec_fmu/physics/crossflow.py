"""A wet plate in cross-flow. Each cell needs only those upstream, so one sweep solves it."""

from functools import cache
from typing import Any, NamedTuple

from iec_fmu.physics import ops, plate, refinement, wet_wall
from iec_fmu.physics.crossflow_cell import cell_function
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.plate import Fields, Solution
from iec_fmu.physics.refinement import Grids, Pair
from iec_fmu.physics.solvers import chooser
from iec_fmu.physics.wet_wall import Cell, Side, State, Surface, Wall

MIXING = 0.085
"""`Side.mixing` in cross-flow. The wall follows the stream in part, so the best value lies between
0 and 1/6. With this one, a coarse grid's error stays of second order longest."""


def _steepness(primary: Real, secondary: Real) -> Real:
    """The transfer units that the grid must resolve. A far slower stream needs no finer grid."""
    most, fewest = ops.maximum(primary, secondary), ops.minimum(primary, secondary)
    return ops.minimum(0.8 * most + 0.3 * fewest, 30.0 * fewest)


GRIDS = Grids(
    cells=(2, 4, 7, 10, 16, 28),
    reach=(0.2, 5.0, 17.6, 26.0, 45.0, 80.0),
    sharp_reach=(0.2, 5.0, 9.0, 26.0, 40.0, 70.0),
    steepness=_steepness,
    least_mass_flux=0.47,
    always_resolved=16.1,
)
"""Cells along each side. Each grid is extrapolated from the one before, or from a single cell."""
DRYING_GRIDS = Grids(
    cells=(2, 4, 6, 9, 16, 32),
    reach=(0.2, 2.6, 10.0, 24.0, 42.0, 80.0),
    sharp_reach=(0.2, 2.6, 8.0, 24.0, 35.0, 70.0),
    steepness=_steepness,
    least_mass_flux=0.47,
    always_resolved=22.0,
)
"""For a water film that dries out, whose edge needs finer grids at fewer transfer units."""


def _mean(lanes: Any) -> Real:
    """Free of rounding if all are equal, so that a dry cooler uses no water at all."""
    return lanes[0] + ca.sum1(lanes - lanes[0]) / lanes.numel()


class Sweep(NamedTuple):
    """Matrices with a row for each step along the primary flow and a column for each lane of it.

    They hold each cell's two wall temperatures, and the air as it leaves the cell.
    """

    face: Any
    wet_face: Any
    primary: State
    secondary: State
    liquid: Real
    error: Real

    def solution(self, dew_point: Real) -> Solution:
        """Mixes the lanes of each stream, which carry equal flows."""
        return Solution(
            _mean(self.primary.h[-1, :].T),
            _mean(self.primary.w[-1, :].T),
            _mean(self.secondary.h[:, -1]),
            _mean(self.secondary.w[:, -1]),
            self.liquid,
            *plate.wall_summary(self.face, self.wet_face, dew_point),
            self.error,
        )

    def centres(self, primary: State, secondary: Any) -> list[Any]:
        """The face and both states at the cells' centres, given the inlets of `sweep`."""
        lanes = self.face.size2()
        dry = zip(primary, self.primary, strict=True)
        wet = zip(ca.vertsplit(secondary[:2, :]), self.secondary, strict=True)
        return [
            self.face,
            *(plate.centres(ca.vertcat(ca.repmat(inlet, 1, lanes), rest)) for inlet, rest in dry),
            *(plate.centres(ca.vertcat(inlets, rest.T)).T for inlets, rest in wet),
        ]


def sweep(wall: Wall, cell: Cell, primary: State, secondary: Any, lanes: int) -> Sweep:
    """Solve a plate, on `MX` expressions.

    `secondary` has a column for each of its lanes, laid out as `cell_function` takes it.
    """
    steps = secondary.size2()
    start, row = ca.MX.sym("start", 5), ca.MX.sym("row", 5, steps)
    constants = ca.MX.sym("cell", len(cell))
    along, beside, faces = plate.chain(cell_function(wall), steps)(start, row, constants)
    lane = ca.Function(f"lane_{steps}", [row, start, constants], [beside, along, faces])
    wet, dry, faces = plate.chain(lane, lanes)(
        secondary,
        ca.vertcat(*primary, secondary[2, 0], secondary[2, 0], 0.0),
        ca.vertcat(*cell),
    )

    def grid(row: Any) -> Any:
        return ca.reshape(row, steps, lanes)

    return Sweep(
        grid(faces),
        grid(wet[2, :]),
        State(grid(dry[0, :]), grid(dry[1, :])),
        State(grid(wet[0, :]), grid(wet[1, :])),
        ca.sum2(wet[3, -steps:]),
        ca.mmax(dry[4, steps - 1 :: steps]),
    )


def _square(wall: Wall, cells: int) -> tuple[Any, Solution, list[Any]]:
    """Symbols for an exchanger, and its solution and fields on a square grid."""
    data, (primary, secondary, surface) = plate.exchanger_symbols(ca.MX)
    cell = wet_wall.divide(wall, primary, secondary, surface, (cells, cells), (cells, cells))
    guess, film = wet_wall.rough_wall(primary, secondary, surface), surface.water / secondary.m
    inlets = ca.repmat(ca.vertcat(*secondary.inlet, guess, 0.0, film), 1, cells)
    done = sweep(wall, cell, primary.inlet, inlets, cells)
    return data, done.solution(surface.dew_point), done.centres(primary.inlet, inlets)


@cache
def _grid(wall: Wall, cells: int) -> Any:
    data, solution, _ = _square(wall, cells)
    name = f"{wall.tag}_crossflow_{cells}"
    return plate.grid_function(name, data, ca.vertcat(*solution), unrolled=cells <= 7)


@cache
def _any_grid(wall: Wall, grids: tuple[int, ...]) -> Any:
    return chooser(f"{wall.tag}_crossflow", [_grid(wall, cells) for cells in (1, *grids)])


def solve(
    wall: Wall, primary: Side, secondary: Side, surface: Surface, cells: int, mass_flux: Pair
) -> Solution:
    """On `cells` × `cells`, or for 0 on a pair of grids that suits the transfer units."""
    if cells:
        data = ca.vertcat(*primary.on_grid(cells, MIXING), *secondary.on_grid(cells, MIXING))
        return Solution(*ca.vertsplit(_grid(wall, cells)(ca.vertcat(data, *surface))))
    grids = DRYING_GRIDS if wall.drying else GRIDS
    ntu = primary.ntu, secondary.ntu
    choice = grids.choose(ntu, mass_flux, refinement.sharpness(primary, secondary))
    # The coarser grid of a pair may overshoot, and only the finer one must be physical.
    primary, secondary = (side.on_grid(choice.cells, MIXING) for side in (primary, secondary))
    data = ca.vertcat(*primary, *secondary, *surface.widened())
    fine, beyond = refinement.extrapolated(
        _any_grid(wall, grids.cells), grids.cells, choice, data, ntu
    )
    return refinement.limit_extrapolation(fine, beyond, primary, secondary, surface)


def fields(wall: Wall, primary: Side, secondary: Side, surface: Surface, cells: int) -> Fields:
    data, _, results = _square(wall, cells)
    sides = (side.on_grid(cells, MIXING) for side in (primary, secondary))
    return plate.call_fields(data, results, *sides, surface)

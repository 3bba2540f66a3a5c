"""A wet plate in cross-flow. Each cell needs only those upstream, so one sweep solves it."""

from functools import cache
from typing import Any, NamedTuple

from iec_fmu.physics import ops, plate, wet_wall
from iec_fmu.physics.crossflow_cell import cell_function
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.plate import Fields, Resolved, Solution
from iec_fmu.physics.solvers import chooser
from iec_fmu.physics.wet_wall import Cell, Side, State, Surface, Wall

GRIDS = (1, 2, 4, 6, 12, 18, 28)
"""Cells along each side. The automatic grid extrapolates from two that are neighbours here."""
REACH = (0.2, 2.4, 5.5, 11.0, 20.0)
"""Transfer units up to which each pair of grids serves."""
DRYING = (1, 2, 4, 6, 10, 16, 32), (0.2, 2.4, 5.5, 8.0, 19.0)
"""The same for a film that dries out, whose edge needs finer grids sooner."""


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
            *plate.survey(self.face, self.wet_face, dew_point),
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
    each, approach = (cells, cells), wet_wall.exponential_approach
    cell = wet_wall.divide(wall, primary, secondary, surface, each, each, approach)
    guess, film = wet_wall.rough_wall(primary, secondary, surface), surface.water / secondary.m
    inlets = ca.repmat(ca.vertcat(*secondary.inlet, guess, 0.0, film), 1, cells)
    done = sweep(wall, cell, primary.inlet, inlets, cells)
    return data, done.solution(surface.dew_point), done.centres(primary.inlet, inlets)


@cache
def _grid(wall: Wall, cells: int) -> Any:
    data, solution, _ = _square(wall, cells)
    name = f"{wall.tag}_crossflow_{cells}"
    return plate.grid_function(name, data, ca.vertcat(*solution), unrolled=cells <= 6)


@cache
def _any_grid(wall: Wall, grids: tuple[int, ...]) -> Any:
    return chooser(f"{wall.tag}_crossflow", [_grid(wall, cells) for cells in grids])


def _smearing(cells: Real, ntu: Real) -> Real:
    """How much wider a front comes out on a grid than it is.

    Cells act as exact ones would with fewer transfer units, and a front's width goes as the
    inverse root of those. On a fine grid this is an error of second order; on a coarse one it
    still holds where Richardson's rule does not.
    """
    half = 0.5 * ntu / cells
    return ops.sqrt(half / ops.tanh(half)) - 1.0


def solve(
    wall: Wall,
    primary: Side,
    secondary: Side,
    surface: Surface,
    cells: int,
    resolved: Resolved = (1.0, 1.0),
) -> Solution:
    """On `cells` × `cells`, or for 0 on a pair of grids that suits the transfer units."""
    data = ca.vertcat(*primary, *secondary, *surface)
    if cells:
        return Solution(*ca.vertsplit(_grid(wall, cells)(data)))
    grids, reach = DRYING if wall.drying else (GRIDS, REACH)
    level = plate.refinement(plate.steepness(primary, secondary, resolved, imbalance=8.0), reach)
    ntu = ops.maximum(ops.sqrt(primary.ntu * secondary.ntu), REACH[0])
    fine, beyond = plate.extrapolated(
        _any_grid(wall, grids), grids, level, data, lambda count: _smearing(count, ntu)
    )
    return plate.restrain(fine, beyond, primary, secondary, surface)


def fields(wall: Wall, primary: Side, secondary: Side, surface: Surface, cells: int) -> Fields:
    data, _, results = _square(wall, cells)
    return plate.call_fields(data, results, primary, secondary, surface)

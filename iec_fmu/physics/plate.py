"""What the flow arrangements of a wet plate share: their result, and the choice of a grid."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.wet_wall import Side, State, Surface

TOLERANCE = 1e-7
"""K, for the wall temperature of a cell."""
FLAT = 1e-3
"""K. The least that a wall's temperature is taken to vary across a cell."""
BLEND = 0.15
"""Share of a grid's range of transfer units over which the next grid takes over."""
STOPPING = 0.01
"""m/s in a channel, about half a percent of a design flow."""
_AS_KELVIN = moist_air.LATENT_HEAT / moist_air.CP_DRY_AIR
"""Weighs a humidity ratio as the temperature that its latent heat would give."""
Resolved = tuple[Real, Real]
"""The `resolved_share` of the primary and of the secondary air."""


class Solution(NamedTuple):
    """An exchanger solved on one grid. The outlets are mixed."""

    primary_h: Real
    primary_w: Real
    secondary_h: Real
    secondary_w: Real
    liquid: Real
    """W: enthalpy of the water evaporated less that of the water condensed."""
    coldest: Real
    """°C of the coldest cell."""
    warmest: Real
    coldest_edge: Real
    """°C of the coldest point, which lies at a cell's edge."""
    condensing_share: Real
    error: Real
    """K by which a wall would have to move to close its own heat balance."""

    @property
    def primary(self) -> State:
        return State(self.primary_h, self.primary_w)

    @property
    def secondary(self) -> State:
        return State(self.secondary_h, self.secondary_w)

    def toward(self, other: "Solution", share: Real) -> "Solution":
        return Solution(*(a + share * (b - a) for a, b in zip(self, other, strict=True)))


class Fields(NamedTuple):
    """Values at the cells' centres, with a row for each step along the primary flow."""

    wall: Any
    primary: State
    secondary: State


def chain(function: Any, count: int) -> Any:
    """`function` applied `count` times, each time to its own first result."""
    return function.mapaccum(count, {"base": 6})


def grid_function(name: str, data: Any, solution: Any, unrolled: bool) -> Any:
    """A small grid runs faster `unrolled`: it then moves no arrays between its cells."""
    function = ca.Function(name, [data], [solution], {"never_inline": not unrolled})
    return function.expand(name, {"never_inline": True, "cse": True}) if unrolled else function


def unpack(column: Any, *layouts: Any) -> list[Any]:
    """The first entries of a column, as the named tuples `layouts`."""
    entries = iter(ca.vertsplit(column))
    return [layout(*(next(entries) for _ in layout._fields)) for layout in layouts]


def symbols(kind: Any, *layouts: Any) -> tuple[Any, list[Any]]:
    """A column of `ca.SX` or `ca.MX` symbols, and its entries as the named tuples `layouts`."""
    column = kind.sym("data", sum(len(layout._fields) for layout in layouts))
    return column, unpack(column, *layouts)


def exchanger_symbols(kind: Any) -> tuple[Any, list[Any]]:
    """The argument of every grid's function: the primary side, the secondary side, the surface."""
    return symbols(kind, Side, Side, Surface)


def centres(edges: Any) -> Any:
    """The means of neighbouring rows."""
    return 0.5 * (edges[1:, :] + edges[:-1, :])


def call_fields(data: Any, results: list[Any], *arguments: Sequence[Real]) -> Fields:
    """The wall and the two states, which are `MX` expressions of `data`, at `arguments`."""
    function = ca.Function("plate_fields", [data], results, {"never_inline": True})
    wall, *air = function(ca.vertcat(*(value for each in arguments for value in each)))
    return Fields(wall, State(*air[:2]), State(*air[2:]))


def _spread(field: Any) -> Any:
    """How much a field varies across each cell, from row to row."""
    if field.size1() == 1:
        return FLAT
    steps = field[1:, :] - field[:-1, :]
    sums = ca.vertcat(steps[0, :], steps) + ca.vertcat(steps, steps[-1, :])
    return 0.5 * ca.fabs(sums) + FLAT


def survey(face: Any, wet_face: Any, dew_point: Real) -> tuple[Real, Real, Real, Real]:
    """`coldest`, `warmest`, `coldest_edge` and `condensing_share`.

    `face` and `wet_face` are matrices of the primary and the secondary side's wall temperatures.
    The wall is a tilted plane within each cell, and the part of it below the dew point is found
    exactly. Counting whole cells would give steps, and an error of the size of a cell.
    """
    a, b = _spread(face), _spread(face.T).T if face.size2() > 1 else FLAT
    depth = ca.fmin(ca.fmax(dew_point - 2 * FLAT - face + 0.5 * (a + b), 0.0), a + b)
    corners = depth**2 - ca.fmax(depth - a, 0.0) ** 2 - ca.fmax(depth - b, 0.0) ** 2
    share = ca.sum1(ca.vec(corners / (2 * a * b))) / face.numel()
    return ca.mmin(wet_face), ca.mmax(wet_face), ca.mmin(wet_face - 0.5 * (a + b)) + FLAT, share


def steepness(primary: Side, secondary: Side, resolved: Resolved, imbalance: float) -> Real:
    """The transfer units that a grid must resolve.

    A stream with over `imbalance` times the other's settles at once, and then hardly matters.
    """
    units = resolved[0] * primary.ntu, resolved[1] * secondary.ntu
    return ops.minimum(ops.maximum(*units), imbalance * ops.minimum(*units))


def refinement(ntu: Real, reach: Sequence[float]) -> tuple[Real, Real]:
    """The index of the grid for `ntu`, and the weight of the one after it.

    Grid k serves up to `reach[k]`, and a last one beyond. The weight keeps results continuous.
    """
    level = sum(ops.ramp(ntu, (1.0 - BLEND) * top, top) for top in reach)
    index = ca.floor(level)
    return index, level - index


def resolved_share(velocity: Real, slowest: float) -> Real:
    """The share of a stream's transfer units that the grid follows, at a velocity in m/s.

    Below `slowest` the grid grows no finer, which bounds the cost. As the stream stops, its
    outlet ceases to matter, and the grid falls back to the coarsest.
    """
    return ops.minimum(velocity / slowest, 1.0) * ops.minimum(velocity / STOPPING, 1.0) ** 2


def richardson(cells: Real) -> Real:
    """The size of an error of second order."""
    return 1.0 / (cells * cells)


def extrapolated(
    grids: Any,
    cells: Sequence[int],
    level: tuple[Real, Real],
    data: Any,
    error_size: Callable[[Real], Real] = richardson,
) -> tuple[Solution, Solution]:
    """A fine solution, and the extrapolation to it from the grid before.

    `grids` is a `chooser` of grids with these numbers of `cells`, and `level` a `refinement`.
    A grid's error is taken as proportional to `error_size(cells)`.
    """
    index, weight = level
    solutions = [
        Solution(*ca.vertsplit(grids(each, data)))
        for each in (index, index + 1, ops.where(weight > 0, index + 2, -1))
    ]
    counts = (*cells, 2 * cells[-1])
    sizes = [
        error_size(sum(count * (index + at == place) for place, count in enumerate(counts)))
        for at in range(3)
    ]

    def beyond(at: int) -> Solution:
        share = sizes[at + 1] / (sizes[at] - sizes[at + 1])
        errors = ops.maximum(solutions[at].error, solutions[at + 1].error)
        return solutions[at + 1].toward(solutions[at], -share)._replace(error=errors)

    return solutions[1].toward(solutions[2], weight), beyond(0).toward(beyond(1), weight)


def restrain(
    fine: Solution, beyond: Solution, primary: Side, secondary: Side, surface: Surface
) -> Solution:
    """As much of an extrapolation as is physical.

    It stops where it would carry a stream past every wall, wet the primary air, or evaporate
    water that is not there. It stays linear in what is conserved, so the balances still close.
    """
    wettest = secondary.w + surface.water / secondary.m
    beyond = beyond._replace(
        primary_w=ops.minimum(beyond.primary_w, primary.w),
        secondary_w=ops.where(beyond.secondary_w <= wettest + 1e-15, beyond.secondary_w, wettest),
    )
    share, walls = 1.0, (fine.coldest, fine.warmest)
    for side, start, end in (
        (primary, fine.primary, beyond.primary),
        (secondary, fine.secondary, beyond.secondary),
    ):
        lowest, highest = (
            ops.minimum(side.inlet.t, fine.coldest),
            ops.maximum(side.inlet.t, fine.warmest),
        )
        dry, wet = (moist_air.quick_saturation_curve(t, side.p)[0] for t in walls)
        for room, move in (
            (start.t - lowest, start.t - end.t),
            (highest - start.t, end.t - start.t),
            (_AS_KELVIN * (start.w - ops.minimum(side.w, dry)), _AS_KELVIN * (start.w - end.w)),
            (_AS_KELVIN * (ops.maximum(side.w, wet) - start.w), _AS_KELVIN * (end.w - start.w)),
        ):
            room = ops.maximum(room, 0.0) + 1e-7  # rounding alone must not stop it
            share = ops.minimum(share, room / ops.maximum(move, 0.5 * room))
    return fine.toward(beyond, share)._replace(
        coldest_edge=fine.coldest_edge,
        condensing_share=fine.condensing_share,
        error=beyond.error,
    )

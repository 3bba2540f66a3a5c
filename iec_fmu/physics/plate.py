"""What the flow arrangements of a wet plate share: their results, and their tracing."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.wet_wall import Side, State, Surface

TOLERANCE = 1e-7
"""K to which each cell's wall temperature is solved."""
FLAT = 1e-3
"""K. The least that a wall's temperature is taken to vary across a cell."""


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
    coarseness: Real = 0.0
    """Transfer units over those that an automatic grid resolves: above 1, it may err by 0.1 K."""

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


def wall_summary(face: Any, wet_face: Any, dew_point: Real) -> tuple[Real, Real, Real, Real]:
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

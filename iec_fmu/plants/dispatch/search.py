"""The settings that leave the least load unmet, and among those the cheapest.

Between the points of a grid the plant is taken as linear. Its cost is then lowest at a point, or
where a margin, such as the distance from the set point, is 0 along an edge, or where two margins
are 0 on a face. These candidates are compared in pairs until one is left. Nearly equal ones are
blended, so the result is continuous. Loops keep the generated code short.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import combinations, product
from typing import Any

from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real, ca

UNMET_BAND = 0.002
"""K of unmet load over which a better candidate takes over, whatever it costs."""
_LEAST_COST_BAND = 1e-3
_SOFTENING = 0.4
"""Share of the gain on a grid's middle by which the band widens.

A blend of two modes lies between two ways back, and choosing one of them sharply at each further
step would sharpen the change of mode into a jump.
"""
_MOST_POINTS = 700
_FLAT = 1e-6
"""K. A margin that changes by less has no zero worth finding."""
_FAR = 0.05
"""K. An edge or a face whose margins stay further from 0 is skipped.

Nearer than that, the gap counts as unmet load, so its candidate has lost before it drops out.
"""
_SKIPPED = 1e6
"""The unmet load of a skipped candidate."""
_OPTIONS = {"cse": True, "never_inline": True}


@dataclass(frozen=True)
class Score:
    """`cost` is in W of the most expensive resource, for each kg/s of air. The rest are in K."""

    cost: Real
    unmet: Real
    margins: Sequence[Real]
    """From the set point; then from the humidity limit, if it can be reached; then any others."""
    first_at_second: Real = None
    """If the first margin is curved, one that is linear and equals it where the second is 0."""


Treat = Callable[[Sequence[Real]], Sequence[Real]]
"""From the efforts to numbers that are nearly linear in each of them."""
Rate = Callable[[Sequence[Real]], Score]
"""From those numbers to their score."""
Better = Callable[[Any, Any], Any]


def best(
    levels: Sequence[Sequence[Real]],
    centre: int,
    reach: int,
    treat: Treat,
    rate: Rate,
    band: float,
) -> list[Real]:
    """The efforts, on a grid of `levels` of which at most `reach` are away from the `centre`.

    Of equal candidates, the one nearest to the centre wins. A cheaper one takes over within the
    share `band` of the cost.
    """
    count = len(levels)
    points, edges, faces = _grid([len(each) for each in levels], centre, reach)
    better = partial(_better, band)
    (at_point, *on_cells), data = _candidates(count, treat, rate, better)
    starts = [sum(map(len, levels[:place])) for place in range(count)]
    flat, known = ca.MX.sym("levels", sum(map(len, levels))), ca.MX.sym("data", data.numel())

    places = [start + level for point in points for start, level in zip(starts, point, strict=True)]
    states, candidates = _mapped(at_point, [ca.reshape(flat[places], count, len(points))], known)
    for (gap, function), cells in zip(on_cells, (edges, faces), strict=False):
        if cells:
            corners = [corner for cell in cells for corner in cell]
            gaps, is_far = _mapped(gap, [states[-gap.size1_in(0) :, corners]])
            choice = _unless_far(function, states.sparsity(), known)
            found = _mapped(choice, [is_far, gaps, ca.DM(cells).T], states, known)
            candidates = ca.horzcat(candidates, found)
    winner = _winner(candidates, band, _SOFTENING * (centre > 0))[:count]
    search = ca.Function("search", [flat, known], [winner], {"never_inline": True})
    return ca.vertsplit(search(ca.vertcat(*(x for each in levels for x in each)), data))


def _mapped(function: Any, columns: Sequence[Any], *common: Any) -> Any:
    """The function's results for each of the `columns`, with the `common` arguments last."""
    is_common = [False] * len(columns) + [True] * len(common)
    count = columns[0].size2() // function.size2_in(0)
    return function.map(count, is_common, [False] * function.n_out())(*columns, *common)


def _unless_far(function: Any, all_states: Any, known: Any) -> Any:
    """`(is_far, gap, corners' places, all states, data) -> candidate`, for an edge or a face."""
    gap, places = ca.MX.sym("gap"), ca.MX.sym("places", function.n_in() - 2)
    states = ca.MX.sym("states", all_states)
    arguments = [gap, places, states, known]
    found = function(gap, *ca.horzsplit(states[:, places]), known)
    loser = ca.vertcat(ca.DM.zeros(found.numel() - 1), _SKIPPED)
    near, far = (ca.Function(x, arguments, [y]) for x, y in (("near", found), ("far", loser)))
    return ca.Function.conditional("unless_far", [near], far)


def _grid(
    sizes: Sequence[int], centre: int, reach: int
) -> tuple[list[tuple[int, ...]], list[list[int]], list[list[int]]]:
    """The points, and the places among them of each edge's ends and each face's corners."""
    axes, points = range(len(sizes)), list[tuple[int, ...]]()
    for away in range(reach + 1):
        ring = [
            point
            for moved in combinations(axes, away)
            for point in product(
                *([x for x in range(sizes[a]) if (x != centre) == (a in moved)] for a in axes)
            )
        ]
        if away > 2 and len(points) + len(ring) > _MOST_POINTS:
            break
        points += ring
    place = {point: index for index, point in enumerate(points)}

    def cells(along: int) -> list[list[int]]:
        found = []
        for point, moved in product(points, combinations(axes, along)):
            steps = product(*((0, 1) if axis in moved else (0,) for axis in axes))
            corners = [tuple(map(sum, zip(point, step, strict=True))) for step in steps]
            if all(corner in place for corner in corners):
                found.append([place[corner] for corner in corners])
        return found

    return points, cells(1), cells(2)


def _candidates(
    count: int, treat: Treat, rate: Rate, better: Better
) -> tuple[tuple[Any, ...], Any]:
    """A function for a point, a pair each for an edge and a face, and the data that they take.

    A point's state is its efforts, its treated air and its margins. A candidate is its efforts, its
    cost and its unmet load. Each pair gives the gap from the margins to 0, and the candidate.
    """
    efforts = ca.SX.sym("effort", count)
    treated = ca.vertcat(*map(ca.SX, treat(ca.vertsplit(efforts))))
    air = ca.SX.sym("treated", treated.numel())
    score = rate(ca.vertsplit(air))
    is_curved = score.first_at_second is not None
    linear = [score.first_at_second] * is_curved
    rated = ca.vertcat(score.cost, score.unmet, *score.margins, *linear)
    (treated, rated), known, data = _hoisted([treated, rated], ca.vertcat(efforts, air))
    rating = ca.Function("rate", [air, known], [rated], {"always_inline": True})
    width = count + air.numel()
    first, *others = range(width, width + len(score.margins))

    def candidate(state: Any) -> Any:
        return ca.vertcat(state[:count], rating(state[count:width], known)[:2])

    scores = rating(treated, known)
    results = ca.vertcat(efforts, treated, scores[2:]), ca.vertcat(efforts, scores[:2])
    at_point = ca.Function("at_point", [efforts, known], list(map(ca.densify, results)), _OPTIONS)
    a, b, c, d = (ca.SX.sym("state", results[0].numel()) for _ in range(4))
    zeros = [_zero(a[margin], b[margin]) for margin in (first, *others)]
    if is_curved:  # a parabola through the ends and the first guess
        x, ends = zeros[0], (a[first], b[first])
        missed = rating((a + x * (b - a))[count:width], known)[2] - (1 - x) * ends[0] - x * ends[1]
        slope = ends[1] - ends[0] + missed * (1.0 - 2.0 * x) / (x * (1.0 - x) + 1e-3)
        zeros[0] = ops.clip(x - ops.ratio(missed, slope, 0.01), 0.0, 1.0)
    along = reduce(better, (candidate(a + share * (b - a)) for share in zeros))
    gap = ca.SX.sym("gap")

    def on_cell(name: str, corners: list[Any], found: Any, *needs: Sequence[int]) -> Any:
        """The gap is 0 if a margin from each of the `needs` changes sign among the corners."""
        rows = ca.vertsplit(ca.horzcat(*corners))
        gaps = [ops.maximum(ca.mmin(row), -ca.mmax(row)) for row in rows]
        widest = ops.maximum(0.0, *(ops.minimum(*(gaps[at] for at in each)) for each in needs))
        margins = ca.horzcat(*corners)[width:, :]
        found = ca.vertcat(found[:-1], found[-1] + gap)
        return (
            ca.Function(f"{name}_gap", [margins], [widest, widest > _FAR]),
            ca.Function(name, [gap, *corners, known], [found], _OPTIONS),
        )

    on_cells = [on_cell("on_edge", [a, b], along, [first, *others])]
    if others:
        with_second = [a.numel() - 1 if is_curved else first, *others[1:]]
        states = (_on_face(a, b, c, d, margin, others[0]) for margin in with_second)
        across = reduce(better, map(candidate, states))
        on_cells.append(on_cell("on_face", [a, b, c, d], across, others[:1], with_second))
    return (at_point, *on_cells), data


def _zero(start: Real, end: Real) -> Real:
    return ops.clip(ops.ratio(start, start - end, _FLAT), 0.0, 1.0)


def _hoisted(results: list[Any], varying: Any) -> tuple[list[Any], Any, Any]:
    """The results with symbols for all that does not vary; those symbols; and their values."""
    whole = ca.vertcat(*results)
    fixed = [each for each in ca.symvar(whole) if not ca.depends_on(varying, each)]
    whole, symbols, values = ca.extract_parametric(
        ca.cse(whole), ca.vertcat(*fixed), {"extract_trivial": True}
    )
    parts = ca.vertsplit(whole, [0, results[0].numel(), whole.numel()])
    return parts, ca.vertcat(*symbols), ca.vertcat(*values)


def _on_face(a: Any, b: Any, c: Any, d: Any, first: int, second: int) -> Any:
    """The state at which two of its entries are 0, or else some state on the face."""
    along, across, twist = b - a, c - a, a - b - c + d
    u = v = 0.5
    for _ in range(2):
        state, by_u, by_v = (
            a + u * along + v * (across + u * twist),
            along + v * twist,
            across + u * twist,
        )
        inverse = ops.ratio(1.0, by_u[first] * by_v[second] - by_u[second] * by_v[first], _FLAT)
        u, v = (
            ops.clip(
                u - inverse * (state[first] * by_v[second] - state[second] * by_v[first]), 0, 1
            ),
            ops.clip(
                v - inverse * (state[second] * by_u[first] - state[first] * by_u[second]), 0, 1
            ),
        )
    return a + u * along + v * (across + u * twist)


def _better(band: float, holder: Any, challenger: Any, wider: Real = 0.0) -> Any:
    saved, met = holder[-2] - challenger[-2], holder[-1] - challenger[-1]
    band = band * ops.absolute(holder[-2]) + _LEAST_COST_BAND + wider
    share = ops.clip(met * (1.0 / UNMET_BAND) + ops.clip(saved / band, -1.0, 1.0), 0.0, 1.0)
    return (1.0 - share) * holder + share * challenger


def _winner(candidates: Any, band: float, softening: float) -> Any:
    pair, first = ca.SX.sym("pair", candidates.size1(), 2), ca.SX.sym("first")
    wider = softening * ops.maximum(first - ops.minimum(pair[-2, 0], pair[-2, 1]), 0.0)
    winner = _better(band, pair[:, 0], pair[:, 1], wider)
    match, first = ca.Function("match", [pair, first], [winner], _OPTIONS), candidates[-2, 0]
    while (count := candidates.size2()) > 1:
        matches = match.map(count // 2, [False, True], [False])
        winners = matches(candidates[:, : count - count % 2], first)
        candidates = ca.horzcat(winners, candidates[:, -1]) if count % 2 else winners
    return candidates

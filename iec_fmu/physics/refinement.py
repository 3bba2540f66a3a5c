"""Choosing a plate's grid from its transfer units, and extrapolating from two grids."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.plate import Solution
from iec_fmu.physics.wet_wall import Side, Surface

BLEND = 0.08
"""Share of a grid's reach over which the next grid takes over, which keeps results continuous."""
STOPPING = 0.01
"""kg/(s·m²) below which a stream counts as stopping: about half a percent of a design flow."""
_MOST_COARSENESS = 10.0
_AS_KELVIN = moist_air.LATENT_HEAT / moist_air.CP_DRY_AIR
"""Weighs a humidity ratio as the temperature that its latent heat would give."""

Pair = tuple[Real, Real]
"""For the primary and for the secondary air."""


class Choice(NamedTuple):
    """The grid at `index`, with the share `weight` of the one after it."""

    index: Real
    weight: Real
    cells: Real
    """Continuous, and never above the cells of a grid in use."""
    coarseness: Real
    """The transfer units over those that the grid resolves, as in `Solution`."""


class Grids(NamedTuple):
    """Ever finer grids, and what each can resolve."""

    cells: tuple[int, ...]
    reach: tuple[float, ...]
    """The `steepness` up to which each keeps both outlets within 0.1 K."""
    sharp_reach: tuple[float, ...]
    """The same where the wet part of a wall ends at a sharp edge."""
    steepness: Callable[[Real, Real], Real]
    """The transfer units that a grid must resolve, from those of the two streams."""
    least_mass_flux: float
    """kg/(s·m²). A stream gets no finer grid for being slower than this. That bounds the cost of
    a step, while a large core still gets the grid that it needs."""
    always_resolved: float
    """The `steepness` up to which the grid is refined however slow the streams are."""

    def choose(self, ntu: Pair, mass_flux: Pair, sharp: Real) -> Choice:
        """`sharp` runs from 0, for `reach`, to 1, for `sharp_reach`."""
        reaches = [a + sharp * (b - a) for a, b in zip(self.reach, self.sharp_reach, strict=True)]
        needed = self.steepness(*ntu)
        slow = (ops.minimum(each / self.least_mass_flux, 1.0) for each in mass_flux)
        allowed = self.steepness(*(units * share for units, share in zip(ntu, slow, strict=True)))
        allowed = ops.maximum(allowed, self.always_resolved)
        # As a stream stops, its outlet ceases to matter, and the grid falls back to the coarsest.
        moving = ops.minimum(ops.minimum(*mass_flux) / STOPPING, 1.0) ** 2
        wanted = moving * ops.minimum(needed, allowed)

        level: Real = 0.0
        reach: Real = reaches[0]
        cells: Real = self.cells[0]
        for (top, higher), (few, more) in zip(pairwise(reaches), pairwise(self.cells), strict=True):
            share = ops.ramp(wanted, (1.0 - BLEND) * top, top)
            level, reach = level + share, reach + share * (higher - top)
            cells += (more - few) * ops.ramp(wanted, top, 1.02 * top)
        coarseness = ops.minimum(needed / reach, _MOST_COARSENESS) * ops.ramp(moving, 0.0, 0.01)
        return Choice(ca.floor(level), level - ca.floor(level), cells, coarseness)


def sharpness(primary: Side, secondary: Side) -> Real:
    """Inlets that differ widely, as in winter, give the condensation a sharp edge."""
    return ops.ramp(ops.absolute(primary.inlet.t - secondary.inlet.t), 18.0, 26.0)


def blended(grids: Any, choice: Choice, data: Any) -> Solution:
    """The solution on the chosen grid. `grids` is a `chooser` of them all."""
    fine, finer = (
        Solution(*ca.vertsplit(grids(each, data)))
        for each in (choice.index, ops.where(choice.weight > 0, choice.index + 1, -1))
    )
    return fine.toward(finer, choice.weight)._replace(coarseness=choice.coarseness)


def _error_size(cells: Real, ntu: Pair) -> Real:
    """The relative size of a grid's error, for Richardson extrapolation.

    It is of second order on a fine grid, and of first order on one too coarse for `ntu`.
    """
    mean_square = 0.5 * (ntu[0] * ntu[0] + ntu[1] * ntu[1])
    return 1.0 / (cells * (cells + ops.sqrt(cells * cells + 0.04 * mean_square)))


def extrapolated(
    grids: Any, cells: tuple[int, ...], choice: Choice, data: Any, ntu: Pair
) -> tuple[Solution, Solution]:
    """The solution on the chosen grid, and the extrapolation to it from the one before.

    `grids` is a `chooser` of a single cell, and then of grids with these numbers of `cells`.
    """
    index, weight = choice.index, choice.weight
    solutions = [
        Solution(*ca.vertsplit(grids(each, data)))
        for each in (index, index + 1, ops.where(weight > 0, index + 2, -1))
    ]
    counts = (1, *cells, 2 * cells[-1])
    errors = [
        _error_size(sum(count * (index + at == place) for place, count in enumerate(counts)), ntu)
        for at in range(3)
    ]

    def beyond(at: int) -> Solution:
        share = errors[at + 1] / (errors[at] - errors[at + 1])
        residual = ops.maximum(solutions[at].error, solutions[at + 1].error)
        return solutions[at + 1].toward(solutions[at], -share)._replace(error=residual)

    return (
        solutions[1].toward(solutions[2], weight),
        beyond(0).toward(beyond(1), weight)._replace(coarseness=choice.coarseness),
    )


def limit_extrapolation(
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
        coarseness=beyond.coarseness,
    )

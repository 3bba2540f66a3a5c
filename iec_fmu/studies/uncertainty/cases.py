"""The few cases that are run, and the many that are read off a surface through them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.plants import layout_of
from iec_fmu.progress import Progress
from iec_fmu.studies.uncertainty.constants import Constant
from iec_fmu.studies.uncertainty.draws import AsBuilt, failed, run_draws, sobol
from iec_fmu.studies.uncertainty.surface import fit_surface

SEED = 0
_MANY = 2**13


@dataclass(frozen=True)
class Figure:
    """`at` takes a row of all the constants for each case. `misses` are its errors at the runs."""

    at: Callable[[Array], Array]
    misses: Array = field(default_factory=lambda: np.zeros(1))


class Cases:
    """`runs` has the summary at each row of `drawn`. `many` is a far larger sample.

    A unit cost changes no run, so it is drawn only in `many`.
    """

    def __init__(
        self,
        setup: AsBuilt,
        constants: Sequence[Constant],
        draws: int,
        workers: int | None,
        progress: Progress,
    ) -> None:
        self.constants = constants
        self.in_runs = [place for place, each in enumerate(constants) if each.parameters]
        self._physical = physical = [constants[place] for place in self.in_runs]
        self.drawn = _sample(physical, draws, SEED)
        self.runs = run_draws(setup, physical, self.drawn, workers, progress)
        self.many = _sample(constants, _MANY, SEED + 1)
        self._only_in = [_plants_of(each, setup.component) for each in physical]
        self._centre = np.array([each.median for each in physical])
        self._reach = np.array([(each.high - each.low) / 2 or 1.0 for each in physical])

    def figure(self, read: Callable[[Mapping[str, Any]], float], *plants: str) -> Figure:
        """A figure of these `plants` gets no term for the other plants' constants."""
        values = np.array([read(each) for each in self.runs], dtype=float)
        for bad in np.flatnonzero(~np.isfinite(values)):
            raise failed(self._physical, self.drawn[bad], "Its totals are not numbers.")
        own = [not (plants and only) or bool(only & set(plants)) for only in self._only_in]
        surface = fit_surface(self._scaled(self.drawn)[:, own], values)
        return Figure(
            lambda rows: surface(self._scaled(rows[:, self.in_runs])[:, own]), surface.misses
        )

    def band(self, figure: Figure) -> dict[str, float]:
        """What the surface cannot explain is spread too, so each case gets one of its misses."""
        values = figure.at(self.many) + np.random.default_rng(SEED).choice(figure.misses, _MANY)
        points = np.percentile(values, [5, 50, 95]).tolist()
        return dict(zip(("p5", "p50", "p95"), points, strict=True))

    def _scaled(self, rows: Array) -> Array:
        return (rows - self._centre) / self._reach


def _plants_of(constant: Constant, system: Component) -> set[str]:
    """The plants whose nodes alone read it. Empty, if it may act on all."""
    layout = layout_of(system)
    assert layout is not None and isinstance(system.model, System)
    plants = {node: name for name, plant in layout.plants.items() for node in plant.nodes}
    sources = system.model.sources
    readers = {to.partition(".")[0] for to, x in sources.items() if x in constant.parameters}
    is_of_devices = all(name.partition(".")[0] in plants for name in constant.parameters)
    return {plants[x] for x in readers} if is_of_devices and readers <= plants.keys() else set()


def _sample(constants: Sequence[Constant], count: int, seed: int) -> Array:
    sample = np.asfortranarray(sobol(count, len(constants), seed))
    for place, each in enumerate(constants):
        sample[:, place] = each.at(sample[:, place])
    return sample

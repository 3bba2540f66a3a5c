"""How a component's signals answer to the design variables."""

import warnings
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.model import FLAGS
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.engines.stepping import Progress
from iec_fmu.errors import ConvergenceWarning
from iec_fmu.fmi.batch import compiled
from iec_fmu.studies.annual import run, weather_inputs
from iec_fmu.studies.optimisation.tangent import Tangent
from iec_fmu.weather import Weather

_ALWAYS = (*(flag.name for flag in FLAGS), "unmet", "unmet_baseline")


class Response:
    """The `wanted` signals and the flags, at one operating point or at each step of `weather`."""

    def __init__(
        self,
        component: Component,
        varied: Sequence[str],
        wanted: Sequence[str],
        weather: Weather | None,
        occupancy: Any,
        progress: Progress,
    ) -> None:
        self.component, self.varied, self.wanted = component, list(varied), list(wanted)
        self._weather, self._occupancy, self._progress = weather, occupancy, progress
        model = component.model
        self._model = System(model.wiring, recording=True) if isinstance(model, System) else model
        self.exact = tracing.can_trace(self._model)

    def design(self, x: Array) -> Component:
        return self.component.with_values(dict(zip(self.varied, x.tolist(), strict=True)))

    def signals(self, x: Array) -> dict[str, Array]:
        design = self.design(x)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # the caller reads 'residual'
            if self._weather is None:
                found = dict(Component(self._model, design.name, design.values)())
            else:
                result = run(
                    design, self._weather, occupancy=self._occupancy, progress=self._progress
                )
                found = dict(result.series)
        found = {**design.values, **found}
        return {n: np.atleast_1d(found[n]) for n in (*self.wanted, *_ALWAYS) if n in found}

    def slopes(self, x: Array) -> list[dict[str, Array]]:
        """For each variable, the exact derivative of each wanted signal."""
        design = self.design(x)
        driven = weather_inputs(design, self._weather, self._occupancy) if self._weather else {}
        u, p, _ = design.arguments(driven)
        slopes = []
        for name, direction in zip(self.varied, np.eye(len(x)), strict=True):
            y = self._derivative(u, np.hstack([p, [direction]]))
            own = {each: np.array([float(each == name)]) for each in self.wanted}
            slopes.append(own | dict(zip(self._tangent.wanted, y.T, strict=True)))
        return slopes

    @cached_property
    def _tangent(self) -> Tangent:
        outputs = {each.name for each in self._model.flat_outputs}
        return Tangent(self._model, self.varied, [name for name in self.wanted if name in outputs])

    @cached_property
    def _derivative(self) -> Callable[[Array, Array], Array]:
        """Compiling pays for a year of steps, but not for a point."""
        if self._weather is not None:
            return compiled(self._tangent, self._progress)
        function = tracing.trace(self._tangent)
        return lambda u, p: function(u[0], p[0]).full().T

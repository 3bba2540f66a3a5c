"""How a component's signals depend on the design variables."""

import warnings
from collections import ChainMap
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.model import FLAGS
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.errors import ConvergenceWarning, InputError
from iec_fmu.physics.ops import ca
from iec_fmu.progress import Progress
from iec_fmu.studies.optimisation.measures import SIZED_COSTS
from iec_fmu.studies.results import Run
from iec_fmu.studies.sweeping.case import Setup
from iec_fmu.studies.totals import MOST_UNMET_HOURS

_ALWAYS = (*(flag.name for flag in FLAGS), "unmet", "unmet_baseline", "hours_allowed")


class Response:
    """The `wanted` signals and the flags, at one operating point or at each step of a year."""

    def __init__(
        self, setup: Setup, varied: Sequence[str], wanted: Sequence[str], progress: Progress
    ) -> None:
        self.component, self.varied, self.wanted = setup.component, list(varied), list(wanted)
        self._setup, self._progress = setup, progress
        model = setup.component.model
        self._model = System(model.wiring, recording=True) if isinstance(model, System) else model
        # An exact derivative of a system costs about six evaluations and a slow compilation, so
        # over a year the two evaluations of a central difference are much quicker.
        self.exact = setup.weather is None and tracing.can_trace(self._model)

    def design(self, x: Array) -> Component:
        return self.component.with_values(dict(zip(self.varied, x.tolist(), strict=True)))

    def signals(self, x: Array) -> dict[str, Array]:
        design = self.design(x)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # the caller reads 'residual'
            if self._setup.weather is None:
                found: Any = dict(Component(self._model, design.name, design.values)())
            else:
                setup = replace(self._setup, component=design)
                varied = {name: design.values[name] for name in self.varied}
                result = setup.run(varied, progress=self._progress)
                found = ChainMap[str, Any](_of_sizing(result), result.series)  # type: ignore[arg-type]
        found = ChainMap(found, dict(design.values))
        return {n: np.atleast_1d(found[n]) for n in (*self.wanted, *_ALWAYS) if n in found}

    def slopes(self, x: Array) -> list[dict[str, Array]]:
        """For each variable, the exact derivative of each wanted signal at one point."""
        design = self.design(x)
        names = [*design.values, *(each.name for each in self._model.flat_outputs)]
        slopes = []
        for varied in self.varied:
            direction = [float(name == varied) for name in design.values]
            outputs = self._derivative(list(design.values.values()), direction).elements()
            found = dict(zip(names, [*direction, *outputs], strict=True))
            slopes.append({name: np.array([found[name]]) for name in self.wanted})
        return slopes

    @cached_property
    def _derivative(self) -> Any:
        """Of the outputs, from the inputs and parameters in one vector and a direction in those."""
        x, direction = (ca.MX.sym(name, len(self.component.values)) for name in "xd")
        u, p = ca.vertsplit(x, [0, len(self._model.flat_inputs), x.numel()])
        slope = ca.jtimes(tracing.trace(self._model)(u, p), x, direction)
        return ca.Function("slope", [x, direction], [ca.densify(slope)])


def _of_sizing(result: Run) -> dict[str, Any]:
    """The leading plant's costs, and its cooler as it was sized."""
    if not result.sizing:
        return {}
    summary, values = result.summary, result.system.values
    if summary["life_cycle_cost"] is None:
        raise InputError("A sized design is rated on a whole year's costs. Give a year of weather.")
    own = f"{next(iter(summary['plants']))}."
    cooler = {x.removeprefix(own): values[x] for x in values if x.startswith(f"{own}cooler.")}
    return cooler | {x: summary[x] for x in SIZED_COSTS} | {"hours_allowed": MOST_UNMET_HOURS}

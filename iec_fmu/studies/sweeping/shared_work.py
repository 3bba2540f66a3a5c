"""Working out only the part of a system that a case changes.

A cooler's geometry means nothing to the conventional plants, so a long sweep runs them once for
each climate, and then only the nodes downstream of the parameters that vary.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.core.system import System, Wiring, node_of
from iec_fmu.core.variables import Array, Input
from iec_fmu.engines.recording import SeriesOnDisk
from iec_fmu.errors import InputError
from iec_fmu.fmi.batch import compiled
from iec_fmu.plants.loads.exhaust_air import EXHAUST_NODE
from iec_fmu.progress import Progress
from iec_fmu.studies.results import Run
from iec_fmu.studies.simulation import weather_inputs
from iec_fmu.studies.totals import NOISE

_MOST_NODES = 0.7
"""Share of the nodes beyond which a part is not worth compiling."""


class SharedWork:
    """Holds one whole run, from which other values of the same `names` differ only in part."""

    def __init__(self, whole: Run, names: Iterable[str], progress: Progress | None) -> None:
        system = whole.system.model
        assert isinstance(system, System)
        self._system = system
        self._whole = replace(whole, series={n: x.copy() for n, x in whole.series.items()})
        self._driven = self._driving(whole.system)
        self._part = part = _part(system, _downstream(system, set(names)))
        is_small = 0 < len(part.nodes) <= _MOST_NODES * len(system.nodes)
        try:
            self._function = compiled(part, progress) if is_small else None
        except InputError:  # a read-only cache may hold only the whole system
            self._function = None
        self._u = np.empty((len(whole.weather), len(part.inputs)))
        for index, each in enumerate(part.inputs):
            self._u[:, index] = whole.series[each.name]

    @staticmethod
    def can_start_from(whole: Run, names: Iterable[str]) -> bool:
        """The run must raise no flag, since which nodes raised one could not be told later."""
        model = whole.system.model
        return (
            not whole.sizing
            and set(names) <= {each.name for each in model.parameters} - set(whole.varying)
            and not isinstance(whole.series, SeriesOnDisk)  # too long to hold a copy of
            and bool(np.all(whole.series["residual"] <= RESIDUAL_TOLERANCE))
            and bool(np.all(whole.series["range_excess"] <= NOISE))
            and tracing.can_trace(model)
            and isinstance(model, System)
            and EXHAUST_NODE not in _downstream(model, set(names))  # a run does not keep its input
        )

    def run(self, values: Mapping[str, Any], threads: int) -> Run | None:
        """None if this case needs a whole run."""
        if self._function is None:
            return None
        component, part = self._whole.system.with_values(values), self._part
        driven = self._driving(component)
        if any(not np.array_equal(x, self._driven.get(name, ())) for name, x in driven.items()):
            return None
        given = (driven.get(each.name, component.values[each.name]) for each in part.parameters)
        p = np.column_stack(np.broadcast_arrays(*given))  # a row a step if the inputs vary one
        y = self._function(self._u, p, threads)
        found = dict(zip((each.name for each in part.flat_outputs), y.T, strict=True))
        if not np.all(found["residual"] <= RESIDUAL_TOLERANCE):
            return None  # a whole run says where
        series = {**self._whole.series, **found}
        series |= {name: series[x] for name, x in self._system.wiring.results.items() if x in found}
        return replace(self._whole, system=component, series=series)

    def _driving(self, component: Component) -> dict[str, Array]:
        whole = self._whole
        schedule = None if "occupancy" in whole.varying else whole.occupancy
        return weather_inputs(component, whole.weather, schedule, whole.inputs)


def _downstream(system: System, names: set[str]) -> set[str]:
    wiring = system.wiring
    links = [*wiring.sources.items(), *wiring.starts.items(), *wiring.in_use.items()]
    changed, nodes = set(names), set[str]()
    while more := {node_of(target) for target, source in links if source in changed} - nodes:
        nodes |= more
        changed.update(*(system.node_outputs[node] for node in more))
    return nodes


def _part(system: System, nodes: set[str]) -> System:
    """These nodes, with whatever else feeds them as inputs."""
    wiring = system.wiring

    def kept(links: Mapping[str, Any]) -> dict[str, Any]:
        return {name: each for name, each in links.items() if node_of(name) in nodes}

    sources, starts, in_use = kept(wiring.sources), kept(wiring.starts), kept(wiring.in_use)
    read = dict.fromkeys([*sources.values(), *starts.values(), *in_use.values()])
    own = {name for node in nodes for name in system.node_outputs[node]}
    parameters = tuple(each for each in wiring.parameters if each.name in read)
    given = own | {each.name for each in parameters}
    inputs = tuple(Input(x, "1", 0.0, (-np.inf, np.inf), "") for x in read if x not in given)
    part = Wiring(
        "", kept(wiring.nodes), {}, sources, {}, (), inputs, parameters, (), (), in_use, starts
    )
    return System(part, recording=True)

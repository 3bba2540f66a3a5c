"""The `fmu` engine: export each node, then co-simulate the FMUs through FMPy."""

import ctypes
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from iec_fmu import fmi
from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.engines.clock import Clock
from iec_fmu.engines.instance import DISCARD, Instance
from iec_fmu.engines.stepping import Runner, RunsItself, step_through
from iec_fmu.progress import Progress


class FmuRunner:
    """One of our own FMUs. They are steady, and give fresh outputs as soon as an input is set.

    It calls the library itself with arrays made once, since FMPy's wrappers cost several times
    what most of our models do.
    """

    def __init__(self, instance: Instance, part: Component, clock: Clock) -> None:
        self._instance, self._clock, self._steps = instance, clock, 0
        self._library, self._handle = instance.fmu.dll, instance.fmu.component
        self._inputs, self._parameters, self._outputs = (
            _Vector(instance.references(each.name for each in group))
            for group in (part.model.flat_inputs, part.model.parameters, part.model.flat_outputs)
        )
        self._last_inputs: list[float] | None = None
        self._last_parameters: list[float] | None = None
        self._results: list[float] = []

    def evaluate(self, inputs: list[float], parameters: list[float]) -> list[float]:
        if parameters != self._last_parameters:
            self._set(self._parameters, parameters)
            if self._last_parameters is None:
                with self._instance.initialising(self._clock.start_s, self._clock.stop_s):
                    self._set(self._inputs, inputs)
            self._last_parameters, self._last_inputs = parameters, None
        if inputs != self._last_inputs:
            self._set(self._inputs, inputs)
            status = self._library.fmi2GetReal(self._handle, *self._outputs.arguments)
            if status >= DISCARD:
                raise self._instance.failure("fmi2GetReal", status)
            self._last_inputs, self._results = inputs, self._outputs.values[:]
        return self._results

    def advance(self) -> None:
        time = self._clock.at(self._steps)
        status = self._library.fmi2DoStep(self._handle, time, self._clock.step_s, True)
        if status >= DISCARD:
            raise self._instance.failure("fmi2DoStep", status)
        self._steps += 1

    def _set(self, vector: "_Vector", values: list[float]) -> None:
        vector.values[:] = values
        status = self._library.fmi2SetReal(self._handle, *vector.arguments)
        if status >= DISCARD:
            raise self._instance.failure("fmi2SetReal", status)


class _Vector:
    def __init__(self, references: list[int]) -> None:
        count = len(references)
        self.values: Any = (ctypes.c_double * count)()
        self.arguments = (ctypes.c_uint * count)(*references), ctypes.c_size_t(count), self.values


def export_nodes(system: System, name: str, out: Path, progress: Progress) -> dict[str, Path]:
    """Write `out/NAME_NODE.fmu` for each node. A twin is a second instance of its original."""
    originals = [
        node
        for node, part in system.nodes.items()
        if node not in system.wiring.twins and not isinstance(part.model, RunsItself)
    ]
    files = {}
    for done, node in enumerate(originals):
        progress("Building FMUs", done, len(originals))
        part = system.nodes[node]
        backend = "native" if tracing.can_trace(part.model) else "python"
        files[node] = fmi.export_fmu(part, out, backend=backend, name=f"{name}_{node}")
    progress("Building FMUs", len(originals), len(originals))
    return files


def simulate(
    system: System,
    u: Array,
    p: Array,
    step_s: float,
    progress: Progress,
    name: str,
    out: Path,
    time: Any = None,
) -> Array:
    """`time` holds the start of each step."""
    files = export_nodes(system, name, out, progress)
    clock = Clock.of_weather(time, step_s, len(u))

    def start(node: str, cleanup: ExitStack) -> Runner:
        file = files[system.wiring.twins.get(node, node)]
        return FmuRunner(Instance(file, node, cleanup, logging=False), system.nodes[node], clock)

    return step_through(system, u, p, clock, start, progress)

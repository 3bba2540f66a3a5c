"""The `fmu` engine: export each node, then co-simulate the FMUs through FMPy."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

from iec_fmu import fmi
from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.engines.instance import Instance
from iec_fmu.engines.stepping import Runner, RunsItself, step_through
from iec_fmu.progress import Progress


class FmuRunner:
    """One of our own FMUs. They are steady, and give fresh outputs as soon as an input is set."""

    def __init__(self, instance: Instance, part: Component, step_s: float) -> None:
        self._instance, self._step_s, self._steps = instance, step_s, 0
        self._inputs = instance.references(each.name for each in part.model.flat_inputs)
        self._outputs = instance.references(each.name for each in part.model.flat_outputs)

    def evaluate(self, inputs: list[float]) -> list[float]:
        with self._instance.explaining() as fmu:
            fmu.setReal(self._inputs, inputs)
            return fmu.getReal(self._outputs)

    def advance(self) -> None:
        with self._instance.explaining() as fmu:
            fmu.doStep(self._steps * self._step_s, self._step_s)
        self._steps += 1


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
    files = export_nodes(system, name, out, progress)

    def start(node: str, parameters: list[float], cleanup: ExitStack) -> Runner:
        part = system.nodes[node]
        instance = Instance(files[system.wiring.twins.get(node, node)], node, cleanup)
        names = (each.name for each in part.model.parameters)
        instance.initialise(dict(zip(names, parameters, strict=True)))
        return FmuRunner(instance, part, step_s)

    return step_through(system, u, p, step_s, start, progress)

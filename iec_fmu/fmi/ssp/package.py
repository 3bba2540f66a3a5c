"""Exporting a system as an SSP 1.0 package of its parts' FMUs."""

import math
import os
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from iec_fmu import catalog
from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.limits import counted
from iec_fmu.core.model import FLAGS, Model, Values
from iec_fmu.core.system import System
from iec_fmu.core.variables import Input, Output
from iec_fmu.errors import InputError
from iec_fmu.fmi.archive import write_archive
from iec_fmu.fmi.export import export_fmu
from iec_fmu.fmi.names import output_path
from iec_fmu.fmi.platforms import choose_platforms
from iec_fmu.fmi.python_backend import refuse_foreign_parts
from iec_fmu.fmi.ssp.documents import documents, fmu_name, plain
from iec_fmu.fmi.variables import fmu_variables
from iec_fmu.physics import ops
from iec_fmu.progress import Progress, silent

_ANY_NUMBER = (-1e300, 1e300)
_NEARLY_ZERO = -1e-300
"""OMSimulator reports a system's output of exactly 0 as the value that it started with."""


def export_ssp(
    source: catalog.Source,
    out: str | os.PathLike[str] = "build",
    *,
    platforms: str | Iterable[str] | None = None,
    progress: Progress | None = None,
) -> Path:
    """Write `out/NAME.ssp`, and return its path. The arguments are those of `export_fmu`.

    Each node is a native FMU, or a Python FMU if it is plain Python. All start at the system's
    design point.
    """
    component = catalog.load(source)
    if not isinstance(component.model, System):
        raise InputError(f"{component.name} is a device, not a system. Export it as an FMU.")
    path = output_path(component.name, ".ssp", out)
    platforms = None if platforms is None else list(choose_platforms(platforms))
    refuse_foreign_parts(component)
    for part in (component, *component.model.nodes.values()):
        fmu_variables(part)  # a bad name is refused before the slow part

    system = _at_design_point(_with_summary_node(component.model), component.values)
    members = documents(component, system)
    report = progress or silent
    task = f"Packing {component.name}"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for done, (node, part) in enumerate(system.nodes.items()):
            report(task, done, len(system.nodes))
            options: dict[str, Any] = (
                {"platforms": platforms} if tracing.can_trace(part.model) else {"backend": "python"}
            )
            name = fmu_name(component, system, node)
            file = export_fmu(part, folder, name=name, limit_outputs=True, **options)
            members[f"resources/{file.name}"] = file.read_bytes()
    write_archive(path, members)
    report(task, len(system.nodes), len(system.nodes))
    return path


class Summary(Model):
    """The system's flags, which are the largest of its parts', and its outputs, passed on."""

    def __init__(
        self, flagged: Mapping[str, str], shares: Mapping[str, str], passed: Iterable[Output]
    ) -> None:
        """`flagged` gives, for each input that takes a part's flag, the name of that flag.

        `shares` gives, for some of those inputs, the input that tells how much of it is in use.
        """
        self._flagged, self._shares, self.outputs = dict(flagged), dict(shares), tuple(passed)
        self.inputs = (
            *(Input(name, "1", 0.0, _ANY_NUMBER, f"A part's {flagged[name]}") for name in flagged),
            *(Input(name, "1", 1.0, _ANY_NUMBER, "Share in use") for name in shares.values()),
            *(
                Input(
                    f"{o.name}_in", o.unit, 0.0, _ANY_NUMBER, o.description, difference=o.difference
                )
                for o in self.outputs
            ),
        )
        super().__init__()

    def structure(self) -> tuple[Any, ...]:
        return type(self), tuple(self._flagged.items()), tuple(self._shares.items()), self.outputs

    def equations(self, v: Values) -> dict[str, Any]:
        results = {each.name: v[f"{each.name}_in"] for each in self.outputs}
        for name, flag in self._flagged.items():
            weight = counted(v[self._shares[name]]) if name in self._shares else 1.0
            results[flag] = ops.maximum(results.get(flag, 0.0), weight * v[name])
        return {name: ops.where(x == 0, _NEARLY_ZERO, x) for name, x in results.items()}


def _with_summary_node(system: System) -> System:
    """In SSP every output of a system comes from an output of one of its parts."""
    node = "summary"
    while node in (*system.nodes, *(each.name for each in system.flat_outputs)):
        node = f"own_{node}"
    sources, results = dict(system.sources), dict(system.wiring.results)
    flagged, passed = {}, []
    for flag, parts in zip(FLAGS, (system.nodes, system.flagging_nodes), strict=True):
        results[flag.name] = f"{node}.{flag.name}"
        for part in parts:
            flagged[f"{part}_{flag.name}"] = flag.name
            sources[f"{node}.{part}_{flag.name}"] = f"{part}.{flag.name}"
    shares = {}
    for part in filter(system.wiring.in_use.__contains__, system.flagging_nodes):
        shares[f"{part}_range_excess"] = f"{part}_in_use"
        sources[f"{node}.{part}_in_use"] = system.wiring.in_use[part]
    for output in system.plain_outputs[: -len(FLAGS)]:
        passed.append(replace(output, name=f"passed_{plain(output.name)}"))
        sources[f"{node}.{passed[-1].name}_in"] = results[output.name]
        results[output.name] = f"{node}.{passed[-1].name}"
    nodes = {**system.nodes, node: Component(Summary(flagged, shares, passed), node)}
    return System(replace(system.wiring, nodes=nodes, sources=sources, results=results))


def _at_design_point(system: System, given: Mapping[str, float]) -> System:
    """Each part starts at the values it has in the system, as some masters ignore bindings."""
    values = system.compute(given)
    nodes = {}
    for node, part in system.nodes.items():
        starts = {
            name: float(ops.clip(values[system.sources[f"{node}.{name}"]], *variable.limits))
            for name, variable in part.settable.items()
        }
        nodes[node] = part.with_values({n: x for n, x in starts.items() if math.isfinite(x)})
    return System(replace(system.wiring, nodes=nodes))

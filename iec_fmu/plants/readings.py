"""The signals and settings in a plant's graph that feed each stage."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from iec_fmu.core.graph import Graph
from iec_fmu.core.ports import Inlet
from iec_fmu.core.variables import Input, Parameter
from iec_fmu.errors import unknown_name
from iec_fmu.plants._signals import signal as any_signal
from iec_fmu.plants.accounts.losses import Losses
from iec_fmu.plants.equipment import PlacedStage
from iec_fmu.plants.nodes import Variable, variable_name

LOSSES = {f"losses.{each.name}": each for each in Losses.parameters}


@dataclass
class WiredStage:
    """A stage in the graph: its devices' `nodes`, the `signals` it read, and its `results`."""

    placed: PlacedStage
    nodes: Mapping[str, str]
    signals: Mapping[str, str] = field(default_factory=dict)
    outcome: str = ""
    results: dict[str, str] = field(default_factory=dict)


class Source(NamedTuple):
    """Where a reading comes from: an air outlet, a signal, or a setting to follow."""

    name: str
    variable: Variable


class Readings:
    """Finds the sources of a node's readings, and connects them."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.unset: list[tuple[str, str]] = []
        """Pairs of an actuator's setting and the input that is still to be connected to it."""

    def parameter(self, node: str, name: str) -> str:
        return f"{self.graph.original(node)}.{name}"

    def sources(self, wired: WiredStage, readings: Iterable[str]) -> dict[str, Source]:
        constants = wired.placed.equipment.constants
        return {name: self.source(wired, name) for name in readings if name not in constants}

    def source(self, wired: WiredStage, reading: str) -> Source:
        equipment, (owner, _, name) = wired.placed.equipment, reading.partition(".")
        own = {each.name: each for each in equipment.parameters}
        if owner == "y":
            return Source(
                wired.placed.setting_of(name),
                Input("y", "1", 0.0, (0, 1), "Setting of an actuator"),
            )
        if reading in own:
            return Source(self.parameter(wired.outcome, reading), own[reading])
        if reading in LOSSES:
            return Source(reading, LOSSES[reading])
        if owner in equipment.devices and not equipment.is_result(reading):
            variable = equipment.devices[owner].settable[name]
            held = owner in equipment.twins and name in equipment.twins[owner].held
            source = (
                f"{wired.nodes[owner]}.{name}" if held else self.parameter(wired.nodes[owner], name)
            )
            fields = name, variable.unit, variable.default, variable.limits, variable.description
            return Source(source, Parameter(*fields, difference=variable.difference))
        if owner not in equipment.devices and reading not in wired.signals:
            raise unknown_name(
                f"reading of {type(equipment.stage).__name__}", reading, [*wired.signals, *own]
            )
        source = (
            f"{wired.nodes[owner]}.{name}" if owner in equipment.devices else wired.signals[reading]
        )
        return self.signal(source, equipment.is_air(reading))

    def signal(self, source: str, is_air: bool) -> Source:
        if is_air:
            return Source(source, Inlet("air", "Air that the stage reads"))
        given = self.graph.signal(source)
        return Source(
            source,
            replace(any_signal("x", given.unit, given.description), difference=given.difference),
        )

    def connect(self, node: str, sources: Mapping[str, Source]) -> None:
        for reading, source in sources.items():
            target = f"{node}.{variable_name(reading)}"
            if reading.startswith("y."):
                self.unset.append((source.name, target))
            elif isinstance(source.variable, Parameter):
                self.graph.follow(source.name, target)
            elif isinstance(source.variable, Inlet):
                self.graph.sense(source.name, target)
            else:
                self.graph.connect(source.name, target)


def variables(sources: Mapping[str, Source]) -> dict[str, Variable]:
    return {reading: source.variable for reading, source in sources.items()}

"""The equipment that air passes through, found in a system's wiring.

Signals, sensors and accounts are left out. A node's first inlet and outlet carry the main stream.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace

from iec_fmu.core.model import Model
from iec_fmu.core.system import System
from iec_fmu.plants.layout import Step
from iec_fmu.plants.loads.data_hall import DataHall
from iec_fmu.plants.nodes import Sensors, StageOutlet

Duct = tuple[Step, ...]
_TEMPERATURE = ".forward.T"
_KINDS = {
    "Heater": "heater", "Mixer": "mixer", "Fan": "fan", "SupplyFan": "fan",
    "EvaporativePad": "pad", "DxCoil": "coil",
}  # fmt: skip
"""Shipped models that declare no kind of their own."""


def steps_of(system: System) -> dict[str, Step]:
    """By node. A stage is one step, whose outlet is the air that leaves after its bypass."""
    steps = {
        node: _step(system, node)
        for node, part in system.nodes.items()
        if _is_equipment(part.model)
    }
    for node, part in system.nodes.items():
        if isinstance(part.model, StageOutlet):
            _join_devices(system, steps, node, part.model)
    return steps


def air_source(system: System, inlet: str) -> str:
    """The port that feeds an inlet, or '' where separate signals do."""
    port = system.sources[inlet + _TEMPERATURE].removesuffix(_TEMPERATURE)
    humidity = system.sources[f"{inlet}.forward.X_w"]
    return port if port != inlet and humidity == f"{port}.forward.X_w" else ""


def ducts(system: System, steps: Iterable[Step]) -> list[Duct]:
    """Runs of main streams: first the one that delivers the supply air, then by their length."""
    delivered = {source.removesuffix(_TEMPERATURE) for source in system.wiring.results.values()}
    left, found = list(steps), []

    def ending_at(last: Step) -> Duct:
        duct = [last]
        while before := [x for x in left if x.outlet and x.outlet == duct[0].inlet]:
            if before[0] in duct:
                break
            duct.insert(0, before[0])
        return tuple(duct)

    def rank(duct: Duct) -> tuple[bool, int]:
        return any(step.outlet in delivered or step.kind == "coil" for step in duct), len(duct)

    while left:
        found.append(max(map(ending_at, left), key=rank))
        left = [step for step in left if step not in found[-1]]
    return found


def _is_equipment(model: Model) -> bool:
    if isinstance(model, Sensors):
        return isinstance(model, StageOutlet)
    return bool(model.outlets or (model.inlets and model.kind != "control"))


def _step(system: System, node: str) -> Step:
    part = system.nodes[node]
    model = part.model
    inlets = () if isinstance(model, DataHall) else model.inlets  # it only senses the weather
    inlet, *seconds = [air_source(system, f"{node}.{each.name}") for each in inlets] or [""]
    outlet, *others = [f"{node}.{each.name}" for each in model.outlets] or [""]
    read = set(system.sources.values())
    return Step(
        _KINDS.get(type(model).__name__, model.kind),
        node.removeprefix("baseline_").replace("_", " "),
        node,
        part.name,
        inlet,
        outlet,
        second=next(iter(seconds), ""),
        further_inlets=tuple(seconds[1:]),
        discharges=tuple(x for x in others if not _only_lends_its_flow(x, read)),
        served_by=_chillers_of(system, node),
    )


def _only_lends_its_flow(port: str, read: Collection[str]) -> bool:
    return f"{port}.m_flow" in read and port + _TEMPERATURE not in read


def _chillers_of(system: System, node: str) -> tuple[str, ...]:
    """Equipment without air ports that takes the node's load."""
    return tuple(
        name.removeprefix("baseline_").replace("_", " ").capitalize()
        for name, part in system.nodes.items()
        if part.model.kind != "control" and not part.model.inlets and not part.model.outlets
        if any(
            each.unit == "W" and system.sources[f"{name}.{each.name}"] in system.node_outputs[node]
            for each in part.model.inputs
        )
    )


def _join_devices(system: System, steps: dict[str, Step], node: str, outcome: StageOutlet) -> None:
    """Make one step of a stage and its devices."""
    equipment = outcome.equipment
    sources = {each.name: air_source(system, f"{node}.{each.name}") for each in outcome.inlets}
    devices = [
        next(port for inlet, port in sources.items() if inlet.startswith(f"{name}_")).split(".")[0]
        for name in equipment.devices
    ]
    if not devices or not all(each in steps for each in devices):
        return
    first, *_ = (steps.pop(each) for each in devices)
    whole = steps.pop(node)
    steps[first.node] = replace(
        first,
        kind=equipment.stage.kind,
        label=equipment.stage.label(equipment.name),
        inlet=sources["air"],
        outlet=whole.outlet,
        second=sources.get("outdoor") or sources.get("make_up", ""),
        discharges=(f"{node}.exhaust",) * ("exhaust" in equipment.survey.results),
    )

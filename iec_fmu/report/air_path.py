"""Each plant of a system as the air meets it, in the words of a mechanical drawing."""

from dataclasses import replace

from iec_fmu.core.system import System
from iec_fmu.plants.as_built import as_built
from iec_fmu.plants.layout import Layout, Step
from iec_fmu.plants.stages._any_cooler import is_regenerative
from iec_fmu.report.wording import air_name, spoken

MIXING = ("mixer", "economiser")
_WORDS = {"coil": "cooling coil", "direct pad": "direct evaporative pad"}
_NAMED_DEVICES = ("cooler", "recovery", "desiccant", "wheel", "component", "system")


def air_handler(layout: Layout) -> str:
    """What every plant of the system is."""
    follows_load = any(plant.load for plant in layout.plants.values())
    return {
        "fresh_air": "dedicated outdoor air system (DOAS)",
        "hall": "data hall air handler",
        "room": "variable air volume (VAV) air handler" if follows_load else "air handler",
    }.get(layout.service, "air handler")


class AirPath:
    """One plant's `ducts`, the supply air's first, and words for the air at their ends."""

    def __init__(self, system: System, layout: Layout, name: str) -> None:
        self.plant = layout.plants[name]
        self._system, self._service = system, layout.service
        ducts = (as_built(self.plant), *self.plant.branches)
        self.ducts = [[self._in_words(step) for step in duct] for duct in ducts]
        self.steps = [step for duct in self.ducts for step in duct]

    def owner(self, port: str) -> Step | None:
        return next((x for x in self.steps if port in (x.outlet, *x.discharges)), None)

    def origin(self, port: str) -> str:
        """What to call the air that enters from a port."""
        node, _, own = port.rpartition(".")
        if owner := self.owner(port):
            return f"from {owner.label}"
        if own == "outdoor":
            return "outdoor air"
        if own == "exhaust_left":
            return "treated exhaust air"
        if self._service:
            return "exhaust air" if self._service == "fresh_air" else "return air"
        return f"from {spoken(node)}" if node else air_name(port)

    def destination(self, port: str) -> str:
        """Where the air that leaves a port goes, or '' if nothing takes it."""
        if port == self.plant.supply:
            return "supply air"
        if takers := [step.label for step in self.steps if port in step.inlets]:
            return f"to {', '.join(takers)}"
        results = self._system.wiring.results
        outlets = (x.name for x in self._system.outlets if results[f"{x.name}.p"] == f"{port}.p")
        return next(map(air_name, outlets), "")

    def is_regenerative(self, step: Step) -> bool:
        return is_regenerative(self._system.nodes[step.node])

    def _in_words(self, step: Step) -> Step:
        is_named = step.kind in _NAMED_DEVICES and spoken(step.device).lower() != step.label
        cools = step.kind == step.label == "coil"
        chillers = (each.label for each in self.plant.purchases if cools and not each.inlet)
        return replace(
            step,
            label=_WORDS.get(step.label, step.label),
            device=spoken(step.device) * is_named,
            served_by=(*step.served_by, *chillers),
        )

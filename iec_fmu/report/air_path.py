"""Each plant of a system as the air meets it, in the words of a mechanical drawing."""

from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from iec_fmu.core.ports import port_names
from iec_fmu.core.system import System
from iec_fmu.physics.stream import Stream
from iec_fmu.plants.layout import Layout, PlantLayout, Step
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
        self.name, self.plant = name, layout.plants[name]
        self._system, self._service = system, layout.service
        ducts = (_as_built(self.plant), *self.plant.branches)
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
        """Whether it turns some of its own cooled air into the wet channels."""
        return step.kind == "cooler" and len(self._system.nodes[step.node].model.inlets) == 1

    def _in_words(self, step: Step) -> Step:
        is_named = step.kind in _NAMED_DEVICES and spoken(step.device) != step.label
        cools = step.kind == step.label == "coil"
        chillers = (each.label for each in self.plant.purchases if cools and not each.inlet)
        return replace(
            step,
            label=_WORDS.get(step.label, step.label),
            device=spoken(step.device) * is_named,
            served_by=(*step.served_by, *chillers),
        )


def _as_built(plant: PlantLayout) -> Iterator[Step]:
    """An economiser is the mixing box's dampers, and a stage on the outdoor air is ahead of it."""
    steps = list(plant.steps)
    if steps and steps[0].kind == "mixer":
        box = steps.pop(0)
        while steps and (steps[0].kind == "economiser" or steps[0].outdoor_share):
            step = steps.pop(0)
            if step.outdoor_share:
                yield replace(step, inlet=box.inlet, outlet=_treated(step))
                box = replace(box, inlet=_treated(step))
            else:
                box = replace(box, label="mixing box with economiser")
            box = replace(box, outlet=step.outlet)
        yield box
    yield from steps


def _treated(step: Step) -> str:
    return f"{step.outlet.rpartition('.')[0]}.treated_outdoor_air"


def with_treated_air(signals: Mapping[str, Any], layout: Layout) -> Mapping[str, Any]:
    """Add the air that leaves a stage ahead of the mixing box. A run holds only the mixture."""
    added: dict[str, Any] = {}
    for plant in layout.plants.values():
        for step in (each for each in plant.steps if each.outdoor_share):
            outdoor = _stream(signals, plant.intake)
            before, after = _stream(signals, step.inlet), _stream(signals, step.outlet)
            share = np.maximum(signals[step.outdoor_share], 1e-9)
            w = outdoor.w + (after.w - before.w) / share
            dry = outdoor.but(w=w, t=0.0)
            enthalpy = outdoor.h + (after.h - before.h) / share
            treated = dry.but(t=(enthalpy - dry.h) / dry.cp, m=share * after.m)
            added |= zip(port_names(_treated(step)), treated.to_port(), strict=True)
    return ChainMap(added, signals)  # type: ignore[arg-type]


def _stream(signals: Mapping[str, Any], port: str) -> Stream:
    return Stream.from_port(*(signals[name] for name in port_names(port)))

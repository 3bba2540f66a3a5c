"""One plant while it is being wired: its stages become nodes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from iec_fmu.core.component import Component
from iec_fmu.core.graph import Graph
from iec_fmu.core.model import Model
from iec_fmu.errors import InputError
from iec_fmu.plants import released
from iec_fmu.plants.accounts.losses import BARE
from iec_fmu.plants.equipment import Call, Equipment, PlacedStage
from iec_fmu.plants.layout import Step, Use
from iec_fmu.plants.nodes import (
    Dampers,
    StageOutlet,
    WheelDuty,
    result_variable,
)
from iec_fmu.plants.readings import Readings, WiredStage, variables
from iec_fmu.plants.stage import Sizes, Stage

UNLIMITED = 1e9
"""kg/s of air."""


@dataclass(kw_only=True)
class Site(Sizes):
    """What the plants of one system share. `installed` is False where there are no losses."""

    graph: Graph
    installed: bool = True
    external: bool = False
    nodes: set[str] = field(default_factory=set)
    originals: dict[Any, str] = field(default_factory=dict)
    outputs: set[str] = field(default_factory=set)
    _equipment: list[Equipment] = field(default_factory=list)

    def equipment(self, stage: Stage) -> Equipment:
        known = next((each for each in self._equipment if each.stage == stage), None)
        if known is None:
            self._equipment.append(known := Equipment.of(stage, self, capped=self.external))
        return known


class PlantBuilder:
    """Wires one plant's stages into the system's graph.

    The first plant to use a node's name has it plain. Later ones put `prefix` before it.
    Where their stages are equal the later node is a twin, so that one setting serves all plants.
    """

    def __init__(self, site: Site, stages: Sequence[Stage] = (), prefix: str = "") -> None:
        self.site, self.graph, self.prefix = site, site.graph, prefix
        self.is_first = not prefix
        fitted = filter(None, (stage.in_plant(self.is_first) for stage in stages))
        self.equipment = _after_the_dampers([site.equipment(stage) for stage in fitted])
        self.air = ""
        self.signals = {
            "T_set": "T_supply",
            "T_dew_set": "T_dew_max",
            "outdoor": "outdoor",
            "make_up": "outdoor",
            "T_outdoor": "outdoor.forward.T",
        }
        """The source of each thing that a stage or a load may read. The service adds its own."""
        self.constants = {"outdoor_share": 0.0, "outdoor_left": UNLIMITED}
        """The readings that have no signal."""
        self.constants |= {} if site.installed else {f"losses.{x}": BARE[x] for x in BARE}
        self.load: WiredStage | None = None
        """The room or hall, if what the plant does comes back to it."""
        self.wired: list[WiredStage] = []
        self.steps: list[Step] = []
        self.uses: list[Use] = []
        self.owners: dict[str, str] = {}
        self.nodes: list[str] = []
        self.dispatcher = ""
        self.intake: dict[str, str] = {}
        self.readings = Readings(self.graph)

    def add(
        self, name: str, make: Callable[[], Component] | Model, like: str = "", of: Any = None
    ) -> str:
        """Add a node, or a twin of `like` or of another plant's node `of` the same stage."""
        site, base, name = self.site, name, self._unused(name)
        node = self.prefix + name if name in site.nodes else name
        key = name, id(of), make.structure() if isinstance(make, Model) else None
        original = like or site.originals.get(key, "")
        if original:
            self.graph.add_twin(node, original)
        else:
            self.graph.add(node, Component(make, base) if isinstance(make, Model) else make())
            site.originals[key] = node
        site.nodes.add(node)
        self.nodes.append(node)
        self.owners[name] = node if like else original or node
        return node

    @property
    def in_air_order(self) -> list[WiredStage]:
        pairs = sorted(
            zip(self.equipment, self.wired, strict=True),
            key=lambda pair: not pair[0].stage.ahead_of_mixing,
        )
        return [wired for _, wired in pairs]

    def unread(self) -> tuple[str, ...]:
        return tuple(
            self.readings.parameter(wired.outcome, each.name)
            for wired in self.wired
            for each in wired.placed.equipment.parameters
            if each.name not in wired.placed.equipment.survey.reads
        )

    def _unused(self, base: str) -> str:
        names = (f"{base}_{count}" if count > 1 else base for count in range(1, 1000))
        return next(name for name in names if name not in self.owners)

    def feed(self, node: str, **signals: str) -> None:
        for name, source in signals.items():
            self.graph.connect(source, f"{node}.{name}")

    def sense(self, node: str, **ports: str) -> None:
        for name, source in ports.items():
            self.graph.sense(source, f"{node}.{name}")

    def use(self, label: str, kind: str, signal: str) -> None:
        self.uses.append(Use(label, kind, signal))

    def passes(self, kind: str, label: str, node: str, outlet: str, **more: Any) -> None:
        device = self.graph.node(node).name
        self.steps.append(Step(kind, label, node, device, self.air, outlet, **more))
        self.air = outlet

    def output(self, name: str, source: str) -> None:
        """An output of the system, from the first stage of the leading plant that offers it."""
        if self.is_first and name not in self.site.outputs:
            self.site.outputs.add(name)
            self.graph.output(name, source)

    def borrow(self, stage: Stage, nodes: Mapping[str, str]) -> WiredStage:
        """A stage for the dispatcher alone, whose devices are in the graph already."""
        devices = {name: self.graph.node(node) for name, node in nodes.items()}
        equipment = Equipment(stage, devices)
        return WiredStage(PlacedStage(equipment.name, equipment), nodes, dict(self.signals))

    def run(self) -> None:
        """Wire the stages, from `air` on."""
        self.intake = {"air": self.air, **self.signals}
        for equipment in self.equipment:
            self._place(equipment)
        for place, each in enumerate(self.wired):
            results, stage = each.results, each.placed.equipment.stage
            if stage.treats_make_up or "preheat" in results:
                self._add_duty(each, self.wired[place + 1 :])
            for kind in (name for name in results if name.startswith("used.")):
                label = stage.use_label(each.placed.equipment.name, kind.removeprefix("used."))
                self.use(label, kind.removeprefix("used."), results[kind])
            for name, result in stage.published.items():
                self.output(name, results[result])

    def _place(self, shared: Equipment) -> None:
        stage, survey = shared.stage, shared.survey
        self._check_air(shared)
        constants = {name: x for name, x in self.constants.items() if name not in self.signals}
        equipment = shared.with_constants(constants)
        after_dryer = any(each.placed.equipment.stage.treats_make_up for each in self.wired)
        placed = PlacedStage(self._unused(equipment.name), equipment, after_dryer)
        signals = self.signals | {"air": self.air} | ({"make_up": self.air} if after_dryer else {})
        wired = WiredStage(placed, self._add_devices(shared), signals)
        if not all(survey.results.values()) or equipment.parameters:
            wired.outcome = self._add_outcome(wired, shared)
        for calls in _rounds(equipment):
            self._feed_devices(wired, calls)
        for name, reading in survey.results.items():
            own = f"{wired.outcome}.{result_variable(equipment, name).name}"
            wired.results[name] = self.readings.source(wired, reading).name if reading else own
        for device, node in wired.nodes.items():
            if share := wired.results.get(stage.in_use.get(device, "share")):
                self.graph.in_use(node, share)
        self.wired.append(wired)
        self._pass_on(wired)

    def _check_air(self, equipment: Equipment) -> None:
        name = type(equipment.stage).__name__
        if "exhaust" in equipment.survey.reads and "exhaust" not in self.signals:
            raise InputError(
                f"{name} needs exhaust air, and this service recirculates its air. "
                "Use FreshAir, or a Room with fresh_share=1."
            )
        if equipment.stage.needs_return_air and "exhaust" in self.signals:
            raise InputError(
                f"An {name} needs return air, and this service takes outdoor air alone. "
                "Use a Hall, or a Room with fresh_share below 1."
            )

    def _add_devices(self, equipment: Equipment) -> dict[str, str]:
        nodes: dict[str, str] = {}
        for call in sorted(equipment.survey.calls, key=lambda call: call.device in equipment.twins):
            device, twin = equipment.devices[call.device], equipment.twins.get(call.device)
            like = nodes[twin.of] if twin else ""
            node = self.add(call.device, lambda: device, like, equipment)  # noqa: B023
            needed = (each.name for each in device.model.inputs if not each.optional)
            held = {name: device.values[name] for name in needed if name not in call.given}
            held = dict(twin.held) if twin else held if self.graph.original(node) == node else {}
            for name, value in held.items():
                self.graph.set(f"{node}.{name}", value)
            nodes[call.device] = node
        return {name: nodes[name] for name in equipment.devices}

    def _add_outcome(self, wired: WiredStage, shared: Equipment) -> str:
        equipment = wired.placed.equipment
        own = equipment.stage.own_values(equipment.devices) if self.site.installed else {}
        parameters = {
            each.name: replace(each, default=own.get(each.name, each.default))
            for each in equipment.parameters
        }
        sources = self.readings.sources(
            wired, (x for x in equipment.survey.reads if x not in parameters)
        )
        name = f"{equipment.name}_control" if equipment.devices else equipment.name
        model = StageOutlet(equipment, variables(sources) | parameters)
        node = self.add(released.NODES.get(name, name), model, of=shared)
        self.readings.connect(node, sources)
        return node

    def _feed_devices(self, wired: WiredStage, calls: Sequence[Call]) -> None:
        equipment, dampers = wired.placed.equipment, ""
        if not all(reading for call in calls for reading in call.given.values()):
            sources = self.readings.sources(wired, calls[-1].reads)
            dampers = self.add(
                f"{equipment.name}_dampers", Dampers(equipment, variables(sources), calls)
            )
            self.readings.connect(dampers, sources)
        for call in calls:
            for name, reading in call.given.items():
                own = f"{dampers}.{call.device}_{name}"
                source = self.readings.source(wired, reading).name if reading else own
                is_signal = name in equipment.devices[call.device].settable
                (self.feed if is_signal else self.sense)(wired.nodes[call.device], **{name: source})

    def _pass_on(self, wired: WiredStage) -> None:
        equipment, results = wired.placed.equipment, wired.results
        if results["supply"] != self.air:
            node = next(iter(wired.nodes.values()), wired.outcome)
            seconds = (x for x in ("exhaust", "make_up", "outdoor") if x in equipment.survey.reads)
            second = wired.signals.get(next(seconds, ""), "") * ("exhaust" in results)
            mixes = equipment.stage.needs_return_air
            self.passes(
                equipment.stage.kind,
                equipment.stage.label(equipment.name),
                node,
                results["supply"],
                second=second,
                discharges=(results["exhaust"],) if second and not mixes else (),
                share=results.get("share", ""),
                frost_hold=results.get("frost_hold", ""),
                outdoor_share=wired.signals["outdoor_share"]
                if equipment.stage.ahead_of_mixing
                else "",
            )
        passed = {"exhaust": "exhaust_left", "outdoor_share": "outdoor_share"}
        self.signals |= {name: results[of] for name, of in passed.items() if of in results}
        if "outdoor_left" in self.signals and StageOutlet.counts_air(equipment):
            self.signals["outdoor_left"] = f"{wired.outcome}.outdoor_left"

    def _add_duty(self, wired: WiredStage, later: Sequence[WiredStage]) -> None:
        results, drawing = wired.results, [x for x in later if "drawn" in x.results]
        node = self.add(
            f"{wired.placed.equipment.name}_duty", self.duty(len(drawing), "preheat" in results)
        )
        self.feed(node, share=results["share"])
        self.feed(node, **{f"drawn_{at}": each.results["drawn"] for at, each in enumerate(drawing)})
        for kind, name in WheelDuty.USES.items():
            self.feed(node, **{f"whole_{name}": results[f"used.{kind}"]})
            results[f"used.{kind}"] = f"{node}.{name}"
        if "preheat" not in results:
            return
        for each in (x.placed.equipment for x in later if "exhaust_left" in x.results):
            if not each.stage.keeps_exhaust_moisture(each.devices):
                raise InputError(
                    "Exhaust air that regenerates a wheel may pass only plate exchangers after "
                    "it. Give the Desiccant regeneration='outdoor', or move the other stage."
                )
        self.feed(node, preheat=results["preheat"])
        self.sense(node, offered=wired.signals["exhaust"], left=self.signals["exhaust"])

    duty: Callable[[int, bool], WheelDuty] = WheelDuty


def _after_the_dampers(plant: list[Equipment]) -> list[Equipment]:
    """A stage on the outdoor air is worked out after the economiser, which sets that air's flow."""
    dampers = [place for place, each in enumerate(plant) if each.stage.needs_return_air]
    ahead, rest = plant[: max(dampers, default=-1) + 1], plant[max(dampers, default=-1) + 1 :]
    return sorted(ahead, key=lambda each: each.stage.ahead_of_mixing) + rest


def _rounds(equipment: Equipment) -> list[list[Call]]:
    """The calls, in groups between which the stage reads a result."""
    rounds: list[list[Call]] = []
    seen = None
    for call in equipment.survey.calls:
        results = sum(map(equipment.is_result, call.reads))
        rounds += [[]] * (results != seen)
        rounds[-1].append(call)
        seen = results
    return rounds

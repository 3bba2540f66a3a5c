"""One plant while it is being wired: what a stage may ask of the plant around it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from iec_fmu.catalog import Source, load_device
from iec_fmu.core.component import Component
from iec_fmu.core.graph import Graph
from iec_fmu.core.model import Model
from iec_fmu.errors import InputError
from iec_fmu.plants.controls.exhaust_left import ExhaustLeft
from iec_fmu.plants.layout import Step, Use


@dataclass(frozen=True)
class Stage:
    """One piece of equipment with its control, bypass and auxiliaries."""

    kind: ClassVar[str]

    def add_to(self, line: "Line") -> None:
        """Take `line.air`, and end with `line.passes`."""
        raise NotImplementedError

    def dehumidifies(self, line: "Line") -> bool:
        return False


@dataclass
class Site:
    """What the plants of one system share. `installed` is False where there are no losses."""

    graph: Graph
    design_flow: float
    design_load: float = 0.0
    installed: bool = True
    nodes: set[str] = field(default_factory=set)
    originals: list[tuple[Any, str]] = field(default_factory=list)
    outputs: set[str] = field(default_factory=set)
    _devices: dict[Any, Component] = field(default_factory=dict)

    def device(self, source: Source, kind: str = "component") -> Component:
        if source not in self._devices:
            self._devices[source] = load_device(source)
        device = self._devices[source]
        if device.model.kind not in (kind, "component"):
            raise InputError(
                f"'{device.name}' is a {device.model.kind}, not a {kind}. See: iec-fmu list"
            )
        return device


class Line:
    """The first plant to use a node's name has it plain. Later ones put `prefix` before it.

    Where their stages are equal the later node is a twin, so that one setting serves all plants.
    """

    def __init__(self, site: Site, prefix: str = "") -> None:
        self.site, self.graph, self.prefix = site, site.graph, prefix
        self.leads = not prefix
        self.air = ""
        self.make_up = "outdoor"
        """The state of the extra air that a regenerative cooler draws."""
        self.exhaust: Callable[[], str] | None = None
        self.exhaust_keeps_moisture = True
        self.hall = False
        self.ahead: Sequence[Stage] = ()
        self.signals: dict[str, str] = {}
        """What stages tell each other, by meaning: 'outdoor_share', 'pad_effectiveness'."""
        self.steps: list[Step] = []
        self.uses: list[Use] = []
        self.owners: dict[str, str] = {}
        self.priced: list[str] = []
        self.later: list[Callable[[], None]] = []
        """Wiring that needs the stages further on."""
        self._stage: Stage | None = None

    def run(self, stages: Sequence[Stage]) -> None:
        for place, stage in enumerate(stages):
            self._stage, self.ahead = stage, stages[place + 1 :]
            stage.add_to(self)
        self._stage = None
        while self.later:
            self.later.pop(0)()

    def add(
        self, name: str, make: Callable[[], Component] | Model, like: str = "", **values: float
    ) -> str:
        """Add a node, or a twin of `like` or of an equal stage's node, and return its name."""
        site, base, count = self.site, name, 1
        while name in self.owners:
            count += 1
            name = f"{base}_{count}"
        node = self.prefix + name if name in site.nodes else name
        key = name, self._stage, make.structure() if isinstance(make, Model) else None
        original = like or next((of for known, of in site.originals if known == key), "")
        if original:
            self.graph.add_twin(node, original)
        else:
            part = Component(make, base, values) if isinstance(make, Model) else make()
            self.graph.add(node, part)
            site.originals.append((key, node))
        site.nodes.add(node)
        self.owners[name] = node if like else original or node
        return node

    def parameter(self, node: str, name: str) -> str:
        return f"{self.graph.original(node)}.{name}"

    def set(self, node: str, name: str, value: float) -> None:
        if self.graph.original(node) == node:
            self.graph.set(f"{node}.{name}", value)

    def feed(self, node: str, **signals: str) -> None:
        for name, source in signals.items():
            self.graph.connect(source, f"{node}.{name}")

    def sense(self, node: str, **ports: str) -> None:
        for name, source in ports.items():
            self.graph.sense(source, f"{node}.{name}")

    def aim(self, control: str) -> None:
        """Give a control the supply limits and, once the chiller is known, the prices."""
        self.feed(control, T_set="T_supply", T_dew_set="T_dew_max")
        self.priced.append(control)

    @property
    def no_coil(self) -> bool:
        """Then humidity is no reason to leave the supply hot."""
        return self.site.installed and not any(each.dehumidifies(self) for each in self.ahead)

    def foresee_pad(self, control: str) -> None:
        self.feed(control, dp_pad="losses.dp_wetted")
        self.feed_later(control, "pad_effectiveness", "pad_enable")

    def feed_later(self, control: str, *names: str) -> None:
        """With `signals` of the stages further on."""
        self.later.append(lambda: self.feed(control, **{x: self.signals[x] for x in names}))

    def price(self, worth: str) -> None:
        while self.priced:
            rates = {f"{name}_worth": f"{worth}.{name}" for name in ("cooling", "heat", "water")}
            self.feed(self.priced.pop(), **rates)

    def install(self, control: str, **losses: str) -> None:
        if self.site.installed:
            losses |= {"fan_efficiency": "fan_efficiency", "fan_heat": "fan_heat"}
            self.feed(control, **{name: f"losses.{loss}" for name, loss in losses.items()})

    def exhaust_air(self) -> str:
        if self.exhaust is None:
            raise InputError(
                f"{type(self._stage).__name__} needs exhaust air, and this service recirculates "
                "its air. Use FreshAir, or a Room with fresh_share=1."
            )
        return self.exhaust()

    def spend_exhaust(self, offered: str, spent: str, *, keeps_moisture: bool) -> None:
        """A later stage gets the exhaust air as this one leaves it."""

        def left() -> str:
            node = self.add("exhaust_left", ExhaustLeft())
            self.sense(node, offered=offered, spent=spent)
            self.exhaust = lambda: f"{node}.outlet"
            return f"{node}.outlet"

        self.exhaust = left
        self.exhaust_keeps_moisture &= keeps_moisture

    def use(self, label: str, kind: str, signal: str) -> None:
        self.uses.append(Use(label, kind, signal))

    def passes(self, kind: str, label: str, node: str, outlet: str, **more: Any) -> None:
        device = self.graph.node(node).name
        self.steps.append(Step(kind, label, node, device, self.air, outlet, **more))
        self.air = outlet

    def output(self, name: str, source: str) -> None:
        """An output of the system, from the first stage of the leading plant that offers it."""
        if self.leads and name not in self.site.outputs:
            self.site.outputs.add(name)
            self.graph.output(name, source)

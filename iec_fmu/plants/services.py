"""What every plant of a system must deliver: the air it gets, the load, and the supply limits."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

from iec_fmu.core.air import KELVIN_LIMITS, Air
from iec_fmu.core.component import Component
from iec_fmu.core.graph import Graph
from iec_fmu.core.ports import Inlet
from iec_fmu.core.variables import Input, Parameter, check_range
from iec_fmu.physics import moist_air
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.plants.accounts.air_balance import OUTDOOR_AVAILABLE, RETURN_AVAILABLE, AirSupply
from iec_fmu.plants.control import add_control
from iec_fmu.plants.line import Line
from iec_fmu.plants.loads.data_hall import IT_LOAD
from iec_fmu.plants.loads.exhaust_air import EXHAUST_NODE, EXHAUST_WATER, MOISTURE_GAIN, ExhaustAir
from iec_fmu.plants.loads.hall_air import HallAir, ThroughHall
from iec_fmu.plants.loads.return_air import ReturnAir, ThroughRoom

Close = Callable[[], str]
"""Leads the plant's supply air to the load and gives the plant its control.

It returns the room's air, if there is a room.
"""

OCCUPANCY = Input(
    "occupancy", "1", 1.0, (0, 1), "Share of full occupancy; scales the gains", optional=True
)
ROOM_LIMITS = (
    Parameter(
        "T_room_max", "K", 299.15, KELVIN_LIMITS,
        "Room temperature above which an hour counts as too warm",
    ),
    Parameter(
        "RH_room_max", "1", 0.65, (0, 1),
        "Relative humidity above which the room counts as too humid",
    ),
)  # fmt: skip


def declare_limits(
    graph: Graph, supply_C: float, dew_point_C: float, as_inputs: bool = False
) -> None:
    for name, celsius, highest, text in (
        ("T_supply", supply_C, KELVIN_LIMITS[1], "Supply set point temperature"),
        ("T_dew_max", dew_point_C, 373.15, "Highest dew point of the supply air"),
    ):
        fields = name, "K", celsius + ZERO_CELSIUS, (274.15, highest), text
        graph.declare(Input(*fields, optional=True) if as_inputs else Parameter(*fields))


@dataclass(frozen=True)
class Service:
    """`design_flow` is the supply air in kg/s. `design_day` is °C and relative humidity.

    `chiller_per_flow` sizes the chiller, in W per kg/s. Without its load, a service takes the air
    that returns at an inlet 'return_air'.
    """

    design_flow: float
    supply_C: float
    dew_point_C: float
    design_day: tuple[float, float]
    chiller_per_flow: float
    kind: ClassVar[str]

    @property
    def flow(self) -> float:
        return float(check_range("design_flow", self.design_flow, "kg/s", 1e-6, 1e4))

    @property
    def design_load(self) -> float:
        return self.chiller_per_flow * self.flow

    def declare(self, graph: Graph, with_load: bool) -> str:
        """Declare the inlets and settings, and return the signal of the supply flow."""
        raise NotImplementedError

    def open(self, line: Line, with_load: bool) -> Close:
        """Give a plant its air."""
        raise NotImplementedError

    def _inlet(self, name: str, text: str, celsius: float, humidity: float) -> Inlet:
        air = Air.from_celsius(celsius, relative_humidity=humidity, m_flow=self.flow)
        return Inlet(name, text, air)


@dataclass(frozen=True)
class FreshAir(Service):
    """Outdoor air alone, with as much exhaust air at `exhaust`: °C and relative humidity."""

    design_flow: float = 1.0
    supply_C: float = 13.0
    dew_point_C: float = 13.0
    design_day: tuple[float, float] = (34.0, 0.5)
    chiller_per_flow: float = 55e3  # air at 35 °C with a dew point of 26 °C, down to 13 °C
    exhaust: tuple[float, float] = (24.0, 0.5)
    kind = "fresh_air"

    def declare(self, graph: Graph, with_load: bool) -> str:
        graph.declare(
            self._inlet("outdoor", "Fresh air", *self.design_day),
            self._inlet("exhaust", "Room air", *self.exhaust),
            MOISTURE_GAIN,
        )
        return "outdoor.m_flow"

    def open(self, line: Line, with_load: bool) -> Close:
        if line.leads:
            self._add_exhaust_air(line)
        line.air, line.signals["exhaust"] = "outdoor", "exhaust"
        _take_outdoor_air(line, with_load, "outdoor.m_flow", 1.0)
        line.signals["returned"] = "exhaust"
        return lambda: _without_room(line)

    def _add_exhaust_air(self, line: Line) -> None:
        """Every plant gets the same exhaust air, so the node belongs to none of them."""
        design = float(self._inlet("exhaust", "", *self.exhaust).design.X_w)
        line.graph.add(EXHAUST_NODE, Component(ExhaustAir(design), EXHAUST_NODE))
        line.feed(EXHAUST_NODE, X_w_given=EXHAUST_WATER, gain=MOISTURE_GAIN.name)
        line.feed(EXHAUST_NODE, X_w_outdoor="outdoor.forward.X_w", p="outdoor.p")
        line.feed(EXHAUST_NODE, T_set="T_supply", T_dew_set="T_dew_max")
        line.graph.substitute(EXHAUST_WATER, f"{EXHAUST_NODE}.X_w")


@dataclass(frozen=True)
class Room(Service):
    """A room with gains in W per kg/s, whose air returns but for the `fresh_share`."""

    design_flow: float = 1.0
    supply_C: float = 18.0
    dew_point_C: float = 15.0
    design_day: tuple[float, float] = (35.0, 0.2)
    chiller_per_flow: float = 35e3  # half room air, half air at 35 °C and 26 °C dew point
    fresh_share: float = 0.5
    sensible_per_flow: float = 7e3
    latent_per_flow: float = 1.5e3
    kind = "room"

    def declare(self, graph: Graph, with_load: bool) -> str:
        graph.declare(self._inlet("outdoor", "Outdoor air, at the supply flow", *self.design_day))
        if with_load:
            graph.declare(OCCUPANCY, *ROOM_LIMITS)
        else:
            graph.declare(self._inlet("return_air", "Room air, at the supply flow", 25.0, 0.5))
        if self.fresh_share != 1:
            text = "Minimum outdoor air fraction of the supply"
            graph.declare(Parameter("fresh_share", "1", self.fresh_share, (0.05, 1), text))
        return "outdoor.m_flow"

    def open(self, line: Line, with_load: bool) -> Close:
        site, graph = line.site, line.graph
        # Added first, because a loop is entered at its first node.
        back = line.add("room_return", ReturnAir()) if with_load else ""
        returned = f"{back}.outlet" if with_load else "return_air"
        line.air, flow = "outdoor", "outdoor.m_flow"
        _take_outdoor_air(line, with_load, flow, 1.0 if self.fresh_share == 1 else "fresh_share")
        if self.fresh_share == 1:
            line.signals["exhaust"] = returned
        else:
            # The damper divides the supply flow: what is not fresh air is made up from the room's.
            if "damper" not in site.nodes:
                line.add("damper", lambda: site.device("splitter").sized_for(self.flow))
                line.sense("damper", inlet="outdoor")
                line.feed("damper", fraction=line.signals["outdoor_share"])
            mixer = line.add("mixer", lambda: site.device("mixer").sized_for(self.flow))
            flow = line.signals["m_returned"] = "damper.outlet_b.m_flow"
            line.sense(mixer, inlet_a="damper.outlet_a")
            graph.sense(returned, f"{mixer}.inlet_b", m_flow=flow, p="outdoor.p")
            line.passes("mixer", "mixing box", mixer, f"{mixer}.outlet", second=returned)
        line.signals |= {"returned": returned, "occupancy": "occupancy"}

        def close() -> str:
            if not with_load:
                return _without_room(line)
            gains = {
                "sensible_gain": self.sensible_per_flow * self.flow,
                "latent_gain": self.latent_per_flow * self.flow,
            }
            room = line.add(
                "room", lambda: site.device("room").sized_for(self.flow).with_values(gains)
            )
            line.sense(room, inlet=line.air)
            line.feed(room, occupancy="occupancy")
            line.feed(back, T=f"{room}.outlet.forward.T", X_w=f"{room}.outlet.forward.X_w")
            line.feed(back, m_flow=flow, p="outdoor.p")
            line.output("room_air", f"{room}.outlet")
            returns_as = "exhaust" if self.fresh_share == 1 else "mixed"
            line.load = line.borrow(ThroughRoom(returns_as), {"room": room})
            add_control(line)
            for name in ("T", "X_w") if line.dispatcher else ():
                graph.start(f"{back}.{name}", f"{line.dispatcher}.expected_return.forward.{name}")
            return f"{room}.outlet"

        return close


@dataclass(frozen=True)
class Hall(Service):
    """A data hall, sized by its flow, by its `it_load` in W, or by both; 0 leaves one open.

    Without a load the air returns at 35 °C. Without a flow it gets as much air as makes it so.
    """

    design_flow: float = 0.0
    supply_C: float = 24.0
    dew_point_C: float = 15.0
    design_day: tuple[float, float] = (30.0, 0.5)
    chiller_per_flow: float = 14e3  # 11 K, and a margin for a hot condenser
    it_load: float = 0.0
    kind = "hall"
    _RETURN_C: ClassVar[float] = 35.0

    @property
    def _flow_for_load(self) -> float:
        load = float(check_range("it_load", self.it_load, "W", 0.0, IT_LOAD.limits[1]))
        return load / (moist_air.CP_DRY_AIR * max(self._RETURN_C - self.supply_C, 1.0))

    @property
    def flow(self) -> float:
        flow = self.design_flow or self._flow_for_load or 1.0
        return float(check_range("design_flow", flow, "kg/s", 1e-6, 1e4))

    @property
    def design_load(self) -> float:
        return self.chiller_per_flow * max(self.flow, self._flow_for_load)

    def declare(self, graph: Graph, with_load: bool) -> str:
        text = "Outdoor air, at the flow that the hall recirculates"
        graph.declare(self._inlet("outdoor", text, *self.design_day))
        if not with_load:
            graph.declare(self._inlet("return_air", "Air from the hall", self._RETURN_C, 0.25))
            return "return_air.m_flow"
        load = Parameter("it_load", "W", -1.0, IT_LOAD.limits, IT_LOAD.description)
        graph.declare(OCCUPANCY, replace(load, default=self.it_load or -1.0))
        return "outdoor.m_flow"

    def open(self, line: Line, with_load: bool) -> Close:
        line.air = line.signals["returned"] = "return_air"
        _take_outdoor_air(line, with_load, "return_air.m_flow", 0.0)
        if not with_load:
            return lambda: _without_room(line)
        hall = line.add("hall", lambda: line.site.device("data_hall", "control"))
        line.sense(hall, outdoor="outdoor")
        line.feed(hall, T_dew_set="T_dew_max", T_set="T_supply")
        line.feed(hall, it_load="it_load", occupancy="occupancy")
        line.signals |= {"it_load": "it_load", "occupancy": "occupancy", "Q_IT": f"{hall}.Q_IT"}
        line.air, nodes, targets = f"{hall}.outlet", {"hall": hall}, {}
        returning = fed_back(line)
        if "T" in returning:
            targets["T"] = f"{hall}.T_delivered"
        else:
            line.feed(hall, T_delivered="T_supply")
        if "X_w" in returning:
            node = nodes["hall_air"] = line.add("hall_air", HallAir())
            line.sense(node, inlet=line.air)
            line.air, targets["X_w"] = f"{node}.outlet", f"{node}.X_w_delivered"

        def close() -> str:
            line.load = line.borrow(ThroughHall(), nodes) if targets else None
            close_loop(line, targets)
            return ""

        return close


def fed_back(line: Line, adds_moisture: bool = False) -> tuple[str, ...]:
    """Which of the supply air's 'T' and 'X_w' come back from the space, and so make a loop.

    A coil holds the temperature at its set point, which spares the loop that variable.
    """
    is_held = any(each.is_coil for each in line.equipment) and not line.site.external
    is_wetted = any(each.stage.changes_humidity(each.devices) for each in line.equipment)
    return ("T",) * (not is_held) + ("X_w",) * (adds_moisture or is_wetted)


def close_loop(line: Line, targets: Mapping[str, str]) -> None:
    """Give the plant its control, and lead the supply air's 'T' and 'X_w' to these inputs."""
    add_control(line)
    design = {"T": line.signals["T_set"], "X_w": "outdoor.forward.X_w"}
    for name, target in targets.items():
        line.graph.connect(f"{line.air}.forward.{name}", target)
        expected = f"{line.dispatcher}.expected_supply.forward.{name}"
        line.graph.start(target, expected if line.dispatcher else design[name])


def _without_room(line: Line) -> str:
    add_control(line)
    return ""


def _take_outdoor_air(line: Line, with_load: bool, flow: str, share: float | str) -> None:
    """The supply has that `share` of it. A plant without its load gets only what arrives."""
    mixes = isinstance(share, str)
    if isinstance(share, str):
        line.signals["outdoor_share"] = share
    else:
        line.constants["outdoor_share"] = share
    if with_load:
        return
    opening = [
        x.stage.needs_return_air for x in line.equipment if "outdoor_air" in x.survey.results
    ]
    model = AirSupply(mixes, line.constants["outdoor_share"], any(opening), not all(opening))
    node = line.add("air_supply", model)
    for each in (OUTDOOR_AVAILABLE, *[RETURN_AVAILABLE] * mixes):
        line.graph.declare(each)
        line.feed(node, **{each.name: each.name})
    line.feed(node, m_flow=flow, **({"least_share": str(share)} if mixes else {}))
    line.signals |= {"outdoor_left": f"{node}.outdoor_left", "air_supply": node}
    line.signals |= {"outdoor_share": f"{node}.fresh_share"} if mixes else {}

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
from iec_fmu.plants.builder import PlantBuilder
from iec_fmu.plants.control import add_control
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

    def open(self, plant: PlantBuilder, with_load: bool) -> Close:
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

    def open(self, plant: PlantBuilder, with_load: bool) -> Close:
        if plant.is_first:
            self._add_exhaust_air(plant)
        plant.air, plant.signals["exhaust"] = "outdoor", "exhaust"
        _take_outdoor_air(plant, with_load, "outdoor.m_flow", 1.0)
        plant.signals["returned"] = "exhaust"
        return lambda: _without_room(plant)

    def _add_exhaust_air(self, plant: PlantBuilder) -> None:
        """Every plant gets the same exhaust air, so the node belongs to none of them."""
        design = float(self._inlet("exhaust", "", *self.exhaust).design.X_w)
        plant.graph.add(EXHAUST_NODE, Component(ExhaustAir(design), EXHAUST_NODE))
        plant.feed(EXHAUST_NODE, X_w_given=EXHAUST_WATER, gain=MOISTURE_GAIN.name)
        plant.feed(EXHAUST_NODE, X_w_outdoor="outdoor.forward.X_w", p="outdoor.p")
        plant.feed(EXHAUST_NODE, T_set="T_supply", T_dew_set="T_dew_max")
        plant.graph.substitute(EXHAUST_WATER, f"{EXHAUST_NODE}.X_w")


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

    def open(self, plant: PlantBuilder, with_load: bool) -> Close:
        site, graph = plant.site, plant.graph
        # Added first, because a loop is entered at its first node.
        back = plant.add("room_return", ReturnAir()) if with_load else ""
        returned = f"{back}.outlet" if with_load else "return_air"
        plant.air, flow = "outdoor", "outdoor.m_flow"
        _take_outdoor_air(plant, with_load, flow, 1.0 if self.fresh_share == 1 else "fresh_share")
        if self.fresh_share == 1:
            plant.signals["exhaust"] = returned
        else:
            # The damper divides the supply flow: what is not fresh air is made up from the room's.
            if "damper" not in site.nodes:
                plant.add("damper", lambda: site.device("splitter").sized_for(self.flow))
                plant.sense("damper", inlet="outdoor")
                plant.feed("damper", fraction=plant.signals["outdoor_share"])
            mixer = plant.add("mixer", lambda: site.device("mixer").sized_for(self.flow))
            flow = plant.signals["m_returned"] = "damper.outlet_b.m_flow"
            plant.sense(mixer, inlet_a="damper.outlet_a")
            graph.sense(returned, f"{mixer}.inlet_b", m_flow=flow, p="outdoor.p")
            plant.passes("mixer", "mixing box", mixer, f"{mixer}.outlet", second=returned)
        plant.signals |= {"returned": returned, "occupancy": "occupancy"}

        def close() -> str:
            if not with_load:
                return _without_room(plant)
            gains = {
                "sensible_gain": self.sensible_per_flow * self.flow,
                "latent_gain": self.latent_per_flow * self.flow,
            }
            room = plant.add(
                "room", lambda: site.device("room").sized_for(self.flow).with_values(gains)
            )
            plant.sense(room, inlet=plant.air)
            plant.feed(room, occupancy="occupancy")
            plant.feed(back, T=f"{room}.outlet.forward.T", X_w=f"{room}.outlet.forward.X_w")
            plant.feed(back, m_flow=flow, p="outdoor.p")
            plant.output("room_air", f"{room}.outlet")
            returns_as = "exhaust" if self.fresh_share == 1 else "mixed"
            plant.load = plant.borrow(ThroughRoom(returns_as), {"room": room})
            add_control(plant)
            for name in ("T", "X_w") if plant.dispatcher else ():
                graph.start(f"{back}.{name}", f"{plant.dispatcher}.expected_return.forward.{name}")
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

    def open(self, plant: PlantBuilder, with_load: bool) -> Close:
        plant.air = plant.signals["returned"] = "return_air"
        _take_outdoor_air(plant, with_load, "return_air.m_flow", 0.0)
        if not with_load:
            return lambda: _without_room(plant)
        hall = plant.add("hall", lambda: plant.site.device("data_hall", "control"))
        plant.sense(hall, outdoor="outdoor")
        plant.feed(hall, T_dew_set="T_dew_max", T_set="T_supply")
        plant.feed(hall, it_load="it_load", occupancy="occupancy")
        plant.signals |= {"it_load": "it_load", "occupancy": "occupancy", "Q_IT": f"{hall}.Q_IT"}
        plant.air, nodes, targets = f"{hall}.outlet", {"hall": hall}, {}
        returning = fed_back(plant)
        if "T" in returning:
            targets["T"] = f"{hall}.T_delivered"
        else:
            plant.feed(hall, T_delivered="T_supply")
        if "X_w" in returning:
            node = nodes["hall_air"] = plant.add("hall_air", HallAir())
            plant.sense(node, inlet=plant.air)
            plant.air, targets["X_w"] = f"{node}.outlet", f"{node}.X_w_delivered"

        def close() -> str:
            plant.load = plant.borrow(ThroughHall(), nodes) if targets else None
            close_loop(plant, targets)
            return ""

        return close


def fed_back(plant: PlantBuilder, adds_moisture: bool = False) -> tuple[str, ...]:
    """Which of the supply air's 'T' and 'X_w' come back from the space, and so make a loop.

    A coil holds the temperature at its set point, which spares the loop that variable.
    """
    is_held = any(each.is_coil for each in plant.equipment) and not plant.site.external
    is_wetted = any(each.stage.changes_humidity(each.devices) for each in plant.equipment)
    return ("T",) * (not is_held) + ("X_w",) * (adds_moisture or is_wetted)


def close_loop(plant: PlantBuilder, targets: Mapping[str, str]) -> None:
    """Give the plant its control, and lead the supply air's 'T' and 'X_w' to these inputs."""
    add_control(plant)
    design = {"T": plant.signals["T_set"], "X_w": "outdoor.forward.X_w"}
    for name, target in targets.items():
        plant.graph.connect(f"{plant.air}.forward.{name}", target)
        expected = f"{plant.dispatcher}.expected_supply.forward.{name}"
        plant.graph.start(target, expected if plant.dispatcher else design[name])


def _without_room(plant: PlantBuilder) -> str:
    add_control(plant)
    return ""


def _take_outdoor_air(plant: PlantBuilder, with_load: bool, flow: str, share: float | str) -> None:
    """The supply has that `share` of it. A plant without its load gets only what arrives."""
    mixes = isinstance(share, str)
    if isinstance(share, str):
        plant.signals["outdoor_share"] = share
    else:
        plant.constants["outdoor_share"] = share
    if with_load:
        return
    opening = [
        x.stage.needs_return_air for x in plant.equipment if "outdoor_air" in x.survey.results
    ]
    model = AirSupply(mixes, plant.constants["outdoor_share"], any(opening), not all(opening))
    node = plant.add("air_supply", model)
    for each in (OUTDOOR_AVAILABLE, *[RETURN_AVAILABLE] * mixes):
        plant.graph.declare(each)
        plant.feed(node, **{each.name: each.name})
    plant.feed(node, m_flow=flow, **({"least_share": str(share)} if mixes else {}))
    plant.signals |= {"outdoor_left": f"{node}.outdoor_left", "air_supply": node}
    plant.signals |= {"outdoor_share": f"{node}.fresh_share"} if mixes else {}

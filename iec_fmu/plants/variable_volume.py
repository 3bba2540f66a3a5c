"""Services whose air flow follows a given load, through a supply fan that is counted."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.graph import Graph
from iec_fmu.core.ports import Inlet
from iec_fmu.core.variables import Array, Parameter, check_range
from iec_fmu.errors import InputError
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.plants.builder import PlantBuilder
from iec_fmu.plants.loads.air_handler import AfterFan, AheadOfFan, AirHandler, flow_for
from iec_fmu.plants.loads.zones import ServerLoad, ThroughZone, ZoneLoad, ZoneReturn
from iec_fmu.plants.services import OCCUPANCY, ROOM_LIMITS, Close, Hall, Room, close_loop, fed_back

Settings = Mapping[str, Any]
"""A system's values, of which any may be an array with a value for each step."""


class VariableVolume:
    """What the two services share. Such a system is always sized for its weather and its load.

    Without its load, a plant has no supply fan, and takes the air that its inlets are given.
    """

    space: ClassVar[str]
    """The node that holds the load."""
    leaving: ClassVar[str]
    """The setting for the temperature at which the air leaves the space."""
    fan_pressure: float
    duct_pressure: float
    flow: Any

    def peak_load(self, values: Settings) -> float:
        """W of sensible cooling."""
        raise NotImplementedError

    def flow_needed(self, values: Settings, T_supply: Any) -> float:
        """kg/s that meet the load at every step."""
        raise NotImplementedError

    def _open(self, plant: PlantBuilder, space: str, sealed: bool) -> Close:
        handler = plant.add("air_handler", AirHandler(not sealed))
        plant.sense(handler, weather="outdoor")
        plant.feed(handler, **{each.name: f"{space}.{each.name}" for each in ZoneLoad.outputs})
        plant.feed(handler, occupied="occupancy", T_supply="T_supply", T_dew_max="T_dew_max")
        plant.feed(handler, design_flow="design_flow")
        fan = plant.add("supply_fan", lambda: self._fan(plant), of=self)
        plant.sense(fan, inlet=f"{handler}.at_set_point")
        ahead = plant.add("ahead_of_fan", AheadOfFan())
        plant.sense(ahead, at_set_point=f"{handler}.at_set_point", warmed=f"{fan}.outlet")
        plant.signals |= {
            **dict.fromkeys(("outdoor", "make_up"), f"{handler}.outdoor"),
            **{name: f"{handler}.{name}" for name in ("T_dew_set", "outdoor_share", "w_gain")},
            "T_set": f"{ahead}.T_set",
            "T_needed": f"{handler}.T_needed",
            "T_zone": f"{space}.T_zone",
        }
        returning = fed_back(plant, adds_moisture=not sealed)
        back = plant.add("zone_return", ZoneReturn(sealed, returning))
        plant.sense(back, outdoor=plant.signals["outdoor"])
        read = "T_set", "T_dew_set", "T_zone", "T_needed", "w_gain", "outdoor_share"
        plant.feed(back, **{name: plant.signals[name] for name in read})
        through = plant.borrow(ThroughZone(), {"zone_return": back}) if returning else None
        plant.air = f"{back}.outlet"
        if not sealed:
            plant.air = plant.signals["outdoor"]
            plant.passes("mixer", "mixing box", back, f"{back}.outlet", second=f"{back}.zone_air")

        def close() -> str:
            plant.load = through
            close_loop(plant, {name: f"{back}.{name}_delivered" for name in returning})
            after = plant.add("after_fan", AfterFan())
            plant.sense(after, inlet=plant.air)
            plant.feed(after, rise=f"{ahead}.rise")
            plant.passes("fan", "supply fan", fan, f"{after}.outlet")
            plant.use("supply fan", "fan", f"{fan}.P_fan")
            plant.signals |= {"T_set": f"{handler}.T_needed", "supply_fan": fan}
            plant.signals["load"] = f"{space}.Q_sensible"
            return "" if sealed else f"{back}.zone_air"

        return close

    def _declare(self, graph: Graph, outdoor: Inlet) -> str:
        text = "Maximum supply air flow; a run sizes it unless it is set"
        graph.declare(
            outdoor, OCCUPANCY, Parameter("design_flow", "kg/s", self.flow, (1e-6, 1e4), text)
        )
        return "outdoor.m_flow"

    def _fan(self, plant: PlantBuilder) -> Component:
        fan = plant.site.device("supply_fan").sized_for(self.flow)
        pressures = {"pressure_rise": self.fan_pressure, "static_pressure": self.duct_pressure}
        return fan.with_values(pressures, duct_share=1.0)


@dataclass(frozen=True)
class ServerHall(VariableVolume, Hall):
    """A data hall with an `it_load` in W, whose air returns at `return_C`.

    The supply fans raise `fan_pressure` at the design flow, of which `duct_pressure` is held.
    """

    it_load: float = 1e6
    return_C: float = 35.0
    fan_pressure: float = 600.0
    duct_pressure: float = 25.0
    space = "hall"
    leaving = "hall.T_return"

    @property
    def flow(self) -> float:
        load = float(check_range("it_load", self.it_load, "W", 1.0, 1e8))
        return flow_for(load, self.return_C, self.supply_C)

    @property
    def design_load(self) -> float:
        return self.chiller_per_flow * self.flow

    def peak_load(self, values: Settings) -> float:
        return max(float(np.max(values["it_load"])), 1.0)

    def flow_needed(self, values: Settings, T_supply: Any) -> float:
        return flow_for(self.peak_load(values), np.min(values[self.leaving] - T_supply), 0.0)

    def declare(self, graph: Graph, with_load: bool) -> str:
        if not with_load:
            return super().declare(graph, with_load)
        load = Parameter(
            "it_load", "W", self.it_load, (0, 1e10), "IT load: the heat of the servers"
        )
        graph.declare(load)
        return self._declare(graph, self._inlet("outdoor", "Outdoor air", *self.design_day))

    def open(self, plant: PlantBuilder, with_load: bool) -> Close:
        if not with_load:
            return super().open(plant, with_load)
        values = {"T_return": self.return_C + ZERO_CELSIUS}
        hall = plant.add("hall", lambda: Component(ServerLoad(), "server_load", values), of=self)
        plant.feed(hall, it_load="it_load", occupancy="occupancy")
        plant.signals["Q_IT"] = f"{hall}.Q_sensible"
        return self._open(plant, hall, sealed=True)


@dataclass(frozen=True)
class Office(VariableVolume, Room):
    """One zone on a variable-volume air handler, with `fresh_share` of its design flow outdoor air.

    Where no load is given, a `floor_area` in m² has the one that `simple_load` states.
    """

    supply_C: float = 13.0
    dew_point_C: float = 16.0
    fresh_share: float = 0.2
    floor_area: float = 2000.0
    fan_pressure: float = 1000.0
    duct_pressure: float = 250.0
    space = "zone"
    leaving = "zone.T_set"
    SCHEDULE: ClassVar[str] = "mon-fri 7-19"
    _GAINS, _MOISTURE, _ENVELOPE, _ZONE_C = 25.0, 3.0, 1.0, 24.0

    @property
    def flow(self) -> float:
        load = self.simple_load(np.array(self.design_day[0]), 1.0)["zone.sensible_load"]
        return flow_for(float(load), self._ZONE_C, self.supply_C)

    def simple_load(self, dry_bulb_C: Array, occupancy: Any) -> dict[str, Array]:
        """While occupied: 25 W/m² sensible, 3 W/m² latent, and 1 W/(m²·K) through the envelope."""
        area = occupancy * float(check_range("floor_area", self.floor_area, "m2", 1.0, 1e6))
        sensible = self._GAINS + self._ENVELOPE * (dry_bulb_C - self._ZONE_C)
        latent = np.full_like(sensible, self._MOISTURE)
        return {"zone.sensible_load": area * sensible, "zone.latent_load": area * latent}

    def stated_loads(self, system: Component, given: Collection[str]) -> list[str]:
        """The loads that the user gives, in a table or as settings."""
        names, built = self.simple_load(np.zeros(1), 0.0), system.settable
        return [x for x in names if x in given or system.values[x] != built[x].default]

    def loads(
        self,
        values: Settings,
        stated: Collection[str],
        hourly: Collection[str],
        dry_bulb_C: Array,
        occupancy: Array,
    ) -> dict[str, Array]:
        """Each step's loads. `hourly` ones arrive whole, and one that is not `stated` is then 0."""
        simple = self.simple_load(dry_bulb_C, occupancy)
        if not stated:
            return simple
        return {
            name: values[name] if name in hourly else values[name] * occupancy * (name in stated)
            for name in simple
        }

    def peak_load(self, values: Settings) -> float:
        return max(float(np.max(values["zone.sensible_load"])), 0.0)

    def flow_needed(self, values: Settings, T_supply: Any) -> float:
        zone, load = values[self.leaving], values["zone.sensible_load"]
        if not np.any(load) and not np.any(values["zone.latent_load"]):
            raise InputError("The zone has no load in any step. Give zone.sensible_load.")
        warmest = values["air_handler.T_heating"]
        return max(
            flow_for(self.peak_load(values), np.min(zone - T_supply), 0.0),
            flow_for(-float(np.min(load)), np.min(warmest - zone), 0.0),
            flow_for(float(np.max(values["zone.latent_load"])), 10.0, 0.0),
        )

    def declare(self, graph: Graph, with_load: bool) -> str:
        if not with_load:
            return super().declare(graph, with_load)
        graph.declare(*ROOM_LIMITS)
        return self._declare(graph, self._inlet("outdoor", "Outdoor air", *self.design_day))

    def open(self, plant: PlantBuilder, with_load: bool) -> Close:
        if not with_load:
            return super().open(plant, with_load)
        loads = self.simple_load(np.array(self.design_day[0]), 1.0)
        values = {name.removeprefix("zone."): float(load) for name, load in loads.items()}
        values["outdoor_air"] = self.fresh_share * self.flow
        zone = plant.add("zone", lambda: Component(ZoneLoad(), "zone_load", values), of=self)
        return self._open(plant, zone, sealed=False)

"""Sizing each plant on its own: its air flow from the load, and its cooling on the design day."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.plants import layout_of
from iec_fmu.plants.layout import Purchase
from iec_fmu.plants.own_settings import plant_value, with_own_settings
from iec_fmu.plants.purchases import NOT_GIVEN, lowest_allowed
from iec_fmu.plants.stages.warm_water import COIL_APPROACH, WarmWaterCoil
from iec_fmu.plants.system import alone
from iec_fmu.plants.variable_volume import Office, VariableVolume
from iec_fmu.progress import Progress
from iec_fmu.studies.sizing.design_day import DesignDay
from iec_fmu.studies.totals import UNMET_TOLERANCE
from iec_fmu.weather import Weather
from iec_fmu.weather.design_conditions import (
    COOLING,
    DesignConditions,
    design_conditions,
    frost_condition,
)

_AMPLE = 3.0
"""Times its built size: cooling that limits nothing while the need is found."""
_NOTHING = 1e-4
"""Share of the built size below which a need is the dispatcher's rounding."""
_GROWTH, _MOST_GROWTHS = 1.1, 12
_TIE = 0.98
"""Of conditions that need nearly the same, the first is said to govern."""


@dataclass
class Size:
    """`amount` is on duty, in kg/s of air or in W. `factor` scales the device as it was built."""

    amount: float = 0.0
    factor: float = 1.0
    count: int = 1
    governing: str | None = None
    is_fixed: bool = False
    """The user gave it."""


@dataclass(frozen=True)
class Sizing:
    """`sizes` are by plant and purchase. `day` has the sized system's signals at each condition."""

    conditions: DesignConditions
    flows: Mapping[str, float]
    sizes: Mapping[str, Mapping[str, Size]]
    day: Mapping[str, Array]
    design_load: float | None
    cautions: tuple[str, ...] = field(default=())


def given_for(values: Mapping[str, Any], plant: str, name: str, setting: str) -> float | None:
    """A purchase's own `setting` in this plant, else that for every plant, else None."""
    for key in (f"{plant}.{name}.{setting}", f"{name}.{setting}"):
        if (value := float(np.mean(values[key]))) != NOT_GIVEN:
            if value < (least := lowest_allowed(setting)):
                raise InputError(f"{key} = {value:g} is not possible. Give {least:g} or more.")
            return value
    return None


def autosize(
    system: Component,
    weather: Weather,
    driven: Mapping[str, Array],
    set_by_user: Collection[str],
    progress: Progress,
) -> tuple[Component, Sizing]:
    """The system with its sizes, for the inputs that are `driven` through the year."""
    for name in ("sizing.extreme", "sizing.standby"):
        if not system.values[name].is_integer():
            raise InputError(f"{name} = {system.values[name]:g} must be a whole number.")
    conditions = design_conditions(weather, weather.design, bool(system.values["sizing.extreme"]))
    limits = [np.max(x) for name, x in system.values.items() if name.endswith(".T_frost")]
    # Without its spray, a cooler may leave more to the chiller on a mild day than on a hot one.
    if limits and (frost := frost_condition(weather, float(max(limits)) - ZERO_CELSIUS)):
        conditions = replace(conditions, conditions=(*conditions.conditions, frost))
    sizer = _Sizer(system, driven, set(set_by_user))
    day = DesignDay.of(sizer.system, conditions, weather, driven, progress)
    if (layout := layout_of(system)) and layout.external:
        day = replace(day, inputs={**day.inputs, **_full_effort(system, weather, driven, day)})
    signals = sizer.size(day)
    sizing = Sizing(
        conditions, sizer.flows, sizer.sizes, signals, sizer.design_load,
        (*conditions.cautions, *sizer.cautions),
    )  # fmt: skip
    return sizer.system.with_values(sizer.values), sizing


def _full_effort(
    system: Component, weather: Weather, driven: Mapping[str, Array], day: DesignDay
) -> dict[str, Array]:
    """The dispatcher's settings on the design day: a user's control gets the same equipment."""
    dispatched = alone(system, None, with_load=True)
    known = {name: series for name, series in driven.items() if name in dispatched.values}
    signals = autosize(dispatched, weather, known, (), day.progress)[1].day
    assert isinstance(dispatched.model, System)
    return {
        name: np.ones(len(day.names)) if "_valve." in source else signals[name]
        for name, source in dispatched.model.wiring.results.items()
        if name.startswith("y_")
    }


class _Sizer:
    def __init__(self, system: Component, driven: Mapping[str, Array], given: set[str]) -> None:
        layout = layout_of(system)
        assert layout is not None and isinstance(system.model, System)
        self._layout, self._service = layout, layout.design.service
        self._nodes, self._sources = system.model.nodes, system.model.sources
        self._known: dict[str, Any] = {**system.values, **driven}
        self._given = given
        self._defaults = {name: each.default for name, each in system.settable.items()}
        self._margin = 1.0 + system.values["sizing.margin"]
        self.system = with_own_settings(system, self._own_names())
        self.values: dict[str, float] = {}
        self.sizes: dict[str, dict[str, Size]] = {plant: {} for plant in layout.plants}
        self.cautions: list[str] = []
        self.flows = self._design_flows()
        service = self._service
        follows = isinstance(service, VariableVolume)
        self.design_load = service.peak_load(self._known) if follows else None

    def _all(self, *bases: str) -> Iterator[tuple[str, Purchase]]:
        for name, plant in self._layout.plants.items():
            yield from ((name, x) for x in plant.purchases if not bases or x.cost.basis in bases)

    def _scaled(self, bought: Purchase) -> list[str]:
        """The device's parameters that grow with it. The first is its size."""
        device = self._nodes.get(bought.node)
        parameters = device.model.parameters if device else ()
        return [x.name for x in parameters if x.extensive and device and device.values[x.name]]

    def _own_names(self) -> Iterator[str]:
        for plant, bought in self._all():
            yield from (f"{plant}.{bought.name}.{name}" for name in self._scaled(bought))
            yield from [f"{plant}.{bought.name}.T_chilled"] * (bought.kind == "chiller")
        for plant in self._layout.plants:
            yield from (f"{plant}.{name}" for name in ("design_flow", "losses.rated_flow"))

    def _users(self, plant: str, setting: str, node: str = "") -> Any:
        """What the user gave for a plant's `setting`, which its `node` may hold, or None."""
        held = self._sources.get(f"{node}.{setting.partition('.')[2]}", "")
        for name in (f"{plant}.{setting}", held, setting):
            if name in self._known and (
                name in self._given or self._known[name] != self._defaults[name]
            ):
                return self._known[name]
        return None

    def _set(self, plant: str, setting: str, value: float) -> None:
        name = f"{plant}.{setting}"
        if name in self.system.values and name not in self._given:
            self.values[name] = value

    def _supply(self, plant: str) -> Any:
        return self._known[plant_value(self.system, plant, "T_supply")]

    def _design_flows(self) -> dict[str, float]:
        service, known, flows = self._service, self._known, {}
        if not isinstance(service, VariableVolume):
            flow = max(float(np.max(known["outdoor.m_flow"])), self.system.values["outdoor.m_flow"])
            flows = dict.fromkeys(self._layout.plants, flow)
        else:
            flow = service.flow_needed(known, known["T_supply"])
            if isinstance(service, Office) and self._users("", "zone.outdoor_air") is None:
                known["zone.outdoor_air"] = service.fresh_share * flow
                self.values["zone.outdoor_air"] = known["zone.outdoor_air"]
            least = float(np.max(known.get("zone.outdoor_air", 0.0)))
            for plant in self._layout.plants:
                needed = max(service.flow_needed(known, self._supply(plant)), least)
                flows[plant] = float(np.max(self._users(plant, "design_flow") or needed))
                self._set(plant, "design_flow", flows[plant])
            self.values["outdoor.m_flow"] = flow = next(iter(flows.values()))
        if self._users("", "losses.rated_flow") is None:
            self.values["losses.rated_flow"] = flow
            for plant in flows:
                self._set(plant, "losses.rated_flow", flows[plant])
        return flows

    def size(self, day: DesignDay) -> dict[str, Array]:
        """Set every size, and return the signals of the sized system on the design day."""
        for plant, bought in self._all():
            self._start(plant, bought)
        cops = [
            self._sources[f"{bought.node}.COP"]
            for plant, bought in self._all("cooling")
            if f"{bought.node}.COP" in self._sources
            and not any(x.kind == "tower" for x in self._layout.plants[plant].purchases)
        ]
        # A coil that is far too large would cycle, and so take out more water than it must.
        unloaded = {
            self._sources[f"{bought.node}.min_unloading"]: 0.01
            for _, bought in self._all("cooling")
            if bought.kind == "dx_coil"
        }
        signals = day.run(self.system, self.values | unloaded, cops)
        if towers := list(self._all("rejection")):
            for plant, bought in towers:
                self._fit(plant, bought, signals[bought.load], day)
            signals = day.run(self.system, self.values | unloaded, cops)
        for plant, bought in self._all("cooling", "exchange", "heat"):
            self._fit(plant, bought, self._need(plant, bought, signals), day)
        for _ in range(_MOST_GROWTHS):
            signals = day.run(self.system, self.values, cops)
            grown = [self._grow(plant, x, signals, day) for plant, x in self._all("cooling")]
            if not any(grown):
                break
        return signals

    def _built(self, bought: Purchase) -> float:
        """The size of the device as the system was built."""
        if bought.cost.basis == "air":
            return float(self._service.flow)
        device = self._nodes[bought.node]
        return float(device.values.get("capacity", self._service.design_load))

    def _unit(self, bought: Purchase) -> float | None:
        """The size of one of a user's own units."""
        if bought.unit is None:
            return None
        device, extensive = self._nodes[bought.node], self._scaled(bought)
        if not extensive and bought.cost.basis != "air":
            return None
        name = next(iter(extensive), next(iter(device.settable)))
        return self._built(bought) * bought.unit.values[name] / device.values[name]

    def _start(self, plant: str, bought: Purchase) -> None:
        """Equipment on the air gets its size. The rest gets an ample one, to find the need with."""
        flow = self.flows[plant]
        size = self.sizes[plant][bought.name] = Size()
        name = next(iter(self._scaled(bought)), "")
        given = self._users(plant, f"{bought.name}.{name}", bought.node) if name else None
        count = given_for(self._known, plant, bought.name, "count")
        unit, share = self._unit(bought), self._cooler_share(plant, bought)
        if given is not None:
            if share != 1.0:
                raise InputError(
                    f"{bought.name}.size and {bought.name}.{name} both size it. Keep one."
                )
            built = self._nodes[bought.node].values[name]
            self._scale(
                plant, bought, self._built(bought) * float(np.max(given)) / built, whole=False
            )
            size.is_fixed = True
        elif count is not None and unit is not None:
            self._scale(plant, bought, count * unit)
            size.is_fixed = True
        elif bought.cost.basis == "air":
            self._scale(plant, bought, share * flow)
        else:
            ample = 1.0 if bought.kind == "tower" else _AMPLE
            self._scale(plant, bought, ample * self._built(bought) * flow / self._service.flow)
        if bought.kind == "chiller":
            self._set_water(plant, bought)
        *quoted, _ = [
            given_for(self._known, plant, bought.name, setting)
            for setting in ("unit_cost", "quote", "maintenance")
        ]
        if not bought.cost.unit_cost and set(quoted) == {None}:
            text = f"The {bought.name} has no cost, and counts as free. Set {bought.name}.quote."
            self.cautions += [text] * (text not in self.cautions)

    def _cooler_share(self, plant: str, bought: Purchase) -> float:
        share = self._users(plant, f"{bought.name}.size") if bought.kind == "cooler" else None
        return 1.0 if share is None else float(share)

    def _set_water(self, plant: str, chiller: Purchase) -> None:
        """Warm chilled water follows the plant's supply air, unless it is given."""
        if not any(isinstance(x, WarmWaterCoil) for x in self._layout.design.plants[plant]):
            return
        supply, setting = self._supply(plant), f"{chiller.name}.T_chilled"
        water = self._users(plant, setting, chiller.node)
        if setting not in self._given or np.ndim(water) == 0:
            self._set(plant, setting, np.min(supply) - COIL_APPROACH if water is None else water)

    def _scale(self, plant: str, bought: Purchase, amount: float, whole: bool = True) -> None:
        """At least that `amount`, in `whole` units of a user's own device."""
        size, unit = self.sizes[plant][bought.name], self._unit(bought)
        largest = bought.cost.largest_unit * (1.0 if bought.cost.basis == "air" else 1e3)
        size.count = math.ceil(amount / (unit or largest) - 1e-6) or int(amount > 0)
        size.amount = size.count * unit if unit and whole else amount
        if (count := given_for(self._known, plant, bought.name, "count")) is not None:
            if not count.is_integer():
                raise InputError(f"{bought.name}.count = {count:g} must be a whole number.")
            size.count = int(count) * (amount > 0)
        size.factor = size.amount / self._built(bought)
        device = self._nodes.get(bought.node)
        for name in self._scaled(bought):
            assert device is not None
            setting = f"{bought.name}.{name}"
            given = self._users(plant, setting, bought.node)
            scaled = max(size.factor, _NOTHING**2) * device.values[name]
            scaled = max(scaled, device.settable[name].limits[0])
            self._set(plant, setting, scaled if given is None else float(np.max(given)))

    def _need(self, plant: str, bought: Purchase, signals: Mapping[str, Array]) -> Array:
        """W of rated capacity at each condition."""
        size, load = self.sizes[plant][bought.name], signals[bought.load]
        if bought.kind == "dx_coil":
            return size.amount * signals[f"{bought.node}.part_load"]
        device = self._nodes[bought.node]
        if bought.kind != "chiller" or "capacity" not in device.values:
            return load
        assert isinstance(self.system.model, System)
        sources = self.system.model.sources
        known: dict[str, Any] = {**self.system.values, **self.values, **signals}
        flat = {name: known[sources[f"{bought.node}.{name}"]] for name in device.settable}
        most = device.model.compute(flat | {"Q_load": np.full(len(load), 100.0 * flat["capacity"])})
        available = most["Q_delivered"] / np.maximum(flat["capacity"], 1e-12)
        return load / np.maximum(available, 0.05)

    def _fit(self, plant: str, bought: Purchase, need: Array, day: DesignDay) -> None:
        size, most = self.sizes[plant][bought.name], float(np.max(need))
        place = int(np.argmax(need >= _TIE * most))
        is_needed = most > _NOTHING * self._built(bought) * self.flows[plant] / self._service.flow
        size.governing = day.names[place] if is_needed else None
        if not size.is_fixed:
            self._scale(plant, bought, self._margin * most * bool(is_needed))

    def _grow(
        self, plant: str, bought: Purchase, signals: Mapping[str, Array], day: DesignDay
    ) -> bool:
        """A small DX coil in a large air stream may have the capacity, yet not dry the air."""
        size, unmet = self.sizes[plant][bought.name], signals[self._layout.plants[plant].unmet]
        if bought.kind != "dx_coil" or size.is_fixed:
            return False
        missed = np.isin(day.names, COOLING) & (unmet > 0.5 * UNMET_TOLERANCE)
        missed &= signals[f"{bought.node}.part_load"] > 0.999
        if missed.any() and size.amount:
            size.governing = day.names[int(np.argmax(unmet * missed))]
            self._scale(plant, bought, _GROWTH * size.amount)
        return bool(missed.any() and size.amount)

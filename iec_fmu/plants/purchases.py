"""What is bought for a plant, what it is assumed to cost, and the settings that replace that."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from iec_fmu.core.component import Component
from iec_fmu.core.variables import Parameter
from iec_fmu.device_catalog import Source, device_files, load_device
from iec_fmu.plants.accounts._factors import INVESTMENT
from iec_fmu.plants.builder import PlantBuilder
from iec_fmu.plants.layout import PlantLayout, Purchase
from iec_fmu.plants.readings import WiredStage
from iec_fmu.plants.stage import Cost

NOT_GIVEN = -1.0
_AIR_HANDLER = 40.0
COSTS = {
    "cooler": Cost("air", 4000.0, 0.03, _AIR_HANDLER),
    "economiser": Cost("air", 700.0, 0.03, _AIR_HANDLER),
    "pad": Cost("air", 700.0, 0.05, _AIR_HANDLER),
    "exhaust_pad": Cost("air", 700.0, 0.05, _AIR_HANDLER),
    "recovery": Cost("air", 2500.0, 0.02, _AIR_HANDLER),
    "desiccant": Cost("air", 7000.0, 0.03, _AIR_HANDLER),
    "coil": Cost("air", 600.0, 0.02, _AIR_HANDLER),
    "supply_fan": Cost("air", 2500.0, 0.03, _AIR_HANDLER),
    "heater": Cost("heat", 100.0, 0.02),
    "chiller": Cost("cooling", 400.0, 0.03, 1500.0),
    "water_cooled_chiller": Cost("cooling", 300.0, 0.03, 2500.0),
    "dx_coil": Cost("cooling", 450.0, 0.04, 350.0),
    "tower": Cost("rejection", 100.0, 0.05, 3000.0),
    "water_economiser": Cost("exchange", 50.0, 0.02, 3000.0),
}
"""All assumed: round figures in US dollars, installed with their pumps, pipes and controls."""
_UNPRICED = Cost("air", 0.0, 0.0)
_LABELS = {
    "chiller": "Chiller", "dx_coil": "DX coil", "tower": "Cooling tower", "coil": "Cooling coil",
    "water_economiser": "Water-side economiser", "supply_fan": "Supply fan",
    "water_cooled_chiller": "Water-cooled chiller",
}  # fmt: skip
_BOUGHT_APART = {
    "water_economiser": (),
    "chiller": ("P_electric",),
    "tower": ("P_fan", "P_pump"),
}
"""A stage's devices that are rows of their own, with the outputs of their motors."""
_SIZING = (
    Parameter("sizing.margin", "1", 0.1, (0, 2), "Safety margin on cooling and heating capacity"),
    Parameter("sizing.extreme", "1", 0.0, (0, 1), "Design conditions: 0 for 0.4 %, 1 for extremes"),
    Parameter("sizing.standby", "1", 0.0, (0, 10), "Standby units of each kind: 1 is N+1"),
    Parameter("sizing.price_level", "1", 1.0, (0, 1e6), "Factor on every assumed installed cost"),
)


@dataclass(frozen=True)
class _Setting:
    limits: tuple[float, float]
    text: str


_OF_EACH = {
    "unit_cost": _Setting((0, 1e12), "Installed cost for each {unit}"),
    "maintenance": _Setting((0, 1), "Yearly maintenance, as a share of the installed cost"),
    "quote": _Setting((0, 1e15), "Whole installed cost, standby included"),
    "count": _Setting((1, 1e6), "Units on duty"),
}


def purchases_of(plant: PlantBuilder) -> tuple[Purchase, ...]:
    """In the order of the air."""
    found = [each for wired in plant.in_air_order for each in _of_stage(plant, wired)]
    if fan := plant.signals.get("supply_fan"):
        step = plant.steps[-1]
        found.append(
            Purchase(
                "supply_fan", "supply_fan", _LABELS["supply_fan"], fan, COSTS["supply_fan"],
                motors=(f"{fan}.P_fan",), inlet=step.inlet, outlet=step.outlet,
            )
        )  # fmt: skip
    return tuple(found)


def _of_stage(plant: PlantBuilder, wired: WiredStage) -> Iterator[Purchase]:
    equipment, results = wired.placed.equipment, wired.results
    stage, (first, *others) = equipment.stage, [*wired.nodes] or [""]
    apart = [name for name in _BOUGHT_APART if name in others]
    kind = first if first == "dx_coil" else stage.kind
    motors = (results.get(f"used.{use}") for use in ("fan", "pump", "drive", "chiller"))
    node = wired.nodes.get(first, "")
    yield Purchase(
        wired.placed.name, kind, _LABELS.get(kind) or stage.label(equipment.name).capitalize(),
        node, stage.cost or COSTS.get(kind, _UNPRICED), _own_unit(plant, node),
        motors=() if apart else tuple(filter(None, motors)),
        water="" if apart else results.get("used.water", ""),
        load=results.get("used.load") or results.get("used.heat", ""),
        inlet=wired.signals["air"], outlet=results["supply"],
    )  # fmt: skip
    for name in apart:
        node = wired.nodes[name]
        priced = "water_cooled_chiller" if name == "chiller" and "tower" in apart else name
        loads = {"tower": f"{node}.Q_rejected", "water_economiser": results["used.load"]}
        yield Purchase(
            name + wired.placed.name.removeprefix(first), name, _LABELS[priced], node,
            COSTS[priced], _own_unit(plant, node),
            motors=tuple(f"{node}.{output}" for output in _BOUGHT_APART[name]),
            water=f"{node}.water_used" if name == "tower" else "",
            load=loads.get(name) or f"{node}.Q_delivered",
        )  # fmt: skip


def _own_unit(plant: PlantBuilder, node: str) -> Component | None:
    """A user's own device, as its file describes it."""
    model = plant.graph.node(node).model if node else None
    for source, device in plant.site.loaded.items():
        if device.model is model:
            return None if _is_shipped(source, device) else device
    return None


def _is_shipped(source: Source, device: Component) -> bool:
    """A study may have loaded it already, and numbered its name."""
    name = device.name.partition(" #")[0]
    given = source if isinstance(source, Component) else device
    return name in device_files() and (source == name or load_device(name).values == given.values)


def sizing_settings(plants: Mapping[str, PlantLayout]) -> list[Parameter]:
    """They act in a run's sizing and costs, and in no equation. `NOT_GIVEN` leaves one open."""
    settings = {each.name: each for each in _SIZING}
    for term in INVESTMENT[-2:] if len(plants) == 1 else ():  # a plant alone has no savings
        settings[f"savings.{term.name}"] = replace(term, name=f"savings.{term.name}")
    for plant, layout in plants.items():
        for bought in layout.purchases:
            unit = "kg/s of air" if bought.cost.basis == "air" else "kW"
            for prefix in (bought.name, f"{plant}.{bought.name}"):
                for name, each in _OF_EACH.items():
                    text = f"{each.text.format(unit=unit)}; -1 if not given"
                    limits = NOT_GIVEN, each.limits[1]
                    full = f"{prefix}.{name}"
                    settings[full] = Parameter(full, "1", NOT_GIVEN, limits, text)
                if bought.kind == "cooler":
                    text = "The cooler's rated air flow over the plant's design flow"
                    full = f"{prefix}.size"
                    settings[full] = Parameter(full, "1", 1.0, (0.05, 20), text)
    return list(settings.values())


def needs_sizing(name: str) -> bool:
    """Whether only a sized system has a setting of this name."""
    stage, _, setting = name.rpartition(".")
    return stage == "sizing" or bool(stage and setting in (*_OF_EACH, "size"))


def lowest_allowed(setting: str) -> float:
    return _OF_EACH[setting].limits[0] if setting in _OF_EACH else -math.inf

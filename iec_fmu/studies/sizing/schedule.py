"""What a sized run adds to its totals: each plant's equipment, its costs and its design day."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.physics import moist_air
from iec_fmu.physics.moist_air import WATER_DENSITY, ZERO_CELSIUS
from iec_fmu.plants.as_built import as_built, with_treated_air
from iec_fmu.plants.layout import Layout, PlantLayout, Purchase, Step, air_at
from iec_fmu.studies.sizing import life_cycle
from iec_fmu.studies.sizing.autosize import Size, Sizing, given_for
from iec_fmu.weather import Weather
from iec_fmu.weather.design_conditions import COOLING, FROST

Values = Mapping[str, Any]
_PLATE = ("plate_length", "plate_width")


def add_to(
    figures: dict[str, Any],
    system: Component,
    layout: Layout,
    sizing: Sizing,
    values: Values,
    weather: Weather,
) -> None:
    hours = len(weather) * weather.step_s / 3600
    years, rate = (float(np.mean(values[f"savings.{x}"])) for x in ("lifetime", "discount_rate"))
    day = with_treated_air(sizing.day, layout)
    for name, plant in layout.plants.items():
        own, sizes = figures["plants"][name], sizing.sizes[name]
        cooling = [sizes[x.name] for x in plant.purchases if x.cost.basis == "cooling"]
        rows = (_row(system, name, each, sizing, values) for each in plant.purchases)
        has_cooling = any(size.amount for size in cooling)
        own["equipment"] = [x for x in rows if x["count"] and (has_cooling or x["kind"] != "coil")]
        own["cooling_capacity_kW"] = sum(size.amount for size in cooling) / 1000
        largest = max(cooling, key=lambda size: size.amount, default=Size())
        own["governing_condition"] = largest.governing
        if plant.load:
            own |= _served(plant, own, values, weather)
        own |= life_cycle.costs_of(own, hours, years, rate)
        own["design_day"] = _design_day(plant, layout, sizing, day, largest.governing or "dry_bulb")
    verdict = life_cycle.verdict(figures["plants"], years, rate)
    governing = {size.governing for sizes in sizing.sizes.values() for size in sizes.values()}
    shown = [x for x in sizing.conditions.conditions if x.name != FROST or FROST in governing]
    figures["sizing"] = {
        "source": sizing.conditions.source,
        "text": sizing.conditions.text,
        "margin": system.values["sizing.margin"],
        "extreme": bool(system.values["sizing.extreme"]),
        "standby": int(system.values["sizing.standby"]),
        "conditions": [each.summary() for each in shown],
        "design_load_kW": sizing.design_load and sizing.design_load / 1000,
    }
    first = next(iter(figures["plants"].values()))
    figures |= {key: first[key] for key in ("capital_cost", "life_cycle_cost")}
    figures |= {"best_life_cycle": verdict and verdict["best"], "verdict": verdict}


def _row(
    system: Component, plant: str, bought: Purchase, sizing: Sizing, values: Values
) -> dict[str, Any]:
    assert isinstance(system.model, System)
    size, day = sizing.sizes[plant][bought.name], sizing.day
    device, sources = system.model.nodes.get(bought.node), system.model.sources

    def setting(name: str) -> float:
        return float(np.mean(values[sources[f"{bought.node}.{name}"]]))

    def peak(*signals: str) -> float:
        """Of the design day and the year. On the design day the cooling has a false price."""
        periods = [values] if bought.cost.basis == "cooling" else [values, day]
        return max(float(np.max(sum(of[name] for name in signals))) for of in periods)

    amount, count, flow = size.amount, size.count, None
    capacity: float | None = amount
    motors = peak(*bought.motors) if bought.motors else None
    if bought.kind == "heater":  # it has no limit in the run, so it must be as large as it was used
        capacity = amount = max(amount, peak(bought.load))
        count = count or int(amount > 1e-3)
    if bought.cost.basis == "cooling" and device and "COP" in device.values:
        motors = max(motors or 0.0, amount / setting("COP"))
    if bought.inlet:
        flow = sizing.flows[plant]
    if bought.cost.basis == "air":
        entering, leaving = air_at(day, bought.inlet), air_at(day, bought.outlet)
        cooled = entering.m * entering.cp * (entering.t - leaving.t)
        cooled = (day[bought.load] if bought.load else cooled)[: len(COOLING)]
        capacity = None if bought.kind in ("supply_fan", "economiser") else max(cooled.max(), 0.0)
        if device and set(_PLATE) <= device.values.keys():
            amount *= float(np.prod([setting(name) / device.values[name] for name in _PLATE]))
    if bought.kind == "tower":
        flow = setting("rated_air_flow")
    priced = amount if bought.cost.basis == "air" else amount / 1000
    standby = int(values["sizing.standby"]) * bool(count)
    outdoor = air_at(day, "outdoor")
    room_air = outdoor.but(t=20.0, w=0.008, p=outdoor.p[0])
    return {
        "name": bought.name,
        "kind": bought.kind,
        "label": bought.label,
        "device": device.name if device else None,
        "count": count + standby,
        "standby": standby,
        "air_flow_kg_s": flow,
        "air_flow_m3_s": flow and flow / float(room_air.density),
        "capacity_kW": capacity if capacity is None else float(capacity) / 1000,
        "motor_kW": motors and motors / 1000,
        "peak_water_m3_h": peak(bought.water) * 3600 / WATER_DENSITY if bought.water else None,
        "governing_condition": size.governing,
        **_costs(plant, bought, priced * (count + standby) / max(count, 1), values),
    }


def _costs(plant: str, bought: Purchase, size: float, values: Values) -> dict[str, Any]:
    """`size` is all that is installed, in kg/s of air or in kW."""
    quote, each, share = (
        given_for(values, plant, bought.name, name)
        for name in ("quote", "unit_cost", "maintenance")
    )
    assumed = bought.cost.unit_cost * values["sizing.price_level"]
    capital = size * (assumed if each is None else each) if quote is None else quote
    share = bought.cost.maintenance if share is None else share
    return {
        "priced_size": size,
        "capital_cost": capital,
        "maintenance_share": share,
        "maintenance_cost": share * capital,
        "cost_basis": "assumed" if quote is None and each is None else "quote",
    }


def _design_day(
    plant: PlantLayout, layout: Layout, sizing: Sizing, signals: Values, name: str
) -> dict[str, Any]:
    place = [each.name for each in sizing.conditions.conditions].index(name)

    def state(label: str, port: str, after: str | None = None) -> dict[str, Any]:
        air = air_at(signals, port, place)
        return {
            "label": label,
            "after": after,
            "dry_bulb_C": air.t,
            "wet_bulb_C": float(moist_air.wet_bulb(air.t, air.w, air.p)),
            "dew_point_C": float(moist_air.dew_point(air.w, air.p)),
            "humidity_ratio": air.w,
            "m_flow_kg_s": air.m_flow,
        }

    is_hall = layout.service == "hall"
    states = [state("Outdoor air", "outdoor") | {"m_flow_kg_s": None}]
    if returned := plant.intake if is_hall else plant.room:
        states.append(state("Return air", returned))
    for step in as_built(plant):
        label = "Supply air" if step.outlet == plant.supply else f"After the {step.label}"
        bought = (each.name for each in plant.purchases if _is_bought_as(step, each))
        states.append(state(label, step.outlet, next(bought, None)))
    return {"condition": name, "states": states}


def _is_bought_as(step: Step, bought: Purchase) -> bool:
    if bought.node:
        return bought.node == step.node
    return bought.outlet == step.outlet or bought.kind == step.kind == "economiser"


def _served(plant: PlantLayout, own: Values, values: Values, weather: Weather) -> dict[str, Any]:
    supply = air_at(values, plant.supply)
    too_warm = np.maximum(supply.t + ZERO_CELSIUS - values[plant.supply_needed], 0.0)
    missed = supply.m * supply.cp * too_warm + values[f"{plant.meter}.Q_unmet"]
    met = np.maximum(values[plant.load] - missed, 0.0)
    figures = {
        "supply_fan_kWh": own["auxiliaries"]["supply fan"],
        "delivered_cooling_kWh": float(met.sum()) * weather.step_s / 3.6e6,
    }
    return figures | ({"PUE": 1.0 + own["PUE_cooling"]} if own.get("PUE_cooling") else {})

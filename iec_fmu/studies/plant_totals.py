"""Each plant's totals, and the hybrid against each of the others."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from iec_fmu.core.model import Values as ModelValues
from iec_fmu.core.variables import FLOW_NOISE
from iec_fmu.physics import moist_air
from iec_fmu.physics.moist_air import WATER_DENSITY, ZERO_CELSIUS
from iec_fmu.plants.accounts._factors import FACTORS, NOT_SET
from iec_fmu.plants.accounts.meter import Meter
from iec_fmu.plants.layout import Layout, PlantLayout, air_at
from iec_fmu.studies import money, peaks
from iec_fmu.studies.totals import NOISE, UNMET_TOLERANCE, count
from iec_fmu.weather import Weather

Values = Mapping[str, Any]
"""A run's series, and the values of the parameters that do not vary."""

_SAVINGS = {
    "E_saving_kWh": "chiller_kWh",
    "E_net_kWh": "electricity_kWh",
    "heat_saving_kWh": "heat_kWh",
    "water_saving_m3": "water_m3",
    "cost_saving": "cost",
    "CO2_saving_kg": "CO2_kg",
    "primary_saving_kWh": "primary_kWh",
    "peak_reduction_kW": "peak_kW",
}
_CAUSES = {
    "none": "nothing runs",
    "auxiliaries": "the fans and pumps take more than the chiller",
    "frost": "the frost rule holds the spray off",
    "humidity": "the outdoor air is humid",
    "heat": "the outdoor air is warm",
    "load": "the coil carries the whole load",
    "unknown": "not known without the supply limits",
}


def meter_readings(layout: Layout, values: Values) -> dict[str, Any]:
    """The readings of the plants' meters that are no nodes of the system, and so were not run."""
    readings = {}
    for plant in layout.plants.values():
        if plant.meter and f"{plant.meter}.cost" not in values:
            meter, steps = Meter([use.kind for use in plant.uses]), values["residual"].shape
            given = {each.name: values[f"savings.{each.name}"] for each in meter.parameters}
            given |= {
                x.name: values[use.signal] for x, use in zip(meter.inputs, plant.uses, strict=True)
            }
            for name, reading in meter.equations(ModelValues(given)).items():
                readings[f"{plant.meter}.{name}"] = np.broadcast_to(reading, steps)
    return readings


def unmet_hours(plant: PlantLayout, values: Values, weather: Weather) -> float | None:
    """None where the system does not check its supply air."""
    if not plant.unmet:
        return None
    return count(values[plant.unmet] > UNMET_TOLERANCE, weather.step_s / 3600)


def add_up(layout: Layout, values: Values, weather: Weather) -> dict[str, Any]:
    plants = {name: _plant(plant, values, weather) for name, plant in layout.plants.items()}
    (lead, first), *_ = layout.plants.items()
    kinds, hours = {step.kind for step in first.steps}, len(weather) * weather.step_s / 3600
    figures: dict[str, Any] = {"plants": plants, "factors": _factors(values, weather)}
    if layout.design and "coil" not in kinds:
        figures |= {"coil": "none", "chiller": None}
    if "desiccant" in kinds and first.intake and first.supply:
        figures["thermal_COP"] = _thermal_cop(first, values)
    if first.it_load:
        figures["IT_kWh"] = _kwh(values[first.it_load], weather)
    if not layout.baseline:
        return figures | {"plant": lead, "water_m3": plants[lead]["water_m3"]}
    against = {}
    for name, other in list(plants.items())[1:]:
        saved = {key: other[total] - plants[lead][total] for key, total in _SAVINGS.items()}
        annual = money.per_year(saved["cost_saving"], hours)
        against[name] = saved | {"break_even_cost": money.break_even(annual, values)}
    demand = plants[layout.baseline]["demand_cost"] - plants[lead]["demand_cost"]
    saving = float(values["savings.cost_saving"].sum()) * weather.step_s + demand
    return figures | {
        "baseline": layout.baseline,
        "best_conventional": min(against, key=lambda name: plants[name]["cost"]),
        "against": against,
        "cost_saving": saving,
        "money": money.investment(money.per_year(saving, hours), values),
    }


def cooler_scale(layout: Layout, sources: Mapping[str, str], values: Values) -> float | None:
    """The size of a user's own cooler in the first plant, over that in its file."""
    for bought in next(iter(layout.plants.values())).purchases:
        own = bought.unit if bought.kind == "cooler" else None
        for each in own.model.parameters if own else ():
            if own and each.extensive and own.values[each.name]:
                held = values[sources[f"{bought.node}.{each.name}"]]
                return float(np.mean(held)) / own.values[each.name]
    return None


def _kwh(power: Any, weather: Weather) -> float:
    return float(power.sum()) * weather.step_s / 3.6e6


def _plant(plant: PlantLayout, values: Values, weather: Weather) -> dict[str, Any]:
    def metered(name: str) -> Any:
        return values[f"{plant.meter}.{name}"]

    power, load, seconds = metered("P_electric"), metered("Q_coil"), weather.step_s
    demand = money.demand_cost(power, values, weather)
    auxiliaries: dict[str, float] = {}
    for use in plant.uses:
        is_connected = np.ndim(values[use.signal]) or values[use.signal]
        if use.kind in ("fan", "pump", "drive") and is_connected:
            used = _kwh(np.broadcast_to(values[use.signal], power.shape), weather)
            auxiliaries[use.label] = auxiliaries.get(use.label, 0.0) + used
    figures: dict[str, Any] = {
        "chiller_kWh": _kwh(metered("P_chiller"), weather),
        "auxiliary_kWh": _kwh(metered("P_auxiliary"), weather),
        "electricity_kWh": _kwh(power, weather),
        "heat_kWh": _kwh(metered("Q_heat"), weather),
        "regeneration_kWh": _kwh(metered("Q_regeneration"), weather),
        "water_m3": float(metered("water_used").sum()) * seconds / WATER_DENSITY,
        "cost": float(metered("cost").sum()) * seconds + demand,
        "demand_cost": demand,
        "CO2_kg": float(metered("CO2").sum()) * seconds,
        "primary_kWh": _kwh(metered("primary"), weather),
        "peak_kW": float(power.max()) / 1000,
        "unmet_hours": unmet_hours(plant, values, weather),
        "auxiliaries": auxiliaries,
        "peak": _peak(plant, values, weather, power, electric=True),
        "peak_load": None,
        "room": _room(plant, values, seconds / 3600) if plant.check else None,
    }
    if plant.check or plant.coil_loads:
        figures["peak_load"] = _peak(plant, values, weather, load) | {"kW": float(load.max()) / 1e3}
    if plant.it_load:
        servers = _kwh(values[plant.it_load], weather)
        figures["PUE_cooling"] = figures["electricity_kWh"] / servers if servers else None
        figures["WUE"] = 1000 * figures["water_m3"] / servers if servers else None
    return figures


def _peak(
    plant: PlantLayout, values: Values, weather: Weather, of: Any, electric: bool = False
) -> dict[str, Any]:
    step = peaks.peak_step(of, weather.dry_bulb_C)

    def at(name: str) -> float:
        return float(values[f"{plant.meter}.{name}"][step])

    t, w, p = weather.dry_bulb_C[step], weather.humidity_ratio[step], weather.pressure_Pa[step]
    causes = {
        "none": not of[step] > NOISE,
        "auxiliaries": electric and at("P_auxiliary") > at("P_chiller"),
        **(_weather_causes(plant, values, weather, step) if plant.check else {"unknown": True}),
    }
    cause = next((name for name, applies in causes.items() if applies), "load")
    return {
        "time": np.datetime_as_string(weather.time[step], unit="m").replace("T", " "),
        "cause": cause,
        "text": _CAUSES[cause],
        "dry_bulb_C": float(t),
        "wet_bulb_C": _wet_bulb(float(t), float(w), float(p)),
    }


def _weather_causes(
    plant: PlantLayout, values: Values, weather: Weather, step: int
) -> dict[str, bool]:
    t_set, t_dew = (
        np.broadcast_to(values[name], len(weather))[step] - ZERO_CELSIUS
        for name in ("T_supply", "T_dew_max")
    )
    holds = [values[each.frost_hold][step] for each in plant.steps if each.frost_hold]
    unaided = all(each.kind in ("coil", "heater", "fan") for each in plant.steps)
    most_water = moist_air.saturation_humidity_ratio(t_dew, weather.pressure_Pa[step])
    return {
        "frost": max(holds, default=0.0) > 0.5,
        "load": unaided and bool(plant.it_load),
        "humidity": weather.humidity_ratio[step] > most_water,
        "heat": weather.dry_bulb_C[step] > t_set,
    }


@lru_cache(maxsize=256)
def _wet_bulb(t: float, w: float, p: float) -> float:
    """Plants, and the cases of a sweep, mostly peak in the same few hours."""
    return float(moist_air.wet_bulb(t, w, p))


def _room(plant: PlantLayout, values: Values, hours: float) -> dict[str, Any]:
    """Of the room while air flows. Without a room, the supply air against its own limits."""
    air = air_at(values, plant.room or plant.supply)
    flowing = air.m > FLOW_NOISE
    vapour = moist_air.vapour_pressure(air.w, air.p)
    humidity = vapour / moist_air.saturation_pressure(air.t)
    if plant.room:
        most_t, too_humid = values["T_room_max"], humidity > values["RH_room_max"]
    else:
        t_dew = values["T_dew_max"] - ZERO_CELSIUS + UNMET_TOLERANCE
        most_t, too_humid = values["T_supply"], vapour > moist_air.saturation_pressure(t_dew)
    too_warm = air.t > most_t - ZERO_CELSIUS + UNMET_TOLERANCE
    steps = flowing if flowing.any() else ~flowing
    t, humidity = air.t[steps], humidity[steps]
    return {
        "air": "room" if plant.room else "supply",
        "T_min_C": float(t.min()),
        "T_mean_C": float(t.mean()),
        "T_max_C": float(t.max()),
        "RH_mean": float(humidity.mean()),
        "RH_max": float(humidity.max()),
        "dew_point_max_C": float(moist_air.saturation_temperature(vapour[steps].max())),
        "hours_too_warm": count(too_warm & flowing, hours),
        "hours_too_humid": count(too_humid & flowing, hours),
        "hours_outside_limits": count((too_warm | too_humid) & flowing, hours),
    }


def _thermal_cop(plant: PlantLayout, values: Values) -> float | None:
    """Cooling while the wheel is idle owes nothing to its heat, and is left out."""
    heat = values[f"{plant.meter}.Q_regeneration"]
    trimmed = (step.inlet for step in plant.steps if step.kind in ("coil", "heater"))
    before, after = air_at(values, plant.intake), air_at(values, next(trimmed, plant.supply))
    cooling = (after.m * (before.h - after.h))[heat > NOISE]
    return float(cooling.sum() / heat.sum()) if cooling.size else None


def _factors(values: Values, weather: Weather) -> dict[str, float]:
    factors = {each.name: values[f"savings.{each.name}"] for each in FACTORS}
    factors["demand_charge"] = money.steady_demand_charge(values, weather)
    for name in ("primary", "CO2", "price"):
        own = factors[f"regeneration_{name}"]
        factors[f"regeneration_{name}"] = np.where(own == NOT_SET, factors[f"heat_{name}"], own)
    return {name: float(np.mean(value)) for name, value in factors.items()}

"""From a maker's table of a whole unit to a `packaged_unit`, rated at its highest flow."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from iec_fmu.core.air import PRESSURE_LIMITS, Air, computed_air
from iec_fmu.core.component import Component
from iec_fmu.core.ports import air_fields
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.models.coolers.fitted._fitted_cooler import WEATHER_PRESSURE
from iec_fmu.models.coolers.packaged_unit import STATE_STEP, PackagedUnit
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.studies.fitting import terms
from iec_fmu.studies.fitting.data_sheet import MARGIN, saturation_for_water
from iec_fmu.studies.fitting.design_point import as_shipped, sized_as_stated
from iec_fmu.studies.fitting.points import DRY_BULB, LEAST_SPAN, Points
from iec_fmu.studies.fitting.result import RELATIVE_UNCERTAINTY, Agreement, evaluate, uncertainty
from iec_fmu.studies.fitting.steps import Planner, Step

SUPPLY, INTAKE = f"primary_out{DRY_BULB}", "primary_in.m_flow"
MOST_SUPPLY_ERROR, MOST_OTHER_ERROR, MOST_WATER_ERROR = 0.3, 0.05, 0.1
"""Allowed against the table: K of supply temperature, and shares of other figures and of water."""
STATE_MARGIN = 1.0
"""K beyond the table's entering air that go unflagged."""
_SPARE_KELVIN = 0.7
"""How much colder than a row a far larger exchanger must get, for the fit to have room."""
_SLOPES = {"flow_exponent": -0.5, "fan_exponent": 2.5}
"""Assumed, for a table with one flow."""


def _air(points: Points) -> Air:
    fields = air_fields("primary_in")
    return computed_air(**{key: points.conditions[name] for name, key in fields.items()})


def _log_load(device: Component, points: Points) -> Array:
    return np.log(points.conditions["supply_flow"] / device.values["supply_flow_rated"])


def rated_by(device: Component, points: Points) -> tuple[Component, Points]:
    """The unit with its size, design point and range from the points, and no law fitted yet."""
    conditions, measured = dict(points.conditions), dict(points.measured)
    fraction = device.values["working_fraction"]
    supply = conditions.setdefault("supply_flow", (1.0 - fraction) * conditions[INTAKE])
    if not supply.min() > 0:
        raise InputError(f"{points.source} has a row without supply air. Delete it.")
    row, air = int(np.argmax(supply)), _air(points)
    bulb = air.wet_bulb + ZERO_CELSIUS
    laws = {p.name: p.default for p in PackagedUnit.parameters if terms.is_shape_term(p.name)}
    values = laws | {name: at[row] for name, at in conditions.items() if "." in name}
    values |= {"T_dry_bulb_rated": air.T[row], "T_wet_bulb_rated": bulb[row], "p_rated": air.p[row]}
    ranges = {
        "load": np.array([supply.min(), supply.max()]) / supply[row] * (1 - MARGIN, 1 + MARGIN),
        "T_dry_bulb": (air.T.min() - STATE_MARGIN, air.T.max() + STATE_MARGIN),
        "T_wet_bulb": (bulb.min() - STATE_MARGIN, bulb.max() + STATE_MARGIN),
        "p": np.clip(
            [air.p.min() - WEATHER_PRESSURE, air.p.max() + WEATHER_PRESSURE], *PRESSURE_LIMITS
        ),
    }
    for name, (low, high) in ranges.items():
        values |= {f"{name}_min": low, f"{name}_max": high}
    unit = sized_as_stated(device, "supply_flow_rated", supply[row]).with_values(values)
    if "external_pressure" in conditions:
        unit = unit.with_values(_external_pressure(conditions, supply / supply[row]))
    points = replace(points, conditions=conditions, measured=measured)
    if "working_flow" in measured:
        fraction = float(np.nanmean(measured["working_flow"] / (measured["working_flow"] + supply)))
    elif (
        "working_fraction" not in conditions and fraction == as_shipped(device)["working_fraction"]
    ):
        fraction = _needed_working_fraction(unit, points)
    conditions[INTAKE] = supply / (1.0 - conditions.get("working_fraction", fraction))
    unit = unit.with_values({"working_fraction": fraction, INTAKE: conditions[INTAKE][row]})
    description = "Packaged unit fitted to its maker's table"
    return replace(unit, description=description), points


def _external_pressure(conditions: dict[str, Array], load: Array) -> dict[str, float]:
    """The table's law. The column stays a condition only if it also varies at one flow."""
    pressure, exponent = conditions.pop("external_pressure"), 2.0
    ducted = pressure > 0
    if ducted.any() and np.ptp(np.log(load[ducted])) > LEAST_SPAN:
        slope = np.polyfit(np.log(load[ducted]), np.log(pressure[ducted]), 1)[0]
        exponent = float(np.clip(slope, 0.0, 4.0))
    at_rated_flow = pressure / load**exponent
    if any(np.ptp(pressure[load == each]) > 0 for each in load):
        conditions["external_pressure"] = at_rated_flow
    return {"external_pressure": at_rated_flow[np.argmax(load)], "external_exponent": exponent}


def _needed_working_fraction(unit: Component, points: Points) -> float:
    """An assumed working fraction is raised, if it could not make air as cold as the table's."""
    usual = unit.values["working_fraction"]
    for fraction in np.linspace(usual, max(usual, 0.65), 9) if SUPPLY in points.measured else ():
        large = unit.with_values(working_fraction=fraction, transfer_units=30.0)
        coldest = evaluate(large, points).primary_out.dry_bulb
        if not np.any(points.measured[SUPPLY] < coldest + _SPARE_KELVIN):
            return float(fraction)
    return usual


def _step(
    points: Points, quantity: str, level: str, law: Mapping[str, Array], most: float, **start: float
) -> Step | None:
    """`level`, and the terms of `law` that it takes to come within half of `most` uncertainties."""
    if quantity not in points.measured or level in points.conditions:
        return None
    known = ~np.isnan(points.measured[quantity])
    found = terms.determined({name: at[known] for name, at in law.items()}, points.only(known))
    return Step(
        [quantity],
        dict.fromkeys([level, *found]),
        start=start,
        optional=[name for name in found if terms.is_shape_term(name) and name not in _SLOPES],
        most_error=most if points.is_data_sheet else None,
        close=0.5 * most if points.is_data_sheet else None,
    )


def _cooling(device: Component, points: Points) -> Step | None:
    choices = SUPPLY, "eps_wb", "eps_dp", "Q_total", "Q_sensible"
    if not (quantity := next((name for name in choices if name in points.measured), None)):
        return None
    air, flow = _air(points), _log_load(device, points)
    dry = (air.T - device.values["T_dry_bulb_rated"]) / STATE_STEP
    wet = (air.wet_bulb + ZERO_CELSIUS - device.values["T_wet_bulb_rated"]) / STATE_STEP
    law = {
        "flow_exponent": flow, "wet_bulb_slope": wet, "dry_bulb_slope": dry,
        "flow_curvature": flow * flow, "wet_bulb_curvature": wet * wet,
        "cross_curvature": dry * wet, "dry_bulb_curvature": dry * dry,
    }  # fmt: skip
    most = MOST_SUPPLY_ERROR / uncertainty(SUPPLY, air.T) if quantity == SUPPLY else 1.0
    return _step(points, quantity, "transfer_units", law, most)


def _water(device: Component, points: Points) -> Step | None:
    law, most = (
        {"water_exponent": _log_load(device, points)},
        MOST_WATER_ERROR / RELATIVE_UNCERTAINTY,
    )
    # Such units drain their sump only now and then, so a table may leave no room for blowdown.
    start = {"saturation_efficiency": saturation_for_water(device, points, least_bleed=0.0)}
    return _step(points, "water_used", "concentration_cycles", law, most, **start)


def _evaporation(device: Component, points: Points) -> Step | None:
    choices = "water_evaporated", f"secondary_out{DRY_BULB}"
    quantity = next((name for name in choices if name in points.measured), "")
    return _step(
        points, quantity, "saturation_efficiency", {}, MOST_WATER_ERROR / RELATIVE_UNCERTAINTY
    )


def _pump(device: Component, points: Points) -> Step | None:
    return _step(points, "P_pump", "pump_head", {}, MOST_OTHER_ERROR / RELATIVE_UNCERTAINTY)


def _fan(device: Component, points: Points) -> Step | None:
    quantity = "P_electric" if "P_electric" in points.measured else "P_fan"
    flow = _log_load(device, points)
    law = {"fan_exponent": flow, "fan_curvature": flow * flow}
    if (ducts := points.conditions.get("external_pressure")) is not None:
        law["fan_efficiency"] = ducts / np.max(ducts)
    return _step(points, quantity, "fan_power", law, MOST_OTHER_ERROR / RELATIVE_UNCERTAINTY)


STEPS: Sequence[Planner] = (_cooling, _evaporation, _water, _pump, _fan)


def assumed(points: Points, known: Collection[str]) -> list[str]:
    """The parameters that matter to a year's result and that the table left open."""
    names = (
        "working_fraction", "transfer_units", "saturation_efficiency", "fan_power", *_SLOPES,
        "external_pressure", "fan_efficiency", "water_flow", "pump_head", "concentration_cycles",
    )  # fmt: skip
    given = {*known, *["working_fraction"] * ("working_flow" in points.measured)}
    return [name for name in names if name not in given]


def misses(quantities: Mapping[str, Agreement]) -> list[str]:
    """Warn of rows of the table that the unit does not reproduce."""
    found = []
    for name, each in quantities.items():
        gaps = np.abs(each.fitted - each.measured)
        if name.endswith(DRY_BULB):
            most, size = MOST_SUPPLY_ERROR, f"{gaps.max():.2g} K"
        else:
            gaps = each.relative_errors
            most = MOST_WATER_ERROR if name.startswith("water") else MOST_OTHER_ERROR
            size = f"{100 * gaps.max():.0f} %"
        if gaps.max() > most:
            hint = " The model counts capacity from the entering air to the supply air."
            found.append(
                f"The unit is {size} off the table's {name} in line {each.lines[gaps.argmax()]}. "
                f"Check that row.{hint * name.startswith('Q_')}"
            )
    return found

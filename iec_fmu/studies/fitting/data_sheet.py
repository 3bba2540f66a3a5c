"""From a maker's data sheet to a `data_sheet` cooler: rated at its middle row, with flow laws."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.variables import Array
from iec_fmu.models.coolers.data_sheet import DataSheet
from iec_fmu.models.coolers.fixed_effectiveness import FixedEffectiveness
from iec_fmu.studies.fitting import terms
from iec_fmu.studies.fitting.design_point import as_shipped, middle_row
from iec_fmu.studies.fitting.points import LEAST_SPAN, Points
from iec_fmu.studies.fitting.result import RELATIVE_UNCERTAINTY, Agreement, evaluate, uncertainty
from iec_fmu.studies.fitting.steps import Planner, Step, every_row, is_auxiliary

SIDES = ("primary", "secondary")
MARGIN = 0.05
"""How far beyond the sheet's flows the device goes unflagged."""
USUAL_EXPONENTS = {
    "wet_primary_exponent": -0.8, "wet_secondary_exponent": 0.3,
    "dry_primary_exponent": -0.9, "dry_secondary_exponent": 0.5,
}  # fmt: skip
"""For a flow that the sheet does not vary alone. They lie among those of the resolved coolers."""
_USUAL_WATER = 0.1
"""kg/s pumped for each kg/s of primary air."""
BEST_FAN, LEAST_BLEED = 0.85, 0.2
MOST_EFFECTIVENESS_ERROR, MOST_RELATIVE_ERROR = 0.005, 0.03
"""By how much a sheet's effectiveness, and any other figure, may be missed."""


def takes_data_sheets(device: Component) -> bool:
    return type(device.model) in (FixedEffectiveness, DataSheet)


def rated_by(device: Component, points: Points) -> tuple[Component, Points]:
    """The device with its design point and its range from the points, and no law fitted yet."""
    row, old, shipped = middle_row(device, points), device.values, as_shipped(device)
    kept = (*FixedEffectiveness.parameters, *FixedEffectiveness.inputs)
    values = {each.name: old[each.name] for each in kept} | USUAL_EXPONENTS
    values |= {name: at[row] for name, at in points.conditions.items() if "." in name}
    for side in SIDES:
        flow, power = values[f"{side}_in.m_flow"], old.get(f"dp_{side}_exponent", 2.0)
        values[f"dp_{side}_exponent"] = power
        values[f"m_{side}_rated"] = flow
        # A drop that the user stated at a flow of their own follows its law to this flow. One that
        # we assume holds at the middle row, whatever the unit's size.
        is_stated = old[f"dp_{side}_rated"] != shipped.get(f"dp_{side}_rated")
        if is_stated and not np.isclose(old["m_primary_rated"], values["primary_in.m_flow"]):
            values[f"dp_{side}_rated"] *= np.clip(flow / old[f"m_{side}_rated"], 0.2, 2) ** power
    if np.isclose(old["water_flow"] / old["m_primary_rated"], _USUAL_WATER):
        values["water_flow"] = _USUAL_WATER * values["m_primary_rated"]
    rated = Component(DataSheet(), device.name, values, "Cooler fitted to a data sheet")
    u, s = _logarithms(rated, points)
    if max(np.ptp(u), np.ptp(s)) > LEAST_SPAN:
        for name, logs in (("primary_load", u), ("secondary_load", s), ("load_ratio", s - u)):
            low, high = np.exp([logs.min(), logs.max()]) * (1 - MARGIN, 1 + MARGIN)
            rated = rated.with_values({f"{name}_min": low, f"{name}_max": high})
    # On a sheet this column is a result, though it bears the name of a parameter.
    conditions, measured = dict(points.conditions), dict(points.measured)
    if "dry_effectiveness" in conditions:
        measured["eps_dry"] = conditions.pop("dry_effectiveness")
    return rated, replace(points, conditions=conditions, measured=measured)


def _logarithms(device: Component, points: Points) -> list[Array]:
    """Of each flow over its rating."""
    flows = points.conditions
    return [np.log(flows[f"{s}_in.m_flow"] / device.values[f"m_{s}_rated"]) for s in SIDES]


def _step(
    device: Component,
    points: Points,
    quantities: Sequence[str],
    level: str,
    law: Callable[[Array, Array], Mapping[str, Array]] = lambda u, s: {},
    rows: Callable[[Points], np.ndarray] = every_row,
    **start: float,
) -> Step | None:
    """`level` and whichever terms of its `law` the points determine."""
    step = Step([name for name in quantities if name in points.measured], {}, rows)
    if not step.quantities or level in points.conditions or not len(own := step.of(points)):
        return None
    columns = law(*_logarithms(device, own))
    found = terms.determined(columns, own)
    optional = [name for name in found if not (name.startswith("dp_") and "exponent" in name)]
    first, most = step.quantities[0], MOST_RELATIVE_ERROR / RELATIVE_UNCERTAINTY
    if first.startswith("eps"):
        most = MOST_EFFECTIVENESS_ERROR / uncertainty(first, own.measured[first])
    return replace(
        step,
        most_error=most if own.is_data_sheet and "." not in first else None,
        parameters=dict.fromkeys([level, *found]),
        start=start | dict.fromkeys(optional, 0.0),
        optional=optional,
        assumed=[name for name in columns if name in USUAL_EXPONENTS and name not in found],
    )


def _effectiveness_law(mode: str) -> Callable[[Array, Array], dict[str, Array]]:
    return lambda u, s: {
        f"{mode}_primary_exponent": u,
        f"{mode}_secondary_exponent": s,
        f"{mode}_primary_curvature": u * u,
        f"{mode}_secondary_curvature": s * s,
        f"{mode}_cross_curvature": u * s,
    }


def _is_exhaust_result(quantity: str) -> bool:
    return quantity.startswith("secondary_out") or quantity == "water_evaporated"


def _cooling_results(points: Points) -> list[str]:
    found = [name for name in points.measured if not is_auxiliary(name) and name != "eps_dry"]
    return [name for name in found if not _is_exhaust_result(name)] or found


def _least_ratio(points: Points) -> float:
    """A search must start below what the secondary air can take up, where the slope is 0."""
    flows = points.conditions
    return float(np.min(flows["secondary_in.m_flow"] / flows["primary_in.m_flow"]))


def _is_wet(device: Component) -> Callable[[Points], np.ndarray]:
    return lambda points: points.value("spray", device) > 0


def _dry(device: Component, points: Points) -> Step | None:
    quantities, rows = _cooling_results(points), lambda part: ~_is_wet(device)(part)
    if "eps_dry" in points.measured:
        quantities, rows = ["eps_dry"], every_row
    start = min(device.values["dry_effectiveness"], 0.5 * _least_ratio(points))
    law = _effectiveness_law("dry")
    return _step(
        device, points, quantities, "dry_effectiveness", law, rows, dry_effectiveness=start
    )


def _wet(device: Component, points: Points) -> Step | None:
    start = min(device.values["wet_effectiveness"], _least_ratio(points))
    law, rows = _effectiveness_law("wet"), _is_wet(device)
    quantities = _cooling_results(points)
    if points.is_data_sheet and not np.isnan(points.measured.get("eps_wb", np.nan)).any():
        quantities = ["eps_wb"]  # makers derive the rest from it, and round them
    step = _step(
        device, points, quantities, "wet_effectiveness", law, rows, wet_effectiveness=start
    )
    spray = points.value("spray", device)
    if step and 0 < spray.min() < 0.9 * spray.max() and "eps_dry" not in points.measured:
        return replace(step, parameters={"dry_effectiveness": None, **step.parameters})
    return step


def _saturation(device: Component, points: Points) -> Step | None:
    quantities = [
        q for q in points.measured if _is_exhaust_result(q) and q not in _cooling_results(points)
    ]
    return _step(
        device, points, quantities, "saturation_efficiency",
        lambda u, s: {"saturation_exponent": 0.5 * (u + s)}, _is_wet(device),
    )  # fmt: skip


def saturation_for_water(device: Component, points: Points, least_bleed: float) -> float:
    """An evaporation that the sheet lacks is lowered, if it would leave next to no blowdown."""
    saturation = usual = device.values["saturation_efficiency"]
    used = points.measured.get("water_used")
    if used is not None and not any(map(_is_exhaust_result, points.measured)):
        for saturation in np.linspace(usual, min(usual, 0.3), 13):
            trial = device.with_values(saturation_efficiency=saturation)
            if not np.any(used < (1 + least_bleed) * evaluate(trial, points).water_evaporated):
                break
    return float(saturation)


def _bleed(device: Component, points: Points) -> Step | None:
    return _step(
        device, points, ["water_used"], "concentration_cycles",
        lambda u, s: _law("bleed", 0.5 * (u + s)), _is_wet(device),
        saturation_efficiency=saturation_for_water(device, points, LEAST_BLEED),
    )  # fmt: skip


def _law(name: str, load: Array) -> dict[str, Array]:
    return {f"{name}_exponent": load, f"{name}_curvature": load * load}


def _drop(side: str) -> Planner:
    name, index = f"dp_{side}", SIDES.index(side)
    return lambda device, points: _step(
        device, points, [name], f"{name}_rated", lambda *logs: _law(name, logs[index])
    )


def _fan(device: Component, points: Points) -> Step | None:
    """A drop that the sheet lacks is lowered, if no fan could overcome it on this power."""
    start = {}
    guessed = [f"dp_{side}_rated" for side in SIDES if f"dp_{side}" not in points.measured]
    if guessed and np.any((power := points.measured.get("P_fan", 0)) > 0):
        whole, known = (
            np.nansum(evaluate(each, points).P_fan * (power > 0)) / np.nansum(power)
            for each in (device, device.with_values(dict.fromkeys(guessed, 0.0)))
        )
        if whole * device.values["fan_efficiency"] > BEST_FAN and whole > known:
            share = max(1.0 - known, 0.0) / (whole - known)
            start = {name: share * device.values[name] for name in guessed}
    return _step(
        device,
        points,
        ["P_fan"],
        "fan_efficiency",
        lambda u, s: _law("fan", 0.5 * (u + s)),
        **start,
    )


def _pump(device: Component, points: Points) -> Step | None:
    return _step(
        device, points, ["P_pump"], "pump_head", lambda u, s: _law("pump", 0.5 * (u + s)),
        _is_wet(device),
    )  # fmt: skip


STEPS: Sequence[Planner] = (
    _dry, _wet, _saturation, _bleed, _drop("primary"), _drop("secondary"), _fan, _pump,
)  # fmt: skip


def completed(device: Component, fitted: Collection[str]) -> Component:
    """A dry effectiveness that the sheet lacks must not beat its wet one."""
    if "dry_effectiveness" in fitted:
        return device
    values = device.values
    return device.with_values(
        dry_effectiveness=min(values["dry_effectiveness"], values["wet_effectiveness"])
    )


def assumed(device: Component, known: Collection[str]) -> list[str]:
    """The parameters that matter to a year's result and that the sheet left open."""
    levels = (
        "wet_effectiveness", "dry_effectiveness", "saturation_efficiency", "dp_primary_rated",
        "dp_secondary_rated", "plate_length", "plate_width", "gap", "channel_pairs",
        "working_fraction", "rated_dp_process", "rated_dp_regeneration", "drive_power",
        "fan_efficiency", "water_flow", "pump_head", "pump_efficiency", "concentration_cycles",
    )  # fmt: skip
    values = device.values
    slopes = (name for name, usual in USUAL_EXPONENTS.items() if values.get(name) == usual)
    return [name for name in (*levels, *slopes) if name in values and name not in known]


def misses(quantities: Mapping[str, Agreement], follows_flows: bool) -> list[str]:
    """Warn of rows that the device does not reproduce. `warnings_about` checks the outlets."""
    found, remedy = [], "To match a data sheet closely at each flow, fit fixed_effectiveness."
    if follows_flows:
        remedy = "If it also depends on the entering air, keep the rows nearest your climate."
    for name, each in quantities.items():
        gaps = np.abs(each.fitted - each.measured)
        if name.startswith("eps"):
            most, unit = MOST_EFFECTIVENESS_ERROR, "points"
        else:
            gaps = each.relative_errors
            most, unit = MOST_RELATIVE_ERROR, "%"
        if "." not in name and gaps.max() > most:
            hint = "If the flows are of standard air, write scfm. " * name.startswith("Q_")
            found.append(
                f"The device is {100 * gaps.max():.2g} {unit} off the sheet's {name} in line "
                f"{each.lines[gaps.argmax()]}. Check that row. {hint}{remedy}"
            )
    return found

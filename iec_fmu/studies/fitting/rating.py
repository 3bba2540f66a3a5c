"""What a regression needs besides its polynomial: size, pressure drops and dry operation."""

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.variables import Array
from iec_fmu.models.coolers.fitted._fitted_cooler import FittedCooler
from iec_fmu.studies.fitting.points import Points, covers

_CARRIED = (
    "fan_efficiency", "water_flow", "pump_head", "pump_efficiency", "concentration_cycles", "drift",
    "recirculation", "working_fraction",
)  # fmt: skip


def at_tested_size(device: Component, points: Points) -> Component:
    """The device at the flows of the tests, unless its design flows are among them."""
    for name, tested in points.conditions.items():
        if name.endswith(".m_flow") and not covers(tested, device.values[name]):
            flow = float(np.median(tested))
            first = name.startswith("primary")
            device = device.sized_for(flow) if first else device.with_values({name: flow})
    for name in ("water_flow", "working_fraction"):
        tested = points.value(name, device)
        if (
            name in points.conditions
            and tested.max() > 0
            and not covers(tested, device.values[name])
        ):
            device = device.with_values({name: tested.max()})
    return device


def rated_like(device: Component, form: FittedCooler) -> Component:
    """The regression without its coefficients, rated as `device` is at its design point."""
    blank, inlets = Component(form), [inlet.name for inlet in form.inlets]
    values = {n: device.values[n] for n in _CARRIED if n in device.values and n in blank.values}
    values |= {name: v for name, v in device.values.items() if name.partition(".")[0] in inlets}
    values["water_flow"] = values["water_rated"] = values.get("water_flow") or 0.1
    loads = np.array([1.0, 0.8, 1.2])
    drops = device({f"{name}.m_flow": loads * values[f"{name}.m_flow"] for name in inlets})
    for name in ("dp_primary", "dp_secondary"):
        values[f"{name}_rated"] = drops[name][0]
        values[f"{name}_exponent"] = _power_law(loads, drops[name], 1.5)[1]
    for name in inlets:
        values[f"m_{name.removesuffix('_in')}_rated"] = values[f"{name}.m_flow"]
    if "secondary_in" in inlets:
        primary, secondary = (device.design_air(n).replace(X_w=0.002) for n in inlets)
        dry = device(
            primary_in=primary.replace(T=308.15), secondary_in=secondary.replace(T=298.15), spray=0
        )
        values["dry_effectiveness"] = np.clip((308.15 - dry.primary_out.T) / 10.0, 0, 1)
    else:
        values["fraction_rated"] = values["working_fraction"]
    return blank.with_values(values)


def measured_drops(rated: Component, points: Points, factors: dict[str, Array]) -> dict[str, float]:
    """The pressure drops' parameters, for those that were measured."""
    loads = {"dp_primary": factors["primary_flow"], "dp_secondary": factors.get("secondary_flow")}
    if "fraction" in factors:
        share = factors["fraction"] / rated.values["fraction_rated"]
        loads["dp_secondary"] = factors["primary_flow"] * share
    values = {}
    for name, load in loads.items():
        if load is not None and np.any(points.measured.get(name, 0) > 0):
            law = _power_law(load, points.measured[name], rated.values[f"{name}_exponent"])
            values[f"{name}_rated"], values[f"{name}_exponent"] = law
    return values


def _power_law(loads: Array, drops: Array, usual_exponent: float) -> tuple[float, float]:
    """The drop at a load of 1, and its exponent if the loads differ enough to show one."""
    known = drops > 0
    if not known.any():
        return 0.0, usual_exponent
    x, y = np.log(loads[known]), np.log(drops[known])
    exponent = float(np.clip(np.polyfit(x, y, 1)[0], 1, 3)) if np.ptp(x) > 0.1 else usual_exponent
    return float(np.exp(np.mean(y - exponent * x))), exponent

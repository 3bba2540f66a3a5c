"""Points from a factorial design run on a detailed cooler."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from iec_fmu.core.air import Air
from iec_fmu.core.component import Component
from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.core.ports import port_values
from iec_fmu.core.variables import Array, Settable
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.models.coolers.fitted._fitted_cooler import FittedCooler
from iec_fmu.physics import moist_air
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.studies.fitting.points import Points, read_off
from iec_fmu.studies.fitting.polynomial import QUANTITIES, STEADY
from iec_fmu.studies.fitting.result import evaluate
from iec_fmu.studies.ranges import checked_span
from iec_fmu.words import counted

CHECK_POINTS = 200
Box = dict[str, tuple[float, float]]


def box_for(device: Component, form: FittedCooler, ranges: Mapping[str, Any]) -> Box:
    """The ranges asked for, and for the other factors the usual ones around the design point."""
    primary, working = (device.design_air(device.model.inlets[i].name) for i in (0, -1))
    design = {"T_primary": primary.T, "T_secondary": working.T}
    design |= {"W_primary": primary.humidity_ratio, "W_secondary": working.humidity_ratio}
    box, factors = {}, {factor.name: factor for factor in form.factors}
    for name in ranges.keys() - factors.keys():
        raise unknown_name("factor", name, factors)
    for name, factor in factors.items():
        if name in ranges:
            limits = (0.01, 0.99) if name == "fraction" else factor.limits
            box[name] = checked_span(name, ranges[name], Settable(name, factor.unit, 0, limits, ""))
            if 0 < np.ptp(box[name]) < STEADY * factor.step - 1e-12:
                raise InputError(
                    f"The range of {name} is too narrow to fit a slope. Widen it to "
                    f"{STEADY * factor.step:g}, or give the same value for both ends."
                )
        elif name == "fraction":
            box[name] = (device.values["working_fraction"],) * 2
        else:
            values = [*factor.span, design.get(name, factor.span[0])]
            box[name] = min(values), max(values)
    return box


def design_points(
    device: Component, form: FittedCooler, box: Box, second_order: bool
) -> tuple[Points, Points]:
    """Two levels and the centre, or three levels; and seeded points inside, to check the fit on."""
    levels = (0.0, 0.5, 1.0) if second_order else (0.0, 1.0)
    rows = list(product(*(levels if high > low else (0.5,) for low, high in box.values())))
    rows += [] if second_order else [(0.5,) * len(box)]
    inside = np.random.default_rng(0).random((CHECK_POINTS, len(box)))
    return _run(device, form, box, np.array(rows)), _run(device, form, box, inside)


def _run(device: Component, form: FittedCooler, box: Box, shares: Array) -> Points:
    low, high = np.array(list(box.values())).T
    at = dict(zip(box, (low + shares * (high - low)).T, strict=True))
    conditions: dict[str, Any] = {}
    wall = np.inf
    for inlet in reversed(device.model.inlets):
        side, design = inlet.name.removesuffix("_in"), device.design_air(inlet.name)
        t = at[f"T_{side}"] - ZERO_CELSIUS
        # The form has no condensation, so primary air that is not a factor is kept from it.
        w = at[f"W_{side}"] if f"W_{side}" in at else min(design.humidity_ratio, wall)
        w = np.minimum(w, 0.98 * moist_air.saturation_humidity_ratio(t, design.p))
        flow = at[f"{side}_flow"] * design.m_flow
        air = Air.from_celsius(t, humidity_ratio=w, p=np.full(len(t), design.p), m_flow=flow)
        conditions |= port_values(inlet.name, air)
        wall = float(moist_air.saturation_humidity_ratio(air.wet_bulb.min(), design.p))
    conditions["spray"] = np.minimum(at["water"], 1.0)
    if "water_flow" in device.values:
        conditions["water_flow"] = np.maximum(at["water"], 1.0) * device.values["water_flow"]
    if "fraction" in at:
        conditions["working_fraction"] = at["fraction"]
    points = Points(f"a factorial design on {device.name}", conditions, {}, np.arange(len(shares)))
    result = evaluate(device, points)
    if failed := int(np.sum(result.residual > RESIDUAL_TOLERANCE)):
        raise InputError(
            f"{device.name} did not converge at {counted(failed, 'point')}. Narrow the ranges."
        )
    notes = []
    if flagged := int(np.sum(result.range_excess > 0)):
        notes.append(
            f"{flagged} of the design's {len(shares)} points lie outside the validated range of "
            f"{device.name}. The regression does not flag them."
        )
    measured = read_off(result, [QUANTITIES[name][0] for name in form.responses])
    return Points(points.source, conditions, measured, np.arange(1, len(shares) + 1), notes)

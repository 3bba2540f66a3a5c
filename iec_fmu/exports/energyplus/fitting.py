"""The object's numbers that give our model's cooling and water over a duty."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.result import Result
from iec_fmu.exports.energyplus.duty import Duty, at_site, design_flows, our_model
from iec_fmu.exports.energyplus.form import CoolerObject, Curve
from iec_fmu.exports.energyplus.installed import Installed
from iec_fmu.physics.stream import Stream

_SECONDARY_SHARES = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)
_FAN_SHARES = tuple(step / 20 for step in range(1, 21))
"""Close together, since straight lines between them overstate a cubic."""
_PRIMARY_SHARES = (0.8, 0.65, 0.5, 0.35, 0.2)
_HOURS_A_POINT = 20
_LEAST_SLOPE = 0.01
_DRY_RATING_C = (25.0, 5.0)
_DRY_RATING_HUMIDITY = 0.003


def fit_object(
    installed: Installed, duty: Duty, ours: Result, set_point_C: float, slows_its_fan: bool
) -> CoolerObject:
    """`duty` holds only hours in which EnergyPlus runs the cooler, and `ours` our model in them.

    A slower secondary fan evaporates less for each watt, and EnergyPlus's water does not. So the
    water is fitted either at full load, or with the fan slowed to hold the set point.
    """
    cooler = installed.cooler
    (delivered, working), few = design_flows(cooler), duty.thinned(_HOURS_A_POINT)
    pressure = float(np.mean(duty.primary.p))
    winter = at_site(cooler, *(Stream(0, t, _DRY_RATING_HUMIDITY, pressure) for t in _DRY_RATING_C))
    form = CoolerObject(
        primary_m3_s=delivered,
        secondary_m3_s=working,
        wet=_effectiveness(cooler, duty, lambda _: few, dry=False),
        dry=_effectiveness(cooler, winter, lambda _: winter, dry=True),
        fan=_fan(installed, few),
        pump_W=float(np.mean(ours.P_pump)),
        extra_water=0.0,
        dp_primary_Pa=float(np.mean(ours.dp_primary)) + installed.dp_primary,
    )
    shares = form.slowed(duty, set_point_C).secondary.m / duty.secondary.m

    def hours_at(share: float) -> Duty:
        """The fan runs slowly in mild hours, when the secondary air takes up less heat."""
        nearest = np.argsort(abs(shares - share), kind="stable")[:_HOURS_A_POINT]
        return duty.at(nearest) if share < 1 and shares.min() < 1 else few

    form = replace(form, wet=_effectiveness(cooler, duty, hours_at, dry=False))
    if slows_its_fan:
        duty = form.slowed(duty, set_point_C)
        ours = our_model(cooler, duty)
    else:  # the curve has its shape from a few hours, and its height from all
        height = form.wet.design * np.sum(ours.Q_sensible) / np.sum(form.cooling(duty))
        form = replace(form, wet=replace(form.wet, design=float(height)))
    extra = np.sum(ours.water_used) / np.sum(form.water(duty)) - 1.0
    return replace(form, extra_water=max(float(extra), 0.0))


def _effectiveness(
    cooler: Component, duty: Duty, hours_at: Callable[[float], Duty], dry: bool
) -> Curve:
    """Against the secondary flow over the primary, which can leave its design value in two ways.

    Below it, EnergyPlus has slowed the secondary fan. Above it, the primary flow has fallen.
    `hours_at` gives the hours to take for a share of the secondary flow.
    """
    shares = [(1.0, each) for each in _SECONDARY_SHARES] + [(each, 1.0) for each in _PRIMARY_SHARES]
    values = []
    for primary, secondary in shares:
        part = hours_at(secondary).scaled(primary, secondary)
        drive = part.primary.t - part.secondary.t if dry else part.drive
        given = our_model(cooler, part, 0.0 if dry else None).Q_sensible
        values.append(np.sum(given) / np.sum(part.primary.m * part.primary.cp * drive))
    design_ratio = float(np.mean((duty.secondary if dry else duty.wetted).m / duty.primary.m))
    ratios = [design_ratio * secondary / primary for primary, secondary in shares]
    design = len(_SECONDARY_SHARES) - 1
    # EnergyPlus's search for the secondary flow runs out of steps on a flat table.
    tilt = (np.array(ratios) / design_ratio) ** _LEAST_SLOPE
    level = np.array(values) / tilt
    level[design:] = np.maximum.accumulate(level[design:])
    level[design::-1] = np.minimum.accumulate(level[design::-1])
    return _through_zero(ratios, list(level * tilt), values[design])


def _fan(installed: Installed, duty: Duty) -> Curve:
    parts = [duty.scaled(secondary=share) for share in _FAN_SHARES]
    power = [float(np.mean(installed.fan(p, our_model(installed.cooler, p)))) for p in parts]
    return _through_zero(list(_FAN_SHARES), power, power[-1])


def _through_zero(x: list[float], values: list[float], design: float) -> Curve:
    """EnergyPlus seeks the secondary flow from 0 up, so the table must not jump there."""
    design = float(design) if design > 1e-6 else 0.0
    factors = np.maximum(values, 0.0) / design if design else np.ones(len(x))
    return Curve(design, np.array([0.0, *x]), np.array([0.0, *factors]))

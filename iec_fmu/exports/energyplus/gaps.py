"""How far the object is from our model, where it was fitted and away from there."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from iec_fmu.core.air import Air
from iec_fmu.core.component import Component
from iec_fmu.exports.energyplus.duty import (
    Application,
    Duty,
    at_site,
    our_model,
    wet_hours,
)
from iec_fmu.exports.energyplus.form import CoolerObject, runs
from iec_fmu.exports.energyplus.installed import Installed
from iec_fmu.physics.stream import Stream, mix
from iec_fmu.plants.stages._any_cooler import is_regenerative
from iec_fmu.units import Display
from iec_fmu.weather import load_weather

_OTHER_CLIMATES = ("golden", "tucson", "miami")
_NOISE = 1e-6
_ROOM = Air.from_celsius(24.0, relative_humidity=0.5)
_OUTDOOR_SHARE = 0.3
MIXED_AIR = f"On mixed air, {100 * _OUTDOOR_SHARE:.0f} % of it from outdoors"


@dataclass(frozen=True)
class Gap:
    """The object's totals over ours, less 1. The shares are of our cooling."""

    case: str
    cooling: float
    water: float
    outlet_K: float
    """The largest difference in the outlet temperature."""
    latent_share: float
    stopped_share: float
    """Our cooling in the hours in which EnergyPlus does not run the cooler."""
    out_of_range_share: float
    electricity: float


def find_gaps(
    installed: Installed, form: CoolerObject, use: Application, display: Display
) -> list[Gap]:
    """The first is at full load, the second holds the set point, and the rest vary the first."""
    cases = _cases(installed.cooler, form, use, display)
    return [_gap(installed, form, case, duty) for case, duty in cases if len(duty)]


def _cases(
    cooler: Component, form: CoolerObject, use: Application, display: Display
) -> Iterator[tuple[str, Duty]]:
    fitted = wet_hours(cooler, use)
    yield "At full load", fitted
    yield (
        f"With its fan slowed to hold {display.text(use.set_point_C, '°C', form='.3g')}",
        form.slowed(fitted, use.set_point_C),
    )
    few = fitted.thinned(60)
    yield "At half the primary flow", few.scaled(primary=0.5)
    yield "At half of both flows", few.scaled(0.5, 0.5)
    if "primary_in" not in use.held and not is_regenerative(cooler):
        yield MIXED_AIR, _on_mixed_air(cooler, few)
    for name in _OTHER_CLIMATES:
        if name != use.weather.name.lower():
            elsewhere = replace(use, weather=load_weather(name))
            yield f"In {name.title()}", wet_hours(cooler, elsewhere).thinned(60)
    if not use.held and not is_regenerative(cooler):
        exhaust = {"secondary_in": _ROOM}
        humid = wet_hours(cooler, Application(load_weather("miami"), exhaust, use.set_point_C))
        room = display.text(_ROOM.dry_bulb, "°C", form=".0f")
        yield f"In Miami, on exhaust at {room}, 50 %", humid.thinned(60)


def _on_mixed_air(cooler: Component, duty: Duty) -> Duty:
    """In the hot hours alone: in the others an economiser would take only outdoor air."""
    outdoor = duty.primary.but(m=_OUTDOOR_SHARE)
    room = Stream(1.0 - _OUTDOOR_SHARE, _ROOM.dry_bulb, _ROOM.humidity_ratio, outdoor.p)
    mixed = at_site(cooler, mix(outdoor, room), duty.secondary)
    return mixed.at((outdoor.t > _ROOM.dry_bulb) & (mixed.drive > 0))


def _gap(installed: Installed, form: CoolerObject, case: str, duty: Duty) -> Gap:
    ours, cooling = our_model(installed.cooler, duty), form.cooling(duty)
    electricity = max(float(np.sum(installed.electricity(duty, ours))), _NOISE)
    total = max(float(np.sum(ours.Q_total)), _NOISE)
    return Gap(
        case,
        cooling=float(np.sum(cooling)) / total - 1.0,
        water=float(np.sum(form.water(duty)) / max(np.sum(ours.water_used), _NOISE**2)) - 1.0,
        outlet_K=float(np.max(abs(cooling - ours.Q_sensible) / (duty.primary.m * duty.primary.cp))),
        latent_share=1.0 - float(np.sum(ours.Q_sensible)) / total,
        stopped_share=float(np.sum(ours.Q_total[~runs(duty)])) / total,
        out_of_range_share=float(np.sum(ours.Q_total[ours.range_excess > _NOISE])) / total,
        electricity=max(float(np.sum(form.electricity(duty))), _NOISE) / electricity - 1.0,
    )

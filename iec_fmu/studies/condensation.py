"""Min's three states of a cooler's primary wall, for outdoor air and for a climate's hours."""

from dataclasses import dataclass

import numpy as np

from iec_fmu.core.air import Air
from iec_fmu.core.breaches import limit_sentences
from iec_fmu.core.component import Component
from iec_fmu.core.result import Result
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.physics import moist_air
from iec_fmu.weather import Weather

REGIONS = ("none", "partial", "total")
FULLY_WET = 0.99
"""The condensation ratio from which a wall counts as wet all over. Its last corner wets slowly."""
_HALVINGS = 12


@dataclass(frozen=True)
class CondensationMap:
    device: str
    weather: Weather
    secondary: Air
    """The working air, at the climate's median pressure."""
    region: Array
    """For each step of the weather, an index of `REGIONS`."""
    dry_bulb: Array
    """°C along the borders."""
    borders: Array
    """Two rows of kg/kg: where the wall begins to wet, and where it is wet all over. Each follows
    saturation where no air reaches it."""
    warnings: list[str]
    """The limits that the cooler passes in this weather."""

    @property
    def hours(self) -> dict[str, float]:
        step = self.weather.step_s / 3600.0
        return {name: step * int(np.sum(self.region == at)) for at, name in enumerate(REGIONS)}


def _region(result: Result) -> Array:
    return 1 * (result.condensation_ratio > 0.0) + (result.condensation_ratio >= FULLY_WET)


def condensation_map(device: Component, weather: Weather) -> CondensationMap:
    """With outdoor air as the primary. The flows, spray and working air are the design's."""
    if "cells" not in device.model.chosen or len(device.model.inlets) != 2:
        raise InputError(
            f"{device.name} cannot be mapped. That needs a cooler that is modelled cell by cell "
            "and has its own secondary inlet, such as condensing_crossflow."
        )
    flow, design = device.design_air("primary_in").m_flow, device.design_air("secondary_in")

    def working(p: Array | float) -> Air:
        humidity = min(design.relative_humidity, 1.0)
        return Air.from_celsius(
            design.dry_bulb, relative_humidity=humidity, p=p, m_flow=design.m_flow
        )

    def run(t: Array, w: Array, p: Array | float) -> Result:
        outdoors = Air.from_celsius(t, humidity_ratio=w, p=p, m_flow=flow)
        return device(primary_in=outdoors, secondary_in=working(p))

    pressure, hottest = float(np.median(weather.pressure_Pa)), weather.dry_bulb_C.max()
    t = np.linspace(min(weather.dry_bulb_C.min(), 10.0) - 20.0, max(hottest, 40.0) + 8.0, 120)
    saturated = moist_air.saturation_humidity_ratio(t, pressure)
    low, high = np.zeros((2, len(t))), np.tile(np.minimum(saturated, 0.06), (2, 1))
    for _ in range(_HALVINGS):
        middle = 0.5 * (low + high)
        beyond = _region(run(t, middle, pressure)) > np.array([[0], [1]])
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    year = run(weather.dry_bulb_C, weather.humidity_ratio, weather.pressure_Pa)
    warnings = limit_sentences(device, year)[0]
    return CondensationMap(
        device.name, weather, working(pressure), _region(year), t, high, warnings
    )

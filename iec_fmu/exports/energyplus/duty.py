"""The air that a cooler meets in an EnergyPlus model, and what our model makes of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from iec_fmu.core.air import Air
from iec_fmu.core.component import Component
from iec_fmu.core.ports import port_names
from iec_fmu.core.result import Result
from iec_fmu.physics import moist_air
from iec_fmu.physics.stream import Stream
from iec_fmu.plants.stages._any_cooler import is_regenerative
from iec_fmu.units import STANDARD_AIR
from iec_fmu.weather import Weather

USUAL_SET_POINT_C = 13.0
DRY_BELOW_C = 7.0
"""Secondary dry bulb below which the spray stops. Dry air at 7 °C has a wet bulb near 0 °C."""
WETTED_MARGIN_K = 0.01
"""Keeps rounding from putting that air below its wet bulb, or below `DRY_BELOW_C`."""
_LEAST_DRIVE_K = 0.5
_MOST_HOURS = 300
_OUTPUTS = {"Q_total", "Q_sensible", "water_used", "dp_primary", "dp_secondary", "P_fan", "P_pump"}


def can_export(device: Component) -> bool:
    """Whether this is a cooler with the ports and signals of the shipped ones."""
    model = device.model
    inlets = [inlet.name for inlet in model.inlets]
    turns_back = inlets == ["primary_in"] and "working_fraction" in device.values
    return (
        model.kind == "cooler"
        and (turns_back or inlets == ["primary_in", "secondary_in"])
        and "spray" in device.values
        and {each.name for each in model.outputs} >= _OUTPUTS
    )


def is_packaged(cooler: Component) -> bool:
    return getattr(cooler.model, "packaged", False)


@dataclass(frozen=True)
class Application:
    """Where and how the cooler works. Inlets that are not `held` take outdoor air."""

    weather: Weather
    held: Mapping[str, Air]
    set_point_C: float


@dataclass(frozen=True)
class Duty:
    """Both streams at a number of hours. The primary flow is the delivered one."""

    primary: Stream
    secondary: Stream

    def __len__(self) -> int:
        return np.size(self.primary.t)

    def at(self, hours: np.ndarray | slice) -> "Duty":
        def of(air: Stream) -> Stream:
            return Stream(*(each[hours] for each in np.broadcast_arrays(*vars(air).values())))

        return Duty(of(self.primary), of(self.secondary))

    def thinned(self, most: int) -> "Duty":
        # Sorted first, or a stride of 12 would always meet the same time of day.
        order = np.argsort(self.drive, kind="stable")
        count = min(most, len(self))
        return self.at(order[((np.arange(count) + 0.5) * len(self) / count).astype(int)])

    def scaled(self, primary: float = 1.0, secondary: float = 1.0) -> "Duty":
        return Duty(
            self.primary.but(m=self.primary.m * primary),
            self.secondary.but(m=self.secondary.m * secondary),
        )

    @property
    def wetted(self) -> Stream:
        """The secondary air that the object receives in wet operation: see `idf._wetting`."""
        air = self.secondary
        bulb = moist_air.wet_bulb(air.t, air.w, air.p)
        t = np.maximum(bulb, DRY_BELOW_C) + WETTED_MARGIN_K
        shown = air.but(t=t, w=moist_air.humidity_ratio_from_wet_bulb(t, bulb, air.p))
        return shown.but(m=air.volume_flow * shown.density / (1.0 + shown.w))

    @property
    def drive(self) -> np.ndarray:
        """K from the primary dry bulb down to the secondary wet bulb."""
        return self.primary.t - moist_air.wet_bulb(
            self.secondary.t, self.secondary.w, self.secondary.p
        )


def design_flows(cooler: Component) -> tuple[float, float]:
    """m³/s of delivered and of secondary air. EnergyPlus states its flows as standard air."""
    intake = cooler.values["primary_in.m_flow"] / STANDARD_AIR
    if is_regenerative(cooler):
        share = cooler.values["working_fraction"]
        return (1.0 - share) * intake, share * intake
    return intake, cooler.values["secondary_in.m_flow"] / STANDARD_AIR


def at_site(cooler: Component, primary: Stream, secondary: Stream) -> Duty:
    """These states, with the mass flows that EnergyPlus makes of the design volume flows."""
    delivered, working = design_flows(cooler)
    return Duty(
        primary.but(m=delivered * moist_air.density(20.0, 0.0, np.mean(primary.p))),
        secondary.but(m=working * secondary.density / (1.0 + secondary.w)),
    )


def wet_hours(cooler: Component, use: Application) -> Duty:
    """A sample of the hours with spray and a need to cool."""
    weather, held = use.weather, use.held
    outdoor = Stream(0.0, weather.dry_bulb_C, weather.humidity_ratio, weather.pressure_Pa)

    def state(inlet: str) -> Stream:
        if inlet not in held:
            return outdoor
        t, w = held[inlet].dry_bulb, held[inlet].humidity_ratio
        w = np.minimum(w, moist_air.saturation_humidity_ratio(t, outdoor.p))
        return replace(outdoor, t=np.full(len(weather), t), w=w)

    year = at_site(cooler, state("primary_in"), state("secondary_in"))
    wanted = (year.primary.t > use.set_point_C) & (year.secondary.t >= DRY_BELOW_C)
    return year.at(wanted & (year.drive > _LEAST_DRIVE_K)).thinned(_MOST_HOURS)


def our_model(cooler: Component, duty: Duty, spray: float | None = None) -> Result:
    """With the device's own spray, unless one is given."""
    values = {} if spray is None else {"spray": spray}
    inlets = {"primary_in": duty.primary, "secondary_in": duty.secondary}
    if is_packaged(cooler):  # it slows as a whole, and the rest of the air goes round it
        fraction = cooler.values["working_fraction"]
        intake = np.minimum(duty.primary.m / (1.0 - fraction), duty.secondary.m / fraction)
        inlets = {"primary_in": duty.primary.but(m=intake)}
    elif is_regenerative(cooler):
        intake = duty.primary.m + duty.secondary.m
        limits = cooler.settable["working_fraction"].limits
        values["working_fraction"] = np.clip(duty.secondary.m / intake, *limits)
        inlets = {"primary_in": duty.primary.but(m=intake)}
    for name, air in inlets.items():
        values |= zip(port_names(name), air.to_port(), strict=True)
    return cooler(values)

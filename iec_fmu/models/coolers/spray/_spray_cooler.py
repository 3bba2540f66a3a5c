"""What both models of Comino et al.'s 119-plate spray cooler share."""

from dataclasses import replace
from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models._auxiliaries import RECIRCULATION, auxiliary_parameters
from iec_fmu.models.coolers import _plates as plates
from iec_fmu.models.coolers._cooler import Cooler
from iec_fmu.models.coolers._limits import MORE_WATER, RESIZE, Readings
from iec_fmu.physics import moist_air, ops, surfaces
from iec_fmu.physics.channel import Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream

TESTED = surfaces.DIMPLED_CORE
"""Either side of the unit of Table 1."""
SURFACE = replace(plates.SURFACE, default="dimpled")
NORMAL_DENSITY = 1.2
LITRES_AN_HOUR = moist_air.WATER_DENSITY / 3.6e6
"""kg/s in one l/h."""
LAMINAR_NUSSELT = 7.54
PRIMARY_VELOCITY = (0.98 * 3.7, 1.02 * 3.7)
"""Every test ran at 3.7 m/s, which the paper also calls 1,200 m³/h: hence the 2 %."""
ENVELOPE = {
    "t_primary": (28.0, 60.0),
    "t_secondary": (25.0, 38.0),
    "x_secondary": (8.0, 16.0),
    "v_secondary": (0.98 * 3.7, 1.02 * 5.7),
    "water": (0.99 * 30.0, 1.01 * 65.0),
}
"""The calibration range and cases A to C, in °C, g/kg, m/s and l/h."""
TESTED_WATER = Limit(
    "water_tested", "1", (ENVELOPE["water"][0], None),
    "the water flow, in l/h for each 119 plates,", MORE_WATER, scale=35.0,
)  # fmt: skip


def tested_limits(note: bool) -> tuple[Limit, ...]:
    """The tested plates and `ENVELOPE`. The dry result, also measured, holds for any air."""
    advice = "" if note else "Use spray_crossflow, which is a physical model."

    def limit(
        name: str, unit: str, low: float, high: float, quantity: str, scale: float | None = None
    ) -> Limit:
        remedy = RESIZE if unit in ("m/s", "1") else advice
        return Limit(name, unit, (low, high), quantity, remedy, scale=scale, note=note)

    def factor(name: str, unit: str, quantity: str) -> Limit:
        low, high = (_in_si(name, end) for end in ENVELOPE[name])
        return limit(name, unit, low, high, quantity)

    length, width, gap, _ = TESTED
    return (
        limit("v_primary", "m/s", *PRIMARY_VELOCITY, "the primary air's velocity", 2.0),
        factor("v_secondary", "m/s", "the secondary air's velocity"),
        factor("t_primary", "K", "the primary inlet's dry bulb"),
        factor("t_secondary", "K", "the secondary inlet's dry bulb"),
        factor("x_secondary", "kg/kg", "the secondary air's humidity ratio"),
        limit("water", "1", 0.0, ENVELOPE["water"][1], "the spray, in l/h for each 119 plates,"),
        limit("plate_length", "m", length, length, "the plate's length", length),
        limit("plate_width", "m", width, width, "the plate's width", width),
        limit("gap", "m", gap, gap, "the gap", gap),
    )


def _in_si(name: str, value: Real) -> Real:
    if name.startswith("t_"):
        return value + moist_air.ZERO_CELSIUS
    return value / 1000.0 if name == "x_secondary" else value


def normal_velocity(channels: Channels, air: Stream) -> Real:
    """m/s at 1.2 kg/m³ (Eqs. 9 and 26)."""
    return air.m_flow / (NORMAL_DENSITY * channels.flow_area)


def conductance(channels: Channels, air: Stream, surface: str = "dimpled") -> Real:
    """W/K between the air and the walls. Dimpled plates follow Eq. 19."""
    nusselt = surfaces.nusselt(surface, channels, air, LAMINAR_NUSSELT)
    return channels.wall_area * channels.coefficient(air, nusselt)


def pressure_drop(v: Values, channels: Channels, air: Stream) -> Real:
    if v.surface == "dimpled":
        return surfaces.dimpled_drop(channels, air, v.dp_nominal)
    return channels.pressure_drop(air, surfaces.MEASURED_MINOR_LOSSES)


class SprayCooler(Cooler):
    """Subclasses write `exchange`."""

    parameters: tuple[Parameter, ...] = (
        *plates.plate_parameters(TESTED.length, TESTED.width, TESTED.gap, TESTED.count),
        Parameter(
            "dp_nominal", "Pa", 100.0, (0, 1e4),
            "Pressure drop of the dimpled plates at 3.2 m/s and 35 °C",
        ),
        *auxiliary_parameters(water_flow=45.0 * LITRES_AN_HOUR, pump_head=92.0),  # 9 bar
        RECIRCULATION,
        plates.TRANSFER_FACTOR,
    )  # fmt: skip

    def channels(self, v: Values) -> tuple[Channels, Channels]:
        return plates.crossflow_channels(v)

    def factors(self, v: Values) -> dict[str, Real]:
        """`ENVELOPE`'s factors, scaled to the tested unit's plate count (Eqs. 26 and 27)."""
        wet = self.channels(v)[1]
        water = v.spray * v.water_flow * TESTED.flow_area / wet.flow_area
        return {
            "t_primary": v.primary_in.t,
            "t_secondary": v.secondary_in.t,
            "x_secondary": 1000.0 * v.secondary_in.w,
            "v_secondary": normal_velocity(wet, v.secondary_in),
            "water": water / LITRES_AN_HOUR,
        }

    def pressure_drops(self, v: Values) -> dict[str, Real]:
        """`dp_primary` and `dp_secondary`."""
        dry, wet = self.channels(v)
        return {
            "dp_primary": pressure_drop(v, dry, v.primary_in),
            "dp_secondary": pressure_drop(v, wet, v.secondary_in),
        }

    def readings(self, v: Values) -> Readings:
        """For `tested_limits`, `TESTED_WATER` and the surface's limits."""
        (dry, wet), factors = self.channels(v), self.factors(v)
        supply = v.water_flow * TESTED.flow_area / wet.flow_area
        return {
            **{name: (_in_si(name, value), v.spray) for name, value in factors.items()},
            "v_primary": normal_velocity(dry, v.primary_in),
            "v_secondary": factors["v_secondary"],
            "water_tested": (supply / LITRES_AN_HOUR, v.spray),
            **plates.flow_readings(v.surface, (dry, v.primary_in), (wet, v.secondary_in)),
        }

    def equations(self, v: Values) -> dict[str, Any]:
        """The tested unit has no sump, so it uses all the water that it sprays."""
        results = super().equations(v)
        evaporated = results["water_evaporated"]
        left = v.spray * v.water_flow - evaporated
        run_off = ops.where(left < 0, 0.0, left)  # `maximum` would halve the slope at spray = 0
        bleed = results["water_used"] - evaporated
        used = evaporated + (1.0 - v.recirculation) * run_off + v.recirculation * bleed
        return {**results, "water_used": used}

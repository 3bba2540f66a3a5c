"""What both models of Comino et al.'s 119-plate spray cooler share."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models.coolers._cooler import Cooler, auxiliary_parameters, plate_parameters
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.channel import PRANDTL, Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream

TESTED = Channels(length=0.47, width=0.47, gap=0.00321, count=59)
"""Either side of the unit of Table 1."""
NORMAL_DENSITY = 1.2
LITRES_AN_HOUR = moist_air.WATER_DENSITY / 3.6e6
"""kg/s."""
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
_ROUNDING = 1e-9


def normal_velocity(channels: Channels, air: Stream) -> Real:
    """m/s at 1.2 kg/m³ (Eqs. 9 and 26)."""
    return air.m_flow / (NORMAL_DENSITY * channels.flow_area)


def coefficient(channels: Channels, air: Stream) -> Real:
    """W/(m²·K) by Eq. 19, but no less than laminar flow gives: Eq. 19 falls to 0 with the flow."""
    fitted = 0.0185 * ops.maximum(channels.reynolds(air), 1.0) ** 0.928 * PRANDTL ** (1 / 3)
    return channels.coefficient(air, ops.maximum(fitted, LAMINAR_NUSSELT))


def pressure_drop(channels: Channels, air: Stream, nominal: Real) -> Real:
    """The paper gives one point. Blasius's exponents carry it to other flows and sizes."""
    density = air.density / moist_air.density(35.0, 0.01, moist_air.STANDARD_PRESSURE)
    shape = channels.length / TESTED.length * (TESTED.gap / channels.gap) ** 1.25
    velocity = ops.maximum(channels.velocity(air), 0.0)
    return nominal * shape * density**0.75 * (velocity / 3.2) ** 1.75


class SprayCooler(Cooler):
    """Subclasses write `exchange`."""

    parameters: tuple[Parameter, ...] = (
        *plate_parameters(TESTED.length, TESTED.width, TESTED.gap, TESTED.count),
        Parameter(
            "dp_nominal", "Pa", 100.0, (0, 1e4),
            "Pressure drop of the tested plates at 3.2 m/s and 35 °C",
        ),
        *auxiliary_parameters(water_flow=45.0 * LITRES_AN_HOUR, pump_head=92.0),  # 9 bar
        Parameter("recirculation", "1", 0.0, (0, 1), "0: run-off is drained; 1: a sump returns it"),
    )  # fmt: skip

    def channels(self, v: Values) -> tuple[Channels, Channels]:
        """The primary channels, and the secondary ones across them."""
        primary = Channels(v.plate_length, v.plate_width, v.gap, v.channel_pairs)
        return primary, primary._replace(length=v.plate_width, width=v.plate_length)

    def factors(self, v: Values) -> dict[str, Real]:
        """The operating point as the tested unit would see it (Eqs. 26 and 27), as `ENVELOPE`."""
        wet = self.channels(v)[1]
        water = v.spray * v.water_flow * TESTED.flow_area / wet.flow_area
        return {
            "t_primary": v.primary_in.t,
            "t_secondary": v.secondary_in.t,
            "x_secondary": 1000.0 * v.secondary_in.w,
            "v_secondary": normal_velocity(wet, v.secondary_in),
            "water": water / LITRES_AN_HOUR,
        }

    def hydraulics(self, v: Values) -> dict[str, Real]:
        """`dp_primary` and `dp_secondary`."""
        dry, wet = self.channels(v)
        return {
            "dp_primary": pressure_drop(dry, v.primary_in, v.dp_nominal),
            "dp_secondary": pressure_drop(wet, v.secondary_in, v.dp_nominal),
        }

    def outside_rig(self, v: Values) -> Real:
        """How far the air flows and the plates are from those tested, wet or dry."""
        dry, wet = self.channels(v)
        return ops.maximum(
            ops.excess(normal_velocity(wet, v.secondary_in), *ENVELOPE["v_secondary"]),
            ops.excess(normal_velocity(dry, v.primary_in), *PRIMARY_VELOCITY, scale=2.0),
            ops.absolute(v.plate_length / TESTED.length - 1.0),
            ops.absolute(v.plate_width / TESTED.width - 1.0),
            ops.absolute(v.gap / TESTED.gap - 1.0),
        )

    def outside_envelope(self, v: Values) -> Real:
        """How far the operating point is from the wet tests."""
        beyond = (ops.excess(value, *ENVELOPE[name]) for name, value in self.factors(v).items())
        return ops.maximum(self.outside_rig(v), *beyond)

    def outside_tests(self, v: Values) -> Real:
        """A `range_excess`. Dry operation was measured too, and is not tied to the air's state."""
        wetness = ops.ramp(self.factors(v)["water"], 0.0, ENVELOPE["water"][0])
        beyond = ops.maximum(self.outside_rig(v), wetness * self.outside_envelope(v))
        return ops.maximum(beyond - _ROUNDING, 0.0)

    def equations(self, v: Values) -> dict[str, Any]:
        """The tested unit has no sump, so it uses all the water that it sprays."""
        results = super().equations(v)
        evaporated = results["water_evaporated"]
        left = v.spray * v.water_flow - evaporated
        run_off = ops.where(left < 0, 0.0, left)  # `maximum` would halve the slope at spray = 0
        bleed = results["water_used"] - evaporated
        used = evaporated + (1.0 - v.recirculation) * run_off + v.recirculation * bleed
        return {**results, "water_used": used}

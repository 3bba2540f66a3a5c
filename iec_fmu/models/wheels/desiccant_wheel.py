"""A silica gel wheel, from the combined potentials of Jurinak (1982)."""

from dataclasses import dataclass

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models.wheels._wheel import Drying, Wheel, air_limits, air_readings, wheel_parameters
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream

DRIEST, WETTEST = 1e-3, 0.1
"""kg/kg. F2 plunges towards bone-dry air, and would move water against the second law."""
COLDEST, HOTTEST = -40.0, 140.0
"""°C. Air beyond these four limits has the potentials of air at the limit."""
SHARPNESS = 3.0
"""The exponent of `flow_law`, fitted to a resolved wheel: see scripts/derive_wheel_law.py."""
UNCHECKED = "The wheel's model has not been checked there."
_STEPS = 10


@dataclass(frozen=True)
class _Potentials:
    f1: Real
    """Nearly constant along a line of constant enthalpy."""
    f2: Real
    """Nearly constant along a line of constant relative humidity."""

    @classmethod
    def of(cls, air: Stream) -> "_Potentials":
        x = (air.t + moist_air.ZERO_CELSIUS) ** 1.490
        return cls(-2865.0 / x + 4.344 * air.w**0.8624, x / 6360.0 - 1.127 * air.w**0.07969)

    def towards(self, other: "_Potentials", eta_1: Real, eta_2: Real) -> "_Potentials":
        return _Potentials(
            self.f1 + eta_1 * (other.f1 - self.f1), self.f2 + eta_2 * (other.f2 - self.f2)
        )

    def state(self, near: Stream) -> tuple[Stream, Real]:
        """The air that has these potentials, and the error left in F1."""
        # Newton's method on x = T^1.490 along the line of F2, where F1 rises with x.
        power = 0.8624 / 0.07969
        x = 6360.0 * (self.f2 + 1.127 * near.w**0.07969)
        for step in range(_STEPS + 1):
            root = ops.maximum((x / 6360.0 - self.f2) / 1.127, 1e-3)  # w^0.07969
            moisture = 4.344 * root**power
            error = moisture - 2865.0 / x - self.f1
            if step < _STEPS:
                slope = power * moisture / (root * 1.127 * 6360.0) + 2865.0 / x**2
                x = x - ops.clip(error / slope, -600.0, 0.3 * x)
        t = x ** (1 / 1.490) - moist_air.ZERO_CELSIUS
        return near.but(t=t, w=root ** (1 / 0.07969)), ops.absolute(error)


def flow_law(ratio: Real, balanced: Real, uptake: Real, sharpness: Real = SHARPNESS) -> Real:
    """The share of the `balanced` drying that is left at a flow `ratio` below 1.

    Each kg of regeneration air can carry `uptake` kg of water. The drying is a smooth minimum of
    what the process air can give and what the regeneration air can carry off.
    """
    given, carried = ((water * water + 1e-16) ** (sharpness / 2) for water in (balanced, uptake))
    return ratio * ((given + carried) / (given + ratio**sharpness * carried)) ** (1.0 / sharpness)


class DesiccantWheel(Wheel):
    """Silica gel wheel with two constant effectivenesses, after Jurinak.

    The process air moves the shares `eta_1` and `eta_2` of the way to the regeneration air's two
    potentials; 0 and 1 make the ideal wheel. With less regeneration air than process air, it
    dries as a resolved wheel at its best speed does. The regeneration outlet follows from the
    balances, and takes no more water than an ideal wheel would give it.
    """

    parameters = (
        Parameter(
            "eta_1", "1", 0.08, (0, 0.5),
            "Effectiveness for heat carried over (Jurinak's potential F1); 0 is ideal",
        ),
        Parameter(
            "eta_2", "1", 0.8, (0.5, 1),
            "Effectiveness for drying (Jurinak's potential F2); 1 is ideal",
        ),
        *wheel_parameters(regeneration_flow=1.0),
    )  # fmt: skip
    validity = (
        *Wheel.validity,
        *air_limits("process", (10.0, 45.0), (0.002, 0.03), UNCHECKED),
        *air_limits("regeneration", (50.0, 120.0), (0.002, 0.03), UNCHECKED),
        Limit(
            "flow_ratio", "1", (0.245, None), "the ratio of regeneration to process air flow",
            UNCHECKED,
        ),
    )  # fmt: skip

    def drying(self, v: Values, flow_ratio: Real) -> Drying:
        process, regeneration = (
            air.but(t=ops.clip(air.t, COLDEST, HOTTEST), w=ops.clip(air.w, DRIEST, WETTEST))
            for air in (v.process_in, v.regeneration_in)
        )
        at_process, at_regeneration = _Potentials.of(process), _Potentials.of(regeneration)
        dried, error = at_process.towards(at_regeneration, v.eta_1, v.eta_2).state(process)
        # At best the regeneration air leaves in equilibrium with the entering process air.
        spent, spent_error = at_regeneration.towards(at_process, v.eta_1, 1.0).state(process)
        balanced, uptake = process.w - dried.w, spent.w - regeneration.w
        ratio, most = ops.minimum(flow_ratio, 1.0), flow_ratio * uptake
        wanted = balanced * flow_law(ratio, balanced, uptake)
        water = ops.clip(wanted, ops.minimum(most, 0.0), ops.maximum(most, 0.0))
        # Air drier than DRIEST gives up water in proportion to what it holds.
        donor = ops.where(water > 0.0, v.process_in.w, v.regeneration_in.w)
        water = water * ops.minimum(donor / DRIEST, 1.0)

        validity = {
            **air_readings("process", v.process_in),
            **air_readings("regeneration", v.regeneration_in),
            "flow_ratio": ratio,
        }
        return Drying(
            water=water,
            enthalpy=ratio * (dried.h - process.h),
            residual=ops.maximum(error, spent_error),
            validity=validity,
        )

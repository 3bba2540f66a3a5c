"""A counter-flow coil with a dry part, where the air enters, and a wet part behind it.

The wet part is a heat exchanger in enthalpy (Threlkeld's method), with the saturation curve taken
as the straight line from the entering water to the air's dew point, between which the whole wet
surface lies. Levels are in K above that dew point, where the surface turns wet; the air's level
is its enthalpy over its specific heat.
"""

from functools import cache
from typing import Any, NamedTuple

from iec_fmu.models.coils._root import distance_from_zero, first_zero
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.stream import Stream

_SHORTEST_CHORD = 0.5
_SMALLEST_DIFFERENCE = 1e-6


class Levels(NamedTuple):
    """The two entering streams."""

    air: Real
    water: Real
    slope: Real
    """Of saturation enthalpy with temperature, over the air's specific heat."""

    @classmethod
    def of(cls, air: Stream, t_water: Real) -> "Levels":
        dew_point = ops.minimum(moist_air.dew_point(air.w, air.p), air.t)
        top = ops.maximum(dew_point, t_water + _SHORTEST_CHORD)
        rise = saturation_enthalpy(top, air.p) - saturation_enthalpy(t_water, air.p)
        return cls(air.t - dew_point, t_water - dew_point, rise / ((top - t_water) * air.cp))


class Duty(NamedTuple):
    """The coil at one water flow."""

    air: Real
    water: Real
    slope: Real
    ntu: Real
    """Of the air side alone."""
    resistance_ratio: Real
    """Water side over air side."""
    capacity_ratio: Real
    """Air over water."""

    def drops(self, wet_share: Real) -> tuple[Real, Real, Real]:
        """The air's fall in level over the dry and the wet part, and the surface between them."""
        air, water, slope, ntu, resistance, capacity = self
        dry = _air_effectiveness((1.0 - wet_share) * ntu / (1.0 + resistance), capacity)
        wet = _air_effectiveness(wet_share * ntu / (1.0 + slope * resistance), slope * capacity)
        over_wet = wet * (air - dry * (air - water) - slope * water) / (1.0 - wet * dry * capacity)
        water_between = water + capacity * over_wet
        over_dry = dry * (air - water_between)
        surface = (resistance * (air - over_dry) + water_between) / (1.0 + resistance)
        return over_dry, over_wet, surface

    def wet_share(self) -> tuple[Real, Real]:
        """The share of the surface below the dew point, and the error left in K."""
        share = _boundary()(ca.vertcat(*self))
        return share, distance_from_zero(share, self.drops(share)[2])


@cache
def _boundary() -> Any:
    def surface(share: Real, data: Any) -> Real:
        return Duty(*ca.vertsplit(data)).drops(share)[2]

    return first_zero("coil_wet_share", surface, len(Duty._fields), 1e-11)


def _air_effectiveness(ntu: Real, capacity_ratio: Real) -> Real:
    """Counter-flow, referred to the air whichever stream is the smaller."""
    x = ops.maximum(ntu * (1.0 - capacity_ratio), -50.0)
    near = ops.absolute(x) < 1e-6
    reach = ops.where(
        near, ntu * (1.0 - x / 2), -ops.expm1(-x) / ops.where(near, 1.0, 1.0 - capacity_ratio)
    )
    return reach / (1.0 + capacity_ratio * reach)


def rated_ntu(levels: Levels, drop: Real, resistance: Real, capacity: Real) -> tuple[Real, Real]:
    """The air-side NTU that lowers the air's level by `drop`, and the K by which none can."""
    entering, water, slope = levels
    leaving = entering - drop
    between = ops.clip((capacity * leaving - water) / (resistance + capacity), leaving, entering)
    points = (entering, between, leaving)
    dry = [air - (water + capacity * (air - leaving)) for air in points]
    wet = [air - slope * (water + capacity * (air - leaving)) for air in points]
    ntu = (1.0 + resistance) * (entering - between) / _log_mean(dry[0], dry[1])
    ntu += (1.0 + slope * resistance) * (between - leaving) / _log_mean(wet[1], wet[2])
    pinch = ops.minimum(*map(ops.maximum, dry, wet))
    return ops.minimum(ntu, 200.0), ops.maximum(-pinch, 0.0)


def _log_mean(a: Real, b: Real) -> Real:
    a, b = ops.maximum(a, _SMALLEST_DIFFERENCE), ops.maximum(b, _SMALLEST_DIFFERENCE)
    near = ops.absolute(a - b) < 1e-6 * b
    return ops.where(near, (a + b) / 2, (a - b) / ops.where(near, 1.0, ops.log(a / b)))


def saturation_enthalpy(t: Real, p: Real) -> Real:
    return moist_air.enthalpy(t, moist_air.saturation_humidity_ratio(t, p))


def leaving_air(air: Stream, duty: Duty, wet_share: Real) -> Stream:
    """The air behind the coil, before any fog in it is drained."""
    over_dry, over_wet, _ = duty.drops(wet_share)
    t_between, dew_point = air.t - over_dry, air.t - duty.air
    # The wet part acts as one saturated surface, which the air approaches on a straight line.
    contact = -ops.expm1(-duty.ntu * wet_share)
    level = duty.air - over_dry - over_wet / (contact + 1e-12)
    level = ops.clip(level, ops.minimum(duty.slope * duty.water, 0.0), 0.0)
    h_surface = saturation_enthalpy(dew_point, air.p) + air.cp * level
    t_surface = dew_point
    for _ in range(4):  # Newton's method; in the logarithm the curve is nearly straight
        w, w_slope = moist_air.saturation_curve(t_surface, air.p)
        h = moist_air.enthalpy(t_surface, w) + 2e5
        slope = moist_air.specific_heat(w) + w_slope * moist_air.vapour_enthalpy(t_surface)
        t_surface = t_surface - ops.log(h / (h_surface + 2e5)) * h / slope
    t = t_between - contact * (t_between - t_surface)
    h = air.h - air.cp * (over_dry + over_wet)
    w = ops.minimum((h - moist_air.CP_DRY_AIR * t) / moist_air.vapour_enthalpy(t), air.w)
    w = ops.maximum(w, 0.0)
    return air.but(t=moist_air.temperature_from_enthalpy(h, w), w=w)

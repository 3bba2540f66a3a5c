"""A counter-flow coil with a dry part, where the air enters, and a wet part behind it.

The wet part is a heat exchanger in enthalpy (Threlkeld's method), with the saturation curve taken
as the straight line from the entering water to the air's dew point, between which the whole wet
surface lies. Levels are in K above that dew point, where the surface turns wet; the air's level
is its enthalpy over its specific heat.
"""

from typing import NamedTuple

from iec_fmu.physics import effectiveness, moist_air, ops, saturated_air
from iec_fmu.physics.ops import Real
from iec_fmu.physics.roots import distance_from_zero, unit_root
from iec_fmu.physics.stream import Stream

_SHORTEST_CHORD = 0.5
_SMALLEST_DIFFERENCE = 1e-6
_SURFACE_BIAS = 1e-4
"""K. With little water, much of the surface is at the dew point. This fixes the wet share."""


class Levels(NamedTuple):
    """The levels of the two entering streams, and the line that stands in for saturation."""

    air: Real
    water: Real
    slope: Real
    """Slope of the saturation enthalpy with temperature, over the air's specific heat."""
    chord_correction: Real
    """Factor on the wet part's NTU, for the driving difference that the straight line hides."""

    @classmethod
    def of(cls, air: Stream, t_water: Real) -> "Levels":
        dew_point = ops.minimum(moist_air.dew_point(air.w, air.p), air.t)
        top = ops.maximum(dew_point, t_water + _SHORTEST_CHORD)
        low, middle, high = (
            saturated_air.enthalpy(t, air.p) for t in (t_water, (t_water + top) / 2, top)
        )
        # On average the curve lies 2/3 of its greatest distance below the line, and the driving
        # difference is about half of that between the entering streams.
        hidden = 2.0 / 3.0 * ((low + high) / 2 - middle)
        driving = 0.5 * ops.maximum(air.h - low, high - low)
        slope = (high - low) / ((top - t_water) * air.cp)
        return cls(air.t - dew_point, t_water - dew_point, slope, 1.0 + hidden / driving)


class Operation(NamedTuple):
    """The coil at one water flow."""

    air: Real
    water: Real
    slope: Real
    chord_correction: Real
    ntu: Real
    """Transfer units of the air side alone."""
    resistance_ratio: Real
    """Thermal resistance of the water side over that of the air side."""
    capacity_ratio: Real
    """Heat capacity rate of the air over that of the water."""

    def drops(self, wet_share: Real) -> tuple[Real, Real, Real]:
        """The air's fall in level over the dry and the wet part, and the surface between them."""
        air, water, slope, chord_correction, ntu, resistance, capacity = self
        dry = _air_effectiveness((1.0 - wet_share) * ntu / (1.0 + resistance), capacity)
        wet_ntu = wet_share * chord_correction * ntu / (1.0 + slope * resistance)
        wet = _air_effectiveness(wet_ntu, slope * capacity)
        over_wet = wet * (air - dry * (air - water) - slope * water) / (1.0 - wet * dry * capacity)
        water_between = water + capacity * over_wet
        over_dry = dry * (air - water_between)
        surface = (resistance * (air - over_dry) + water_between) / (1.0 + resistance)
        return over_dry, over_wet, surface + _SURFACE_BIAS * wet_share

    def wet_share(self) -> tuple[Real, Real]:
        """The share of the surface below the dew point, and the error left in K."""
        share, _ = unit_root(_surface_between, 0.0, *self, tolerance=1e-11)
        return share, distance_from_zero(share, self.drops(share)[2])


def _surface_between(wet_share: Real, *operation: Real) -> Real:
    return Operation(*operation).drops(wet_share)[2]


def _air_effectiveness(ntu: Real, capacity_ratio: Real) -> Real:
    """Counter-flow, referred to the air whichever stream is the smaller."""
    return effectiveness.shares(effectiveness.counterflow, ntu, 1.0, 1.0 / capacity_ratio)[0]


class Rated(NamedTuple):
    ntu: Real
    """Transfer units of the air side."""
    wet_share: Real
    shortfall: Real
    """K by which even an infinite coil would miss the rating."""


def rated_ntu(levels: Levels, drop: Real, resistance: Real, capacity: Real) -> Rated:
    """The coil that lowers the air's level by `drop`."""
    entering, water, slope, chord_correction = levels
    leaving = entering - drop
    between = ops.clip((capacity * leaving - water) / (resistance + capacity), leaving, entering)
    points = (entering, between, leaving)
    dry = [air - (water + capacity * (air - leaving)) for air in points]
    wet = [air - slope * (water + capacity * (air - leaving)) for air in points]
    ntu = (1.0 + resistance) * (entering - between) / _log_mean(dry[0], dry[1])
    wet_ntu = (
        (1.0 + slope * resistance)
        / chord_correction
        * (between - leaving)
        / _log_mean(wet[1], wet[2])
    )
    ntu += wet_ntu
    pinch = ops.minimum(*map(ops.maximum, dry, wet))
    return Rated(ops.minimum(ntu, 200.0), wet_ntu / (ntu + 1e-30), ops.maximum(-pinch, 0.0))


def _log_mean(a: Real, b: Real) -> Real:
    a, b = ops.maximum(a, _SMALLEST_DIFFERENCE), ops.maximum(b, _SMALLEST_DIFFERENCE)
    near = ops.absolute(a - b) < 1e-6 * b
    return ops.where(near, (a + b) / 2, (a - b) / ops.where(near, 1.0, ops.log(a / b)))


def leaving_air(air: Stream, operation: Operation, wet_share: Real) -> Stream:
    """The air behind the coil, before any fog in it is drained."""
    over_dry, over_wet, _ = operation.drops(wet_share)
    t_between, dew_point = air.t - over_dry, air.t - operation.air
    # The wet part acts as one saturated surface, which the air approaches on a straight line.
    contact = -ops.expm1(-operation.ntu * wet_share)
    level = operation.air - over_dry - over_wet / (contact + 1e-12)
    level = ops.clip(level, ops.minimum(operation.slope * operation.water, 0.0), 0.0)
    h_surface = saturated_air.enthalpy(dew_point, air.p) + air.cp * level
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

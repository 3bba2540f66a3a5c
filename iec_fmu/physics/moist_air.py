"""Moist air as a mixture of ideal gases, after ASHRAE Handbook: Fundamentals (2017), chapter 1.

Temperatures `t` are in °C, pressures `p` in Pa, and humidity ratios `w` in kg per kg of dry air.
Enthalpies are in J per kg of dry air, zero for dry air and for liquid water at 0 °C. Saturation
is over ice below the triple point. The functions do not check their arguments: `Air` does.
"""

from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.saturation import TRIPLE_POINT, quick_pressure, rough_pressure
from iec_fmu.units import pressure_at_elevation as pressure_at_elevation

ZERO_CELSIUS = 273.15
STANDARD_PRESSURE = 101_325.0
MOLAR_MASS_RATIO = 0.621945
R_DRY_AIR = 287.042
CP_DRY_AIR = 1006.0
CP_VAPOUR = 1860.0
CP_WATER = 4186.0
CP_ICE = 2100.0
LATENT_HEAT = 2_501_000.0
SUBLIMATION_HEAT = 2_830_000.0
WATER_DENSITY = 998.0
LOWEST_DEW_POINT = -100.0
"""The end of the saturation curve. Drier air, bone-dry air included, reports this dew point."""

# Hyland and Wexler's ln(p_ws), Eqs. 5 and 6: the factors of 1/T, 1, T, T², T³, T⁴ and ln T.
_OVER_ICE = (
    -5.6745359e3, 6.3925247, -9.677843e-3, 6.2215701e-7, 2.0747825e-9, -9.484024e-13, 4.1635019,
)  # fmt: skip
_OVER_WATER = (
    -5.8002206e3, 1.3914993, -4.8640239e-2, 4.1764768e-5, -1.4452093e-8, 0.0, 6.5459673,
)  # fmt: skip
# t ≈ x·(a + b·x) / (1 + c·x), with x = ln(p_ws) above the triple point's: fitted to within 0.1 K.
_FROST_POINT = (12.1396, -0.00579947, -0.0451138)
_DEW_POINT = (13.7508, -0.0537096, -0.0609032)
# Air at or above the boiling point never saturates. The cap keeps its humidity ratio finite.
_MOST_VAPOUR_FRACTION = 0.999


def log_saturation_pressure(t: Real) -> tuple[Real, Real]:
    """ln(p_ws / Pa), and its slope in 1/K."""
    kelvin = t + ZERO_CELSIUS
    inverse, log_kelvin = 1.0 / kelvin, ops.log(kelvin)

    def curve(c: tuple[float, ...]) -> tuple[Real, Real]:
        polynomial = c[1] + kelvin * (c[2] + kelvin * (c[3] + kelvin * (c[4] + kelvin * c[5])))
        its_slope = c[2] + kelvin * (2 * c[3] + kelvin * (3 * c[4] + kelvin * (4 * c[5])))
        return (
            c[0] * inverse + polynomial + c[6] * log_kelvin,
            its_slope + inverse * (c[6] - c[0] * inverse),
        )

    frozen, ice, water = t < TRIPLE_POINT, curve(_OVER_ICE), curve(_OVER_WATER)
    return ops.where(frozen, ice[0], water[0]), ops.where(frozen, ice[1], water[1])


def saturation_pressure(t: Real) -> Real:
    """The saturation pressure in Pa, from −100 to 200 °C."""
    return ops.exp(log_saturation_pressure(t)[0])


def vapour_pressure(w: Real, p: Real) -> Real:
    """The partial pressure of the water vapour, in Pa."""
    return p * w / (MOLAR_MASS_RATIO + w)


def humidity_ratio_from_vapour_pressure(p_vapour: Real, p: Real) -> Real:
    """The humidity ratio at a vapour pressure in Pa."""
    p_vapour = ops.minimum(p_vapour, _MOST_VAPOUR_FRACTION * p)
    return MOLAR_MASS_RATIO * p_vapour / (p - p_vapour)


def saturation_humidity_ratio(t: Real, p: Real) -> Real:
    """The humidity ratio at saturation, and so that of air whose dew point is `t`."""
    return humidity_ratio_from_vapour_pressure(saturation_pressure(t), p)


def saturation_curve(t: Real, p: Real) -> tuple[Real, Real]:
    """The saturation humidity ratio, and its slope in 1/K."""
    log_pressure, log_slope = log_saturation_pressure(t)
    w = humidity_ratio_from_vapour_pressure(ops.exp(log_pressure), p)
    return w, w * (1.0 + w / MOLAR_MASS_RATIO) * log_slope


def quick_saturation_curve(t: Real, p: Real, rough: bool = False) -> tuple[Real, Real]:
    """`saturation_curve` to 2e-10, from −102 to 202 °C, in half the time once compiled.

    If `rough`, it is quicker still, and as close as `rough_pressure`.
    """
    w = humidity_ratio_from_vapour_pressure((rough_pressure if rough else quick_pressure)(t), p)
    return w, w * (1.0 + w * (1.0 / MOLAR_MASS_RATIO)) * log_saturation_pressure(t)[1]


def humidity_ratio_from_relative_humidity(t: Real, relative_humidity: Real, p: Real) -> Real:
    """The humidity ratio at a relative humidity from 0 to 1."""
    return humidity_ratio_from_vapour_pressure(relative_humidity * saturation_pressure(t), p)


def relative_humidity(t: Real, w: Real, p: Real) -> Real:
    """The relative humidity as a fraction: 1 at saturation."""
    return vapour_pressure(w, p) / saturation_pressure(t)


def mass_fraction(w: Real) -> Real:
    """Water per kg of moist air, the ports' `X_w`."""
    return w / (1.0 + w)


def humidity_ratio_from_mass_fraction(x_w: Real) -> Real:
    """The humidity ratio for the ports' `X_w`."""
    return x_w / (1.0 - x_w)


def specific_heat(w: Real) -> Real:
    """The specific heat in J/K per kg of dry air."""
    return CP_DRY_AIR + CP_VAPOUR * w


def vapour_enthalpy(t: Real) -> Real:
    """The enthalpy of water vapour, in J/kg."""
    return LATENT_HEAT + CP_VAPOUR * t


def water_enthalpy(t: Real) -> Real:
    """The enthalpy of liquid water, in J/kg."""
    return CP_WATER * t


def enthalpy(t: Real, w: Real) -> Real:
    """The enthalpy in J per kg of dry air."""
    return CP_DRY_AIR * t + w * vapour_enthalpy(t)


def temperature_from_enthalpy(h: Real, w: Real) -> Real:
    """The dry bulb in °C, from J per kg of dry air."""
    return (h - LATENT_HEAT * w) / specific_heat(w)


def density(t: Real, w: Real, p: Real) -> Real:
    """The density in kg of moist air per m³."""
    return p * (1.0 + w) / (R_DRY_AIR * (t + ZERO_CELSIUS) * (1.0 + w / MOLAR_MASS_RATIO))


@ops.shared
def saturation_temperature(p_vapour: Real) -> Real:
    """The inverse of `saturation_pressure`, no lower than `LOWEST_DEW_POINT`."""
    target = ops.log(ops.maximum(p_vapour, saturation_pressure(LOWEST_DEW_POINT)))
    above = target - log_saturation_pressure(TRIPLE_POINT)[0]
    a, b, c = (ops.where(above < 0.0, *pair) for pair in zip(_FROST_POINT, _DEW_POINT, strict=True))
    t = TRIPLE_POINT + above * (a + above * b) / (1.0 + above * c)
    for _ in range(2):
        value, slope = log_saturation_pressure(t)
        t = t - (value - target) / slope
    return t


def dew_point(w: Real, p: Real) -> Real:
    """The dew point in °C. Below 0.01 °C it is the frost point."""
    return saturation_temperature(vapour_pressure(w, p))


def _bulb(frozen: Real) -> tuple[Real, Real]:
    """The heat of evaporation at 0 °C, and the specific heat, of what wets the bulb."""
    return ops.where(frozen, SUBLIMATION_HEAT, LATENT_HEAT), ops.where(frozen, CP_ICE, CP_WATER)


def humidity_ratio_from_wet_bulb(t: Real, t_wet: Real, p: Real) -> Real:
    """Eqs. 33 and 35. Negative if no air at `t` has so low a wet bulb."""
    latent, cp_bulb = _bulb(t_wet < 0.0)
    taken_up = (latent + (CP_VAPOUR - cp_bulb) * t_wet) * saturation_humidity_ratio(t_wet, p)
    return (taken_up - CP_DRY_AIR * (t - t_wet)) / (latent + CP_VAPOUR * t - cp_bulb * t_wet)


def _adiabatic_saturation(t: Real, w: Real, p: Real, latent: Real, cp_bulb: Real) -> Real:
    # Multiplied by (p − p_ws), the balance has no pole at the boiling point and is convex, so
    # Newton's method descends to the root from a start above it.
    fog = ops.maximum(w - humidity_ratio_from_vapour_pressure(rough_pressure(t), p), 0.0)
    x = ops.minimum(t + fog * latent / CP_DRY_AIR, 30.0 + 0.15 * t + 70.0 * w / (0.1 + w))
    heat_slope = -CP_DRY_AIR - cp_bulb * w
    for pressure in (*[rough_pressure] * 5, quick_pressure, saturation_pressure):
        log_slope = log_saturation_pressure(x)[1]
        p_saturated = pressure(x)
        heat = CP_DRY_AIR * (t - x) + w * (latent + CP_VAPOUR * t - cp_bulb * x)
        total = heat + MOLAR_MASS_RATIO * (latent + (CP_VAPOUR - cp_bulb) * x)
        total_slope = heat_slope + MOLAR_MASS_RATIO * (CP_VAPOUR - cp_bulb)
        slope = p_saturated * (total * log_slope + total_slope) - p * heat_slope
        x = x - (p_saturated * total - p * heat) / slope
    return x


def wet_bulb(t: Real, w: Real, p: Real) -> Real:
    """The thermodynamic wet bulb, over ice below 0 °C.

    Near 0 °C some air has both an ice bulb just below zero and a wet bulb just above it. This
    returns the wet bulb there, so it steps by up to 0.7 K where that solution ends.
    """
    return _adiabatic_saturation(t, w, p, *_bulb(w < humidity_ratio_from_wet_bulb(t, 0.0, p)))


@ops.shared
def liquid_wet_bulb(t: Real, w: Real, p: Real) -> Real:
    """The wet bulb over liquid water: `wet_bulb` above 0 °C, and continuous."""
    return _adiabatic_saturation(t, w, p, LATENT_HEAT, CP_WATER)

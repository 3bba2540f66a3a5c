"""The humidity ratio from whichever measure of humidity a file or a user gives."""

from iec_fmu.physics import moist_air
from iec_fmu.physics.ops import Real

TEMPERATURES = ("dew_point", "wet_bulb")
"""The measures that are in °C. The others are fractions, or in kg/kg."""


def to_humidity_ratio(measure: str, value: Real, t: Real, p: Real) -> Real:
    """For air at a dry bulb `t` in °C and a pressure `p` in Pa. The result is not checked."""
    match measure:
        case "humidity_ratio":
            return value
        case "relative_humidity":
            return moist_air.humidity_ratio_from_relative_humidity(t, value, p)
        case "wet_bulb":
            return moist_air.humidity_ratio_from_wet_bulb(t, value, p)
        case "dew_point":
            return moist_air.saturation_humidity_ratio(value, p)
        case "specific_humidity" | "X_w":
            return moist_air.humidity_ratio_from_mass_fraction(value)
    raise ValueError(f"'{measure}' is not a measure of humidity.")

"""Numbers with the units that engineers type, read into SI."""

import re
from typing import Any

from iec_fmu.errors import InputError
from iec_fmu.units import names
from iec_fmu.units.table import STANDARD_AIR, WATER, Unit, find_unit, units_of

ELEVATIONS = (-500.0, 9000.0)
_QUANTITY = re.compile(r"\s*([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan|inf))\s*(.*?)\s*", re.I)
_ONLY_FOR = {"cfm": "air", "acfm": "air", "scfm": "air", "gpm": "water", "gal/h": "water"}


def pressure_at_elevation(elevation: Any) -> Any:
    """Pa of the standard atmosphere at an elevation in m (ASHRAE Fundamentals, ch. 1, Eq. 3)."""
    return 101_325.0 * (1.0 - 2.25577e-5 * elevation) ** 5.2559


def split_quantity(name: str, text: str) -> tuple[float, str]:
    """'24 °C' gives (24.0, '°C'): the number, and its unit as typed."""
    match = _QUANTITY.fullmatch(text.replace("−", "-"))
    if match is None or match[2].startswith((",", ".")):
        remedy = "Write one with a decimal point, and no mark between thousands."
        raise InputError(f"{name} = '{text}' is not a number. {remedy}")
    return float(match[1]), match[2]


def conversion(
    typed: str, si: str, name: str = "", *, difference: bool = False, density: Any = None
) -> Unit:
    """The way from the unit `typed` to `si`, for the variable `name`.

    A volume flow is taken for kg/s at `density`. Without one it is water or standard air, as the
    unit or else the name says. The error's text follows a subject, such as "Column 'x' ".
    """
    fluid = names.fluid(name) if si == "kg/s" else None
    unit = find_unit(typed, si)
    if unit is None and si == "kg/s" and (volume := find_unit(typed, "m3/s")):
        if density is None:
            density = _density(volume.symbol, _ONLY_FOR.get(volume.symbol, fluid))
        unit = Unit(volume.symbol, si, volume.factor * density)
    if unit is None or (fluid and _ONLY_FOR.get(unit.symbol, fluid) != fluid):
        raise InputError(f"has a unit that does not fit. Use one of: {_choices(si, name)}.")
    return unit._replace(offset=0.0) if difference else unit


def _density(symbol: str, fluid: str | None) -> float:
    if symbol == "acfm":
        raise InputError("is in acfm, but the air's density is not known here. Give scfm or kg/s.")
    if fluid is None:
        raise InputError(
            "is a volume flow, which could be of air or of water. Give kg/s, scfm or gpm."
        )
    return WATER if fluid == "water" else STANDARD_AIR


def _choices(si: str, name: str) -> str:
    if si == "1":
        return "none, or %"
    units = [*units_of(si).values(), *(units_of("m3/s").values() if si == "kg/s" else ())]
    fluid = names.fluid(name)
    symbols = (u.symbol for u in units if not fluid or _ONLY_FOR.get(u.symbol, fluid) == fluid)
    elevation = ", or an elevation in m or ft" if si == "Pa" and names.is_barometric(name) else ""
    money = ", each also with a currency or with cents, as in ct/kWh" * si.startswith("1/(kW")
    return ", ".join(dict.fromkeys(symbols)) + elevation + money


def to_si(
    name: str, text: str, unit: str, *, difference: bool = False, density: Any = None
) -> float:
    """Read a number that is in the SI `unit` or names its own, as in '4 mm' or '4000cfm'.

    A barometric pressure, named `p` or `pressure`, may be given as an elevation: '5280ft'.
    """
    number, typed = split_quantity(name, text)
    if not typed:
        return number
    if unit == "Pa" and names.is_barometric(name) and (length := find_unit(typed, "m")):
        if length.symbol not in ("m", "km", "ft"):  # 29.92 in is a barometer's reading
            raise InputError(
                f"{name} = '{text}' is unclear. Write a pressure in inHg or mmHg, or an elevation "
                "in m or ft."
            )
        if not ELEVATIONS[0] <= length.to_si(number) <= ELEVATIONS[1]:
            low, high = ELEVATIONS
            raise InputError(
                f"{name} = '{text}' is not a possible elevation. Give {low:g} to {high:g} m."
            )
        return pressure_at_elevation(length.to_si(number))
    try:
        return conversion(typed, unit, name, difference=difference, density=density).to_si(number)
    except InputError as error:
        raise InputError(f"{name} = '{text}' {error}") from None

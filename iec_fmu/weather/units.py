"""The units of weather columns: as the user says, as the header says, or as the values show."""

from dataclasses import dataclass

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.physics.moist_air import ZERO_CELSIUS, pressure_at_elevation
from iec_fmu.tables import Column, Table
from iec_fmu.units import conversion, unit_key
from iec_fmu.units.table import units_of
from iec_fmu.weather.arrays import median
from iec_fmu.weather.options import FLAG


@dataclass(frozen=True)
class ColumnUnit:
    symbol: str
    scale: float = 1.0
    zero: float = 0.0

    def convert(self, values: np.ndarray) -> np.ndarray:
        return (values - self.zero) * self.scale


@dataclass(frozen=True)
class Quantity:
    """Values are in °C, Pa, kg/kg, or a fraction for relative humidity."""

    label: str
    units: dict[str, ColumnUnit]
    option: str
    low: float
    high: float
    near: float
    """How close to its neighbour a value like 99.9 must be to count as a reading."""


def _unit(symbol: str, si: str) -> ColumnUnit:
    known = conversion(symbol, si)
    zero = round(known.from_si(ZERO_CELSIUS), 9) if si == "K" else 0.0
    return ColumnUnit(symbol, known.factor, zero)


def _units(si: str, *symbols: str) -> dict[str, ColumnUnit]:
    """These of the table's units, by the key of each spelling that the table has for them."""
    chosen = {conversion(symbol, si): _unit(symbol, si) for symbol in symbols}
    spellings = {key: chosen[unit] for key, unit in units_of(si).items() if unit in chosen}
    return {unit_key(unit.symbol): unit for unit in chosen.values()} | spellings


_TEMPERATURE = _units("K", "°C", "°F", "K")
_PRESSURE = _units("Pa", "Pa", "hPa", "mbar", "kPa", "bar", "atm", "inHg", "mmHg", "psi")
_RELATIVE = _units("1", "%", "fraction")
_RELATIVE |= dict.fromkeys(("1", "01"), _RELATIVE["fraction"])
_BY_MASS = _units("kg/kg", "kg/kg", "g/kg", "lb/lb", "gr/lb")
_BY_MASS |= dict.fromkeys(("-", "1", "0-1", "01", "kgkg-1"), _BY_MASS["kg/kg"])
_PRESSURE["in"] = _PRESSURE["inhg"]  # as American stations write it
FAHRENHEIT = _TEMPERATURE["f"]

QUANTITIES = {
    "dry_bulb": Quantity("dry bulb", _TEMPERATURE, "temperature_unit", -70.0, 70.0, 3.0),
    "dew_point": Quantity("dew point", _TEMPERATURE, "humidity_unit", -90.0, 70.0, 1.0),
    "wet_bulb": Quantity("wet bulb", _TEMPERATURE, "humidity_unit", -70.0, 70.0, 1.0),
    "relative_humidity": Quantity("relative humidity", _RELATIVE, "humidity_unit", 0.0, 1.1, 0.1),
    "humidity_ratio": Quantity("humidity ratio", _BY_MASS, "humidity_unit", 0.0, 0.06, 0.001),
    "specific_humidity": Quantity("specific humidity", _BY_MASS, "humidity_unit", 0.0, 0.06, 0.001),
    "pressure": Quantity("pressure", _PRESSURE, "pressure_unit", 45_000.0, 115_000.0, 500.0),
}


def named_unit(quantity: Quantity, spelling: str) -> ColumnUnit | None:
    key = unit_key(spelling)
    for remark in ("water", "dryair", "air", "h2o", "da", "vapour", "vapor"):  # kgWater/kgDryAir
        key = key.replace(remark, "")
    return quantity.units.get(key)


def unit_error(
    table: Table, column: Column, quantity: Quantity, cause: str, *units: str
) -> InputError:
    symbols = units or dict.fromkeys(u.symbol.lstrip("°") for u in quantity.units.values())
    first, *others = ("percent" if symbol == "%" else symbol for symbol in symbols)
    return InputError(
        f"{table.source}: column '{column.header.text}' {cause}. "
        f"Name its unit with {FLAG}{quantity.option}={first} (or {', '.join(others)})."
    )


def _pressure_unit(
    table: Table, column: Column, typical: float, elevation: float | None
) -> ColumnUnit:
    quantity = QUANTITIES["pressure"]
    keys = ["pa", "hpa", "kpa", "mmhg"]
    if len(column.header.name) > 2:  # a bare P with small values may be rain or power
        keys += ["bar", "inhg", "psi"]
    candidates = [_PRESSURE[key] for key in keys]
    fitting = [u for u in candidates if quantity.low <= typical * u.scale <= 107_000.0]
    if len(fitting) > 1:  # 790 is a high site's in hPa, but a rare high's at sea level in mmHg
        fitting = [u for u in fitting if typical * u.scale <= 104_000.0]
    if len(fitting) > 1 and elevation is not None:
        expected = pressure_at_elevation(elevation)
        fitting = [u for u in fitting if abs(typical * u.scale / expected - 1.0) < 0.1]
    if len(fitting) != 1:
        cause = f"has values near {typical:g}, which do not show the unit of an air pressure"
        raise unit_error(table, column, quantity, cause)
    return fitting[0]


def infer_unit(
    table: Table, column: Column, key: str, values: np.ndarray, elevation: float | None
) -> ColumnUnit:
    """The header's unit, or the only one in which `values`, free of missing codes, are weather."""
    quantity, typical, highest = QUANTITIES[key], median(values), float(values.max())
    stated = named_unit(quantity, column.header.unit)
    if column.header.unit and not stated:
        raise unit_error(table, column, quantity, f"has the unknown unit '{column.header.unit}'")
    if key == "pressure":
        if stated and quantity.low <= typical * stated.scale <= quantity.high:
            return stated
        return _pressure_unit(table, column, typical, elevation)
    if key == "relative_humidity":
        if 0 < highest <= 1.1 and stated is not _RELATIVE["fraction"]:
            cause = f"never exceeds {highest:g}, so it could be a fraction or per cent"
            raise unit_error(table, column, quantity, cause, "fraction", "%")
        return stated or _RELATIVE["%"]
    if stated:
        return stated
    if quantity.units is _BY_MASS:
        if highest > 35.0:
            raise unit_error(table, column, quantity, f"has no unit, and reaches {highest:g}")
        return _BY_MASS["kg/kg" if typical < quantity.high else "g/kg"]
    if typical > 150.0:
        return _TEMPERATURE["k"]
    if typical > 45.0 or highest > 57.0:  # hotter than any weather on record, if it is in °C
        cause = f"has no unit, and reaches {highest:g}, which looks like °F"
        raise unit_error(table, column, quantity, cause, "F", "C")
    return _TEMPERATURE["c"]

"""Numbers, units and names as a reader of the report sees them."""

import math

from iec_fmu.core.variables import Settable
from iec_fmu.physics.moist_air import ZERO_CELSIUS

_UNITS = {
    "1": "",
    "m2": "m²",
    "m3": "m³",
    "1/m3": "per m³",
    "1/(kW.h)": "per kWh",
    "kg/(kW.h)": "kg/kWh",
}


def number(value: float | None, decimals: int | None = None) -> str:
    """Whole numbers from 100 up and three digits below, unless `decimals` is given."""
    if value is None:
        return "–"
    if not math.isfinite(value):
        return "not a number"
    if abs(value) >= 1e15:
        text = f"{value:.3g}"
    elif decimals is not None:
        text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    else:
        text = f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 4) + 0.0:.3g}"
    return text.replace("-", "−")


def hours(value: float) -> str:
    """Exact to the minute, so that one short step does not read as none."""
    return f"{value:,.2f}".rstrip("0").removesuffix(".") if not 0 < value < 0.01 else "<0.01"


def setting(variable: Settable, value: float) -> str:
    """With enough digits to repeat the run."""
    unit = _UNITS.get(variable.unit, variable.unit)
    if unit == "K" and not variable.difference:
        value, unit = round(value - ZERO_CELSIUS, 9), "°C"
    return f"{value:,.6g} {unit}".strip()


def spoken(name: str) -> str:
    return name.replace("_", " ")


def air_name(port: str) -> str:
    """'outdoor' gives 'outdoor air'."""
    return spoken(port) if "air" in port.lower().split("_") else f"{spoken(port)} air"

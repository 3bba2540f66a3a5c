"""Performance curves: DOE-2's polynomials, power laws, and the ranges in which they hold."""

from collections.abc import Sequence

from iec_fmu.core.air import KELVIN_LIMITS, PRESSURE_LIMITS
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real

HELD_AT_LIMIT = "The curves are held at their limit. Give curves that cover this condition."
_TERMS = ("x", "x²", "y", "y²", "x·y")


def curve_parameters(name: str, coefficients: Sequence[float], meaning: str) -> list[Parameter]:
    """`NAME_1` onward: three for a quadratic in x, or six for a biquadratic in x and y."""
    terms = ["Constant term", *(f"Coefficient of {term}" for term in _TERMS)]
    return [
        Parameter(f"{name}_{number}", "1", value, (-1000, 1000), f"{term} in the {meaning}")
        for number, (value, term) in enumerate(zip(coefficients, terms, strict=False), 1)
    ]


def curve(v: Values, name: str, x: Real, y: Real = None) -> Real:
    """The polynomial of `curve_parameters`."""
    terms = (1.0, x, x * x) if y is None else (1.0, x, x * x, y, y * y, x * y)
    return sum(v[f"{name}_{number}"] * term for number, term in enumerate(terms, 1))


def range_parameters(
    name: str, unit: str, span: tuple[float, float], quantity: str, widest: float = 100.0
) -> tuple[Parameter, Parameter]:
    """`NAME_min` and `NAME_max`. Those of a ratio may lie from 1 / `widest` to `widest`."""
    limits = {"K": KELVIN_LIMITS, "Pa": PRESSURE_LIMITS}.get(unit, (1.0 / widest, widest))
    return (
        Parameter(f"{name}_min", unit, span[0], limits, f"Lowest {quantity}"),
        Parameter(f"{name}_max", unit, span[1], limits, f"Highest {quantity}"),
    )


def within_range(v: Values, name: str, value: Real) -> Real:
    """`value`, held between `NAME_min` and `NAME_max`, so that no curve is extrapolated."""
    return ops.clip(value, v[f"{name}_min"], v[f"{name}_max"])


def power_law(factor: Real, flow: Real, exponent: Real, offset: float = 1e-9) -> Real:
    """`factor · flow ** exponent`. The `offset` keeps its slope finite at zero flow."""
    return factor * flow * (flow + offset) ** (exponent - 1.0)


def rated_drop(name: str, side: str, default: float, highest: float = 5000) -> Parameter:
    text = f"Pressure drop of the {side} air at its rated flow"
    return Parameter(name, "Pa", default, (0, highest), text)


def drop_exponent(side: str, default: float, limits: tuple[float, float] = (0.5, 3)) -> Parameter:
    text = f"Exponent of the {side} air flow in its pressure drop"
    return Parameter(f"dp_{side}_exponent", "1", default, limits, text)

"""Moist air as a value, for Python users."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from iec_fmu.core.variables import FLOW_NOISE, Array, check_range
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.physics import moist_air
from iec_fmu.physics.humidity_measures import TEMPERATURES, to_humidity_ratio
from iec_fmu.physics.moist_air import STANDARD_PRESSURE, ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.units import split_quantity, to_si

FLOW_LIMITS = (0.0, 1e4)
PRESSURE_LIMITS = (30e3, 150e3)
KELVIN_LIMITS = (200.0, 473.15)
MASS_FRACTION_LIMITS = (0.0, 0.6)
SATURATION_SLACK = 1e-3
"""Air this little past saturation is rounding, or another program's saturation curve."""

_CELSIUS_LIMITS = (KELVIN_LIMITS[0] - ZERO_CELSIUS, 200.0)
_MOST_HUMIDITY_RATIO = 1.5
_ALSO_CALLED = {
    **dict.fromkeys(["t", "tc", "tdb", "db", "temp", "temperature"], "dry_bulb"),
    **dict.fromkeys(["twb", "wb"], "wet_bulb"),
    **dict.fromkeys(["tdp", "tdew"], "dew_point"),
    **dict.fromkeys(["rh", "phi"], "relative_humidity"),
    **dict.fromkeys(["w", "x"], "humidity_ratio"),
    **{"h": "enthalpy", "rho": "density", "pressure": "p", "m": "m_flow", "flow": "m_flow"},
}


class _Kelvin(float):
    """`air.T` is easily taken for °C, so a notebook that shows it points to `dry_bulb`."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(f"{self!r}  # in K; dry_bulb is the same in °C: {self - ZERO_CELSIUS:.4g}")


def _frozen(name: str, value: Array) -> Real:
    if value.ndim == 0:
        return _Kelvin(value) if name == "T" else float(value)
    value.flags.writeable = False
    return value


def _checked(name: str, value: Any, unit: str, low: float, high: float) -> Array:
    if isinstance(value, str) and any(map(str.isdigit, value)):
        is_celsius = unit == "°C" and split_quantity(name, value)[1]
        value = to_si(name, value, "K") - ZERO_CELSIUS if is_celsius else to_si(name, value, unit)
    return check_range(name, value, unit, low, high)


def common_shape(values: dict[str, Array]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(value.shape for value in values.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {value.shape}" for name, value in values.items() if value.ndim)
        raise InputError(f"The arrays differ in shape: {shapes}. Give them one length.") from None


@dataclass(frozen=True, eq=False, kw_only=True)
class Air:
    """The state and flow of an air stream, as scalars or arrays. It is immutable.

    The fields are those of an air port: `T` in K, `X_w` in kg of water per kg of moist air, `p`
    in Pa, and `m_flow` in kg/s of moist air. Without `m_flow`, a device takes its design flow.
    `Air.from_celsius` is the usual way to make one, and `dry_bulb` is the temperature in °C.
    """

    T: Real
    X_w: Real
    p: Real = STANDARD_PRESSURE
    m_flow: Real = None

    def __post_init__(self) -> None:
        checked = {
            "T": _checked("T", self.T, "K", *KELVIN_LIMITS),
            "X_w": _checked("X_w", self.X_w, "kg/kg", *MASS_FRACTION_LIMITS),
            "p": _checked("p", self.p, "Pa", *PRESSURE_LIMITS),
        }
        if isinstance(self.m_flow, str):
            common_shape(checked)
            density = computed_air(**checked).density
            object.__setattr__(
                self, "m_flow", to_si("m_flow", self.m_flow, "kg/s", density=density)
            )
        if self.m_flow is not None:
            flow = check_range("m_flow", self.m_flow, "kg/s", -FLOW_NOISE, FLOW_LIMITS[1])
            checked["m_flow"] = np.asarray(np.maximum(flow, 0.0))
        common_shape(checked)
        for name, value in checked.items():
            object.__setattr__(self, name, _frozen(name, value))
        wettest = np.max(self.relative_humidity, initial=0.0)
        if wettest > 1.0 + SATURATION_SLACK:
            raise InputError(
                f"The air is supersaturated: its relative humidity comes to {wettest:.4g}, and "
                "the allowed range is 0 to 1. Lower the humidity or raise the temperature."
            )

    @classmethod
    def from_celsius(
        cls,
        dry_bulb: Real,
        *,
        relative_humidity: Real = None,
        humidity_ratio: Real = None,
        wet_bulb: Real = None,
        dew_point: Real = None,
        p: Real = STANDARD_PRESSURE,
        m_flow: Real = None,
    ) -> "Air":
        """Air from its dry bulb in °C and one measure of humidity.

        `relative_humidity` is a fraction, `humidity_ratio` is in kg per kg of dry air, and
        `wet_bulb` and `dew_point` are in °C. All are over ice below 0 °C. Text may name another
        unit: '95F', '40%', or for `p` an elevation, '5280ft'. A volume flow, such as '4000cfm', is
        at this air's own density.
        """
        measures = {
            "relative_humidity": (relative_humidity, "1", 0.0, 1.0),
            "humidity_ratio": (humidity_ratio, "kg/kg", 0.0, _MOST_HUMIDITY_RATIO),
            "wet_bulb": (wet_bulb, "°C", moist_air.LOWEST_DEW_POINT, 100.0),
            "dew_point": (dew_point, "°C", moist_air.LOWEST_DEW_POINT, 100.0),
        }
        given = [name for name, measure in measures.items() if measure[0] is not None]
        if len(given) != 1:
            raise InputError(f"Give exactly one of {', '.join(measures)}; {len(given)} were given.")
        t = _checked("dry_bulb", dry_bulb, "°C", *_CELSIUS_LIMITS)
        pressure = _checked("p", p, "Pa", *PRESSURE_LIMITS)
        humidity = _checked(given[0], *measures[given[0]])
        common_shape({"dry_bulb": t, given[0]: humidity, "p": pressure})
        w = _humidity_ratio(given[0], humidity, t, pressure)
        return cls(T=t + ZERO_CELSIUS, X_w=moist_air.mass_fraction(w), p=pressure, m_flow=m_flow)

    def replace(self, **changes: Real) -> "Air":
        """A copy with some of `T`, `X_w`, `p` and `m_flow` changed."""
        return Air(**{**vars(self), **changes})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Air) and all(
            np.array_equal(getattr(self, field.name), getattr(other, field.name))
            for field in fields(self)
        )

    def __hash__(self) -> int:
        return hash((self.T, self.X_w, self.p, self.m_flow))

    def _repr_html_(self) -> str:
        from iec_fmu.core.showing import air_page

        return air_page(self)

    if not TYPE_CHECKING:  # or a misspelt attribute would pass the type check

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            if meant := _ALSO_CALLED.get(name.lower().replace("_", "")):
                raise AttributeError(f"Air has no '{name}'. Did you mean '{meant}'?")
            known = [each for each in dir(self) if not each.startswith("_")]
            raise AttributeError(str(unknown_name("attribute of Air", name, known)))

    @property
    def dry_bulb(self) -> Real:
        """The dry bulb temperature in °C."""
        return self.T - ZERO_CELSIUS

    @property
    def humidity_ratio(self) -> Real:
        """The humidity ratio, in kg of water per kg of dry air."""
        return moist_air.humidity_ratio_from_mass_fraction(self.X_w)

    @property
    def relative_humidity(self) -> Real:
        """The relative humidity as a fraction: 1 at saturation."""
        return moist_air.relative_humidity(self.dry_bulb, self.humidity_ratio, self.p)

    @property
    def wet_bulb(self) -> Real:
        """The wet bulb temperature in °C."""
        return moist_air.wet_bulb(self.dry_bulb, self.humidity_ratio, self.p)

    @property
    def dew_point(self) -> Real:
        """The dew point in °C."""
        return moist_air.dew_point(self.humidity_ratio, self.p)

    @property
    def enthalpy(self) -> Real:
        """The enthalpy in J per kg of dry air."""
        return moist_air.enthalpy(self.dry_bulb, self.humidity_ratio)

    @property
    def density(self) -> Real:
        """The density in kg of moist air per m³."""
        return moist_air.density(self.dry_bulb, self.humidity_ratio, self.p)

    @property
    def m_dry(self) -> Real:
        """The mass flow of dry air in kg/s."""
        if self.m_flow is None:
            raise InputError("This air has no flow. Give it one with m_flow=..., in kg/s.")
        return self.m_flow * (1.0 - self.X_w)


def computed_air(**values: Any) -> Air:
    """Air that a model returned. It is not checked, since the model's own flags cover it."""
    air = object.__new__(Air)
    for name, value in values.items():
        object.__setattr__(air, name, _frozen(name, np.array(value, dtype=float)))
    return air


def _humidity_ratio(measure: str, value: Array, t: Array, p: Array) -> Array:
    def refuse_where(bad: Any, reason: str) -> None:
        if np.any(bad):
            bad, values, dry_bulbs = np.broadcast_arrays(bad, value, t)
            raise InputError(
                f"{measure} = {values[bad][0]:g} is impossible at a dry bulb of "
                f"{dry_bulbs[bad][0]:g} °C: {reason}"
            )

    if measure == "humidity_ratio":
        return value
    if measure in TEMPERATURES:
        refuse_where(value > t + 1e-9, "the allowed range ends at the dry bulb.")
    w = to_humidity_ratio(measure, value, t, p)
    refuse_where(w < -1e-12, "it is below the wet bulb of bone-dry air. Raise it.")
    refuse_where(w > _MOST_HUMIDITY_RATIO, "that is mostly steam, not air. Lower it.")
    return np.maximum(w, 0.0)

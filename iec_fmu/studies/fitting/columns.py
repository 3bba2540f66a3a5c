"""What the header of a column of test points means, and the units it may have."""

import difflib
import re
from dataclasses import dataclass
from typing import Any

from iec_fmu.core.model import Model
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.physics.moist_air import WATER_DENSITY, ZERO_CELSIUS
from iec_fmu.tables import Header, unit_key

_SIDES = {
    **dict.fromkeys(["primary", "prim", "pri", "product"], "primary"),
    **dict.fromkeys(["secondary", "sec", "working"], "secondary"),
}
_ENDS = {
    **dict.fromkeys(["in", "inlet", "entering"], "in"),
    **dict.fromkeys(["out", "outlet", "leaving"], "out"),
}
# Each quantity of an air stream: its SI unit, and its names without spaces.
AIR = {
    "dry_bulb": ("K", "drybulb t db tdb dbt"),
    "wet_bulb": ("K", "wetbulb wb twb wbt"),
    "dew_point": ("K", "dewpoint dew dp tdp tdew"),
    "relative_humidity": ("1", "relativehumidity relhumidity relhum rh"),
    "humidity_ratio": ("kg/kg", "humidityratio w x moisturecontent"),
    "X_w": ("kg/kg", "xw"),
    "flow": (
        "kg/s",
        "flow flowrate mflow massflow volumeflow volumetricflow airflow m mdot v vdot",
    ),
    "p": ("Pa", "p pressure"),
}
_ALIASES = {
    "pressure": "pressure", "p": "pressure", "barometric pressure": "pressure",
    "water": "water_flow", "capacity cooling": "Q_total", "bulb effectiveness wet": "eps_wb",
    "dew effectiveness point": "eps_dp", "drop pressure primary": "dp_primary",
    "drop pressure secondary": "dp_secondary",
}  # fmt: skip
_SYMBOL_AND_SIDE = re.compile(r"(t|tdb|twb|rh|m|v)([ps])")  # as in Tp_in
_LABELS = frozenset({
    "test", "tests", "point", "no", "nr", "n", "number", "id", "name", "label", "case", "run",
    "index", "date", "time", "timestamp", "note", "notes", "comment", "comments",
    "remark", "remarks",
})  # fmt: skip
_POUND, _CUBIC_FOOT = 0.45359237, 0.3048**3
_FLOWS = {"kg/s": 1, "kg/min": 1 / 60, "kg/h": 1 / 3600, "g/s": 1e-3, "lb/h": _POUND / 3600}
VOLUME_FLOWS = {
    "m3/s": 1, "m3/h": 1 / 3600, "l/s": 1e-3, "l/min": 1e-3 / 60, "l/h": 1e-3 / 3600,
    "cfm": _CUBIC_FOOT / 60, "gpm": 3.785411784e-3 / 60,
}  # fmt: skip
_SCALES: dict[str, dict[str, float]] = {
    "K": {"°C": 1, "°F": 5 / 9, "K": 1},
    "1": {"%": 0.01, "-": 1, "1": 1, "0-1": 1, "fraction": 1},
    "kg/kg": {"g/kg": 1e-3, "kg/kg": 1, "lb/lb": 1, "gr/lb": 1 / 7000},
    "kg/s": _FLOWS | {unit: scale * WATER_DENSITY for unit, scale in VOLUME_FLOWS.items()},
    "Pa": {
        "Pa": 1, "hPa": 100, "mbar": 100, "kPa": 1e3, "bar": 1e5, "psi": 6894.757,
        "inHg": 3386.389, "inH2O": 249.089, "inwg": 249.089, "inwc": 249.089,
    },
    "W": {"W": 1, "kW": 1e3, "Btu/h": 0.29307107},
    "m": {"m": 1, "mm": 1e-3, "cm": 1e-2, "in": 0.0254},
}  # fmt: skip
_ZEROS = {"c": ZERO_CELSIUS, "f": 459.67 * 5 / 9}


@dataclass(frozen=True)
class Meaning:
    port: str
    """Empty for a variable that belongs to no air stream."""
    name: str
    unit: str
    """In SI."""
    is_si: bool = False
    """The header is a name of the FMU, so without a unit it is in SI."""


def _key(name: str) -> str:
    return " ".join(sorted(word for word in re.split(r"[\W_]+", name.lower()) if word != "rate"))


def is_label(header: Header) -> bool:
    return bool(header.words) and set(header.words) <= _LABELS


class Vocabulary:
    """The columns that test points of one model may have."""

    def __init__(self, model: Model) -> None:
        variables: tuple[Any, ...] = (*model.inputs, *model.parameters, *model.outputs)
        self.ports = [port.name for port in model.inlets] + [port.name for port in model.outlets]
        self._units = {v.name: v.unit for v in variables} | {"pressure": "Pa"}
        flat: tuple[Any, ...] = (*variables, *model.flat_inputs, *model.flat_outputs)
        self._fmu_names = {v.name for v in flat}
        self._names = {_key(name): name for name in self._units}
        self._names |= {key: name for key, name in _ALIASES.items() if name in self._units}

    def meaning(self, header: Header) -> Meaning | None:
        is_si = header.name in self._fmu_names
        if name := self._names.get(_key(" ".join(header.words))):
            return Meaning("", name, self._units[name], is_si)
        words = [word for word in header.words if word not in ("air", "forward", "rate")]
        joined = _SYMBOL_AND_SIDE.fullmatch(words[0]) if words else None
        if joined and (len(words) > 1 or joined[1] in "mv"):  # Ts alone is often the supply
            words[:1] = joined.groups()
        sides = [word for word in words if word in _SIDES]
        sides = sides or [word for word in words[1:] if word in ("p", "s")][:1]  # as in T_p,in
        ends = [word for word in words if word in _ENDS]
        if len(sides) != 1 or len(ends) > 1:
            return None
        for word in (*sides, *ends):
            words.remove(word)
        side = _SIDES.get(sides[0]) or {"p": "primary", "s": "secondary"}[sides[0]]
        port = f"{side}_{_ENDS[ends[0]] if ends else 'in'}"
        rest = "".join(word for word in words if word not in ("temp", "temperature"))
        rest = rest or ("t" if words else "")
        found = [name for name, (_, spellings) in AIR.items() if rest in spellings.split()]
        return Meaning(port, found[0], AIR[found[0]][0], is_si) if found else None

    @property
    def _choices(self) -> list[str]:
        air = [f"{port} {name}" for port in self.ports for name in AIR if name != "X_w"]
        return [*air, *(name for name in self._units if "__" not in name)]

    def is_misspelling(self, header: Header) -> bool:
        return bool(difflib.get_close_matches(header.name.lower(), self._choices, cutoff=0.75))

    def unknown(self, header: Header) -> InputError:
        error = str(unknown_name("column", header.name, self._choices))
        if "Did you mean" not in error or not self.is_misspelling(header):
            error = (
                f"Unknown column '{header.name}'. Name air by its port, quantity and unit, as in "
                f"'primary_in dry_bulb [°C]'. The ports are {', '.join(self.ports)}."
            )
        return InputError(error)


def _unit(header: Header) -> str:
    key = re.sub(r"/hr$", "/h", unit_key(header.unit))
    return re.sub(r"(dryair|da)$", "", key) if key.startswith(("g/", "kg/")) else key


def volume_scale(header: Header) -> float | None:
    """m³/s for each unit of the column, if it is a volume flow."""
    return VOLUME_FLOWS.get(_unit(header))


def in_si(values: Array, header: Header, meaning: Meaning, highest: float) -> Array:
    """A volume flow comes out as that of water. `highest` is the column's largest value."""
    spelt = _SCALES.get(meaning.unit, {meaning.unit: 1})
    scales, unit = {unit_key(name): scale for name, scale in spelt.items()}, _unit(header)
    if meaning.name == "relative_humidity":
        unit = unit or ("%" if highest > 1.1 else "1")
        if unit == "%" and highest <= 1.1:
            raise InputError(f"never exceeds {highest:g} %. If it is a fraction, mark it [-].")
    elif meaning.unit == "1" and not unit and meaning.name.startswith("eps") and highest > 3:
        raise InputError(f"reaches {highest:g}. If it is in per cent, mark it [%].")
    if not unit and (meaning.is_si or meaning.unit == "1"):
        return values
    if unit not in scales:
        cause = f"has the unit '{header.unit}', which does not fit" if unit else "has no unit"
        raise InputError(f"{cause}. Put one in brackets after the name: {', '.join(spelt)}.")
    return values * scales[unit] + _ZEROS.get(unit, 0.0)

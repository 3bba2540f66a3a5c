"""What the header of a column of test points means, and the units it may have."""

import difflib
import re
from dataclasses import dataclass
from typing import Any

from iec_fmu.core.model import Model
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.studies.fitting.points import is_packaged
from iec_fmu.tables import Header
from iec_fmu.units import Unit, conversion, find_unit

# Words for the first and the second air stream of any device, besides its ports' own names.
_SIDES = {
    **dict.fromkeys(["primary", "prim", "pri", "product"], 0),
    **dict.fromkeys(["secondary", "sec", "working", "scavenger"], 1),
    **dict.fromkeys(["regen", "reactivation"], 1),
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
# A variable, and what else people call it. Word order does not count.
_ALIASES = {
    "pressure": "p, barometric pressure",
    "elevation": "altitude",
    "water_flow": "water",
    "Q_total": "cooling capacity, capacity",
    "eps_wb": "wet bulb effectiveness, wb effectiveness, wet effectiveness, effectiveness",
    "eps_sensible": "sensible effectiveness, sensible efficiency, effectiveness",
    "eps_latent": "latent effectiveness, latent efficiency",
    "eps_dp": "dew point effectiveness",
    "water_used": "water use, water usage, water consumption, makeup water, make up water",
    "water_evaporated": "evaporation, water evaporation",
    "water_removed": "moisture removal, moisture removed, moisture removal capacity",
    "P_fan": "fan, fan power",
    "P_pump": "pump, pump power",
    "P_drive": "drive, drive power, motor power",
}
# A packaged unit has one way to be installed, so its maker's words name its ports.
_UNIT_PORTS = {
    **dict.fromkeys(["outdoor", "outside", "ambient", "intake", "oa", "eat"], ("primary", "in")),
    **dict.fromkeys(["supply", "delivered", "delivery", "discharge", "sa"], ("primary", "out")),
    **dict.fromkeys(["product", "lat"], ("primary", "out")),
    "exhaust": ("secondary", "out"),
}
_FLOWS = "flow", "airflow", "air flow", "air volume", "volume flow", "air volume flow", "air", ""
_UNIT_ALIASES = {
    "supply_flow": [
        f"{side} {flow}" for side in ("", "supply", "delivered", "product", "sa") for flow in _FLOWS
    ],
    "working_flow": [f"{side} {flow}" for side in ("exhaust", "working") for flow in _FLOWS],
    "P_electric": [
        "input power", "power", "total power", "total input power", "power consumption",
        "electric power", "electrical power", "electrical input", "power draw", "unit power",
        "electric power input", "electrical power input",
    ],
    "external_pressure": [
        "external static pressure", "ext static pressure", "external static", "static pressure",
        "esp",
    ],
    "water_used": [*_ALIASES["water_used"].split(", "), "water"],
    "water_flow": [],
}  # fmt: skip
_DERIVED = frozenset({"cop", "eer", "speed", "fan speed", "setting speed", "current"})
"""Columns of a unit's table that follow from the others, or only name the row."""
_MOST_FRACTION = 1.5
"""A dew-point cooler's wet-bulb effectiveness passes 1."""
_FLOW_ALONE = (["flow"], ["airflow"], ["mass", "flow"], ["volume", "flow"])
_SYMBOL_AND_SIDE = re.compile(r"(t|tdb|twb|rh|m|v)([ps])")  # as in Tp_in
_LABELS = frozenset({
    "test", "tests", "point", "no", "nr", "n", "number", "id", "name", "label", "case", "run",
    "index", "date", "time", "timestamp", "note", "notes", "comment", "comments",
    "remark", "remarks", "datetime", "stamp", "elapsed", "seconds", "minutes", "sample", "scan",
    "record", "model",
})  # fmt: skip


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
    return " ".join(
        sorted(word for word in re.split(r"[\W_]+", name.lower()) if word not in ("", "rate"))
    )


def is_label(header: Header) -> bool:
    return bool(header.words) and set(header.words) <= _LABELS


def _in_port_words(words: list[str], is_temperature: bool) -> list[str]:
    """A packaged unit's header, with the side and the end that it implies."""
    ends = [_ENDS[word] for word in words if word in _ENDS]
    if named := next((word for word in words if word in _UNIT_PORTS), None):
        side, end = _UNIT_PORTS[named]
        rest = [word for word in words if word != named and word not in _ENDS]
        return words if ends not in ([], [end]) else [side, end, *(rest or ["t"] * is_temperature)]
    is_intake = not ends and {"bulb", "db", "wb", "rh", "humidity"} & set(words)
    return ["in", *words] if is_intake else words


class Vocabulary:
    """The columns that test points of one model may have."""

    def __init__(self, model: Model) -> None:
        variables: tuple[Any, ...] = (*model.inputs, *model.parameters, *model.outputs)
        self.kind = "cooler" if model.kind == "cooler" else "device"
        self.ports = [port.name for port in model.inlets] + [port.name for port in model.outlets]
        self._ends = {"in": [p.name for p in model.inlets], "out": [p.name for p in model.outlets]}
        self.outlets = self._ends["out"]
        self._own_sides = [inlet.name.removesuffix("_in") for inlet in model.inlets]
        self._sides = _SIDES | {side: index for index, side in enumerate(self._own_sides)}
        self._units = {v.name: v.unit for v in variables} | {"pressure": "Pa", "elevation": "m"}
        flat: tuple[Any, ...] = (*variables, *model.flat_inputs, *model.flat_outputs)
        self._fmu_names = {v.name for v in flat}
        # A wheel's rated flow is called process_flow, but such a column is the flow of its air.
        of_ports = {f"{side}_flow" for side in self._own_sides}
        self._names = {_key(name): name for name in self._units if name not in of_ports}
        aliases = {name: text.split(", ") for name, text in _ALIASES.items()}
        if model.kind != "cooler":  # in a cooler these are of the secondary air
            aliases["eps_wb"] += ["saturation efficiency", "saturation effectiveness"]
        if len(model.inlets) == 1:
            aliases["dp_primary"] = ["pressure drop"]
        for word, index in self._sides.items():
            for side in self._own_sides[index : index + 1]:
                aliases.setdefault(f"dp_{side}", []).append(f"{word} pressure drop")
        self.is_unit = is_packaged(model)
        if self.is_unit:
            aliases |= _UNIT_ALIASES
        for name in aliases.keys() & self._units.keys():
            self._names |= {_key(alias): name for alias in aliases[name] if alias.strip()}

    def meaning(self, header: Header) -> Meaning | None:
        is_si = header.name in self._fmu_names
        name = self._names.get(_key(" ".join(header.words)))
        # "Supply air [°C]" is a temperature.
        is_state = self.is_unit and bool(header.unit) and find_unit(header.unit, "K") is not None
        if name and not (is_state and self._units[name] != "K"):
            return Meaning("", name, self._units[name], is_si)
        words = [word for word in header.words if word not in ("air", "forward", "rate")]
        words = _in_port_words(words, is_state) if self.is_unit else words
        joined = _SYMBOL_AND_SIDE.fullmatch(words[0]) if words else None
        if joined and (len(words) > 1 or joined[1] in "mv"):  # Ts alone is often the supply
            words[:1] = joined.groups()
        ends = [word for word in words if word in _ENDS]
        sides = [word for word in words if word in self._sides and word not in ends]
        sides = sides or [word for word in words[1:] if word in ("p", "s")][:1]  # as in T_p,in
        needs_side = len(self._own_sides) > 1 or not (ends or words in _FLOW_ALONE)
        if len(sides) > 1 or len(ends) > 1 or (needs_side and not sides):
            return None
        for word in (*sides, *ends):
            words.remove(word)
        index = self._sides.get(sides[0], int(sides[0] == "s")) if sides else 0
        end = _ENDS[ends[0]] if ends else "in"
        port = self._ends[end][index] if index < len(self._ends[end]) else f"secondary_{end}"
        rest = "".join(word for word in words if word not in ("temp", "temperature"))
        rest = rest or ("t" if words else "")
        found = [name for name, (_, spellings) in AIR.items() if rest in spellings.split()]
        return Meaning(port, found[0], AIR[found[0]][0], is_si) if found else None

    def is_derived(self, header: Header) -> bool:
        return self.is_unit and _key(header.name) in _DERIVED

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
                f"'{self.ports[0]} dry_bulb [°C]'. The ports are {', '.join(self.ports)}."
            )
        if len(self.ports) == 2 and _key(header.name) == "drop pressure":
            error = "This device has no pressure drop. In a system, set a pad's with losses.pad."
        return InputError(error)


def is_volume_flow(header: Header) -> bool:
    return bool(header.unit and find_unit(header.unit, "m3/s"))


def _is_per_cent(unit: str) -> bool:
    return bool(unit) and find_unit(unit, "1") == find_unit("%", "1")


def unit_of(header: Header, meaning: Meaning, highest: float) -> Unit:
    """An inlet's volume flow comes out in m³/s. `highest` is the column's largest value."""
    unit = header.unit
    if meaning.name == "relative_humidity":
        unit = unit or ("%" if highest > 1.1 else "1")
        if _is_per_cent(unit) and highest <= 1.1:
            raise InputError(f"never exceeds {highest:g} %. If it is a fraction, mark it [-].")
    elif _is_per_cent(unit) and meaning.name != "drift" and 0 < highest <= _MOST_FRACTION:
        raise InputError(
            f"never exceeds {highest:g} percent. If it is a fraction, mark it [-]; or write "
            f"{100 * highest:g}."
        )
    elif meaning.unit == "1" and not unit and is_effectiveness(meaning.name) and highest > 3:
        raise InputError(f"reaches {highest:g}. If it is in per cent, mark it [%].")
    if not unit and (meaning.is_si or meaning.unit == "1"):
        return Unit(meaning.unit, meaning.unit)
    if not unit:
        example = {"K": "°C", "kg/kg": "g/kg"}.get(meaning.unit, meaning.unit)
        raise InputError(f"has no unit. Put one in brackets after the name, such as [{example}].")
    return conversion(unit, meaning.unit, meaning.name, density=1.0 if meaning.port else None)


def is_effectiveness(name: str) -> bool:
    return name.startswith("eps") or name.endswith("effectiveness")

"""The variables of another tool's FMU, each with its unit settled."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from iec_fmu.engines.foreign.units import Conversion, conversion, same_dimension
from iec_fmu.errors import InputError, unknown_name

Named: TypeAlias = str | tuple[str, str]
"""A variable of the FMU, with its unit if the FMU does not declare one: ('TSup', 'degC')."""


@dataclass(frozen=True)
class Link:
    """One variable of the FMU. `start` and `limits` are in our unit."""

    name: str
    reference: int
    type: str
    description: str
    to_ours: Conversion
    difference: bool
    start: float | None
    limits: tuple[float, float]
    tunable: bool

    def theirs(self, value: float) -> float:
        if self.type in ("Real", "Float64", "Float32"):
            return (value - self.to_ours.offset) / self.to_ours.factor
        if value != round(value):
            raise InputError(f"'{self.name}' is of type {self.type}, and cannot take {value:g}.")
        return round(value)


def write(fmu: Any, links: Sequence[Link], values: Sequence[float]) -> None:
    for kind in {link.type for link in links}:
        pairs = [pair for pair in zip(links, values, strict=True) if pair[0].type == kind]
        getattr(fmu, f"set{kind}")(
            [link.reference for link, _ in pairs], [link.theirs(value) for link, value in pairs]
        )


def read(fmu: Any, links: Sequence[Link]) -> list[float]:
    raw = {
        kind: iter(getattr(fmu, f"get{kind}")([k.reference for k in links if k.type == kind]))
        for kind in {link.type for link in links}
    }
    values = [next(raw[link.type]) * link.to_ours.factor + link.to_ours.offset for link in links]
    for link, value in zip(links, values, strict=True):
        if not math.isfinite(value):
            raise InputError(f"The FMU gave {link.name} = {value}. Check its inputs in its tool.")
    return values


class Variables:
    """Hands out the FMU's variables, and knows which are left."""

    def __init__(self, description: Any) -> None:
        self._units = description.unitDefinitions
        self._enumeration = "Integer" if description.fmiVersion == "2.0" else "Int64"
        self._all = {
            each.name: each
            for each in description.modelVariables
            if each.type not in ("String", "Binary", "Clock") and not each.dimensions
        }
        self._first = {_identity(each): name for name, each in reversed(self._all.items())}
        self._taken: set[str] = set()

    def left(self, causality: str) -> list[str]:
        """An alias is a second name to read a variable by, and never a second thing to set."""
        names = self._of([causality])
        if causality == "output":
            return [name for name in names if name not in self._taken]
        return [name for name in names if name == self._owner(name) and name not in self._taken]

    def _owner(self, name: str) -> str:
        """The first variable that has this one's type, value reference and causality."""
        return self._first[_identity(self._all[name])]

    def take(self, named: Named, causality: str, unit: str = "", usual: bool = False) -> Link:
        """`unit` is what it must convert to. With `usual`, its name alone promises that unit."""
        name, stated = _split(named)
        variable = self._find(name, causality)
        owner = name if causality == "output" else self._owner(name)
        if causality != "output" and owner in self._taken:
            alias = "" if name == owner else f", once by its alias '{name}'"
            raise InputError(f"The {causality} '{owner}' is mapped twice{alias}. Keep one.")
        self._taken.add(owner)
        to_ours = self._conversion(variable, stated, unit, usual)
        difference = bool(_attribute(variable, "relativeQuantity"))
        if difference or _attribute(variable, "quantity") == "TemperatureDifference":
            difference, to_ours = True, replace(to_ours, offset=0.0)

        def ours(text: Any, default: float) -> float:
            number = default if text is None else float({"true": 1, "false": 0}.get(text, text))
            return number * to_ours.factor + to_ours.offset

        low, high = (0, 1) if variable.type == "Boolean" else (-math.inf, math.inf)
        return Link(
            name,
            variable.valueReference,
            self._enumeration if variable.type == "Enumeration" else variable.type,
            variable.description or name,
            to_ours,
            difference,
            None if variable.start is None else ours(variable.start, 0.0),
            (ours(_attribute(variable, "min"), low), ours(_attribute(variable, "max"), high)),
            variable.variability == "tunable",
        )

    def _of(self, causalities: Iterable[str]) -> list[str]:
        return [name for name, each in self._all.items() if each.causality in causalities]

    def _find(self, name: str, causality: str) -> Any:
        readable = ("output", "local", "calculatedParameter")
        known = self._of(readable if causality == "output" else [causality])
        if name in known:
            return self._all[name]
        if name in self._all:
            raise InputError(
                f"'{name}' has the causality {self._all[name].causality}, not {causality}. "
                "Map another variable."
            )
        raise unknown_name(causality, name, known)

    def _conversion(self, variable: Any, stated: str, unit: str, usual: bool) -> Conversion:
        name, declared = variable.name, _attribute(variable, "unit") or ""
        found = conversion(declared, self._units) if declared else None
        if stated:
            meant = conversion(stated, self._units)
            if found and not (meant and meant.agrees_with(found)) and declared != "1":
                raise InputError(
                    f"The FMU declares '{name}' in {declared}, not {stated}. Leave the unit out."
                )
            found = meant
        text = stated or declared
        if not unit:
            return found or Conversion(text or "1")
        if found and same_dimension(found.unit, unit):
            return replace(found, unit=unit)
        if usual and not text:
            return Conversion(unit)
        if found:
            raise InputError(
                f"'{name}' is in {text}, which is not a unit like {unit}. Map another."
            )
        problem = f"is in '{text}', which is not a known unit" if text else "declares no unit"
        example = "degC" if unit == "K" else unit
        raise InputError(f"'{name}' {problem}. State it in the mapping: ('{name}', '{example}').")


def _identity(variable: Any) -> tuple[str, int, str]:
    return variable.type, variable.valueReference, variable.causality


def _split(named: Any) -> tuple[str, str]:
    pair = (named, "") if isinstance(named, str) else named
    if isinstance(pair, tuple | list) and [type(each) for each in pair] == [str, str]:
        return pair[0], pair[1]
    raise InputError(
        f"{named!r} does not name a variable. Give its name, or (name, unit). "
        "To set a value, use with_values() on the imported component."
    )


def _attribute(variable: Any, name: str) -> Any:
    """A variable inherits from its declared type whatever it does not state itself."""
    own = getattr(variable, name, None)
    return own if own not in (None, False) else getattr(variable.declaredType, name, None)

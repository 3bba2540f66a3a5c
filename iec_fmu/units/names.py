"""What a variable's name says where its unit is not enough: kg/s of what, and W of what."""

import re

_OF_ANY_FLOW = {"m", "mass", "flow", "rated", "nominal", "design", "min", "max", "in", "out"}
_OF_AIR = {
    "air", "primary", "secondary", "process", "regeneration", "supply", "exhaust", "outdoor",
    "fresh", "return", "working", "room", "scavenger", "size",
}  # fmt: skip
_OF_ELECTRICITY = {"p", "e", "electricity", "electric", "it"}
_OF_HEAT = {
    "q", "h", "heat", "heating", "reheat", "preheat", "cooling", "capacity", "load", "gain",
    "imbalance", "regeneration",
}  # fmt: skip


def words(name: str) -> set[str]:
    """The words after the last dot: a node's name says nothing about its variables."""
    return set(re.findall(r"[a-z0-9]+", name.rpartition(".")[2].lower()))


def fluid(name: str) -> str | None:
    if words(name) & {"water", "condensate"}:
        return "water"
    return "air" if name and words(name) <= _OF_ANY_FLOW | _OF_AIR else None


def is_heat(name: str) -> bool:
    """Whether a power or an energy is heat, and not electricity."""
    return bool(words(name) & _OF_HEAT) and not words(name) & _OF_ELECTRICITY


def is_barometric(name: str) -> bool:
    """Whether a pressure is the air's own, and not a pressure drop."""
    return bool(name) and words(name) - {"pa", "kpa", "site", "barometric"} in ({"p"}, {"pressure"})

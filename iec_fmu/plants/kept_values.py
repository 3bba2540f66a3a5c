"""A system's values, plant by plant, for another system that is built from the same plants."""

from typing import Any, NamedTuple

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.plants.graph_layout import layout_of
from iec_fmu.plants.own_settings import with_own_settings


class Setting(NamedTuple):
    """A variable of one part of one plant. It is the same whichever plants stand beside it."""

    plant: str
    part: str
    variable: str


def with_values_of(old: Component, new: Component) -> Component:
    """Each plant of `new` as it is set in `old`, and the service and the prices likewise."""
    new = with_own_settings(new, old.values)
    given, held = _held(old), _held(new)
    of_plants = {setting: given[name] for setting, name in _settings(old).items()}
    kept = {name: given[name] for name in held.keys() & given.keys()}
    kept |= {name: of_plants[x] for x, name in _settings(new).items() if x in of_plants}
    changed = {name: kept[name] for name in held if name in kept and kept[name] != held[name]}
    return new.with_values(changed) if changed else new


def _held(system: Component) -> dict[str, Any]:
    return {**system.values, **system.model.chosen}


def _settings(system: Component) -> dict[Setting, str]:
    """The name under which the system holds each setting of its plants' parts."""
    layout, held = layout_of(system), _held(system)
    assert layout is not None and isinstance(system.model, System)
    return {
        Setting(plant, part, variable): name
        for plant, each in layout.plants.items()
        for part, node in each.owners.items()
        for variable in _held(system.model.nodes[node])
        if (name := f"{node}.{variable}") in held
    }

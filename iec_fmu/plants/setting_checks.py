"""Settings that are each in range, but are impossible together or can have no effect."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.errors import InputError
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.plants.accounts.losses import PATHS
from iec_fmu.plants.graph_layout import layout_of
from iec_fmu.plants.layout import Layout
from iec_fmu.plants.own_settings import plant_value
from iec_fmu.plants.variable_volume import VariableVolume

Settings = Mapping[str, Any]
"""A system's values, of which any may be an array with a value for each step."""
_LEAST_APPROACH = 2.0


def check_settings(system: Component, given: Collection[str], values: Settings) -> None:
    """Refuse what cannot be, and any of the `given` settings that is changed to no effect."""
    layout = layout_of(system)
    if layout is None or not layout.design or not given:
        return
    for plant in layout.plants:
        for problem in _impossible(system, layout, plant, given, values):
            raise InputError(problem)
    idle, declared = idle_settings(system, given, values), system.settable
    for name in sorted(idle.keys() & given):
        if np.any(values[name] != declared[name].default):
            raise InputError(f"'{name}' has no effect in {system.name}: {idle[name]}")


def idle_settings(system: Component, given: Collection[str], values: Settings) -> dict[str, str]:
    """Each with the reason. Prices describe the site and not the plant, so none is among them."""
    layout = layout_of(system)
    if layout is None or not layout.design:
        return {}
    assert isinstance(system.model, System)
    sources = system.model.sources
    read = {x for target, x in sources.items() if not target.startswith("losses.")}
    parts = {f"losses.{part}" for _, parts in PATHS.values() for part in parts}
    idle = dict.fromkeys(parts - read, "no stage has that loss. Leave it out.")
    for each in layout.plants.values():
        idle |= dict.fromkeys(each.unread, "this equipment does not use it. Leave it out.")
    if not layout.has_load:
        return idle
    if isinstance(layout.served, VariableVolume):
        idle["outdoor.m_flow"] = "the flow follows the load. Limit it with design_flow."
        idle["supply_fan.duct_share"] = "the ducts use up the whole rise. Leave it out."
    elif layout.service == "hall" and np.all(values["it_load"] >= 0):
        idle["hall.T_return"] = (
            "with it_load, the load and the flow set the return air. Set design_flow, or run "
            "server_hall, whose flow follows hall.T_return."
        )
    elif layout.service == "fresh_air" and {"exhaust", "exhaust.forward.X_w"} & set(given):
        idle["moisture_gain"] = "the exhaust air's humidity is given too. Keep one."
    for plant in layout.plants:
        own = (x for x in given if x.startswith(f"{plant}.") and x.partition(".")[2] in idle)
        idle |= {name: idle[name.partition(".")[2]] for name in own}
    return idle


def _impossible(
    system: Component, layout: Layout, plant: str, given: Collection[str], values: Settings
) -> Iterator[str]:
    assert isinstance(system.model, System)
    name = plant_value(system, plant, "T_supply")
    supply, service = values[name], layout.served
    if isinstance(service, VariableVolume):
        leaving = plant_value(system, plant, service.leaving)
        yield from _unless_colder(name, supply, leaving, values[leaving])
    elif layout.has_load and layout.service == "hall":
        load, leaving = values["it_load"], plant_value(system, plant, "hall.T_return")
        if np.any((load < 0) & (load != -1)):
            yield "it_load cannot be negative. Give the servers' heat in W, or leave it out."
        if np.any(load < 0):
            yield from _unless_colder(name, supply, leaving, values[leaving])
    for bought in layout.plants[plant].purchases:
        water = system.model.sources.get(f"{bought.node}.T_chilled", "")
        # Sizing moves the water with the supply air, unless it is given.
        if bought.kind == "chiller" and water in (given if layout.is_sized else values):
            yield from _unless_colder(water, values[water], name, supply)


def _unless_colder(name: str, cold: Any, other: str, warm: Any) -> Iterator[str]:
    if np.min(warm - cold) < _LEAST_APPROACH:
        step = np.argmin(np.atleast_1d(warm - cold))
        low, high = (np.atleast_1d(x)[step] - ZERO_CELSIUS for x in np.broadcast_arrays(cold, warm))
        yield (
            f"{name} ({low:.4g} °C) must be at least {_LEAST_APPROACH:g} K below {other} "
            f"({high:.4g} °C), or no heat is carried. Change one of them."
        )

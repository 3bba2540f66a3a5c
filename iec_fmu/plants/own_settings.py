"""Settings for one plant alone: 'hybrid.chiller.capacity', or 'hybrid.T_supply'."""

from collections.abc import Iterable
from dataclasses import replace

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Parameter
from iec_fmu.plants.graph_layout import layout_of

_FOR_ALL = ("savings.",)
"""Plants that paid different prices could not be compared."""


class _Own(Parameter):
    """One plant's copy of a shared parameter."""


def with_own_settings(system: Component, names: Iterable[str]) -> Component:
    """The system with a parameter for each of these names that is one plant's setting.

    That plant's nodes then read it in place of the shared one, whose value it starts from.
    """
    layout = layout_of(system)
    new = [name for name in dict.fromkeys(names) if name not in system.values] if layout else []
    wanted = {name: of for name in new if (of := shared_setting(system, name))}
    if not wanted or layout is None:
        return system
    assert isinstance(system.model, System)
    wiring = system.model.wiring
    plants = {node: name for name, plant in layout.plants.items() for node in plant.nodes}
    own = {(name.partition(".")[0], shared): name for name, shared in wanted.items()}
    sources = {
        target: own.get((plants.get(target.partition(".")[0], ""), source), source)
        for target, source in wiring.sources.items()
    }
    starts = {
        target: own.get((plants.get(target.partition(".")[0], ""), source), source)
        for target, source in wiring.starts.items()
    }
    declared = {each.name: each for each in wiring.parameters}
    added = [_Own(**vars(replace(declared[of], name=name))) for name, of in wanted.items()]
    added += [each for each in wiring.parameters if isinstance(each, _Own)]
    # In one order however they came, so that compiled code is found again.
    kept = (each for each in wiring.parameters if not isinstance(each, _Own))
    parameters = (*kept, *sorted(added, key=lambda each: each.name))
    wiring = replace(wiring, sources=sources, starts=starts, parameters=parameters)
    values = {**system.values, **{name: system.values[of] for name, of in wanted.items()}}
    return replace(system, model=System(wiring), values=values)


def shared_setting(system: Component, name: str) -> str | None:
    """The parameter that a plant now reads for its setting `name`, if it has that setting."""
    layout, (plant_name, _, setting) = layout_of(system), name.partition(".")
    if layout is None or plant_name not in layout.plants or setting.startswith(_FOR_ALL):
        return None
    assert isinstance(system.model, System)
    plant, sources = layout.plants[plant_name], system.model.sources
    stage, _, own = setting.partition(".")
    if stage in plant.owners:
        setting = f"{plant.owners[stage]}.{own}"
    nodes = set(plant.nodes)
    is_read = any(x == setting and to.partition(".")[0] in nodes for to, x in sources.items())
    return setting if is_read and any(x.name == setting for x in system.model.parameters) else None


def plant_value(system: Component, plant: str, setting: str) -> str:
    """The name under which the system holds a plant's `setting`, such as 'T_supply'."""
    return own if (own := f"{plant}.{setting}") in system.values else setting

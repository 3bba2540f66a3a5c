"""Wiring plants, their service and their accounts into one component."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from iec_fmu.core.component import Component
from iec_fmu.core.graph import Graph
from iec_fmu.core.system import System
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.plants.accounts.losses import Losses
from iec_fmu.plants.accounts.meter import Meter
from iec_fmu.plants.controls.supply_check import SupplyCheck
from iec_fmu.plants.controls.worth import Worth
from iec_fmu.plants.layout import Layout, PlantLayout, PlantWiring, layout_of
from iec_fmu.plants.line import Line, Site, Stage
from iec_fmu.plants.services import Service, declare_limits

HYBRID = "hybrid"
_METERED = (
    "P_chiller", "P_auxiliary", "P_electric", "Q_heat", "Q_coil", "water_used", "cost", "CO2",
)  # fmt: skip
_PRICING_LOAD = 0.5
"""Share of the design load at which the chiller's efficiency prices cooling."""


@dataclass(frozen=True)
class Design:
    name: str
    description: str
    service: Service
    plants: Mapping[str, tuple[Stage, ...]]


def system(
    name: str,
    service: Service,
    description: str = "",
    *,
    hybrid: Sequence[Stage],
    baseline: str = "coil",
    **conventional: Sequence[Stage],
) -> Component:
    """A hybrid plant, and by their names the conventional plants that give the same service.

    `E_saving` and `E_net` are measured against the plant named by `baseline`.
    """
    if not isinstance(service, Service):
        raise InputError("The second argument of system() is a FreshAir, a Room or a Hall.")
    if not conventional:
        raise InputError(f"{name} has no conventional plant. Add one: coil=[Coil(), Heater()].")
    plants = {plant: _stages(plant, of) for plant, of in {HYBRID: hybrid, **conventional}.items()}
    baseline = _known("baseline", baseline, list(conventional))
    return _assemble(Design(name, description, service, plants), baseline, with_load=True)


def alone(component: Component, plant: str, with_load: bool) -> Component:
    """One plant of a system, with that system's values, and with or without its room or hall."""
    layout = _layout(component, "no plant can be taken from it")
    plant = _known("plant", plant, list(layout.plants))
    design = replace(
        layout.design,
        name=f"{component.name}_{plant}" if layout.baseline else component.name,
        description=f"The {plant.replace('_', ' ')} plant of {layout.design.name}",
        plants={plant: layout.design.plants[plant]},
    )
    return _with_values_of(component, _assemble(design, "", with_load))


def with_baseline(component: Component, baseline: str) -> Component:
    if layout_of(component) is None and baseline == "coil":
        return component
    layout = _layout(component, "its baseline is fixed")
    baseline = _known("baseline", baseline, list(layout.plants)[1:])
    design = replace(layout.design, name=component.name)
    return _with_values_of(component, _assemble(design, baseline, with_load=True))


def _layout(component: Component, consequence: str) -> Layout:
    layout = layout_of(component)
    if layout is None:
        raise InputError(
            f"{component.name} is wired by hand, so {consequence}. "
            "Write it with iec_fmu.plants.system, as in: iec-fmu new precooling"
        )
    return layout


def _with_values_of(old: Component, new: Component) -> Component:
    """A node may have another name among other plants."""
    before, after = layout_of(old), layout_of(new)
    assert before is not None and after is not None
    renamed = {
        node: before.plants[plant].owners[name]
        for plant, layout in after.plants.items()
        for name, node in layout.owners.items()
        if name in before.plants[plant].owners
    }
    given, changed = {**old.values, **old.model.chosen}, {}
    for name, value in {**new.values, **new.model.chosen}.items():
        node, dot, own = name.partition(".")
        if (kept := given.get(renamed.get(node, node) + dot + own, value)) != value:
            changed[name] = kept
    return new.with_values(changed) if changed else new


def _known(role: str, name: str, plants: list[str]) -> str:
    spelt = str(name).lower().replace("-", "_").replace("economizer", "economiser")
    for candidate in (name, spelt):
        if candidate in plants:
            return candidate
    raise unknown_name(role, str(name), plants)


def _stages(plant: str, stages: Sequence[Stage]) -> tuple[Stage, ...]:
    if not isinstance(stages, list | tuple) or not all(isinstance(x, Stage) for x in stages):
        raise InputError(f"The plant '{plant}' must be a list of stages: [Coil(), Heater()].")
    return tuple(stages)


def _assemble(design: Design, baseline: str, with_load: bool) -> Component:
    service, graph = design.service, Graph(design.name, design.description)
    site = Site(graph, service.flow, service.design_load)
    flow = service.declare(graph, with_load)
    declare_limits(graph, service.supply_C, service.dew_point_C, as_inputs=not with_load)
    graph.add("losses", Component(Losses(), "losses", {"rated_flow": service.flow}))
    graph.connect(flow, "losses.m_flow")
    if baseline:
        graph.add("savings", site.device("savings", "control"))
        graph.outputs_of("savings")
    layouts: dict[str, PlantLayout] = {}
    returns = {}
    for plant, stages in design.plants.items():
        line = Line(site, "" if not layouts else "baseline_" if plant == baseline else f"{plant}_")
        close = service.open(line, with_load)
        intake = line.steps[0].inlet if line.steps else line.air
        line.run(stages)
        room, returns[plant] = close(), line.signals.get("room_return", "")
        meter, check = _add_accounts(line, f"_{plant}" if baseline else "")
        if baseline and (line.leads or plant == baseline):
            _compare(line, meter, check)
        line.output("supply", line.air)
        layouts[plant] = PlantLayout(
            intake, line.air, room, tuple(line.steps), tuple(line.uses), meter, check,
            line.signals.get("it_load", ""), line.owners,
        )  # fmt: skip
    _share_starts(graph, design, layouts, returns)
    layout = Layout(service.kind, baseline, layouts, design)
    return Component(System(PlantWiring(**vars(graph.wiring()), layout=layout)), design.name)


def _share_starts(
    graph: Graph, design: Design, layouts: Mapping[str, PlantLayout], returns: Mapping[str, str]
) -> None:
    """Start each room's loop from a plant with fewer stages, which is right while the rest idle."""
    for plant, stages in design.plants.items():
        simpler = [name for name, others in design.plants.items() if set(others) < set(stages)]
        if returns[plant] and simpler:
            room = layouts[max(simpler, key=lambda name: len(design.plants[name]))].room
            for name in ("T", "X_w"):
                graph.start(f"{returns[plant]}.{name}", f"{room}.forward.{name}")


def _add_accounts(line: Line, suffix: str) -> tuple[str, str]:
    """A plant alone has no savings, so its meter takes that name, and with it the prices."""
    graph, model = line.graph, Meter([use.kind for use in line.uses])
    meter = f"meter{suffix}" if suffix else "savings"
    graph.add(meter, Component(model, "meter"))
    for use, each in zip(line.uses, model.inputs, strict=True):
        graph.connect(use.signal, f"{meter}.{each.name}")
    for factor in model.parameters if suffix else ():
        graph.share(f"savings.{factor.name}", f"{meter}.{factor.name}")
    if line.priced:
        line.price(_worth(line))
    check = add_check(line, f"{meter}.Q_sensible", f"{meter}.Q_unmet", f"{meter}.Q_supply_heat")
    for name in _METERED:
        graph.output(name + suffix, f"{meter}.{name}")
    graph.output(f"unmet{suffix}", f"{check}.unmet")
    return meter, check


def add_check(line: Line, sensible: str, shortfall: str, heat: str) -> str:
    check = line.add("service", SupplyCheck())
    line.sense(check, supply=line.air)
    line.feed(check, T_set="T_supply", T_dew_set="T_dew_max")
    line.feed(check, Q_sensible=sensible, Q_unmet=shortfall, Q_heat=heat)
    return check


def add_worth(graph: Graph, node: str, chiller: str) -> None:
    graph.add(node, Component(Worth(), "worth"))
    for price in ("electricity_price", "heat_price", "water_price"):
        graph.connect(f"savings.{price}", f"{node}.{price}")
    if chiller:
        graph.connect(f"{chiller}.P_electric", f"{node}.P_chiller")
        graph.connect(f"{chiller}.Q_delivered", f"{node}.Q_chiller")


def _worth(line: Line) -> str:
    """Plants with the same chiller share the node that prices their cooling."""
    graph, chiller = line.graph, line.signals.get("chiller", "")
    original = chiller and graph.original(chiller)
    node, pricing = f"{original or 'no_chiller'}_worth", original and f"{original}_for_pricing"
    if node not in line.site.nodes:
        line.site.nodes.add(node)
        if pricing:
            graph.add_twin(pricing, original)
            graph.set(f"{pricing}.Q_load", _PRICING_LOAD * line.site.design_load)
        add_worth(graph, node, pricing)
        if pricing:
            graph.connect(f"{pricing}.range_excess", f"{node}.chiller_range_excess")
    return node


def _compare(line: Line, meter: str, check: str) -> None:
    if line.leads:
        suffix, kinds = "", {use.kind for use in line.uses}
        signals = {"P_hybrid": "P_chiller", "P_fan": "P_fan", "P_pump": "P_pump"}
        signals |= {"Q_heat": "Q_supply_heat", "water": "water_used"}
        # Left unconnected, these stay settings of the system.
        signals |= {"P_drive": "P_drive"} if "drive" in kinds else {}
        signals |= {"Q_regeneration": "Q_regeneration"} if "regeneration" in kinds else {}
    else:
        suffix = "_baseline"
        signals = {"P_baseline": "P_chiller", "P_auxiliary_baseline": "P_auxiliary"}
        signals |= {"Q_heat_baseline": "Q_supply_heat", "water_baseline": "water_used"}
        signals |= {"Q_regeneration_baseline": "Q_regeneration"}
    line.feed("savings", **{name: f"{meter}.{output}" for name, output in signals.items()})
    line.graph.output(f"Q_coil{suffix}", f"{meter}.Q_coil")
    for name in ("Q_reheat", "Q_preheat", "unmet"):
        line.graph.output(name + suffix, f"{check}.{name}")

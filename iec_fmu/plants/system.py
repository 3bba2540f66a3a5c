"""Wiring plants, their service and their accounts into one component."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from iec_fmu.core.component import Component
from iec_fmu.core.graph import Graph
from iec_fmu.core.system import System
from iec_fmu.core.variables import Output
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.plants import released
from iec_fmu.plants.accounts.air_balance import AirBalance
from iec_fmu.plants.accounts.losses import Losses
from iec_fmu.plants.accounts.meter import Meter
from iec_fmu.plants.accounts.saving_index import SavingIndex
from iec_fmu.plants.accounts.supply_check import SupplyCheck
from iec_fmu.plants.builder import PlantBuilder, Site
from iec_fmu.plants.control import actuator_settings
from iec_fmu.plants.graph_layout import layout_of
from iec_fmu.plants.kept_values import with_values_of
from iec_fmu.plants.layout import HYBRID, Layout, PlantLayout, PlantWiring
from iec_fmu.plants.purchases import purchases_of, sizing_settings
from iec_fmu.plants.services import Service, declare_limits
from iec_fmu.plants.stage import Stage
from iec_fmu.plants.variable_volume import VariableVolume

_METERED = (
    "P_chiller", "P_auxiliary", "P_electric", "Q_heat", "Q_coil", "water_used", "cost", "CO2",
)  # fmt: skip
CONTROLS = ("dispatcher", "external")


@dataclass(frozen=True)
class Design:
    name: str
    description: str
    service: Service
    plants: Mapping[str, tuple[Stage, ...]]
    min_speed: float
    is_sized: bool = False


def system(
    name: str,
    service: Service,
    description: str = "",
    *,
    hybrid: Sequence[Stage],
    baseline: str = "coil",
    min_speed: float = 1.0,
    **conventional: Sequence[Stage],
) -> Component:
    """A hybrid plant, and by their names the conventional plants that give the same service.

    `E_saving` and `E_net` are measured against the plant named by `baseline`. `min_speed` is
    the lowest speed of the plants' fans, as a share: 1 gives them one speed.
    """
    if not isinstance(service, Service):
        raise InputError("The second argument of system() is a service, such as Room or Hall.")
    if not conventional:
        raise InputError(f"{name} has no conventional plant. Add one: coil=[Coil(), Heater()].")
    plants = {plant: _stages(plant, of) for plant, of in {HYBRID: hybrid, **conventional}.items()}
    baseline = _known("baseline", baseline, list(conventional))
    return _assemble(
        Design(name, description, service, plants, min_speed), baseline, with_load=True
    )


def alone(
    component: Component, plant: str | None, with_load: bool, control: str = "dispatcher"
) -> Component:
    """One plant of a system, with that system's values, and with or without its room or hall.

    With `control="external"` it has no dispatcher, and its actuators' settings are inputs.
    """
    layout = _layout(component, "no plant can be taken from it")
    if control not in CONTROLS:
        raise unknown_name("control", str(control), CONTROLS)
    if plant is None and layout.baseline:
        raise InputError(
            f"control={control} is for one plant. Name it, as in --plant {HYBRID} or plant=..."
        )
    plant = next(iter(layout.plants)) if plant is None else plant
    plant = _known("plant", plant, list(layout.plants))
    design = replace(
        layout.design,
        name=f"{component.name}_{plant}" if layout.baseline else component.name,
        description=f"The {plant.replace('_', ' ')} plant of {layout.design.name}",
        plants={plant: layout.design.plants[plant]},
    )
    return with_values_of(component, _assemble(design, "", with_load, control == "external"))


def with_baseline(component: Component, baseline: str) -> Component:
    if (own := layout_of(component)) and not own.design and baseline in ("coil", own.baseline):
        return component
    layout = _layout(component, "its baseline is fixed")
    baseline = _known("baseline", baseline, list(layout.plants)[1:])
    design = replace(layout.design, name=component.name)
    return with_values_of(component, _assemble(design, baseline, with_load=True))


def with_sizing(component: Component, wanted: bool) -> Component:
    """The system with the settings by which a run sizes and prices its plants."""
    if not wanted and not getattr(layout_of(component), "is_sized", False):
        return component
    layout = _layout(component, "it cannot be sized")
    if not wanted:
        raise InputError(f"{component.name} is always sized. Set the sizes that you want instead.")
    if layout.is_sized:
        return component
    if not layout.has_load:
        raise InputError("A plant without its load cannot be sized. Size it in a run.")
    design = replace(layout.design, name=component.name, is_sized=True)
    return with_values_of(component, _assemble(design, layout.baseline, True, layout.external))


def _layout(component: Component, consequence: str) -> Layout:
    layout = layout_of(component)
    if layout is None or not layout.design:
        raise InputError(
            f"{component.name} is wired by hand and lists no stages, so {consequence}. "
            "Write it with iec_fmu.plants.system, as in: iec-fmu new precooling"
        )
    return layout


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


def _assemble(design: Design, baseline: str, with_load: bool, external: bool = False) -> Component:
    service, graph = design.service, Graph(design.name, design.description)
    has_fan = with_load and isinstance(service, VariableVolume)
    site = Site(service.flow, service.design_load, has_fan, graph=graph, external=external)
    flow = service.declare(graph, with_load)
    declare_limits(graph, service.supply_C, service.dew_point_C, as_inputs=not with_load)
    losses = {"rated_flow": service.flow, "min_speed": design.min_speed}
    graph.add("losses", Component(Losses(), "losses", losses))
    graph.connect(flow, "losses.m_flow")
    if baseline:
        graph.add("savings", site.device("savings", "control"))
        graph.outputs_of("savings")
    layouts: dict[str, PlantLayout] = {}
    for plant, stages in design.plants.items():
        prefix = "" if not layouts else "baseline_" if plant == baseline else f"{plant}_"
        layouts[plant] = _add_plant(
            PlantBuilder(site, stages, prefix), service, plant, baseline, with_load
        )
    is_sized = has_fan or (with_load and design.is_sized)
    layout = Layout(service.kind, baseline, layouts, design, external, is_sized, with_load)
    wiring = PlantWiring(**vars(graph.wiring()), layout=layout)
    if baseline:
        wiring = replace(wiring, outputs=_named_by_plant(wiring, layouts))
    if is_sized:
        wiring = replace(wiring, parameters=(*wiring.parameters, *sizing_settings(layouts)))
    return Component(System(released.keep_outputs(wiring)), design.name)


def _named_by_plant(wiring: PlantWiring, plants: Mapping[str, PlantLayout]) -> tuple[Output, ...]:
    """Every plant has the same accounts, so in a dialog each must say whose it is."""
    owners = {node: name for name, plant in plants.items() for node in (plant.meter, plant.check)}
    return tuple(
        replace(each, description=f"{each.description}, in the {name.replace('_', ' ')} plant")
        if (name := owners.get(wiring.results[each.name].partition(".")[0]))
        else each
        for each in wiring.outputs
    )


def _add_plant(
    plant: PlantBuilder, service: Service, name: str, baseline: str, with_load: bool
) -> PlantLayout:
    close = service.open(plant, with_load)
    intake = plant.steps[0].inlet if plant.steps else plant.air
    plant.run()
    room = close()
    add_saving_index(plant)
    meter, check = _add_accounts(plant, f"_{name}" if baseline else "")
    if baseline and (plant.is_first or name == baseline):
        _compare(plant, meter, check)
    plant.output("supply", plant.air)
    if not baseline and not plant.site.external:
        for actuator, setting in actuator_settings(plant).items():
            plant.output(actuator, setting)
    if "air_supply" in plant.signals:
        _add_air_balance(plant)
    has_chiller = any(use.kind == "chiller" for use in plant.uses)
    released.keep_settings(plant.graph, plant.nodes, has_chiller, by_hand=False)
    cautions = (text for each in plant.equipment for text in each.stage.cautions(each.devices))
    return PlantLayout(
        intake=intake,
        supply=plant.air,
        room=room,
        steps=tuple(plant.steps),
        uses=tuple(plant.uses),
        meter=meter,
        check=check,
        unmet=f"{check}.unmet",
        nodes=tuple(plant.nodes),
        owners=plant.owners,
        it_load=plant.signals.get("Q_IT", ""),
        cautions=tuple(cautions),
        purchases=purchases_of(plant),
        unread=plant.unread(),
        load=plant.signals.get("load", ""),
        supply_needed=plant.signals["T_set"],
    )


def _add_accounts(plant: PlantBuilder, suffix: str) -> tuple[str, str]:
    """A plant alone has no savings, so its meter takes that name, and with it the prices."""
    graph, model = plant.graph, Meter([use.kind for use in plant.uses])
    meter = f"meter{suffix}" if suffix else "savings"
    graph.add(meter, Component(model, "meter"))
    for use, each in zip(plant.uses, model.inputs, strict=True):
        graph.connect(use.signal, f"{meter}.{each.name}")
    for factor in model.parameters if suffix else ():
        graph.share(f"savings.{factor.name}", f"{meter}.{factor.name}")
    check = add_check(plant, f"{meter}.Q_sensible", f"{meter}.Q_unmet", f"{meter}.Q_supply_heat")
    for name in _METERED:
        graph.output(name + suffix, f"{meter}.{name}")
    graph.output(f"unmet{suffix}", f"{check}.unmet")
    return meter, check


def add_check(plant: PlantBuilder, sensible: str, shortfall: str, heat: str) -> str:
    heats = any(each.is_trim and not each.is_coil for each in plant.equipment)
    check = plant.add("service", SupplyCheck(heats))
    plant.sense(check, supply=plant.air)
    plant.feed(check, T_set=plant.signals["T_set"], T_dew_set=plant.signals["T_dew_set"])
    plant.feed(check, Q_sensible=sensible, Q_unmet=shortfall, Q_heat=heat)
    return check


def add_saving_index(plant: PlantBuilder) -> None:
    """Of the leading plant's first cooler, at the rated COP of its chiller."""
    cooling = [each.results["Q_as_coil"] for each in plant.wired if "Q_as_coil" in each.results]
    if not cooling or not plant.is_first:
        return
    node = plant.add("saving_index", SavingIndex())
    plant.feed(node, Q_as_coil=cooling[0])
    plant.output("E_saving_index", f"{node}.E_saving_index")
    chillers = [each.nodes["chiller"] for each in plant.wired if "chiller" in each.nodes]
    if chillers and "COP" in plant.graph.node(chillers[0]).values:
        plant.graph.follow(f"{chillers[0]}.COP", f"{node}.COP")


def _add_air_balance(plant: PlantBuilder) -> None:
    signals, results = plant.signals, [each.results for each in plant.wired]
    taken = [each["outdoor_air"] for each in results if "outdoor_air" in each]
    discharging = [each for each in results if "exhaust" in each and "exhaust_left" not in each]
    discharging.sort(key=lambda each: "outdoor_air" in each)
    from_exhaust = sum("outdoor_air" not in each for each in discharging)
    model = AirBalance(len(taken), len(discharging), from_exhaust, "exhaust" not in signals)
    node, supply = plant.add("air_balance", model), signals["air_supply"]
    plant.graph.sense(signals["returned"], f"{node}.returned", m_flow=signals.get("m_returned", ""))
    plant.sense(node, left=signals.get("exhaust", signals["returned"]))
    plant.sense(node, **{f"spent_{at}": each["exhaust"] for at, each in enumerate(discharging)})
    plant.feed(node, **{f"taken_{at}": each for at, each in enumerate(taken)})
    share = signals.get("outdoor_share", f"{supply}.fresh_share")
    plant.feed(node, m_fresh=f"{supply}.m_fresh", share=share)
    plant.graph.outputs_of(node)


def _compare(plant: PlantBuilder, meter: str, check: str) -> None:
    if plant.is_first:
        suffix, kinds = "", {use.kind for use in plant.uses}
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
    plant.feed("savings", **{name: f"{meter}.{output}" for name, output in signals.items()})
    plant.graph.output(f"Q_coil{suffix}", f"{meter}.Q_coil")
    for name in ("Q_reheat", "Q_preheat", "unmet"):
        plant.graph.output(name + suffix, f"{check}.{name}")

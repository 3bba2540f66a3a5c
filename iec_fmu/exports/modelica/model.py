"""One component as a Modelica model and its functions."""

import re
from dataclasses import dataclass

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.errors import InputError
from iec_fmu.exports.modelica import checks, ducted, functions, icons, manual
from iec_fmu.exports.modelica.balances import Balances
from iec_fmu.exports.modelica.dialog import Entry, group, parameter_entries
from iec_fmu.exports.modelica.streams import find_streams, pinned_inputs
from iec_fmu.exports.modelica.text import OwnNames, flat, number, render, unit_attributes
from iec_fmu.fmi.names import check_variable_names, identifier
from iec_fmu.fmi.variables import fmu_variables
from iec_fmu.models.coils._piped_coil import PipedCoil
from iec_fmu.models.coils.chilled_water_coil import ChilledWaterCoil
from iec_fmu.physics.moist_air import CP_WATER
from iec_fmu.plants.loads.exhaust_air import without_exhaust_air

PACKAGES = {
    "cooler": ("Coolers", "Indirect evaporative coolers"),
    "coil": ("Coils", "Cooling coils"),
    "wheel": ("Wheels", "Desiccant wheels"),
    "recovery": ("Recovery", "Air-to-air heat and enthalpy recovery"),
    "chiller": ("Chillers", "Chillers, which give the electric power for a cooling load"),
    "component": ("Components", "Pads, heaters, fans, rooms and other models"),
    "plant": ("Plants", "Whole plants with their controls"),
    "system": ("Systems", "Plants side by side, with the savings between them"),
}
_TAKEN = re.compile(
    r"Medium|memory|values|scale|tau|m_flow_nominal|p_nominal|"
    r"[TX]_leaving|port_[ab]\d*|IecFmu|Modelica"
)
_WATER_PORTS = (
    icons.Port("port_a_water", "", "Entering water", "a", "MediumWater"),
    icons.Port("port_b_water", "", "Leaving water", "b", "MediumWater"),
)
_WATER_ENTRIES = (
    Entry.of(
        "dp_water_nominal", "Pa", "0", "Pressure drop of the water at rated_water_flow",
        f"Evaluate=true, {group('Nominal condition')}",
    ),
    Entry(
        "Boolean", "allowFlowReversalWater", "", "true",
        "= false to assume that water never flows backwards",
        f"Evaluate=true, {group('', 'Assumptions')}",
    ),
)  # fmt: skip


@dataclass(frozen=True)
class Name:
    package: str
    model: str

    @property
    def internal(self) -> str:
        return f"{self.package}_{self.model}"


def name_of(component: Component) -> Name:
    kind = component.model.kind
    if kind == "system" and "E_saving" not in (each.name for each in component.model.outputs):
        kind = "plant"
    words = identifier(component.name).split("_")
    model = "".join(word[:1].upper() + word[1:] for word in words)
    if kind == "plant" and any(each.name.startswith("y_") for each in component.model.inputs):
        model += "External"
    reserved = model in ("Real", "Integer", "Boolean", "String", "IecFmu", "Modelica", "Medium")
    return Name(PACKAGES.get(kind, PACKAGES["component"])[0], model + "Model" * reserved)


def check_exportable(component: Component) -> None:
    model = component.model
    if not tracing.can_trace(model):
        raise InputError(
            f"{component.name} is plain Python or holds another tool's FMU, so it has no C for "
            "Modelica. Write it with iec_fmu.ops, or export it as an FMU with --backend python."
        )
    ports = [each.name for each in model.inlets] + [each.name for each in model.outlets]
    names = [*ports, *(each.name for each in fmu_variables(component))]
    check_variable_names(component.name, names)
    for name in filter(_TAKEN.fullmatch, map(flat, names)):
        raise InputError(
            f"Cannot export {component.name}: the Modelica model needs the name '{name}' for "
            "itself. Rename it."
        )


def model_files(component: Component) -> dict[str, str]:
    """The text of each file, by its path in the package."""
    component = without_exhaust_air(component)
    files = _files(ducted.with_ducts(component) if ducted.is_plant(component) else component)
    if type(component.model) is ChilledWaterCoil:
        piped = PipedCoil()
        declared = {each.name for each in (*piped.flat_inputs, *piped.parameters)}
        values = {name: x for name, x in component.values.items() if name in declared}
        values["m_water"] = values["rated_water_flow"]
        name = f"{component.name}_four_port"
        files |= _files(Component(piped, name, values, source=component.source))
    return files


def _files(component: Component) -> dict[str, str]:
    model, name = component.model, name_of(component)
    variables, bare = fmu_variables(component), model
    if isinstance(model, ducted.DuctedPlant):
        streams, bare = model.streams(), model.bare
    else:
        streams = find_streams(component)
    own = OwnNames([*(flat(each.name) for each in variables), *streams.ports])
    balances, has_water = Balances(component, streams, own), isinstance(model, PipedCoil)
    by_name, pinned = {each.name: each for each in variables}, pinned_inputs(model)

    def spelt(variable: str) -> str:
        return variable if variable.partition(".")[0] in streams.ports else flat(variable)

    inputs = [by_name[each.name] for each in model.flat_inputs]
    signals = [by_name[x.name] for x in model.inputs if x.name not in pinned and not has_water]
    routed = [name for row in streams.routes.values() for name in row.values()]
    unshown = [*(limit.output.name for limit in model.flat_limits), *routed]
    outputs = [by_name[x.name] for x in model.flat_outputs if spelt(x.name) == flat(x.name)]
    outputs = [each for each in outputs if each.name not in unshown]
    ports = [*icons.air_ports(model, streams), *(_WATER_PORTS if has_water else ())]
    reversible = balances.reversible()
    reversible |= {each.name: "allowFlowReversalWater" for each in _WATER_PORTS}
    flows = {f"{inlet}.m_flow": streams.ports[inlet] for inlet in balances.inlets}
    flows |= {"m_water": _WATER_PORTS[0].name} if has_water else {}
    text = render(
        "model.mo",
        component=component,
        name=name,
        own=own,
        instance=model.kind if name.package in ("Coolers", "Coils", "Wheels") else "unit",
        has_water=has_water,
        cp_water=CP_WATER,
        streams=streams,
        ports=ports,
        reversible=reversible,
        inlets=balances.inlets,
        outlets=[each.name for each in model.outlets],
        design_flow=model.inlets and component.values[f"{balances.inlets[0]}.m_flow"],
        dialog=[
            *(balances.entries() if model.inlets else ()),
            *(_WATER_ENTRIES if has_water else ()),
            *parameter_entries(component, variables),
        ],
        parameters=model.parameters,
        signals=signals,
        outputs=outputs,
        hidden=[
            *balances.declarations(),
            *(f"Real {flat(each)}({unit_attributes(by_name[each])})" for each in unshown),
        ],
        arguments=[number(pinned[x.name]) if x.name in pinned else spelt(x.name) for x in inputs],
        results=[spelt(each.name) for each in model.flat_outputs],
        balances=balances.equations(),
        checks=checks.checks(
            component,
            [(spelt(each.name), each) for each in inputs if each.name not in pinned],
            {flow: reversible[port] for flow, port in flows.items()},
        ),
        warnings=[checks.describe(model, limit) for limit in model.flat_limits if not limit.note],
        icon=icons.draw(model.kind, ports, *([x.name for x in row] for row in (signals, outputs))),
        info=manual.explanation(component),
        references=manual.references(component),
    )
    externals = [functions.equations(component, variables), *balances.externals()]
    return {
        f"{name.package}/{name.model}.mo": text,
        f"Internal/{name.internal}.mo": functions.functions_package(
            bare, name.internal, variables, externals
        ),
    }

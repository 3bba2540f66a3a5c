"""One component as a Modelica model and its C."""

import inspect
import re
from collections.abc import Sized
from dataclasses import dataclass

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.variables import Parameter
from iec_fmu.errors import InputError
from iec_fmu.exports.modelica import checks, icons
from iec_fmu.exports.modelica.c_source import c_source
from iec_fmu.exports.modelica.streams import find_streams
from iec_fmu.exports.modelica.text import flat, render
from iec_fmu.fmi.names import check_variable_names, identifier
from iec_fmu.fmi.variables import fmu_variables

PACKAGES = {
    "cooler": ("Coolers", "Indirect evaporative coolers"),
    "coil": ("Coils", "Cooling coils"),
    "wheel": ("Wheels", "Desiccant wheels"),
    "recovery": ("Recovery", "Air-to-air heat and enthalpy recovery"),
    "chiller": ("Chillers", "A cooling load in, electric power out"),
    "component": ("Components", "Pads, heaters, fans, rooms and other models"),
    "plant": ("Plants", "Whole plants with their controls"),
    "system": ("Systems", "Plants side by side, with the savings between them"),
}
_TAKEN = re.compile(
    r"Medium|Memory|memory|values|pack|evaluate|scale|tau|m_flow_nominal|p_nominal|"
    r"[TX]_leaving|port_[ab]\d*|law_\d+|IecFmu|Modelica"
)
_AUXILIARY = re.compile(r"fan_|pump_|drive_|drift|concentration_|recirculation")


@dataclass(frozen=True)
class Name:
    package: str
    model: str

    @property
    def prefix(self) -> str:
        return f"IecFmu_{self.package}_{self.model}"


def name_of(component: Component) -> Name:
    kind = component.model.kind
    if kind == "system" and "E_saving" not in (each.name for each in component.model.outputs):
        kind = "plant"
    words = identifier(component.name).split("_")
    model = "".join(word[:1].upper() + word[1:] for word in words)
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
    model, name = component.model, name_of(component)
    variables, streams = fmu_variables(component), find_streams(component)
    laws = [*streams.drops.values(), *(x for row in streams.shares.values() for x in row.values())]
    laws = [law for law in laws if law.function is not None]

    def spelt(variable: str) -> str:
        return variable if variable.partition(".")[0] in streams.ports else flat(variable)

    by_name = {each.name: each for each in variables}
    inputs = [(spelt(each.name), by_name[each.name]) for each in model.flat_inputs]
    inlets = sorted((each.name for each in model.inlets), key=streams.ports.__getitem__)
    ports = icons.place_ports(model, streams)
    notes = "" if model.kind == "system" else inspect.cleandoc(type(model).__doc__ or "")
    text = render(
        "model.mo",
        component=component,
        package=name.package,
        name=name.model,
        prefix=name.prefix,
        instance=model.kind if name.package in ("Coolers", "Coils", "Wheels") else "unit",
        streams=streams,
        ports=ports,
        inlets=inlets,
        outlets=[each.name for each in model.outlets],
        design_flow=inlets and component.values[f"{inlets[0]}.m_flow"],
        design_pressure=inlets and component.values[f"{inlets[0]}.p"],
        parameters=[by_name[each.name] for each in model.parameters],
        scaled={each.name for each in model.parameters if each.extensive and inlets},
        groups={each.name: _group(each) for each in model.parameters},
        signals=[by_name[each.name] for each in model.inputs],
        outputs=[by_name[x.name] for x in model.plain_outputs if spelt(x.name) == flat(x.name)],
        limits=model.flat_limits,
        arguments=[spelling for spelling, _ in inputs],
        results=[spelt(each.name) for each in model.flat_outputs],
        laws=laws,
        law_numbers={id(law): index for index, law in enumerate(laws)},
        identity=id,
        numbered=_numbered,
        checks=checks.checks(component, inputs),
        warnings=[checks.describe(limit) for limit in model.flat_limits if not limit.note],
        icon=icons.draw(model.kind, ports),
        notes=notes.split("\n\n")[1:],
    )
    return {
        f"{name.package}/{name.model}.mo": text,
        f"Resources/Include/{name.prefix}.c": c_source(component, name.prefix, variables, laws),
    }


def _numbered(stem: str, items: Sized) -> str:
    return "".join(f"{stem}{index + 1}" for index in range(len(items)))


def _group(parameter: Parameter) -> str:
    node, dot, _ = parameter.name.partition(".")
    if dot:
        return node.replace("_", " ").capitalize()
    if parameter.extensive:
        return "Size"
    if _AUXILIARY.match(parameter.name):
        return "Fans, pump and water"
    return "Geometry" if parameter.unit == "m" else "Performance"

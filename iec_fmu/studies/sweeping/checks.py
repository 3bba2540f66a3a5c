"""Setting up and checking a case, in the same way for sweeps, comparisons and optimisations."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from iec_fmu import catalog
from iec_fmu.core.component import Component
from iec_fmu.core.variables import Parameter
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.studies.inputs import Inputs, read_inputs
from iec_fmu.studies.simulation import weather_inputs
from iec_fmu.weather import Weather

SIZES = {
    name: Parameter(name, unit, 1.0, (0.0, math.inf), "")
    for name, unit in (("design_flow", "kg/s"), ("it_load", "W"))
}
"""The arguments of a system's `build` that take a unit."""


def sizes_for(source: catalog.Source, climates: Iterable[Any], inputs: Any) -> dict[str, float]:
    """As in `run`, a data hall is built for the greatest load among the inputs."""
    if inputs is None or isinstance(source, Component):
        return {}
    path = catalog.locate(source, "system", catalog.system_files())
    if "it_load" not in catalog.build_arguments(path):
        return {}
    system = catalog.load_system(source)
    loads = (read_inputs(inputs, system, each).values.get("it_load") for each in climates)
    most = [float(load.max()) for load in loads if load is not None]
    return {"it_load": max(most)} if most else {}


def known_names(component: Component) -> set[str]:
    model = component.model
    return {*component.settable, *model.chosen, *(inlet.name for inlet in model.inlets)}


def check_not_driven(
    names: Sequence[str], system: Component, weather: Weather, occupancy: Any, inputs: Inputs
) -> None:
    driven = {"outdoor", *weather_inputs(system, weather, occupancy)}
    for name in names:
        if name in inputs.values and name not in SIZES:
            raise InputError(
                f"'{name}' is given twice: the inputs or the tariff have it too. Keep one."
            )
        if name in driven and not name.endswith((".m_flow", "_load")):
            raise InputError(
                f"'{name}' comes from the weather or the schedule. Change those instead, "
                "or work at the design point."
            )


def refuse_weather(kind: str, *over_a_year: Any) -> None:
    """A study at one operating point takes no weather, occupancy, inputs or tariff."""
    if all(each is None for each in over_a_year):
        return
    unused = "has no weather or occupancy, and no inputs or tariff"
    if kind == "device":
        raise InputError(
            f"A device alone {unused}. Name a system, such as precooling, and make this device "
            "its cooler."
        )
    raise InputError(f"One operating point {unused}. Leave them out, or run over the weather.")


def unknown_parameter(owner: str, name: str, known: Collection[str]) -> InputError:
    if f"cooler.{name}" in known:
        return InputError(f"In {owner}, '{name}' is called 'cooler.{name}'.")
    return unknown_name(f"parameter of {owner}", str(name), known)

"""From whatever the user gives as inputs to checked values, one for each step of the weather."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from iec_fmu.core.component import Component
from iec_fmu.core.variables import Array, Input, Settable
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.weather import Weather

OCCUPANCY = Input("occupancy", "1", 1.0, (0.0, 1.0), "Share of the flows and gains")


@dataclass(frozen=True, eq=False)
class Inputs:
    """`values` has an array in SI units for each name. `notes` are sentences for the user."""

    values: Mapping[str, Array] = field(default_factory=dict)
    source: str = ""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class InputsFile:
    """A file with the options that settle what it leaves open, such as `date_order`."""

    path: str | os.PathLike[str]
    options: Mapping[str, str]


def read_inputs(source: Any, system: Component, weather: Weather) -> Inputs:
    """`source` is a CSV or xlsx file, a pandas table or series, a dict of arrays, or None."""
    if source is None:
        return Inputs()
    variables = {"occupancy": OCCUPANCY, **system.settable}
    if isinstance(source, Mapping):
        source = Inputs(source, "values given in Python")
    if isinstance(source, Inputs):
        given = {
            name: _checked(name, values, variables, len(weather))
            for name, values in source.values.items()
        }
        inputs = replace(source, values=given)
    else:
        from iec_fmu.studies.inputs.columns import read_columns  # most runs need no table reader

        inputs = Inputs(*read_columns(*_with_options(source), variables, weather))
    weathered = {"outdoor.forward.T", "outdoor.forward.X_w"}
    weathered |= {f"{inlet.name}.p" for inlet in system.model.inlets}
    for name in sorted(weathered & inputs.values.keys()):
        raise InputError(f"'{name}' comes from the weather. Take it out of the inputs.")
    return inputs


def _with_options(source: Any) -> tuple[Any, Mapping[str, str]]:
    if isinstance(source, InputsFile):
        return _with_options(source.path)[0], source.options
    if isinstance(source, str | os.PathLike):
        if not os.path.isfile(path := os.path.expanduser(source)):
            raise InputError(f"There is no file of inputs '{source}'. Check the path.")
        return path, {}
    if hasattr(source, "columns") and hasattr(source, "index"):
        return source, {}
    if hasattr(source, "to_frame"):
        return source.to_frame(), {}
    raise InputError(
        f"Inputs cannot be read from a {type(source).__name__}. "
        "Give a path, a pandas table, or a dict of arrays."
    )


def _checked(name: str, values: Any, variables: Mapping[str, Settable], steps: int) -> Array:
    if name not in variables:
        raise unknown_name("input", str(name), variables)
    numbers = variables[name].check(values)
    if numbers.shape != (steps,):
        raise InputError(
            f"The input {name} has {numbers.size:,} values and the weather has {steps:,} steps. "
            "Give one value for each step."
        )
    return numbers

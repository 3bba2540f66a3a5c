"""From whatever the user gives as inputs to checked values, one for each step of the weather."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.variables import Array, Input, Settable
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.physics import moist_air
from iec_fmu.plants.accounts._factors import NOT_SET
from iec_fmu.plants.graph_layout import NOT_METERED, layout_of
from iec_fmu.studies import money
from iec_fmu.studies.inputs.given import Inputs
from iec_fmu.weather import Weather

OCCUPANCY = Input("occupancy", "1", 1.0, (0.0, 1.0), "Share of the flows and gains")
_PRICE, _DEMAND_CHARGE = "savings.electricity_price", "savings.demand_charge"


@dataclass(frozen=True)
class InputsFile:
    """A file with the options that settle what it leaves open, such as `date_order`."""

    path: str | os.PathLike[str]
    options: Mapping[str, str]


def read_inputs(source: Any, system: Component, weather: Weather, tariff: Any = None) -> Inputs:
    """`source` is a CSV or xlsx file, a pandas table or series, a dict of arrays, or None.

    The values are for the steps of the result's `period(weather)`.
    """
    variables = {"occupancy": OCCUPANCY, **system.settable}
    if source is None:
        inputs = Inputs()
    elif isinstance(source, Inputs):
        steps = len(source.period(weather))
        given = {name: _checked(name, x, variables, steps) for name, x in source.values.items()}
        inputs = replace(source, values=given)
    elif isinstance(source, Mapping):
        inputs = _from_arrays(source, variables, weather)
    else:
        from iec_fmu.studies.inputs.table import read_inputs_table  # most runs need no reader

        inputs = read_inputs_table(*_with_options(source), variables, weather)
    weather = inputs.period(weather)
    for name, series in inputs.values.items():
        if variables[name].default == NOT_SET and (series == NOT_SET).any():
            raise InputError(
                f"The inputs give {name} as {NOT_SET:g}, which the model takes for 'not set'. "
                "Give another value, however near."
            )
    if inputs.values:
        inputs = _without_weather(inputs, outdoor_air(system, weather))
    return inputs if tariff is None else _with_tariff(inputs, tariff, system, weather)


def outdoor_air(system: Component, weather: Weather) -> dict[str, Array]:
    """The inputs of a system that the weather gives."""
    return {
        "outdoor.forward.T": weather.dry_bulb_C + moist_air.ZERO_CELSIUS,
        "outdoor.forward.X_w": moist_air.mass_fraction(weather.humidity_ratio),
        **{f"{inlet.name}.p": weather.pressure_Pa for inlet in system.model.inlets},
    }


def _from_arrays(
    arrays: Mapping[str, Any], variables: Mapping[str, Settable], weather: Weather
) -> Inputs:
    from iec_fmu.studies.inputs import doubts

    values = {name: _checked(name, x, variables, len(weather)) for name, x in arrays.items()}
    notes: list[str] = []
    for name, steps in values.items():
        notes += doubts.about_array(steps, variables[name])
        notes += doubts.about_series(steps, variables[name], weather.time)
    return Inputs(values, "values given in Python", tuple(f"Inputs: {note}" for note in notes))


def _without_weather(inputs: Inputs, outdoor: Mapping[str, Array]) -> Inputs:
    """A run's own output repeats its weather, which does no harm while that is the same."""
    for name in sorted(outdoor.keys() & inputs.values.keys()):
        if not np.allclose(inputs.values[name], outdoor[name], rtol=1e-4, atol=1e-5):
            raise InputError(
                f"'{name}' comes from the weather, and the inputs give other values. Take it out "
                "of the inputs, or run with the weather that they were made for."
            )
    return replace(inputs, values={n: x for n, x in inputs.values.items() if n not in outdoor})


def _with_tariff(inputs: Inputs, tariff: Any, system: Component, weather: Weather) -> Inputs:
    from iec_fmu.studies.inputs.tariff import read_tariff

    prices, variables = read_tariff(tariff, weather), system.settable
    if _PRICE not in variables:
        raise InputError(f"{system.name} has no {_PRICE} for a tariff to give. Leave it out.")
    values, notes = {_PRICE: prices.energy}, [*inputs.notes, *prices.notes]
    periods = {}
    if (layout := layout_of(system)) and layout.is_metered:
        values[_DEMAND_CHARGE] = prices.flat_demand
        periods = dict(zip(money.PERIOD_DEMAND, prices.period_demand or (), strict=False))
    elif prices.flat_demand is not None or prices.period_demand:
        notes.append(f"Tariff: Demand charges are not applied, since {NOT_METERED}.")
    given = {name: variables[name].check(x) for name, x in values.items() if x is not None}
    for name in sorted(given.keys() & inputs.values.keys()):
        if not (inputs.is_output and np.allclose(inputs.values[name], given[name])):
            raise InputError(f"'{name}' is both in the tariff and among the inputs. Keep one.")
    source = " and ".join(filter(None, (inputs.source, prices.name.strip("'"))))
    given = {**inputs.values, **given}
    return replace(inputs, values=given, source=source, notes=tuple(notes), billing=periods)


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

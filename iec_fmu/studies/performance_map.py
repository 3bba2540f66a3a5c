"""A device's outputs over a full grid of conditions, for programs that interpolate in tables."""

import math
import warnings
from collections.abc import Container, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from iec_fmu.core.air import KELVIN_LIMITS, SATURATION_SLACK
from iec_fmu.core.breaches import limit_sentences
from iec_fmu.core.component import Component
from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.core.ports import port_names
from iec_fmu.core.variables import Array, Input, Settable
from iec_fmu.errors import ConvergenceWarning, InputError, unknown_name
from iec_fmu.physics import moist_air
from iec_fmu.physics.humidity_measures import TEMPERATURES, to_humidity_ratio
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.studies.ranges import check_count, read_numbers
from iec_fmu.studies.totals import NOISE
from iec_fmu.units import Display

STATES = {
    "dry_bulb": ("K", KELVIN_LIMITS),
    "wet_bulb": ("K", (KELVIN_LIMITS[0], 373.15)),
    "dew_point": ("K", (KELVIN_LIMITS[0], 373.15)),
    "relative_humidity": ("1", (0.0, 1.0)),
    "humidity_ratio": ("kg/kg", (0.0, 1.5)),
}


@dataclass(frozen=True)
class Column:
    """Values in SI, with NaN where a row has none."""

    name: str
    unit: str
    values: Array
    difference: bool = False

    def shown(self, display: Display) -> tuple[str, Array]:
        """The unit's label, and the values in that unit."""
        unit, values = self.unit, self.values
        if unit == "K" and not self.difference:
            unit, values = "°C", values - ZERO_CELSIUS
        elif self.name.endswith(".relative_humidity"):
            unit, values = "%", values * 100
        elif self.name.endswith(".humidity_ratio"):
            unit, values = "g/kg", values * 1000
        convert = display.of(unit, self.name, difference=self.difference)
        return "-" if unit == "1" else convert.label, convert(values)


@dataclass(frozen=True)
class PerformanceMap:
    """A row for every combination, with the last range changing fastest."""

    columns: list[Column]
    status: list[str]
    warnings: list[str]


def performance_map(
    device: Component, ranges: Mapping[str, str], held: Container[str] = ()
) -> PerformanceMap:
    """`ranges` gives text such as '25..45C:5' for inputs, parameters and 'INLET.dry_bulb'.

    Air whose humidity is not given keeps its design relative humidity, unless its `X_w` is `held`.
    """
    variables = _variables(device)
    grid = _grid(variables, ranges)
    rows = len(next(iter(grid.values())))
    given = {name: values for name, values in grid.items() if name in device.settable}
    possible = np.ones(rows, dtype=bool)
    for inlet in device.model.inlets:
        state, is_air = _inlet_state(device, inlet.name, grid, held)
        given |= {name: np.broadcast_to(values, rows) for name, values in state.items()}
        possible &= is_air
    if not possible.any():
        raise InputError("The air is supersaturated in every row. Lower the humidity.")

    given = {name: values[possible] for name, values in given.items()}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the status says the same
        result = device(given)
    converged = result.residual <= RESIDUAL_TOLERANCE
    status = np.full(rows, "impossible air", dtype=object)
    status[possible] = np.select(
        [~converged, result.range_excess > NOISE], ["unconverged", "out of range"], "ok"
    )

    def spread(values: Array, known: Array | bool = True) -> Array:
        column = np.full(rows, np.nan)
        column[possible] = np.where(known, values, np.nan)
        return column

    series = {**device.values, **given, **result}
    columns = {
        name: Column(name, variables[name].unit, values, variables[name].difference)
        for name, values in grid.items()
    }
    ports: dict[str, Any] = {inlet.name: True for inlet in device.model.inlets}
    ports |= {outlet.name: converged for outlet in device.model.outlets}
    for port, known in ports.items():
        for name, unit, values in _air_columns(port, series):
            columns.setdefault(name, Column(name, unit, spread(values, known)))
    for each in device.model.outputs:
        values = spread(result[each.name], converged)
        columns.setdefault(each.name, Column(each.name, each.unit, values, each.difference))
    cautions = [
        f"{count:,} of {rows:,} rows have no results: {reason}."
        for reason in ("impossible air", "unconverged")
        if (count := int(np.sum(status == reason)))
    ]
    cautions += limit_sentences(device, series)[0]
    return PerformanceMap(list(columns.values()), status.tolist(), cautions)


def _variables(device: Component) -> dict[str, Settable]:
    """Whatever may vary, with each inlet's air in the terms of the psychrometric chart."""
    variables = {name: each for name, each in device.settable.items() if ".forward." not in name}
    for inlet in device.model.inlets:
        for state, (unit, limits) in STATES.items():
            name = f"{inlet.name}.{state}"
            variables[name] = Input(name, unit, limits[0], limits, state)
    return variables


def _grid(variables: Mapping[str, Settable], ranges: Mapping[str, str]) -> dict[str, Array]:
    if not ranges:
        example = next((name for name in variables if name.endswith(".dry_bulb")), None)
        how = f"{example}=25..45C:5" if example else f"{next(iter(variables), 'NAME')}=LOW..HIGH:5"
        raise InputError(f"A map needs a range. Give one or more, as in --vary {how}.")
    axes = {}
    for name, text in ranges.items():
        if name not in variables:
            raise unknown_name("quantity to vary", name, variables)
        axes[name] = variables[name].check(read_numbers(name, text, variables[name]))
    check_count(math.prod(map(len, axes.values())))
    mesh = np.meshgrid(*axes.values(), indexing="ij")
    return {name: values.ravel() for name, values in zip(axes, mesh, strict=True)}


def _inlet_state(
    device: Component, inlet: str, grid: Mapping[str, Array], held: Container[str]
) -> tuple[dict[str, Array], Array]:
    """The port's temperature and water, and whether such air exists."""
    design = device.design_air(inlet)
    given = {state: grid[f"{inlet}.{state}"] for state in STATES if f"{inlet}.{state}" in grid}
    t = given.pop("dry_bulb", design.T) - ZERO_CELSIUS
    p = grid.get(f"{inlet}.p", design.p)
    _, _, kelvin, water = port_names(inlet)
    if water in held:
        given["forward.X_w"] = np.asarray(design.humidity_ratio)
    if len(given) > 1:
        raise InputError(f"{inlet} has both {' and '.join(given)}. Keep one.")
    ((measure, value),) = (given or {"relative_humidity": design.relative_humidity}).items()
    if measure in TEMPERATURES:
        value = value - ZERO_CELSIUS
    w = value if water in held else to_humidity_ratio(measure, value, t, p)
    humidity = moist_air.relative_humidity(t, np.maximum(w, 0.0), p)
    is_air = (w >= 0) & (w <= STATES["humidity_ratio"][1][1]) & (humidity <= 1 + SATURATION_SLACK)
    return {kelvin: t + ZERO_CELSIUS, water: moist_air.mass_fraction(w)}, is_air


def _air_columns(port: str, series: Mapping[str, Array]) -> list[tuple[str, str, Array]]:
    flow, p, kelvin, water = (series[name] for name in port_names(port))
    t, w = kelvin - ZERO_CELSIUS, moist_air.humidity_ratio_from_mass_fraction(water)
    return [
        (f"{port}.dry_bulb", "K", kelvin),
        (f"{port}.wet_bulb", "K", moist_air.wet_bulb(t, w, p) + ZERO_CELSIUS),
        (f"{port}.humidity_ratio", "kg/kg", w),
        (f"{port}.m_flow", "kg/s", flow),
        (f"{port}.p", "Pa", p),
    ]

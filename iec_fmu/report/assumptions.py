"""Everything that a run's figures rest on, read from the run itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from iec_fmu.core.system import System
from iec_fmu.core.variables import Settable
from iec_fmu.plants.purchases import needs_sizing
from iec_fmu.plants.variable_volume import Office
from iec_fmu.report import idealised
from iec_fmu.report.wording import Units, air_name, capital, duration, moment, spoken
from iec_fmu.studies import schedule
from iec_fmu.studies.results import Run

Row = tuple[str, str, str]
"""What it is, its name for `--set`, and its value."""
_OF_LIFE_CYCLE = ("savings.lifetime", "savings.discount_rate")
_OF_EACH_PLANT = ("design_flow", "losses.rated_flow")
_LOADS = ("zone.sensible_load", "zone.latent_load")
_LEFT_OPEN = -1.0
"""An FMU's setting must have a value, so this one stands for none."""


@dataclass(frozen=True)
class Device:
    node: str
    name: str
    description: str
    source: str
    values: list[str]


def gather(run: Run, system: System, units: Units) -> dict[str, Any]:
    """A twin is listed only if air passes it, so that it is more than a mode of its original."""
    plants = run.layout.plants
    drawn = {x.node for of in plants.values() for duct in (of.steps, *of.branches) for x in duct}
    factors: list[Row] = []
    losses: list[Row] = []
    set_points = list(_inlets(run, system, units))
    equipment = {name for name, part in system.nodes.items() if part.model.kind != "control"}
    values: dict[str, list[str]] = {name: [] for name in system.nodes}
    bought = {each.name for each in system.parameters if run.sizing and needs_sizing(each.name)}
    read = set(system.sources.values())
    sizes: dict[str, list[str]] = {name: [] for name in plants}
    for each in (*system.inputs, *system.parameters):
        node, _, own = each.name.partition(".")
        part = system.nodes.get(node)
        text, value = (
            _value(run, each, units),
            run.system.values[each.name] or each.name in run.varying,
        )
        is_input = part is not None and own in (x.name for x in part.model.flat_inputs)
        if not _has_bearing(run, each):
            continue
        if each.name in bought:
            if run.system.values[each.name] != each.default or node == "sizing":
                factors.append((each.description.partition(";")[0], each.name, text))
        elif node in sizes and own and (part is None or own not in part.settable):
            sizes[node].append(f"{own} {text}")
        elif (each.name in system.sources and each.name not in read) or (
            run.sizing and each.name in _OF_EACH_PLANT
        ):
            continue  # each plant has a value of its own
        elif node == "savings":
            if not is_input or value:
                factors.append((each.description.partition(";")[0], each.name, text))
        elif node == "losses":
            losses.append((each.description, each.name, text))
        elif node in equipment and not (is_input and own.startswith("T_") and own.endswith("set")):
            values[node].append(f"{own} {text}")
        elif not is_input or node in equipment or value:
            set_points.append((each.description.partition("; below 0")[0], each.name, text))
    devices = []
    for node, part in system.nodes.items():
        if node in equipment and (original := system.wiring.twins.get(node)) is None:
            options = [f"{name} {value}" for name, value in part.model.chosen.items()]
            devices.append(
                Device(node, part.name, part.description, part.source, values[node] + options)
            )
        elif node in drawn and values[node]:
            same = f"The same as {original}, but for these values"
            devices.append(Device(node, part.name, same, "", values[node]))
    return {
        "set_points": set_points,
        "factors": factors,
        "losses": losses,
        "devices": devices,
        "sizes": {capital(spoken(name)): own for name, own in sizes.items() if own},
        "conditions": list(_conditions(run, units)),
    }


def _has_bearing(run: Run, setting: Settable) -> bool:
    name, values = setting.name, run.system.values
    if name == "occupancy" or name in run.system.model.retired:
        return False  # the schedule has a row of its own
    if name in run.varying:
        return True
    if name == "savings.extra_cost" or (name in _OF_LIFE_CYCLE and not run.sizing):
        return bool(values["savings.extra_cost"])
    if name.endswith(".enable"):
        return bool(values[name] != 1)
    return not values[name] == _LEFT_OPEN == setting.default


def _value(run: Run, variable: Settable, units: Units) -> str:
    """What the inputs or the weather drive is given by its range."""
    steps = run.series.get(variable.name) if variable.name in _LOADS else None
    steps = run.inputs.values.get(variable.name, steps)
    if steps is None:
        return units.setting(variable, run.system.values[variable.name])
    ends = dict.fromkeys(units.setting(variable, end) for end in (steps.min(), steps.max()))
    return " to ".join(ends) + ", from the inputs" * (variable.name in run.varying)


def _inlets(run: Run, system: System, units: Units) -> Iterator[Row]:
    if any(plant.load for plant in run.layout.plants.values()):
        return  # the flows follow the load
    for inlet in system.inlets:
        air = run.system.design_air(inlet.name)
        text = units.text(run.system.values[f"{inlet.name}.m_flow"], "kg/s", "air", ",.6g")
        if inlet.name != "outdoor":
            humidity = units.text(1000 * air.humidity_ratio, "g/kg")
            text += f", {units.text(air.dry_bulb, '°C')}, {humidity}"
        water = run.series[f"{inlet.name}.forward.X_w"]
        if given := [name for name in run.varying if name.startswith(f"{inlet.name}.")]:
            text += f"; the inputs give {', '.join(given)}"
        elif inlet.name != "outdoor" and water.min() < air.X_w:
            text += " at most"
        yield inlet.description or air_name(inlet.name), inlet.name, text


def _conditions(run: Run, units: Units) -> Iterator[tuple[str, str]]:
    weather = run.weather
    described = [weather.name, weather.location, weather.format]
    yield "Weather", "; ".join(dict.fromkeys(filter(None, described)))
    end = weather.time[-1] + np.timedelta64(round(weather.step_s), "s")
    yield (
        "Period",
        f"{moment(weather.time[0])} to {moment(end)}, local standard time: "
        f"{duration(run.summary['hours'])} in steps of {weather.step_s / 60:g} min",
    )
    t = weather.dry_bulb_C
    yield (
        "Outdoor air",
        f"{units.figure(t.min(), '°C', '', 1)} to {units.amount(t.max(), '°C', '', 1)}; means of "
        f"{units.amount(t.mean(), '°C', '', 1)}, "
        f"{units.amount(1000 * weather.humidity_ratio.mean(), 'g/kg', '', 1)} and "
        f"{units.amount(weather.pressure_Pa.mean() / 1000, 'kPa', 'pressure', 1)}",
    )
    yield "Repairs to the weather", " ".join(weather.repairs) or "None"
    if run.varying:
        source = run.inputs.source
        yield "Inputs for each step", f"{', '.join(run.varying)}, from {source}"
    occupancy = run.occupancy
    if occupancy is None and idealised.has_simple_load(run):
        occupancy = Office.SCHEDULE
    if occupancy is None:
        yield "Schedule", "Always on"
    else:
        share = schedule.occupancy(occupancy, weather.time, weather.step_s)
        given = occupancy if isinstance(occupancy, str) else "A share for each step"
        on = duration(np.count_nonzero(share) * weather.step_s / 3600)
        yield "Schedule", f"{given}: on for {on}, {100 * share.mean():.3g} % of full time"

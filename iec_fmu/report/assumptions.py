"""Everything that a run's figures rest on, read from the run itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from iec_fmu.core.system import System
from iec_fmu.core.variables import Settable
from iec_fmu.report.wording import Units, air_name, hours, moment
from iec_fmu.studies import schedule
from iec_fmu.studies.results import Run

Row = tuple[str, str, str]
"""What it is, its name for `--set`, and its value."""
_OF_CAPITAL = ("extra_cost", "lifetime", "discount_rate")


@dataclass(frozen=True)
class Device:
    node: str
    name: str
    description: str
    source: str
    values: list[str]


def gather(run: Run, system: System, drawn: set[str], units: Units) -> dict[str, Any]:
    """A twin is listed only if it is `drawn`, and so more than a way to evaluate its original."""
    factors: list[Row] = []
    losses: list[Row] = []
    set_points = list(_inlets(run, system, units))
    equipment = {name for name, part in system.nodes.items() if part.model.kind != "control"}
    values: dict[str, list[str]] = {name: [] for name in system.nodes}
    for each in (*system.inputs, *system.parameters):
        node, _, own = each.name.partition(".")
        part = system.nodes.get(node)
        text, value = (
            _value(run, each, units),
            run.system.values[each.name] or each.name in run.varying,
        )
        is_input = part is not None and own in (x.name for x in part.model.flat_inputs)
        is_idle = own in _OF_CAPITAL and not run.system.values.get("savings.extra_cost")
        if each.name == "occupancy" or is_idle or (own == "enable" and text == "1"):
            continue  # the schedule drives it, or it has no bearing
        if node == "savings":
            follows_heat = own.startswith("regeneration_") and value < 0
            if (not is_input or value) and not follows_heat:
                factors.append((each.description.partition(";")[0], each.name, text))
        elif node == "losses":
            losses.append((each.description, each.name, text))
        elif node in equipment and not (is_input and own.startswith("T_") and own.endswith("set")):
            values[node].append(f"{own} {text}")
        elif not is_input or node in equipment or value:
            set_points.append((each.description, each.name, text))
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
        "conditions": list(_conditions(run, units)),
    }


def _value(run: Run, variable: Settable, units: Units) -> str:
    """What the inputs or the weather drive is given by its range."""
    steps = run.inputs.values.get(variable.name)
    if steps is None:
        return units.setting(variable, run.system.values[variable.name])
    ends = dict.fromkeys(units.setting(variable, end) for end in (steps.min(), steps.max()))
    return f"{' to '.join(ends)}, from the inputs"


def _inlets(run: Run, system: System, units: Units) -> Iterator[Row]:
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
        f"{hours(run.summary['hours'])} hours in steps of {weather.step_s / 60:g} min",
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
    if run.occupancy is None:
        yield "Schedule", "Always on"
    else:
        share = schedule.occupancy(run.occupancy, weather.time, weather.step_s)
        given = run.occupancy if isinstance(run.occupancy, str) else "A share for each step"
        on = hours(np.count_nonzero(share) * weather.step_s / 3600)
        yield "Schedule", f"{given}: on for {on} hours, {100 * share.mean():.3g} % of full time"

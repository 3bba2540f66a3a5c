"""Everything that a run's figures rest on, read from the run itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from iec_fmu.core.system import System
from iec_fmu.plants.accounts.savings import Savings
from iec_fmu.report.wording import air_name, hours, number, setting
from iec_fmu.studies import schedule
from iec_fmu.studies.results import Run

Row = tuple[str, str, str]
"""What it is, its name for `--set`, and its value."""


@dataclass(frozen=True)
class Device:
    node: str
    name: str
    description: str
    source: str
    values: list[str]


def moment(time: Any) -> str:
    return str(np.datetime_as_string(time, unit="m")).replace("T", " ")


def gather(run: Run, system: System, drawn: set[str]) -> dict[str, Any]:
    """A twin is listed only if it is `drawn`, and so more than a way to evaluate its original."""
    factors: list[Row] = []
    set_points = list(_inlets(run, system))
    equipment = {name for name, part in system.nodes.items() if part.model.kind != "control"}
    values: dict[str, list[str]] = {name: [] for name in system.nodes}
    for each in (*system.inputs, *system.parameters):
        node, _, own = each.name.partition(".")
        part = system.nodes.get(node)
        text = setting(each, run.system.values[each.name])
        is_input = part is not None and own in (x.name for x in part.model.flat_inputs)
        if each.name == "occupancy":
            continue  # the schedule drives it
        if part is not None and isinstance(part.model, Savings):
            if not is_input or run.system.values[each.name]:
                factors.append((each.description, each.name, text))
        elif node in equipment and not (is_input and own.startswith("T_") and own.endswith("set")):
            values[node].append(f"{own} {text}")
        elif not is_input or node in equipment or run.system.values[each.name]:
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
        "devices": devices,
        "conditions": list(_conditions(run)),
    }


def _inlets(run: Run, system: System) -> Iterator[Row]:
    for inlet in system.inlets:
        air = run.system.design_air(inlet.name)
        text = f"{run.system.values[f'{inlet.name}.m_flow']:,.6g} kg/s"
        if inlet.name != "outdoor":
            text += f", {air.dry_bulb:.4g} °C, {1000 * air.humidity_ratio:.4g} g/kg"
        yield inlet.description or air_name(inlet.name), inlet.name, text


def _conditions(run: Run) -> Iterator[tuple[str, str]]:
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
        f"{number(t.min(), 1)} to {number(t.max(), 1)} °C; means of {number(t.mean(), 1)} °C, "
        f"{number(1000 * weather.humidity_ratio.mean(), 1)} g/kg and "
        f"{number(weather.pressure_Pa.mean() / 1000, 1)} kPa",
    )
    yield "Repairs to the weather", " ".join(weather.repairs) or "None"
    if run.occupancy is None:
        yield "Schedule", "Always on"
    else:
        share = schedule.occupancy(run.occupancy, weather.time, weather.step_s)
        given = run.occupancy if isinstance(run.occupancy, str) else "A share for each step"
        on = hours(np.count_nonzero(share) * weather.step_s / 3600)
        yield "Schedule", f"{given}: on for {on} hours, {100 * share.mean():.3g} % of full time"

"""How the occupancy scales the flows and gains. Loads from a table of inputs are not scaled."""

from dataclasses import replace
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.studies import schedule
from iec_fmu.studies.inputs.given import Inputs
from iec_fmu.weather import Weather


def flow_names(system: Component) -> list[str]:
    return [f"{inlet.name}.m_flow" for inlet in system.model.inlets]


def scaled_by_occupancy(
    system: Component, weather: Weather, occupancy: Any, given: Inputs
) -> dict[str, Array]:
    """The given values, each inlet's flow, and the input 'occupancy' if the system has one."""
    own, flows = dict(given.values), flow_names(system)
    if "occupancy" in own and occupancy is not None and not given.is_output:
        raise InputError("The occupancy is both a schedule and among the inputs. Keep one.")
    asked = own.pop("occupancy", occupancy)
    share = gains_share = schedule.occupancy(asked, weather.time, weather.step_s)
    values: dict[str, Any] = {**system.values, **own}
    gains = _gains(system) if asked is not None and not given.is_output else set()
    if loads := gains & own.keys():
        own |= {name: values[name] * share for name in gains - loads}
        gains_share = np.ones(len(weather))
        for name in loads:  # without air a load could not arrive
            size = abs(own[name])
            share = np.maximum(share, size / max(size.max(), system.values[name], 1e-12))
    own |= {name: values[name] * share for name in flows if not (given.is_output and name in own)}
    if "occupancy" in (each.name for each in system.model.inputs):
        own["occupancy"] = gains_share
    return own


def with_occupancy_note(given: Inputs, system: Component, occupancy: Any) -> Inputs:
    if occupancy is None and "occupancy" not in given.values:
        return given
    if given.is_output:
        note = "The table is a run's output, so the occupancy does not scale its flows again."
        note *= occupancy is not None
    else:
        loads = " and ".join(sorted(_gains(system) & given.values.keys()))
        note = bool(loads) * (
            f"The occupancy does not scale {loads}, which is used as the inputs give it. It "
            "scales the air flow, but never below the load's share of its design value."
        )
    return replace(given, notes=(*given.notes, f"Inputs: {note}")) if note else given


def _gains(system: Component) -> set[str]:
    """The heat flows that go to a node which scales them by the input 'occupancy'."""
    if not isinstance(system.model, System):
        return set()
    links = [(target.partition(".")[0], x) for target, x in system.model.wiring.sources.items()]
    scaling = {node for node, source in links if source == "occupancy"}
    in_watts = {name for name, variable in system.settable.items() if variable.unit == "W"}
    return {source for node, source in links if node in scaling and source in in_watts}

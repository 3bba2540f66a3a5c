"""One run of a system: its inputs from the weather, its sizes, and its steps."""

import os
import warnings
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu.catalog import Source, system_with
from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.engines import fused
from iec_fmu.engines.clock import Clock
from iec_fmu.engines.recording import check_length, record
from iec_fmu.engines.stepping import StepError
from iec_fmu.errors import ConvergenceWarning, InputError, unknown_name
from iec_fmu.plants import layout_of
from iec_fmu.plants.loads.exhaust_air import EXHAUST_NODE, EXHAUST_WATER, has_exhaust_air
from iec_fmu.plants.setting_checks import check_settings
from iec_fmu.plants.variable_volume import Office, VariableVolume
from iec_fmu.progress import Progress, silent
from iec_fmu.studies.inputs import Inputs, outdoor_air, read_inputs
from iec_fmu.studies.inputs.occupied import flow_names, scaled_by_occupancy, with_occupancy_note
from iec_fmu.studies.results import Run, name_step
from iec_fmu.weather import Weather, load_weather

ENGINES = ("fused", "fmu")


def run_once(
    system: Source,
    weather: Any,
    changes: Mapping[str, Any],
    *,
    engine: str = "fused",
    occupancy: Any = None,
    inputs: Any = None,
    tariff: Any = None,
    out: str | os.PathLike[str] = "build",
    threads: int | None = None,
    progress: Progress | None = None,
) -> tuple[Run, dict[str, Array]]:
    """`annual.run` without uncertainty. It also gives the inputs that it drove at each step."""
    if engine not in ENGINES:
        raise unknown_name("engine", engine, ENGINES)
    component, climate = system_with(system, changes, with_load=True), load_weather(weather)
    given = read_inputs(inputs, component, climate, tariff)
    climate = given.period(climate)
    check_length(len(climate))
    if "it_load" in given.values and not isinstance(system, Component):
        # A hall is sized for its greatest load, unless the user sizes it.
        sizes = {"it_load": max(float(given.values["it_load"].max()), 0.0), **changes}
        component = system_with(system, sizes, with_load=True)
    if not isinstance(component.model, System):
        raise InputError(f"'{component.name}' is a device. Put it in a system, or use rate.")
    for name in sorted(changes.keys() & given.values.keys() - {"it_load"}):
        is_repeated = np.isclose(given.values[name].max(), component.values[name])
        if not (given.is_output and is_repeated):
            raise InputError(f"'{name}' is both set and among the inputs or the tariff. Keep one.")
    driven = weather_inputs(component, climate, occupancy, given, changes.keys())
    given = with_occupancy_note(given, component, occupancy)
    scheduled = {"outdoor", *outdoor_air(component, climate), *driven.keys() & {"occupancy"}}
    for name in changes.keys() & scheduled - given.values.keys():
        raise InputError(f"'{name}' comes from the weather or the schedule. Change those instead.")

    asked = {*changes, *given.values}
    checked = changes.keys() if given.is_output else asked  # a run's output holds every input
    check_settings(component, checked, {**component.values, **driven, **given.values})
    report, sizing = progress or silent, None
    if (layout := layout_of(component)) and layout.is_sized:
        from iec_fmu.studies.sizing.autosize import autosize

        component, sizing = autosize(component, climate, driven, asked, report)
        if isinstance(layout.served, VariableVolume):
            driven.pop("outdoor.m_flow")

    occupancy = given.values.get("occupancy", occupancy)
    result = simulate(component, climate, driven, given, occupancy, threads, report, engine, out)
    result = replace(result, sizing=sizing, given=frozenset(asked))
    for failure in result.failures:
        warnings.warn(failure, ConvergenceWarning, stacklevel=3)
    return result, driven


def simulate(
    component: Component,
    climate: Weather,
    driven: Mapping[str, Array],
    given: Inputs,
    occupancy: Any,
    threads: int | None,
    progress: Progress,
    engine: str = "fused",
    out: str | os.PathLike[str] = "build",
) -> Run:
    """Take a system, as it is sized, through the inputs that are `driven` from step to step."""
    assert isinstance(component.model, System)
    model = component.model.recorder
    clock = Clock.of_weather(climate.time, climate.step_s, len(climate))
    try:
        if engine == "fused":
            running = fused.running(model, clock, progress, threads)
        else:
            from iec_fmu.engines import cosimulation

            running = cosimulation.running(model, clock, progress, component.name, Path(out))
        with running as take_steps:
            series = record(component, model, driven, clock.steps, take_steps)
    except StepError as error:
        raise InputError(f"At {name_step(climate, error.step)}: {error}") from error

    series |= {name: driven[name] for name in driven.keys() - series.keys()} | dict(given.billing)
    if has_exhaust_air(component):  # the air that the plants got
        series[EXHAUST_WATER] = series[f"{EXHAUST_NODE}.X_w"]
    return Run(component, climate, series, engine, occupancy, given)


def weather_inputs(
    system: Component,
    weather: Weather,
    occupancy: Any = None,
    given: Inputs | None = None,
    set_by_user: Collection[str] = (),
) -> dict[str, Array]:
    """The inputs and parameters of a system that change from step to step."""
    if "outdoor.m_flow" not in flow_names(system):
        raise InputError(
            f"{system.name} has no inlet called 'outdoor' to take the weather. Declare one."
        )
    given = given or Inputs()
    own = given.values
    values: dict[str, Any] = {**system.values, **own}
    layout = layout_of(system)
    service = layout and layout.served
    stated = (
        service.stated_loads(system, {*own, *set_by_user}) if isinstance(service, Office) else None
    )
    if stated == [] and occupancy is None and "occupancy" not in own:
        occupancy = Office.SCHEDULE
    inputs = scaled_by_occupancy(system, weather, occupancy, given) | outdoor_air(system, weather)
    if isinstance(service, Office) and stated is not None:
        inputs |= service.loads(values, stated, own, weather.dry_bulb_C, inputs["occupancy"])
    is_exhaust_set = {"exhaust", "exhaust.m_flow"} & {*own, *set_by_user}
    if layout and layout.service == "fresh_air" and not is_exhaust_set:  # what goes in comes out
        inputs["exhaust.m_flow"] = _exhaust_share(system) * inputs["outdoor.m_flow"]
    return inputs


def _exhaust_share(system: Component) -> float:
    """Exhaust air per outdoor air: as the system was built, unless its exhaust was changed."""
    names = ("exhaust.m_flow", "outdoor.m_flow")
    built = [system.settable[name].default for name in names]
    held = [system.values[name] for name in names]
    exhaust, outdoor = built if held[0] == built[0] else held
    return exhaust / max(outdoor, 1e-12)

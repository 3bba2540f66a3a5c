"""Running a system over a period of weather."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from iec_fmu.catalog import Source, load_system
from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.engines import fused
from iec_fmu.engines.stepping import StepError
from iec_fmu.errors import ConvergenceWarning, InputError, unknown_name
from iec_fmu.physics import moist_air
from iec_fmu.progress import Progress, silent
from iec_fmu.studies import schedule
from iec_fmu.studies.results import Run, name_step
from iec_fmu.weather import Weather, load_weather

ENGINES = ("fused", "fmu")


def run(
    system: Source,
    weather: Any = "miami",
    values: Mapping[str, Any] | None = None,
    *,
    engine: str = "fused",
    occupancy: Any = None,
    out: str | os.PathLike[str] = "build",
    threads: int | None = None,
    progress: Progress | None = None,
    **named: Any,
) -> Run:
    """Run a system with the weather at its inlet 'outdoor', and its pressure at every inlet.

    `values` and further keywords go to `load_system`: `cooler="m_cycle"`, `{"cooler.gap": 0.004}`.
    `occupancy` scales every inlet's flow, and feeds an input 'occupancy' if there is one. It is
    text such as 'mon-fri 8-18', or a share for each step. The `fmu` engine writes FMUs to `out`.
    """
    if engine not in ENGINES:
        raise unknown_name("engine", engine, ENGINES)
    changes = {**(values or {}), **named}
    component, climate = load_system(system, **changes), load_weather(weather)
    if not isinstance(component.model, System):
        raise InputError(f"'{component.name}' is a device. Put it in a system, or use rate.")
    driven = weather_inputs(component, climate, occupancy)
    for name in changes.keys() & {"outdoor", *driven} - set(_flows(component)):
        raise InputError(f"'{name}' comes from the weather or the schedule. Change those instead.")

    model = System(component.model.wiring, recording=True)
    u, p, _ = component.arguments(driven)
    report = progress or silent
    try:
        if engine == "fused":
            y = fused.simulate(model, u, p, climate.step_s, report, threads)
        else:
            from iec_fmu.engines import cosimulation

            y = cosimulation.simulate(
                model, u, p, climate.step_s, report, component.name, Path(out)
            )
    except StepError as error:
        raise InputError(f"At {name_step(climate, error.step)}: {error}") from error

    series = dict(zip((each.name for each in model.flat_inputs), u.T, strict=True))
    series |= zip((each.name for each in model.flat_outputs), y.T, strict=True)
    result = Run(component, climate, series, engine, occupancy)
    for failure in result.failures:
        warnings.warn(failure, ConvergenceWarning, stacklevel=2)
    return result


def _flows(system: Component) -> list[str]:
    return [f"{inlet.name}.m_flow" for inlet in system.model.inlets]


def weather_inputs(system: Component, weather: Weather, occupancy: Any = None) -> dict[str, Array]:
    """The inputs of a system that change from step to step."""
    inlets = [inlet.name for inlet in system.model.inlets]
    if "outdoor" not in inlets:
        raise InputError(
            f"{system.name} has no inlet called 'outdoor' to take the weather. Declare one."
        )
    share = schedule.occupancy(occupancy, weather.time, weather.step_s)
    inputs = {
        "outdoor.forward.T": weather.dry_bulb_C + moist_air.ZERO_CELSIUS,
        "outdoor.forward.X_w": moist_air.mass_fraction(weather.humidity_ratio),
        **{f"{inlet}.p": weather.pressure_Pa for inlet in inlets},
        **{name: system.values[name] * share for name in _flows(system)},
    }
    if "occupancy" in (each.name for each in system.model.inputs):
        inputs["occupancy"] = share
    return inputs

"""One case of a sweep, and running it."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from iec_fmu.core.component import Component
from iec_fmu.core.model import FLAGS, RESIDUAL_TOLERANCE
from iec_fmu.errors import ConvergenceWarning, InputError
from iec_fmu.progress import Progress
from iec_fmu.studies import totals
from iec_fmu.studies.inputs import Inputs
from iec_fmu.studies.results import Run
from iec_fmu.studies.simulation import run_once
from iec_fmu.studies.sweeping.shared_work import SharedWork
from iec_fmu.weather import Weather

Outcome = dict[str, Any]
"""A case's `status` and `message`, with a point's `figures` or a run's `summary`, as JSON."""

FAILED = "failed"
# What a table shows of an outlet: its column, the attribute of `Air`, and the unit.
_AIR = (
    ("dry_bulb_C", "dry_bulb", "°C"),
    ("humidity_ratio", "humidity_ratio", "kg/kg"),
    ("m_flow", "m_flow", "kg/s"),
)


@dataclass(frozen=True, eq=False)
class Setup:
    """What many cases share. It refers to no file. Without weather it is one operating point."""

    component: Component
    weather: Weather | None = None
    occupancy: Any = None
    inputs: Inputs | None = None
    varied: frozenset[str] = frozenset()
    """The names that differ between its cases, if there are enough of those to share work."""

    def run(self, values: Mapping[str, Any], **more: Any) -> Run:
        more |= {"occupancy": self.occupancy, "inputs": self.inputs}
        return run_once(self.component, self.weather, values, **more)[0]


@dataclass(frozen=True)
class Case:
    """`labels` are its place in the table. One that cannot be set up has an `error` instead."""

    labels: Mapping[str, Any]
    setup: Setup | None
    values: Mapping[str, Any] = field(default_factory=dict)
    error: str = ""


def failure(message: str) -> Outcome:
    return {"status": FAILED, "message": message, "figures": {}}


def run_case(
    setup: Setup, values: Mapping[str, Any], threads: int, progress: Progress | None = None
) -> Outcome:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # the status says so
            if setup.weather is None:
                return _at_point(setup.component.with_values(values))
            return _over_weather(_run(setup, values, threads, progress))
    except InputError as error:
        return failure(str(error))
    except (Exception, SystemExit) as error:  # a user's model may do anything
        return failure(f"{type(error).__name__}: {error}")


_shared: WeakKeyDictionary[Setup, SharedWork] = WeakKeyDictionary()
"""Kept for the current setup only, since it holds every step of a run."""


def _run(setup: Setup, values: Mapping[str, Any], threads: int, progress: Progress | None) -> Run:
    own = {name: value for name, value in values.items() if name in setup.varied}
    if (shared := _shared.get(setup)) and (result := shared.run(own, threads)):
        return result
    result = setup.run(values, threads=threads, progress=progress)
    if setup.varied and not shared and SharedWork.can_start_from(result, setup.varied):
        _shared.clear()
        _shared[setup] = SharedWork(result, setup.varied, progress)
    return result


def _at_point(component: Component) -> Outcome:
    result, model = component(), component.model
    figures = {output.name: result[output.name] for output in model.outputs}
    for outlet in model.outlets:
        air = result[outlet.name]
        figures |= {f"{outlet.name}.{key}": float(getattr(air, name)) for key, name, _ in _AIR}
    figures |= {flag.name: result[flag.name] for flag in FLAGS}
    unmet = max(figures.get(name, 0.0) for name in ("unmet", "unmet_baseline"))
    status = _status(
        unconverged=not result.residual <= RESIDUAL_TOLERANCE,
        out_of_range=result.range_excess > totals.NOISE,
        unmet=unmet > totals.UNMET_TOLERANCE or figures.get("Q_unmet", 0.0) > totals.NOISE,
    )
    return {"status": status, "message": "", "figures": figures}


def _over_weather(result: Run) -> Outcome:
    summary, allowed = result.summary, totals.MOST_UNMET_HOURS if result.sizing else 0
    status = _status(
        unconverged=summary["unconverged_hours"],
        out_of_range=summary["out_of_range_hours"],
        unmet=max(summary["unmet_hours"] or 0, summary.get("unmet_hours_baseline") or 0) > allowed,
    )
    message = " ".join(summary["warnings"])
    return {"status": status, "message": message, "summary": summary, "failures": result.failures}


def _status(**flags: Any) -> str:
    return ", ".join(flag.replace("_", " ") for flag, raised in flags.items() if raised) or "ok"


def point_units(component: Component) -> dict[str, str]:
    """The figures of a case at one operating point, with their units."""
    model = component.model
    return {
        **{output.name: output.unit for output in model.outputs},
        **{f"{port.name}.{key}": unit for port in model.outlets for key, _, unit in _AIR},
        **{flag.name: flag.unit for flag in FLAGS},
    }

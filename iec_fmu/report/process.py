"""The states that the air goes through at the peak hour."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from iec_fmu.core.system import System
from iec_fmu.core.variables import FLOW_NOISE
from iec_fmu.physics import moist_air
from iec_fmu.plants.as_built import with_treated_air
from iec_fmu.plants.layout import HYBRID, Step
from iec_fmu.report import canvas, duration
from iec_fmu.report.air_path import AirPath
from iec_fmu.report.psychrometric import Chart
from iec_fmu.report.wording import Units, number
from iec_fmu.studies import peaks
from iec_fmu.studies.results import Run

_SAME_T, _SAME_W = 0.02, 1e-5
"""States closer than this, in K and kg/kg, are one point."""
_LOOKS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "supply": ("Supply air", canvas.HYBRID, {"linewidth": 2, "zorder": 4}),
    "working": ("Working air", canvas.WATER, {"linewidth": 1.5, "linestyle": "--", "zorder": 3.5}),
    # Broad, so that it shows where the hybrid's line lies on top.
    "baseline": ("Baseline", "#6b7580", {"linewidth": 6, "alpha": 0.3, "zorder": 3}),
}


@dataclass
class State:
    mark: str
    t: float
    w: float
    p: float
    role: str
    """'supply', 'working' or 'baseline'."""
    places: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        places = dict.fromkeys(self.places)
        after = [place.removeprefix("after ") for place in places if place[:6] == "after "]
        others = [x for x in places if x[:6] != "after "]
        name = "; ".join([*others, f"after {', '.join(after)}"] if after else others)
        return f"baseline: {name}" if self.role == "baseline" else name

    def cells(self, units: Units) -> list[str]:
        humidity = float(moist_air.relative_humidity(self.t, self.w, self.p))
        enthalpy = float(moist_air.enthalpy(self.t, self.w))
        return [
            units.figure(self.t, "°C", decimals=1),
            units.figure(1000 * self.w, "g/kg", decimals=1),
            number(100 * humidity, 0),
            units.figure(enthalpy / 1000, "kJ/kg", "enthalpy", 1),
        ]


def _compared(run: Run) -> dict[str, str]:
    """The names of the hybrid and the baseline, or of a plant alone, by their roles."""
    lead, baseline = next(iter(run.layout.plants)), run.layout.baseline
    return {HYBRID: lead, "baseline": baseline} if baseline else {"plant": lead}


def peak_step(run: Run, units: Units) -> tuple[int, str]:
    """The step to show, and why it is that one.

    It is that of the hybrid's highest coil load, which sizes its chiller. If the hybrid has no
    load, it is the baseline's.
    """
    watts = duration.loads(run)
    loads = {
        role: np.nan_to_num(canvas.plottable(watts[name])) / 1000
        for role, name in _compared(run).items()
        if name in watts
    }
    if first := next((role for role, load in loads.items() if load.max() > 1e-9), None):
        step = peaks.peak_step(loads[first], run.weather.dry_bulb_C)
        then = {role: units.total(load[step], "kW", "load") for role, load in loads.items()}
        others = (f"; the {role}'s coil has {then[role]}" for role in loads if role != first)
        return step, f"the {first}'s coil has its highest load, {then[first]}{''.join(others)}"
    running = run.series["outdoor.m_flow"] > FLOW_NOISE
    step = int((run.weather.dry_bulb_C + 1000.0 * running).argmax())
    return step, "the outdoor air is hottest" + " with the system running" * bool(running.any())


class Process:
    """Numbered states, and the changes between them. Air that does not flow is left out."""

    def __init__(self, run: Run, units: Units) -> None:
        self._units = units
        self.step, self.reason = peak_step(run, units)
        self.pressure = float(run.weather.pressure_Pa[self.step])
        self.states: list[State] = []
        self.changes: list[tuple[State, State, str]] = []
        self._series = with_treated_air(run.series, run.layout)
        self._by_port: dict[str, State] = {}
        assert isinstance(run.system.model, System)
        for whose, name in _compared(run).items():
            path = AirPath(run.system.model, run.layout, name)
            role = "baseline" if whose == "baseline" else "supply"
            for step in path.ducts[0]:
                self._change(path, step.inlet, step.outlet, role)
            for step in path.ducts[0]:
                self._second_streams(path, step, role)

    def plot(self, axes: Any) -> None:
        t, w = np.array([(state.t, state.w) for state in self.states]).T
        chart, lines = Chart(axes, t, w, self.pressure, self._units), {}
        for role, (label, colour, style) in _LOOKS.items():
            for start, end, _ in (change for change in self.changes if change[2] == role):
                lines[label] = chart.join((start.t, start.w), (end.t, end.w), c=colour, **style)
        chart.mark([(each.t, each.w, each.mark, _LOOKS[each.role][1]) for each in self.states])
        canvas.legend(axes, lines)

    def _second_streams(self, path: AirPath, step: Step, role: str) -> None:
        if not step.discharges:  # they mix
            for source in (step.second, *step.further_inlets):
                self._change(path, source, step.outlet, role)
        elif step.kind == "cooler" and self._flows(spent := step.discharges[0]):
            source = f"{step.node}.primary_out" if path.is_regenerative(step) else step.second
            self._change(path, source, spent, "working")

    def _flows(self, port: str) -> bool:
        flow = self._series.get(f"{port}.m_flow")
        return flow is not None and bool(flow[self.step] > FLOW_NOISE)

    def _change(self, path: AirPath, start: str, end: str, role: str) -> None:
        before, after = self._state(path, start, role), self._state(path, end, role)
        if before and after and before is not after:
            self.changes.append((before, after, role))

    def _state(self, path: AirPath, port: str, role: str) -> State | None:
        if not port or not self._flows(port):
            return None
        if port in self._by_port:
            return self._by_port[port]
        kelvin, x_w = (float(self._series[f"{port}.forward.{x}"][self.step]) for x in ("T", "X_w"))
        if not (150 < kelvin < 500 and 0 <= x_w < 0.9):
            return None
        t, w = kelvin - moist_air.ZERO_CELSIUS, x_w / (1 - x_w)
        same = (s for s in self.states if abs(s.t - t) < _SAME_T and abs(s.w - w) < _SAME_W)
        if (state := next(same, None)) is None:
            pressure = float(self._series[f"{port}.p"][self.step])
            state = State(str(len(self.states) + 1), t, w, pressure, role)
            self.states.append(state)
        state.places.append(_place(path, port))
        self._by_port[port] = state
        return state


def _place(path: AirPath, port: str) -> str:
    if step := path.owner(port):
        second = "spent working air" if step.kind == "cooler" else "second stream"
        return f"after {step.label}" if port == step.outlet else f"{second}, from {step.label}"
    if port.endswith(".primary_out"):
        return "cooled air that turns into the wet channels"
    return path.origin(port)

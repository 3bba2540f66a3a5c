"""A plant's schematic, for the template `diagram.svg`, and the states that are numbered on it.

Each duct runs from left to right. Second streams and chilled water come from above. A link between
ducts is named at both ends, as on a process drawing, so a graph of any shape stays legible.
"""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from iec_fmu.core.showing import Table
from iec_fmu.core.system import System
from iec_fmu.core.variables import FLOW_NOISE
from iec_fmu.physics import moist_air
from iec_fmu.plants.as_built import with_treated_air
from iec_fmu.plants.layout import Step, air_at
from iec_fmu.report import process
from iec_fmu.report.air_path import MIXING, AirPath
from iec_fmu.report.sized import TEMPERATURES
from iec_fmu.report.wording import Column, Units, by_columns, capital, moment, number
from iec_fmu.studies.results import Run

STATE = (
    *TEMPERATURES,
    Column("humidity_g_kg", "Humidity ratio", "g/kg"),
    Column("RH_percent", "RH", "%"),
    Column("m_flow_kg_s", "Air flow", "kg/s", "air"),
)
_LEAST_WIDTH, _END, _SLOT = 900, 150, 150
_BOX, _TOP, _DUCT, _BOTTOM = 60, 84, 110, 136
"""A box's width, and the levels of its top, its middle and its bottom."""
Point = tuple[float, float]
_SYMBOLS: dict[str, list[list[Point]]] = {
    "cooler": [[(0, -20), (24, 0), (0, 20), (-24, 0), (0, -20)], [(-12, -10), (12, 10)],
               [(-12, 10), (12, -10)]],
    "recovery": [[(-30, -26), (30, 26)], [(-30, 26), (30, -26)]],
    "wheel": [[(-7, -21), (7, -21), (7, 21), (-7, 21), (-7, -21)], [(-18, 0), (18, 0)]],
    "coil": [[(-30, 26), (30, -26)], [(-21, -11), (-9, -11)]],
    "heater": [[(-30, 26), (30, -26)], [(-21, -11), (-9, -11)], [(-15, -17), (-15, -5)]],
    "pad": [[(x + 5 * (k % 2), 8 * k - 20) for k in range(6)] for x in (-15, -3, 9)],
    "mixer": [[(-8, y + 5), (8, y - 5)] for y in (-14, 0, 14)],
    "fan": [[(-16, -18), (20, 0), (-16, 18), (-16, -18)]],
}  # fmt: skip
_SYMBOLS["economiser"] = _SYMBOLS["mixer"]


@dataclass
class Drawing:
    description: str
    width: float
    height: float
    boxes: list[tuple[float, float, float, float, str, str]] = field(default_factory=list)
    """x, y, width, height, style, and the full name for a tooltip."""
    lines: list[tuple[list[Point], str]] = field(default_factory=list)
    texts: list[tuple[float, float, str, str]] = field(default_factory=list)
    marks: list[tuple[float, float, str]] = field(default_factory=list)
    """The numbers of states."""

    def write(self, x: float, y: float, text: str, style: str, letters: int = 16) -> None:
        """Up to two lines, centred on y."""
        lines = textwrap.wrap(text, letters, max_lines=2, placeholder="…")
        for index, line in enumerate(lines):
            self.texts.append((x, y + 4 + 13 * (index - (len(lines) - 1) / 2), line, style))


@dataclass(frozen=True)
class Schematic:
    plant: str
    when: str
    drawings: list[Drawing]
    states: list[dict[str, Any]]
    """Each has a `mark`, a `label` and the keys of `STATE`."""

    def table(self, units: Units) -> Table:
        columns = {"State": [f"{each['mark']}\u2002{each['label']}" for each in self.states]}
        for each in STATE[:-1]:
            shown, decimals = units.of(each.unit), 0 if each.unit == "%" else 1
            cells = [number(shown(state[each.key]), decimals) for state in self.states]
            columns[units.heading(each)] = cells
        return by_columns("", columns | units.columns(self.states, STATE[-1:]))


def of_run(run: Run, units: Units) -> list[Schematic]:
    """At the condition that sizes each plant. Without sizing, at the run's peak hour."""
    assert isinstance(run.system.model, System)
    signals = with_treated_air(run.sizing.day if run.sizing else run.series, run.layout)
    made, peak = [], 0 if run.sizing else process.peak_step(run, units)[0]
    for name in run.layout.plants:
        if run.sizing:
            conditions, plant = run.sizing.conditions.conditions, run.summary["plants"][name]
            step = [each.name for each in conditions].index(plant["design_day"]["condition"])
            when = f"at the {conditions[step].label.removeprefix('the ')}"
        else:
            step, when = peak, f"on {moment(run.weather.time[peak])}"
        sheet = _Sheet(AirPath(run.system.model, run.layout, name), signals, step, units)
        made += [Schematic(name, when, sheet.drawings, sheet.states)] * bool(sheet.drawings)
    return made


def _length(duct: Sequence[Step]) -> float:
    return 2 * _END + len(duct) * _SLOT - (_SLOT - _BOX)


class _Sheet:
    def __init__(self, path: AirPath, signals: Mapping[str, Any], step: int, units: Units) -> None:
        self._path, self._signals, self._step, self._units = path, signals, step, units
        self.states: list[dict[str, Any]] = []
        self._marked: dict[str, dict[str, Any]] = {}
        self._width = max(_LEAST_WIDTH, *map(_length, path.ducts))
        self.drawings = [self._draw(duct) for duct in path.ducts if duct]

    def _draw(self, duct: Sequence[Step]) -> Drawing:
        path, first, last = self._path, duct[0], duct[-1]
        order = ", then ".join(step.label for step in duct)
        self._drawing = drawing = Drawing(order, self._width, _BOTTOM + 46)
        centres = [_END + _BOX / 2 + index * _SLOT for index in range(len(duct))]
        if first.inlet:
            origin = capital(path.origin(first.inlet))
            drawing.write(32, _DUCT, origin, "end", 7)
            is_whole = first.kind not in MIXING and first.inlet != first.second
            self._duct(_END - 88, first.inlet, origin, with_flow=is_whole)
        for step, x in zip(duct, centres, strict=True):
            label = "Supply air" if step.outlet == path.plant.supply else f"After the {step.label}"
            if step.outlet:
                self._duct(x + _BOX / 2, step.outlet, label, with_flow=True)
        if last.outlet:
            end = capital(path.destination(last.outlet) or "leaving air")
            drawing.write(_length(duct) - 30, _DUCT, end, "end", 7)
        for step, x in zip(duct, centres, strict=True):
            self._box(step, x)
            self._from_above(step, x)
        return drawing

    def _state(self, port: str, label: str, with_flow: bool) -> dict[str, Any] | None:
        """None for air that does not flow. Air that is met twice keeps its number."""
        if port in self._marked:
            return self._marked[port]
        air = air_at(self._signals, port, self._step)
        if not (air.m_flow > FLOW_NOISE and -100 < air.t < 200 and 0 <= air.w < 9):
            return None
        self._marked[port] = {
            "mark": str(len(self.states) + 1),
            "label": label,
            "dry_bulb_C": air.t,
            "wet_bulb_C": float(moist_air.wet_bulb(air.t, air.w, air.p)),
            "dew_point_C": float(moist_air.dew_point(air.w, air.p)),
            "humidity_g_kg": 1000 * air.w,
            "RH_percent": 100 * float(moist_air.relative_humidity(air.t, air.w, air.p)),
            "m_flow_kg_s": air.m_flow if with_flow else None,
        }
        self.states.append(self._marked[port])
        return self._marked[port]

    def _duct(self, start: float, port: str, label: str, with_flow: bool) -> None:
        drawing, length = self._drawing, _SLOT - _BOX
        end = min(start + length, _END) if start < _END else start + length
        drawing.lines.append(([(start, _DUCT), (end, _DUCT)], "air"))
        if state := self._state(port, label, with_flow):
            bulbs = (self._units.figure(state[x.key], "°C", decimals=1) for x in TEMPERATURES[:2])
            middle = (start + end) / 2
            drawing.marks.append((middle, _DUCT, state["mark"]))
            drawing.texts.append((middle, _DUCT - 16, " / ".join(bulbs), "figures"))

    def _box(self, step: Step, x: float) -> None:
        drawing = self._drawing
        drawing.boxes.append((x - _BOX / 2, _TOP, _BOX, _BOTTOM - _TOP, step.kind, step.label))
        for points in _SYMBOLS.get("wheel" if "wheel" in step.label else step.kind, ()):
            drawing.lines.append(([(x + dx, _DUCT + dy) for dx, dy in points], "symbol"))
        is_long = len(step.label) > 18
        drawing.write(x, _BOTTOM + (18 if is_long else 12), capital(step.label), "name", 18)
        if step.device:
            drawing.write(x, _BOTTOM + (38 if is_long else 26), step.device[:28], "device", 28)

    def _from_above(self, step: Step, x: float) -> None:
        drawing, path = self._drawing, self._path
        if step.served_by:
            height = 10 + 13 * len(step.served_by)
            drawing.boxes.append((x - 76, 58 - height, 152, height, "chiller", "Chilled water"))
            for place, label in enumerate(step.served_by):
                drawing.texts.append((x, 49 - 13 * place, label, ""))
            drawing.lines += [([(x + dx, 58), (x + dx, _TOP)], "load") for dx in (-8, 8)]
        # Regeneration air is heated on its way, and so has no one state.
        has_states, aside = step.kind != "desiccant", 18 * bool(step.second and step.discharges)
        if step.second:
            origins = [path.origin(port) for port in (step.second, *step.further_inlets)]
            name = capital(", ".join(origins)) if has_states else "Regeneration air"
            state = self._state(step.second, capital(origins[0]), False) if has_states else None
            self._riser(x - aside, name, state, enters=True)
        if step.discharges:
            ends = dict.fromkeys(path.destination(port) or "discharge" for port in step.discharges)
            name = "Spent working air" if step.kind == "cooler" else f"Out of the {step.label}"
            state = self._state(step.discharges[0], name, True) if has_states else None
            self._riser(x + aside, capital(", ".join(ends)), state, enters=False)

    def _riser(self, x: float, label: str, state: dict[str, Any] | None, enters: bool) -> None:
        drawing, points = self._drawing, [(x, 34.0), (x, float(_TOP))]
        drawing.lines.append((points if enters else points[::-1], "second"))
        level = 22 - 6.5 * (len(label) > 12)
        drawing.write(
            x + (10 if enters else -10), level, label, "before" if enters else "after", 12
        )
        if state:
            drawing.marks.append((x, 58, state["mark"]))

"""The result of a run: every step, its totals, and what the reader should be told."""

import csv
import os
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from iec_fmu import views
from iec_fmu.core.breaches import Show, limit_sentences, show_si
from iec_fmu.core.component import Component
from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.files import replacing
from iec_fmu.plants import layout_of
from iec_fmu.plants.accounts._factors import NOT_SET
from iec_fmu.plants.layout import HYBRID, Layout
from iec_fmu.studies import plant_totals, totals
from iec_fmu.studies.inputs import Inputs
from iec_fmu.weather import Weather
from iec_fmu.words import counted

_CSV_ROWS_AT_ONCE = 10_000


def name_step(weather: Weather, step: int) -> str:
    when = np.datetime_as_string(weather.time[step], unit="m").replace("T", " ")
    return f"hour {step * weather.step_s / 3600 + 1:g} ({when})"


@dataclass(frozen=True, eq=False)
class Run:
    """A system over a period of weather.

    `series` holds an array for each input and output, and for each output of each node.
    """

    system: Component
    weather: Weather
    series: Mapping[str, Array]
    engine: str
    occupancy: Any = None
    inputs: Inputs = field(default_factory=Inputs)
    sizing: Any = None
    """What `autosize` found, in a sized run. `system` has the sizes."""
    uncertainty: Mapping[str, Any] | None = None
    """The bands, if they were asked for."""
    given: frozenset[str] = frozenset()
    """The names that the user set, or gave in a table."""

    def __repr__(self) -> str:
        return f"<Run of {self.system.name} in {self.weather.name}>"

    def _repr_html_(self) -> str:
        return views.show("notebook.run_html", self)

    def plot(self, units: str = "si") -> Any:
        """The plants side by side, as a Matplotlib figure."""
        return views.show("notebook.run_figure", self, units)

    @property
    def varying(self) -> list[str]:
        """The names that the user's inputs give for each step."""
        return list(self.inputs.values)

    @cached_property
    def layout(self) -> Layout:
        """The system's plants, and the names of their signals."""
        layout = layout_of(self.system)
        assert layout is not None
        return layout

    @cached_property
    def signals(self) -> Mapping[str, Any]:
        """`series`, the values that do not vary, and the readings of every plant's meter."""
        values = ChainMap[str, Any](self.series, self.system.values)  # type: ignore[arg-type]
        return ChainMap(*values.maps, plant_totals.meter_readings(self.layout, values))

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `iec-fmu run --json` prints. A figure that the system does not output is None."""
        warnings, notes = self.sentences()
        bands = {"uncertainty": self.uncertainty} if self.uncertainty else {}
        return {**self._figures, **bands, "warnings": warnings, "notes": notes}

    def sentences(self, show: Show = show_si) -> tuple[list[str], list[str]]:
        """The warnings and the notes, with quantities written by `show`."""
        limits, notes = limit_sentences(self.system, self.series, self.weather.step_s / 3600, show)
        cautions, losses = self._cautions(), _losses(self._figures)
        # Among stages a loss is an answer. In a user's own wiring it may be a fault.
        (notes if self.layout.design else cautions).extend(losses)
        return [*self.failures, *cautions, *limits], notes

    @cached_property
    def _figures(self) -> dict[str, Any]:
        hours, nodes = self.weather.step_s / 3600, self._graph.nodes
        devices = {
            role: nodes[role].name if role in nodes else None
            for role in ("cooler", "coil", "chiller")
        }
        figures = {
            "system": self.system.name,
            **devices,
            "weather": self.weather.name,
            "engine": self.engine,
            "hours": totals.count(np.ones(len(self.weather), dtype=bool), hours),
            **totals.add_up(self.system.model.outputs, self.series, hours),
            "unconverged_hours": totals.count(self._unconverged, hours),
            "out_of_range_hours": totals.count(self.series["range_excess"] > totals.NOISE, hours),
        }
        if "dx_coil" in nodes:
            figures["coil"] = nodes["dx_coil"].name
        layout = self.layout
        if layout.is_metered:
            figures |= plant_totals.add_up(layout, self.signals, self.weather)
        if self.sizing:
            from iec_fmu.studies.sizing import schedule

            schedule.add_to(figures, self.system, layout, self.sizing, self.signals, self.weather)
        elif scale := plant_totals.cooler_scale(layout, self._graph.sources, self.signals):
            figures["cooler_scale"] = scale  # a sized run buys whole units, and counts them
        return figures

    @cached_property
    def failures(self) -> list[str]:
        """A sentence for each loop or node that did not converge."""
        model, sentences = self._graph, list[str]()
        if not self._unconverged.any():
            return sentences
        suspects = {node: f"Node '{node}'" for node in model.nodes} | {
            name: f"The loop through {', '.join(block.tears)}"
            for name, block in model.loops.items()
        }
        for name, subject in suspects.items():
            failed = np.flatnonzero(~(self.series[f"{name}.residual"] <= RESIDUAL_TOLERANCE))
            if failed.size:
                sentences.append(
                    f"{subject} did not converge in {counted(failed.size, 'step')}, first at "
                    f"{name_step(self.weather, int(failed[0]))}. The totals include those steps; "
                    "check that the system has a steady state there."
                )
        if not sentences:
            step = int(self._unconverged.argmax())
            in_order = (model.node_outputs[node] for block in model.blocks for node in block.nodes)
            names = chain(*in_order, self.series)
            name = next(each for each in names if not np.isfinite(self.series[each][step]))
            sentences.append(f"'{name}' is not a number, first at {name_step(self.weather, step)}.")
        return sentences

    def table(self, internals: bool = False) -> Any:
        """A pandas table indexed by each step's start. `table.attrs["units"]` has the units."""
        import pandas as pd

        units = self._units(internals)
        frame = pd.DataFrame(
            {name: self.series[name] for name in units}, pd.Index(self.weather.time, name="time")
        )
        frame.attrs["units"] = units
        return frame

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a row for each step, with units in the header."""
        units = self._units(internals=False)
        with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["time", *(f"{name} [{unit}]" for name, unit in units.items())])
            for start in range(0, len(self.weather), _CSV_ROWS_AT_ONCE):
                rows = slice(start, start + _CSV_ROWS_AT_ONCE)
                stamps = np.datetime_as_string(self.weather.time[rows], unit="s")
                columns = [np.asarray(self.series[name][rows], float).tolist() for name in units]
                writer.writerows(zip(np.char.replace(stamps, "T", " "), *columns, strict=True))

    @property
    def _graph(self) -> System:
        assert isinstance(self.system.model, System)
        return self.system.model

    @cached_property
    def _unconverged(self) -> Any:
        """A system's residual is infinite where any node's output is not a number."""
        return ~(self.series["residual"] <= RESIDUAL_TOLERANCE)

    def _units(self, internals: bool) -> dict[str, str]:
        model = System(self._graph.wiring, recording=True) if internals else self._graph
        varied = (each for each in model.parameters if each.name in self.series)
        units = {each.name: each.unit for each in (*model.flat_inputs, *varied)}
        return units | {each.name: each.unit for each in model.plain_outputs}

    def _cautions(self) -> list[str]:
        figures = self._figures
        cautions = [*(f"Weather: {repair}" for repair in self.weather.repairs), *self.inputs.notes]
        cautions += self.sizing.cautions if self.sizing else ()
        cautions += self.uncertainty["warnings"] if self.uncertainty else ()
        cautions += self._of_settings()
        for name, plant in self.layout.plants.items():
            hours = plant_totals.unmet_hours(plant, self.signals, self.weather)
            if hours and not (self.sizing and hours <= totals.MOST_UNMET_HOURS):
                cautions.append(_unmet(name, hours, self.layout, figures["coil"] != "none"))
        for name, of in figures.get("plants", {}).items():
            follows = "supply_fan_kWh" in of
            is_outside = of["room"] and of["room"]["hours_outside_limits"]
            if is_outside and not of["unmet_hours"] and not follows:
                cautions.append(_room_adrift(name, of["room"]))
                break  # the supply is right, so every plant's room is alike
        model = self._graph
        looped = (model.nodes[node].model for block in model.loops.values() for node in block.nodes)
        return cautions + list(filter(None, (getattr(x, "caution_in_loop", "") for x in looped)))

    def _of_settings(self) -> list[str]:
        layout, values, declared = self.layout, self.signals, self.system.settable
        plants = layout.plants.values()
        sentences = list(dict.fromkeys(text for plant in plants for text in plant.cautions))
        for name, successor in self._graph.retired.items():
            if np.any(values[name] != declared[name].default):
                sentences.append(f"'{name}' has no effect any more. {successor}")
        for name in sorted(self.given & values.keys()):
            if name.startswith("savings.regeneration_") and np.any(values[name] == NOT_SET):
                sentences.append(
                    f"{name} = -1 stands for 'not set', so that of other heat is used there. "
                    "For a price of -1, give -1.000001."
                )
        own = [f"{name}.T_supply" for name in layout.plants]
        if layout.baseline and not any(plant.load for plant in plants):
            text = (
                "is that plant's alone, and its flow does not follow the load: the service differs."
            )
            sentences += [f"{name} {text}" for name in own if name in values]
        if layout.external:
            left = [
                f"{name} = {values[name].max():g}"
                for name, each in declared.items()
                if name.startswith("y_")
                and name not in (*self.given, "y_coil", "y_heater")  # those have their own loops
                and np.all(values[name] == each.default)
            ]
            text = f"No setting is given for some actuators, which stay at {', '.join(left)}."
            sentences += [text] * bool(left)
        return sentences


def _roughly(saving: float) -> str:
    return f"{float(f'{saving:.2g}'):,.12g}"


def _losses(figures: Mapping[str, Any]) -> list[str]:
    lost, sentences = totals.losses(figures), []
    if "electricity" in lost:
        net = figures["E_net_kWh"] or figures["E_saving_kWh"]
        sentences.append(f"This system loses energy: {_roughly(-net)} kWh more electricity.")
    if "primary energy" in lost:
        primary = figures["primary_saving_kWh"]
        sentences.append(
            f"This system loses primary energy: {_roughly(-primary)} kWh, with its heat counted."
        )
    return sentences


def _room_adrift(plant: str, room: Mapping[str, Any]) -> str:
    return (
        f"The supply air meets its limits, but the {plant.replace('_', ' ')} plant's room is above "
        f"T_room_max in {counted(room['hours_too_warm'], 'hour')} and above RH_room_max in "
        f"{room['hours_too_humid']:,g}. The flow does not follow the load: raise design_flow, or "
        "give occupancy or T_supply for each step."
    )


def _unmet(plant: str, hours: float, layout: Layout, lead_has_coil: bool) -> str:
    names = {HYBRID: HYBRID, "system": "system", layout.baseline: "baseline"}
    subject = names.get(plant, f"{plant.replace('_', ' ')} plant")
    unequal = ", so the plants do not give the same service" if layout.baseline else ""
    has_coil = lead_has_coil or plant != next(iter(layout.plants))
    return (
        f"The {subject} misses its temperature or humidity limit in {counted(hours, 'hour')}"
        f"{unequal}. {'Enlarge the plant.' if has_coil else 'It has no coil.'}"
    )

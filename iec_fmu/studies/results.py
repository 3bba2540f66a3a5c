"""The result of a run: every step, its totals, and what the reader should be told."""

import csv
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.files import replacing
from iec_fmu.studies import totals
from iec_fmu.weather import Weather


def name_step(weather: Weather, step: int) -> str:
    when = np.datetime_as_string(weather.time[step], unit="m").replace("T", " ")
    return f"hour {step * weather.step_s / 3600 + 1:g} ({when})"


@dataclass(frozen=True, eq=False)
class Run:
    """`series` holds an array for each input and output, and for each output of each node."""

    system: Component
    weather: Weather
    series: Mapping[str, Array]
    engine: str
    occupancy: Any = None

    def __repr__(self) -> str:
        return f"<Run of {self.system.name} in {self.weather.name}>"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `iec-fmu run --json` prints. A figure that the system does not output is None."""
        hours = self.weather.step_s / 3600
        devices = {
            role: self._graph.nodes[role].name if role in self._graph.nodes else None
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
        return {**figures, "warnings": [*self.failures, *self._cautions(figures)]}

    @cached_property
    def failures(self) -> list[str]:
        """A sentence for each loop or node that did not converge."""
        model, sentences = self._graph, []
        suspects = {node: f"Node '{node}'" for node in model.nodes} | {
            name: f"The loop through {', '.join(block.tears)}"
            for name, block in model.loops.items()
        }
        for name, subject in suspects.items():
            failed = np.flatnonzero(~(self.series[f"{name}.residual"] <= RESIDUAL_TOLERANCE))
            if failed.size:
                sentences.append(
                    f"{subject} did not converge in {failed.size} steps, first at "
                    f"{name_step(self.weather, int(failed[0]))}. The totals include those steps; "
                    "check that the system has a steady state there."
                )
        if not sentences and self._unconverged.any():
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
        stamps = np.char.replace(np.datetime_as_string(self.weather.time, unit="s"), "T", " ")
        rows = np.column_stack([self.series[name] for name in units]).tolist()
        with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["time", *(f"{name} [{unit}]" for name, unit in units.items())])
            writer.writerows([stamp, *row] for stamp, row in zip(stamps, rows, strict=True))

    @property
    def _graph(self) -> System:
        assert isinstance(self.system.model, System)
        return self.system.model

    @cached_property
    def _unconverged(self) -> Any:
        finite = np.logical_and.reduce([np.isfinite(values) for values in self.series.values()])
        return ~finite | (self.series["residual"] > RESIDUAL_TOLERANCE)

    def _units(self, internals: bool) -> dict[str, str]:
        model = System(self._graph.wiring, recording=internals)
        return {each.name: each.unit for each in model.flat_inputs} | {
            each.name: each.unit for each in model.plain_outputs
        }

    def _cautions(self, figures: Mapping[str, Any]) -> list[str]:
        cautions = [f"Weather: {repair}" for repair in self.weather.repairs]
        lost = totals.losses(figures)
        if "electricity" in lost:
            net = figures["E_net_kWh"] or figures["E_saving_kWh"]
            cautions.append(f"This system loses energy: {-net:,.0f} kWh more electricity.")
        if "primary energy" in lost:
            primary = figures["primary_saving_kWh"]
            cautions.append(
                f"This system loses primary energy: {-primary:,.0f} kWh, with its heat counted."
            )
        for key, side in (("unmet_hours", "hybrid"), ("unmet_hours_baseline", "baseline")):
            if figures.get(key):
                cautions.append(
                    f"The {side} misses its temperature or humidity limit in {figures[key]:,g} "
                    "hours, so the two sides do not give the same service. Enlarge the plant."
                )
        model, hours = self._graph, self.weather.step_s / 3600
        looped = (model.nodes[node].model for block in model.loops.values() for node in block.nodes)
        cautions += filter(None, (getattr(part, "caution_in_loop", "") for part in looped))
        for node in model.flagging_nodes:
            excess = self.series[f"{node}.range_excess"]
            if outside := totals.count(excess > totals.NOISE, hours):
                cautions.append(
                    f"{self._flagged_for(node)} works outside its validated range in "
                    f"{outside:,g} hours (range_excess up to {np.nanmax(excess):.2g})."
                )
        return cautions

    def _flagged_for(self, node: str) -> str:
        """A control flags on behalf of the equipment whose flag it is given."""
        model = self._graph
        owners = (
            source.removesuffix(".range_excess")
            for target, source in model.sources.items()
            if target.startswith(f"{node}.") and source.endswith(".range_excess")
        )
        owner = next((model.wiring.twins.get(each, each) for each in owners), node)
        return f"Node '{owner}' ({model.nodes[owner].name})"

"""From a user's table to test points."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from iec_fmu.core.air import Air
from iec_fmu.core.component import Component
from iec_fmu.core.ports import port_values
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.physics import moist_air
from iec_fmu.physics.humidity_measures import TEMPERATURES, to_humidity_ratio
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.studies.fitting import columns, steady
from iec_fmu.studies.fitting.cells import OF_SITE, Cells
from iec_fmu.studies.fitting.columns import Vocabulary
from iec_fmu.studies.fitting.points import DRY_BULB, HUMIDITY, Points, is_packaged
from iec_fmu.tables import read_table
from iec_fmu.units import pressure_at_elevation
from iec_fmu.words import counted

MOST_POINTS = 2_000
_SENSOR_ERROR = 1.03
"""An inlet up to this far past saturation counts as saturated."""


def read_points(
    source: Any,
    device: Component,
    ignore: Sequence[str] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    log: bool | None = None,
    flag: str = "",
) -> Points:
    """`source` is a CSV or xlsx file, a pandas table, or a mapping of headers to values."""
    vocabulary = Vocabulary(device.model)
    if isinstance(source, dict):
        import pandas as pd

        try:
            source = pd.DataFrame(source)
        except ValueError:
            raise InputError(
                "The columns differ in length. Give each a list with one value for every point."
            ) from None
    elif not (hasattr(source, "columns") or isinstance(source, str | os.PathLike)):
        raise InputError("Give the test points as a file's path or as a pandas table.")
    table = read_table(source, vocabulary.meaning, sheet=sheet, decimal=decimal, flag=flag)
    ignore = [ignore] if isinstance(ignore, str) else ignore
    reader = _Reader(table, device, vocabulary, ignore)
    may_be_log = log or (log is None and len(table) >= steady.FEWEST_ROWS)
    if may_be_log and (channels := reader.channels()) and (log or steady.looks_like_log(channels)):
        if periods := steady.steady_periods(channels, reader.row_seconds()):
            reader.average(steady.Log(channels, table.lines, periods))
        elif not log and len(table) <= MOST_POINTS:
            reader.notes.append(
                f"{table.source} looks like a log, but has no steady period. Every row is taken "
                "as a steady point: if they are not, do not use this fit."
            )
        else:
            raise InputError(
                f"{table.source} {'has' if log else 'looks like a log, but has'} no steady period. "
                "Hold the conditions for longer, or leave out a column that keeps drifting. If "
                f"each row is a steady point, say so with {'--no-log' if flag else 'log=False'}."
            )
    if len(reader.table) > MOST_POINTS:
        raise InputError(
            f"{table.source} has {len(reader.table):,} points, and the limit is {MOST_POINTS:,}. "
            f"Keep fewer, or if it is a rig's log say so with {'--log' if flag else 'log=True'}."
        )
    return reader.points()


class _Reader(Cells):
    def pressure(self, inlet: str) -> Array:
        for key in ((inlet, "p"), ("", "pressure"), *((other, "p") for other in self.inlets)):
            if key in self.found:
                return self.numbers(key, needed=True)
        if ("", "elevation") in self.found:
            return pressure_at_elevation(self.numbers(("", "elevation"), needed=True))
        return np.full(len(self.table), self.device.values[f"{inlet}.p"])

    def humidity_ratio(self, port: str, t: Array, p: Array, needed: bool) -> Array:
        key = port, "humidity"
        values, measure = self.numbers(key, needed), self.found[key][1].name
        if measure in ("relative_humidity", "wet_bulb"):
            reason = f"needs the dry bulb of {port} beside it. Add that, or leave both empty."
            self.refuse(np.isnan(t) & ~np.isnan(values), key, reason)
        if measure in TEMPERATURES:
            values = values - ZERO_CELSIUS
        w = to_humidity_ratio(measure, values, t, p)
        # An exhaust may carry droplets, and its sensors read less well.
        most = _SENSOR_ERROR if needed else 1.15
        bad = (w < 0) | (moist_air.relative_humidity(t, w, p) > most + 1e-9) | (w > 0.2)
        self.refuse(bad, key, "is impossible at that dry bulb. Check both and their units.")
        return w

    def inlet(self, port: str, needs_humidity: bool) -> Air:
        """Without its flow, if the table gives none."""
        design, p = self.device.design_air(port), self.pressure(port)
        for name in ("dry_bulb", "humidity")[: 1 + needs_humidity]:
            if (port, name) not in self.found:
                example = "dry_bulb [°C]" if name == "dry_bulb" else "wet_bulb [°C]"
                raise InputError(
                    f"{self.table.source} has no {name.replace('_', ' ')} for {port}. "
                    f"Add a column such as '{port} {example}'."
                )
        t = self.numbers((port, "dry_bulb"), needed=True) - ZERO_CELSIUS
        saturated = moist_air.saturation_humidity_ratio(t, p)
        if (port, "humidity") in self.found:
            w = self.humidity_ratio(port, t, p, needed=True)
            if capped := int(np.sum(w > saturated * (1 + 1e-9))):
                self.notes.append(
                    f"{port} is just past saturation at {counted(capped, 'point')}, and was "
                    "capped at saturation."
                )
        else:
            w = np.zeros_like(t) + min(design.humidity_ratio, 0.005)
            self.notes.append(
                f"No humidity is given for {port}: it is taken as too dry to condense."
            )
        air = Air.from_celsius(t, humidity_ratio=np.minimum(w, saturated), p=p)
        if (port, "flow") not in self.found:
            if ("", "supply_flow") in self.found:
                return air
            taken = f"is taken as {design.m_flow:.4g} kg/s"
            if leader := self.leader(port):
                taken = f"keeps the device's flow ratio, {leader[1]:.3g} times that of {leader[0]}"
            self.notes.append(f"No flow is given for {port}: it {taken}.")
            return air
        flow = self.numbers((port, "flow"), needed=True)
        if columns.is_volume_flow(self.found[port, "flow"][0].header):
            flow = flow * air.density
        self.refuse(flow > 1e4, (port, "flow"), "is over 10,000 kg/s. Check its unit.")
        return air.replace(m_flow=flow)

    def leader(self, port: str) -> tuple[str, float] | None:
        """For a flow that the table lacks: an inlet whose flow it gives, and the device's ratio."""
        design = {name: self.device.values[f"{name}.m_flow"] for name in self.inlets}
        given = (name for name in self.inlets if (name, "flow") in self.found and design[name] > 0)
        return next(((name, design[port] / design[name]) for name in given), None)

    def flow(self, port: str, inlets: dict[str, Air]) -> Array:
        if inlets[port].m_flow is not None:
            return inlets[port].m_flow
        if leader := self.leader(port):
            return leader[1] * inlets[leader[0]].m_flow
        return np.full(len(self.table), self.device.values[f"{port}.m_flow"])

    def complete_unit_flows(self, conditions: dict[str, Any], measured: dict[str, Array]) -> None:
        """A unit's volume flows are read as standard air, which is nearly what it delivers."""
        for name, values in (("supply_flow", conditions), ("working_flow", measured)):
            if name in values and columns.is_volume_flow(self.found["", name][0].header):
                values[name] = (
                    values[name] * conditions["primary_in.p"] / moist_air.STANDARD_PRESSURE
                )
        if "supply_flow" in conditions and ("primary_in", "flow") in self.found:
            working = conditions["primary_in.m_flow"] - conditions["supply_flow"]
            reason = "leaves no working air. Give the whole intake, or leave the column out."
            self.refuse(working < 0.05 * conditions["supply_flow"], ("primary_in", "flow"), reason)
            measured.setdefault("working_flow", working)

    def points(self) -> Points:
        model, blank = self.device.model, np.full(len(self.table), np.nan)
        conditions: dict[str, Any] = {}
        measured: dict[str, Array] = {}
        # Only a cooler's primary air can do without its humidity.
        inlets = {
            name: self.inlet(name, model.kind != "cooler" or name == self.inlets[-1])
            for name in self.inlets
        }
        for name, air in inlets.items():
            conditions |= port_values(name, air.replace(m_flow=self.flow(name, inlets)))
        for index, port in enumerate(outlet.name for outlet in model.outlets):
            t = blank
            if (port, "dry_bulb") in self.found:
                t = self.numbers((port, "dry_bulb"), needed=False) - ZERO_CELSIUS
                measured[port + DRY_BULB] = t
            if (port, "humidity") in self.found:
                p = inlets[self.inlets[min(index, len(inlets) - 1)]].p
                measured[port + HUMIDITY] = self.humidity_ratio(port, t, p, needed=False)
        for name in (name for port, name in self.found if not port and name not in OF_SITE):
            is_condition = name in self.device.settable
            (conditions if is_condition else measured)[name] = self.numbers(
                ("", name), is_condition
            )
        if is_unit := is_packaged(model):
            self.complete_unit_flows(conditions, measured)
        order = [name for name in measured if "." in name] + sorted(
            n for n in measured if "." not in n
        )
        measured = {name: measured[name] for name in order if not np.isnan(measured[name]).all()}
        if not measured:
            raise InputError(
                f"{self.table.source} has no result to fit to. "
                f"Add a column such as '{model.outlets[0].name} dry_bulb [°C]'."
            )
        is_rated = is_unit and len(self.table) < steady.FEWEST_ROWS and "supply_flow" in conditions
        is_rated = is_rated or _are_rated_states([air.T for air in inlets.values()])
        is_data_sheet = self.log is None and is_rated
        table = self.table
        points = Points(
            table.source, conditions, measured, table.lines, self.notes, self.log, is_data_sheet
        )
        used = ~np.isnan(list(measured.values())).all(axis=0)
        if not used.all():
            self.notes.append(f"{np.sum(~used)} of the rows have no result, and are left out.")
        return points.only(used)


def _are_rated_states(temperatures: list[Array]) -> bool:
    """Makers rate at a few set conditions, or give very few rows. A rig never repeats exactly."""
    count, distinct = len(temperatures[0]), len(set(zip(*temperatures, strict=True)))
    return count <= 3 or 2 * distinct <= count


def points_from(points: Any, device: Component, *options: Any) -> Points:
    """The command reads its own, so that messages name its options."""
    return points if isinstance(points, Points) else read_points(points, device, *options)

"""From a user's table to test points."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from iec_fmu.core.air import KELVIN_LIMITS, PRESSURE_LIMITS, Air
from iec_fmu.core.component import Component
from iec_fmu.core.ports import port_values
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.physics import moist_air
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.studies.fitting import columns
from iec_fmu.studies.fitting.columns import Meaning, Vocabulary
from iec_fmu.studies.fitting.points import DRY_BULB, HUMIDITY, Points
from iec_fmu.tables import Column, Table, read_table

MOST_POINTS = 2_000
_HUMIDITIES = ("relative_humidity", "humidity_ratio", "wet_bulb", "dew_point", "X_w")
# No cooler is tested outside these, so they catch wrong units and codes such as 999.
_PLAUSIBLE = {
    **dict.fromkeys(["dry_bulb", "wet_bulb", "dew_point"], (KELVIN_LIMITS[0], 90 + ZERO_CELSIUS)),
    **dict.fromkeys(["humidity_ratio", "X_w"], (0.0, 0.2)),
    **dict.fromkeys(["p", "pressure"], PRESSURE_LIMITS),
    **dict.fromkeys(["eps_wb", "eps_dp"], (-3.0, 3.0)),
    **dict.fromkeys(["dp_primary", "dp_secondary"], (0.0, 2e4)),
    "relative_humidity": (0.0, 1.03),
    "flow": (1e-9, np.inf),
}
_MISSING_CODES = (-999.0, -9999.0, -99999.0, -999.9)
_SENSOR_ERROR = 1.03
"""An inlet up to this far past saturation counts as saturated."""


def read_points(
    source: Any,
    device: Component,
    ignore: Sequence[str] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    flag: str = "",
) -> Points:
    """`source` is a CSV or xlsx file, a pandas table, or a mapping of headers to values."""
    vocabulary = Vocabulary(device.model)
    if isinstance(source, dict):
        import pandas as pd

        try:
            source = pd.DataFrame(source)
        except ValueError:
            raise InputError("The columns differ in length. Give a list for each.") from None
    elif not (hasattr(source, "columns") or isinstance(source, str | os.PathLike)):
        raise InputError("Give the test points as a file's path or as a pandas table.")
    table = read_table(source, vocabulary.meaning, sheet=sheet, decimal=decimal, flag=flag)
    if len(table) > MOST_POINTS:
        raise InputError(
            f"{table.source} has {len(table):,} points, and the limit is {MOST_POINTS:,}. "
            "Average each steady period into one point."
        )
    ignore = [ignore] if isinstance(ignore, str) else ignore
    return _Reader(table, device, _sort(table, vocabulary, ignore)).points()


def _sort(
    table: Table, vocabulary: Vocabulary, ignore: Sequence[str]
) -> dict[tuple[str, str], tuple[Column, Meaning]]:
    """The columns in use, by port and name."""
    headers = [text for c in table.columns for text in (c.header.text, c.header.name)]
    for name in ignore:
        if name.casefold() not in map(str.casefold, headers):
            raise unknown_name("column to ignore", name, headers)
    unwanted = {name.casefold() for name in ignore}
    found: dict[tuple[str, str], tuple[Column, Meaning]] = {}
    for position, column in enumerate(table.columns):
        header, meaning = column.header, vocabulary.meaning(column.header)
        if unwanted & {header.text.casefold(), header.name.casefold()}:
            continue
        remedy = f"To leave it out, name it with {table.flag}ignore."
        if meaning is None:
            is_index = position == 0 and header.words in ([], ["unnamed", "0"])
            is_text = not any(cell.strip(" '\"=+-−")[:1].isdigit() for cell in column.cells)
            is_remark = is_text and not vocabulary.is_misspelling(header)
            if is_index or is_remark or columns.is_label(header):
                continue
            raise InputError(f"{table.source}: {vocabulary.unknown(header)} {remedy}")
        start = f"{table.source}: column '{header.text}'"
        if meaning.port and meaning.port not in vocabulary.ports:
            raise InputError(f"{start} is for {meaning.port}, which this cooler lacks. {remedy}")
        if meaning.port.endswith("_out") and meaning.name in ("flow", "p"):
            raise InputError(
                f"{start} cannot be fitted. Give flows at the inlets, and pressure drops as "
                f"dp_primary and dp_secondary. {remedy}"
            )
        key = meaning.port, "humidity" if meaning.name in _HUMIDITIES else meaning.name
        if key in found:
            other = found[key][0].header.text
            raise InputError(f"{start} gives the same quantity as '{other}'. {remedy}")
        found[key] = column, meaning
    return found


class _Reader:
    def __init__(
        self, table: Table, device: Component, found: dict[tuple[str, str], tuple[Column, Meaning]]
    ) -> None:
        self.table, self.device, self.found = table, device, found
        self.notes: list[str] = []

    def refuse(self, bad: np.ndarray, key: tuple[str, str], reason: str) -> None:
        if bad.any():
            row, column = int(np.argmax(bad)), self.found[key][0]
            cell = column.cells[row].strip().removesuffix("e0")
            what = f"'{cell}' in column" if cell else "the cell in column"
            raise InputError(f"{self.table.where(row)}: {what} '{column.header.text}' {reason}")

    def numbers(self, key: tuple[str, str], needed: bool) -> Array:
        """In SI."""
        column, meaning = self.found[key]
        typed = self.table.numbers(column)
        if needed:
            self.refuse(np.isnan(typed), key, "has no value. Fill it in, or delete the row.")
        if np.isnan(typed).all():
            return typed
        try:
            values = columns.in_si(typed, column.header, meaning, float(np.nanmax(typed)))
        except InputError as error:
            raise InputError(
                f"{self.table.source}: column '{column.header.text}' {error}"
            ) from None
        variable = self.device.settable.get(meaning.name)
        low, high = variable.limits if variable else _PLAUSIBLE.get(meaning.name, (-1e12, 1e12))
        bad = (values < low) | (values > high) | np.isin(typed, _MISSING_CODES)
        self.refuse(bad, key, "is out of range. Check its unit; for no reading, leave it empty.")
        return values

    def pressure(self, inlet: str) -> Array:
        for key in ((inlet, "p"), ("", "pressure"), ("primary_in", "p"), ("secondary_in", "p")):
            if key in self.found:
                return self.numbers(key, needed=True)
        return np.full(len(self.table), self.device.values[f"{inlet}.p"])

    def humidity_ratio(self, port: str, t: Array, p: Array, needed: bool) -> Array:
        key = port, "humidity"
        values, measure = self.numbers(key, needed), self.found[key][1].name
        if measure in ("relative_humidity", "wet_bulb"):
            reason = f"needs the dry bulb of {port} beside it. Add that, or leave both empty."
            self.refuse(np.isnan(t) & ~np.isnan(values), key, reason)
        w = {
            "relative_humidity": moist_air.humidity_ratio_from_relative_humidity,
            "wet_bulb": lambda t, x, p: moist_air.humidity_ratio_from_wet_bulb(
                t, x - ZERO_CELSIUS, p
            ),
            "dew_point": lambda t, x, p: moist_air.saturation_humidity_ratio(x - ZERO_CELSIUS, p),
            "X_w": lambda t, x, p: moist_air.humidity_ratio_from_mass_fraction(x),
            "humidity_ratio": lambda t, x, p: x,
        }[measure](t, values, p)
        # An exhaust may carry droplets, and its sensors read less well.
        most = _SENSOR_ERROR if needed else 1.15
        bad = (w < 0) | (moist_air.relative_humidity(t, w, p) > most + 1e-9) | (w > 0.2)
        self.refuse(bad, key, "is impossible at that dry bulb. Check both and their units.")
        return w

    def inlet(self, port: str, is_working_air: bool) -> Air:
        design, p = self.device.design_air(port), self.pressure(port)
        for name in ("dry_bulb", "humidity")[: 1 + is_working_air]:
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
                self.notes.append(f"{port} is just past saturation at {capped} points: capped.")
        else:
            w = np.zeros_like(t) + min(design.humidity_ratio, 0.005)
            self.notes.append(
                f"No humidity is given for {port}: it is taken as too dry to condense."
            )
        air = Air.from_celsius(t, humidity_ratio=np.minimum(w, saturated), p=p)
        if (port, "flow") not in self.found:
            self.notes.append(
                f"No flow is given for {port}: it is taken as {design.m_flow:.4g} kg/s."
            )
            return air.replace(m_flow=np.full(len(t), design.m_flow))
        flow = self.numbers((port, "flow"), needed=True)
        if columns.volume_scale(self.found[port, "flow"][0].header):
            flow = flow / moist_air.WATER_DENSITY * air.density
        self.refuse(flow > 1e4, (port, "flow"), "is over 10,000 kg/s. Check its unit.")
        return air.replace(m_flow=flow)

    def points(self) -> Points:
        model, blank = self.device.model, np.full(len(self.table), np.nan)
        conditions: dict[str, Any] = {}
        measured: dict[str, Array] = {}
        for inlet in model.inlets:
            conditions |= port_values(inlet.name, self.inlet(inlet.name, inlet is model.inlets[-1]))
        for port in (outlet.name for outlet in model.outlets):
            t = blank
            if (port, "dry_bulb") in self.found:
                t = self.numbers((port, "dry_bulb"), needed=False) - ZERO_CELSIUS
                measured[port + DRY_BULB] = t
            if (port, "humidity") in self.found:
                p = conditions.get(port.replace("_out", "_in.p"), conditions["primary_in.p"])
                measured[port + HUMIDITY] = self.humidity_ratio(port, t, p, needed=False)
        for name in (name for port, name in self.found if not port and name != "pressure"):
            is_condition = name in self.device.settable
            (conditions if is_condition else measured)[name] = self.numbers(
                ("", name), is_condition
            )
        order = [name for name in measured if "." in name] + sorted(
            n for n in measured if "." not in n
        )
        measured = {name: measured[name] for name in order if not np.isnan(measured[name]).all()}
        if not measured:
            raise InputError(
                f"{self.table.source} has no result to fit to. "
                "Add a column such as 'primary_out dry_bulb [°C]' or 'Q_total [kW]'."
            )
        points = Points(self.table.source, conditions, measured, self.table.lines, self.notes)
        used = ~np.isnan(list(measured.values())).all(axis=0)
        if not used.all():
            self.notes.append(f"{np.sum(~used)} of the rows have no result, and are left out.")
        return points.only(used)


def points_from(points: Any, device: Component, *options: Any) -> Points:
    """The command reads its own, so that messages name its options."""
    return points if isinstance(points, Points) else read_points(points, device, *options)

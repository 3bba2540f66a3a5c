"""The cells of a table of tests as numbers in SI: row by row, or averaged from a log."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from iec_fmu.core.air import KELVIN_LIMITS, PRESSURE_LIMITS
from iec_fmu.core.component import Component
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.studies.fitting import columns, steady
from iec_fmu.studies.fitting.columns import Meaning, Vocabulary
from iec_fmu.tables import Column, Table
from iec_fmu.tables.numbers import parse_number
from iec_fmu.units import Unit, find_unit
from iec_fmu.units.reading import ELEVATIONS

_HUMIDITIES = ("relative_humidity", "humidity_ratio", "wet_bulb", "dew_point", "X_w")
# No cooler is tested outside these, so they catch wrong units and codes such as 999.
_PLAUSIBLE = {
    **dict.fromkeys(["dry_bulb", "wet_bulb", "dew_point"], (KELVIN_LIMITS[0], 90 + ZERO_CELSIUS)),
    **dict.fromkeys(["humidity_ratio", "X_w"], (0.0, 0.2)),
    **dict.fromkeys(["p", "pressure"], PRESSURE_LIMITS),
    **dict.fromkeys(["eps_wb", "eps_dp", "eps_sensible", "eps_latent"], (-3.0, 3.0)),
    **dict.fromkeys(["dp_primary", "dp_secondary", "dp_process", "dp_regeneration"], (0.0, 2e4)),
    "relative_humidity": (0.0, 1.03),
    "flow": (1e-9, np.inf),
    "elevation": ELEVATIONS,
}
OF_SITE = ("pressure", "elevation")
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?")
_MISSING_CODES = (-999.0, -9999.0, -99999.0, -999.9)


def _used_columns(
    table: Table, vocabulary: Vocabulary, ignore: Sequence[str]
) -> dict[tuple[str, str], tuple[Column, Meaning]]:
    """The columns in use, by port and name. Any that is unknown or repeated is refused."""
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
        remedy = f"To leave it out, name it with {table.flag or 'the argument '}ignore."
        if meaning is None:
            is_index = position == 0 and header.words in ([], ["unnamed", "0"])
            is_text = not any(cell.strip(" '\"=+-−")[:1].isdigit() for cell in column.cells)
            is_remark = is_text and not vocabulary.is_misspelling(header)
            if is_index or is_remark or columns.is_label(header) or vocabulary.is_derived(header):
                continue
            raise InputError(f"{table.source}: {vocabulary.unknown(header)} {remedy}")
        start = f"{table.source}: column '{header.text}'"
        if meaning.port and meaning.port not in vocabulary.ports:
            raise InputError(
                f"{start} is for {meaning.port}, which this {vocabulary.kind} lacks. {remedy}"
            )
        if meaning.port in vocabulary.outlets and meaning.name in ("flow", "p"):
            raise InputError(
                f"{start} cannot be fitted. Give flows at the inlets, and pressure drops as "
                f"'primary pressure drop'. {remedy}"
            )
        key = meaning.port, "humidity" if meaning.name in _HUMIDITIES else meaning.name
        if key in found:
            other = found[key][0].header.text
            raise InputError(f"{start} gives the same quantity as '{other}'. {remedy}")
        found[key] = column, meaning
    return found


class Cells:
    """The columns in use, by port and name."""

    def __init__(
        self, table: Table, device: Component, vocabulary: Vocabulary, ignore: Sequence[str]
    ) -> None:
        self.table, self.device, self.found = (
            table,
            device,
            _used_columns(table, vocabulary, ignore),
        )
        self.notes: list[str] = []
        self.log: steady.Log | None = None
        self.inlets = [inlet.name for inlet in device.model.inlets]
        self._channels: dict[tuple[str, str], steady.Channel] = {}
        self._averages: dict[tuple[str, str], Array] = {}

    def channels(self) -> list[steady.Channel]:
        """The columns of a log, where an impossible value counts as missing and not as an error."""
        found = []
        for (port, name), (column, meaning) in self.found.items():
            values, is_invalid = self._read(column, meaning)
            if not np.isnan(values := np.where(is_invalid, np.nan, values)).all():
                is_condition = port in self.inlets or (
                    not port and self._is_condition(meaning.name)
                )
                unit = "m3/s" if port and columns.is_volume_flow(column.header) else meaning.unit
                label = column.header.name
                found.append(steady.Channel(label, meaning.name, unit, values, is_condition))
                self._channels[port, name] = found[-1]
        return found

    def row_seconds(self) -> float | None:
        """The usual time between rows, from a column of times if there is one that is clear."""
        for column in self.table.columns:
            if not columns.is_label(column.header):
                continue
            clocks = [_CLOCK.search(cell) for cell in column.cells[:1000]]
            if all(clocks):
                times = [3600 * int(c[1]) + 60 * int(c[2]) + float(c[3] or 0) for c in clocks if c]
            elif unit := find_unit(column.header.unit, "s"):
                times = [unit.to_si(parse_number(cell) or 0.0) for cell in column.cells[:1000]]
            else:
                continue
            if len(times) > 1 and (step := float(np.median(np.diff(times)))) > 0:
                return step
        return None

    def average(self, log: steady.Log) -> None:
        """Go on with a row for each steady period, which stands at the period's first line."""
        starts = np.array([period.start for period in log.periods])
        for key, (column, meaning) in self.found.items():
            if channel := self._channels.get(key):
                self._averages[key] = np.array([steady.average(channel, p) for p in log.periods])
            self.found[key] = column.only_rows(starts), meaning
        self.log, self.table = log, replace(self.table, lines=log.lines[starts])
        kept = sum(period.stop - period.start for period in log.periods)
        self.notes.append(
            f"{self.table.source} is read as a log: {len(starts)} steady periods, with {kept:,} of "
            f"its {len(log.lines):,} rows, are averaged to a point each. Check them in the plot."
        )

    def _is_condition(self, name: str) -> bool:
        return name in self.device.settable or name in OF_SITE

    def refuse(self, bad: np.ndarray, key: tuple[str, str], reason: str) -> None:
        self.table.refuse_cells(self.found[key][0], bad, reason)

    def _read(self, column: Column, meaning: Meaning) -> tuple[Array, np.ndarray]:
        """The values in SI, and which of them cannot be readings."""
        typed = self.table.numbers(column)
        is_code, unit = np.isin(typed, _MISSING_CODES), Unit("", "")
        if not np.isnan(typed).all():
            try:
                unit = columns.unit_of(column.header, meaning, float(np.nanmax(typed)))
            except InputError as error:
                raise InputError(
                    f"{self.table.source}: column '{column.header.text}' {error}"
                ) from None
        variable, values = self.device.settable.get(meaning.name), unit.to_si(typed)
        low, high = variable.limits if variable else _PLAUSIBLE.get(meaning.name, (-1e12, 1e12))
        if meaning.name == "dry_bulb" and self.device.model.kind == "wheel":
            high = KELVIN_LIMITS[1]
        return values, (values < low) | (values > high) | is_code

    def numbers(self, key: tuple[str, str], needed: bool) -> Array:
        """In SI."""
        if key in self._averages:
            return self._averages[key]
        values, is_invalid = self._read(*self.found[key])
        if needed:
            self.refuse(np.isnan(values), key, "has no value. Fill it in, or delete the row.")
        self.refuse(
            is_invalid,
            key,
            "is out of range. Check its unit, or leave it empty if there is no reading.",
        )
        return values

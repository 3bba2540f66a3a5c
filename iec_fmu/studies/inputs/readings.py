"""A column's readings in SI units, checked for gaps, codes, outliers and range."""

import re

import numpy as np

from iec_fmu.core.variables import Array, Settable
from iec_fmu.errors import InputError
from iec_fmu.studies.inputs.columns import Source
from iec_fmu.studies.inputs.doubts import codes, outliers
from iec_fmu.studies.inputs.options import FLAG, Options
from iec_fmu.tables import Column, Table
from iec_fmu.units import conversion, find_unit

_UNIT_COLUMN = re.compile(r"(?i)units?|uom|unit of measure|einheit")


class Readings:
    """`values` has one number a row, or NaN where the row has none."""

    def __init__(
        self, table: Table, source: Source, variable: Settable, seconds: Array, notes: list[str]
    ) -> None:
        """`seconds` is how long each row lasts."""
        self._table, self._variable, self._notes = table, variable, notes
        self._column = table.columns[source.position]
        self._subject = f"{table.source}: column '{self._column.header.text}'"
        unit = self._unit(source.unit)
        self._typed = self._numbers(unit)
        self.is_energy = variable.unit == "W" and bool(unit and find_unit(unit, "J"))
        self.values = source.sign * self._in_si(unit, seconds)
        if source.is_cooling and (self.values < 0).any() and not (self.values > 0).any():
            self.values = -self.values
            notes.append(
                "The table's cooling loads are negative, so their sign was reversed for "
                f"{variable.name}."
            )

    def screen(self, rows: np.ndarray, options: Options) -> None:
        """Check the `rows` that will be used. Blank those that the options have filled."""
        typed, variable = self._typed[rows], self._variable
        if options.outliers != "keep":
            coded = codes(typed, variable)
            if coded.any() and options.outliers != "fill":
                raise InputError(
                    f"{self._cell(rows[coded])} looks like a code for a missing value. Correct "
                    f"it, or give {FLAG}outliers=fill to interpolate, or outliers=keep."
                )
            odd = rows[coded | outliers(np.where(coded, np.nan, typed), variable)]
            if odd.size and options.outliers == "fill":
                self._notes.append(f"{self._cell(odd)} was taken as missing.")
                self.values[odd] = np.nan
            elif odd.size:
                self._notes.append(
                    f"{self._cell(odd)} is far beyond all other readings. It was used, and also "
                    f"counts for sizing. If it is a fault, correct it or give {FLAG}outliers=fill."
                )
        if options.gaps != "fill" and options.period != "common":
            for row in rows[np.isnan(typed)][:1]:
                raise InputError(
                    f"{self._where(row)}: there is no value. Give one for each step, or "
                    f"interpolate with {FLAG}gaps=fill."
                )
        self._check_range(rows[~np.isnan(self.values[rows])])
        rises = np.diff(typed[~np.isnan(typed)])
        if self.is_energy and rises.size > 20 and rises.min() >= 0 and np.mean(rises > 0) > 0.25:
            self._notes.append(
                f"Column '{self._column.header.text}' never falls, like a meter's running total. "
                "It is read as the energy of each row: if it is a total, give its differences."
            )

    def _unit(self, stated: str) -> str:
        header, currency = self._column.header.text, self._column.currency
        for column in self._table.columns:  # utilities' downloads have a column for it
            if not stated and _UNIT_COLUMN.fullmatch(column.header.text):
                units = {cell.strip() for cell in column.cells}
                if len(units) > 1:
                    raise InputError(
                        f"{self._table.source} has rows in {len(units)} units. Choose the rows of "
                        f"one, as with {FLAG}rows={max(units)}."
                    )
                stated = units.pop()
        if currency:
            usual = self._variable.unit.removeprefix("1/").replace("(kW.h)", "kWh")
            per = stated.partition("/")[2] if stated else usual
            in_cells, in_header = find_unit(f"{currency}/{per}"), find_unit(stated)
            if not self._variable.unit.startswith("1/") or (stated and in_cells != in_header):
                raise InputError(
                    f"{self._subject} has cells in {currency}, which does not fit "
                    f"{stated or self._variable.unit}. Correct the header or the cells."
                )
            if not stated:
                self._notes.append(
                    f"Column '{header}' has no unit, and was read as {currency} per {per}."
                )
            return f"{currency}/{per}"
        if not stated and self._variable.unit != "1":
            self._notes.append(
                f"Column '{header}' has no unit, and was read as {self._variable.unit}."
            )
        return stated

    def _numbers(self, unit: str) -> Array:
        column = self._column
        if unit not in ("", "1") and any(cell.rstrip().endswith(unit) for cell in column.cells):
            column = Column(column.header, [x.strip().removesuffix(unit) for x in column.cells])
        try:
            return self._table.numbers(column)
        except InputError as error:
            raise InputError(str(error).replace(" or leave the cell empty", "")) from None

    def _in_si(self, unit: str, seconds: Array) -> Array:
        variable, typed = self._variable, self._typed
        if not unit:
            return typed
        if self.is_energy:  # as building simulations and meters give a load
            return conversion(unit, "J").to_si(typed) / seconds
        try:
            way = conversion(unit, variable.unit, variable.name, difference=variable.difference)
        except InputError as error:
            raise InputError(f"{self._subject} {error}") from None
        if way.symbol == "%" and 0 < (most := np.nan_to_num(abs(typed)).max()) <= 1:
            raise InputError(
                f"{self._subject} is in percent, but never exceeds {most:g}, as if it held "
                "fractions. Give its unit as [1], or give values up to 100."
            )
        return way.to_si(typed)

    def _check_range(self, rows: np.ndarray) -> None:
        low, high = self._variable.limits
        values = self.values[rows]
        inside = values.clip(low, high)
        self.values[rows] = values = np.where(abs(values - inside) < 1e-9, inside, values)
        for row in rows[values != inside]:
            try:
                self._variable.check(self.values[row])
            except InputError as error:
                mapping = f"{self._variable.name}=-{self._column.header.name}"
                hint = f' If the sign is reversed, give {FLAG}"{mapping}".' * bool(
                    values.max() <= 0
                )
                raise InputError(f"{self._where(row)}: {error}{hint}") from None

    def _where(self, row: int) -> str:
        return f"{self._table.where(row)}, column '{self._column.header.text}'"

    def _cell(self, rows: np.ndarray) -> str:
        row = int(rows[abs(self._typed[rows]).argmax()])
        others = f" (one of {len(rows):,})" * (len(rows) > 1)
        return f"{self._where(row)}: {self._typed[row]:.10g}{others}"

"""Named columns with their units and line numbers, and reading their cells as numbers."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables.currency import without_currency
from iec_fmu.tables.headers import UNIT, Header
from iec_fmu.tables.numbers import (
    decimal_marks,
    grouping_mark,
    is_ambiguous,
    is_blank,
    is_number,
    parse_number,
)
from iec_fmu.tables.text import SPACES, Row
from iec_fmu.units import find_unit, tidy_unit, unit_key

_WITH_UNIT = re.compile(rf"([^a-z%°]*\d(?:e0)?)\s*({UNIT}|in)", re.IGNORECASE)
_NEVER_THOUSANDS = ("K", "1", "kg/kg")
_SELDOM_DECIMALS = ("m³/h", "cfm", "acfm", "scfm", "l/s", "kg/h", "W", "Btu/h", "Pa")
_OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True, eq=False)
class Column:
    header: Header
    cells: list[str]
    currency: str = ""
    """What the cells were written with, as in `$0.12`."""

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """Those that this column shows beyond doubt: by its cells, its sizes, or its unit."""
        if marks := decimal_marks(self.cells):
            return marks
        grouping, is_sure = grouping_mark(self.cells)
        if is_sure:
            return {_OTHER_MARK[grouping]}
        unit = find_unit(self.header.unit) if self.header.unit else None
        if unit and unit.si in _NEVER_THOUSANDS:
            return {"." if "." in cell else "," for cell in set(self.cells) if is_ambiguous(cell)}
        return set()

    def only_rows(self, rows: np.ndarray) -> "Column":
        return replace(self, cells=[self.cells[row] for row in rows.tolist()])

    @classmethod
    def of(cls, header: Header, cells: list[str]) -> "Column":
        """Moves a unit that the cells carry, as in `55%`, to the header."""
        if priced := without_currency(cells):
            bare, currency, per = priced
            if not (per and header.unit):
                return cls(replace(header, unit=currency + per) if per else header, bare, currency)
        first = next((cell for cell in cells if not is_blank(cell)), "")
        found = _WITH_UNIT.fullmatch(tidy_unit(first))
        if not found or (header.unit and unit_key(header.unit) != unit_key(found[2])):
            return cls(header, cells)
        matches = [_WITH_UNIT.fullmatch(tidy_unit(cell)) for cell in cells]
        if not header.unit and any(map(is_number, cells)):
            return cls(header, cells)  # 0.55 beside 55% is not known to be per cent
        bare = [
            match[1] if match and unit_key(match[2]) == unit_key(found[2]) else cell
            for match, cell in zip(matches, cells, strict=True)
        ]
        return cls(replace(header, unit=found[2]), bare)


@dataclass(frozen=True, eq=False)
class Table:
    source: str
    columns: list[Column]
    lines: np.ndarray
    """The line of the file that each row is on."""
    titles: list[Row] = field(default_factory=list)
    """The rows above the header."""
    ignored: list[Header] = field(default_factory=list)
    """The headers of the columns that were not kept."""
    is_text: bool = False
    """False for a worksheet or a pandas table, whose number cells have no decimal mark."""
    decimal: str | None = None
    """`point` or `comma`, for numbers like 1,234 that the rest of the table does not explain."""
    flag: str = "--"
    """What goes before an option's name when a message names it."""
    separator: str = ""
    is_range_checked: bool = False
    """True if the caller would refuse a number that is read a thousand times too small."""

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def headers(self) -> list[Header]:
        """All that the file has, including those of the ignored columns."""
        return [*(column.header for column in self.columns), *self.ignored]

    def place(self, row: int) -> str:
        """'line 12', for a row that is counted from 0."""
        return f"{'line' if self.is_text else 'row'} {self.lines[row]}"

    def where(self, row: int) -> str:
        """The start of a message about a row."""
        return f"{self.source}, {self.place(row)}"

    def cell_error(self, column: Column, row: int, complaint: str) -> InputError:
        """An error that quotes the cell. `complaint` continues it, as in 'is not a date.'"""
        cell = column.cells[row].strip()[:40]
        if is_number(cell):
            cell = cell.removesuffix("e0")  # added by `number_text`, and not the user's
        subject = f"'{cell}'" if cell else "the empty cell"
        return InputError(
            f"{self.where(row)}: {subject} in column '{column.header.text}' {complaint}"
        )

    def refuse_cells(self, column: Column, wrong: np.ndarray, complaint: str) -> None:
        """Raise `cell_error` for the first row that the mask `wrong` marks, if any."""
        if wrong.any():
            raise self.cell_error(column, int(wrong.argmax()), complaint)

    def first_rows(self, count: int) -> "Table":
        columns = [replace(column, cells=column.cells[:count]) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[:count])

    def only_rows(self, rows: np.ndarray) -> "Table":
        columns = [column.only_rows(rows) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def numbers(self, column: Column) -> np.ndarray:
        """The column as floats: NaN where a cell is blank or says `NA`; an error for other text."""
        distinct = dict.fromkeys(column.cells)
        mark = self._decimal_mark(column, [cell for cell in distinct if is_ambiguous(cell)])
        values = {cell: parse_number(cell, mark) for cell in distinct}
        for cell, value in values.items():
            if value is None:
                complaint = "is not a number. Correct it or leave the cell empty."
                raise self.cell_error(column, column.cells.index(cell), complaint)
        return np.fromiter(map(values.__getitem__, column.cells), float, len(column.cells))

    def _decimal_mark(self, column: Column, ambiguous: list[str]) -> str:
        if self.decimal or not ambiguous:
            return "," if self.decimal == "comma" else "."
        grouping = grouping_mark(column.cells)[0]
        for columns in ([column], self.columns):
            marks = set().union(*(other._decimal_marks for other in columns))
            # A worksheet's number cells come with a point, whatever its text cells use.
            if not self.is_text and (len(columns) > 1 or decimal_marks(column.cells)):
                marks.discard(".")
            if len(marks) == 1 and (len(columns) == 1 or marks != {grouping}):
                return marks.pop()
        has_comma = "," in marks or any("," in cell for cell in ambiguous)
        if not has_comma and not self._point_may_group(column, ambiguous, grouping):
            return "."
        raise self.cell_error(
            column,
            column.cells.index(ambiguous[0]),
            "has a mark that could be a decimal mark or group thousands. "
            f"Name the decimal mark with {self.flag}decimal=comma or {self.flag}decimal=point.",
        )

    def _point_may_group(self, column: Column, ambiguous: list[str], grouping: str) -> bool:
        """Whether 4.000 may be four thousand, in a table that does not show its decimal mark."""
        if self.is_range_checked or decimal_marks(column.cells):
            return False
        unit = find_unit(column.header.unit) if column.header.unit else None
        is_round = all(cell.strip(" '\"").endswith("0") for cell in ambiguous)
        return (
            bool(grouping)
            or self.separator not in ("", ",", SPACES)  # as where the comma is the decimal mark
            or (is_round and unit is not None and unit.symbol in _SELDOM_DECIMALS)
        )

"""Giving a format's columns the plain names and the units that its documentation implies."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from iec_fmu.tables import Column, Header, Table
from iec_fmu.tables.numbers import parse_number

UNUSED = "unused"
SEA_LEVEL = "sea level pressure"


def key(text: str) -> str:
    """A header reduced to its letters and digits."""
    return re.sub(r"[\W_]+", "", text.lower())


def keys(table: Table) -> set[str]:
    return {key(h.text) for h in table.headers}


def column_called(table: Table, *names: str) -> Column | None:
    return next((c for name in names for c in table.columns if key(c.header.text) == name), None)


def header(label: str, text: str | None = None) -> Header:
    """From a label such as `dry bulb [°C]`. Messages call the column `text`."""
    parsed = Header.parse(label)
    return replace(parsed, text=parsed.name if text is None else text)


def relabelled(table: Table, labels: Mapping[str, str]) -> Table:
    """`labels` are by `key`. A unit that the file states is kept."""
    columns = []
    for column in table.columns:
        if label := labels.get(key(column.header.text)):
            plain = header(label, column.header.text)
            unit = column.header.unit.strip("-") or plain.unit
            column = replace(column, header=replace(plain, unit=unit))
        columns.append(column)
    return replace(table, columns=columns)


def rewritten(table: Table, names: Iterable[str], change: Callable[[str], str]) -> Table:
    """The table with each cell changed in the columns that have these keys."""
    columns, wanted = [], set(names)
    for column in table.columns:
        if key(column.header.text) in wanted:
            changed = {cell: change(cell.strip()) for cell in set(column.cells)}
            column = replace(column, cells=list(map(changed.__getitem__, column.cells)))
        columns.append(column)
    return replace(table, columns=columns)


def from_tenths(cell: str) -> str:
    """As text, so that a cell which is no number still gets its own message."""
    value = parse_number(cell)
    return cell if value is None or math.isnan(value) else repr(value / 10)


def table_of(source: str, labels: Sequence[str], rows: Iterable[tuple[int, list[str]]]) -> Table:
    """A table for a format that has no header, from each row's line and a cell for each label."""
    lines: list[int] = []
    columns = [Column(header(label), []) for label in labels]
    for line, cells in rows:
        lines.append(line)
        for column, cell in zip(columns, cells, strict=True):
            column.cells.append(cell)
    return Table(source, columns, np.array(lines), is_text=True)

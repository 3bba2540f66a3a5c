"""From a path or a pandas table to a `Table`."""

import os
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import limits
from iec_fmu.tables.finding import Recogniser, find_table
from iec_fmu.tables.headers import Header
from iec_fmu.tables.sheets import open_sheets
from iec_fmu.tables.table import Column, Table


def frame_table(frame: Any, flag: str = "--") -> Table:
    """A pandas table. Its index becomes the first column, unless it only numbers the rows."""
    from iec_fmu.tables.workbook import number_text

    source = "The pandas table"
    limits.check_rows(source, len(frame))
    limits.check_columns(source, len(frame.columns))
    if frame.empty:
        raise InputError(f"{source} is empty. Give one with rows of data.")
    series = list(frame.items())
    for level, name in reversed(list(enumerate(frame.index.names))):
        values = frame.index.get_level_values(level)
        if values.dtype.kind == "M" or str(values.dtype).startswith("period"):
            series.insert(0, ("timestamp", values))
        elif name is not None or values.dtype.kind not in "iu":
            series.insert(0, (name or "", values))
    columns = []
    for name, values in series:
        with suppress(AttributeError):  # periods
            values = values.to_timestamp() if str(values.dtype).startswith("period") else values
        label = f"{name[0]} [{name[-1]}]" if isinstance(name, tuple) else str(name)
        cells = [number_text(float(v)) if isinstance(v, float) else str(v) for v in values.tolist()]
        columns.append(Column.of(Header.parse(label), cells))
    return Table(source, columns, np.arange(len(frame)), flag=flag)


def read_table(
    source: str | os.PathLike[str] | Any,
    recognises: Recogniser | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    flag: str = "--",
) -> Table:
    """Read a CSV or xlsx file, or a pandas table.

    `recognises` tells the header from title rows; without it the row with the most names is the
    header. Messages name the options `sheet` and `decimal` with `flag` before them.
    """
    if decimal not in (None, "point", "comma"):
        raise InputError(f"{flag}decimal is '{decimal}'. It must be 'point' or 'comma'.")
    if isinstance(source, str | os.PathLike):
        table = find_table(open_sheets(source, sheet), recognises, flag=flag)
    else:
        table = frame_table(source, flag)
    return replace(table, decimal=decimal)

"""Modelica weather tables, as the Buildings library converts them from EPW."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Column, Header, Sheet, Table, take_columns
from iec_fmu.tables.numbers import is_number
from iec_fmu.tables.text import Row
from iec_fmu.weather.calendar import DAY
from iec_fmu.weather.epw import AIR_FIELDS
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.site import epw_site
from iec_fmu.weather.stamps import elapsed_stamps

_DECLARATION = re.compile(r"(?:double|float)\W+\w+\s*\(\s*(\d+)\W+(\d+)\s*\)", re.IGNORECASE)


def _declaration(sheet: Sheet) -> tuple[int, int, int] | None:
    """The line that declares the table, and the rows and columns it declares."""
    for line, cells in sheet.head:
        if found := _DECLARATION.match(" ".join(cells)):
            return line, int(found[1]), int(found[2])
    return None


def is_mos(sheet: Sheet) -> bool:
    return _declaration(sheet) is not None


def _first_table(sheet: Sheet, declared_on: int) -> Iterator[Row]:
    for line, cells in sheet.rows():
        if line > declared_on and _DECLARATION.match(" ".join(cells[:4])):
            return
        # Modelica lets tabs and spaces mix.
        yield line, " ".join(cells).split() if sheet.separator == "\t" and all(cells[:5]) else cells


def _without_lead_in(
    table: Table, seconds: np.ndarray, repairs: Repairs
) -> tuple[Table, np.ndarray]:
    """Drop the row at time 0, which belongs to no step, and restore the last step if it is cut."""
    rows = list(range(1, len(table)))
    repairs.append("Dropped 1 row at time 0, which only gives Modelica a value to start from.")
    if seconds[-1] % DAY:
        rows.append(rows[-1])
        seconds = np.append(seconds, seconds[-1] + seconds[1])
        repairs.append(
            "Repeated the last row for 1 more step, which the conversion from EPW cut off."
        )
    columns = [Column(c.header, [c.cells[row] for row in rows]) for c in table.columns]
    return replace(table, columns=columns, lines=table.lines[rows]), seconds[1:]


def read_mos(sheet: Sheet, options: Options, repairs: Repairs) -> Records:
    line, declared_rows, declared_columns = _declaration(sheet) or (0, 0, 0)
    if declared_columns < 5:
        raise InputError(
            f"{sheet.source}, line {line}: the table has {declared_columns} columns. A weather "
            "table starts with five: time in s, dry bulb, dew point, relative humidity, pressure."
        )
    first = next((n for n, cells in sheet.head if n > line and is_number(cells[0])), line + 1)
    headers = dict(enumerate([Header("time", "time", "s"), *AIR_FIELDS.values()]))
    body = replace(sheet, rows=lambda: _first_table(sheet, line))
    table = replace(take_columns(body, first - 1, headers), decimal=options.decimal, flag=FLAG)
    if len(table) != declared_rows:
        repairs.append(f"The table declares {declared_rows:,} rows, but {len(table):,} were read.")
    seconds = table.numbers(table.columns[0])
    # A stamp is the end of the EPW step it came from. Only a table that starts at 0 with neither
    # the converter's repeated row nor a closing midnight is stamped at the start of each step.
    mark = "end"
    if seconds[0] == 0 and len(table) > 2:
        repeats = all(c.cells[0].strip() == c.cells[1].strip() for c in table.columns[1:])
        if options.stamps != "start" and (repeats or seconds[-1] % DAY == 0):
            table, seconds = _without_lead_in(table, seconds, repairs)
        else:
            mark = "start"
    stamps = elapsed_stamps(table, table.columns[0], seconds, mark)
    columns = dict(zip(AIR_FIELDS, table.columns[1:], strict=True))
    return Records("Modelica", table, stamps, columns, *epw_site(sheet.head))

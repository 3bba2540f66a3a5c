"""Finding the header, and any row of units, among a sheet's titles and remarks."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from iec_fmu.errors import InputError
from iec_fmu.tables.headers import Header
from iec_fmu.tables.numbers import (
    is_number,
)
from iec_fmu.tables.r_tables import with_row_names_headed
from iec_fmu.tables.rows import has_data, is_comment, is_datum, take_columns
from iec_fmu.tables.sheets import Sheet
from iec_fmu.tables.table import Table
from iec_fmu.units import tidy_unit

Recogniser: TypeAlias = Callable[[Header], object]
"""True for a header that the caller has a use for."""


def _header_row(sheet: Sheet, recognises: Recogniser) -> tuple[int, int]:
    """The most headers recognised in one row that has data below it, and that row's position."""
    best = (0, 0)
    last_data = max((i for i, (_, cells) in enumerate(sheet.head) if has_data(cells)), default=1)
    for index, (_, cells) in enumerate(sheet.head[:last_data]):
        names = [cell for cell in cells if cell and not is_datum(cell)]
        if len(names) > best[0] and len(names) > sum(map(is_number, cells)):
            count = sum(bool(recognises(Header.parse(cell))) for cell in names)
            best = max(best, (count, -index))
    return best[0], -best[1]


def find_table(
    sheets: list[Sheet],
    recognises: Recogniser | None,
    *,
    keeps: Recogniser | None = None,
    flag: str = "--",
) -> Table:
    """The table under the row in which the most headers are recognised.

    It has the columns that `keeps` accepts, or else all.
    """
    for test in (recognises, lambda header: True):
        found = [(*_header_row(sheet, test), sheet) for sheet in sheets] if test else []
        most = max((count for count, _, _ in found), default=0)
        if most:
            break
    else:
        raise InputError(
            f"{sheets[0].source} has no header above rows of numbers. "
            "Put a row that names each column above the data."
        )
    (_, index, sheet), *rivals = (entry for entry in found if entry[0] == most)
    if rivals:
        raise InputError(
            f"{sheet.source} and sheet '{rivals[0][2].title}' both hold a table that could be "
            f"used. Choose one with {flag}sheet=NAME."
        )
    sheet = with_row_names_headed(sheet, index)
    after, cells = sheet.head[index]
    headers = dict(enumerate(map(Header.parse, cells)))
    for line, below in sheet.head[index + 1 : index + 4]:  # units, and loggers' rows of remarks
        if has_data(below) and not {"0-1", "0-100"} & set(below):
            break
        if after == sheet.head[index][0] and sum(map(bool, below)) > is_comment(below[0]):
            for position, unit in enumerate(below[: len(cells)]):
                if not headers[position].unit:
                    headers[position] = replace(
                        headers[position], unit=tidy_unit(unit.strip("[]()"))
                    )
        after = line
    # The first column often labels the rows, whatever it is called.
    kept = {i: h for i, h in headers.items() if not (i and keeps) or keeps(h)}
    table = take_columns(sheet, after, kept, cells)
    return replace(
        table,
        columns=[c for c in table.columns if c.header.text or any(map(str.strip, c.cells))],
        titles=sheet.head[:index],
        ignored=[header for i, header in headers.items() if i not in kept and header.text],
        flag=flag,
    )

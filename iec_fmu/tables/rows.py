"""Taking columns from the rows below a header, without comments, repeats and footnotes."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables.headers import Header
from iec_fmu.tables.numbers import (
    is_blank,
    is_number,
)
from iec_fmu.tables.sheets import Sheet
from iec_fmu.tables.table import Column, Table
from iec_fmu.tables.text import SPACES

_DATUM = re.compile(r"^[+-]?\d+([.,/-]\d|\s?[%°¢€])|(^|\s)\d\d?:\d\d|^[(-]?[$€£]\s?-?\d")
_MOST_SHARED = 20_000


def is_comment(cell: str) -> bool:
    return cell.startswith(("#", "//")) and not is_blank(cell)


def _columns_by_row(
    sheet: Sheet, after: int, positions: list[int], header_cells: Sequence[str]
) -> tuple[list[list[str]], np.ndarray]:
    """The cells at these positions, and the line of each row."""
    kept: dict[int, list[str]] = {position: [] for position in positions}
    lines, needed, width = [], max(positions) + 1, len(header_cells)
    may_shift = width and sheet.separator in (",", SPACES)
    opening, footnotes = header_cells[:2] if width > 1 and any(header_cells[:2]) else None, 0
    seen: dict[str, str] = {}  # so that equal cells share one string
    for line, cells in sheet.rows():
        if line <= after or is_comment(cells[0]):
            continue
        if opening and [cell.strip() for cell in cells[:2]] == opening:
            if [cell.strip() for cell in cells] == header_cells:
                continue  # files joined end to end
            raise InputError(
                f"{sheet.source}, line {line}: a second header with other columns starts here. "
                "Keep one table in a file."
            )
        is_prose = not (cells[0][:1].isdigit() or has_data(cells))
        footnotes = footnotes + 1 if is_prose else 0
        if may_shift and len(cells) > width and any(map(is_number, cells[width:])):
            raise InputError(
                f"{sheet.source}, line {line}: there are {len(cells)} values but only {width} "
                "headers. Name every column, and put quotes round any value that contains the "
                "separator."
            )
        if len(cells) < needed:
            cells = cells + [""] * (needed - len(cells))
        lines.append(line)
        for position, column in kept.items():
            column.append(seen.setdefault(cell := cells[position], cell))
        if len(seen) > _MOST_SHARED:
            seen.clear()
    if not lines:
        raise InputError(f"{sheet.source} has no rows of data. Check that it was saved in full.")
    count = len(lines) - footnotes or len(lines)
    return [cells[:count] for cells in kept.values()], np.array(lines[:count])


def take_columns(
    sheet: Sheet, after: int, headers: Mapping[int, Header], header_cells: Sequence[str] = ()
) -> Table:
    """The columns at these positions, from the rows below line `after`."""
    cells, lines = _columns_by_row(sheet, after, list(headers), header_cells)
    columns = list(map(Column.of, headers.values(), cells))
    titles = [row for row in sheet.head if row[0] <= after]
    return Table(
        sheet.source, columns, lines, titles, [], bool(sheet.separator), separator=sheet.separator
    )


@lru_cache(maxsize=1024)
def is_datum(cell: str) -> bool:
    return is_number(cell) or bool(_DATUM.search(cell))


def has_data(cells: list[str]) -> bool:
    return any(map(is_datum, cells))

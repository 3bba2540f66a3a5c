"""Whole columns at once, for tables with nothing odd in them.

Each function gives what the careful code in table.py would, or None to leave the work to it.
"""

import re
from collections.abc import Sequence
from itertools import repeat
from operator import itemgetter

import numpy as np

from iec_fmu.tables.sheets import Sheet
from iec_fmu.tables.text import SPACES

# Few enough lists at a time not to start the garbage collector, which would scan every column.
_LINES_AT_ONCE = 256
_MOST_SHARED = 20_000
_NOT_PLAIN = re.compile(r"[^0-9.+\-eE \n]")
# 1.234 may be over a thousand, unless another cell shows that the point is the decimal mark.
_THREE_DECIMALS = re.compile(r"\.\d{3}(?!\S)")
_DECIMAL_POINT = re.compile(r"\d\.(?:\d\d?|\d{4,})(?!\S)")


def regular_columns(
    sheet: Sheet, after: int, positions: list[int], header_cells: Sequence[str]
) -> tuple[list[list[str]], np.ndarray] | None:
    """The cells at these positions and each row's line, if every line below `after` is a row."""
    first, stop, width = after, len(sheet.lines), len(header_cells)
    while stop > first and not sheet.lines[stop - 1]:
        stop -= 1
    body, mark = sheet.lines[first:stop], sheet.separator
    if not body or mark == SPACES or (width and header_cells[0][:1].isdigit()):
        return None
    # No comment, footnote, empty row or second header starts with a digit.
    if not all(body) or not set(map(itemgetter(0), body)) <= set("0123456789"):
        return None
    if width and max(map(str.count, body, repeat(mark))) >= width:
        return None
    needed = max(positions) + 1
    columns: list[list[str]] = [[] for _ in positions]
    seen: dict[str, str] = {}  # so that equal cells share one string
    for start in range(0, len(body), _LINES_AT_ONCE):
        lines = body[start : start + _LINES_AT_ONCE]
        rows = [line.split(mark, needed) for line in lines]
        if min(map(len, rows)) < needed or '"' in "".join(lines):
            return None
        for position, column in zip(positions, columns, strict=True):
            cells = list(map(itemgetter(position), rows))
            column.extend(map(seen.setdefault, cells, cells))
        if len(seen) > _MOST_SHARED:
            seen.clear()
    return columns, np.arange(first + 1, stop + 1)


def plain_numbers(cells: list[str]) -> np.ndarray | None:
    """The cells as floats, if each is a finite number as a program writes it."""
    distinct = dict.fromkeys(cells)
    text = "\n".join(distinct)
    if _NOT_PLAIN.search(text) or (
        _THREE_DECIMALS.search(text) and not _DECIMAL_POINT.search(text)
    ):
        return None
    try:
        numbers = dict(zip(distinct, map(float, distinct), strict=True))
    except ValueError:
        return None
    values = np.fromiter(map(numbers.__getitem__, cells), float, len(cells))
    return values if np.isfinite(values).all() else None

"""Tables from R's write.table, whose rows start with a name that has no header."""

import re
from collections.abc import Iterator

from iec_fmu.tables.sheets import Sheet
from iec_fmu.tables.text import SPACES, Row

_DATE = re.compile(r"\d+[./-]\d+[./-]\d+")
_CLOCK = re.compile(r"\d\d:\d\d(:\d\d)?")
_NAMES_TIME = re.compile(r"(?i)date|time")


def _with_stamps_joined(cells: list[str]) -> list[str]:
    """R leaves a date and time unquoted, even where a space is the separator."""
    for i in range(len(cells) - 1):
        if _DATE.fullmatch(cells[i]) and _CLOCK.fullmatch(cells[i + 1]):
            return [*cells[:i], f"{cells[i]} {cells[i + 1]}", *cells[i + 2 :]]
    return cells


def _has_row_names(sheet: Sheet, header: Row, rows: list[Row]) -> bool:
    """A decimal comma or an unnamed last column also makes rows long, so more must show it."""
    names = [cells[0] for _, cells in rows]
    if any(len(cells) != len(header[1]) + 1 for _, cells in rows) or len(set(names)) < len(names):
        return False
    is_numbered, is_timed = all(map(str.isdigit, names)), _NAMES_TIME.search(header[1][0])
    if is_numbered and is_timed and all(_DATE.match(cells[1]) for _, cells in rows):
        return True
    if not sheet.lines:
        return False
    # R quotes the header and the names, and no number.
    top, first = (sheet.lines[line - 1].strip() for line in (header[0], rows[0][0]))
    is_quoted = top[0] == first[0] == '"' and first.count('"') < 2 * len(rows[0][1])
    return is_quoted and (is_numbered or not is_timed) and any(cells[-1] for _, cells in rows)


def with_row_names_headed(sheet: Sheet, header_index: int) -> Sheet:
    """The sheet with an empty header above its row names, or unchanged if it has none."""
    header, *below = sheet.head[header_index:]
    tidy = _with_stamps_joined if sheet.separator == SPACES else list
    if not below or not _has_row_names(sheet, header, [(n, tidy(cells)) for n, cells in below]):
        return sheet

    def rows() -> Iterator[Row]:
        for line, cells in sheet.rows():
            yield line, ["", *cells] if line == header[0] else tidy(cells)

    return sheet.with_rows(rows)

"""A file as rows of text cells, before any row is known to be the header."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

from iec_fmu.errors import InputError, unknown_name
from iec_fmu.tables import limits, text
from iec_fmu.tables.text import Row

_HEAD_ROWS = 210  # 200 of titles, then a header, its units and some data


@dataclass(frozen=True)
class Sheet:
    source: str
    """How messages name it."""
    rows: Callable[[], Iterator[Row]]
    """Yields the rows that are not empty, from the top each time."""
    separator: str = ""
    """Empty for a worksheet."""
    title: str = ""
    lines: Sequence[str] = ()
    """The text that the rows are split from. Empty for a worksheet."""

    def with_rows(self, rows: Callable[[], Iterator[Row]]) -> "Sheet":
        return Sheet(self.source, rows, self.separator, self.title)

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, which hold any titles and the header."""
        rows = list(islice(self.rows(), _HEAD_ROWS))
        limits.check_columns(self.source, max((len(cells) for _, cells in rows), default=0))
        return [(line, [cell.strip() for cell in cells]) for line, cells in rows]


def _text_sheet(source: str, lines: list[str], title: str = "") -> Sheet:
    lines = text.unwrap_lines(lines)
    separator = text.find_separator(lines)
    return Sheet(source, partial(text.split_rows, lines, separator), separator, title, lines)


def _unpacked(sheet: Sheet) -> Sheet:
    """Split the lines of a CSV file that a spreadsheet has put whole into column A."""
    if any(len(cells) > 1 for _, cells in sheet.head):
        return sheet
    lines = {line: cells[0] for line, cells in sheet.rows()}
    in_place = [lines.get(line, "") for line in range(1, max(lines) + 1)]
    return _text_sheet(sheet.source, in_place, sheet.title)


def open_sheets(path: str | os.PathLike[str], title: str | None = None) -> list[Sheet]:
    """A text file's one sheet, or a workbook's sheets. The content decides, not the suffix."""
    return sheets_in(f"'{Path(path).name}'", text.read_bytes(Path(path)), title)


def sheets_in(source: str, content: bytes, title: str | None = None) -> list[Sheet]:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{source} is an old xls workbook, or has a password. Save it as plain xlsx or CSV."
        )
    if content.startswith(b"PK\x03\x04"):
        from iec_fmu.tables.workbook import open_worksheets

        worksheets = open_worksheets(source, content)
        if title is not None and title not in worksheets:
            raise unknown_name("sheet", title, worksheets)
        sheets = [
            Sheet(f"{source}, sheet '{name}'" if len(worksheets) > 1 else source, rows, title=name)
            for name, rows in worksheets.items()
            if title in (None, name)
        ]
        sheets = [_unpacked(sheet) for sheet in sheets if sheet.head]
    else:
        sheets = [_text_sheet(source, text.decode_lines(source, content))]
    if not any(sheet.head for sheet in sheets):
        raise InputError(f"{source} is empty. Check that it was saved or downloaded in full.")
    return sheets

"""The rows of an xlsx workbook, as the text that a CSV file would hold."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from functools import partial
from typing import Any

from iec_fmu.errors import InputError
from iec_fmu.tables import limits
from iec_fmu.tables.numbers import is_ambiguous
from iec_fmu.tables.text import Row


def number_text(value: float) -> str:
    """Text that reads back as this number whichever decimal mark the table's text cells use."""
    text = repr(value).removesuffix(".0")
    return text + "e0" if is_ambiguous(text) else text


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):  # stored as a fraction of a day, so rarely a whole second
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A per cent sign in quotes or after a backslash is only a label, and scales nothing.
        if "%" in cell.number_format.split('"')[0].replace("\\%", ""):
            return number_text(round(100.0 * value, 12)) + "%"
        return number_text(value)
    return "" if value is None else str(value)


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # damaged XML surfaces from openpyxl as almost any exception
        raise InputError(
            f"{source} is a zip archive or a damaged workbook, not a readable xlsx file. "
            "Unzip it, or save it again as xlsx or CSV."
        ) from error


def _rows(source: str, worksheet: Any) -> Iterator[Row]:
    with _reading(source):
        worksheet.reset_dimensions()  # some programs record them wrongly
        for number, row in enumerate(worksheet.iter_rows(), start=1):
            limits.check_rows(source, number)
            cells = [_cell_text(cell) for cell in row]
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                yield number, cells


def open_worksheets(source: str, content: bytes) -> dict[str, Callable[[], Iterator[Row]]]:
    """For each visible sheet, a function that yields its rows."""
    import openpyxl

    with _reading(source), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions that openpyxl drops
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_bytes(f"{source}, unpacked,", unpacked)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return {sheet.title: partial(_rows, source, sheet) for sheet in visible}

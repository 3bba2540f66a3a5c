"""From a file's bytes to lines, and from lines to cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TypeAlias

from iec_fmu.errors import InputError
from iec_fmu.tables import limits
from iec_fmu.tables.numbers import is_number

Row: TypeAlias = tuple[int, list[str]]
"""A line number, counted from 1, and the cells of that line."""

SPACES = " "
"""As a separator: any run of white space."""

# In order of preference: a file of semicolons has commas too, but not the other way round.
_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 300
_MOST_LINES_IN_A_CELL = 10
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip


def _gunzip(source: str, content: bytes) -> bytes:
    import gzip
    import zlib

    unpacked = bytearray()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
            while len(unpacked) <= limits.MOST_BYTES and (chunk := file.read(1 << 20)):
                unpacked += chunk
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"{source} is a gzip file that is damaged or cut short. Download or pack it again."
        ) from error
    limits.check_bytes(f"{source}, unpacked,", len(unpacked), is_all=False)
    return bytes(unpacked)


def read_bytes(path: Path) -> bytes:
    """The file's content, unpacked if it is gzip."""
    if path.is_dir():
        raise InputError(f"'{path}' is a folder. Give the name of a file.")
    try:
        size = path.stat().st_size
        limits.check_bytes(f"'{path.name}'", size)
        with path.open("rb") as file:
            content = file.read(size or limits.MOST_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(
            f"Cannot read '{path}': {error.strerror or error}. "
            "Check the path, and close any program that has the file open."
        ) from error
    limits.check_bytes(f"'{path.name}'", len(content))
    return _gunzip(f"'{path.name}'", content) if content.startswith(b"\x1f\x8b") else content


def decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    start = content[:200]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(start) / 4:
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Numbers and separators are ASCII in every code page: a wrong guess only garbles names.
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def decode_lines(source: str, content: bytes) -> list[str]:
    text = decode(content).replace("\ufeff", "").replace("\x00", "").rstrip("\x1a")
    if len(re.findall(r"[\x01-\x08]", text[:4000])) > 2:
        raise InputError(f"{source} is not text or an xlsx workbook. Save it as CSV or xlsx.")
    # Not splitlines(), which also breaks at characters that an editor does not count as breaks.
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    limits.check_rows(source, text.count("\n"))
    return text.split("\n")


def _quoted_cells(lines: list[str], separator: str) -> tuple[list[str], int]:
    """The cells of the record that starts on the first line, and the lines it takes."""
    for candidate, strict in ((lines, True), (lines[:1], False)):
        if strict or lines[0].count('"') % 2 == 0:
            ended = (line.strip(" ") + "\n" for line in candidate)
            reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=strict)
            try:
                return next(reader), reader.line_num
            except csv.Error:
                continue
    return lines[0].replace('"', "").split(separator), 1  # a stray quote must not swallow rows


def split_rows(lines: list[str], separator: str) -> Iterator[Row]:
    """The rows that are not empty."""
    blank, resume = f' \t\xa0"{separator}', 0
    for index, line in enumerate(lines):
        if index < resume or not line.strip(blank):
            continue
        if '"' in line:
            cells, taken = _quoted_cells(lines[index : index + _MOST_LINES_IN_A_CELL], separator)
            resume = index + taken
        else:
            cells = line.split(None if separator == SPACES else separator)
        yield index + 1, cells


def split_at_spaces(cells: list[str]) -> list[str]:
    """A row's fields where white space separates them, whichever separator was found."""
    return " ".join(cells).split()


def _sample(lines: list[str]) -> list[str]:
    return [line[:2000] for line in islice(filter(str.strip, lines), _SAMPLE_LINES)]


def unwrap_lines(lines: list[str]) -> list[str]:
    """Undo the quotes that a spreadsheet puts round whole lines it has read as one cell."""
    wrapped = re.compile(r'"((?:[^"]|"")*)"[,;]*')
    sample = _sample(lines)
    if sum(bool(wrapped.fullmatch(line)) for line in sample) <= len(sample) / 2:
        return lines
    return [m[1].replace('""', '"') if (m := wrapped.fullmatch(line)) else line for line in lines]


def find_separator(lines: list[str]) -> str:
    """The separator that yields the most numbers, unless Excel's `sep=` line names one."""
    if declared := re.fullmatch(r'"?sep=([^\w"])"?\W*', lines[0], re.IGNORECASE):
        return declared[1]
    sample = _sample(lines)
    names = [line for line in sample if not is_number(line)]
    if 0 < len(names) <= 3 and "," not in "".join(names) and "," in "".join(sample):
        return ";"  # one column, whose commas belong to its numbers
    sample = sample[-40:]

    def count_numbers(separator: str) -> int:
        rows = (cells for _, cells in split_rows(sample, separator) if len(cells) > 1)
        return sum(is_number(cell) for cells in rows for cell in cells)

    best = max(_SEPARATORS, key=count_numbers)
    if count_numbers(best) > count_numbers(SPACES) / 4:
        return best
    if count_numbers(SPACES) and not any(mark in sample[-1] for mark in _SEPARATORS):
        return SPACES
    return max(_SEPARATORS, key="".join(sample).count)

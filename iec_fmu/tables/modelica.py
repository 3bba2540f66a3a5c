"""Modelica's tables: a declaration such as `double tab1(8760,4)`, and names only in comments."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from iec_fmu.tables.headers import Header
from iec_fmu.tables.numbers import is_number
from iec_fmu.tables.rows import take_columns
from iec_fmu.tables.sheets import Sheet
from iec_fmu.tables.table import Table
from iec_fmu.tables.text import Row, split_at_spaces

TIME = Header("time", "time", "s")
_DECLARATION = re.compile(r"(?:double|float)\W+\w+\s*\(\s*(\d+)\W+(\d+)\s*\)", re.IGNORECASE)
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_IN_WORDS = re.compile(rf"(?i)({'|'.join(_ORDINALS)}) column")
_NUMBERED = re.compile(r"(?i)(?:c|col(?:umn)?\.? ?)?(\d+)\b[\s:=.)-]*(\D.*)")
_DESCRIBED = re.compile(r"(?i)(?P<name>.*?) in (?P<unit>(?:deg(?:rees?)? ?)?[^\s.]+).*")
_NAME = re.compile(r"[^\s\[(]+(?:\s*(?:\[.*?\]|\(.*?\)))?")


class Declaration(NamedTuple):
    line: int
    rows: int
    columns: int
    first_data_line: int


def declaration(sheet: Sheet) -> Declaration | None:
    """The declaration of the sheet's first Modelica table, if it has one."""
    for line, cells in sheet.head:
        if found := _DECLARATION.match(" ".join(cells)):
            first = next((n for n, row in sheet.head if n > line and is_number(row[0])), line + 1)
            return Declaration(line, int(found[1]), int(found[2]), first)
    return None


def candidate_headers(sheet: Sheet, declared: Declaration) -> Iterator[dict[int, Header]]:
    """The ways in which comments might name the columns: one each, or all on one line."""
    lines = (
        sheet.lines[line - 1] if sheet.lines else "\t".join(cells)
        for line, cells in sheet.head
        if line < declared.first_data_line
    )
    comments = [line.partition("#")[2].strip('#" \t')[:4000] for line in lines if "#" in line]
    counted = (_IN_WORDS.sub(lambda m: f"{_ORDINALS.index(m[1].lower()) + 1}", x) for x in comments)
    numbered = {int(m[1]) - 1: m[2] for m in map(_NUMBERED.fullmatch, counted) if m}
    yield {
        position: Header(text, m["name"], m["unit"])
        if (m := _DESCRIBED.fullmatch(text))
        else Header.parse(text)
        for position, text in numbered.items()
        if 0 <= position < declared.columns
    }
    for comment in reversed(comments):
        text = re.sub(r"(?i)^col(umn)?s?\s*:", "", comment)
        for names in (*(text.split(mark) for mark in "\t,;|"), _NAME.findall(text)):
            names = [name for name in names if name.strip()]
            if len(names) in (declared.columns, declared.columns - 1):  # the time may go unnamed
                yield dict(enumerate(map(Header.parse, names), declared.columns - len(names)))


def take_first_table(sheet: Sheet, declared: Declaration, headers: Mapping[int, Header]) -> Table:
    """The first table's columns at these positions."""
    body = sheet.with_rows(lambda: _first_table(sheet, declared.line))
    return take_columns(body, declared.first_data_line - 1, headers)


def read_named(sheet: Sheet, declared: Declaration) -> Table:
    """Every column. The first is the time in s, and any that no comment names has its number."""
    has_units = (
        x for x in candidate_headers(sheet, declared) if any(each.unit for each in x.values())
    )
    named = next(has_units, {})
    width = min(declared.columns, max(len(cells) for _, cells in sheet.head))
    headers = {at: named.get(at) or Header.parse(f"column {at + 1}") for at in range(1, width)}
    unit = named[0].unit if 0 in named and named[0].unit in ("min", "h") else TIME.unit
    return take_first_table(sheet, declared, {0: Header("time", "time", unit), **headers})


def _first_table(sheet: Sheet, declared_on: int) -> Iterator[Row]:
    for line, cells in sheet.rows():
        if line > declared_on and _DECLARATION.match(" ".join(cells[:4])):
            return
        # Modelica lets tabs and spaces mix.
        yield line, split_at_spaces(cells) if sheet.separator == "\t" and all(cells[:5]) else cells

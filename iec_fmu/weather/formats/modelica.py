"""Modelica tables. The first column is the time.

A comment may name the columns. Otherwise they are as the Buildings library converts them from EPW.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Column, Header, Sheet, Table, take_columns, unit_key
from iec_fmu.tables.numbers import is_number
from iec_fmu.tables.text import Row
from iec_fmu.weather.calendar import DAY, HOUR
from iec_fmu.weather.columns import air_columns, is_wanted
from iec_fmu.weather.formats.epw import AIR_FIELDS
from iec_fmu.weather.names import identify
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.site import epw_site, titled_elevation
from iec_fmu.weather.stamps import SECONDS_IN, elapsed_stamps

_DECLARATION = re.compile(r"(?:double|float)\W+\w+\s*\(\s*(\d+)\W+(\d+)\s*\)", re.IGNORECASE)
_NUMBERED = re.compile(r"(?i)(?:c|col(?:umn)?\.? ?)?(\d+)\b[\s:=.)-]*(\D.*)")
_DESCRIBED = re.compile(r"(?i)(?P<name>.*?) in (?P<unit>(?:deg(?:rees?)? ?)?[^\s.]+).*")
_NAME = re.compile(r"[^\s\[(]+(?:\s*(?:\[.*?\]|\(.*?\)))?")


def _declaration(sheet: Sheet) -> tuple[int, int, int] | None:
    """The line that declares the table, and the rows and columns it declares."""
    for line, cells in sheet.head:
        if found := _DECLARATION.match(" ".join(cells)):
            return line, int(found[1]), int(found[2])
    return None


def recognises(sheet: Sheet) -> bool:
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


def _comments(sheet: Sheet, before: int) -> list[str]:
    lines = (
        sheet.lines[line - 1] if sheet.lines else "\t".join(cells)
        for line, cells in sheet.head
        if line < before
    )
    return [line.partition("#")[2].strip('#" \t')[:4000] for line in lines if "#" in line]


def _namings(comments: list[str], width: int) -> Iterator[dict[int, Header]]:
    """The ways in which comments might name the columns: one each, or all on one line."""
    numbered = {int(m[1]) - 1: m[2] for m in map(_NUMBERED.fullmatch, comments) if m}
    yield {
        position: Header(text, m["name"], m["unit"])
        if (m := _DESCRIBED.fullmatch(text))
        else Header.parse(text)
        for position, text in numbered.items()
        if 0 <= position < width
    }
    for comment in reversed(comments):
        text = re.sub(r"(?i)^col(umn)?s?\s*:", "", comment)
        for names in (*(text.split(mark) for mark in "\t,;|"), _NAME.findall(text)):
            names = [name for name in names if name.strip()]
            if len(names) in (width, width - 1):  # the time may go unnamed
                is_timed = len(names) == width
                if is_timed or identify(Header.parse(names[0]))[0] != "stamp":
                    yield dict(enumerate(map(Header.parse, names), 0 if is_timed else 1))


def _named_headers(comments: list[str], width: int, options: Options) -> dict[int, Header] | None:
    for headers in _namings(comments, width):
        roles = [identify(header)[0] for position, header in headers.items() if position]
        is_buildings = roles[:3] == list(AIR_FIELDS)[:3] and "indicated" in headers[1].text
        if not is_buildings and (
            "dry_bulb" in roles or any(h.name == options.dry_bulb_column for h in headers.values())
        ):
            time = headers.get(0, Header("time", "time", "s"))
            is_plain = time.name.lower() in SECONDS_IN
            return headers | {0: time if is_plain else replace(time, name="time")}
    return None


def _seconds(table: Table) -> np.ndarray:
    header, values = table.columns[0].header, table.numbers(table.columns[0])
    unit = SECONDS_IN.get(unit_key(header.unit) or "".join(header.words))
    # A year of rows that count in ones is in hours, although Modelica's own time is in seconds.
    is_hours = len(values) > 8700 and values[-1] - values[0] < 8800
    return values * (unit or (HOUR if is_hours else 1))


def _with_usual_units(table: Table) -> Table:
    """Meteonorm's `hy` tables are in hPa, and Modelica's own relative humidity is a fraction."""
    columns = []
    for column in table.columns:
        role, unit = identify(column.header)[0], ""
        if role == "pressure" and table.columns[0].header.name == "hy":
            unit = "hPa"
        elif role == "relative_humidity" and not (table.numbers(column) > 1.1).any():
            unit = "fraction"
        columns.append(
            replace(column, header=replace(column.header, unit=column.header.unit or unit))
        )
    return replace(table, columns=columns)


def read(sheet: Sheet, options: Options, repairs: Repairs) -> Records:
    line, declared_rows, declared_columns = _declaration(sheet) or (0, 0, 0)
    first = next((n for n, cells in sheet.head if n > line and is_number(cells[0])), line + 1)
    named = _named_headers(_comments(sheet, first), declared_columns, options)
    if named is None and declared_columns < 5:
        raise InputError(
            f"{sheet.source}, line {line}: the table has {declared_columns} columns. Name them in "
            "a comment, as in '# time T_dry RH', or start with these five: time in s, dry bulb, "
            "dew point, relative humidity, pressure."
        )
    headers = named or dict(enumerate([Header("time", "time", "s"), *AIR_FIELDS.values()]))
    kept = {
        i: header for i, header in sorted(headers.items()) if not i or is_wanted(header, options)
    }
    body = sheet.with_rows(lambda: _first_table(sheet, line))
    after = first - 1
    if sheet.lines and all(
        row[:1].isdigit() and " " not in row for row in sheet.lines[after:] if row
    ):
        body = sheet  # one table, evenly separated, can be read in bulk
    table = replace(take_columns(body, after, kept), decimal=options.decimal, flag=FLAG)
    table = replace(
        _with_usual_units(table), ignored=[h for i, h in headers.items() if i not in kept]
    )
    if len(table) != declared_rows:
        repairs.append(f"The table declares {declared_rows:,} rows, but {len(table):,} were read.")
    seconds = _seconds(table)
    # A stamp is the end of the EPW step it came from. Only a table that starts at 0 with neither
    # the converter's repeated row nor a closing midnight is stamped at the start of each step.
    mark = "end"
    if seconds[0] == 0 and len(table) > 2:
        repeats = all(c.cells[0].strip() == c.cells[1].strip() for c in table.columns[1:])
        if options.stamps != "start" and (seconds[-1] % DAY == 0 or (repeats and not named)):
            table, seconds = _without_lead_in(table, seconds, repairs)
        else:
            mark = "start"
    stamps = elapsed_stamps(table, table.columns[0], seconds, mark)
    place, elevation = epw_site(sheet.head)
    if elevation is None and named:
        elevation = titled_elevation(table.titles)
    columns = (
        air_columns(table, options, repairs)
        if named
        else dict(zip(AIR_FIELDS, table.columns[1:], strict=True))
    )
    return Records("Modelica", table, stamps, columns, place, elevation)

"""Modelica tables. The first column is the time.

A comment may name the columns. Otherwise they are as the Buildings library converts them from EPW.
"""

from dataclasses import replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Header, Sheet, Table, modelica
from iec_fmu.units import unit_key
from iec_fmu.weather.calendar import DAY, HOUR
from iec_fmu.weather.columns import air_columns, is_wanted
from iec_fmu.weather.formats.epw import AIR_FIELDS
from iec_fmu.weather.names import identify
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs, as_weather_table
from iec_fmu.weather.site import epw_site, titled_elevation
from iec_fmu.weather.stamps import SECONDS_IN, elapsed_stamps


def recognises(sheet: Sheet) -> bool:
    return modelica.declaration(sheet) is not None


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
    return table.only_rows(np.array(rows)), seconds[1:]


def _named_headers(
    sheet: Sheet, declared: modelica.Declaration, options: Options
) -> dict[int, Header] | None:
    for headers in modelica.candidate_headers(sheet, declared):
        roles = [identify(header)[0] for position, header in headers.items() if position]
        if 0 not in headers and roles[:1] == ["stamp"]:
            continue  # the names are one short, and it is not the time's that they lack
        is_buildings = roles[:3] == list(AIR_FIELDS)[:3] and "indicated" in headers[1].text
        if not is_buildings and (
            "dry_bulb" in roles or any(h.name == options.dry_bulb_column for h in headers.values())
        ):
            time = headers.get(0, modelica.TIME)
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
    declared = modelica.declaration(sheet)
    assert declared
    line, declared_rows, declared_columns, _ = declared
    named = _named_headers(sheet, declared, options)
    if named is None and declared_columns < 5:
        raise InputError(
            f"{sheet.source}, line {line}: the table has {declared_columns} columns. Name them in "
            "a comment, as in '# time T_dry RH', or start with these five: time in s, dry bulb, "
            "dew point, relative humidity, pressure."
        )
    headers = named or dict(enumerate([modelica.TIME, *AIR_FIELDS.values()]))
    kept = {
        i: header for i, header in sorted(headers.items()) if not i or is_wanted(header, options)
    }
    table = modelica.take_first_table(sheet, declared, kept)
    table = as_weather_table(table, options)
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

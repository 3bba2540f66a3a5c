"""NOAA's ISD-Lite, after its "Format Documentation" of 2006.

Twelve whole numbers a row and no header: the hour in UTC, then the dry bulb, the dew point and
the sea-level pressure in tenths. It gives no elevation.
"""

import re
from dataclasses import replace

from iec_fmu.tables import Sheet
from iec_fmu.tables.text import split_at_spaces
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.formats.labels import SEA_LEVEL, from_tenths, table_of
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.zones import Zone

_ROW = re.compile(r"(19|20)\d\d [01]?\d [0-3]?\d [0-2]?\d( -?\d+){8}")
_LABELS = ("year", "month", "day", "hour", "dry bulb [°C]", "dew point [°C]", f"{SEA_LEVEL} [hPa]")


def recognises(sheet: Sheet) -> bool:
    # With a header, twelve whole numbers may be anything.
    rows = [" ".join(split_at_spaces(cells)) for _, cells in sheet.head[:5]]
    first = next((i for i, row in enumerate(rows) if _ROW.fullmatch(row)), None)
    return first is not None and not any(len(row.split()) >= 12 for row in rows[:first])


def read(sheet: Sheet, options: Options, repairs: Repairs) -> Records:
    split = ((line, split_at_spaces(cells)) for line, cells in sheet.rows())
    rows = (
        (line, [*row[:4], *(map(from_tenths, row[4:7]) if len(row) > 7 else [""] * 3)])
        for line, row in split
        if len(row) >= 4 and row[0].isdigit()
    )
    table = table_of(sheet.source, _LABELS, rows)
    records = read_columns(table, "ISD-Lite", options, repairs, zone=Zone(0.0), mark="start")
    return replace(records, is_airport=True)

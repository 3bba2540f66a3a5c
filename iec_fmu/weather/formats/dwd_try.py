"""The German weather service's test reference years, in the layouts of 2010 and 2015.

Both explain their columns in a legend. Hours run from 1 to 24 in Central European Time.
"""

import re

from iec_fmu.tables import Sheet, take_columns
from iec_fmu.tables.text import split_at_spaces
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.formats.labels import header
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import place_name
from iec_fmu.weather.site import Site, titled_elevation
from iec_fmu.weather.zones import Zone

_LABELS = {
    "mm": "month",
    "dd": "day",
    "hh": "hour",
    "t": "dry bulb [°C]",
    "p": "pressure [hPa]",
    "x": "humidity ratio [g/kg]",
    "rf": "relative humidity [%]",
}


def _header_row(sheet: Sheet) -> tuple[int, list[str]] | None:
    rows = ((line, split_at_spaces(cells)) for line, cells in sheet.head)
    return next((row for row in rows if _LABELS.keys() <= set(map(str.lower, row[1]))), None)


def recognises(sheet: Sheet) -> bool:
    return _header_row(sheet) is not None


def read(sheet: Sheet, options: Options, repairs: Repairs) -> Records:
    after, names = _header_row(sheet) or (0, [])
    headers = {
        i: header(_LABELS[n.lower()], n) for i, n in enumerate(names) if n.lower() in _LABELS
    }
    body = sheet.with_rows(
        lambda: (
            (line, split_at_spaces(cells) if sheet.separator == "\t" and all(cells) else cells)
            for line, cells in sheet.rows()
            if not cells[0].strip().startswith("*")
        )
    )
    table = take_columns(body, after, headers, names)
    titles = " ".join(" ".join(cells) for _, cells in table.titles)
    station = re.search(r"Station: (.{1,60}?) WMO", titles)
    site = Site(place_name(station[1]) if station else "", titled_elevation(table.titles))
    return read_columns(table, "DWD TRY", options, repairs, site, Zone(1.0), "end")

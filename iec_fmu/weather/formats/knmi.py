"""The hourly station data of the Dutch KNMI, after the legend that heads each file.

`T` and `TD` are in tenths of a °C, `U` is the relative humidity, and `P` is corrected to sea
level. `RH` is rain. Hours run from 1 to 24 in UTC.
"""

import re

from iec_fmu.tables import Sheet, take_columns
from iec_fmu.weather.airport_reports import check_one_station
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.formats.labels import (
    SEA_LEVEL,
    UNUSED,
    column_called,
    from_tenths,
    header,
    key,
    rewritten,
)
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import place_name
from iec_fmu.weather.site import Site
from iec_fmu.weather.zones import Zone

_LABELS = {
    "stn": UNUSED,
    "yyyymmdd": "date",
    "hh": "hour",
    "h": "hour",
    "t": "dry bulb [°C]",
    "td": "dew point [°C]",
    "u": "relative humidity [%]",
    "p": f"{SEA_LEVEL} [hPa]",
}
# Its number, longitude, latitude, altitude and name.
_STATION = re.compile(r"[#\s]*(\d+):?\s+-?\d+\.\d+\s+\d+\.\d+\s+(-?\d+\.\d+)\s+(\D.*)")
_DUTCH_TIME = Zone(stamps=0.0, standard=1.0)


def _header_row(sheet: Sheet) -> tuple[int, list[str]] | None:
    for line, cells in sheet.head:
        names = set(map(key, cells)) if not cells[0][:1].isdigit() else set()
        if {"stn", "yyyymmdd"} <= names and names & {"hh", "h"}:
            return line, cells
    return None


def recognises(sheet: Sheet) -> bool:
    return _header_row(sheet) is not None


def read(sheet: Sheet, options: Options, repairs: Repairs) -> Records:
    after, names = _header_row(sheet) or (0, [])
    headers = {i: header(_LABELS[key(n)], n) for i, n in enumerate(names) if key(n) in _LABELS}
    table = take_columns(sheet, after, headers, names)
    station = column_called(table, "stn")
    check_one_station(table, station)
    site = Site()
    for _, cells in table.titles:
        found = _STATION.fullmatch(" ".join(cells))
        if found and station and found[1] == station.cells[0].strip():
            site = Site(place_name(found[3]), float(found[2]))
    table = rewritten(table, ["yyyymmdd"], lambda cell: cell.removesuffix(".0"))
    table = rewritten(table, ("t", "td", "p"), from_tenths)
    return read_columns(table, "KNMI", options, repairs, site, _DUTCH_TIME, "end")

"""Choosing the reader for a file by its content."""

from functools import partial
from pathlib import Path
from typing import Any

from iec_fmu.tables import Header, Table, find_table, frame_table
from iec_fmu.tables.sheets import sheets_in
from iec_fmu.tables.text import read_bytes
from iec_fmu.weather.assemble import assemble
from iec_fmu.weather.columns import is_wanted
from iec_fmu.weather.formats import (
    asos,
    dwd_try,
    epw,
    isd_lite,
    knmi,
    lcd,
    meteostat,
    midc,
    modelica,
    nsrdb,
    open_meteo,
    plain,
    pvgis,
    surfrad,
    tmy2,
    tmy3,
    wunderground,
)
from iec_fmu.weather.formats.labels import key
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import Weather

_OF_SHEETS = (modelica, epw, tmy2, isd_lite, surfrad, dwd_try, knmi, midc, wunderground)
_OF_TABLES = (asos, lcd, meteostat, open_meteo, pvgis, tmy3, nsrdb)
_KEPT = {"lat", "latitude", "lon", "longitude"}.union(*(each.COLUMNS for each in _OF_TABLES))


def _from_table(table: Table, kind: str, options: Options, repairs: Repairs) -> Records:
    for reader in _OF_TABLES:
        if reader.recognises(table):
            return reader.read(table, options, repairs)
    return plain.read(table, kind, options, repairs)


def _records(path: Path, options: Options, repairs: Repairs) -> Records:
    source, content = f"'{path.name}'", read_bytes(path)
    if pvgis.is_json(content):
        return pvgis.read_json(source, content, options, repairs)
    sheets = sheets_in(source, content, options.sheet)
    del content  # as large as the lines
    for reader in _OF_SHEETS:
        if reader.recognises(sheets[0]):
            return reader.read(sheets[0], options, repairs)

    def keeps(header: Header) -> bool:
        return key(header.text) in _KEPT or is_wanted(header, options)

    table = find_table(sheets, partial(is_wanted, options=options), keeps=keeps, flag=FLAG)
    return _from_table(table, "xlsx" if sheets[0].title else "CSV", options, repairs)


def read_file(path: Path, options: Options) -> Weather:
    repairs = Repairs()
    return assemble(path.name, _records(path, options, repairs), options, repairs)


def read_frame(frame: Any, options: Options) -> Weather:
    repairs = Repairs()
    records = _from_table(frame_table(frame, FLAG), "pandas", options, repairs)
    return assemble("table", records, options, repairs)

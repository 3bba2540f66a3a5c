"""Choosing the reader for a file by its content."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from iec_fmu.tables import Header, Sheet, Table, find_table, frame_table
from iec_fmu.tables.sheets import sheets_in
from iec_fmu.tables.text import decode, read_bytes
from iec_fmu.weather.assemble import assemble
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import Weather

_OF_SHEETS = (
    "epw", "modelica", "tmy2", "isd_lite", "surfrad", "dwd_try", "knmi", "midc", "wunderground",
)  # fmt: skip
_OF_TABLES = ("asos", "lcd", "meteostat", "open_meteo", "pvgis", "tmy3", "nsrdb")
_POSITION = ("lat", "latitude", "lon", "longitude")


def _readers(names: tuple[str, ...]) -> Iterator[ModuleType]:
    """Imported one by one, so that an EPW file does not wait for the others."""
    return (import_module(f"{__package__}.{name}") for name in names)


def _from_table(table: Table, kind: str, options: Options, repairs: Repairs) -> Records:
    from iec_fmu.weather.formats import plain

    for reader in _readers(_OF_TABLES):
        if reader.recognises(table):
            return reader.read(table, options, repairs)
    return plain.read(table, kind, options, repairs)


def _headed_table(sheets: list[Sheet], options: Options) -> Table:
    from iec_fmu.weather.columns import is_wanted
    from iec_fmu.weather.formats.labels import key

    extra = (getattr(reader, "COLUMNS", ()) for reader in _readers(_OF_TABLES))
    needed = set(_POSITION).union(*extra)

    def keeps(header: Header) -> bool:
        return key(header.text) in needed or is_wanted(header, options)

    return find_table(sheets, partial(is_wanted, options=options), keeps=keeps, flag=FLAG)


def _records(path: Path, options: Options, repairs: Repairs) -> Records:
    source, content = f"'{path.name}'", read_bytes(path)
    if "".join(decode(content[:400]).split()).lstrip("\ufeff").startswith(('{"', '[{"')):
        from iec_fmu.weather.formats.pvgis import read_json

        return read_json(source, content, options, repairs)
    sheets = sheets_in(source, content, options.sheet)
    del content  # as large as the lines
    for reader in _readers(_OF_SHEETS):
        if reader.recognises(sheets[0]):
            return reader.read(sheets[0], options, repairs)
    from iec_fmu.weather.formats.open_meteo import without_other_blocks

    sheets = list(map(without_other_blocks, sheets))
    kind = "xlsx" if sheets[0].title else "CSV"
    return _from_table(_headed_table(sheets, options), kind, options, repairs)


def read_file(path: Path, options: Options) -> Weather:
    repairs = Repairs()
    return assemble(path.name, _records(path, options, repairs), options, repairs)


def read_frame(frame: Any, options: Options) -> Weather:
    repairs = Repairs()
    records = _from_table(frame_table(frame, FLAG), "pandas", options, repairs)
    return assemble("table", records, options, repairs)

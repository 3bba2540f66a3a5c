"""Choosing the reader for a file by its content."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from iec_fmu.tables import find_table, frame_table, open_sheets
from iec_fmu.weather.assemble import assemble
from iec_fmu.weather.columnar import is_wanted, read_columnar
from iec_fmu.weather.epw import is_epw, read_epw
from iec_fmu.weather.mos import is_mos, read_mos
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import Weather


def _records(path: Path, options: Options, repairs: Repairs) -> Records:
    sheets = open_sheets(path, options.sheet)
    if is_mos(sheets[0]):
        return read_mos(sheets[0], options, repairs)
    if is_epw(sheets[0], path.suffix.lower()):
        return read_epw(sheets[0], options)
    table = find_table(sheets, partial(is_wanted, options=options), keep_all=False, flag=FLAG)
    kind = "xlsx" if sheets[0].title else "CSV"
    return read_columnar(replace(table, decimal=options.decimal), kind, options, repairs)


def read_file(path: Path, options: Options) -> Weather:
    repairs = Repairs()
    return assemble(path.name, _records(path, options, repairs), options, repairs)


def read_frame(frame: Any, options: Options) -> Weather:
    repairs, table = Repairs(), replace(frame_table(frame, FLAG), decimal=options.decimal)
    return assemble("table", read_columnar(table, "pandas", options, repairs), options, repairs)

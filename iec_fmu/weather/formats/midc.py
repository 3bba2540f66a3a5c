"""NREL's Measurement and Instrumentation Data Center.

The time of day is in a column named for the station's standard zone: 13:05, or in raw files 1305.
A raw file may have values beyond its last header.
"""

import re
from dataclasses import replace
from functools import partial

from iec_fmu.tables import Header, Sheet, Table, find_table
from iec_fmu.weather.columns import is_wanted, read_columns
from iec_fmu.weather.formats.labels import key, relabelled, rewritten
from iec_fmu.weather.names import identify
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.zones import Zone

_ZONES = {"ast": -4, "est": -5, "cst": -6, "mst": -7, "pst": -8, "akst": -9, "hst": -10}
_MOUNTS = ("tower", "deck")
"""Where a station has its sensors, in order of preference."""


def _header_row(sheet: Sheet) -> tuple[list[str], str] | None:
    for _, cells in sheet.head:
        names = [key(cell) for cell in cells if cell[:1].isalpha()]
        zone = next((name for name in names if name in _ZONES), None)
        if zone and {"doy", "date", "datemmddyyyy"} & set(names):
            return cells, zone
    return None


def recognises(sheet: Sheet) -> bool:
    return _header_row(sheet) is not None


def _as_clock(cell: str) -> str:
    found = re.fullmatch(r"(\d{1,4})(?:[.,]0*)?", cell)
    return "{}:{:02}".format(*divmod(int(found[1]), 100)) if found else cell


def _unmounted(header: Header) -> Header:
    words = header.words
    return (
        replace(header, name=" ".join(words[1:])) if words[:1] and words[0] in _MOUNTS else header
    )


def _mounted_labels(table: Table) -> dict[str, str]:
    """Plain names for the best-placed sensor of each quantity that has no plainly named one."""
    headers = [column.header for column in table.columns]
    taken, labels = {identify(header)[0] for header in headers}, {}
    for mount in _MOUNTS:
        for header in headers:
            role = identify(_unmounted(header))[0]
            if header.words[:1] == [mount] and role not in taken:
                labels[key(header.text)] = _unmounted(header).name
                taken.add(role)
    return labels


def read(sheet: Sheet, options: Options, repairs: Repairs) -> Records:
    names, zone = _header_row(sheet) or ([], "")
    width = len(names)
    if len(sheet.head[-1][1]) > width and any("." in cell for cell in sheet.head[-1][1]):
        rows = sheet.rows
        sheet = sheet.with_rows(lambda: ((line, cells[:width]) for line, cells in rows()))

    def keeps(header: Header) -> bool:
        return (
            key(header.text) == zone
            or is_wanted(header, options)
            or is_wanted(_unmounted(header), options)
        )

    table = find_table([sheet], partial(is_wanted, options=options), keeps=keeps, flag=FLAG)
    table = relabelled(
        rewritten(table, [zone], _as_clock), {zone: "time", **_mounted_labels(table)}
    )
    return read_columns(table, "MIDC", options, repairs, zone=Zone(_ZONES[zone]))

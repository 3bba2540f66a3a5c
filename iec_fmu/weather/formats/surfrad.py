"""NOAA SURFRAD's daily files: two title rows, then 48 or more numbers a row, in UTC.

Each measurement is followed by a flag, which is 0 if it is good.
"""

import re

import numpy as np

from iec_fmu.tables import Sheet
from iec_fmu.tables.text import split_at_spaces
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.formats.labels import table_of
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import place_name
from iec_fmu.weather.site import Site, elevation_in, number_in
from iec_fmu.weather.zones import Zone

_POSITION = re.compile(r"(-?\d+[.,]\d+) -?(\d+[.,]\d+) (\d+)(?: ?m)?(?: version.*)?", re.IGNORECASE)
_TIME = {"year": 0, "month": 2, "day": 3, "hour": 4, "minute": 5}
_AIR = {"dry bulb [°C]": 38, "relative humidity [%]": 40, "pressure [mbar]": 46}
_WIDTH = 48


def _is_data(fields: list[str]) -> bool:
    return len(fields) >= _WIDTH and all(map(str.isdigit, fields[:6]))


def _site(sheet: Sheet) -> Site | None:
    top = [split_at_spaces(cells) for _, cells in sheet.head[:8]]
    for index, fields in enumerate(top[:-1]):
        if (found := _POSITION.fullmatch(" ".join(fields))) and _is_data(top[index + 1]):
            name = place_name(" ".join(top[index - 1])) if index else ""
            # Every station is west of Greenwich, whatever sign its file gives.
            position = number_in(found[1], 90), number_in(f"-{found[2]}", 180)
            return Site(name, elevation_in(found[3]), *position)
    return None


def recognises(sheet: Sheet) -> bool:
    return _site(sheet) is not None


def read(sheet: Sheet, options: Options, repairs: Repairs) -> Records:
    flagged: list[bool] = []

    def cells_of(fields: list[str]) -> list[str]:
        air = [fields[i] if fields[i + 1] == "0" else "" for i in _AIR.values()]
        flagged.append(not all(air))
        return [*(fields[i] for i in _TIME.values()), *air]

    # Days joined end to end repeat the titles.
    split = ((line, split_at_spaces(cells)) for line, cells in sheet.rows())
    rows = ((line, cells_of(fields)) for line, fields in split if _is_data(fields))
    table = table_of(sheet.source, [*_TIME, *_AIR], rows)
    sentence = "Took the values that are flagged in {} as missing"
    repairs.count_rows(sentence, table, np.flatnonzero(flagged))
    return read_columns(table, "SURFRAD", options, repairs, _site(sheet), Zone(0.0), "start")

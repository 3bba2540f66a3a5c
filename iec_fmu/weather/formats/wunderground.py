"""Weather Underground's daily history files, of airports and of personal stations.

Lines end in `<br />`. The local clock may have no date, so the time is taken from `DateUTC`, and
the zone from the difference between the two. The pressure is corrected to sea level.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from iec_fmu.tables import Column, Sheet, take_columns
from iec_fmu.tables.text import Row
from iec_fmu.weather.calendar import DAY, HOUR
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.dates import split_stamps
from iec_fmu.weather.formats.labels import SEA_LEVEL, UNUSED, header, key
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.zones import Zone

_TAG = re.compile(r"<br\s*/?>|<!--.*?-->", re.IGNORECASE)
_SUMMER_TIME = re.compile(r"time([a-z]{1,3}dt|[cew]est|bst|mesz)")
_LABELS = {
    "dateutc": "time",
    "temperaturef": "dry bulb [°F]",
    "temperaturec": "dry bulb [°C]",
    "dewpointf": "dew point [°F]",
    "dewpointc": "dew point [°C]",
    "humidity": "relative humidity [%]",
    **{f"{kind}pressurein": f"{SEA_LEVEL} [inHg]" for kind in ("", "sealevel")},
    **{f"{kind}pressurehpa": f"{SEA_LEVEL} [hPa]" for kind in ("", "sealevel")},
}


def _plain(cells: list[str]) -> list[str]:
    return [_TAG.sub("", cell).strip() if "<" in cell else cell for cell in cells]


def _is_header(cells: list[str]) -> bool:
    names = set(map(key, cells))
    return "dateutc" in names and bool(names & {"temperaturef", "temperaturec"})


def recognises(sheet: Sheet) -> bool:
    return any(_is_header(_plain(cells)) for _, cells in sheet.head[:20])


def _standard_offset(local: Column, utc: Column) -> float | None:
    """In hours. The lower of the clock's offsets, or an hour less if all are summer time's."""
    apart = split_stamps(local.cells).seconds - split_stamps(utc.cells).seconds
    apart = apart[~np.isnan(apart)]
    if not apart.size:
        return None
    offsets = np.round(((apart + 11 * HOUR) % DAY - 11 * HOUR) / 900) / 4
    values, counts = np.unique(offsets, return_counts=True)
    usual = values[counts > 0.02 * counts.max()]
    is_summer = usual.size == 1 and _SUMMER_TIME.fullmatch(key(local.header.text))
    return float(usual[0]) - bool(is_summer)


def read(sheet: Sheet, options: Options, repairs: Repairs) -> Records:
    after, names = next((n, _plain(cells)) for n, cells in sheet.head if _is_header(_plain(cells)))
    layout = [key(name) for name in names]

    def rows() -> Iterator[Row]:
        for line, cells in sheet.rows():
            cells = _plain(cells)
            # Days joined end to end repeat the header, under the name of that day's zone.
            is_repeat = cells[0][:1].isalpha() and list(map(key, cells[1:])) == layout[1:]
            if any(cells) and not is_repeat:
                yield line, cells

    headers = {i: header(_LABELS[k], names[i]) for i, k in enumerate(layout) if k in _LABELS}
    clock = next((i for i, k in enumerate(layout) if "time" in k), None)
    if clock is not None:
        headers = headers | {clock: header(UNUSED, names[clock])}
    table = take_columns(sheet.with_rows(rows), after, headers, names)
    utc = next(column for column in table.columns if column.header.name == "time")
    standard = None if clock is None else _standard_offset(table.columns[-1], utc)
    records = read_columns(table, "Weather Underground", options, repairs, zone=Zone(0.0, standard))
    return replace(records, is_airport=True)

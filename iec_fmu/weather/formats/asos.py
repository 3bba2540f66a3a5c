"""Airport reports (ASOS, AWOS, METAR) as the Iowa Environmental Mesonet serves them.

The stamps are in UTC unless another zone was asked for, which only the METAR text shows. `alti`
and `mslp` are both corrected to sea level.
"""

import re
from dataclasses import replace

import numpy as np

from iec_fmu.tables import Table
from iec_fmu.weather.airport_reports import check_one_station
from iec_fmu.weather.calendar import DAY, HOUR, day_of, start_of
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.dates import read_dates, split_stamps
from iec_fmu.weather.formats.labels import UNUSED, column_called, keys, relabelled
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.zones import Zone

COLUMNS = ("station", "metar")
_ISSUED = re.compile(r"\b(\d\d)(\d\d)(\d\d)Z\b")
_RAREST_OFFSET = 0.02  # of the reports; any rarer is a mistyped METAR


def recognises(table: Table) -> bool:
    names = keys(table)
    return bool(names & {"valid", "validutc"} and names & {"tmpf", "tmpc"})


def _offsets(seconds: np.ndarray, metars: list[str]) -> np.ndarray | None:
    """How far each stamp is ahead of the UTC day and time in its METAR, in s."""
    found = (_ISSUED.search(text[:40]) for text in metars)
    day, hour, minute = np.array([m.groups() if m else (0, 0, 0) for m in found], int).T
    ahead = (seconds - HOUR * hour - 60 * minute) % DAY
    is_same_day = day_of(seconds - ahead) == day
    ahead = 900 * np.round(np.where(is_same_day, ahead, ahead - DAY) / 900)
    values, counts = np.unique(ahead[day > 0], return_counts=True)
    usual = values[(counts > _RAREST_OFFSET * counts.sum()) & (counts > min(1, counts.size - 1))]
    known = np.flatnonzero((day > 0) & np.isin(ahead, usual) & (abs(ahead) <= 14 * HOUR))
    if not known.size:
        return None
    return ahead[known[np.searchsorted(known, np.arange(len(ahead))).clip(max=known.size - 1)]]


def _with_offsets(table: Table, options: Options) -> Table:
    """The table with the offset that each METAR shows written after its stamp."""
    valid, metar = column_called(table, "valid"), column_called(table, "metar")
    if not valid or not metar:
        return table
    split = split_stamps(valid.cells)
    if np.isnan(split.seconds).any() or not np.isnan(split.offsets).all():
        return table
    year, month, day = read_dates(table, valid, split.dates, options.date_order)
    seconds = start_of(year, month) + DAY * (day - 1) + split.seconds.astype(np.int64)
    offsets = _offsets(seconds, metar.cells)
    if offsets is None:
        return table
    texts = {
        s: f"{'-' if s < 0 else '+'}{abs(s) // HOUR:02.0f}:{abs(s) % HOUR / 60:02.0f}"
        for s in set(offsets.tolist())
    }
    cells = [cell.strip() + texts[s] for cell, s in zip(valid.cells, offsets.tolist(), strict=True)]
    return replace(
        table, columns=[replace(c, cells=cells) if c is valid else c for c in table.columns]
    )


def read(table: Table, options: Options, repairs: Repairs) -> Records:
    check_one_station(table, column_called(table, "station"))
    names = keys(table)
    twins = {f"{name}c": UNUSED for name in ("tmp", "dwp") if f"{name}f" in names}
    table = relabelled(table, {"relh": "relative humidity [%]", **twins})
    table = _with_offsets(table, options)
    records = read_columns(table, "ASOS", options, repairs, zone=Zone(0.0, is_assumed=True))
    return replace(records, is_airport=True)

"""From an airport's reports, routine and special, to one row an hour."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Column, Table
from iec_fmu.weather.arrays import most_common
from iec_fmu.weather.calendar import HOUR
from iec_fmu.weather.missing import has_air
from iec_fmu.weather.records import Records, Repairs


def check_one_station(table: Table, column: Column | None) -> None:
    cells = column.cells if column else []
    rows = Counter(re.sub(r"\W", "", cell).upper() for cell in cells)
    # A name in one row only is a slip, or heads a row of totals.
    stations = [name for name, count in rows.items() if name and count > 1]
    if len(stations) > 1:
        shown = ", ".join(f"'{name[:20]}'" for name in stations[:5])
        raise InputError(
            f"{table.source} holds {len(stations):,} stations ({shown}). Keep the rows of one."
        )


def has_specials(seconds: np.ndarray) -> bool:
    """Whether reports that come about once an hour have others between them."""
    intervals = np.diff(np.sort(seconds))
    usual = most_common(intervals) if intervals.size else 0
    return usual in (HOUR // 3, HOUR // 2, HOUR) and bool((intervals % usual > usual / 10).any())


def hourly(records: Records, repairs: Repairs) -> Records:
    """Keep from each clock hour the whole report that is nearest to the routine minute."""
    table, seconds = records.table, records.stamps.seconds
    has_dry_bulb, has_humidity = has_air(records)
    rows = np.flatnonzero(has_dry_bulb | has_humidity)
    if rows.size < 2:
        return records  # the usual checks say what is missing
    hour, within = np.divmod(seconds[rows], HOUR)
    routine = most_common(within // 60)
    order = np.lexsort((abs(within - 60 * routine), ~has_humidity[rows], ~has_dry_bulb[rows], hour))
    best = order[np.append(True, np.diff(hour[order]) > 0)]
    kept = rows[best]
    empty = np.flatnonzero(~(has_dry_bulb | has_humidity))
    repairs.count_rows("Left out {} with no temperature or humidity", table, empty)
    sentence = "Kept one report an hour, and left out {} of special or repeated reports"
    repairs.count_rows(sentence, table, np.setdiff1d(rows, kept))
    if routine:
        repairs.append(f"Each report at :{routine:02} stands for the clock hour in which it falls.")
    sentence = "Used {} of special reports, for hours with no complete routine report"
    repairs.count_rows(sentence, table, kept[within[best] // 60 != routine])
    return replace(
        records,
        table=table.only_rows(kept),
        stamps=replace(records.stamps, seconds=HOUR * hour[best], mark="start"),
        columns={key: column.only_rows(kept) for key, column in records.columns.items()},
    )

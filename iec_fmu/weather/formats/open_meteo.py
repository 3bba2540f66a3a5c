"""Open-Meteo's CSV files. Their stamps keep one offset from UTC, which may be summer time's."""

import re
from datetime import datetime, timedelta
from itertools import pairwise

from iec_fmu.tables import Header, Sheet, Table
from iec_fmu.tables.text import Row
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.names import identify
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.site import labelled_values, number_in
from iec_fmu.weather.zones import Zone


def _standard_offset(name: str, year: int) -> float | None:
    """Hours ahead of UTC in the zone's winter, or None if the name is no place's."""
    from zoneinfo import ZoneInfo

    try:
        zone = ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        return None
    offsets = (zone.utcoffset(datetime(year, month, 15)) or timedelta() for month in (1, 7))
    return min(offsets) / timedelta(hours=1) if "/" in name and "Etc" not in name else None


def without_other_blocks(sheet: Sheet) -> Sheet:
    """A download may have a block each for current, 15-minute, hourly and daily values.

    Keep the one with times of day, and of several the one with most of what a run needs.
    """
    if not any("utc_offset_seconds" in cells for _, cells in sheet.head[:3]):
        return sheet
    rows = list(sheet.rows())
    starts = [at for at, (_, cells) in enumerate(rows) if "time" in map(str.strip, cells[:2])]
    if len(starts) < 2:
        return sheet

    def worth(block: list[Row]) -> tuple[bool, bool, int, int]:
        roles = {identify(Header.parse(cell))[0] for cell in block[0][1]}
        has_clock = len(block) > 2 and any(
            re.search(r"\d:(?!00)|[1-9]0?:", cell) for _, row in block[1:3] for cell in row[:2]
        )
        return has_clock, "dry_bulb" in roles, len(roles), len(block)

    blocks = (rows[start:stop] for start, stop in pairwise([*starts, len(rows)]))
    kept = [*rows[: starts[0]], *max(blocks, key=worth)]
    return sheet.with_rows(lambda: iter(kept))


def recognises(table: Table) -> bool:
    return "utc offset seconds" in labelled_values(table.titles)


def read(table: Table, options: Options, repairs: Repairs) -> Records:
    fields = labelled_values(table.titles)
    seconds = number_in(fields["utc offset seconds"], 50_400)
    start = table.columns[0].cells[0][:5]
    year = int(start[:4]) if start[:4].isdecimal() and start[:2] in ("19", "20") else 2023
    standard = _standard_offset(fields.get("time zone", ""), year)
    zone = Zone(None if seconds is None else seconds / 3600, standard)
    return read_columns(table, "Open-Meteo", options, repairs, zone=zone)

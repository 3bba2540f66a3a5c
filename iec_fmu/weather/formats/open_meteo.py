"""Open-Meteo's CSV files. Their stamps keep one offset from UTC, which may be summer time's."""

from datetime import datetime, timedelta

from iec_fmu.tables import Table
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.site import labelled_values, number_in
from iec_fmu.weather.zones import Zone

COLUMNS = ()


def _standard_offset(name: str, year: int) -> float | None:
    """Hours ahead of UTC in the zone's winter, or None if the name is no place's."""
    from zoneinfo import ZoneInfo

    try:
        zone = ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        return None
    offsets = (zone.utcoffset(datetime(year, month, 15)) or timedelta() for month in (1, 7))
    return min(offsets) / timedelta(hours=1) if "/" in name and "Etc" not in name else None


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

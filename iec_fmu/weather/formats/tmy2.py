"""NREL's TMY2 files: a line about the station, then records of fixed width.

Hours run from 1 to 24 in local standard time, and temperatures are in tenths of a °C.
"""

import re
from collections import Counter
from collections.abc import Iterator

from iec_fmu.errors import InputError
from iec_fmu.tables import Sheet
from iec_fmu.tables.text import Row
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.formats.labels import from_tenths, table_of
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import place_name
from iec_fmu.weather.site import Site, elevation_in
from iec_fmu.weather.zones import titled_zone

_RECORD = re.compile(r"\d[\d ]{19}[A-Za-z?]\d.{62}")
_STATION = re.compile(
    r"\s*\d+\s+(.*?)\s+(\w\w)\s+([+-]?\d\d?)\s+([NS])\s*(\d+)\s+\d+\s+([EW])\s*(\d+)\s+\d+\s+(-?\d+)"
)
# Counted from the year's first digit, which is the record's second character.
_FIELDS = {
    "month": slice(2, 4),
    "day": slice(4, 6),
    "hour": slice(6, 8),
    "dry bulb [°C]": slice(66, 70),
    "dew point [°C]": slice(72, 76),
    "relative humidity [%]": slice(78, 81),
    "pressure [mbar]": slice(83, 87),
}
_LEAST_LENGTH = 87


def _lines(sheet: Sheet) -> Iterator[tuple[int, str]]:
    return ((number, line.strip(' \t"')) for number, line in enumerate(sheet.lines, 1))


def recognises(sheet: Sheet) -> bool:
    return any(
        _RECORD.match(sheet.lines[n - 1].strip(' \t"')) for n, _ in sheet.head[:5] if sheet.lines
    )


def _rows(sheet: Sheet, first: int, repairs: Repairs) -> Iterator[Row]:
    records = [
        (number, line) for number, line in _lines(sheet) if number >= first and line[:1].isdigit()
    ]
    if len(records[-1][1]) < _LEAST_LENGTH:
        repairs.append(f"The file is cut short in line {records.pop()[0]}, which was left out.")
    length = Counter(len(line) for _, line in records).most_common(1)[0][0] if records else 0
    for number, line in records:
        # A character lost or gained would move the digits into other fields.
        if len(line) != length and (number != records[-1][0] or len(line) > length):
            raise InputError(
                f"{sheet.source}, line {number}: this record has {len(line)} characters, and the "
                f"others have {length}. Restore it, or delete the line."
            )
        cells = [line[field].strip() for field in _FIELDS.values()]
        yield number, [*cells[:3], *map(from_tenths, cells[3:5]), *cells[5:]]


def read(sheet: Sheet, options: Options, repairs: Repairs) -> Records:
    first = next(
        number for number, line in _lines(sheet) if line[:8].isdigit() or _RECORD.match(line)
    )
    site, hours = Site(), None
    for line in sheet.lines[: first - 1]:
        if found := _STATION.match(line.strip('"')[:200]):
            city, state, zone, north, latitude, east, longitude, elevation = found.groups()
            position = (
                int(latitude) * (1 if north == "N" else -1),
                int(longitude) * (1 if east == "E" else -1),
            )
            site, hours = (
                Site(place_name(city, state), elevation_in(elevation), *position),
                int(zone),
            )
    table = table_of(sheet.source, list(_FIELDS), _rows(sheet, first, repairs))
    return read_columns(
        table, "TMY2", options, repairs, site, titled_zone(hours, site.longitude), "end"
    )

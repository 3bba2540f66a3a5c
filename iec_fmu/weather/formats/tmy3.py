"""NREL's TMY3 CSV files, and others that start with its line about the station."""

from iec_fmu.tables import Table
from iec_fmu.tables.numbers import is_number
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import place_name
from iec_fmu.weather.site import Site, elevation_in, number_in
from iec_fmu.weather.zones import titled_zone


def _station(table: Table) -> list[str] | None:
    """Its number, name, state, time zone, latitude, longitude and elevation."""
    rows = (cells[:7] for _, cells in table.titles if len(cells) >= 7)
    return next(
        (c for c in rows if all(map(is_number, [c[0], *c[3:]])) and not is_number(c[1])), None
    )


def recognises(table: Table) -> bool:
    return _station(table) is not None


def read(table: Table, options: Options, repairs: Repairs) -> Records:
    _, name, state, zone, latitude, longitude, elevation = _station(table) or [""] * 7
    position = number_in(latitude, 90), number_in(longitude, 180)
    site = Site(place_name(name, state), elevation_in(elevation), *position)
    clock = titled_zone(number_in(zone, 14), site.longitude)
    return read_columns(table, "TMY3", options, repairs, site, clock)

"""NREL's NSRDB and SAM CSV files, with their two title rows or without.

They are in °C and mbar, and an hourly row may be stamped at the middle of its hour.
"""

from iec_fmu.tables import Table
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.formats.labels import keys, relabelled
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.site import labelled_values, number_in, site_of
from iec_fmu.weather.zones import titled_zone

_UNITS = {
    "temperature": "c", "tdry": "c", "dew point": "c", "tdew": "c", "twet": "c",
    "relative humidity": "%", "rh": "%", "pressure": "mbar", "pres": "mbar",
}  # fmt: skip
_SIGNATURE = {"year", "month", "day", "hour", "minute", "ghi", "dni", "dhi"}


def recognises(table: Table) -> bool:
    names = keys(table)
    is_untitled = names >= _SIGNATURE and bool(names & {"temperature", "tempair", "tdry"})
    return is_untitled or {"source", "latitude"} <= labelled_values(table.titles).keys()


def read(table: Table, options: Options, repairs: Repairs) -> Records:
    fields, site = labelled_values(table.titles), site_of(table)
    labels = {
        name.replace(" ", ""): f"{name} [{fields.get(f'{name} units') or unit}]"
        for name, unit in _UNITS.items()
    }
    stamped, local = (number_in(fields.get(f"{k}time zone", ""), 14) for k in ("", "local "))
    zone = titled_zone(stamped, site.longitude, local)
    return read_columns(relabelled(table, labels), "NSRDB", options, repairs, site, zone, "middle")

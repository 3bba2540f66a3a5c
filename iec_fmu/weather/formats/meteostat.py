"""Meteostat's hourly columns. `pres` is always corrected to sea level."""

from iec_fmu.tables import Table
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.formats.labels import SEA_LEVEL, keys, relabelled
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.zones import Zone

_OTHERS = {"pres", "prcp", "wpgt", "tsun", "coco"}
_LABELS = {
    "temp": "dry bulb",
    "dwpt": "dew point",
    "rhum": "relative humidity [%]",
    "pres": SEA_LEVEL,
}


def recognises(table: Table) -> bool:
    names = keys(table)
    return "temp" in names and bool(names & {"dwpt", "rhum"}) and bool(names & _OTHERS)


def read(table: Table, options: Options, repairs: Repairs) -> Records:
    # The library can convert to °F, so the temperatures' unit is left to the usual checks.
    zone = Zone(0.0, is_assumed=True)
    return read_columns(relabelled(table, _LABELS), "Meteostat", options, repairs, zone=zone)

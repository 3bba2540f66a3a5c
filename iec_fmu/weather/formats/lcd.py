"""NOAA's Local Climatological Data, after its "LCD Dataset Documentation".

Times are local standard time. Version 1 is in °F and inHg and version 2 in °C and hPa, and
neither says so. An `s` marks a suspect value. Daily and monthly summaries stand between the hours.
"""

import re
from dataclasses import replace

import numpy as np

from iec_fmu.tables import Table
from iec_fmu.tables.numbers import parse_number
from iec_fmu.weather.airport_reports import check_one_station
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.formats.labels import UNUSED, column_called, key, keys, relabelled, rewritten
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import place_name
from iec_fmu.weather.site import site_of

COLUMNS = ("station", "name", "stationname", "drybulbfarenheit", "dewpointfarenheit")
_TEMPERATURES = {"drybulb": "dry bulb", "dewpoint": "dew point", "wetbulb": "wet bulb"}
_PRESSURES = ("hourlystationpressure", "hourlyaltimetersetting", "hourlysealevelpressure")
_FLAGGED = re.compile(r"\s*[+-]?[\d.,]+[sV*]\s*")


def recognises(table: Table) -> bool:
    return any(name.startswith(("hourlydrybulbtemp", "drybulbfarenheit")) for name in keys(table))


def _is_inch_pound(table: Table) -> bool | None:
    for column in filter(None, (column_called(table, name) for name in _PRESSURES)):
        values = [v for v in map(parse_number, set(column.cells)) if v is not None and v > 0]
        if values:
            return bool(np.median(values) < 40)
    # Version 1 numbers its stations, and version 2 starts them with the country.
    station = column_called(table, "station")
    found = station and re.fullmatch(r"(\d{11}|WBAN:\d+)|[A-Z]{2}\w{9}", station.cells[0].strip())
    return bool(found[1]) if found else None


def _labels(table: Table) -> dict[str, str]:
    units = {True: ("[°F]", "[inHg]"), False: ("[°C]", "[hPa]"), None: ("", "")}
    degrees, pressure = units[_is_inch_pound(table)]
    labels = {
        "hourlyrelativehumidity": "relative humidity [%]",
        _PRESSURES[0]: f"pressure {pressure}",
    }
    is_oldest = "drybulbfarenheit" in keys(table)  # so spelt in the Quality Controlled LCD
    if is_oldest:
        labels |= {
            "relativehumidity": "relative humidity [%]",
            "stationpressure": "pressure [inHg]",
        }
    for short, name in _TEMPERATURES.items():
        if is_oldest:
            labels |= {f"{short}farenheit": f"{name} [°F]", f"{short}celsius": UNUSED}
        labels[f"hourly{short}temperature"] = f"{name} {degrees}"
        labels[f"hourly{short}tempf"] = f"{name} [°F]"  # until 2018, beside a column in °C
        if f"hourly{short}tempf" in keys(table):
            labels[f"hourly{short}tempc"] = UNUSED
    return labels


def read(table: Table, options: Options, repairs: Repairs) -> Records:
    check_one_station(table, column_called(table, "station"))
    labels = _labels(table)
    flagged = np.zeros(len(table), bool)
    for column in table.columns:
        if key(column.header.text) in labels:
            marked = set(filter(_FLAGGED.fullmatch, set(column.cells)))
            flagged |= [cell in marked for cell in column.cells]
    sentence = "Took the values that are flagged as suspect in {} as missing"
    repairs.count_rows(sentence, table, np.flatnonzero(flagged))
    table = rewritten(table, labels, lambda cell: "" if _FLAGGED.fullmatch(cell) else cell)
    name = column_called(table, "name", "stationname")
    site = replace(site_of(table), place=place_name(name.cells[0]) if name else "")
    local = replace(options, utc_offset=None)
    records = read_columns(relabelled(table, labels), "LCD", local, repairs, site)
    stamps = replace(records.stamps, may_have_daylight_saving=False, may_be_utc=False)
    return replace(records, stamps=stamps, is_airport=True)

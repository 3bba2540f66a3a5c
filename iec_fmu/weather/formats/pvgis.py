"""The typical years of the European Commission's PVGIS, as CSV or JSON. They are in UTC."""

import json
from typing import Any

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Column, Header, Table, limits
from iec_fmu.tables.text import decode
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.formats.labels import keys, relabelled
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.site import Site, number_in
from iec_fmu.weather.zones import Zone

_LABELS = {"t2m": "dry bulb [°C]", "rh": "relative humidity [%]", "sp": "pressure [Pa]"}


def recognises(table: Table) -> bool:
    return keys(table) >= {"t2m", "rh", "gh"}


def read(table: Table, options: Options, repairs: Repairs, site: Site | None = None) -> Records:
    zone = Zone(0.0, is_assumed=True)
    return read_columns(relabelled(table, _LABELS), "PVGIS", options, repairs, site, zone)


def _inside(document: Any, *path: str) -> Any:
    for name in path:
        document = document.get(name) if isinstance(document, dict) else None
    return document


def read_json(source: str, content: bytes, options: Options, repairs: Repairs) -> Records:
    try:
        document = json.loads(decode(content).lstrip("\ufeff").rstrip("\x1a\x00"))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{source} is JSON that is damaged or cut short ({error}). Download it again."
        ) from None
    rows = _inside(document, "outputs", "tmy_hourly") or _inside(document, "outputs", "hourly")
    if isinstance(document, list) and _inside(document[0], "T2m") is not None:
        rows = document  # saved without what surrounds them
    if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
        raise InputError(
            f"{source} is JSON, but has no rows in outputs.tmy_hourly as a PVGIS typical year "
            "does. Save other weather as CSV."
        )
    limits.check_rows(source, len(rows))
    limits.check_columns(source, len(rows[0]))
    columns = [Column(Header.parse(name), [str(row.get(name)) for row in rows]) for name in rows[0]]
    if not columns:
        raise InputError(f"{source} has an empty first row. Download it again.")
    height, latitude, longitude = (
        str(_inside(document, "inputs", "location", name))
        for name in ("elevation", "latitude", "longitude")
    )
    site = Site("", number_in(height, 6000), number_in(latitude, 90), number_in(longitude, 180))
    return read(Table(source, columns, np.arange(1, len(rows) + 1)), options, repairs, site)

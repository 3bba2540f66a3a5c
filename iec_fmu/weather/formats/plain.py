"""Any other table with a time, a dry bulb and a humidity: a logger's, a spreadsheet's."""

import re
from dataclasses import replace

from iec_fmu.tables import Table
from iec_fmu.weather.airport_reports import has_specials
from iec_fmu.weather.columns import read_columns
from iec_fmu.weather.formats.labels import keys
from iec_fmu.weather.options import Options
from iec_fmu.weather.records import Records, Repairs

_OF_AIRPORTS = re.compile(r"metar|visib|vsby|skyc|condition|reporttype")


def read(table: Table, kind: str, options: Options, repairs: Repairs) -> Records:
    records = read_columns(table, kind, options, repairs)
    # In any other table, a row between the steps is more likely a mistyped time.
    has_airport_columns = any(map(_OF_AIRPORTS.search, keys(table)))
    return replace(records, is_airport=has_airport_columns and has_specials(records.stamps.seconds))

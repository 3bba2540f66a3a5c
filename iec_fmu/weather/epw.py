"""EnergyPlus weather files.

The rows alone give the period, the step and any leap day. The header's own account of them is
often wrong, or mangled by a spreadsheet.
"""

import re
from dataclasses import replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Header, Sheet, take_columns
from iec_fmu.tables.numbers import is_number
from iec_fmu.weather.calendar import HOUR, clock_stamps, numbered_hour_stamps, whole_numbers
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.records import Records
from iec_fmu.weather.site import epw_site

AIR_FIELDS = {
    "dry_bulb": Header("dry bulb", "dry bulb", "°C"),
    "dew_point": Header("dew point", "dew point", "°C"),
    "relative_humidity": Header("relative humidity", "relative humidity", "%"),
    "pressure": Header("pressure", "pressure", "Pa"),
}
_FIRST_AIR_FIELD = 6
_TIME_FIELDS = {
    "year": (0, 9999),
    "month": (1, 12),
    "day": (1, 31),
    "hour": (0, 24),
    "minute": (0, 99),
}
_HEADER_LINE = re.compile(r"(?i)\W*(location|design|typical|ground|holiday|comment|data)")


def _is_data(cells: list[str]) -> bool:
    return (
        len(cells) >= 10 and not _HEADER_LINE.match(cells[0]) and sum(map(is_number, cells[:5])) > 2
    )


def is_epw(sheet: Sheet, suffix: str) -> bool:
    labels = {cells[0].lower().strip("'") for _, cells in sheet.head}
    return "data periods" in labels or (suffix == ".epw" and _is_data(sheet.head[-1][1]))


def read_epw(sheet: Sheet, options: Options) -> Records:
    first = next((line for line, cells in sheet.head if _is_data(cells)), None)
    if first is None:
        raise InputError(
            f"{sheet.source} has an EPW header but no rows of at least 10 fields below it. "
            "Check that it was saved or downloaded in full."
        )
    headers = dict(enumerate(Header(name, name, "") for name in _TIME_FIELDS))
    headers |= dict(enumerate(AIR_FIELDS.values(), _FIRST_AIR_FIELD))
    table = replace(take_columns(sheet, first - 1, headers), decimal=options.decimal, flag=FLAG)
    year, month, day, hour, minute = (
        whole_numbers(table, column, *limits)
        for column, limits in zip(table.columns, _TIME_FIELDS.values(), strict=False)
    )
    date = np.array([year, month, day])
    if hour[0] == 0:  # not numbered from 1, so read off a clock
        stamps = clock_stamps(table, date, HOUR * hour + 60 * minute)
        stamps = replace(stamps, mark=stamps.mark if minute[0] else "start")
    else:
        stamps = numbered_hour_stamps(table, date, hour, minute)
    columns = dict(zip(AIR_FIELDS, table.columns[len(_TIME_FIELDS) :], strict=True))
    return Records("EPW", table, stamps, columns, *epw_site(table.titles))

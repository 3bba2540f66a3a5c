"""Whether a dry bulb without a unit is in °F. A cold month in °F looks like a hot one in °C."""

import re
from contextlib import suppress

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.physics import moist_air
from iec_fmu.units import unit_key
from iec_fmu.weather.arrays import median
from iec_fmu.weather.calendar import month_of
from iec_fmu.weather.missing import is_code
from iec_fmu.weather.records import Records
from iec_fmu.weather.units import FAHRENHEIT, QUANTITIES, unit_error

# Median dew points in °C. No site's stays above the first for days, and few reach the second.
_IMPOSSIBLE_DEW_POINT, _RARE_DEW_POINT = 33.0, 29.5
_IN_FAHRENHEIT = re.compile(r"(?i)°\s?F\b|deg(rees)?[ _]?F\b|fahrenheit")
_IN_CELSIUS = re.compile(r"(?i)°\s?C\b|deg(rees)?[ _]?C\b|celsius")


def _values(records: Records, key: str) -> np.ndarray:
    with suppress(KeyError, InputError):
        values = records.table.numbers(records.columns[key])
        return np.where(is_code(values) | (abs(values) > 1e6), np.nan, values)
    return np.full(len(records.table), np.nan)


def _median(values: np.ndarray) -> float:
    known = values[~np.isnan(values)]
    return median(known) if known.size else np.nan


def _mismatch(t: np.ndarray, dew_point: np.ndarray, relative: np.ndarray) -> float:
    implied = moist_air.saturation_pressure(dew_point) / moist_air.saturation_pressure(t)
    return _median(abs(implied - relative))


def _is_winter(records: Records) -> bool:
    if records.latitude is None or abs(records.latitude) < 35:
        return False
    months = month_of(records.stamps.seconds)
    return bool(np.isin(months, (12, 1, 2) if records.latitude > 0 else (6, 7, 8)).all())


def sign_of_fahrenheit(records: Records) -> str | None:
    """What shows that the dry bulb is in °F, if anything does. A mere suspicion is an error."""
    table, columns = records.table, records.columns
    t = _values(records, "dry_bulb")
    if columns["dry_bulb"].header.unit or not _median(t) < 150.0:
        return None
    units = {key: unit_key(column.header.unit) for key, column in columns.items()}
    stated = {units.get("dew_point"), units.get("wet_bulb")} - {None, ""}
    if stated:
        return "the humidity is in °F" if stated == {"f"} else None
    t, dew_point = t.clip(-100, 200), _values(records, "dew_point").clip(-100, 200)
    relative = _values(records, "relative_humidity").clip(0, 110)
    relative = relative / (100 if _median(relative) > 1.1 else 1)
    as_celsius = _mismatch(t, dew_point, relative)
    as_fahrenheit = _mismatch(FAHRENHEIT.convert(t), FAHRENHEIT.convert(dew_point), relative)
    if as_fahrenheit < 0.05 and as_celsius > 2 * as_fahrenheit + 0.01:
        return "the dew point and the relative humidity agree only in °F"
    if _median(t) > 45.0 or (as_celsius < 0.05 and as_fahrenheit > 2 * as_celsius + 0.01):
        return None  # the first is refused with the other checks of units
    vapour = relative * moist_air.saturation_pressure(t)
    dew_points = (
        dew_point,
        moist_air.saturation_temperature(vapour),
        _values(records, "wet_bulb") - 2,
    )
    dampness = next((each for each in map(_median, dew_points) if not np.isnan(each)), np.nan)
    if dampness > _IMPOSSIBLE_DEW_POINT:
        return "in °C the air would be more humid than any weather"
    texts = " ".join(
        [*(h.text for h in table.headers), *(" ".join(row) for _, row in table.titles)]
    )
    if _IN_FAHRENHEIT.search(texts) and not _IN_CELSIUS.search(texts):
        return "the file's other temperatures are in °F"
    for is_suspect, cause in (
        (dampness > _RARE_DEW_POINT, "in °C the air would be more humid than nearly any weather"),
        (10 < _median(_values(records, "pressure")) < 32, "the pressure is in inch-pound units"),
        (
            _median(t) > 22 and _is_winter(records),
            "in °C it would be too warm for the site's winter",
        ),
    ):
        if is_suspect:
            cause = f"has no unit, and may be in °F: {cause}"
            raise unit_error(table, columns["dry_bulb"], QUANTITIES["dry_bulb"], cause, "F", "C")
    return None

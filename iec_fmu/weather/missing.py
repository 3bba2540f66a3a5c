"""The numbers that stand for no value, and the rows that hold no weather."""

from contextlib import suppress

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.weather.options import HUMIDITIES
from iec_fmu.weather.records import Records

_NINES = (99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 9999.9, 99_999.0, 999_999.0, 9_999_999.0)
_CODES = (*_NINES, *(-code for code in _NINES), -99.0, -9900.0, -7999.0, 6999.0, -6999.0)


def is_code(values: np.ndarray) -> np.ndarray:
    # In single precision, because 99.9 may have been stored so.
    return np.isin(values.clip(-1e30, 1e30).astype(np.float32), np.array(_CODES, np.float32))


def has_air(records: Records, *, counting_codes: bool = False) -> tuple[np.ndarray, np.ndarray]:
    """Which rows have a dry bulb, and which a humidity."""

    def is_given(key: str) -> np.ndarray:
        values = records.table.numbers(records.columns[key])
        # 99.9 °F and 99.9 % may be weather, which the neighbours decide later.
        return ~np.isnan(values) & (counting_codes | ~is_code(values) | (abs(values - 100) < 1))

    has_humidity = np.zeros(len(records.table), bool)
    for key in records.columns.keys() & HUMIDITIES:
        with suppress(InputError):  # a column that is only a spare may be broken
            has_humidity |= is_given(key)
    return is_given("dry_bulb"), has_humidity

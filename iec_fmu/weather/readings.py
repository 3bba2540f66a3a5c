"""One column as physical values: its unit found, its missing codes removed, its range checked."""

from dataclasses import dataclass, field, replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.weather.arrays import runs
from iec_fmu.weather.missing import is_code
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.timeline import Timeline
from iec_fmu.weather.units import (
    QUANTITIES,
    ColumnUnit,
    Quantity,
    infer_unit,
    named_unit,
    unit_error,
)

_NEVER_ZERO = ("pressure", "relative_humidity", "humidity_ratio", "specific_humidity")
"""A logger writes 0 for these when it has no reading."""
_MOST_INVALID_REPORTS = 0.02


@dataclass(frozen=True)
class Reading:
    values: np.ndarray
    """One a step, and NaN where the file has none."""
    unit: ColumnUnit
    notes: list[str] = field(default_factory=list)
    """Repairs to report if the column is used."""


def _without_codes(values: np.ndarray, coded: np.ndarray, quantity: Quantity) -> np.ndarray:
    """99.9 % and 999 hPa are both codes and weather: they stay if a neighbour is close to them."""
    possible = coded & (quantity.low <= values) & (values <= quantity.high)
    result = np.where(coded, np.nan, values)
    sure = np.flatnonzero(~np.isnan(result))
    for start, stop in zip(*runs(possible), strict=True):
        after = int(np.searchsorted(sure, start))
        neighbours = values[sure[max(after - 1, 0) : after + 1]]
        close = (abs(values[start:stop, None] - neighbours) <= quantity.near).any(axis=1)
        result[start:stop] = np.where(close, values[start:stop], np.nan)
    return result


@dataclass(frozen=True)
class Reader:
    records: Records
    timeline: Timeline
    options: Options
    repairs: Repairs

    @property
    def elevation(self) -> float | None:
        return self.records.elevation if self.options.elevation is None else self.options.elevation

    def read(self, key: str, unit_given: str | None, unit_implied: str = "") -> Reading | None:
        """None if the column holds no values. `unit_implied` stands in for a header's unit."""
        table, column, quantity = self.records.table, self.records.columns[key], QUANTITIES[key]
        raw = self.timeline.spread(table.numbers(column)).clip(-1e30, 1e30)  # no overflow below
        coded = is_code(raw) | ((raw == 0.0) & (key in _NEVER_ZERO))
        sure = raw[~coded & ~np.isnan(raw)]
        if not sure.size:
            return None
        notes = Repairs()
        if unit_given:
            unit = named_unit(quantity, unit_given)
            if unit is None:
                raise unit_error(table, column, quantity, f"cannot be in '{unit_given}'")
        else:
            if not column.header.unit:
                column = replace(column, header=replace(column.header, unit=unit_implied))
            unit = infer_unit(table, column, key, sure, self.elevation)
            if unit is not named_unit(quantity, column.header.unit):
                cause = (
                    f"cannot be in {column.header.unit}" if column.header.unit else "has no unit"
                )
                notes.append(
                    f"Column '{column.header.text}' {cause}: its {len(sure):,} values were read as "
                    f"{unit.symbol}. If that is wrong, give {FLAG}{quantity.option}=UNIT."
                )
        values = _without_codes(unit.convert(raw), coded, quantity)
        outside = np.flatnonzero((values < quantity.low) | (values > quantity.high + 1e-9))
        if self.records.is_airport and outside.size <= max(1, _MOST_INVALID_REPORTS * len(sure)):
            sentence = f"Took the impossible {quantity.label} in {{}} as missing"
            notes.count_rows(sentence, table, self.timeline.rows[outside])
            values[outside] = np.nan
        elif outside.size:
            low, high = (limit / unit.scale + unit.zero for limit in (quantity.low, quantity.high))
            raise InputError(
                f"{table.where(self.timeline.rows[outside[0]])}: the {quantity.label} is "
                f"{raw[outside[0]]:g} {unit.symbol}, outside {low:g} to {high:g} {unit.symbol}. "
                f"Correct it, empty the cell, or name the unit with {FLAG}{quantity.option}=UNIT."
            )
        return Reading(values, unit, notes)

    def describe(self, key: str, reading: Reading) -> str:
        return f"column '{self.records.columns[key].header.text}', in {reading.unit.symbol}"

"""The humidity ratio, from the best of the humidity columns that a file has."""

from dataclasses import dataclass

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.physics import moist_air
from iec_fmu.physics.humidity_measures import TEMPERATURES, to_humidity_ratio
from iec_fmu.weather.missing import is_code
from iec_fmu.weather.options import FLAG, HUMIDITIES
from iec_fmu.weather.readings import Reader, Reading
from iec_fmu.weather.units import QUANTITIES, named_unit

# Mean differences in relative humidity. Sound files' columns differ by less than 0.03.
_DISAGREEMENT, _CONTRADICTION = 0.05, 0.15
_ANY_TABLE = ("CSV", "xlsx", "pandas")
_EXCESS = {
    "dew_point": "the dew point was above the dry bulb",
    "wet_bulb": "the wet bulb was above the dry bulb",
    "relative_humidity": "the relative humidity was over 100 %",
}


@dataclass(frozen=True)
class _Source:
    key: str
    reading: Reading
    ratio: np.ndarray
    is_zero: bool
    """In every row, as the file has it."""

    @property
    def label(self) -> str:
        return QUANTITIES[self.key].label

    @property
    def is_constant(self) -> bool:
        return bool(np.nanmin(self.reading.values) == np.nanmax(self.reading.values))


def _unit_given(reader: Reader, key: str, keys: list[str]) -> str | None:
    """`humidity_unit` is for the columns it can apply to; if there are none, that is an error."""
    given, columns = reader.options.humidity_unit, reader.records.columns
    if given:
        fitting = [other for other in keys if named_unit(QUANTITIES[other], given)]
        if key in fitting or not fitting:
            return given
    if key in TEMPERATURES and columns[key].header.unit == columns["dry_bulb"].header.unit:
        return reader.options.temperature_unit
    return None


def _is_all_zero(reader: Reader, key: str) -> bool:
    values = reader.records.table.numbers(reader.records.columns[key])
    values = values[~np.isnan(values) & ~is_code(values)]
    return values.size > 0 and not values.any()


def _refuse_zeros(reader: Reader, keys: list[str]) -> None:
    for key in keys:
        if _is_all_zero(reader, key):
            confirm = f" If it really is 0, confirm that with {FLAG}humidity={key}." * (
                key in TEMPERATURES
            )
            raise InputError(
                f"{reader.records.table.source}: the humidity in column "
                f"'{reader.records.columns[key].header.text}' is all zero, which looks like a "
                f"placeholder for missing data. Use a file that has the humidity.{confirm}"
            )


def _sources(reader: Reader, t: np.ndarray, p: np.ndarray, temperature_unit: str) -> list[_Source]:
    options, sources = reader.options, list[_Source]()
    keys = [key for key in HUMIDITIES if key in reader.records.columns]
    if options.humidity and options.humidity not in keys:
        raise InputError(
            f"{reader.records.table.source} has no column of {QUANTITIES[options.humidity].label}. "
            f"Name it with {FLAG}humidity_column=NAME, or choose from: {', '.join(keys)}."
        )
    for key in [options.humidity] if options.humidity else keys:
        implied = temperature_unit if key in TEMPERATURES else ""
        try:
            reading = reader.read(key, _unit_given(reader, key, keys), implied)
        except InputError:
            if sources and not sources[0].is_zero:  # a column that is only a spare may be broken
                continue
            raise
        if reading:
            ratio = to_humidity_ratio(key, reading.values, t, p)
            sources.append(_Source(key, reading, ratio, _is_all_zero(reader, key)))
    # Only the user can vouch for a dew point that is 0 throughout.
    if not sources or (all(source.is_zero for source in sources) and not options.humidity):
        _refuse_zeros(reader, [options.humidity] if options.humidity else keys)
        raise InputError(
            f"{reader.timeline.table.where(0)}: the humidity is missing from here to the end. "
            "Give a dew point, relative humidity, wet bulb or humidity ratio."
        )
    return sources


def _trusted(reader: Reader, sources: list[_Source], saturated: np.ndarray) -> list[_Source]:
    """The preferred column, then those that agree with it. A placeholder gives way."""
    best, *others = sources
    trusted = [best]
    for other in others:
        difference = abs(best.ratio - other.ratio) / saturated
        difference = difference[~np.isnan(difference)]
        mean = float(difference.mean()) if difference.size else 0.0
        if mean <= _DISAGREEMENT:
            trusted.append(other)
        elif best.is_constant and not other.is_zero and (best.is_zero or not other.is_constant):
            reader.repairs.append(
                f"The {best.label} is the same in all {len(reader.records.table):,} rows and "
                f"contradicts the {other.label}, so it was ignored as a placeholder."
            )
            return _trusted(reader, others, saturated)
        elif not other.is_constant:
            cause = (
                f"{best.label} and the {other.label} differ by {100 * mean:.0f} points of "
                "relative humidity on average"
            )
            choice = f"{FLAG}humidity={other.key}"
            # Where only headers say what the columns are, one of them may be something else.
            if mean > _CONTRADICTION and reader.records.format in _ANY_TABLE:
                raise InputError(
                    f"{reader.records.table.source}: the {cause}. "
                    f"Choose one with {choice} (or {best.key})."
                )
            reader.repairs.append(
                f"The {cause}. The {best.label} was used. To use the other, give {choice}."
            )
    return trusted


def read_humidity_ratio(
    reader: Reader, t: np.ndarray, p: np.ndarray, temperature_unit: str
) -> tuple[np.ndarray, dict[str, str]]:
    """The humidity ratio of each step, and the columns that it came from."""
    table, timeline, repairs = reader.records.table, reader.timeline, reader.repairs
    saturated = moist_air.saturation_humidity_ratio(t, p)
    best, *spares = _trusted(reader, _sources(reader, t, p, temperature_unit), saturated)
    repairs.extend(best.reading.notes)
    ratio, used = best.ratio, {best.key: reader.describe(best.key, best.reading)}
    for spare in spares:
        helps = np.isnan(ratio) & ~np.isnan(spare.ratio)
        if helps.any():
            ratio = np.where(helps, spare.ratio, ratio)
            used[spare.key] = reader.describe(spare.key, spare.reading)
            sentence = f"Filled the missing {best.label} in {{}} from the {spare.label}"
            repairs.count_rows(sentence, table, timeline.rows_of(helps))
    # A little excess is sensor error. Much of it, often, is a wrong unit or swapped columns.
    far_over = ratio > 1.25 * saturated
    for wrong, cause in (
        (far_over & (far_over.mean() > 0.25), "is far above saturation, here and in many rows"),
        (ratio < -2e-4, "is lower than that of perfectly dry air at this dry bulb"),
    ):
        if wrong.any():
            raise InputError(
                f"{table.where(timeline.rows_of(wrong)[0])}: the {best.label} {cause}. Check that "
                f"the columns are not swapped, or name the unit with {FLAG}humidity_unit=UNIT."
            )
    excess = _EXCESS.get(best.key, f"the {best.label} was above saturation")
    over = ratio > saturated * (1.0 + 1e-9)
    repairs.count_rows(f"Capped {{}} at saturation, where {excess}", table, timeline.rows_of(over))
    repairs.count_rows("Raised the humidity in {} to zero", table, timeline.rows_of(ratio < 0.0))
    ratio = timeline.filled(np.clip(ratio, 0.0, saturated), best.label, repairs)
    return np.clip(ratio, 0.0, saturated), used

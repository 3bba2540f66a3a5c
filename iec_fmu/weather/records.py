"""What every format's reader hands on: stamps and columns, not yet checked or repaired."""

from dataclasses import dataclass, replace

import numpy as np

from iec_fmu.tables import Column, Table
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.words import counted


def as_weather_table(table: Table, options: Options) -> Table:
    """The table, set to read numbers and to name options as a weather file does."""
    return replace(table, decimal=options.decimal, flag=FLAG, is_range_checked=True)


class Repairs(list[str]):
    """Sentences for the user, gathered while a file is read."""

    def count_rows(self, sentence: str, table: Table, rows: np.ndarray) -> None:
        """Add `sentence` with the number of `rows` for its {}, and the first of them, if any."""
        if len(rows):
            place = "first at " * (len(rows) > 1) + table.place(int(rows.min()))
            self.append(f"{sentence.format(counted(len(rows), 'row'))} ({place}).")


@dataclass(frozen=True)
class Stamps:
    seconds: np.ndarray
    """Since 1970, one for each row of the table."""
    mark: str | None = None
    """The point of its step that a stamp marks (`start`, `middle` or `end`), if that is known."""
    may_have_daylight_saving: bool = False
    has_own_years: bool = True
    """False if the file has no years, or those of a typical year, and was given nominal ones."""
    may_be_utc: bool = False
    """True if nothing says which zone the clock keeps."""


@dataclass(frozen=True)
class Records:
    format: str
    table: Table
    stamps: Stamps
    columns: dict[str, Column]
    """By quantity: `dry_bulb`, one or more humidities, and perhaps `pressure`."""
    location: str = ""
    elevation: float | None = None
    latitude: float | None = None
    is_airport: bool = False
    """True for an airport's reports: one an hour, with specials between and some absent."""
    period_starts: tuple[int, ...] = ()
    """The rows that follow a gap which the file declares, and which is not to be filled."""

"""The options that say how to read an ambiguous table of inputs."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from iec_fmu.errors import InputError, unknown_name
from iec_fmu.weather import options as weather_options

FLAG = "--inputs-option "
_AS_FOR_WEATHER = ("date_order", "stamps", "utc_offset", "step_s", "decimal", "sheet")
_CHOICES = {"period": ("whole", "common"), "gaps": ("refuse", "fill"), "outliers": ("keep", "fill")}
_NAMES = (*_AS_FOR_WEATHER, *_CHOICES, "year", "rows")


@dataclass(frozen=True)
class Options:
    reading: weather_options.Options
    """Those that a weather file takes too."""
    columns: Mapping[str, str]
    """For an input, the user's words for the column that gives it."""
    period: str = "whole"
    gaps: str = "refuse"
    outliers: str | None = None
    year: int | None = None
    """The table's year, to be matched to the weather by month, day and hour."""
    rows: str | None = None
    """Only the rows with a cell that says this are read."""


def check_options(given: Mapping[str, str], inputs: Iterable[str]) -> Options:
    """A key that names one of the `inputs` maps a column to it."""
    texts = {key: str(value).strip() for key, value in given.items()}
    known = [*_NAMES, *inputs]
    for key in sorted(texts.keys() - set(known)):
        raise unknown_name("inputs option or input", key, known)
    chosen = {key: texts[key].lower() for key in _CHOICES if key in texts}
    for key, choice in chosen.items():
        if choice not in _CHOICES[key]:
            choices = ", ".join(_CHOICES[key])
            raise InputError(f"The inputs option {key} is '{choice}'. Choose from: {choices}.")
    if (year := texts.get("year")) and not re.fullmatch(r"\d{4}", year):
        raise InputError(f"The inputs option year is '{year}'. Give one such as 2021.")
    reading = weather_options.check_options({x: texts.get(x) for x in _AS_FOR_WEATHER}, "inputs")
    columns = {key: text for key, text in texts.items() if key not in _NAMES}
    return Options(
        reading, columns, **chosen, year=int(year) if year else None, rows=texts.get("rows")
    )

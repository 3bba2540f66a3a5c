"""The options of every command that takes weather."""

from dataclasses import replace
from typing import Annotated, Any

from iec_fmu.cli.options import option, parse_settings
from iec_fmu.cli.paths import SEVERAL
from iec_fmu.errors import InputError

_CLIMATE = "A weather file, or a bundled climate: miami (the default), golden, chicago or tucson."

Climate = Annotated[str | None, option("NAME|FILE", _CLIMATE)]
Climates = Annotated[list[str] | None, option("NAME|FILE", f"{_CLIMATE} {SEVERAL}")]
WeatherOptions = Annotated[
    list[str] | None,
    option(
        "NAME=VALUE",
        "How to read an ambiguous weather file, as in date_order=dmy, humidity_unit=percent or "
        "elevation=5400ft. May be repeated.",
        "--weather-option",
    ),
]


def parse_weather_options(options: list[str] | None) -> dict[str, Any]:
    """The keyword arguments of `load_weather`."""
    return parse_settings(options, "--weather-option", "date_order=dmy")


def load_climates(
    names: list[str] | None, options: list[str] | None, design: str | None = None
) -> list[Any] | None:
    """The climates, to be sized from `design`. None if nothing is given."""
    from iec_fmu.weather import load_weather
    from iec_fmu.weather.bundled import CLIMATES

    parsed = parse_weather_options(options)
    if parsed and not names:
        raise InputError("--weather-option is for a weather file. Name one with --weather.")
    if not names and design is None:
        return None
    names = list(dict.fromkeys(names or ["miami"]))
    if len(names) > 1 and design not in (None, "header", "year"):
        raise InputError(
            "One .ddy file cannot serve several climates. Put each beside its weather file, "
            "under the same name."
        )
    # With no file among the names, each climate notes that the options went unused.
    files = [name for name in names if name.lower() not in CLIMATES] or names
    climates = (load_weather(name, **parsed if name in files else {}) for name in names)
    return [replace(each, design=design or "") for each in climates]

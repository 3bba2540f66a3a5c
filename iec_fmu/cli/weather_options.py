"""The options of every command that takes weather."""

from typing import Annotated, Any

import typer

from iec_fmu.cli.options import parse_settings
from iec_fmu.cli.paths import SEVERAL
from iec_fmu.errors import InputError

_CLIMATE = "A weather file, or a bundled climate: miami (the default), golden, chicago or tucson."

Climate = Annotated[str | None, typer.Option(metavar="NAME|FILE", help=_CLIMATE)]
Climates = Annotated[
    list[str] | None, typer.Option(metavar="NAME|FILE", help=f"{_CLIMATE} {SEVERAL}")
]
WeatherOptions = Annotated[
    list[str] | None,
    typer.Option(
        "--weather-option",
        metavar="NAME=VALUE",
        help="How to read an ambiguous weather file, as in date_order=dmy, humidity_unit=percent "
        "or elevation=5400ft. May be repeated.",
    ),
]


def parse_weather_options(options: list[str] | None) -> dict[str, Any]:
    """The keyword arguments of `load_weather`."""
    return parse_settings(options, "--weather-option", "date_order=dmy")


def load_climates(names: list[str] | None, options: list[str] | None) -> list[Any] | None:
    """None if neither is given. With no file among the names, each says the options went unused."""
    from iec_fmu.weather import load_weather
    from iec_fmu.weather.bundled import CLIMATES

    parsed = parse_weather_options(options)
    if not names:
        if parsed:
            raise InputError("--weather-option is for a weather file. Name one with --weather.")
        return None
    files = [name for name in names if name.lower() not in CLIMATES] or names
    return [load_weather(name, **parsed if name in files else {}) for name in dict.fromkeys(names)]

"""The flag that settles an ambiguous weather file, shared by every command that takes weather."""

from typing import Annotated, Any

import typer

from iec_fmu.cli.options import parse_settings
from iec_fmu.cli.paths import SEVERAL
from iec_fmu.errors import InputError

Climates = Annotated[
    list[str] | None,
    typer.Option(help=f"miami (the default), golden, chicago, tucson or a file. {SEVERAL}"),
]
WeatherOptions = Annotated[
    list[str] | None,
    typer.Option(
        "--weather-option",
        metavar="KEY=VALUE",
        help="Settle what a weather file leaves open: date_order=dmy, humidity_unit=%, "
        "elevation=5400ft. May be repeated.",
    ),
]


def parse_weather_options(options: list[str] | None) -> dict[str, Any]:
    """The keyword arguments of `load_weather`."""
    for option in options or []:
        if not all(option.partition("=")):
            raise InputError(
                f"--weather-option '{option}' is not KEY=VALUE. Write it as date_order=dmy."
            )
    return parse_settings(options, "--weather-option")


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

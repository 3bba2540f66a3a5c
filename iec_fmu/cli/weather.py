"""`iec-fmu weather`: what was read from a weather file, and every repair."""

from typing import Annotated

import typer

from iec_fmu.cli.options import Json, Units
from iec_fmu.cli.output import print_json, print_table
from iec_fmu.cli.weather_options import WeatherOptions, parse_weather_options


def command(
    source: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A bundled climate, or a file: EPW, TMY, airport records, CSV, xlsx and more.",
        ),
    ],
    weather_options: WeatherOptions = None,
    units: Units = "si",
    as_json: Json = False,
) -> None:
    """Show how a weather file is read and repaired."""
    from iec_fmu.weather import load_weather
    from iec_fmu.weather.showing import summary_tables

    weather = load_weather(source, **parse_weather_options(weather_options))
    if as_json:
        print_json(weather.summary())
        return
    for table in summary_tables(weather, units):
        print_table(*table)
    print("Repairs:" if weather.repairs else "Repairs: none")
    for repair in weather.repairs:
        print(f"- {repair}")

"""`iec-fmu weather`: what was read from a weather file, and every repair."""

from typing import Annotated

import typer

from iec_fmu.cli.options import Json
from iec_fmu.cli.output import print_json, print_table
from iec_fmu.cli.weather_options import WeatherOptions, parse_weather_options

_QUANTITIES = (
    ("Dry bulb", "dry_bulb_C", "°C", 1.0),
    ("Humidity ratio", "humidity_ratio", "g/kg", 1000.0),
    ("Pressure", "pressure_Pa", "Pa", 1.0),
)


def command(
    source: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="An EPW, TMY3, NSRDB, .mos, CSV or xlsx file, or a bundled climate.",
        ),
    ],
    weather_options: WeatherOptions = None,
    as_json: Json = False,
) -> None:
    """Show what is read from a weather file, and every repair."""
    from iec_fmu.weather import load_weather

    summary = load_weather(source, **parse_weather_options(weather_options)).summary()
    if as_json:
        print_json(summary)
        return
    facts = {
        "Format": summary["format"],
        "Location": summary["location"],
        "Period": f"{summary['start']} to {summary['end']}".replace("T", " "),
        "Steps": f"{summary['rows']:,} of {summary['step_s']:g} s ({summary['hours']:,.6g} hours)",
    }
    facts |= {key.replace("_", " ").capitalize(): text for key, text in summary["columns"].items()}
    print_table(summary["name"], ["Item", "Read as"], [row for row in facts.items() if row[1]])
    values = [
        [label, unit, *(scale * summary[f"{kind}_{key}"] for kind in ("min", "mean", "max"))]
        for label, key, unit, scale in _QUANTITIES
    ]
    print_table("Outdoor air", ["Quantity", "Unit", "Lowest", "Mean", "Highest"], values)
    print("Repairs:" if summary["repairs"] else "Repairs: none")
    for repair in summary["repairs"]:
        print(f"- {repair}")

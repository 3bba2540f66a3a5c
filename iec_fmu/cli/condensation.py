"""iec-fmu condensation"""

from pathlib import Path
from typing import Annotated

import typer

from iec_fmu.cli import output
from iec_fmu.cli.options import Json, Settings, Units, file_option, parse_settings
from iec_fmu.cli.paths import check_outputs
from iec_fmu.cli.point_options import Secondary, by_inlet
from iec_fmu.cli.weather_options import Climate, WeatherOptions, parse_weather_options


def command(
    device: Annotated[
        str,
        typer.Argument(
            help="The name or file of a cooler that is modelled cell by cell, such as "
            "condensing_crossflow."
        ),
    ],
    weather: Climate = None,
    secondary: Secondary = None,
    plot: Annotated[
        Path | None, file_option("The chart to write. Default: build/NAME_condensation.png.")
    ] = None,
    weather_options: WeatherOptions = None,
    settings: Settings = None,
    units: Units = "si",
    as_json: Json = False,
) -> None:
    """Chart when outdoor air condenses in a cooler.

    It also counts a climate's hours of no, partial and total condensation.
    """
    from iec_fmu import catalog
    from iec_fmu.cli.air_text import read_air
    from iec_fmu.report import canvas
    from iec_fmu.report.condensation_plot import condensation_figure
    from iec_fmu.studies.condensation import condensation_map
    from iec_fmu.weather import load_weather

    cooler = catalog.load(device, **parse_settings(settings))
    for inlet, text in by_inlet(cooler, None, secondary):
        cooler = cooler.with_values({inlet: read_air(inlet, text, cooler.design_air(inlet))})
    path = plot or Path("build", f"{cooler.name}_condensation.png")
    canvas.check_format(path)
    check_outputs({"--plot": path}, [device, weather])
    climate = load_weather(
        "miami" if weather is None else weather, **parse_weather_options(weather_options)
    )
    found = condensation_map(cooler, climate)
    canvas.save(condensation_figure(found, units), path)
    if as_json:
        output.print_json({"hours": found.hours, "path": str(path), "warnings": found.warnings})
    else:
        total = sum(found.hours.values())
        rows = [(name, x, f"{100 * x / total:.1f} %") for name, x in found.hours.items()]
        output.print_table(
            f"{cooler.name}, {climate.name}", ("Condensation", "Hours", "Share"), rows
        )
        print(f"Wrote {path}")
    for repair in climate.repairs:
        output.note(repair)
    for warning in found.warnings:
        output.warn(warning)

"""iec-fmu run"""

import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from iec_fmu.cli import output
from iec_fmu.cli.options import Json, Occupancy, Settings, parse_settings
from iec_fmu.cli.paths import check_outputs
from iec_fmu.cli.weather_options import WeatherOptions, parse_weather_options
from iec_fmu.errors import ConvergenceWarning, InputError

Device = Annotated[str | None, typer.Option(help="A device's name or file to swap in.")]

_ROWS = (
    ("E_saving_kWh", "E_saving: chiller electricity saved", "kWh"),
    ("E_net_kWh", "E_net: less added fans, pumps and drives", "kWh"),
    ("P_chiller_baseline_kWh", "Chiller electricity of the baseline", "kWh"),
    ("E_saving_index_kWh", "Min's index, m·Δh/COP", "kWh"),
    ("water_m3", "Water use", "m³"),
    ("peak_load_reduction_kW", "Peak load reduction", "kW"),
    ("peak_load_reduction_percent", "Peak load reduction", "%"),
    ("Q_regeneration_kWh", "Regeneration heat", "kWh"),
    ("Q_reheat_kWh", "Reheat", "kWh"),
    ("Q_reheat_baseline_kWh", "Reheat of the baseline", "kWh"),
    ("primary_saving_kWh", "Primary energy saved", "kWh"),
    ("CO2_saving_kg", "CO2 saved", "kg"),
    ("cost_saving", "Cost saved", "currency of the prices"),
    ("unmet_hours", "Unmet", "h"),
    ("unmet_hours_baseline", "Unmet in the baseline", "h"),
    ("unconverged_hours", "Unconverged", "h"),
    ("out_of_range_hours", "Outside a validated range", "h"),
)


def _rows(summary: Mapping[str, Any]) -> Iterator[tuple[str, object, str]]:
    for key, label, unit in _ROWS:
        if summary.get(key) is not None:
            yield label, round(float(summary[key]), 6), unit
    for key, label in (("mode_hours", "Mode"), ("condensation_hours", "Condensation")):
        for name, hours in summary.get(key, {}).items():
            yield f"{label}: {name.replace('_', ' ')}", float(hours), "h"


def command(
    system: Annotated[str, typer.Argument(help="A system's name or file.")],
    weather: Annotated[str, typer.Option(help="miami, golden, chicago or a file.")] = "miami",
    weather_option: WeatherOptions = None,
    cooler: Device = None,
    coil: Device = None,
    chiller: Device = None,
    settings: Settings = None,
    occupancy: Occupancy = None,
    engine: Annotated[str, typer.Option(help="fused, or fmu to co-simulate FMUs.")] = "fused",
    out: Annotated[Path, typer.Option(help="Where the fmu engine writes FMUs.")] = Path("build"),
    csv: Annotated[Path | None, typer.Option(help="Write every step to this file.")] = None,
    report: Annotated[Path | None, typer.Option(help="Write an HTML report.")] = None,
    json: Json = False,
) -> None:
    """Run a system and its baseline over a year of weather."""
    from iec_fmu.studies.annual import run
    from iec_fmu.weather import load_weather

    values = parse_settings(settings)
    for role, device in (("cooler", cooler), ("coil", coil), ("chiller", chiller)):
        if device is not None and values.setdefault(role, device) != device:
            raise InputError(f"Both --{role} and --set name a {role}. Keep one.")
    check_outputs({"--csv": csv, "--report": report}, [system, weather, *values.values()])
    climate = load_weather(weather, **parse_weather_options(weather_option))
    with output.progress() as progress, warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the summary says the same
        result = run(
            system, climate, values, engine=engine, occupancy=occupancy, out=out, progress=progress
        )
    if csv:
        result.to_csv(csv)
    if report:
        from iec_fmu.report import write_report

        write_report(result, report)
    summary = result.summary
    if json:
        output.print_json(summary)
    else:
        with_cooler = f" with {summary['cooler']}" if summary["cooler"] else ""
        title = (
            f"{summary['system']}{with_cooler}, {summary['weather']}, {summary['hours']:,} hours"
        )
        output.print_table(title, ["Figure", "Value", "Unit"], _rows(summary))
    for warning in summary["warnings"]:
        output.warn(warning)

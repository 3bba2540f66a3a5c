"""iec-fmu compare"""

import shutil
import sys
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from iec_fmu.cli import output
from iec_fmu.cli.options import Json, Occupancy, Settings, parse_settings
from iec_fmu.cli.paths import SEVERAL, check_outputs, split_names
from iec_fmu.cli.weather_options import Climates, WeatherOptions, load_climates
from iec_fmu.errors import ConvergenceWarning

Devices = Annotated[list[str] | None, typer.Option(help=f"A device's name or file. {SEVERAL}")]

_FIGURES = {
    "E_saving_kWh": "E_saving\nkWh",
    "E_net_kWh": "E_net\nkWh",
    "Q_added_kWh": "Added\nheat\nkWh",
    "water_m3": "Water\nm³",
    "primary_saving_kWh": "Primary\nsaved\nkWh",
}
_WIDE_TERMINAL = 120


def _print(runs: Sequence[Mapping[str, Any]]) -> None:
    from iec_fmu.report.headline import flags
    from iec_fmu.studies.comparison import LABELS, varying_labels

    varying = varying_labels(runs)
    common = [runs[0][key] for key in LABELS if key not in varying and runs[0][key]]
    if len({run["hours"] for run in runs}) == 1:
        common.append(f"{runs[0]['hours']:,} hours")
    # More columns than a terminal holds would break names and numbers across lines.
    narrow = sys.stdout.isatty() and shutil.get_terminal_size().columns < _WIDE_TERMINAL
    rows = []
    for run in runs:
        names, flagged = [run[key] or "" for key in varying], flags(run)
        figures = [None if run.get(key) is None else round(run[key], 6) for key in _FIGURES]
        if narrow:
            rows.append(["\n  ".join([*names, *(f"! {flag}" for flag in flagged)]), *figures])
        else:
            rows.append([*names, *figures, "\n".join(flagged) or "none"])
    units = _FIGURES.values()
    headings = ["Case", *units] if narrow else [*map(str.title, varying), *units, "Flags"]
    output.print_table(", ".join(common), headings, rows)


def command(
    systems: Annotated[
        list[str] | None, typer.Argument(help="Systems' names or files. Left out: all shipped.")
    ] = None,
    weather: Climates = None,
    weather_option: WeatherOptions = None,
    cooler: Devices = None,
    coil: Devices = None,
    chiller: Devices = None,
    settings: Settings = None,
    occupancy: Occupancy = None,
    csv: Annotated[Path | None, typer.Option(help="Write a row a case to this file.")] = None,
    report: Annotated[Path | None, typer.Option(help="Write an HTML report.")] = None,
    json: Json = False,
) -> None:
    """Run every combination of systems, coolers and climates, for one table."""
    from iec_fmu.catalog import system_files
    from iec_fmu.studies.comparison import compare

    names = split_names("--weather", weather)
    check_outputs({"--csv": csv, "--report": report}, names or ())
    climates = load_climates(names, weather_option) or "miami"
    with output.progress() as progress, warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the summary says the same
        result = compare(
            split_names("The system", systems) or list(system_files()),
            split_names("--cooler", cooler),
            climates,
            parse_settings(settings),
            coils=split_names("--coil", coil),
            chillers=split_names("--chiller", chiller),
            occupancy=occupancy,
            progress=progress,
        )
    if csv:
        result.to_csv(csv)
    if report:
        from iec_fmu.report import write_report

        write_report(result, report)
    if json:
        output.print_json(result.summary)
    else:
        _print(result.summary["runs"])
    for warning in result.summary["warnings"]:
        output.warn(warning)

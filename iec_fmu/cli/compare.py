"""iec-fmu compare"""

import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from iec_fmu.cli import output, report_options, sizing_options, study_options
from iec_fmu.cli.options import Json, Occupancy, Settings, Units, file_option, option
from iec_fmu.cli.paths import SEVERAL, check_outputs, split_names
from iec_fmu.cli.study_options import settings_with
from iec_fmu.cli.weather_options import Climates, WeatherOptions, load_climates

Devices = Annotated[
    list[str] | None, option("DEVICE", f"A device to put in each system. {SEVERAL}")
]

_WIDE_TERMINAL = 140


def _shipped(baseline: str | None) -> list[str]:
    """The shipped systems that have this baseline, or else all, so that the first refuses it."""
    from iec_fmu.catalog import shipped_plants, system_files

    wanted = baseline and baseline.replace("economizer", "economiser")
    having = [name for name, plant in shipped_plants() if plant == wanted] if wanted else []
    return having or list(system_files())


def command(
    systems: Annotated[
        list[str] | None,
        typer.Argument(help="The names or files of systems. Default: all shipped."),
    ] = None,
    weather: Climates = None,
    weather_option: WeatherOptions = None,
    cooler: Devices = None,
    coil: Devices = None,
    chiller: Devices = None,
    baseline: study_options.Baseline = None,
    rank: study_options.Rank = None,
    autosize: sizing_options.Autosize = False,
    margin: sizing_options.Margin = None,
    extreme: sizing_options.Extreme = False,
    standby: sizing_options.Standby = None,
    design_conditions: sizing_options.DesignConditions = None,
    settings: Settings = None,
    occupancy: Occupancy = None,
    inputs: study_options.InputsPath = None,
    inputs_option: study_options.InputsOptions = None,
    tariff: study_options.Tariff = None,
    csv: Annotated[
        Path | None, file_option("Write the results as CSV, a row for each case.")
    ] = None,
    report: Annotated[Path | None, file_option("Write an HTML report.")] = None,
    project: report_options.Project = "",
    client: report_options.Client = "",
    author: report_options.Author = "",
    date: report_options.Date = "",
    currency: report_options.Currency = "",
    workers: study_options.Workers = None,
    scheduler: study_options.Scheduler = None,
    journal: study_options.Journal = None,
    fresh: study_options.Fresh = False,
    units: Units = "si",
    json: Json = False,
) -> None:
    """Compare systems, coolers and climates in one table.

    Every combination is run over the year.
    """
    from iec_fmu.report import overview, write_report
    from iec_fmu.report.wording import Units as Shown
    from iec_fmu.studies.comparison import compare, name_cases

    names, values = split_names("--weather", weather), settings_with(settings, baseline=baseline)
    study_options.add_once(
        values, sizing_options.settings(autosize, margin, extreme, standby, design_conditions)
    )
    files = {"--csv": csv, "--report": report, "--journal": journal}
    check_outputs(files, [*(names or ()), inputs, tariff, *(systems or ()), *(cooler or ())])
    job = report_options.heading(
        bool(report), currency, project=project, client=client, author=author, date=date
    )
    climates = load_climates(names, weather_option, design_conditions) or ["miami"]
    with study_options.resumable(fresh) as progress:
        result = compare(
            split_names("The system", systems) or _shipped(values.get("baseline")),
            split_names("--cooler", cooler),
            climates,
            values,
            coils=split_names("--coil", coil),
            chillers=split_names("--chiller", chiller),
            occupancy=occupancy,
            inputs=study_options.inputs_file(inputs, inputs_option),
            tariff=tariff,
            workers=workers,
            scheduler=scheduler,
            journal=journal,
            resume=not fresh,
            progress=progress,
        )
    if rank:
        result = result.ranked(rank)
    if csv:
        result.to_csv(csv)
    if report:
        write_report(result, report, units=units, **job)
    runs = result.summary["runs"]
    if json:
        output.print_json(result.summary)
    else:
        # More columns than a terminal holds would break names and numbers across lines.
        narrow = sys.stdout.isatty() and shutil.get_terminal_size().columns < _WIDE_TERMINAL
        study_options.print_parts(overview.of_comparison(runs, Shown(units), narrow, rank))
    for note in result.notes:
        output.warn(note)
    for index, name in enumerate(name_cases(runs)):
        cautions = runs[index]["warnings"]
        if cautions and units != "si":
            cautions = overview.sentences(result.runs[index], Shown(units))[0]
        for warning in cautions:
            output.warn(f"{name}: {warning}")

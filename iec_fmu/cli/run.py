"""iec-fmu run"""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from iec_fmu.cli import output, report_options, sizing_options, study_options
from iec_fmu.cli.options import (
    Json,
    Occupancy,
    Settings,
    Units,
    file_option,
    option,
    parse_settings,
    repeated,
    switch,
)
from iec_fmu.cli.paths import check_outputs
from iec_fmu.cli.study_options import Baseline, InputsOptions, InputsPath
from iec_fmu.cli.weather_options import WeatherOptions, parse_weather_options
from iec_fmu.errors import ConvergenceWarning

Device = Annotated[str | None, option("DEVICE", "A device's name or file to swap in.")]


def command(
    system: Annotated[str, typer.Argument(help="A system's name or file.")],
    weather: Annotated[
        str, option("NAME|FILE", "miami, golden, chicago, tucson or a file.")
    ] = "miami",
    weather_option: WeatherOptions = None,
    cooler: Device = None,
    coil: Annotated[
        str | None, option("DEVICE", "A coil to swap in, or none for no mechanical cooling.")
    ] = None,
    chiller: Device = None,
    baseline: Baseline = None,
    plant: Annotated[str | None, option("NAME", "Run only this plant of the system.")] = None,
    control: Annotated[
        str | None, option("external", "With --plant: no dispatcher, and each y_... is an input.")
    ] = None,
    autosize: sizing_options.Autosize = False,
    margin: sizing_options.Margin = None,
    extreme: sizing_options.Extreme = False,
    standby: sizing_options.Standby = None,
    design_conditions: sizing_options.DesignConditions = None,
    settings: Settings = None,
    occupancy: Occupancy = None,
    inputs: InputsPath = None,
    inputs_option: InputsOptions = None,
    tariff: study_options.Tariff = None,
    uncertainty: Annotated[
        bool, switch("--uncertainty", "Give the 5 to 95 % band over assumed constants.")
    ] = False,
    ranges: Annotated[
        list[str] | None,
        repeated(
            "A constant's 5 to 95 % range for --uncertainty: chiller.COP=3.5..5.",
            "--range",
            metavar="NAME=LOW..HIGH",
        ),
    ] = None,
    draws: Annotated[int | None, typer.Option(help="Runs for --uncertainty. Default: 48.")] = None,
    engine: Annotated[str, option("fused|fmu", "fmu co-simulates the parts as FMUs.")] = "fused",
    out: Annotated[Path, option("DIR", "Where the fmu engine writes FMUs.")] = Path("build"),
    csv: Annotated[Path | None, file_option("Write every step to this file.")] = None,
    report: Annotated[Path | None, file_option("Write an HTML report.")] = None,
    xlsx: report_options.Xlsx = None,
    project: report_options.Project = "",
    client: report_options.Client = "",
    author: report_options.Author = "",
    date: report_options.Date = "",
    currency: report_options.Currency = "",
    details: Annotated[
        bool, switch("--details", "Also print auxiliaries, peaks, and hours by mode.")
    ] = False,
    units: Units = "si",
    json: Json = False,
) -> None:
    """Compare a hybrid with conventional plants over a year."""
    from iec_fmu.report import overview, write_report
    from iec_fmu.report.wording import Units as Shown
    from iec_fmu.studies.annual import run
    from iec_fmu.weather import load_weather

    values = study_options.settings_with(
        settings, cooler=cooler, coil=coil, chiller=chiller, baseline=baseline, plant=plant,
        control=control,
    )  # fmt: skip
    study_options.add_once(
        values, sizing_options.settings(autosize, margin, extreme, standby, design_conditions)
    )
    read = [system, weather, inputs, tariff, *map(str, values.values())]
    check_outputs({"--csv": csv, "--report": report, "--xlsx": xlsx}, read)
    job = report_options.heading(
        bool(report or xlsx), currency, project=project, client=client, author=author, date=date
    )
    climate = load_weather(weather, **parse_weather_options(weather_option))
    climate = replace(climate, design=design_conditions) if design_conditions else climate
    with output.progress() as progress, warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the summary says the same
        result = run(
            system, climate, values, engine=engine, occupancy=occupancy, tariff=tariff, out=out,
            inputs=study_options.inputs_file(inputs, inputs_option), progress=progress,
            uncertainty=parse_settings(ranges, "--range") or uncertainty, draws=draws,
        )  # fmt: skip
    if csv:
        result.to_csv(csv)
    for path in filter(None, (report, xlsx)):
        write_report(result, path, units=units, **job)
    if json:
        output.print_json(result.summary)
    else:
        study_options.print_parts(overview.of_run(result, Shown(units, currency), details))
    cautions, notes = overview.sentences(result, Shown(units))
    for warning in cautions:
        output.warn(warning)
    for note in notes if details else ():
        output.note(note)

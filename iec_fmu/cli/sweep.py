"""iec-fmu sweep"""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from iec_fmu.cli import output, sizing_options, study_options
from iec_fmu.cli.options import (
    Json,
    Occupancy,
    Settings,
    Units,
    file_option,
    option,
    parse_settings,
    repeated,
)
from iec_fmu.cli.paths import SEVERAL, check_outputs, split_names
from iec_fmu.cli.point_options import (
    PRIMARY,
    SECONDARY,
    DesignPoint,
    Pressure,
    Size,
    at_pressure,
    sized_device,
    typed_air,
)
from iec_fmu.cli.study_options import add_once
from iec_fmu.cli.weather_options import Climates, WeatherOptions, load_climates


def command(
    subjects: Annotated[
        list[str], typer.Argument(help="Names or files of systems, or of devices.")
    ],
    vary: Annotated[
        list[str] | None,
        repeated(
            "A list of values, or a range and a count: gap=2,3,5mm or gap=2mm..9mm:8.",
            metavar="NAME=VALUES",
        ),
    ] = None,
    weather: Climates = None,
    weather_option: WeatherOptions = None,
    cooler: Annotated[
        list[str] | None, option("DEVICE", f"A device to put in each system. {SEVERAL}")
    ] = None,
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
    design_point: DesignPoint = False,
    primary: Annotated[list[str] | None, repeated(PRIMARY, metavar="AIR")] = None,
    secondary: Annotated[list[str] | None, repeated(SECONDARY, metavar="AIR")] = None,
    pressure: Pressure = None,
    size: Size = None,
    show: Annotated[
        list[str] | None, repeated("A result to print and plot, such as E_net_kWh.", metavar="NAME")
    ] = None,
    csv: Annotated[Path | None, file_option("Write every result as CSV.")] = None,
    plot: Annotated[Path | None, file_option("Write a plot: .png, .svg or .pdf.")] = None,
    workers: study_options.Workers = None,
    scheduler: study_options.Scheduler = None,
    journal: study_options.Journal = None,
    fresh: study_options.Fresh = False,
    units: Units = "si",
    json: Json = False,
) -> None:
    """Run a parametric study.

    It runs every combination of values, climates, coolers and systems, and resumes if stopped.
    """
    from iec_fmu import catalog
    from iec_fmu.report import canvas, overview, sweep_plot
    from iec_fmu.report.wording import Units as Shown
    from iec_fmu.studies.case_table import ranking
    from iec_fmu.studies.sweeping import sweep

    if plot:
        canvas.check_format(plot)
    names = split_names("--weather", weather)
    check_outputs(
        {"--csv": csv, "--plot": plot, "--journal": journal}, [*(names or ()), inputs, tariff]
    )
    varied: dict[str, Any] = {"cooler": split_names("--cooler", cooler)} if cooler else {}
    add_once(varied, parse_settings(vary, "--vary"))
    values = study_options.settings_with(settings, baseline=baseline)
    add_once(values, sizing_options.settings(autosize, margin, extreme, standby, design_conditions))
    sources = [sized_device(subject, size) for subject in split_names("A name", subjects) or ()]
    if primary or secondary or pressure:
        design_point = True
        widest = max(map(catalog.load, sources), key=lambda each: len(each.model.inlets))
        air = typed_air(widest, primary or [], secondary or [], pressure)
        add_once(varied, air)
        add_once(values, at_pressure(widest, pressure, but=air))
    climates = load_climates(names, weather_option, design_conditions)
    with study_options.resumable(fresh) as progress:
        result = sweep(
            sources,
            varied,
            values,
            weather=climates,
            occupancy=occupancy,
            inputs=study_options.inputs_file(inputs, inputs_option),
            tariff=tariff,
            design_point=design_point,
            workers=workers,
            scheduler=scheduler,
            journal=journal,
            resume=not fresh,
            progress=progress,
        )
    if result.reused:
        print(f"{result.reused:,} finished cases came from the journal.", file=sys.stderr)
    all_failed = all(row["status"] == "failed" for row in result.rows)
    figures = [] if all_failed else sweep_plot.choose_figures(result, show)
    if rank and figures:
        figures = list(dict.fromkeys([ranking(result.rows, rank)[0], *figures]))
    if plot and figures:
        sweep_plot.plot_sweep(result, plot, figures, units=units)
    if rank and figures:
        result = result.ranked(rank)
    if csv:
        result.to_csv(csv)
    if json:
        output.print_json(
            {
                "cases": result.rows,
                "units": result.units,
                "reused": result.reused,
                "warnings": result.warnings,
            }
        )
    else:
        study_options.print_parts(overview.of_sweep(result, figures, Shown(units)))
    for warning in result.warnings:
        output.warn(warning)
    if all_failed:
        raise typer.Exit(1)

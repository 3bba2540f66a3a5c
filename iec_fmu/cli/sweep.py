"""iec-fmu sweep"""

import sys
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

from iec_fmu.cli import output, study_options
from iec_fmu.cli.options import Json, Occupancy, Settings, parse_settings, repeated
from iec_fmu.cli.paths import SEVERAL, check_outputs, split_names
from iec_fmu.cli.study_options import DesignPoint, Pressure, Size, add_once
from iec_fmu.cli.weather_options import Climates, WeatherOptions, load_climates
from iec_fmu.errors import ConvergenceWarning

MOST_ROWS_SHOWN = 200


def _print(result: Any, figures: list[str]) -> None:
    labels = [name for axis in result.axes for name in axis]
    columns = list(dict.fromkeys([*labels, *figures, "status"]))
    units = {name: "" if unit == "1" else unit for name, unit in result.units.items()}
    output.print_table(
        f"{len(result.rows):,} cases",
        [f"{n} [{units[n]}]" if units[n] and not n.endswith(units[n]) else n for n in columns],
        ([row[name] for name in columns] for row in result.rows[:MOST_ROWS_SHOWN]),
    )
    if len(result.rows) > MOST_ROWS_SHOWN:
        print(f"These are the first {MOST_ROWS_SHOWN}. --csv and --json have them all.")


def command(
    subjects: Annotated[
        list[str], typer.Argument(help="Names or files of systems, or of devices.")
    ],
    vary: Annotated[
        list[str] | None,
        repeated("A list or a range: gap=2,3,5mm or gap=2mm..9mm:8.", metavar="NAME=VALUES"),
    ] = None,
    weather: Climates = None,
    weather_option: WeatherOptions = None,
    cooler: Annotated[
        list[str] | None, typer.Option(help=f"A device to put in each system. {SEVERAL}")
    ] = None,
    settings: Settings = None,
    occupancy: Occupancy = None,
    design_point: DesignPoint = False,
    primary: Annotated[
        list[str] | None, repeated("Air at the first inlet: '35C 40% 800m3/h'.")
    ] = None,
    secondary: Annotated[list[str] | None, repeated("Air at the second inlet.")] = None,
    pressure: Pressure = None,
    size: Size = None,
    show: Annotated[list[str] | None, repeated("A figure to print and to plot.")] = None,
    csv: Annotated[Path | None, typer.Option(help="Write every figure to this file.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Write a plot: .png, .svg or .pdf.")] = None,
    workers: Annotated[int | None, typer.Option(help="Local cores to use. Default: all.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    journal: Annotated[
        Path | None, typer.Option(help="Keep finished cases here. Default: in the cache.")
    ] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Run finished cases again.")] = False,
    json: Json = False,
) -> None:
    """Run every combination of values, climates, coolers and systems. It resumes if stopped."""
    from iec_fmu import catalog
    from iec_fmu.report import sweep_plot
    from iec_fmu.studies.sweeping import sweep

    if plot:
        sweep_plot.check_format(plot)
    names = split_names("--weather", weather)
    check_outputs({"--csv": csv, "--plot": plot, "--journal": journal}, names or ())
    varied: dict[str, Any] = {"cooler": split_names("--cooler", cooler)} if cooler else {}
    add_once(varied, parse_settings(vary, "--vary"))
    values: dict[str, Any] = parse_settings(settings)
    sources = [
        study_options.sized(subject, size) for subject in split_names("A name", subjects) or ()
    ]
    if primary or secondary or pressure:
        design_point = True
        widest = max(map(catalog.load, sources), key=lambda each: len(each.model.inlets))
        air = study_options.typed_air(widest, primary or [], secondary or [], pressure)
        add_once(varied, air)
        add_once(values, study_options.at_pressure(widest, pressure, but=air))
    climates = load_climates(names, weather_option)
    try:
        with output.progress() as progress, warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # the table says the same
            result = sweep(
                sources,
                varied,
                values,
                weather=climates,
                occupancy=occupancy,
                design_point=design_point,
                workers=workers,
                scheduler=scheduler,
                journal=journal,
                resume=not fresh,
                progress=progress,
            )
    except KeyboardInterrupt:
        again = "without --fresh" if fresh else "again"
        print(f"Stopped. Run the same command {again} to resume.", file=sys.stderr)
        raise typer.Exit(130) from None
    if result.reused:
        print(f"{result.reused:,} finished cases came from the journal.", file=sys.stderr)
    if csv:
        result.to_csv(csv)
    all_failed = all(row["status"] == "failed" for row in result.rows)
    figures = [] if all_failed else sweep_plot.choose_figures(result, show)
    if plot and figures:
        sweep_plot.plot_sweep(result, plot, figures)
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
        _print(result, figures)
    for warning in result.warnings:
        output.warn(warning)
    if all_failed:
        raise typer.Exit(1)

"""iec-fmu fit"""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from iec_fmu.cli import output
from iec_fmu.cli.options import (
    Json,
    Settings,
    Units,
    file_option,
    option,
    parse_settings,
    repeated,
    switch,
)
from iec_fmu.cli.point_options import Size
from iec_fmu.errors import InputError
from iec_fmu.units import Display


def _unused_name(stem: str) -> Path:
    """An earlier fit is only replaced when it is named."""
    names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
    return next(
        Path(f"{name}.toml")
        for name in names
        if not any(Path(name + suffix).exists() for suffix in (".toml", ".png"))
    )


def command(
    device: Annotated[
        str, typer.Argument(help="A cooler, wheel, recovery device or pad, or its file.")
    ],
    points: Annotated[
        Path | None, typer.Argument(help="A data sheet, test points or a log: CSV or xlsx.")
    ] = None,
    parameter: Annotated[
        list[str] | None,
        repeated("A parameter to fit, with any bounds: gap=3..5mm.", metavar="NAME[=LOW..HIGH]"),
    ] = None,
    regression: Annotated[
        bool,
        switch(
            "--regression",
            "Fit a polynomial regression (Comino et al.) to the points, or without points to the "
            "device's own model.",
        ),
    ] = False,
    second_order: Annotated[
        bool, switch("--second-order", "Add squared terms to the regression.")
    ] = False,
    ranges: Annotated[
        list[str] | None,
        repeated(
            "The range of a regression's factor, as in T_primary=24..45C.",
            "--range",
            metavar="NAME=LOW..HIGH",
        ),
    ] = None,
    settings: Settings = None,
    size: Size = None,
    ignore: Annotated[
        list[str] | None, repeated("A column to leave out.", metavar="COLUMN")
    ] = None,
    sheet: Annotated[str | None, option("NAME", "The worksheet that holds the points.")] = None,
    decimal: Annotated[
        str | None, option("point|comma", "The decimal mark, if it is unclear.")
    ] = None,
    log: Annotated[
        bool | None,
        switch(
            "--log/--no-log",
            "Whether the file is a test rig's log, whose steady periods are averaged. Default: "
            "detected.",
        ),
    ] = None,
    out: Annotated[Path | None, file_option("The .toml device file to write.")] = None,
    plot: Annotated[
        Path | None,
        file_option("The parity plot: .png, .svg or .pdf. Default: beside the device file."),
    ] = None,
    units: Units = "si",
    json: Json = False,
) -> None:
    """Calibrate a device from a data sheet or tests.

    The result is a device file, which every other command accepts.
    """
    from iec_fmu.catalog import load_device
    from iec_fmu.files import replacing
    from iec_fmu.models._device_file import save_device
    from iec_fmu.report.canvas import check_format
    from iec_fmu.studies import fitting
    from iec_fmu.studies.fitting.points import check_cooler, check_fittable
    from iec_fmu.studies.fitting.reading import read_points
    from iec_fmu.studies.fitting.tables import tables

    if Path(device).suffix.lower() in (".csv", ".xlsx", ".txt"):
        raise InputError(f"Name the device before the test points: iec-fmu fit DEVICE {device}")
    if regression and parameter:
        raise InputError("--regression fits its own coefficients. Leave out --parameter.")
    if not regression and points is None:
        raise InputError("Give test points, or --regression.")
    if not regression and (second_order or ranges):
        raise InputError("--second-order and --range are for a regression. Add --regression.")
    if out and out.suffix.lower() != ".toml":
        raise InputError(f"Cannot write a device to '{out}'. End its name in .toml.")
    if plot:
        check_format(plot)
    start = load_device(device)
    (check_cooler if regression else check_fittable)(start)
    start = (start if size is None else start.sized_for(size)).with_values(parse_settings(settings))
    tests = points and read_points(points, start, ignore or (), sheet, decimal, log, "--")
    with output.progress() as progress:
        progress("Fitting", 0, 1)
        if regression:
            spans = parse_settings(ranges, "--range")
            result = fitting.fit_regression(start, tests, second_order=second_order, ranges=spans)
        else:
            items = (item.partition("=") for text in parameter or [] for item in text.split(","))
            result = fitting.fit(start, tests, {n.strip(): span or None for n, _, span in items})
        progress("Fitting", 1, 1)
    out = out or _unused_name(result.device.name)
    plot = plot or out.with_suffix(".png")
    with replacing(out) as scratch:  # both files, or neither
        save_device(result.device, scratch)
        result.plot(plot, units=units)
    if json:
        output.print_json({"device_file": str(out), "plot": str(plot), **result.summary})
    else:
        for table in tables(result, Display(units)):
            output.print_table(*table)
        print(f"Wrote {out} and {plot}.")
    for warning in result.warnings:
        output.warn(warning)

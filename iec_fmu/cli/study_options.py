"""Options that `run`, `compare`, `sweep` and `optimize` share."""

import shutil
import sys
import textwrap
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from iec_fmu.cli import output
from iec_fmu.cli.options import file_option, option, parse_settings, repeated, switch
from iec_fmu.errors import ConvergenceWarning, InputError
from iec_fmu.progress import Progress

_PLAIN = str.maketrans("−", "-")

Baseline = Annotated[
    str | None,
    option("PLANT", "The conventional plant that savings are counted against. Default: coil."),
]
InputsPath = Annotated[
    str | None,
    file_option(
        "A CSV or xlsx table of loads, set points or prices over time. Name each column as for "
        "--set, with its unit: 'T_supply [F]'.",
        "--inputs",
    ),
]
InputsOptions = Annotated[
    list[str] | None,
    repeated(
        "How to read --inputs, as in period=common, stamps=end or decimal=comma; or which column "
        "gives an input, as in 'it_load=Meter 3 [kW]'.",
        metavar="NAME=VALUE",
    ),
]
Tariff = Annotated[
    str | None, file_option("An electricity tariff from OpenEI's Utility Rate Database, as JSON.")
]
Rank = Annotated[
    str | None,
    option(
        "PLANT",
        "Sort by the net saving against this plant, or against the 'best' conventional one. The "
        "name of any result also works.",
    ),
]
Workers = Annotated[int | None, option("N", "Processor cores to use. Default: all.")]
Scheduler = Annotated[str | None, option("ADDRESS", "Run on this Dask scheduler's workers.")]
Journal = Annotated[
    Path | None,
    file_option(
        "Where finished cases are kept, so that a stopped study can resume. Default: in the cache."
    ),
]
Fresh = Annotated[bool, switch("--fresh", "Run every case again, ignoring the journal.")]


def settings_with(settings: list[str] | None, **flags: str | None) -> dict[str, Any]:
    """What --set gives, and the flags that stand for a setting of their own name."""
    values: dict[str, Any] = parse_settings(settings)
    for name, value in flags.items():
        if value is not None and values.setdefault(name, value) != value:
            raise InputError(f"Both --{name} and --set name a {name}. Keep one.")
    return values


def inputs_file(path: str | None, options: list[str] | None) -> Any:
    if path is None:
        if options:
            raise InputError("--inputs-option is for a file of inputs. Name one with --inputs.")
        return None
    from iec_fmu.studies.inputs import InputsFile

    return InputsFile(path, parse_settings(options, "--inputs-option", "period=common"))


@contextmanager
def resumable(fresh: bool) -> Iterator[Progress]:
    """Show progress, and on Ctrl+C say how to resume. The table reports unconverged cases."""
    try:
        with output.progress() as progress, warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            yield progress
    except KeyboardInterrupt:
        again = "without --fresh" if fresh else "again"
        print(f"Stopped. Run the same command {again} to resume.", file=sys.stderr)
        raise typer.Exit(130) from None


def print_parts(parts: Iterable[Any]) -> None:
    """Tables and paragraphs, with the minus sign that every console has."""
    for part in parts:
        if isinstance(part, str):
            width = min(shutil.get_terminal_size().columns, 100) - 1
            text = part.replace("−", "-")
            print(textwrap.fill(text, width) if sys.stdout.isatty() else text, end="\n\n")
        else:
            rows = (
                [cell.translate(_PLAIN) if isinstance(cell, str) else cell for cell in row]
                for row in part.rows
            )
            output.print_table(part.title, part.columns, rows)


def add_once(settings: dict[str, Any], more: dict[str, Any]) -> None:
    for name, value in more.items():
        if name in settings:
            raise InputError(f"Two options both set '{name}'. Keep one.")
        settings[name] = value

"""Choosing the subcommand, and turning bad input into one line and exit status 2."""

import importlib
import io
import os
import sys
from collections.abc import Sequence

from iec_fmu._version import __version__
from iec_fmu.errors import InputError, unknown_name

COMMANDS = (
    "list", "show", "new", "rate", "export", "run", "weather",
    "compare", "sweep", "optimize", "fit", "validate",
)  # fmt: skip


def _dispatch(arguments: list[str]) -> None:
    import typer

    if arguments == ["--version"]:
        print(f"iec-fmu {__version__}")
        return
    names: Sequence[str] = COMMANDS
    if arguments and not arguments[0].startswith("-"):
        if arguments[0] not in COMMANDS:
            raise unknown_name("command", arguments[0], COMMANDS)
        names = arguments[:1]  # importing the others would only slow the start
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(help="Indirect evaporative coolers as FMUs, and the energy they save.")(
        lambda: None
    )
    for name in names:
        app.command(name)(importlib.import_module(f"iec_fmu.cli.{name}").command)
    app(arguments or ["--help"], prog_name="iec-fmu")


def main(arguments: Sequence[str] | None = None) -> None:
    # Nothing here multiplies large matrices, and OpenBLAS's thread pool is slow to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks many characters
    try:
        _dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)

"""The options that head a report."""

from pathlib import Path
from typing import Annotated, Any

import typer

from iec_fmu.errors import InputError


def _option(text: str) -> Any:
    return typer.Option(help=text, metavar="TEXT", show_default=False, rich_help_panel="Report")


Project = Annotated[str, _option("The project's name, for the first page.")]
Client = Annotated[str, _option("The client's name.")]
Author = Annotated[str, _option("The author's name.")]
Date = Annotated[str, _option("The report's date, printed as typed.")]
Currency = Annotated[str, _option("The currency's label, such as EUR. Prices are not converted.")]
Xlsx = Annotated[
    Path | None, typer.Option(help="Write a workbook of the schedule and the hourly results.")
]


def heading(is_written: bool, currency: str, **texts: str) -> dict[str, str]:
    """The arguments of `write_report`. Without a file, only the currency would be seen."""
    for name in (name for name, text in texts.items() if text and not is_written):
        raise InputError(f"--{name} is for a report. Name a file for one with --report.")
    return {**texts, "currency": currency}

"""Plots, and the HTML report. Matplotlib and Jinja are imported on first use."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from iec_fmu.studies.comparison import Comparison
    from iec_fmu.studies.results import Run

__all__ = ["write_report"]


def write_report(
    result: "Run | Comparison", path: str | os.PathLike[str], *, units: str = "si"
) -> None:
    """Write what `run` or `compare` gave as one HTML page that needs no other file.

    `units` is 'si' or 'ip'.
    """
    from iec_fmu.files import write_text
    from iec_fmu.report.page import render
    from iec_fmu.report.wording import Units

    write_text(path, render(result, Units(units)))

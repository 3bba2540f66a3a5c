"""What the tables of comparisons and sweeps share, so that their columns and files agree."""

import csv
import os
from collections.abc import Iterable, Mapping
from typing import Any

from iec_fmu.files import replacing
from iec_fmu.weather import Weather

_ENDINGS = {"_kWh": "kWh", "_kW": "kW", "_m3": "m3", "_kg": "kg", "_percent": "%"}


def total_unit(name: str) -> str:
    """The unit of a run's total, which its name carries."""
    endings = (unit for ending, unit in _ENDINGS.items() if name.endswith(ending))
    return next(endings, "h" if "hours" in name else "currency" if name == "cost_saving" else "")


def unequal_lengths(climates: Mapping[str, Weather]) -> list[str]:
    """A warning if the totals of these climates cannot be set side by side."""
    hours = {name: len(each) * each.step_s / 3600 for name, each in climates.items()}
    if len(set(hours.values())) < 2:
        return []
    lengths = ", ".join(f"{name} {length:,g} h" for name, length in hours.items())
    return [f"The climates differ in length ({lengths}), and so do the totals."]


def write_csv(
    path: str | os.PathLike[str], rows: Iterable[Mapping[str, Any]], units: Mapping[str, str]
) -> None:
    """Write the columns of `units`, with each unit in the header."""
    header = (f"{name} [{unit}]" if unit else name for name, unit in units.items())
    # Excel needs the byte-order mark to read '°C' and file names as UTF-8.
    with (
        replacing(path) as scratch,
        scratch.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(map(_as_text, header))
        writer.writerows([_as_text(row.get(name)) for name in units] for row in rows)


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell

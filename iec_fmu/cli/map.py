"""iec-fmu map"""

import math
from pathlib import Path
from typing import Annotated

from iec_fmu.cli import output
from iec_fmu.cli.options import (
    Json,
    Settings,
    Subject,
    Units,
    file_option,
    parse_settings,
    repeated,
)
from iec_fmu.cli.paths import check_outputs
from iec_fmu.cli.point_options import Pressure, Size, at_pressure, load_sized
from iec_fmu.errors import InputError
from iec_fmu.units import Display


def _tidy(number: float) -> float:
    """Seven digits, and 0 for what is only rounding."""
    return float(f"{number:.7g}") if abs(number) > 1e-10 else 0.0


def command(
    device: Subject,
    vary: Annotated[
        list[str] | None,
        repeated(
            "A list of values, or a range and a count, as in primary_in.dry_bulb=25..45C:5. Vary "
            "any input or parameter, or an inlet's dry_bulb, wet_bulb, dew_point, "
            "relative_humidity, humidity_ratio, m_flow or p.",
            metavar="NAME=VALUES",
        ),
    ] = None,
    csv: Annotated[
        Path | None, file_option("The file to write. Default: build/NAME_map.csv.")
    ] = None,
    size: Size = None,
    pressure: Pressure = None,
    settings: Settings = None,
    units: Units = "si",
    as_json: Json = False,
) -> None:
    """Write a performance map as a CSV table.

    It has the outputs for every combination of the values that you vary.
    """
    from iec_fmu.studies.case_table import write_csv
    from iec_fmu.studies.performance_map import STATES, performance_map

    values, ranges = parse_settings(settings), parse_settings(vary, "--vary")
    states = {name: values.pop(name) for name in list(values) if name.partition(".")[2] in STATES}
    component = load_sized(device, size, values)
    pressures = at_pressure(component, pressure)
    for name in ranges.keys() & {*values, *states, *pressures}:
        raise InputError(f"'{name}' is both set and varied. Keep one.")
    path = csv or Path("build", f"{component.name}_map.csv")
    check_outputs({"--csv": path}, [device])
    table = performance_map(component.with_values(pressures), ranges | states, held=values)
    labels, cells = {}, {}
    for column in table.columns:
        labels[column.name], numbers = column.shown(Display(units))
        cells[column.name] = [_tidy(x) if math.isfinite(x) else "" for x in numbers]
    labels["status"] = ""
    rows = zip(*cells.values(), table.status, strict=True)
    write_csv(path, (dict(zip(labels, row, strict=True)) for row in rows), labels)
    if as_json:
        output.print_json(
            {
                "path": str(path),
                "rows": len(table.status),
                "units": labels,
                "warnings": table.warnings,
            }
        )
    else:
        print(f"Wrote {len(table.status):,} rows of {len(labels)} columns to {path}")
    for warning in table.warnings:
        output.warn(warning)

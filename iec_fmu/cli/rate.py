"""iec-fmu rate"""

import warnings
from pathlib import Path
from typing import Annotated, Any

from iec_fmu.cli import output
from iec_fmu.cli.options import Json, Settings, Subject, Units, file_option, parse_settings
from iec_fmu.cli.paths import check_outputs
from iec_fmu.cli.point_options import (
    Pressure,
    Primary,
    Secondary,
    Size,
    at_pressure,
    by_inlet,
    load_sized,
)
from iec_fmu.errors import ConvergenceWarning
from iec_fmu.units import Display

_AIR_KEYS = (
    "dry_bulb_C", "wet_bulb_C", "dew_point_C", "relative_humidity", "humidity_ratio", "m_flow", "p",
)  # fmt: skip


def _at_point(device: Any, air: dict[str, str], pressure: str | None) -> Any:
    from iec_fmu.cli.air_text import read_air

    device = device.with_values(at_pressure(device, pressure))
    return device.with_values(
        {port: read_air(port, text, device.design_air(port)) for port, text in air.items()}
    )


def _print(device: Any, ports: dict[str, Any], result: Any, display: Display) -> None:
    from iec_fmu.core import showing
    from iec_fmu.core.model import FLAGS

    if ports:
        output.print_table(*showing.air_table(f"{device.name}: air", ports, display))
    signals, values = (
        (*device.model.inputs, *device.model.outputs, *FLAGS),
        {**device.values, **result},
    )
    output.print_table(*showing.signals_table(f"{device.name}: signals", signals, values, display))


def _write_fields(device: Any, plot: Path | None, table: Path | None, units: str) -> None:
    from iec_fmu.report import canvas
    from iec_fmu.report.fields_plot import fields_figure
    from iec_fmu.studies.case_table import write_csv
    from iec_fmu.studies.fields import cell_rows, shown_fields

    fields = device.fields()
    if plot is not None:
        canvas.check_format(plot)
        canvas.save(fields_figure(fields, f"Inside {device.name}", units), plot)
    if table is not None:
        shown = shown_fields(fields, Display(units))
        write_csv(table, cell_rows(shown), {name: each.unit for name, each in shown.items()})


def command(
    device: Subject,
    primary: Primary = None,
    secondary: Secondary = None,
    pressure: Pressure = None,
    size: Size = None,
    plot: Annotated[
        Path | None,
        file_option(
            "Plot the temperatures, humidities and condensation inside a cooler that is modelled "
            "cell by cell."
        ),
    ] = None,
    fields: Annotated[
        Path | None, file_option("Write those values as CSV, a row for each cell.")
    ] = None,
    settings: Settings = None,
    units: Units = "si",
    json: Json = False,
) -> None:
    """Evaluate one operating point. Whatever you leave out keeps its design value."""
    from iec_fmu.core.breaches import limit_sentences, limit_writer

    check_outputs({"--plot": plot, "--fields": fields}, [device])
    component = load_sized(device, size, parse_settings(settings))
    inlets = [inlet.name for inlet in component.model.inlets]
    component = _at_point(component, dict(by_inlet(component, primary, secondary)), pressure)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ConvergenceWarning)
        result = component()
    if plot or fields:
        _write_fields(component, plot, fields, units)
    ports = {name: component.design_air(name) for name in inlets}
    ports |= {outlet.name: result[outlet.name] for outlet in component.model.outlets}
    display = Display("si" if json else units)
    cautions, notes = limit_sentences(component, result, show=limit_writer(display))
    cautions = [*(str(warning.message) for warning in caught), *cautions]
    if json:
        states = {
            port: {key: getattr(air, key.removesuffix("_C")) for key in _AIR_KEYS}
            for port, air in ports.items()
        }
        output.print_json({
            "device": component.name, "air": states, "outputs": result,
            "warnings": cautions, "notes": notes,
        })  # fmt: skip
    else:
        _print(component, ports, result, display)
        for path in filter(None, (plot, fields)):
            print(f"Wrote {path}")
    for note in notes:
        output.note(note)
    for caution in cautions:
        output.warn(caution)

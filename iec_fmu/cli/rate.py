"""iec-fmu rate"""

import warnings
from typing import Annotated, Any

import typer

from iec_fmu.cli import output
from iec_fmu.cli.options import Json, Settings, parse_settings
from iec_fmu.cli.study_options import Pressure, at_pressure, by_inlet
from iec_fmu.errors import ConvergenceWarning

_AIR_COLUMNS = (
    ("dry_bulb_C", "dry_bulb", "Dry bulb °C", 1),
    ("wet_bulb_C", "wet_bulb", "Wet bulb °C", 1),
    ("dew_point_C", "dew_point", "Dew point °C", 1),
    ("relative_humidity", "relative_humidity", "RH %", 100),
    ("humidity_ratio", "humidity_ratio", "W g/kg", 1000),
    ("m_flow", "m_flow", "Flow kg/s", 1),
    ("p", "p", "p Pa", 1),
)


def _at_point(device: Any, air: dict[str, str], pressure: str | None) -> Any:
    from iec_fmu.cli.air_text import read_air

    device = device.with_values(at_pressure(device, pressure))
    return device.with_values(
        {port: read_air(port, text, device.design_air(port)) for port, text in air.items()}
    )


def _print(device: Any, states: dict[str, Any], result: Any) -> None:
    from iec_fmu.core.model import FLAGS

    if states:
        output.print_table(
            f"{device.name}: air",
            ["Port", *(heading for _, _, heading, _ in _AIR_COLUMNS)],
            (
                [port, *(float(state[key] * factor) for key, _, _, factor in _AIR_COLUMNS)]
                for port, state in states.items()
            ),
        )
    rows = []
    for each in (*device.model.inputs, *device.model.outputs, *FLAGS):
        value = device.values[each.name] if each in device.model.inputs else result[each.name]
        factor, unit = (3600, "kg/h") if each.unit == "kg/s" else (1, each.unit)
        rows.append(
            [each.name, round(value * factor, 9), "" if unit == "1" else unit, each.description]
        )
    output.print_table(f"{device.name}: signals", ["Name", "Value", "Unit", "Meaning"], rows)


def command(
    device: Annotated[str, typer.Argument(help="A device's or a system's name or file.")],
    primary: Annotated[
        str | None, typer.Option(help="Air at the first inlet: '35C 40% 800m3/h'.")
    ] = None,
    secondary: Annotated[
        str | None, typer.Option(help="Air at the second inlet: '24C wb=17C 0.25kg/s'.")
    ] = None,
    pressure: Pressure = None,
    size: Annotated[
        float | None, typer.Option(help="First size it for this flow in kg/s, or load in W.")
    ] = None,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """Evaluate one operating point. What is not given stays at the design point."""
    from iec_fmu import catalog
    from iec_fmu.studies.totals import NOISE

    values = parse_settings(settings)
    if size is None:
        component = catalog.load(device, **values)
    else:
        component = catalog.load(device).sized_for(size).with_values(values)
    inlets = [inlet.name for inlet in component.model.inlets]
    component = _at_point(component, dict(by_inlet(component, primary, secondary)), pressure)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ConvergenceWarning)
        result = component()
    ports = {name: component.design_air(name) for name in inlets}
    ports |= {outlet.name: result[outlet.name] for outlet in component.model.outlets}
    states = {
        port: {key: getattr(state, attribute) for key, attribute, _, _ in _AIR_COLUMNS}
        for port, state in ports.items()
    }
    cautions = [str(warning.message) for warning in caught]
    if result.range_excess > NOISE:
        cautions.append(
            f"This point is outside the validated range (range_excess {result.range_excess:.2g})."
        )
    if json:
        output.print_json(
            {"device": component.name, "air": states, "outputs": result, "warnings": cautions}
        )
    else:
        _print(component, states, result)
    for caution in cautions:
        output.warn(caution)

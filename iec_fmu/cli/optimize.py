"""iec-fmu optimize"""

import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

from iec_fmu.cli import output, sizing_options, study_options
from iec_fmu.cli.options import (
    Json,
    Occupancy,
    Settings,
    Subject,
    Units,
    file_option,
    option,
    parse_settings,
    repeated,
    switch,
)
from iec_fmu.cli.point_options import (
    DesignPoint,
    Pressure,
    Primary,
    Secondary,
    Size,
    at_pressure,
    sized_device,
    typed_air,
)
from iec_fmu.cli.study_options import add_once
from iec_fmu.cli.weather_options import Climate, WeatherOptions, load_climates
from iec_fmu.errors import ConvergenceWarning
from iec_fmu.units import Display


def _limits(text: str) -> Any:
    return repeated(text, metavar="NAME=VALUE")


def _print(result: Any, units: Display) -> None:
    summary, model = result.summary, result.component.model
    declared = (*model.flat_inputs, *model.parameters, *model.outputs)
    differences = {each.name for each in declared if each.difference}

    def in_units(name: str, unit: str, *numbers: float) -> list[Any]:
        if name == "supply_temperature":
            unit, numbers = "°C", tuple(number - 273.15 for number in numbers)
        shown = units.of(unit, name, difference=name in differences)
        return [*(shown(each) for each in numbers), "" if shown.label == "1" else shown.label]

    subject = summary.get("system") or summary["device"]
    where = summary["weather"] or "one operating point"
    against = f" against {summary['baseline']}" if summary.get("baseline") else ""
    output.print_table(
        f"{subject}{against}, {where}, for the {summary['direction']} "
        f"{summary['objective']}: {summary['status']}",
        ["Variable", "Start", "Chosen", "From", "To", "Unit", "Held by"],
        (
            [
                name,
                *in_units(name, each["unit"], each["start"], each["value"], *each["bounds"]),
                f"{each['at_bound']} bound" if each["at_bound"] else "",
            ]
            for name, each in summary["variables"].items()
        ),
    )

    def limits(name: str) -> str:
        return "; ".join(
            f"{each['kind'].replace('_', ' ')} "
            f"{output.format_value(in_units(name, each['unit'], each['limit'])[0])}: "
            f"{each['state']}"
            for each in summary["limits"]
            if each["name"] == name
        )

    output.print_table(
        "Figures",
        ["Figure", "Start", "Chosen", "Unit", "Limit"],
        (
            [name, *in_units(name, each["unit"], each["start"], each["value"]), limits(name)]
            for name, each in summary["figures"].items()
        ),
    )


def command(
    subject: Subject,
    vary: Annotated[
        list[str] | None,
        repeated("A parameter to choose, with its bounds: gap=2mm..9mm.", metavar="NAME=LOW..HIGH"),
    ] = None,
    objective: Annotated[
        str,
        option(
            "NAME",
            "Maximise E_net (the net electricity saved), capacity or COP, or minimise volume or "
            "life_cycle_cost. min:NAME or max:NAME sets the direction.",
        ),
    ] = "E_net",
    at_most: Annotated[
        list[str] | None,
        _limits("An upper limit, such as volume=0.4, pressure_drop=150 or supply_temperature=22C."),
    ] = None,
    at_least: Annotated[list[str] | None, _limits("A lower limit, such as capacity=5kW.")] = None,
    within_range: Annotated[
        bool, switch("--within-range", "Stay inside the model's validated range.")
    ] = False,
    weather: Climate = None,
    weather_option: WeatherOptions = None,
    cooler: Annotated[str | None, option("DEVICE", "A device to put in the system.")] = None,
    baseline: study_options.Baseline = None,
    autosize: sizing_options.Autosize = False,
    margin: sizing_options.Margin = None,
    extreme: sizing_options.Extreme = False,
    standby: sizing_options.Standby = None,
    design_conditions: sizing_options.DesignConditions = None,
    settings: Settings = None,
    occupancy: Occupancy = None,
    inputs: study_options.InputsPath = None,
    inputs_option: study_options.InputsOptions = None,
    tariff: study_options.Tariff = None,
    design_point: DesignPoint = False,
    primary: Primary = None,
    secondary: Secondary = None,
    pressure: Pressure = None,
    size: Size = None,
    out: Annotated[Path | None, file_option("Write the chosen cooler to this .toml file.")] = None,
    units: Units = "si",
    json: Json = False,
) -> None:
    """Find the best design of a cooler, within limits."""
    from iec_fmu import catalog
    from iec_fmu.studies.optimisation import optimize
    from iec_fmu.studies.optimisation.optimum import UNUSABLE, check_savable

    varied, source = parse_settings(vary, "--vary"), sized_device(subject, size)
    values = study_options.settings_with(settings, cooler=cooler, baseline=baseline)
    add_once(values, sizing_options.settings(autosize, margin, extreme, standby, design_conditions))
    if "_cost" in objective:
        values.setdefault("autosize", True)
    component = catalog.load(source, **values)
    if primary or secondary or pressure:
        design_point = True
        air = typed_air(
            component, [primary] if primary else [], [secondary] if secondary else [], pressure
        )
        add_once(values, at_pressure(component, pressure, but=air))
        add_once(values, {port: state for port, typed in air.items() for state in typed.values()})
    if out:
        check_savable(component, list(varied), out)
    names = None if weather is None else [weather]
    climates = load_climates(names, weather_option, design_conditions)
    with output.progress() as progress, warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the summary says the same
        result = optimize(
            source,
            varied,
            values,
            objective=objective,
            at_most=parse_settings(at_most, "--at-most"),
            at_least=parse_settings(at_least, "--at-least"),
            within_range=within_range,
            weather=climates[0] if climates else None,
            occupancy=occupancy,
            inputs=study_options.inputs_file(inputs, inputs_option),
            tariff=tariff,
            design_point=design_point,
            progress=progress,
        )
    # The result is printed first, so that a file that cannot be written does not lose it.
    if json:
        output.print_json(result.summary)
    else:
        _print(result, Display(units))
    for warning in result.summary["warnings"]:
        output.warn(warning)
    if any(flag in result.status for flag in UNUSABLE):
        if out:
            output.warn(f"The result is {result.status}, so '{out}' was not written.")
        raise typer.Exit(1)
    if out:
        result.save_device(out)

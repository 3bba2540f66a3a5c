"""A fit as tables, for the console and for notebooks."""

import math

from iec_fmu.core.showing import SI, Table, values_table
from iec_fmu.studies.fitting.result import Fit
from iec_fmu.units import Display
from iec_fmu.units.display import Shown

_READ_IN = {"kg/kg": (1000.0, "g/kg"), "kg/s": (3600.0, "kg/h"), "1": (1.0, "-")}
_ERRORS = ("rmsd", "max_deviation", "cross_validated_rmsd", "cross_validated_max_deviation")


def shown_as(name: str, unit: str, display: Display, difference: bool = False) -> Shown:
    """The unit in which people read a result, or an error in it."""
    if unit == "°C" and difference:
        unit = "K"
    factor, label = _READ_IN.get(unit, (1.0, unit)) if name != "flow" else (1.0, unit)
    shown = display.of(label, name, difference=difference)
    return shown._replace(factor=factor * shown.factor)


def tables(result: Fit, display: Display = SI) -> list[Table]:
    device = result.device
    found = [_parameters(result, display)]
    if result.assumed:
        assumed = (device.settable[name] for name in result.assumed)
        found.append(
            values_table("Not in the data, and so assumed", assumed, device.values, display)
        )
    factors = getattr(device.model, "factors", ()) if _is_regression(result) else ()
    rows = []
    for factor in factors:
        shown = display.of({"K": "°C", "kg/kg": "g/kg"}.get(factor.unit, ""))
        ends = (shown(factor.natural(end)) for end in result.valid_range[factor.name])
        rows.append([factor.name, *ends, shown.label])
    if rows:
        found.append(Table("Valid range", ["Factor", "From", "To", "Unit"], rows))
    return [*found, _errors(result, display)]


def _is_regression(result: Fit) -> bool:
    """Its valid range is by factor, where that of fitted parameters is by port variable."""
    return "T_primary" in result.valid_range


def _known(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _parameters(result: Fit, display: Display) -> Table:
    rows = []
    for name, each in result.parameters.items():
        shown = display.variable(result.device.settable[name])
        figures = (_known(shown(x)) for x in (each.value, each.low, each.high))
        rows.append([name, *figures, "" if each.unit == "1" else shown.label])
    title = "Coefficients, for °C and g/kg" if _is_regression(result) else "Parameters"
    return Table(title, ["Name", "Value", "95 % from", "to", "Unit"], rows)


def _errors(result: Fit, display: Display) -> Table:
    rows = []
    for name, each in result.quantities.items():
        shown, figures = shown_as(name, each.unit, display, difference=True), each.summary
        errors = [_known(round(shown(figures[key]), 7)) for key in _ERRORS]
        rows.append([name, shown.label, figures["points"], *errors, figures["worst_line"]])
    return Table(
        f"Errors (unseen: {result.validation.removeprefix('none: ')})",
        ["Quantity", "Unit", "Points", "RMSD", "Max", "Unseen RMSD", "Unseen max", "Worst line"],
        rows,
    )

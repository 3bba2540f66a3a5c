"""A component's variables as FMI sees them, and what an FMU refuses. For every back end."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from iec_fmu.core.breaches import NOISE
from iec_fmu.core.component import Component
from iec_fmu.core.limits import Limit
from iec_fmu.core.variables import FLOW_NOISE, Output, Settable
from iec_fmu.fmi.names import check_variable_names
from iec_fmu.physics import moist_air
from iec_fmu.physics.ops import Real

_INPUT_NOISE = 1e-6
"""Share of the nominal value. Importers nudge inputs by less than this to take differences."""
REVERSAL_NOISE = 1e-4
"""Share of the design flow. Modelica's fluid libraries regularise flows below it."""
_TYPICAL_OUTPUT = {"W": 1e3, "Pa": 1e2, "K": 300.0, "kg/s": 1e-3, "kg/kg": 0.01}
_NOT_XML = re.compile("[^\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]+")


@dataclass(frozen=True)
class Variable:
    """`slack` is how far past a limit a value still counts as that limit."""

    reference: int
    name: str
    causality: str
    unit: str
    description: str
    difference: bool
    nominal: float
    start: float | None = None
    limits: tuple[float, float] | None = None
    slack: float = 0.0
    is_air_flow: bool = False

    @property
    def bounds(self) -> tuple[float, float]:
        return self.limits or (-math.inf, math.inf)


def fmu_variables(component: Component) -> list[Variable]:
    """Inputs, parameters, then outputs. A variable's place is its value reference."""
    model = component.model
    declared: list[tuple[str, Settable | Output]] = [
        *(("input", each) for each in model.flat_inputs),
        *(("parameter", each) for each in model.parameters),
        *(("output", each) for each in model.flat_outputs),
    ]
    check_variable_names(component.name, (each.name for _, each in declared))
    air_flows, variables = {f"{inlet.name}.m_flow" for inlet in model.inlets}, []
    for reference, (causality, each) in enumerate(declared):
        unit, description = one_line(each.unit) or "1", one_line(each.description)
        shared = reference, each.name, causality, unit, description, each.difference
        if isinstance(each, Output):
            typical = 1.0 if each.difference else _TYPICAL_OUTPUT.get(unit, 1.0)
            variables.append(Variable(*shared, float(each.nominal or typical)))
            continue
        start, (low, high) = component.values[each.name], map(float, each.limits)
        nominal = float(each.nominal or abs(start) or 1.0)
        slack = _INPUT_NOISE * nominal if causality == "input" else 0.0
        if unit == "kg/s" and low == 0:
            slack = FLOW_NOISE
        if is_air_flow := each.name in air_flows:
            slack = max(FLOW_NOISE, REVERSAL_NOISE * start)
        variables.append(Variable(*shared, nominal, start, (low, high), slack, is_air_flow))
    return variables


def warning_status(variables: Sequence[Variable]) -> Variable:
    """The FMI layer's own parameter. It gives way to a model's variable of the same name."""
    name, taken = "warning_status", {each.name.replace(".", "_") for each in variables}
    while name in taken:
        name = f"fmu_{name}"
    text = "Whether a native FMU returns fmi2Warning (1), which stops some importers, or only logs"
    return Variable(len(variables), name, "parameter", "1", text, False, 1.0, 0.0, (0.0, 1.0))


def limit_noise(limit: Limit) -> float:
    """How far past a bound is rounding, in the limit's unit."""
    return NOISE * limit.excess_scale


def most_water(kelvin: Real, p: Real) -> Real:
    """The `X_w` above which air at an inlet is impossible.

    Up to it, air past saturation only raises `range_excess`: solvers overshoot, and in frost,
    air that is saturated over water is well past saturation over ice.
    """
    saturated = moist_air.saturation_humidity_ratio(kelvin - moist_air.ZERO_CELSIUS, p)
    return moist_air.mass_fraction(1.1 * saturated + 0.0005)


def one_line(text: str) -> str:
    """Line breaks, and characters that XML cannot hold, become a space."""
    return _NOT_XML.sub(" ", text).strip()

"""Test points: the conditions of each test, and what was measured in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.model import Model
from iec_fmu.core.result import Result
from iec_fmu.core.tracing import is_shipped
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.models.coolers.packaged_unit import PackagedUnit
from iec_fmu.physics.moist_air import ZERO_CELSIUS, humidity_ratio_from_mass_fraction
from iec_fmu.studies.fitting.steady import Log

DRY_BULB, HUMIDITY = ".dry_bulb_C", ".humidity_ratio"
LEAST_SPAN = 0.08
"""Of a flow's logarithm. With less, the flow counts as held: density alone changes it that much."""


@dataclass(frozen=True)
class Points:
    source: str
    conditions: Mapping[str, Array]
    """Inputs and parameters by FMU name, in SI."""
    measured: Mapping[str, Array]
    """Outputs in SI, or an outlet's `DRY_BULB` or `HUMIDITY`. NaN where there is no reading."""
    lines: np.ndarray
    """Where each point stands in its table."""
    notes: list[str] = field(default_factory=list)
    """What was assumed or left out in reading them."""
    log: Log | None = None
    """The rig's log, if the points are its steady periods."""
    is_data_sheet: bool = False
    """Whether they are a maker's figures, to be reproduced, and not readings with scatter."""

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, rows: Any) -> "Points":
        return replace(
            self,
            conditions={name: values[rows] for name, values in self.conditions.items()},
            measured={name: values[rows] for name, values in self.measured.items()},
            lines=self.lines[rows],
        )

    def value(self, name: str, device: Component) -> Array:
        """A condition at each point: the table's, or else the device's."""
        return self.conditions.get(name, np.full(len(self), device.values.get(name, np.nan)))


def output_behind(quantity: str) -> str:
    return quantity.replace(DRY_BULB, ".forward.T").replace(HUMIDITY, ".forward.X_w")


def from_output(quantity: str, output: Array) -> tuple[Array, Any]:
    """The quantity, and its slope with the output behind it."""
    if quantity.endswith(HUMIDITY):
        return humidity_ratio_from_mass_fraction(output), 1.0 / (1.0 - output) ** 2
    return (output - ZERO_CELSIUS if quantity.endswith(DRY_BULB) else output), 1.0


def read_off(result: Result, quantities: Any) -> dict[str, Array]:
    return {name: from_output(name, result[output_behind(name)])[0] for name in quantities}


def is_packaged(model: Model) -> bool:
    return isinstance(model, PackagedUnit)


def check_cooler(device: Component) -> None:
    if is_packaged(device.model):
        raise InputError(
            "A regression cannot describe a packaged unit's input power. Leave out --regression."
        )
    if device.model.kind != "cooler":
        raise InputError(
            f"{device.name} is not a cooler, so it has no regression. Fit its parameters."
        )


def check_fittable(device: Component) -> None:
    """A user's own model may be anything that has air and parameters."""
    model = device.model
    is_ours = model.kind in ("cooler", "wheel", "recovery") or "effectiveness" in device.values
    if not (model.inlets and model.outlets and (is_ours or not is_shipped(type(model)))):
        raise InputError(
            f"{device.name} is not a cooler, a desiccant wheel, a recovery device or a pad. "
            "Choose one from: iec-fmu list"
        )


def covers(tested: Array, design: float) -> bool:
    """Whether a design flow lies among the tested ones, give or take 5 %."""
    return bool(0.95 * tested.min() <= design <= 1.05 * tested.max())

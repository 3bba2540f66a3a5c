"""Test points: the conditions of each test, and what was measured in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.result import Result
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.physics.moist_air import ZERO_CELSIUS, humidity_ratio_from_mass_fraction

DRY_BULB, HUMIDITY = ".dry_bulb_C", ".humidity_ratio"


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


def check_cooler(device: Component) -> None:
    if device.model.kind != "cooler":
        raise InputError(f"{device.name} is not a cooler. Choose one from: iec-fmu list")


def covers(tested: Array, design: float) -> bool:
    """Whether a design flow lies among the tested ones, give or take 5 %."""
    return bool(0.95 * tested.min() <= design <= 1.05 * tested.max())

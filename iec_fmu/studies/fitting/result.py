"""What a fit returns, and the checks that both kinds of fit share."""

import math
import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from iec_fmu import views
from iec_fmu.core.component import Component
from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.core.result import Result
from iec_fmu.core.variables import Array
from iec_fmu.errors import ConvergenceWarning
from iec_fmu.studies.fitting.points import DRY_BULB, HUMIDITY, Points, read_off
from iec_fmu.studies.fitting.steady import Log

CONFIDENCE = 0.95
MOST_FOLDS = 10
RELATIVE_UNCERTAINTY = 0.02
_POOR_FIT = 5.0
"""An RMSD of this many times a quantity's usual uncertainty draws a warning."""


@dataclass(frozen=True)
class Estimate:
    """A fitted parameter in SI. Its 95 % interval is infinite if the data leave it open."""

    value: float
    low: float
    high: float
    unit: str


@dataclass(frozen=True, eq=False)
class Agreement:
    """One quantity: at the fitted points, and at points that the fit did not see."""

    unit: str
    lines: Array
    measured: Array
    fitted: Array
    unseen_measured: Array
    unseen_predicted: Array

    @property
    def rmsd(self) -> float:
        return _rms(self.fitted - self.measured)

    @property
    def relative_errors(self) -> Array:
        """Shares of each measured value, or of 1 % of the largest where it is smaller."""
        size = np.abs(self.measured)
        return np.abs(self.fitted - self.measured) / np.maximum(size, 0.01 * size.max() or 1)

    @property
    def summary(self) -> dict[str, Any]:
        misses = np.abs(self.fitted - self.measured)
        unseen = np.abs(self.unseen_predicted - self.unseen_measured)
        return {
            "unit": "K" if self.unit == "°C" else self.unit,
            "points": len(misses),
            "rmsd": self.rmsd,
            "max_deviation": float(misses.max()),
            "worst_line": int(self.lines[misses.argmax()]),
            "cross_validated_rmsd": _rms(unseen),
            "cross_validated_max_deviation": float(unseen.max()) if len(unseen) else math.nan,
        }


@dataclass(frozen=True, eq=False)
class Fit:
    """The calibrated `device`, with how well it is known. Read its `warnings`."""

    device: Component
    parameters: Mapping[str, Estimate]
    quantities: Mapping[str, Agreement]
    validation: str
    """How the cross-validated errors were found."""
    valid_range: Mapping[str, tuple[float, float]]
    """In SI: a regression's factors, or else the conditions of the test points."""
    warnings: list[str]
    assumed: list[str] = field(default_factory=list)
    """Parameters that matter in use, and that a data sheet left open."""
    log: Log | None = None
    """A rig's log, with the steady periods that became the points."""

    def plot(self, path: str | os.PathLike[str] | None = None, *, units: str = "si") -> Any:
        """A Matplotlib figure of the fit against the data, and of what was kept of a log.

        With a `path` it is also saved, as PNG, SVG or PDF.
        """
        return views.show("parity.plot_parity", self, path, units)

    def _repr_html_(self) -> str:
        return views.show("notebook.fit_html", self)

    def __repr__(self) -> str:
        errors = {name: float(f"{each.rmsd:.3g}") for name, each in self.quantities.items()}
        return f"<Fit of {self.device.name}: RMSD {errors}, warnings {self.warnings}>"

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "parameters": {name: asdict(each) for name, each in self.parameters.items()},
            "quantities": {name: each.summary for name, each in self.quantities.items()},
            "validation": self.validation,
            "valid_range": dict(self.valid_range),
            "assumed": {name: self.device.values[name] for name in self.assumed},
            "steady_periods": self.log.kept_lines if self.log else None,
            "warnings": self.warnings,
        }


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2))) if len(values) else math.nan


def uncertainty(quantity: str, measured: Array) -> float:
    """The measurement uncertainty of a good test rig. It weighs one quantity against another."""
    if quantity.endswith((DRY_BULB, HUMIDITY)):
        return 0.2 if quantity.endswith(DRY_BULB) else 2e-4
    return RELATIVE_UNCERTAINTY * _rms(measured[~np.isnan(measured)]) or 1.0


def evaluate(device: Component, points: Points) -> Result:
    """Without a Python warning: `warnings_about` reports unconverged points with the rest."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        return device({k: v for k, v in points.conditions.items() if k in device.settable})


def cross_validate(
    points: Points, refit: Callable[[Points], Component], fewest: int
) -> tuple[dict[str, Array], str]:
    """Each point as predicted by a fit made without it, from at least `fewest` points."""
    predicted = {name: np.full(len(points), np.nan) for name in points.measured}
    count = min(len(points), MOST_FOLDS)
    folds = np.random.default_rng(0).permutation(len(points)) % count
    if len(points) - np.bincount(folds).max() < fewest:
        return predicted, "none: too few points"
    for held_out in (folds == fold for fold in range(count)):
        result = evaluate(refit(points.only(~held_out)), points.only(held_out))
        for name, values in read_off(result, predicted).items():
            predicted[name][held_out] = values
    return predicted, f"{count}-fold cross-validation"


def agreements(
    device: Component, points: Points, unseen: Points, predicted: Mapping[str, Array]
) -> dict[str, Agreement]:
    units = {output.name: output.unit for output in device.model.outputs}
    found = {}
    for name, fitted in read_off(evaluate(device, points), points.measured).items():
        known = ~np.isnan(points.measured[name])
        checked = ~np.isnan(unseen.measured[name] - predicted[name])
        found[name] = Agreement(
            units.get(name) or ("°C" if name.endswith(DRY_BULB) else "kg/kg"),
            *(values[known] for values in (points.lines, points.measured[name], fitted)),
            *(values[name][checked] for values in (unseen.measured, predicted)),
        )
    return found


def warnings_about(
    device: Component,
    points: Points,
    quantities: Mapping[str, Agreement],
    unseen_counts: bool = True,
) -> list[str]:
    """Warnings about the fitted device at the points.

    A sheet's unseen error does not count: it is mostly that of guessing its first or last row.
    """
    result, found = evaluate(device, points), []
    if count := int(np.sum(result.residual > RESIDUAL_TOLERANCE)):
        found.append(f"The model did not converge at {count} of the points. Do not use this fit.")
    for name, each in quantities.items():
        figures, usual = each.summary, uncertainty(name, each.measured)
        unit = "" if each.unit == "1" else f" {figures['unit']}"
        if each.rmsd > _POOR_FIT * usual:
            found.append(
                f"The fit misses {name} by {each.rmsd:.3g}{unit} (RMSD). Check the data's units "
                "and the device's size, or fit other parameters or terms."
            )
        elif unseen_counts and figures["cross_validated_rmsd"] > max(2 * each.rmsd, 2 * usual):
            found.append(
                f"Away from the fitted points, {name} is off by "
                f"{figures['cross_validated_rmsd']:.3g}{unit} (RMSD). Take that as the accuracy "
                "of the fit."
            )
    return found

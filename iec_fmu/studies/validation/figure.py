"""One published figure beside ours, and the rule that judges it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from iec_fmu.core.air import Air
from iec_fmu.physics.ops import Real

RELATIVE_TOLERANCE = 0.1
TEMPERATURE_TOLERANCE = 0.5
Span = tuple[float, float]


@dataclass(frozen=True)
class Figure:
    """A number, a range or a statement from a paper, with what a device gives for it."""

    where: str
    quantity: str
    device: str
    basis: str
    """How the paper got it: "measured" or "modelled"."""
    unit: str
    published: float | Span | str
    ours: float | Span | str
    deviation: float | None
    """Ours less the paper's, or how far ours lies outside its range. None for a statement."""
    tolerance: float | None
    agrees: bool
    fitted: bool = False
    """A parameter of the device was set from this figure, so agreement proves little."""


@dataclass
class Sheet:
    """Collects the figures of one paper. `about` sets the source of those that follow."""

    figures: list[Figure] = field(default_factory=list)
    where: str = ""
    device: str = ""
    basis: str = "modelled"

    def about(self, where: str, device: str = "", basis: str = "") -> None:
        self.where, self.device, self.basis = where, device or self.device, basis or self.basis

    def number(
        self,
        quantity: str,
        unit: str,
        published: float | Span,
        ours: Real,
        tolerance: float | None = None,
        *,
        fitted: bool = False,
    ) -> None:
        """`ours` may be several values. Then the furthest from the paper's counts."""
        low, high = published if isinstance(published, tuple) else (published, published)
        values = np.ravel(ours).astype(float)
        nearest = np.clip(values, low, high)
        worst = int(np.abs(values - nearest).argmax())
        deviation = float(values[worst] - nearest[worst])
        if tolerance is None:
            relative = RELATIVE_TOLERANCE * abs(float(nearest[worst]))
            tolerance = TEMPERATURE_TOLERANCE if unit == "°C" else relative
        shown = (float(values.min()), float(values.max())) if np.ndim(ours) else float(ours)
        agrees = abs(deviation) <= tolerance + 1e-12
        origin = self.where, quantity, self.device, self.basis
        self.figures.append(
            Figure(*origin, unit, published, shown, deviation, tolerance, agrees, fitted)
        )

    def claim(self, quantity: str, published: str, ours: str, holds: Any) -> None:
        origin = self.where, quantity, self.device, self.basis
        self.figures.append(Figure(*origin, "", published, ours, None, None, bool(holds)))

    def trend(self, quantity: str, published: str, values: Sequence[float] | Real) -> None:
        """`published` is "rises" or "falls", and must hold at every step."""
        found = direction(values)
        ours = f"{found}: {values[0]:.3g} to {values[-1]:.3g}"
        self.claim(quantity, published, ours, found == published)


def direction(values: Sequence[float] | Real) -> str:
    steps = np.diff(values)
    if np.ptp(values) < 1e-6 * np.abs(values).max():
        return "constant"
    if (steps > 0).all() or (steps < 0).all():
        return "rises" if steps[0] > 0 else "falls"
    return "rises, then falls" if steps[0] > 0 else "falls, then rises"


def flowing(air: Air, volume_flow: Real) -> Air:
    """The air at a flow in m³/s."""
    return air.replace(m_flow=volume_flow * air.density)

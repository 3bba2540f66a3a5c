"""The design problem in the form that a search wants: a unit cube, a merit and margins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.core.variables import Array
from iec_fmu.studies.optimisation.measures import Measure, Signals
from iec_fmu.studies.optimisation.response import Response

_COMPLEX_STEP = 1e-20
_DIFFERENCE_STEP = 1e-4
_KELVIN_SCALE = 10.0
"""A share of an absolute temperature means little, so its margin counts in tens of kelvin."""


@dataclass(frozen=True)
class Limit:
    name: str
    measure: Measure
    value: float
    is_most: bool
    scale: float = 0.0
    """What the margin is a share of, if not the limit itself."""

    def margins(self, signals: Signals) -> list[complex]:
        """Shares of the limit that are left: negative when it is broken."""
        scale = _KELVIN_SCALE if self.measure.unit == "K" else self.scale or abs(self.value) or 1.0
        if self.is_most:
            return [(self.value - part) / scale for part in self.measure.parts(signals)]
        return [(self.measure(signals) - self.value) / scale]


@dataclass(frozen=True, eq=False)
class Trial:
    """A design that was evaluated, at the place `z` in the unit cube."""

    z: Array
    merit: float
    margins: Array
    converged: bool

    @property
    def violation(self) -> float:
        return float(np.sum(np.minimum(self.margins, 0.0) ** 2))

    @property
    def rank(self) -> tuple[bool, float, float]:
        """Least is best."""
        return not self.converged, self.violation, -self.merit


class Problem:
    """Positive variables are spread by ratio, so that a range of 1 to 100 is searched evenly."""

    def __init__(
        self,
        response: Response,
        bounds: Mapping[str, tuple[float, float]],
        objective: Measure,
        limits: Sequence[Limit],
        minimise: bool = False,
    ) -> None:
        self._sign = -1.0 if minimise else 1.0
        self.response, self._objective, self._limits = response, objective, limits
        self._low, self._high = np.array(list(bounds.values()), dtype=float).T
        self._by_ratio = self._low > 0
        self._origin = self._spread(self._low)
        self._width = self._spread(self._high) - self._origin
        self.size = len(bounds)
        self.trials: dict[bytes, Trial] = {}
        self._last_signals: tuple[bytes, Signals] = b"", {}
        self._last_slopes: tuple[bytes, Array] = b"", np.empty(0)

    def _spread(self, x: Array) -> Array:
        return np.where(self._by_ratio, np.log(np.where(self._by_ratio, x, 1.0)), x)

    def place(self, x: Array) -> Array:
        return (self._spread(np.clip(x, self._low, self._high)) - self._origin) / self._width

    def values(self, z: Array) -> Array:
        """At a face of the cube a variable is exactly its bound."""
        spread = self._origin + z * self._width
        x = np.where(self._by_ratio, np.exp(np.where(self._by_ratio, spread, 0.0)), spread)
        x = np.clip(x, self._low, self._high)
        return np.where(z <= 0, self._low, np.where(z >= 1, self._high, x))

    def signals(self, z: Array) -> Signals:
        if self._last_signals[0] != z.tobytes():
            self._last_signals = z.tobytes(), self.response.signals(self.values(z))
        return self._last_signals[1]

    def trial(self, z: Array) -> Trial:
        z = np.clip(z, 0.0, 1.0)
        if z.tobytes() not in self.trials:
            signals = self.signals(z)
            row = self._row(signals)
            converged = np.isfinite(row).all() and np.all(signals["residual"] <= RESIDUAL_TOLERANCE)
            merit = float(row[0]) if np.isfinite(row).all() else -np.inf
            margins = np.where(np.isfinite(row[1:]), row[1:], -1e3)
            self.trials[z.tobytes()] = Trial(z, merit, margins, bool(converged))
        return self.trials[z.tobytes()]

    def slopes(self, z: Array) -> Array:
        """The derivatives of the merit, in the first row, and of each margin."""
        z = np.clip(z, 0.0, 1.0)
        if self._last_slopes[0] != z.tobytes():
            slopes = self._exact(z) if self.response.exact else None
            if slopes is None or not np.isfinite(slopes).all():
                slopes = self._differences(z)
            self._last_slopes = z.tobytes(), slopes
        return self._last_slopes[1]

    def _row(self, signals: Signals) -> Array:
        margins = (margin for limit in self._limits for margin in limit.margins(signals))
        with np.errstate(all="ignore"):
            return np.array([self._sign * self._objective(signals), *margins])

    def _exact(self, z: Array) -> Array:
        """A complex step carries the signals' derivatives through the measures' formulas."""
        x, signals = self.values(z), self.signals(z)
        columns = [
            self._row({n: signals[n] + 1j * _COMPLEX_STEP * slope for n, slope in slopes.items()})
            for slopes in self.response.slopes(x)
        ]
        stretch = self._width * np.where(self._by_ratio, x, 1.0)
        return np.column_stack(columns).imag / _COMPLEX_STEP * stretch

    def _differences(self, z: Array) -> Array:
        columns = []
        for index, step in enumerate(_DIFFERENCE_STEP * np.eye(self.size)):
            ahead, behind = self.trial(z + step), self.trial(z - step)
            with np.errstate(invalid="ignore"):
                rise = np.r_[ahead.merit - behind.merit, ahead.margins - behind.margins]
            columns.append(rise / (ahead.z - behind.z)[index])
        return np.nan_to_num(np.column_stack(columns), posinf=0.0, neginf=0.0)

"""A device's misfit at test points as a least-squares problem, with exact derivatives."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.physics.ops import ca
from iec_fmu.studies.fitting.points import Points, from_output, output_behind, read_off
from iec_fmu.studies.fitting.result import RELATIVE_UNCERTAINTY, evaluate, uncertainty
from iec_fmu.studies.fitting.steps import is_auxiliary

_MOST_EVALUATIONS = 200


class Problem:
    """The unknowns `x` are the parameters over their `scale`, so that each is near 1."""

    def __init__(
        self, device: Component, points: Points, bounds: Mapping[str, tuple[float, float] | None]
    ) -> None:
        """A parameter without bounds has its declared limits."""
        self.bounds = {name: span or device.settable[name].limits for name, span in bounds.items()}
        self.device, self.names = device, list(bounds)
        self.sigma = {name: uncertainty(name, values) for name, values in points.measured.items()}
        self._low, self._high = np.array(list(self.bounds.values()), dtype=float).T
        start = np.clip([device.values[name] for name in bounds], self._low, self._high)
        self.scale = np.where(start != 0, np.abs(start), np.minimum(self._high - self._low, 1.0))
        self.start, self.low, self.high = (v / self.scale for v in (start, self._low, self._high))
        self._slopes = self._differentiate() if tracing.can_trace(device.model) else None

    def _differentiate(self) -> Any:
        model, x = self.device.model, ca.SX.sym("x", len(self.names))
        u, p, _ = tracing.symbols(model)
        chosen = dict(zip(self.names, ca.vertsplit(x * self.scale), strict=True))
        values = [chosen.get(each.name, p[i]) for i, each in enumerate(model.parameters)]
        outputs = [output.name for output in model.flat_outputs]
        y = tracing.trace(model)(u, ca.vertcat(*values))
        y = y[[outputs.index(output_behind(name)) for name in self.sigma]]
        slopes = ca.jtimes(y, x, ca.SX.eye(x.numel()))  # forward mode, which every model has
        return ca.Function("slopes", [u, p, x], [y, ca.densify(slopes)])

    def on(self, device: Component) -> "Problem":
        """The same problem, with other values for the parameters that it does not fit."""
        other = copy.copy(self)
        other.device = device
        return other

    def _uncertainty(self, name: str, points: Points) -> Any:
        """A drop or a power spans a wide range, and counts in proportion to each reading."""
        if not is_auxiliary(name):
            return self.sigma[name]
        return np.fmax(RELATIVE_UNCERTAINTY * np.abs(points.measured[name]), 0.1 * self.sigma[name])

    def device_at(self, x: Array) -> Component:
        values = np.clip(x * self.scale, self._low, self._high)
        return self.device.with_values(dict(zip(self.names, values.tolist(), strict=True)))

    def readings(self, points: Points) -> np.ndarray:
        """Which quantities each point has, a row for each quantity."""
        return ~np.isnan(list(points.measured.values()))

    def residuals(self, x: Array, points: Points) -> Array:
        """In units of each quantity's uncertainty."""
        values = read_off(evaluate(self.device_at(x), points), self.sigma)
        misses = [(values[n] - points.measured[n]) / self._uncertainty(n, points) for n in values]
        return np.array(misses)[self.readings(points)]

    def jacobian(self, x: Array, points: Points) -> Array:
        if self._slopes is None:  # a model in plain Python has only differences
            steps = np.where(x + 1e-6 < self.high, 1e-6, -1e-6)
            moved = np.array([self.residuals(x + step, points) for step in np.diag(steps)])
            return (moved - self.residuals(x, points)).T / steps
        u, p, _ = self.device.arguments(points.conditions)
        y, slopes = (each.full() for each in self._slopes.map(len(u))(u.T, p.T, x))
        slopes = slopes.reshape(len(y), len(u), len(x))
        for row, name in enumerate(self.sigma):
            factor = from_output(name, y[row])[1] / self._uncertainty(name, points)
            slopes[row] *= np.reshape(factor, (-1, 1))
        return slopes[self.readings(points)]

    def inside(self, x: Array) -> Array:
        """A start just off the bounds, on which models have kinks and the solver cannot move."""
        margin = 1e-3 * np.minimum(self.high - self.low, 1.0)
        return np.clip(x, self.low + margin, self.high - margin)

    def solve(self, points: Points, start: Array) -> tuple[Array, bool]:
        """The best `x`, and whether the search settled."""
        from scipy.optimize import least_squares

        first = self.inside(start)
        slopes = self.jacobian(first, points)
        if not (np.isfinite(slopes).all() and np.isfinite(self.residuals(first, points)).all()):
            raise InputError(
                f"{self.device.name} gives no finite result at these points. Check its values."
            )
        free = np.linalg.norm(slopes, axis=0) > 1e-7  # the others keep their values exactly
        x = np.where(free, first, start)
        if not free.any():
            return x, True

        def whole(part: Array) -> Array:
            x[free] = part
            return x

        found = least_squares(
            lambda part: self.residuals(whole(part), points),
            first[free],
            lambda part: self.jacobian(whole(part), points)[:, free],
            bounds=(self.low[free], self.high[free]),
            max_nfev=_MOST_EVALUATIONS,
        )
        return whole(found.x), found.status > 0

    def within(self, most: float, points: Points, x: Array) -> Array:
        """`x`, or if it misses a point by over `most`, the minimax solution if that does not.

        Rounded figures need this. With a wrong row, least squares is kept, which points it out.
        """
        from scipy.optimize import linprog

        misses = self.residuals(x, points)
        if np.abs(misses).max() <= most:
            return x
        slopes, ones = self.jacobian(x, points), np.ones((len(misses), 1))
        found = linprog(
            c=[*np.zeros(len(x)), 1.0],
            A_ub=np.block([[slopes, -ones], [-slopes, -ones]]),
            b_ub=np.concatenate([-misses, misses]),
            bounds=[*zip(self.low - x, self.high - x, strict=True), (0, None)],
        )
        even = x + found.x[:-1] if found.success else x
        return even if np.abs(self.residuals(even, points)).max() <= most else x

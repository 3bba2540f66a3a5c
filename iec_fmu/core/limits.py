"""A model's valid range, declared once so that every warning can name the cause."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

from iec_fmu.core.air import SATURATION_SLACK
from iec_fmu.core.variables import Output
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real

Bound = float | str | None
"""A number in SI units, the name of the parameter that holds it, or None for an open side."""

FADING_SHARE = 0.01
"""Below this share in use a limit fades out, so that the flags are continuous at 0."""
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Limit:
    """The `bounds` within which a `quantity` must stay, in SI units, and the `remedy` outside.

    Outside them `range_excess` rises, by 1 for each `scale`: by default the width of two fixed
    bounds, or else one `unit`. A `note` marks only the cases that a source studied. It is
    reported, but raises no flag.
    """

    name: str
    unit: str
    bounds: tuple[Bound, Bound]
    quantity: str
    remedy: str = ""
    _: KW_ONLY
    scale: float | None = None
    note: bool = False
    difference: bool = False
    node: str = ""
    """Set by a system: the node that declared it, as 'cooler' or 'plant.cooler'."""

    @cached_property
    def output(self) -> Output:
        """The quantity itself while the limit applies, and within the bounds while it does not."""
        name = f"{self.node}.validity.{self.name}".removeprefix(".")
        kind = "studied" if self.note else "valid"
        description = f"Value checked against the {kind} range: {self.quantity.rstrip(',')}"
        return Output(name, self.unit, description, difference=self.difference)

    def ends(self, parameters: Mapping[str, Real]) -> tuple[Real, Real]:
        """The lower and the upper bound, infinite where open."""
        low, high = (parameters[end] if isinstance(end, str) else end for end in self.bounds)
        return -math.inf if low is None else low, math.inf if high is None else high

    def excess(self, value: Real, parameters: Mapping[str, Real]) -> Real:
        """0 within the bounds, and growing outside them."""
        distance = ops.absolute(value - self._nearest(value, parameters))
        return ops.maximum(distance / self.excess_scale - _ROUNDING, 0.0)

    def discounted(self, value: Real, share: Real, parameters: Mapping[str, Real]) -> Real:
        """`value`, drawn back within the bounds as the `share` of the equipment in use nears 0."""
        nearest = self._nearest(value, parameters)
        return nearest + counted(share) * (value - nearest)

    @property
    def excess_scale(self) -> float:
        """The distance outside the bounds at which `range_excess` is 1."""
        low, high = self.bounds
        width = high - low if isinstance(low, int | float) and isinstance(high, int | float) else 0
        return self.scale or width or 1.0

    def _nearest(self, value: Real, parameters: Mapping[str, Real]) -> Real:
        low, high = self.ends(parameters)
        value = value if self.bounds[0] is None else ops.maximum(value, low)
        return value if self.bounds[1] is None else ops.minimum(value, high)


def counted(share: Real) -> Real:
    """How much of a flag counts, when `share` of the equipment is in use."""
    return ops.ramp(share, 0.0, FADING_SHARE)


SATURATED_INLET = Limit(
    "saturation", "1", (None, 1.0 + SATURATION_SLACK), "the relative humidity at an inlet",
    "Drain the fog upstream, or check the humidity given.",
)  # fmt: skip
"""Every model with an air inlet has this limit."""

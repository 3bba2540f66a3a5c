"""The control efforts, each from 0 to 1, by which the search moves a stage's actuators.

A damper or a spray follows its effort directly. A fan's effort is split-range: it first lengthens
the time for which the fan runs at its slowest useful speed, and then speeds it up.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real
from iec_fmu.plants.stage import Actuator

_VALVE_LOWEST = 1.0 / 3.0
"""A valve's effect is taken as linear up to this setting."""


@dataclass(frozen=True)
class Effort:
    """Moves the actuator `share`, the actuator `speed`, or both. With both, the share cycles."""

    share: str = ""
    speed: str = ""
    lowest: Real = _VALVE_LOWEST
    slowest_useful: Real = 0.0
    """The speed while it cycles, as a share of the way from the lowest speed to the highest."""
    cycling: Real = 0.5
    """The effort at which cycling ends. It equals the share of the full effect that is reached
    there, so that the effect has no kink."""
    most: Real = 1.0
    """The share at full effort."""
    smooth: Real = 1.0
    """0 where an interlock stops the stage at some speeds, and a parabola would overshoot."""

    def levels(self, speeds: int) -> list[Real]:
        if not self.speed:
            return [0.0, 1.0]
        # Closer at low speeds, where a chord is furthest, in proportion, from the fan's cube.
        shares = ((place / (speeds - 1)) ** 1.4 for place in range(speeds))
        return [0.0, *(self.cycling + (1.0 - self.cycling) * share for share in shares)]

    @property
    def trials(self) -> list[dict[str, Real]]:
        """Settings from off to full."""
        if not self.speed:
            return [{self.share: 0.0}, {self.share: self.most}]
        speeds = 0.0, self.lowest, 0.5 * (1.0 + self.lowest), 1.0
        if not self.share:
            return [{self.speed: speed} for speed in speeds]
        return [{self.share: float(at > 0), self.speed: x} for at, x in enumerate(speeds)]

    def _split(self, effort: Real) -> tuple[Real, Real]:
        faster = ops.maximum(effort - self.cycling, 0.0) * (1.0 / (1.0 - self.cycling))
        running = ops.minimum(effort * (1.0 / self.cycling), 1.0)
        return running, self.slowest_useful + (1.0 - self.slowest_useful) * faster

    def settings(self, effort: Real) -> dict[str, Real]:
        if not self.speed:
            return {self.share: self.most * effort}
        running, x = self._split(effort)
        speed = self.lowest + (1.0 - self.lowest) * x
        return (
            {self.share: running, self.speed: speed}
            if self.share
            else {self.speed: running * speed}
        )

    def weights(self, effort: Real) -> list[Real]:
        """The weight of each trial at this effort. A parabola joins the three speeds."""
        if not self.speed:
            return [1.0 - effort, effort]
        running, x = self._split(effort)
        lean = 2.0 * x - 1.0
        outer = ops.absolute(lean) + self.smooth * (lean * lean - ops.absolute(lean))
        ends = 0.5 * running * (outer - lean), 0.5 * running * (outer + lean)
        return [1.0 - running, ends[0], running * (1.0 - outer), ends[1]]


def efforts_of(
    actuators: Sequence[Actuator], lowest_speed: Callable[[], Real], most: Mapping[str, Real]
) -> list[Effort]:
    efforts = [
        Effort(share=each.name, most=most.get(each.name, 1.0))
        if each.kind == "share"
        else Effort(speed=each.name, lowest=lowest_speed() if each.kind == "fan" else _VALVE_LOWEST)
        for each in actuators
    ]
    if [each.kind for each in actuators[:2]] == ["share", "fan"]:
        efforts[:2] = [replace(efforts[1], share=efforts[0].share)]
    return efforts

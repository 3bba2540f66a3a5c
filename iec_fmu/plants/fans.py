"""The fans of an installed stage: their speed, their power, and where their heat goes."""

from collections.abc import Callable

from iec_fmu.physics import ops
from iec_fmu.physics.drive import drive_efficiency
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream
from iec_fmu.plants.accounts.losses import PATHS

_MOST_RISE = 60.0
"""K. A co-simulation master may deliver a fan's power a step before its air."""


class Fans:
    """The plant's `losses`, as a stage uses them."""

    def __init__(self, read: Callable[[str], Real]) -> None:
        self._setting = lambda name: read(f"losses.{name}")

    @property
    def min_speed(self) -> Real:
        return self._setting("min_speed")

    def turn_down(self, setting: Real, lowest: Real = None) -> tuple[Real, Real]:
        """The share of the time that a fan runs, and its speed while it does."""
        speed = ops.maximum(setting, self.min_speed if lowest is None else lowest)
        return setting / speed, speed

    def drop(self, path: str, m_flow: Real) -> Real:
        """Pa along 'supply', 'wetted', 'relief', 'second' or 'sprayed', at kg/s of moist air."""
        load = m_flow / self._setting("rated_flow")
        return self._setting("scale") * load * load * sum(map(self._setting, PATHS[path][1]))

    def power(self, drop: Real, air: Stream) -> Real:
        """W to move `air` against a pressure drop."""
        return drop * air.volume_flow / self._setting("fan_efficiency")

    def with_drive(self, power: Real, speed: Real) -> Real:
        """That power with the part-load loss of motor and drive."""
        return power / drive_efficiency(speed * speed * speed)

    def of_supply(self, core: Real, entering: Stream, leaving: Stream) -> Real:
        """The part of a bare `core`'s fan power that its first stream takes."""
        return ops.clip(self.power(entering.p - leaving.p, entering), 0.0, core)

    def warmed(self, air: Stream, power: Real) -> Stream:
        """Fans draw through, so their heat stays in the air."""
        rise = self._setting("fan_heat") * power / ((air.m + NO_FLOW) * air.cp)
        return air.but(t=air.t + ops.minimum(rise, _MOST_RISE))

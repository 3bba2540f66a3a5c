"""What every stage aims for: the supply limits, at the least cost."""

from collections.abc import Callable

from iec_fmu.core.model import Values
from iec_fmu.models.coils._coil import DEW_POINT_BAND, coil_load
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream
from iec_fmu.plants.controls._signals import T_DEW_SET, T_SET, signal

AIM = (
    T_SET,
    T_DEW_SET,
    signal("cooling_worth", "1", "Electricity that the chiller needs for a unit of cooling"),
    signal("heat_worth", "1", "Electricity that costs as much as a unit of heat"),
    signal("water_worth", "J/kg", "Electricity that costs as much as the water"),
)
_PAYBACK_BAND = 0.2
_LEAST_PAYBACK = 2.0
"""J per kg of air. It keeps the band open for a stage that costs nothing."""


class Aim:
    """Judges air by what an ideal coil and heater would have left to do.

    Every cost is in W of electricity of the same price. With `no_coil`, nothing could dry the air,
    and only its dry bulb counts.
    """

    def __init__(self, v: Values, pressure: Real, no_coil: bool = False) -> None:
        self.t_set = v.T_set - ZERO_CELSIUS
        self.t_dew = (T_DEW_SET.limits[1] if no_coil else v.T_dew_set) - ZERO_CELSIUS
        self.w_limit = moist_air.saturation_humidity_ratio(self.t_dew, pressure)
        self.w_onset = (1.0 - DEW_POINT_BAND) * self.w_limit
        saturated = moist_air.saturation_humidity_ratio(self.t_set, pressure)
        self._w_most = self.w_limit if no_coil else ops.minimum(self.w_limit, saturated)
        self.cooling, self.heat, self.water = v.cooling_worth, v.heat_worth, v.water_worth

    def _after_coil(self, air: Stream) -> Stream:
        t = ops.minimum(air.t, self.t_set)
        drying = ops.ramp(air.w, self.w_onset, self.w_limit)
        t = t - drying * ops.maximum(t - self.t_dew, 0.0)
        return air.but(t=t, w=ops.minimum(air.w, self._w_most))

    def chiller_cost(self, air: Stream) -> Real:
        return self.cooling * coil_load(air, self._after_coil(air))

    def cost(self, air: Stream) -> Real:
        cooled = self._after_coil(air)
        return self.chiller_cost(air) + self.heat * air.m * cooled.cp * (self.t_set - cooled.t)

    def room_for_moisture(self, air: Stream) -> Real:
        """The water that the air can take before the coil would start to dehumidify."""
        return ops.maximum(self.w_onset - air.w, 0.0)

    def to_set_point(self, start: Stream, end: Stream, sign: float = 0.0) -> Real:
        """The share of the way at which the air is at the set point.

        With a `sign` of 1 it is 0 unless that way cools, and with -1 unless it warms.
        """
        need, left = (air.cp * (air.t - self.t_set) for air in (start, end))
        wanted = sign * ops.maximum(sign * need, 0.0) if sign else need
        return ops.clip(ops.ratio(wanted, need - left, 10.0), 0.0, 1.0)

    def best_share(
        self, start: Stream, end: Stream, running: Real, cost: Callable[[Real, Stream], Real]
    ) -> Real:
        """The share of the way at which the stage, and the `cost` after it, are cheapest.

        The cost is straight between the ends, the set point and the onset of dehumidifying,
        so only those are tried.
        """
        to_set = self.to_set_point(start, end)
        to_onset = ops.clip(ops.ratio(self.w_onset - start.w, end.w - start.w, 1e-6), 0.0, 1.0)
        share, least = 0.0, cost(0.0, start)
        for trial in (ops.minimum(to_set, to_onset), ops.maximum(to_set, to_onset), 1.0):
            gain = least - cost(trial, blend(start, (trial, end))) - trial * running
            taken = pays(gain, trial - share, running, start)
            share, least = share + taken * (trial - share), least - taken * gain
        return share


def pays(gain: Real, step: Real, running: Real, air: Stream) -> Real:
    """0 for a step that saves no more than its `running` cost, and 1 from 1.2 times that."""
    band = step * (_PAYBACK_BAND * running + _LEAST_PAYBACK * air.m)
    return ops.ramp(gain, 0.0, band + 1e-9)


def blend(base: Stream, *others: tuple[Real, Stream]) -> Stream:
    """`base` with shares of it replaced by other air."""
    w = base.w + sum(share * (air.w - base.w) for share, air in others)
    warmth = sum(share * air.cp * (air.t - base.t) for share, air in others)
    return base.but(t=base.t + warmth / moist_air.specific_heat(w), w=w)

"""What a control expects of the evaporative stages further on, without evaluating them."""

from copy import copy

from iec_fmu.core.model import Values
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream
from iec_fmu.plants.controls._aim import Aim
from iec_fmu.plants.controls._fans import fan_power
from iec_fmu.plants.controls._signals import signal

PAD_AHEAD = (
    signal("dp_pad", "Pa", "Installed loss of the pad further on"),
    signal("pad_effectiveness", "1", "Of that pad"),
    signal("pad_enable", "1", "Share of that pad that may run"),
)


class Foresight:
    """Takes the saturation curve as straight near the supply limits."""

    def __init__(self, v: Values, aim: Aim, pressure: Real) -> None:
        self._v, self._aim = v, aim
        self._t = ops.minimum(aim.t_dew, aim.t_set)
        self._w, self._slope = moist_air.saturation_curve(self._t, pressure)
        self.latent = moist_air.vapour_enthalpy(self._t) - moist_air.water_enthalpy(self._t)

    def wet_bulb(self, air: Stream) -> Real:
        surplus = air.cp * (air.t - self._t) + self.latent * (air.w - self._w)
        return self._t + surplus / (air.cp + self.latent * self._slope)

    def pad_drop(self, air: Stream) -> Real:
        """K by which the whole pad would cool this air, whatever its humidity then."""
        return self._v.pad_enable * self._v.pad_effectiveness * (air.t - self.wet_bulb(air))

    def before_pad(self, air: Stream, room: Real) -> Aim:
        """The aim of a cooler, which leaves to the cheaper pad all that the pad can do.

        The pad may add `room` to the humidity ratio. Warmer air gives it more to work with, so
        only a part of what the cooler takes off reaches the coil.
        """
        v, aim = self._v, self._aim
        fan_heat = v.fan_heat * fan_power(v, v.dp_pad, air.but(m=1.0)) / air.cp
        at_set, most = air.but(t=aim.t_set), room * self.latent / air.cp
        passed_on = 1.0 - self.pad_drop(at_set.but(t=aim.t_set + 1.0)) + self.pad_drop(at_set)
        left = ops.minimum((self.pad_drop(at_set) - fan_heat) / passed_on, most - fan_heat)
        shifted = copy(aim)
        shifted.t_set = aim.t_set + ops.maximum(left, 0.0)
        helped = ops.maximum(ops.minimum(self.pad_drop(air), most) - fan_heat, 0.0)
        felt = ops.ratio(air.t - helped - aim.t_set, air.t - shifted.t_set, 0.01)
        shifted.cooling = aim.cooling * ops.clip(felt, passed_on, 1.0)
        return shifted

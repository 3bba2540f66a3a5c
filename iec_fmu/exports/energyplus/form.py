"""The numbers of the EnergyPlus object, and what EnergyPlus 25.2 computes from them.

Its input dictionary says that the effectiveness curves take the sum of both flows over the design
sum. Its source passes the secondary mass flow over the primary, and so do we.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from iec_fmu.core.variables import Array
from iec_fmu.exports.energyplus.duty import Duty
from iec_fmu.physics import moist_air


@dataclass(frozen=True)
class Curve:
    """A design value times a table, which is linear between its points and flat beyond them."""

    design: float
    x: Array
    factors: Array

    def __call__(self, x: Array) -> Array:
        return self.design * np.interp(x, self.x, self.factors)


@dataclass(frozen=True)
class CoolerObject:
    """The fields of `EvaporativeCooler:Indirect:ResearchSpecial` that are fitted."""

    primary_m3_s: float
    secondary_m3_s: float
    wet: Curve
    dry: Curve
    fan: Curve
    """W, against the share of the design secondary flow."""
    pump_W: float
    extra_water: float
    """All water used beyond the cooling over the latent heat, as a share of that."""
    dp_primary_Pa: float

    def cooling(self, duty: Duty) -> Array:
        """W with the spray on. No water condenses."""
        air, working = duty.primary, duty.wetted
        drop = np.maximum(self.wet(working.m / air.m) * duty.drive, 0.0)
        return np.where(runs(duty), air.m * air.cp * drop, 0.0)

    def slowed(self, duty: Duty, set_point_C: float) -> Duty:
        """With the secondary flow cut to what just holds the set point."""
        needed = (duty.primary.t - set_point_C) / duty.drive / self.wet.design
        ratio = np.interp(needed, np.maximum.accumulate(self.wet.factors), self.wet.x, right=np.inf)
        share = np.minimum(ratio * duty.primary.m / duty.wetted.m, 1.0)
        return Duty(duty.primary, duty.secondary.but(m=share * duty.secondary.m))

    def water(self, duty: Duty) -> Array:
        """kg/s."""
        # It adds the heat to the secondary air as vapour, at that air's own temperature.
        evaporated = self.cooling(duty) / moist_air.vapour_enthalpy(duty.wetted.t)
        return evaporated * (1.0 + self.extra_water)

    def electricity(self, duty: Duty) -> Array:
        """W with the spray on."""
        return self.fan(duty.secondary.volume_flow / self.secondary_m3_s) + self.pump_W


def runs(duty: Duty) -> NDArray[np.bool_]:
    """EnergyPlus stops the cooler if the air at its secondary node is the warmer."""
    return duty.primary.t >= duty.wetted.t

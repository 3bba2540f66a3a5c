"""The effectiveness–NTU method for a wet wall (Liu et al., Table 1; Kim et al., Eq. 3).

The secondary air counts as a fluid at its wet bulb, with the specific heat K of wetted air.
"""

from typing import NamedTuple

from iec_fmu.physics import effectiveness
from iec_fmu.physics.ops import Real


class WetExchanger(NamedTuple):
    primary_capacity: Real
    """W/K."""
    secondary_flow: Real
    """kg/s of dry air, above 0."""
    resistance: Real
    """K/W from the primary air to the surface of the water film."""
    mass_transfer: Real
    """kg/s: h·A/cp between the film and the secondary air."""

    def shares(self, arrangement: effectiveness.Arrangement, k: Real) -> tuple[Real, Real]:
        """The primary air's drop and the wet bulb's rise, over the difference at the inlets."""
        conductance = 1.0 / (self.resistance + 1.0 / (k * self.mass_transfer))
        return effectiveness.shares(
            arrangement, conductance, self.primary_capacity, self.secondary_flow * k
        )

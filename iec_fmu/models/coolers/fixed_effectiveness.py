"""A cooler known only by its data sheet."""

from typing import NamedTuple

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models._auxiliaries import auxiliary_parameters
from iec_fmu.models._curves import rated_drop
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Cooler, Exchange
from iec_fmu.physics.ops import Real

FLOW_MARGIN = 0.25
"""How far either flow may stray from its rating before `range_excess` rises."""
REMEDY = "Size the device for this flow, or fit a data sheet that covers it."


class Rating(NamedTuple):
    """The data sheet's figures at the present flows."""

    wet: Real
    dry: Real
    saturation: Real
    dp_primary: Real
    dp_secondary: Real
    validity: dict[str, Real]


def loads(v: Values) -> tuple[Real, Real]:
    """The primary and the secondary flow, each over its rating."""
    return v.primary_in.m_flow / v.m_primary_rated, v.secondary_in.m_flow / v.m_secondary_rated


class FixedEffectiveness(Cooler):
    """Cooler with the wet and the dry effectiveness of a data sheet.

    Both hold at any flow, until the secondary air can take up no more heat.
    """

    parameters: tuple[Parameter, ...] = (
        Parameter(
            "wet_effectiveness", "1", 0.75, (0, 1), "Wet-bulb effectiveness with the spray on"
        ),
        Parameter(
            "dry_effectiveness", "1", 0.6, (0, 1), "Sensible effectiveness with the spray off"
        ),
        Parameter(
            "saturation_efficiency", "1", 0.9, (0, 1),
            "Saturation efficiency of the secondary air, which sets the water use",
        ),
        Parameter(
            "m_primary_rated", "kg/s", 1.0, (1e-6, 1e6), "Rated primary air flow",
            extensive=True,
        ),
        Parameter(
            "m_secondary_rated", "kg/s", 1.0, (1e-6, 1e6), "Rated secondary air flow",
            extensive=True,
        ),
        rated_drop("dp_primary_rated", "primary", 100.0, 1e4),
        rated_drop("dp_secondary_rated", "secondary", 120.0, 1e4),
        *auxiliary_parameters(water_flow=0.1),
    )  # fmt: skip
    validity: tuple[Limit, ...] = (
        *closed.LIMITS,
        *(
            Limit(
                f"{side}_load", "1", (1.0 - FLOW_MARGIN, 1.0 + FLOW_MARGIN),
                f"the ratio of {side} flow to its rating", REMEDY,
            )
            for side in ("primary", "secondary")
        ),
    )  # fmt: skip

    def rating(self, v: Values) -> Rating:
        primary, secondary = loads(v)
        return Rating(
            wet=v.wet_effectiveness,
            dry=v.dry_effectiveness,
            saturation=v.saturation_efficiency,
            dp_primary=v.dp_primary_rated * primary**2,
            dp_secondary=v.dp_secondary_rated * secondary**2,
            validity={"primary_load": primary, "secondary_load": secondary},
        )

    def exchange(self, v: Values) -> Exchange:
        primary, secondary, rating = v.primary_in, v.secondary_in, self.rating(v)
        dry = closed.dry_outlets(primary, secondary, rating.dry)
        shares = closed.wet_shares(primary, secondary, rating.wet)
        wet = closed.wet_outlets(primary, secondary, shares, rating.saturation)
        share = closed.limited_by_water(v.spray, wet, secondary, v.water_flow)
        drops = {"dp_primary": rating.dp_primary, "dp_secondary": rating.dp_secondary}
        return closed.exchange_from(
            v, primary, secondary, dry, wet, share, validity=rating.validity, **drops
        )

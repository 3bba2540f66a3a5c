"""A cooler known only by its data sheet."""

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Cooler, Exchange, auxiliary_parameters
from iec_fmu.physics import ops

FLOW_MARGIN = 0.25
"""How far either flow may stray from its rating before `range_excess` rises."""


class FixedEffectiveness(Cooler):
    """Cooler with the wet and the dry effectiveness of a data sheet.

    Both hold at any flow, until the secondary air can take up no more heat.
    """

    parameters = (
        Parameter("wet_effectiveness", "1", 0.75, (0, 1), "Primary drop over that to the wet bulb"),
        Parameter("dry_effectiveness", "1", 0.6, (0, 1), "Primary drop over that to the dry bulb"),
        Parameter(
            "saturation_efficiency", "1", 0.9, (0, 1),
            "Share of its wet-bulb depression that the secondary air loses; sets the water use",
        ),
        Parameter(
            "m_primary_rated", "kg/s", 1.0, (1e-6, 1e6), "Primary flow of the data sheet",
            extensive=True,
        ),
        Parameter(
            "m_secondary_rated", "kg/s", 1.0, (1e-6, 1e6), "Secondary flow of the data sheet",
            extensive=True,
        ),
        Parameter("dp_primary_rated", "Pa", 100.0, (0, 1e4), "Pressure drop at the rated flow"),
        Parameter("dp_secondary_rated", "Pa", 120.0, (0, 1e4), "Pressure drop at the rated flow"),
        *auxiliary_parameters(water_flow=0.1),
    )  # fmt: skip
    validity = closed.LIMITS

    def exchange(self, v: Values) -> Exchange:
        primary, secondary = v.primary_in, v.secondary_in
        dry = closed.dry_outlets(primary, secondary, v.dry_effectiveness)
        shares = closed.wet_shares(primary, secondary, v.wet_effectiveness)
        wet = closed.wet_outlets(primary, secondary, shares, v.saturation_efficiency)
        loads = primary.m_flow / v.m_primary_rated, secondary.m_flow / v.m_secondary_rated
        return closed.exchange_from(
            primary,
            secondary,
            dry,
            wet,
            closed.watered(v.spray, wet, secondary, v.water_flow),
            water=closed.water_reading(wet, secondary, v.water_flow, v.spray),
            dp_primary=v.dp_primary_rated * loads[0] ** 2,
            dp_secondary=v.dp_secondary_rated * loads[1] ** 2,
            range_excess=ops.maximum(
                *(ops.excess(load, 1.0 - FLOW_MARGIN, 1.0 + FLOW_MARGIN) for load in loads)
            ),
        )

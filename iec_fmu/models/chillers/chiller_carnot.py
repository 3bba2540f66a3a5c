"""A chiller whose COP depends on its temperature lift.

The defaults are air-cooled, with the full-load COP of the EnergyPlus 25.2 data set for ASHRAE
90.1's air-cooled chillers of 528 kW and more. The approaches and the least lift are assumed.
"""

from dataclasses import replace
from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.models.chillers._chiller import Chiller
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real


def _delta_t(name: str, default: float, least: float, text: str) -> Parameter:
    return Parameter(name, "K", default, (least, 50), text, difference=True)


def _cycle(v: Values, chilled: Real, condenser: Real) -> tuple[Real, Real]:
    """The lift between the refrigerant's two temperatures, and Carnot's COP."""
    evaporating = chilled - v.evaporator_approach
    lift = ops.maximum(condenser + v.condenser_approach - evaporating, v.min_lift)
    return lift, evaporating / lift


class CarnotChiller(Chiller):
    """Chiller whose COP is a fixed share of the Carnot COP, so it falls as the lift rises.

    The rating sets the share. Condenser fans are included, and pumps are not. The part load has
    no effect. Above the rated lift the capacity falls; below it, it does not rise.
    """

    inputs = (replace(Chiller.inputs[0], default=1e5), *Chiller.inputs[1:])
    parameters = (
        Parameter("capacity", "W", 1e5, (0, 1e10), "Rated cooling capacity", extensive=True),
        Parameter("COP", "1", 2.96, (0.1, 100), "Rated COP: cooling over electric power"),
        Parameter("T_chilled", "K", 279.82, KELVIN_LIMITS, "Leaving chilled water temperature"),
        Parameter(
            "rated_T_chilled", "K", 279.82, KELVIN_LIMITS, "Rated leaving chilled water temperature"
        ),
        Parameter(
            "rated_T_condenser", "K", 308.15, KELVIN_LIMITS,
            "Rated temperature of the air or water entering the condenser",
        ),
        _delta_t(
            "evaporator_approach", 3.0, 0,
            "Evaporator approach: leaving chilled water less evaporating temperature",
        ),
        _delta_t(
            "condenser_approach", 15.0, 0,
            "Condenser approach: condensing temperature less the entering air or water",
        ),
        _delta_t("min_lift", 20.0, 1, "Lowest temperature lift, which head pressure control holds"),
        Parameter(
            "derating", "1", 0.012, (0, 0.1),
            "Share of the capacity lost for each kelvin of lift above the rated lift",
        ),
    )  # fmt: skip
    outputs = (
        *Chiller.outputs,
        Output("Q_rejected", "W", "Heat that the condenser gives off"),
        Output("carnot_share", "1", "COP as a share of the Carnot COP"),
    )
    validity = (
        Limit(
            "carnot_share", "1", (None, 0.85), "the rated COP as a share of the Carnot COP",
            "No chiller is so efficient. Check COP, the rated temperatures and the approaches.",
        ),
    )  # fmt: skip

    def equations(self, v: Values) -> dict[str, Any]:
        rated_lift, rated_carnot = _cycle(v, v.rated_T_chilled, v.rated_T_condenser)
        lift, carnot = _cycle(v, v.T_chilled, v.T_condenser)
        available = v.capacity * ops.clip(1.0 - v.derating * (lift - rated_lift), 0.0, 1.0)
        delivered, share = ops.minimum(v.Q_load, available), v.COP / rated_carnot
        power = delivered / (share * carnot)
        return {
            "P_electric": power,
            "Q_delivered": delivered,
            "Q_unmet": v.Q_load - delivered,
            "Q_rejected": delivered + power,
            "carnot_share": share,
        }

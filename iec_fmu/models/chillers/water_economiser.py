"""The plate exchanger of a water-side economiser."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.model import Model, Values
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.physics import ops


class WaterEconomiser(Model):
    """Exchanger in which tower water cools the returning chilled water, ahead of the chiller.

    The chilled water's flow follows the load, so it returns `chilled_range` above its supply. The
    effectiveness is fixed: tower water `approach` below the supply carries the whole load.
    """

    inputs = (
        Input("Q_load", "W", 1e5, (0, 1e10), "Cooling load on the chilled water", extensive=True),
        Input(
            "T_tower", "K", 293.15, KELVIN_LIMITS, "Temperature of the water from the cooling tower"
        ),
        Input("T_chilled", "K", 291.15, KELVIN_LIMITS, "Chilled water supply temperature"),
    )
    parameters = (
        Parameter(
            "chilled_range", "K", 6.67, (0.5, 30),
            "Chilled water range: return less supply temperature", difference=True,
        ),
        Parameter(
            "approach", "K", 1.5, (0, 30),
            "Approach: leaving chilled water less entering tower water temperature",
            difference=True,
        ),
    )  # fmt: skip
    outputs = (
        Output("Q_free", "W", "Free cooling: the load that the tower's water takes"),
        Output("Q_chiller", "W", "Cooling load that is left for the chiller"),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        above_tower = v.T_chilled + v.chilled_range - v.T_tower
        free = v.Q_load * ops.clip(above_tower / (v.chilled_range + v.approach), 0.0, 1.0)
        return {"Q_free": free, "Q_chiller": v.Q_load - free}

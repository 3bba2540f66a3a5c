"""The rates at which the controls trade cooling, heat and water for electricity."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Input, Output
from iec_fmu.physics import moist_air, ops
from iec_fmu.plants.controls._signals import JOULES_PER_KWH, Control, signal


class Worth(Control):
    """Prices cooling by a chiller's efficiency, and heat and water by their prices.

    With no chiller connected, cooling is worth as much as electricity: nothing else can give it.
    """

    inputs = (
        Input("P_chiller", "W", 1.0, (-1e12, 1e12), "A chiller's power", optional=True),
        Input("Q_chiller", "W", 1.0, (-1e12, 1e12), "The cooling that it gives", optional=True),
        signal("chiller_range_excess", "1", "Taken so that it raises no flag", optional=True),
        Input("electricity_price", "1/(kW.h)", 0.15, (-1e6, 1e6), "Price of electricity"),
        signal("heat_price", "1/(kW.h)", "Price of heat"),
        signal("water_price", "1/m3", "Price of water"),
    )
    outputs = (
        Output("cooling", "1", "Electricity that the chiller needs for a unit of cooling"),
        Output("heat", "1", "Electricity that costs as much as a unit of heat"),
        Output("water", "J/kg", "Electricity that costs as much as the water"),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        water_price = v.water_price / moist_air.WATER_DENSITY
        # A free or negative price makes any use of heat or water the dearer choice.
        electricity_price = ops.maximum(v.electricity_price, 1e-6)
        return {
            "cooling": ops.ratio(v.P_chiller, v.Q_chiller, 1e-3),
            "heat": v.heat_price / electricity_price,
            "water": ops.minimum(water_price / electricity_price * JOULES_PER_KWH, 1e12),
        }

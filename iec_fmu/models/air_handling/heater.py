"""An air heater."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output
from iec_fmu.physics import moist_air, ops


class Heater(Model):
    """Heater that always reaches its set point.

    It never cools, and has no capacity limit and no pressure drop.
    """

    inlets = (Inlet("inlet", "Entering air"),)
    outlets = (Outlet("outlet", "Leaving air"),)
    inputs = (
        Input("T_set", "K", 343.15, KELVIN_LIMITS, "Set point of the leaving air's dry bulb"),
    )
    outputs = (Output("Q_heat", "W", "Heat given to the air"),)

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.inlet
        t = ops.maximum(air.t, v.T_set - moist_air.ZERO_CELSIUS)
        return {"outlet": air.but(t=t), "Q_heat": air.m * air.cp * (t - air.t)}

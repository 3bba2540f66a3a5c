"""Where a room's air turns back to its plant."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS, MASS_FRACTION_LIMITS, PRESSURE_LIMITS
from iec_fmu.core.model import Values
from iec_fmu.core.ports import Outlet
from iec_fmu.core.variables import Input
from iec_fmu.physics.stream import Stream
from iec_fmu.plants.controls._signals import Control, signal


class ReturnAir(Control):
    """The room's state at the plant's flow and pressure, so a loop has only two unknowns."""

    outlets = (Outlet("outlet", "Return air"),)
    inputs = (
        Input("T", "K", 298.15, KELVIN_LIMITS, "The room's dry bulb"),
        Input("X_w", "kg/kg", 0.01, MASS_FRACTION_LIMITS, "The room's water per kg of moist air"),
        signal("m_flow", "kg/s", "Air that returns"),
        Input("p", "Pa", 101325.0, PRESSURE_LIMITS, "Outdoor pressure"),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        return {"outlet": Stream.from_port(v.m_flow, v.p, v.T, v.X_w)}

"""A fan with a fixed pressure rise."""

from typing import Any

from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Output, Parameter


class Fan(Model):
    """Fan with a fixed pressure rise, whose whole power heats the air.

    It does not set the flow: it gives the power for the flow that arrives. In a loop of return
    air, set `duct_share` to 1, or the pressure climbs with every pass.
    """

    inlets = (Inlet("inlet", "Entering air"),)
    outlets = (Outlet("outlet", "Leaving air"),)
    parameters = (
        Parameter("pressure_rise", "Pa", 500.0, (0, 5000), "Total pressure rise of the fan"),
        Parameter("efficiency", "1", 0.6, (0.05, 1), "Efficiency of fan, drive and motor"),
        Parameter(
            "duct_share", "1", 0.0, (0, 1),
            "Share of the pressure rise that ducts and filters use up before the outlet",
        ),
    )  # fmt: skip
    outputs = (Output("P_fan", "W", "Electric power of the fan, all of which heats the air"),)

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.inlet
        work = v.pressure_rise * (1.0 + air.w) / (air.density * v.efficiency)  # per kg of dry air
        pressure = air.p + (1.0 - v.duct_share) * v.pressure_rise
        return {"outlet": air.but(t=air.t + work / air.cp, p=pressure), "P_fan": air.m * work}

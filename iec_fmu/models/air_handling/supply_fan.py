"""A supply fan with a variable-frequency drive."""

from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Model, Values
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.models.air_handling.fan import Fan
from iec_fmu.physics import ops
from iec_fmu.physics.drive import drive_input


class SupplyFan(Model):
    """Variable-speed fan that holds a duct static pressure, and whose power heats the air.

    It gives the power for the flow that arrives. The rise is `static_pressure`, and the rest of
    `pressure_rise` with the square of the flow. Below `min_flow` the fan cycles.
    """

    inlets, outlets = Fan.inlets, Fan.outlets
    parameters = (
        Parameter(
            "pressure_rise", "Pa", 1000.0, (0, 5000), "Total pressure rise at the rated flow"
        ),
        Parameter(
            "efficiency", "1", 0.6, (0.05, 1),
            "Efficiency of fan, drive and motor at the rated flow",
        ),
        *Fan.parameters[2:],
        Parameter("rated_flow", "kg/s", 1.0, (1e-7, 1e6), "Rated air flow", extensive=True),
        Parameter(
            "static_pressure", "Pa", 250.0, (0, 5000),
            "Static pressure set point, which is held at every flow",
        ),
        Parameter(
            "min_flow", "1", 0.2, (0.01, 1), "Share of the rated flow below which the fan cycles"
        ),
    )  # fmt: skip
    outputs = (*Fan.outputs, Output("dp", "Pa", "Total pressure rise while the fan runs"))
    validity = (
        Limit(
            "flow", "1", (None, 1.25), "the ratio of the air flow to rated_flow",
            "Raise rated_flow.",
        ),
    )  # fmt: skip

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.inlet
        flow = ops.clip(air.m_flow / v.rated_flow, v.min_flow, 2.0)
        static_share = ops.minimum(v.static_pressure / ops.maximum(v.pressure_rise, 1e-9), 1.0)
        rise = static_share + (1.0 - static_share) * flow * flow
        at_rating = v.pressure_rise * (1.0 + air.w) / (air.density * v.efficiency)
        work = at_rating * drive_input(flow * rise) / flow  # per kg of dry air
        pressure = air.p + (1.0 - v.duct_share) * v.pressure_rise * rise
        return {
            "outlet": air.but(t=air.t + work / air.cp, p=pressure),
            "P_fan": air.m * work,
            "dp": v.pressure_rise * rise,
            "validity": {"flow": air.m_flow / v.rated_flow},
        }

"""The air that returns from a data hall."""

from dataclasses import replace
from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import FLOW_NOISE, Input, Output, Parameter
from iec_fmu.models.air_handling.room import MOST_RISE
from iec_fmu.physics import moist_air, ops
from iec_fmu.plants._signals import DRY_ENOUGH, T_DEW_SET, T_SET, Control

IT_LOAD = Input(
    "it_load", "W", -1.0, (-1, 1e10),
    "IT load; below 0, the load that holds the return air at T_return", optional=True,
)  # fmt: skip


class DataHall(Control):
    """Return air of a hall whose servers add heat and no moisture.

    The hall's humidity follows the outdoor air's up to the dew point limit. The small make-up
    unit that holds that limit is the same for every plant, and is left out. Air delivered above
    the set point returns warmer by as much.
    """

    inlets = (Inlet("outdoor", "Outdoor air, at the flow that the hall recirculates"),)
    outlets = (Outlet("outlet", "Return air"),)
    inputs = (
        T_DEW_SET,
        replace(T_SET, default=297.15, optional=True),
        Input(
            "T_delivered",
            "K",
            297.15,
            KELVIN_LIMITS,
            "Temperature of the air entering the hall",
            optional=True,
        ),
        IT_LOAD,
        Input("occupancy", "1", 1.0, (0, 1), "Share of the IT load that is running", optional=True),
    )
    parameters = (Parameter("T_return", "K", 308.15, KELVIN_LIMITS, "Return air temperature"),)
    outputs = (Output("Q_IT", "W", "IT load: the heat of the servers"),)
    validity = (
        Limit(
            "rise", "K", (None, MOST_RISE), "the return air's rise above the set point",
            "Give the hall more air or more cooling.", scale=MOST_RISE, difference=True,
        ),
    )  # fmt: skip

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.outdoor
        t_dew = ops.minimum(v.T_dew_set, v.T_return) - moist_air.ZERO_CELSIUS
        limit = DRY_ENOUGH * moist_air.saturation_humidity_ratio(t_dew, air.p)
        air = air.but(w=ops.minimum(air.w, limit))
        of_load = v.occupancy * v.it_load / (ops.maximum(air.m, FLOW_NOISE) * air.cp)
        servers = ops.where(v.it_load < 0, v.T_return - v.T_set, of_load)
        rise = servers + ops.maximum(v.T_delivered - v.T_set, 0.0)
        most = ops.maximum(MOST_RISE, v.T_return - v.T_set)
        return {
            "outlet": air.but(t=v.T_set - moist_air.ZERO_CELSIUS + ops.minimum(rise, most)),
            "Q_IT": air.m * air.cp * ops.minimum(servers, most),
            "validity": {"rise": rise},
        }

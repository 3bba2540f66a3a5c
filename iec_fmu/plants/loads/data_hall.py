"""The air that returns from a data hall."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Parameter
from iec_fmu.physics import moist_air, ops
from iec_fmu.plants.controls._signals import DRY_ENOUGH, T_DEW_SET


class DataHall(Model):
    """Return air of a hall whose servers hold its temperature and add no moisture.

    The hall's humidity follows the outdoor air's up to the dew point limit. The small make-up
    unit that holds that limit is the same with or without a cooler, and is left out.
    """

    kind = "control"
    inlets = (Inlet("outdoor", "Outdoor air, at the flow that the hall recirculates"),)
    outlets = (Outlet("outlet", "Return air"),)
    inputs = (T_DEW_SET,)
    parameters = (Parameter("T_return", "K", 308.15, KELVIN_LIMITS, "Air leaving the servers"),)

    def equations(self, v: Values) -> dict[str, Any]:
        air, t = v.outdoor, v.T_return - moist_air.ZERO_CELSIUS
        t_dew = ops.minimum(v.T_dew_set - moist_air.ZERO_CELSIUS, t)
        limit = DRY_ENOUGH * moist_air.saturation_humidity_ratio(t_dew, air.p)
        return {"outlet": air.but(t=t, w=ops.minimum(air.w, limit))}

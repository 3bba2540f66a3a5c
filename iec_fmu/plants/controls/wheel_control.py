"""Chooses how much air passes through a desiccant wheel."""

from typing import Any

from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Output
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.stream import mix
from iec_fmu.plants.controls._signals import DRY_ENOUGH, T_DEW_SET, signal


class WheelControl(Model):
    """Sends just enough air through a wheel to meet the dew point limit; the rest goes round."""

    kind = "control"
    inlets = (Inlet("air", "Air to be dried"), Inlet("dried", "That air after the whole wheel"))
    outlets = (Outlet("supply", "Air after the wheel"),)
    inputs = (T_DEW_SET, signal("wheel_range_excess", "1", "range_excess of the whole wheel"))
    outputs = (Output("share", "1", "Share of the air that passes through the wheel"),)

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.air
        limit = moist_air.saturation_humidity_ratio(v.T_dew_set - moist_air.ZERO_CELSIUS, air.p)
        need = ops.maximum(air.w - DRY_ENOUGH * limit, 0.0)
        share = ops.clip(ops.ratio(need, air.w - v.dried.w, 1e-4), 0.0, 1.0)
        supply = mix(air.but(m=1.0 - share), v.dried.but(m=share)).but(m=air.m, p=air.p)
        return {"supply": supply, "share": share, "range_excess": share * v.wheel_range_excess}

"""A room in steady state."""

from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import FLOW_NOISE, Input, Output, Parameter
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.stream import drain_fog

MOST_RISE = 40.0
"""K from supply to room air. Beyond it the walls, not the air, would carry the gain."""
MOST_MOISTURE = 0.02
"""kg/kg between supply and room."""
_MORE_AIR = "The air cannot carry the whole gain. Raise the flow, or lower the gain."


class Room(Model):
    """Well-mixed room whose supply air carries off its sensible and latent gains.

    It has no thermal mass and no envelope. The outlet is the room's own air. With too little
    air for the gains, the room stays within 40 K and 20 g/kg of the supply, water beyond
    saturation condenses, and `range_excess` rises.
    """

    inlets = (Inlet("inlet", "Supply air"),)
    outlets = (Outlet("outlet", "Room air"),)
    inputs = (
        Input(
            "occupancy", "1", 1.0, (0, 1),
            "Share of full occupancy, which scales the sensible and latent gains", optional=True,
        ),
    )  # fmt: skip
    parameters = (
        Parameter(
            "sensible_gain", "W", 8000.0, (-1e10, 1e10), "Sensible heat gain at full occupancy",
            extensive=True,
        ),
        Parameter(
            "latent_gain", "W", 2000.0, (0, 1e10), "Latent heat gain at full occupancy",
            extensive=True,
        ),
    )  # fmt: skip
    outputs = (
        Output("Q_gain", "W", "Enthalpy added to the air, net of any condensation"),
        Output(
            "water_added", "kg/s", "Flow of water added to the air, net of any condensation",
            nominal=1e-3,
        ),
    )  # fmt: skip
    validity = (
        Limit(
            "rise", "K", (-MOST_RISE, MOST_RISE),
            "the temperature rise that the sensible gain would give", _MORE_AIR, scale=MOST_RISE,
            difference=True,
        ),
        Limit(
            "moisture", "kg/kg", (None, MOST_MOISTURE),
            "the rise in humidity ratio that the latent gain would give", _MORE_AIR,
            scale=MOST_MOISTURE,
        ),
        Limit(
            "fog", "kg/kg", (None, 0.0), "the water that condenses in the room",
            "Supply drier air, or lower latent_gain.", scale=MOST_MOISTURE,
        ),
    )  # fmt: skip

    def equations(self, v: Values) -> dict[str, Any]:
        supply = v.inlet
        per_kg = v.occupancy / ops.maximum(supply.m, FLOW_NOISE)
        rise = v.sensible_gain * per_kg / supply.cp
        t = supply.t + ops.clip(rise, -MOST_RISE, MOST_RISE)
        moisture = v.latent_gain * per_kg / moist_air.vapour_enthalpy(t)
        humid = supply.but(t=t, w=supply.w + ops.minimum(moisture, MOST_MOISTURE))
        air, _ = drain_fog(humid)
        return {
            "outlet": air,
            "Q_gain": supply.m * (air.h - supply.h),
            "water_added": supply.m * (air.w - supply.w),
            "validity": {"rise": rise, "moisture": moisture, "fog": humid.w - air.w},
        }

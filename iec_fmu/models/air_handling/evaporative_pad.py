"""A direct evaporative cooler."""

from typing import Any

from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.models.coolers._cooler import FROST_SCALE, GRAVITY, auxiliary_parameters
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.stream import NO_FLOW


class EvaporativePad(Model):
    """Wetted pad that moves the air towards saturation at its wet bulb.

    The water recirculates, so it is at the wet bulb. `spray` is the wetted share of the face. The
    pad evaporates no more than is pumped, and has no pressure drop. A wet bulb below 0 °C raises
    `range_excess` while the water is on.
    """

    inlets = (Inlet("inlet", "Entering air"),)
    outlets = (Outlet("outlet", "Leaving air"),)
    inputs = (
        Input("spray", "1", 1.0, (0, 1), "Water: 1 is the design flow, 0 is dry", optional=True),
    )
    parameters = (
        Parameter("effectiveness", "1", 0.85, (0, 1), "Share of the way to saturation"),
        *(p for p in auxiliary_parameters(0.1, pump_head=3.0) if p.name != "fan_efficiency"),
    )
    outputs = (
        Output("water_evaporated", "kg/s", "Water evaporated", nominal=1e-3),
        Output("water_used", "kg/s", "Make-up water, with blowdown and drift", nominal=1e-3),
        Output("H_liquid", "W", "Enthalpy of the water evaporated"),
        Output("P_pump", "W", "Electric power of the pump"),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.inlet
        wet_bulb = moist_air.liquid_wet_bulb(air.t, air.w, air.p)
        deficit = ops.maximum(moist_air.saturation_humidity_ratio(wet_bulb, air.p) - air.w, 0.0)
        gain = v.spray * ops.minimum(v.effectiveness * deficit, v.water_flow / (air.m + NO_FLOW))
        liquid = gain * moist_air.water_enthalpy(wet_bulb)
        t = moist_air.temperature_from_enthalpy(air.h + liquid, air.w + gain)
        bleed = ops.maximum(1.0 / (v.concentration_cycles - 1.0), v.drift)
        return {
            "outlet": air.but(t=t, w=air.w + gain),
            "water_evaporated": air.m * gain,
            "water_used": air.m * gain * (1.0 + bleed),
            "H_liquid": air.m * liquid,
            "P_pump": v.spray * v.water_flow * GRAVITY * v.pump_head / v.pump_efficiency,
            "range_excess": v.spray * ops.maximum(-wet_bulb, 0.0) / FROST_SCALE,
        }

"""A direct evaporative cooler."""

from typing import Any

from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.models import _auxiliaries as auxiliaries
from iec_fmu.models.coolers._cooler import SMALLEST_DRIVE
from iec_fmu.models.coolers._limits import FROST, WATER_SUPPLY, water_supply
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.stream import NO_FLOW


class EvaporativePad(Model):
    """Wetted pad that moves the air towards saturation at its wet bulb.

    The water recirculates, so it is at the wet bulb. `spray` is the wetted share of the face. The
    pad evaporates no more than is pumped, and has no pressure drop of its own. With a
    `flow_exponent`, the effectiveness falls as the flow rises.
    """

    inlets = (Inlet("inlet", "Entering air"),)
    outlets = (Outlet("outlet", "Leaving air"),)
    inputs = (auxiliaries.SPRAY,)
    parameters = (
        Parameter("effectiveness", "1", 0.85, (0, 1), "Saturation effectiveness at the rated flow"),
        *auxiliaries.water_parameters(water_flow=0.1, pump_head=3.0),
        Parameter(
            "rated_flow", "kg/s", 1.0, (1e-7, 1e6), "Air flow at which the effectiveness is rated",
            extensive=True,
        ),
        Parameter(
            "flow_exponent", "1", 0.0, (0, 2),
            "Exponent with which the transfer units (NTU) fall as the air flow rises",
        ),
    )  # fmt: skip
    outputs = (
        *auxiliaries.WATER_OUTPUTS,
        Output("H_liquid", "W", "Enthalpy of the water evaporated"),
        Output("P_pump", "W", "Electric power of the water pump"),
        Output(
            "eps_wb", "1", "Wet-bulb effectiveness: temperature drop over the wet-bulb depression"
        ),
    )
    validity = (FROST, WATER_SUPPLY)

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.inlet
        wet_bulb = moist_air.liquid_wet_bulb(air.t, air.w, air.p)
        deficit = ops.maximum(moist_air.saturation_humidity_ratio(wet_bulb, air.p) - air.w, 0.0)
        ntu_factor = (air.m_flow / v.rated_flow + 1e-9) ** -v.flow_exponent
        wanted = (1.0 - ops.maximum(1.0 - v.effectiveness, 1e-16) ** ntu_factor) * deficit
        gain = v.spray * ops.minimum(wanted, v.water_flow / (air.m + NO_FLOW))
        liquid = gain * moist_air.water_enthalpy(wet_bulb)
        t = moist_air.temperature_from_enthalpy(air.h + liquid, air.w + gain)
        return {
            "outlet": air.but(t=t, w=air.w + gain),
            "water_evaporated": air.m * gain,
            "water_used": auxiliaries.make_up_water(v, air.m * gain),
            "H_liquid": air.m * liquid,
            "P_pump": auxiliaries.pump_power(v),
            "eps_wb": ops.ratio(air.t - t, air.t - wet_bulb, SMALLEST_DRIVE),
            "validity": {
                "frost": (wet_bulb + moist_air.ZERO_CELSIUS, v.spray),
                "water_supply": (water_supply(v.water_flow, air.m * wanted), v.spray),
            },
        }

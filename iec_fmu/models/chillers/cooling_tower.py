"""An open counter-flow cooling tower, by Merkel's theory in its effectiveness form.

The fan and pump powers are those of ASHRAE 90.1's baseline building: 38.2 gpm/hp and 19 W/gpm.
"""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.physics import moist_air, ops, saturated_air
from iec_fmu.physics.drive import drive_input
from iec_fmu.physics.effectiveness import counterflow
from iec_fmu.physics.moist_air import CP_WATER, STANDARD_PRESSURE, ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW

RATED_VOLUME = 0.894
"""m³ per kg of dry air at 35 °C dry bulb and 24 °C wet bulb, at sea level."""
_MOST_RANGE = 40.0


def _size(name: str, unit: str, default: float, text: str) -> Parameter:
    return Parameter(
        name, unit, default, (0 if "power" in name else 1e-9, 1e10), text, extensive=True
    )


def _saturated_cp(t_in: Real, t_out: Real, p: Real) -> Real:
    """J/K per kg of dry air: the mean slope of the saturation enthalpy."""
    t_out = ops.maximum(t_out, t_in + 0.1)
    return (saturated_air.enthalpy(t_out, p) - saturated_air.enthalpy(t_in, p)) / (t_out - t_in)


def _rated_fill(v: Values) -> tuple[Real, Real]:
    """The fill's mass transfer in kg/s that meets the rating, and the effectiveness it implies."""
    t_wet, p = v.rated_T_wet - ZERO_CELSIUS, STANDARD_PRESSURE
    h_out = saturated_air.enthalpy(t_wet, p) + v.capacity / v.rated_air_flow
    cp = _saturated_cp(t_wet, saturated_air.temperature(h_out, p), p)
    rates = v.rated_air_flow * cp, v.capacity / v.rated_range
    smaller, ratio = ops.minimum(*rates), ops.minimum(*rates) / ops.maximum(*rates)
    effectiveness = v.capacity / (smaller * (v.rated_range + v.rated_approach))
    reached, one_less_ratio = ops.minimum(effectiveness, 0.99), ops.maximum(1.0 - ratio, 1e-6)
    return ops.log1p(
        one_less_ratio * reached / (1.0 - reached)
    ) / one_less_ratio * smaller / cp, effectiveness


class CoolingTower(Model):
    """Open cooling tower with its fan, condenser pump and make-up water.

    It gives the water temperatures at which it rejects `Q_load`, with the air and water that
    arrive. The air leaves saturated. The fan has a drive, and cycles below `min_speed`. The pump's
    power follows the water flow, as with cells that are staged. Basin heaters are left out.
    """

    inlets = (Inlet("inlet", "Outdoor air that the fan moves"),)
    outlets = (Outlet("outlet", "Leaving air"),)
    inputs = (
        Input("Q_load", "W", 1e5, (0, 1e10), "Heat that the tower must reject", extensive=True),
        Input(
            "m_water", "kg/s", 4.3, (0, 1e6), "Condenser water flow through the tower",
            extensive=True,
        ),
    )  # fmt: skip
    parameters = (
        _size("capacity", "W", 1e5, "Rated heat rejection"),
        _size("rated_air_flow", "kg/s", 3.3, "Rated flow of dry air, with the fan at full speed"),
        _size("fan_power", "W", 1330.0, "Fan's electric power at full speed"),
        _size("pump_power", "W", 1300.0, "Condenser pump's electric power at the rated flow"),
        Parameter("rated_T_wet", "K", 297.04, KELVIN_LIMITS, "Rated entering wet bulb"),
        Parameter(
            "rated_approach", "K", 5.556, (0.5, 30),
            "Rated approach: leaving water temperature less the entering wet bulb", difference=True,
        ),
        Parameter(
            "rated_range", "K", 5.556, (0.5, 30),
            "Rated range: entering less leaving water temperature", difference=True,
        ),
        Parameter(
            "air_exponent", "1", 0.6, (0, 1), "Exponent of the air flow in the fill's mass transfer"
        ),
        Parameter(
            "water_exponent", "1", 0.4, (0, 1),
            "Exponent of the water flow in the fill's mass transfer",
        ),
        Parameter(
            "min_speed", "1", 0.3, (0.01, 1), "Share of full speed below which the fan cycles"
        ),
        Parameter(
            "concentration_cycles", "1", 4.0, (1.1, 1000),
            "Cycles of concentration of the basin's dissolved solids, which set the blowdown",
        ),
        Parameter(
            "drift", "1", 8e-5, (0, 0.01), "Share of the circulating water that is lost as drift"
        ),
    )  # fmt: skip
    outputs = (
        Output("T_water_in", "K", "Temperature of the water entering the tower"),
        Output("T_water_out", "K", "Temperature of the water leaving the tower"),
        Output("Q_rejected", "W", "Heat taken from the water"),
        Output("P_fan", "W", "Electric power of the tower's fan"),
        Output("P_pump", "W", "Electric power of the condenser water pump"),
        Output("water_evaporated", "kg/s", "Flow of water that evaporates", nominal=1e-3),
        Output("water_used", "kg/s", "Make-up water flow, with blowdown and drift", nominal=1e-3),
        Output("H_liquid", "W", "Enthalpy of the make-up water that evaporates"),
    )
    validity = (
        Limit(
            "T_water_out", "K", (ZERO_CELSIUS, 323.15), "the tower's leaving water temperature",
            "If it is cold, slow the fan. If it is hot, give the tower more air.", scale=10.0,
        ),
        Limit(
            "rejected", "1", (0.999, None), "the share of the load that the tower rejects",
            "Give the tower more air and more water.",
        ),
        Limit(
            "rating", "1", (None, 0.99), "the effectiveness that the rating implies",
            "No tower has this rating. Raise rated_air_flow or rated_approach.",
        ),
    )  # fmt: skip

    def equations(self, v: Values) -> dict[str, Any]:
        air, (fill, rated_effectiveness) = v.inlet, _rated_fill(v)
        m_air, m_water = air.m + NO_FLOW, v.m_water + NO_FLOW
        flow = air.volume_flow / (v.rated_air_flow * RATED_VOLUME)
        speed = ops.maximum(flow, v.min_speed)
        running, water = flow / speed, m_water * CP_WATER * v.rated_range / v.capacity

        t_wet = ops.clip(moist_air.liquid_wet_bulb(air.t, air.w, air.p), -60.0, 59.0)
        h_in = saturated_air.enthalpy(t_wet, air.p)
        most = air.m * (saturated_air.enthalpy(saturated_air.HOTTEST, air.p) - h_in)
        heat = ops.minimum(v.Q_load, most, v.m_water * CP_WATER * _MOST_RANGE)
        # The balance gives the leaving air at once, so nothing needs to be iterated.
        t_out = saturated_air.temperature(h_in + heat / m_air, air.p)
        cp = _saturated_cp(t_wet, t_out, air.p)
        rates = m_air * cp, (running + NO_FLOW) * m_water * CP_WATER
        smaller, larger = ops.minimum(*rates), ops.maximum(*rates)
        transfer = (running + NO_FLOW) * fill * speed**v.air_exponent * water**v.water_exponent
        conductance = smaller * counterflow(transfer * cp / smaller, smaller / larger)
        t_water_in = t_wet + ops.minimum(heat / conductance, 100.0)
        t_water_out = t_water_in - heat / (m_water * CP_WATER)

        leaving = air.but(t=t_out, w=moist_air.saturation_humidity_ratio(t_out, air.p))
        evaporated = air.m * (leaving.w - air.w)
        drift_and_blowdown = ops.maximum(
            evaporated / (v.concentration_cycles - 1.0), v.drift * v.m_water
        )
        return {
            "outlet": leaving,
            "T_water_in": t_water_in + ZERO_CELSIUS,
            "T_water_out": t_water_out + ZERO_CELSIUS,
            "Q_rejected": heat,
            "P_fan": v.fan_power * running * drive_input(speed**3),
            "P_pump": v.pump_power * v.m_water * CP_WATER * v.rated_range / v.capacity,
            "water_evaporated": evaporated,
            "water_used": ops.maximum(evaporated, 0.0) + drift_and_blowdown,
            "H_liquid": air.m * (leaving.h - air.h) - heat,
            "validity": {
                "T_water_out": (t_water_out + ZERO_CELSIUS, heat / v.capacity),
                "rejected": 1.0 - (v.Q_load - heat) / ops.maximum(v.Q_load, 1e-6 * v.capacity),
                "rating": rated_effectiveness,
            },
        }

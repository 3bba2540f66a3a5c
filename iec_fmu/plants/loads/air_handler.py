"""The flow and the supply limits with which a variable-volume air handler meets a given load."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW
from iec_fmu.plants._signals import T_DEW_SET, T_SET, Control, signal

NOMINAL_W = 0.008
"""The humidity ratio at which the flow is worked out."""
_CP = moist_air.specific_heat(NOMINAL_W)
_RESET_FROM_C, _RESET_TO_C = 21.0, 16.0
_DRIEST_C = 8.0
_STARTING_LOAD = 1.0
"""W for each kg/s of design flow, over which the air handler starts."""
_LEAST_DIFFERENCE = 0.5


def flow_for(load: float, T_zone: float, T_supply: float) -> float:
    """kg/s of moist air that carry a sensible load."""
    return load * (1.0 + NOMINAL_W) / (_CP * max(abs(T_zone - T_supply), _LEAST_DIFFERENCE))


class AirHandler(Control):
    """The flow follows the load. Where it cannot, the supply temperature does.

    At the least flow the supply air is warmer, up to `T_heating`, and beyond that the flow rises
    again. With no load the air handler is off.
    """

    inlets = (Inlet("weather", "Outdoor air"),)
    outlets = (
        Outlet("outdoor", "Outdoor air, at the supply flow"),
        Outlet("at_set_point", "Supply air at its set points"),
    )
    inputs = (
        signal("Q_sensible", "W", "Sensible load; cooling is positive"),
        signal("Q_latent", "W", "Latent load"),
        Input("T_zone", "K", 297.15, KELVIN_LIMITS, "Return air temperature"),
        signal("RH_zone", "1", "Highest relative humidity in the space"),
        signal("m_outdoor", "kg/s", "Minimum outdoor air flow when occupied"),
        Input("occupied", "1", 1.0, (0, 1), "Occupancy, which scales the minimum air flows"),
        Input("design_flow", "kg/s", 1.0, (1e-6, 1e4), "Maximum supply air flow"),
        Input("T_supply", "K", 286.15, KELVIN_LIMITS, "Design supply air temperature"),
        Input("T_dew_max", "K", 288.15, T_DEW_SET.limits, T_DEW_SET.description),
    )
    outputs = (
        Output("T_needed", "K", "Supply temperature that meets the load at this flow"),
        Output("T_dew_set", "K", "Highest dew point of the supply air"),
        Output("outdoor_share", "1", "Minimum outdoor air fraction"),
        Output("w_gain", "kg/kg", "Water that the space adds to each kg of dry air"),
    )

    def __init__(self, ventilates: bool = False) -> None:
        """One that `ventilates` has a least flow, a reset and heating."""
        self.setup = (ventilates,)
        if ventilates:
            self.parameters = (
                Parameter("min_flow", "1", 0.3, (0, 1), "Minimum share of the design flow"),
                Parameter(
                    "reset", "K", 4.0, (0, 15),
                    "Supply temperature reset as the outdoor air falls from 21 to 16 °C",
                    difference=True,
                ),
                Parameter("T_heating", "K", 308.15, (293.15, 333.15), "Highest supply temperature"),
            )  # fmt: skip
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        most, load, outdoor = v.design_flow / (1.0 + NOMINAL_W), v.Q_sensible, v.weather
        fresh = v.occupied * v.m_outdoor / (1.0 + NOMINAL_W)
        wanted, warmest = self._wanted(v, most, fresh)
        m = ops.minimum(wanted, most)
        # A trickle of air keeps the design set point.
        needed = v.T_supply + ops.ratio(m * (v.T_zone - v.T_supply) - load / _CP, m, 1e-6 * most)
        t_supply = ops.clip(needed, v.T_supply, warmest) - ZERO_CELSIUS
        t_zone = v.T_zone - ZERO_CELSIUS
        gain = v.Q_latent / ((m + NO_FLOW) * moist_air.vapour_enthalpy(t_zone))
        gain, t_dew = ops.clip(gain, -0.02, 0.02), v.T_dew_max
        if self.setup[0]:
            w_zone = moist_air.humidity_ratio_from_relative_humidity(t_zone, v.RH_zone, outdoor.p)
            t_dew = moist_air.dew_point(ops.maximum(w_zone - gain, 1e-4), outdoor.p)
            t_dew = ops.minimum(ops.maximum(t_dew, _DRIEST_C) + ZERO_CELSIUS, v.T_dew_max)
        w_supply = ops.minimum(NOMINAL_W, moist_air.saturation_humidity_ratio(t_supply, outdoor.p))
        return {
            "outdoor": outdoor.but(m=m),
            "at_set_point": outdoor.but(m=m, t=t_supply, w=w_supply),
            "T_needed": ops.clip(needed, *KELVIN_LIMITS),
            "T_dew_set": t_dew,
            "outdoor_share": ops.minimum(fresh / ops.maximum(m, fresh, NO_FLOW), 1.0),
            "w_gain": gain,
        }

    def _wanted(self, v: Values, most: Real, fresh: Real) -> tuple[Real, Real]:
        """kg/s of dry air, and the warmest supply."""

        def carrying(load: Real, difference: Real) -> Real:
            return load / (_CP * ops.maximum(difference, _LEAST_DIFFERENCE))

        if not self.setup[0]:
            return carrying(v.Q_sensible, v.T_zone - v.T_supply), v.T_supply
        reset = ops.minimum(v.reset, 0.5 * (v.T_zone - v.T_supply))
        reset = reset * ops.ramp(v.weather.t, _RESET_FROM_C, _RESET_TO_C)
        cooling = carrying(v.Q_sensible, v.T_zone - v.T_supply - reset)
        heating = carrying(-v.Q_sensible, v.T_heating - v.T_zone)
        drying = v.Q_latent / (moist_air.LATENT_HEAT * 0.004)  # what 4 g/kg can carry
        any_load = ops.absolute(v.Q_sensible) + ops.absolute(v.Q_latent)
        running = ops.ramp(any_load, 0.0, _STARTING_LOAD * most)
        least = running * ops.maximum(v.occupied * v.min_flow * most, fresh)
        return ops.maximum(cooling, heating, drying, least), ops.maximum(v.T_heating, v.T_supply)


class AheadOfFan(Control):
    """The plant's own set point: the fan draws through it, and its heat comes after."""

    inlets = (
        Inlet("at_set_point", "Supply air at its set points"),
        Inlet("warmed", "Supply air after the supply fan"),
    )
    outputs = (
        Output("T_set", "K", T_SET.description),
        Output("rise", "K", "Temperature rise across the supply fan", difference=True),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        rise = v.warmed.t - v.at_set_point.t
        return {"T_set": v.at_set_point.t + ZERO_CELSIUS - rise, "rise": rise}


class AfterFan(Control):
    """The air that the space gets."""

    inlets = (Inlet("inlet", "Air that leaves the plant"),)
    outlets = (Outlet("outlet", "Supply air"),)
    inputs = (signal("rise", "K", "Temperature rise across the supply fan"),)

    def equations(self, v: Values) -> dict[str, Any]:
        return {"outlet": v.inlet.but(t=v.inlet.t + v.rise)}

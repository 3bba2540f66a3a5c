"""A commercial wheel of the early 1990s with its regeneration heater, as EnergyPlus fits it."""

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.models.wheels import _energyplus_fit
from iec_fmu.models.wheels._wheel import Drying, Wheel, air_limits, air_readings, wheel_parameters
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real

CELSIUS_RANGE = (1.67, 48.89)
HUMIDITY_RANGE = (0.002857, 0.02857)
VELOCITY_RANGE = (2.032, 4.064)
DRIEST_OUTLET = 0.000857
NOMINAL_REGENERATION = 121.0
"""°C."""
SECTOR_RATIO = 90.0 / 245.0
"""Face of the regeneration sector over that of the process sector."""


class DesiccantCurveFit(Wheel):
    """Desiccant wheel with its own regeneration heater, from EnergyPlus's curve fit.

    The process outlet depends on the process inlet and the nominal `face_velocity` alone.
    `regeneration_in` is the air before the heater, which adds `Q_regeneration`. The fit asks
    for `m_regeneration` of it: less is flagged, and below half of it the drying falls in
    proportion. Outside the fit's range, where EnergyPlus switches the unit off, it fades off.
    """

    parameters = (
        Parameter("face_velocity", "m/s", 2.5, (1, 6), "Nominal face velocity of the process air"),
        *wheel_parameters(regeneration_flow=0.5),
    )
    outputs = (
        *Wheel.outputs,
        Output("Q_regeneration", "W", "Heat that the unit's heater gives to the regeneration air"),
        Output("m_regeneration", "kg/s", "Flow of dry regeneration air that the wheel needs"),
    )
    validity = (
        *Wheel.validity,
        *air_limits("process", CELSIUS_RANGE, HUMIDITY_RANGE, "The wheel stops drying there."),
        Limit(
            "face_velocity", "m/s", VELOCITY_RANGE, "the face velocity",
            "The curve fit ends there. Choose a velocity within its range.",
        ),
        Limit(
            "regeneration_air", "1", (1.0, None),
            "the ratio of the regeneration air flow to m_regeneration",
            "Give it more regeneration air.",
        ),
        Limit(
            "outlet", "kg/kg", (None, 0.0),
            "the curve fit's distance from a possible leaving humidity ratio",
            "The nearest possible one is used.", scale=0.001,
        ),
    )  # fmt: skip

    def drying(self, v: Values, flow_ratio: Real) -> Drying:
        air, through = v.process_in, (1.0 - v.bypass) * v.process_in.m
        t, w = ops.clip(air.t, *CELSIUS_RANGE), ops.clip(air.w, *HUMIDITY_RANGE)
        t_out, w_out, heat_per_water, velocity = _energyplus_fit.evaluate(t, w, v.face_velocity)
        fitted_w_out, w_out = w_out, ops.clip(w_out, DRIEST_OUTLET, w)
        outside = ops.maximum(
            ops.excess(air.t, *CELSIUS_RANGE, scale=2.0),
            ops.excess(air.w, *HUMIDITY_RANGE, scale=0.001),
        )
        in_range = ops.maximum(1.0 - outside, 0.0)
        needed = SECTOR_RATIO * ops.maximum(velocity, 0.0) / v.face_velocity
        supplied = flow_ratio / ops.maximum(needed, 0.05)
        duty = in_range * ops.minimum(2.0 * supplied, 1.0)

        water = duty * (w - w_out)
        rise = moist_air.enthalpy(t_out, w_out) - moist_air.enthalpy(t, w)
        lift = ops.maximum(NOMINAL_REGENERATION - v.regeneration_in.t, 0.0)
        heat = water * ops.maximum(heat_per_water, 0.0) * lift / (NOMINAL_REGENERATION - t)
        validity = {
            **air_readings("process", air),
            "face_velocity": v.face_velocity,
            "regeneration_air": ops.minimum(supplied, 10.0),
            "outlet": ops.absolute(fitted_w_out - w_out),
        }
        return Drying(
            water=water,
            enthalpy=duty * rise,
            heat=heat,
            validity=validity,
            extra={"Q_regeneration": through * heat, "m_regeneration": through * in_range * needed},
        )

"""A direct-expansion coil with its compressor and air-cooled condenser.

The curves and the bypass factor are DOE-2's, as in EnergyPlus's Coil:Cooling:DX:SingleSpeed. The
defaults are the Carrier Centurion 50PG12 of the EnergyPlus 25.2 data sets.
"""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.models._curves import (
    HELD_AT_LIMIT,
    curve,
    curve_parameters,
    range_parameters,
    within_range,
)
from iec_fmu.models.coils._coil import DEW_POINT_BAND, Coil, coil_results
from iec_fmu.physics import moist_air, ops, saturated_air
from iec_fmu.physics.moist_air import STANDARD_PRESSURE, ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream

_RATED_C, _RATED_W = 26.6667, 0.01125  # 80 °F dry bulb and 67 °F wet bulb
_FROST_C = 0.5
"""A frost thermostat keeps the surface above this."""
_RELAXATION = 0.85
_BYPASS_LIMITS = (0.005, 0.6)
_OF_TEMPERATURES = "against the entering wet bulb (x) and the outdoor dry bulb (y) in °C"
_OF_FLOW = "against the share of the rated air flow (x)"
_CAPFT = (1.0013476, -0.0187754, 0.0015312, 0.0054931, -0.0000901, -0.0004408)
_EIRFT = (0.3037085, 0.0310288, -0.0009543, 0.0053687, 0.0004729, -0.0004469)
_CAPFF = (0.6460191, 0.5455414, -0.1910828)
_EIRFF = (1.3637624, -0.5775338, 0.2130374)


def _factor(v: Values, name: str, t_wet: Real, flow: Real) -> Real:
    """`name` is CAP or EIR. The result is its temperature curve times its flow curve."""
    x = within_range(v, "T_wet", t_wet + ZERO_CELSIUS) - ZERO_CELSIUS
    y = within_range(v, "T_condenser", v.T_condenser) - ZERO_CELSIUS
    of_temperatures, of_flow = curve(v, f"{name}FT", x, y), curve(v, f"{name}FF", flow)
    return ops.maximum(of_temperatures, 0.01) * ops.maximum(of_flow, 0.01)


def _rated_bypass(v: Values) -> Real:
    """The rated process line, extended to the saturation curve at the apparatus dew point."""
    drop = v.capacity * (1.0 + _RATED_W) / v.rated_air_flow
    h_in = moist_air.enthalpy(_RATED_C, _RATED_W)
    w_out = _RATED_W - (1.0 - v.sensible_ratio) * drop / moist_air.vapour_enthalpy(_RATED_C)
    t_out = ops.maximum(moist_air.temperature_from_enthalpy(h_in - drop, w_out), 0.0)
    slope, t = (_RATED_W - w_out) / (_RATED_C - t_out), t_out
    for _ in range(4):
        w, rise = moist_air.quick_saturation_curve(t, STANDARD_PRESSURE)
        step = (w - w_out - slope * (t - t_out)) / ops.maximum(rise - slope, 1e-6)
        t = ops.clip(t - step, -40.0, 26.0)
    return 1.0 - drop / (h_in - moist_air.enthalpy(t, w_out + slope * (t - t_out)))


class DxCoil(Coil):
    """Direct-expansion coil with its compressor and air-cooled condenser.

    The curves follow the entering wet bulb, the air entering the condenser and the air flow, and
    are held beyond their limits. The compressors unload to `min_unloading` and cycle below it,
    while the air flows on. The supply fan is not included.
    """

    kind = "component"  # it brings its own compressor, so it cannot serve a chiller
    inputs = (
        *Coil.inputs,
        Input(
            "T_condenser", "K", 308.15, KELVIN_LIMITS,
            "Dry bulb of the outdoor air entering the condenser",
        ),
    )  # fmt: skip
    parameters = (
        Parameter(
            "capacity", "W", 36788.0, (1e-6, 1e10), "Rated gross cooling capacity", extensive=True
        ),
        Parameter("rated_air_flow", "kg/s", 2.21, (1e-9, 1e6), "Rated air flow", extensive=True),
        Parameter("sensible_ratio", "1", 0.76, (0.5, 1), "Rated sensible heat ratio"),
        Parameter(
            "COP", "1", 4.05, (0.1, 100), "Rated COP, counting the compressors and condenser fans"
        ),
        Parameter(
            "min_unloading", "1", 0.25, (0.01, 1),
            "Share of capacity below which the compressor cycles",
        ),
        Parameter(
            "cycling_loss", "1", 0.15, (0, 0.5),
            "Degradation coefficient: the share of efficiency lost in the shortest cycles",
        ),
        *curve_parameters("CAPFT", _CAPFT, f"curve of capacity {_OF_TEMPERATURES}"),
        *curve_parameters("EIRFT", _EIRFT, f"curve of energy input ratio {_OF_TEMPERATURES}"),
        *curve_parameters("CAPFF", _CAPFF, f"curve of capacity {_OF_FLOW}"),
        *curve_parameters("EIRFF", _EIRFF, f"curve of energy input ratio {_OF_FLOW}"),
        *range_parameters("T_wet", "K", (285.37, 299.82), "entering wet bulb in the curves"),
        *range_parameters("T_condenser", "K", (288.71, 324.82), "outdoor dry bulb in the curves"),
        *range_parameters("flow", "1", (0.75, 1.25), "share of the rated air flow in the curves"),
    )  # fmt: skip
    outputs = (
        *Coil.outputs,
        Output("P_electric", "W", "Electric power of the compressors and condenser fans"),
        Output("Q_available", "W", "Cooling capacity at the present entering and outdoor air"),
        Output("part_load", "1", "Part load ratio: the share of the available capacity in use"),
    )
    validity = (
        Limit(
            "T_condenser", "K", (None, "T_condenser_max"), "the entering condenser temperature",
            HELD_AT_LIMIT, scale=10.0,
        ),
        Limit(
            "bypass_factor", "1", _BYPASS_LIMITS, "the bypass factor that the rating implies",
            "No coil has this rating. Check capacity, rated_air_flow and sensible_ratio.",
        ),
    )  # fmt: skip

    def equations(self, v: Values) -> dict[str, Any]:
        air, rated_bypass = v.inlet, _rated_bypass(v)
        m, rated_m = air.m + NO_FLOW, v.rated_air_flow / (1.0 + _RATED_W)
        flow = within_range(v, "flow", m / rated_m)
        ntu = -ops.log(ops.clip(rated_bypass, *_BYPASS_LIMITS)) * rated_m
        contact = -ops.expm1(-ntu / m)
        t_wet = self._rating_wet_bulb(v, flow * rated_m, ntu, flow)
        available = v.capacity * _factor(v, "CAP", t_wet, flow)

        def surface(cooling: Real) -> Real:
            drop = ops.minimum(cooling / (m * contact), 1e6)
            wet = saturated_air.temperature(air.h - drop, air.p)
            return ops.minimum(ops.maximum(wet, air.t - drop / air.cp, _FROST_C), air.t)

        t_needed, w_limit = _surface_needed(v, contact)
        t_running = ops.clip(t_needed, surface(available), surface(v.min_unloading * available))
        w_running = ops.minimum(air.w, moist_air.saturation_humidity_ratio(t_running, air.p))
        to_cool = (air.t - t_needed) / ops.maximum(air.t - t_running, 1e-6)
        to_dry = (air.w - w_limit) / ops.maximum(contact * (air.w - w_running), 1e-6)
        running = ops.clip(ops.maximum(to_cool, to_dry), 0.0, 1.0)

        share = running * contact
        h = air.h + share * (moist_air.enthalpy(t_running, w_running) - air.h)
        w = air.w + share * (w_running - air.w)
        t = moist_air.temperature_from_enthalpy(h, w)
        # Between two points near saturation the line runs through fog, which the coil also takes.
        w = ops.minimum(w, moist_air.saturation_humidity_ratio(t, air.p))
        results = coil_results(air, air.but(t=t, w=w), t_running)
        cooling = air.m * ops.maximum(air.h - moist_air.enthalpy(t, w), 0.0)
        part_load = ops.minimum(cooling / available, 1.0)
        cycling = 1.0 - v.cycling_loss * (1.0 - ops.minimum(part_load / v.min_unloading, 1.0))
        return {
            **results,
            "P_electric": cooling * _factor(v, "EIR", t_wet, flow) / (v.COP * cycling),
            "Q_available": available,
            "part_load": part_load,
            "validity": {"T_condenser": (v.T_condenser, part_load), "bypass_factor": rated_bypass},
        }

    @staticmethod
    def _rating_wet_bulb(v: Values, m: Real, ntu: Real, flow: Real) -> Real:
        """Humidity does not affect a dry coil, so the curves take air that would just wet it."""
        air: Stream = v.inlet
        actual = t_wet = saturated_air.temperature(air.h, air.p)
        for _ in range(2):
            drop = v.capacity * _factor(v, "CAP", t_wet, flow) / (m * -ops.expm1(-ntu / m))
            t_surface = ops.clip(air.t - drop / air.cp, -60.0, 60.0)
            w_surface = moist_air.saturation_humidity_ratio(t_surface, air.p)
            just_wet = saturated_air.temperature(moist_air.enthalpy(air.t, w_surface), air.p)
            t_wet = t_wet + _RELAXATION * (ops.maximum(just_wet, actual) - t_wet)
        return t_wet


def _surface_needed(v: Values, contact: Real) -> tuple[Real, Real]:
    """The surface temperature that meets both set points, and the highest humidity ratio."""
    air = v.inlet
    w_limit = moist_air.saturation_humidity_ratio(v.T_dew_set - ZERO_CELSIUS, air.p)
    to_cool = air.t - ops.maximum(air.t - (v.T_set - ZERO_CELSIUS), 0.0) / contact
    w_surface = ops.maximum(w_limit - ops.maximum(air.w - w_limit, 0.0) * (1 / contact - 1), 1e-4)
    to_dry = ops.minimum(moist_air.dew_point(w_surface, air.p), to_cool)
    drying = ops.ramp(air.w / w_limit, 1.0 - DEW_POINT_BAND, 1.0)
    return to_cool + drying * (to_dry - to_cool), w_limit

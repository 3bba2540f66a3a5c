"""A whole dew-point unit, with its own fan and pump, as its maker's table describes it."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS, PRESSURE_LIMITS
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.models._auxiliaries import auxiliary_parameters
from iec_fmu.models._curves import power_law, range_parameters, within_range
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Exchange, RegenerativeCooler
from iec_fmu.models.coolers.regenerative._dew_point_cooler import pinch_limit
from iec_fmu.physics import effectiveness, moist_air, ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream

WIDE_OPEN = 1e4
"""kg/s. The top of `supply_flow`'s range, far above any unit's: the inlet's flow applies."""
STATE_STEP = 10.0
"""K of entering air to which the slopes and curvatures of the transfer units refer."""
_LEAST_LOAD = 1e-3
_EXHAUST_RISE = 0.3
"""The exhaust's usual wet bulb, as a share of the way from the intake's wet bulb to its dry."""
_EXTRAPOLATED = "The result is extrapolated. Fit a table that covers this condition."
_RANGES = (
    ("load", "1", (0.4, 1.05), "ratio of supply flow to rated flow", 0.5),
    ("T_dry_bulb", "K", (298.15, 318.15), "entering dry bulb", 15.0),
    ("T_wet_bulb", "K", (288.15, 298.15), "entering wet bulb", 10.0),
    ("p", "Pa", (98325.0, 104325.0), "barometric pressure", 40e3),
)


def _term(name: str, default: float, text: str) -> Parameter:
    return Parameter(name, "1", default, (-3, 3), text)


def _transfer_units(v: Values, load: Real, bulb: Real) -> Real:
    dry, wet = (
        (within_range(v, name, t + ZERO_CELSIUS) - v[f"{name}_rated"]) / STATE_STEP
        for name, t in (("T_dry_bulb", v.primary_in.t), ("T_wet_bulb", bulb))
    )
    logarithm = (
        v.flow_exponent * ops.log(ops.maximum(load, _LEAST_LOAD))
        + v.flow_curvature * ops.log(within_range(v, "load", load)) ** 2
        + dry * (v.dry_bulb_slope + v.dry_bulb_curvature * dry + v.cross_curvature * wet)
        + wet * (v.wet_bulb_slope + v.wet_bulb_curvature * wet)
    )
    return v.transfer_units * ops.exp(ops.clip(logarithm, -20.0, 20.0))


def _temperature_drop(air: Stream, bulb: Real, fraction: Real, transfer_units: Real) -> Real:
    """K, in a counter-flow exchanger whose wet side takes the share `fraction` of its own outlet.

    That side's wet bulb falls as the supply does, in a straight line from the intake's wet bulb
    to the pinch limit. So no size of exchanger passes that limit.
    """
    to_bulb = ops.maximum(air.t - bulb, 0.0)
    to_pinch = air.t - pinch_limit(air, fraction)
    k = closed.wet_specific_heat(bulb, bulb + _EXHAUST_RISE * to_bulb, air.w, air.p) / air.cp
    conductance = transfer_units / (1.0 + 1.0 / k)
    share, _ = effectiveness.shares(effectiveness.counterflow, conductance, 1.0, fraction * k)
    return share * to_bulb * to_pinch / ((1.0 - share) * to_pinch + share * to_bulb + 1e-9)


def _wet_outlets(v: Values, drop: Real) -> closed.Outlets:
    """The working air takes up the delivered air's heat, and leaves nearly saturated."""
    air = v.primary_in
    heated = air.but(t=air.t + drop * (1.0 - v.working_fraction) / v.working_fraction)
    bulb = closed.wet_bulb(heated)
    t = bulb + (1.0 - v.saturation_efficiency) * ops.maximum(air.t - bulb, 0.0)
    fed = moist_air.water_enthalpy(bulb)
    water = air.cp * (heated.t - t) / (moist_air.vapour_enthalpy(t) - fed)
    return closed.Outlets(air.t - drop, heated.h + water * fed, air.w + water, water * fed)


def _fan_power(v: Values) -> Real:
    """By the fan laws, thinner air needs a faster fan for the same mass."""
    thinning = v.p_rated / v.primary_in.p
    speed = thinning * _load(v)
    bend = v.fan_curvature * ops.log(within_range(v, "load", speed)) ** 2
    own = v.fan_power * power_law(1.0, speed, v.fan_exponent, 1e-12) * ops.exp(bend)
    volume = v.supply_flow_rated / moist_air.density(20.0, 0.0, v.p_rated)
    ducts = v.external_pressure * volume * power_law(1.0, speed, 1.0 + v.external_exponent, 1e-12)
    return (own + ducts / v.fan_efficiency) / thinning


def _load(v: Values) -> Real:
    return (1.0 - v.working_fraction) * v.primary_in.m_flow / v.supply_flow_rated


def _mixed_into(exhaust: Stream, other: Stream) -> Stream:
    """Unlike `mix`, this leaves the exhaust as it is when both flows stop."""
    share = other.m / (exhaust.m + other.m + NO_FLOW)
    w, h = exhaust.w + share * (other.w - exhaust.w), exhaust.h + share * (other.h - exhaust.h)
    return exhaust.but(m=exhaust.m + other.m, t=moist_air.temperature_from_enthalpy(h, w), w=w)


class PackagedUnit(RegenerativeCooler):
    """Whole dew-point unit with its own fan and pump, fitted to its maker's table.

    `P_fan` and `P_pump` sum to its input power. That and its supply temperature include its casing,
    filter, drive and fan heat, so it shows no pressure drop and a plant adds no loss. It takes
    the air at `primary_in`, or as much as it needs to deliver a `supply_flow` that is set.
    """

    packaged = True
    inputs = (
        *RegenerativeCooler.inputs,
        Input(
            "supply_flow", "kg/s", WIDE_OPEN, (0, WIDE_OPEN),
            "Supply air flow; if left at its maximum, the flow at the inlet sets it", optional=True,
            nominal=1.0,
        ),
    )  # fmt: skip
    parameters = (
        Parameter(
            "supply_flow_rated", "kg/s", 1.2, (1e-7, 1e6), "Supply air flow at full speed",
            extensive=True,
        ),
        Parameter(
            "working_fraction", "1", 0.45, (0.01, 0.99),
            "Share of the intake that turns into the wet channels",
        ),
        Parameter(
            "transfer_units", "1", 3.0, (0.01, 100),
            "Transfer units of the dry channels at the rated flow and air",
        ),
        Parameter(
            "flow_exponent", "1", -0.5, (-3, 0), "Exponent of the supply flow in the transfer units"
        ),
        _term("flow_curvature", 0.0, "Curvature of ln(transfer units) against ln(supply flow)"),
        _term("dry_bulb_slope", 0.0, "Rise of ln(transfer units) for 10 K more entering dry bulb"),
        _term("wet_bulb_slope", 0.0, "Rise of ln(transfer units) for 10 K more entering wet bulb"),
        _term(
            "dry_bulb_curvature", 0.0,
            "Curvature of ln(transfer units) against the entering dry bulb",
        ),
        _term(
            "wet_bulb_curvature", 0.0,
            "Curvature of ln(transfer units) against the entering wet bulb",
        ),
        _term(
            "cross_curvature", 0.0, "Coefficient of dry bulb times wet bulb in ln(transfer units)"
        ),
        Parameter(
            "saturation_efficiency", "1", 0.9, (0, 1),
            "Saturation efficiency of the working air, which sets the water use",
        ),
        Parameter(
            "fan_power", "W", 1200.0, (0, 1e10),
            "Electric power of the fan at the rated flow, without external static pressure",
            extensive=True,
        ),
        Parameter(
            "fan_exponent", "1", 2.5, (1, 4), "Exponent of the supply flow in the fan's power"
        ),
        _term("fan_curvature", 0.0, "Curvature of ln(fan power) against ln(supply flow)"),
        Parameter(
            "external_pressure", "Pa", 150.0, (0, 1e4),
            "External static pressure at the rated flow; 0 where another fan serves the ducts",
        ),
        Parameter(
            "external_exponent", "1", 2.0, (0, 4),
            "Exponent of the supply flow in the external static pressure",
        ),
        *auxiliary_parameters(water_flow=0.2),
        _term(
            "water_exponent", 0.0,
            "Exponent of the supply flow in a correction factor on the blowdown",
        ),
        Parameter("T_dry_bulb_rated", "K", 311.15, KELVIN_LIMITS, "Rated entering dry bulb"),
        Parameter("T_wet_bulb_rated", "K", 294.15, KELVIN_LIMITS, "Rated entering wet bulb"),
        Parameter("p_rated", "Pa", 101325.0, PRESSURE_LIMITS, "Rated barometric pressure"),
        *(
            parameter
            for name, unit, span, text, _ in _RANGES
            for parameter in range_parameters(name, unit, span, f"{text} in the maker's table", 1e3)
        ),
    )  # fmt: skip
    outputs = (
        *RegenerativeCooler.outputs,
        Output("P_electric", "W", "Electric power of the whole unit"),
        Output("working_flow", "kg/s", "Working air flow through the wet channels"),
    )
    validity = (
        *closed.LIMITS,
        *(
            Limit(
                name, unit, (f"{name}_min", f"{name}_max"), f"the {text}", _EXTRAPOLATED,
                scale=scale,
            )
            for name, unit, _, text, scale in _RANGES
        ),
        Limit(
            "intake", "1", (None, 1.01),
            "the ratio of the air that the unit draws to the flow at its inlet",
            "It draws the rest in the same state. Raise primary_in.m_flow, or lower supply_flow.",
        ),
    )  # fmt: skip

    def exchange(self, v: Values) -> Exchange:
        air, working, load = v.primary_in, self.working_air(v), _load(v)
        bulb = closed.wet_bulb(air)
        drop = _temperature_drop(air, bulb, v.working_fraction, _transfer_units(v, load, bulb))
        wet = _wet_outlets(v, drop)
        share = closed.limited_by_water(v.spray, wet, working, v.water_flow)
        validity = {
            "load": load,
            "T_dry_bulb": (air.t + ZERO_CELSIUS, v.spray),
            "T_wet_bulb": (bulb + ZERO_CELSIUS, v.spray),
            "p": air.p,
            "intake": air.m / (v.offered + 1e-3 * air.m + NO_FLOW),
        }
        return closed.regenerative_exchange_from(
            v, working, wet, share, validity=validity, dp_primary=0.0, dp_secondary=0.0
        )

    def equations(self, v: Values) -> dict[str, Any]:
        offered = v.primary_in
        asked = v.supply_flow / ((1.0 + offered.w) * (1.0 - v.working_fraction))
        drawn = offered.but(m=ops.where(v.supply_flow < 0.5 * WIDE_OPEN, asked, offered.m))
        v = Values({**vars(v), "primary_in": drawn, "offered": offered.m})
        results, fan = super().equations(v), _fan_power(v)
        # A unit that is switched off stops its pump too.
        pump = results["P_pump"] * ops.ramp(v.supply_flow / v.supply_flow_rated, 0.0, _LEAST_LOAD)
        evaporated, exhaust = results["water_evaporated"], results["secondary_out"]
        blowdown_factor = within_range(v, "load", _load(v)) ** v.water_exponent
        passed_by = offered.but(m=ops.maximum(offered.m - drawn.m, 0.0))
        return results | {
            "secondary_out": _mixed_into(exhaust, passed_by),
            "P_fan": fan,
            "P_pump": pump,
            "P_electric": fan + pump,
            "water_used": evaporated + (results["water_used"] - evaporated) * blowdown_factor,
            "working_flow": self.working_air(v).m_flow,
        }

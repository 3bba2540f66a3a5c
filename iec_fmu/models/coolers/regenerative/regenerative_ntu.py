"""The effectiveness method of Liu, Allen and Modera for a regenerative counter-flow cooler."""

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Exchange
from iec_fmu.models.coolers._plates import SURFACE
from iec_fmu.models.coolers._wet_ntu import WetExchanger
from iec_fmu.models.coolers.regenerative._dew_point_cooler import (
    LIMITS,
    DewPointCooler,
    dew_point_parameters,
    pinch_limit,
)
from iec_fmu.physics import effectiveness, moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.roots import unit_root
from iec_fmu.physics.stream import NO_FLOW

PINCH = Limit(
    "pinch", "K", (None, 0.0), "the cooling beyond what any exchanger could give",
    "The method is too optimistic here. Use regenerative_counterflow.", scale=10.0, difference=True,
)  # fmt: skip
_MARGIN = 0.01
"""K. Widens the search, which would otherwise shrink to a point for saturated air."""


def _supply(exhaust_bulb: Real, t: Real, w: Real, p: Real, fraction: Real) -> Real:
    """°C that the energy balance leaves for the supply, given the exhaust's wet bulb."""
    latent = moist_air.vapour_enthalpy(exhaust_bulb) - moist_air.water_enthalpy(exhaust_bulb)
    water = moist_air.saturation_humidity_ratio(exhaust_bulb, p) - w
    carried = exhaust_bulb + water * latent / moist_air.specific_heat(w)
    return (t - fraction * carried) / (1.0 - fraction)


def _supply_error(x: Real, *data: Real) -> Real:
    """The loop of the paper's Figure 2: Table 1's supply temperature less the balance's."""
    lowest, span, dew_point, t, w, p, fraction, *exchanger = data
    exhaust_bulb = lowest + x * span
    supply = _supply(exhaust_bulb, t, w, p, fraction)
    bulb = moist_air.liquid_wet_bulb(ops.maximum(supply, ops.minimum(dew_point, t)), w, p)
    k = closed.wet_specific_heat(bulb, exhaust_bulb, w, p)
    share, _ = WetExchanger(*exchanger).shares(effectiveness.counterflow, k)
    return t - share * (t - bulb) - supply


class RegenerativeNtu(DewPointCooler):
    """Regenerative counter-flow cooler by Liu's ε-NTU method, which is optimistic.

    One secant of the saturation line hides the pinch against that curve, so the supply can come
    out colder than any exchanger could make it. `range_excess` then rises.
    """

    parameters = dew_point_parameters(nusselt=10.7)  # fitted to Table 4
    options = (SURFACE,)
    validity = (*closed.LIMITS, PINCH, *LIMITS)

    def exchange(self, v: Values) -> Exchange:
        air, fraction, (ua_dry, ua_wet) = v.primary_in, v.working_fraction, self.conductances(v)
        flow = air.m + NO_FLOW
        exchanger = WetExchanger(flow * air.cp, flow * fraction, 1.0 / ua_dry, ua_wet / air.cp)

        inlet_bulb, dew_point = closed.wet_bulb(air), moist_air.dew_point(air.w, air.p)
        lowest = ops.minimum(inlet_bulb, air.t) - _MARGIN
        span = ops.absolute(air.t - inlet_bulb) + 2.0 * _MARGIN
        # A straight saturation line solves in closed form, and starts the search.
        k = closed.wet_specific_heat(inlet_bulb, inlet_bulb, air.w, air.p) / air.cp
        share, _ = exchanger.shares(effectiveness.counterflow, k * air.cp)
        start = share * (1.0 - fraction) / (fraction * (k - share))
        state = air.t, air.w, air.p, fraction
        x, residual = unit_root(_supply_error, start, lowest, span, dew_point, *state, *exchanger)

        exhaust_bulb, working = lowest + x * span, self.working_air(v)
        turned = working.but(m=flow * fraction - NO_FLOW, t=_supply(exhaust_bulb, *state))
        bulb = closed.wet_bulb(turned)
        k = closed.wet_specific_heat(bulb, exhaust_bulb, air.w, air.p)
        shares = closed.WetShares(*exchanger.shares(effectiveness.counterflow, k), residual)
        saturation = -ops.expm1(-exchanger.mass_transfer / exchanger.secondary_flow)
        wet = closed.wet_outlets(air, turned, shares, saturation)

        wet_share = closed.limited_by_water(v.spray, wet, working, v.water_flow)
        too_cold = pinch_limit(air, fraction) - wet.primary_t
        validity = {**self.readings(v), "pinch": (too_cold, wet_share)}
        return closed.regenerative_exchange_from(
            v,
            working,
            wet,
            wet_share,
            coldest_film=bulb,
            validity=validity,
            **self.pressure_drops(v),
        )

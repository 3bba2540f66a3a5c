"""Comino et al.'s regression form for a regenerative cooler, which has one inlet."""

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Exchange, RegenerativeCooler
from iec_fmu.models.coolers.fitted import _fitted_cooler as fitted
from iec_fmu.models.coolers.fitted._fitted_cooler import Factor, FittedCooler
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real


class FittedRegenerative(RegenerativeCooler, FittedCooler):
    """Regenerative cooler by a regression that `iec-fmu fit --regression` has fitted.

    The polynomial gives the supply temperature. The exhaust leaves saturated and closes the
    balances. Outside the valid range it goes on with the dew-point effectiveness of the nearest
    valid point, as far as the working air can take up the heat. Dry, it does not cool.
    """

    factors = (
        fitted.T_PRIMARY,
        Factor("W_primary", "kg/kg", (0.008, 0.016), "humidity ratio of the primary air"),
        fitted.PRIMARY_FLOW._replace(span=(0.8, 1.2)),
        fitted.WATER,
        Factor("fraction", "1", (0.33, 0.33), "working fraction"),
    )
    responses = ("T_primary_out",)
    parameters = (
        Parameter(
            "working_fraction", "1", 0.33, (0.01, 0.99),
            "Share of the cooled air that turns into the wet channels",
        ),
        Parameter(
            "fraction_rated", "1", 0.33, (0.01, 0.99),
            "Working fraction at which the secondary pressure drop is rated",
        ),
        *fitted.fitted_parameters(factors, responses),
    )  # fmt: skip
    validity = fitted.fitted_limits(factors)

    def factor_values(self, v: Values) -> dict[str, Real]:
        own = {"W_primary": v.primary_in.w, "fraction": v.working_fraction}
        return super().factor_values(v) | own

    def wet(self, v: Values) -> closed.Outlets:
        air, nearest, values = v.primary_in, self.nearest_valid(v), self.factor_values(v)
        dew_point = moist_air.dew_point(
            nearest["W_primary"] / 1e3, ops.clip(air.p, v.p_min, v.p_max)
        )
        t = nearest["T_primary"]
        drop = t - self.response(v, "T_primary_out", nearest)
        share = fitted.at_other_flows(
            fitted.bounded_effectiveness(drop, t - dew_point, v.mean_effectiveness),
            *(  # wetted air has about 4 times the specific heat
                (at["primary_flow"], 4 * at["fraction"] * at["primary_flow"])
                for at in (nearest, values)
            ),
        )
        # Bone-dry air has no dew point to speak of, so the drive is held to twice the wet bulb's.
        drive = ops.minimum(
            air.t - moist_air.dew_point(air.w, air.p),
            ops.maximum(2.0 * (air.t - closed.wet_bulb(air)), t - dew_point),
        )
        delivered = (1.0 - v.working_fraction) / v.working_fraction
        latent = moist_air.vapour_enthalpy(air.t) - moist_air.water_enthalpy(air.t)
        uptake = (moist_air.saturation_humidity_ratio(air.t, air.p) - air.w) * latent / air.cp
        drop = ops.maximum(ops.minimum(share * drive, uptake / delivered), 0.0)

        heated = air.but(t=air.t + delivered * drop)
        t_exhaust = closed.wet_bulb(heated)
        fed = moist_air.water_enthalpy(t_exhaust)
        water = air.cp * (heated.t - t_exhaust) / (moist_air.vapour_enthalpy(t_exhaust) - fed)
        return closed.Outlets(air.t - drop, heated.h + water * fed, air.w + water, water * fed)

    def exchange(self, v: Values) -> Exchange:
        working, wet = self.working_air(v), self.wet(v)
        load = self.factor_values(v)["primary_flow"] * v.working_fraction / v.fraction_rated
        share = closed.limited_by_water(self.wet_share(v), wet, working, self.water_when_wet(v))
        return closed.regenerative_exchange_from(
            v, working, wet, share, validity=self.readings(v), **self.pressure_drops(v, load)
        )

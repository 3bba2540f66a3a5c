"""Comino et al.'s regression form (their Eq. 12), with coefficients fitted to any cooler."""

from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Exchange
from iec_fmu.models.coolers.fitted import _fitted_cooler as fitted
from iec_fmu.models.coolers.fitted._fitted_cooler import Factor, FittedCooler
from iec_fmu.models.coolers.spray.spray_regression import HANDOVER, SATURATION, WET_HEAT
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real


class FittedRegression(FittedCooler):
    """Cooler by a regression that `iec-fmu fit --regression` has fitted.

    Inside the valid range its three outlet values are the polynomials', and `energy_imbalance`
    says by how much they miss the balance. Outside, it goes on with the effectiveness of the
    nearest valid point, and the balance closes. It knows nothing of primary condensation.
    """

    factors = (
        fitted.T_PRIMARY,
        Factor("T_secondary", "K", (298.15, 311.15), "dry bulb of the entering secondary air"),
        Factor("W_secondary", "kg/kg", (0.008, 0.016), "humidity ratio of the secondary air"),
        Factor(
            "secondary_flow", "1", (0.8, 1.2), "ratio of secondary air flow to m_secondary_rated"
        ),
        fitted.WATER,
        fitted.PRIMARY_FLOW,
    )
    responses = ("T_primary_out", "T_secondary_out", "W_secondary_out")
    parameters = (
        Parameter(
            "m_secondary_rated", "kg/s", 1.0, (1e-7, 1e6), "Rated secondary air flow",
            extensive=True,
        ),
        Parameter("dry_effectiveness", "1", 0.6, (0, 1), "Dry effectiveness at the rated flows"),
        Parameter(
            "exhaust_fitted", "1", 0.0, (0, 1),
            "Source of the leaving secondary air: 1 is the regression, 0 the balances",
        ),
        Parameter(
            "W_primary_max", "kg/kg", 0.01, (0, 1.5),
            "Highest humidity ratio of the primary air among the fitted points",
        ),
        *fitted.fitted_parameters(factors, responses),
    )  # fmt: skip
    outputs = (*FittedCooler.outputs, closed.ENERGY_IMBALANCE)
    validity = (
        *fitted.fitted_limits(factors),
        Limit(
            "humid", "kg/kg", (None, 0.0), "the primary air's humidity ratio that could condense",
            "No fitted point was so humid. Use condensing_crossflow.", scale=0.01,
        ),
    )  # fmt: skip

    def factor_values(self, v: Values) -> dict[str, Real]:
        return {
            **super().factor_values(v),
            "T_secondary": v.secondary_in.t + moist_air.ZERO_CELSIUS,
            "W_secondary": v.secondary_in.w,
            "secondary_flow": v.secondary_in.m_flow / v.m_secondary_rated,
        }

    def _rates(self, v: Values, at: dict[str, Real], heat: float) -> tuple[Real, Real]:
        ratio = v.m_secondary_rated / v.m_primary_rated * heat / moist_air.CP_DRY_AIR
        return at["primary_flow"], at["secondary_flow"] * ratio

    def dry(self, v: Values) -> closed.Outlets:
        flows = {"primary_flow": 1.0, "secondary_flow": 1.0}, self.factor_values(v)
        rates = (self._rates(v, at, moist_air.CP_DRY_AIR) for at in flows)
        share = fitted.at_other_flows(v.dry_effectiveness, *rates)
        return closed.dry_outlets(v.primary_in, v.secondary_in, share)

    def wet(self, v: Values) -> closed.Outlets:
        primary, secondary, nearest = v.primary_in, v.secondary_in, self.nearest_valid(v)
        supply_t, exhaust_t, exhaust_grams = (self.response(v, r, nearest) for r in self.responses)
        pressure = ops.clip(secondary.p, v.p_min, v.p_max)
        bulb = moist_air.liquid_wet_bulb(
            nearest["T_secondary"], nearest["W_secondary"] / 1e3, pressure
        )
        t = nearest["T_primary"]
        share = fitted.at_other_flows(
            fitted.bounded_effectiveness(t - supply_t, t - bulb, v.mean_effectiveness),
            *(self._rates(v, at, WET_HEAT) for at in (nearest, self.factor_values(v))),
        )
        shares = closed.wet_shares(primary, secondary, share)
        balanced = closed.wet_outlets(primary, secondary, shares, SATURATION)

        water = ops.maximum((exhaust_grams - nearest["W_secondary"]) / 1e3, -secondary.w)
        t = closed.wet_bulb(secondary) + exhaust_t - bulb
        t = ops.clip(
            t,
            ops.minimum(primary.t, closed.wet_bulb(secondary)),
            ops.maximum(primary.t, secondary.t),
        )
        as_fitted = balanced.with_exhaust(secondary, t, water)
        fitted_share = v.exhaust_fitted * (1.0 - ops.ramp(self.outside(v), 0.0, HANDOVER))
        return balanced.toward(as_fitted, fitted_share)

    def exchange(self, v: Values) -> Exchange:
        primary, secondary = v.primary_in, v.secondary_in
        wet, share = self.wet(v), self.wet_share(v)
        # Water may condense from air that is more humid than the coldest wall allows.
        on_wall = moist_air.saturation_humidity_ratio(closed.wet_bulb(secondary), primary.p)
        humid = primary.w - ops.maximum(v.W_primary_max + 1e-9, on_wall)
        flows = {name: x for name, x in self.factor_values(v).items() if name.endswith("_flow")}
        return closed.exchange_from(
            v,
            primary,
            secondary,
            self.dry(v),
            wet,
            closed.limited_by_water(share, wet, secondary, self.water_when_wet(v)),
            validity={**self.readings(v), **flows, "humid": (humid, share)},
            **self.pressure_drops(v, self.factor_values(v)["secondary_flow"]),
        )

    def equations(self, v: Values) -> dict[str, Any]:
        results = super().equations(v)
        return {**results, "energy_imbalance": closed.energy_imbalance(v, results)}

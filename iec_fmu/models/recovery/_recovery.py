"""What the plate exchanger and the enthalpy wheel have in common."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.models import _auxiliaries as auxiliaries
from iec_fmu.models._curves import drop_exponent, power_law, rated_drop
from iec_fmu.models.coolers._cooler import SMALLEST_DRIVE
from iec_fmu.models.coolers._limits import MOST_PRESSURE_LOSS
from iec_fmu.physics import effectiveness, moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, drain_fog

T_EXHAUST_MIN = Parameter(
    "T_exhaust_min", "K", 274.85, KELVIN_LIMITS,
    "Lowest leaving exhaust temperature, which frost protection holds",
)  # fmt: skip


def frost_free_share(t_in: Real, t_out: Real, coldest_kelvin: Real) -> Real:
    """The share of an exchange that keeps the exhaust air no colder than its limit."""
    allowed = ops.maximum(t_in + moist_air.ZERO_CELSIUS - coldest_kelvin, 0.0)
    return 1.0 - ops.maximum(t_in - t_out - allowed, 0.0) / ops.maximum(t_in - t_out, 1e-3)


def recovery_parameters(flow_exponent: float, dp_exponent: float) -> tuple[Parameter, ...]:
    return (
        Parameter(
            "rated_flow", "kg/s", 1.0, (1e-7, 1e4), "Rated air flow on each side", extensive=True
        ),
        Parameter(
            "effectiveness", "1", 0.7, (0, 0.98), "Sensible effectiveness at the rated flows"
        ),
        Parameter(
            "flow_exponent", "1", flow_exponent, (0, 2),
            "Exponent with which the transfer units (NTU) fall as the air flow rises",
        ),
        *(
            parameter
            for side in ("primary", "secondary")
            for parameter in (
                rated_drop(f"dp_{side}_rated", side, 150.0),
                drop_exponent(side, dp_exponent),
            )
        ),
        auxiliaries.FAN_EFFICIENCY,
    )  # fmt: skip


class Recovery(Model):
    """A counter-flow exchanger, rated at balanced flow, with a bypass on its primary side."""

    kind = "recovery"
    inlets = (
        Inlet("primary_in", "Entering outdoor air"),
        Inlet("secondary_in", "Entering exhaust air"),
    )
    outlets = (
        Outlet("primary_out", "Leaving outdoor air, mixed with the bypassed air"),
        Outlet("secondary_out", "Leaving exhaust air"),
    )
    inputs = (
        Input(
            "bypass", "1", 0.0, (0, 1), "Share of the outdoor air that bypasses the exchanger",
            optional=True,
        ),
    )  # fmt: skip
    outputs = (
        Output(
            "Q_recovered", "W",
            "Total heat given to the outdoor air; negative when that air is cooled",
        ),
        Output(
            "eps_sensible", "1",
            "Sensible effectiveness: temperature change over the inlets' difference",
        ),
        Output(
            "eps_latent", "1",
            "Latent effectiveness: change in humidity ratio over the inlets' difference",
        ),
        Output("frost_hold", "1", "Share of the heat recovery that frost protection gives up"),
        auxiliaries.CONDENSATE,
        Output("H_liquid", "W", "Enthalpy of the condensate, negative as it leaves"),
        *auxiliaries.air_side_outputs("primary", "secondary"),
        Output("P_drive", "W", "Electric power to turn the wheel; 0 for a plate exchanger"),
    )  # fmt: skip
    validity = (
        Limit(
            "flow", "1", (None, 1.5), "the ratio of the air flow to rated_flow",
            "Raise rated_flow, or size the device for its flow.",
        ),
    )  # fmt: skip

    def latent_rating(self, v: Values) -> tuple[Real, Real]:
        """The effectiveness for moisture, and its flow exponent."""
        return 0.0, 0.0

    def drive_power(self, v: Values) -> Real:
        return 0.0

    def equations(self, v: Values) -> dict[str, Any]:
        air, exhaust, passing = v.primary_in, v.secondary_in, 1.0 - v.bypass
        flows = passing * air.m_flow / v.rated_flow, exhaust.m_flow / v.rated_flow
        m_air, m_exhaust = passing * air.m + NO_FLOW, exhaust.m + NO_FLOW
        mean_flow = 0.5 * (flows[0] + flows[1]) + 1e-12

        def shares(rated: Real, exponent: Real, first: Real, second: Real) -> tuple[Real, Real]:
            conductance = rated / (1.0 - rated) * mean_flow**-exponent * 0.5 * (first + second)
            return effectiveness.shares(effectiveness.counterflow, conductance, first, second)

        warming, cooling = shares(
            v.effectiveness, v.flow_exponent, m_air * air.cp, m_exhaust * exhaust.cp
        )
        wetting, drying = shares(*self.latent_rating(v), m_air, m_exhaust)
        warmer, wetter = exhaust.t - air.t, exhaust.w - air.w
        free = frost_free_share(exhaust.t, exhaust.t - cooling * warmer, v.T_exhaust_min)
        treated = air.but(t=air.t + free * warming * warmer, w=air.w + free * wetting * wetter)
        gained = treated.h - air.h
        w_supply = air.w + passing * (treated.w - air.w)
        t_supply = moist_air.temperature_from_enthalpy(air.h + passing * gained, w_supply)
        w_spent = exhaust.w - free * drying * wetter
        h_spent = exhaust.h - gained * m_air / m_exhaust
        t_spent = moist_air.temperature_from_enthalpy(h_spent, w_spent)
        supply, supply_fog = drain_fog(air.but(t=t_supply, w=w_supply))
        spent, spent_fog = drain_fog(exhaust.but(t=t_spent, w=w_spent))

        dp_primary, dp_secondary = (
            ops.minimum(
                power_law(v[f"dp_{side}_rated"], flow, v[f"dp_{side}_exponent"]),
                MOST_PRESSURE_LOSS * stream.p,
            )
            for side, flow, stream in (("primary", flows[0], air), ("secondary", flows[1], exhaust))
        )
        air_power = dp_primary * air.volume_flow + dp_secondary * exhaust.volume_flow
        return {
            "primary_out": supply.but(p=air.p - dp_primary),
            "secondary_out": spent.but(p=exhaust.p - dp_secondary),
            "Q_recovered": air.m * passing * gained,
            "eps_sensible": ops.ratio(supply.t - air.t, warmer, SMALLEST_DRIVE),
            "eps_latent": ops.ratio(supply.w - air.w, wetter, 1e-5),
            "frost_hold": 1.0 - free,
            "condensate": supply_fog + spent_fog,
            "H_liquid": -moist_air.CP_WATER * (supply_fog * supply.t + spent_fog * spent.t),
            "dp_primary": dp_primary,
            "dp_secondary": dp_secondary,
            "P_fan": air_power / v.fan_efficiency,
            "P_drive": auxiliaries.wheel_turning(passing) * self.drive_power(v),
            "validity": {"flow": ops.maximum(*flows)},
        }

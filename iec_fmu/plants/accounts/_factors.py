"""What energy and water count for, in primary energy, CO₂ and money."""

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.physics import ops
from iec_fmu.physics.moist_air import WATER_DENSITY
from iec_fmu.physics.ops import Real
from iec_fmu.plants._signals import JOULES_PER_KWH

_AS_HEAT = "of regeneration heat; unless it is set, that of other heat"
NOT_SET = -1.0
"""An FMU's parameter must have a start value. A run warns if it is given this one."""
FACTORS = (
    Parameter("electricity_primary", "1", 2.5, (0, 100), "Primary energy factor of electricity"),
    Parameter("heat_primary", "1", 1.2, (0, 100), "Primary energy factor of heat"),
    Parameter("electricity_CO2", "kg/(kW.h)", 0.4, (0, 10), "CO2 per kWh of electricity"),
    Parameter("heat_CO2", "kg/(kW.h)", 0.22, (0, 10), "CO2 per kWh of heat"),
    Parameter("electricity_price", "1/(kW.h)", 0.15, (-1e6, 1e6), "Price of electricity"),
    Parameter("heat_price", "1/(kW.h)", 0.05, (-1e6, 1e6), "Price of heat"),
    Parameter("water_price", "1/m3", 2.0, (0, 1e6), "Price of water"),
    Parameter("regeneration_primary", "1", NOT_SET, (-1, 100), f"Primary energy {_AS_HEAT}"),
    Parameter("regeneration_CO2", "kg/(kW.h)", NOT_SET, (-1, 10), f"CO2 {_AS_HEAT}"),
    Parameter("regeneration_price", "1/(kW.h)", NOT_SET, (-1e6, 1e6), f"Price {_AS_HEAT}"),
)
DEMAND_CHARGE = Parameter(
    "demand_charge", "1/kW", 0.0, (0, 1e6), "Demand charge on each month's peak, in a run's totals"
)
INVESTMENT = (
    Parameter(
        "payback_years", "1", 5.0, (0, 100), "Payback period, in years, for the break-even cost"
    ),
    Parameter(
        "extra_cost", "1", 0.0, (-1e15, 1e15), "Capital cost over the baseline's; 0 if unknown"
    ),
    Parameter("lifetime", "1", 15.0, (1, 100), "Service life, in years, for present values"),
    Parameter("discount_rate", "1", 0.05, (0, 1), "Real discount rate a year"),
)


def regeneration_factor(v: Values, factor: str) -> Real:
    own = v[f"regeneration_{factor}"]
    return ops.where(own == NOT_SET, v[f"heat_{factor}"], own)


def weighed(
    v: Values, electricity: Real, heat: Real, regeneration: Real, water: Real
) -> tuple[Real, Real, Real]:
    """Primary energy in W, CO₂ in kg/s and money a second, from W and kg/s."""

    def total(factor: str) -> Real:
        return (
            electricity * v[f"electricity_{factor}"]
            + heat * v[f"heat_{factor}"]
            + regeneration * regeneration_factor(v, factor)
        )

    cost = total("price") / JOULES_PER_KWH + water / WATER_DENSITY * v.water_price
    return total("primary"), total("CO2") / JOULES_PER_KWH, cost

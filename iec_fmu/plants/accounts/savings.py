"""The accounts of a hybrid system against its baseline."""

from typing import Any

from iec_fmu.core.model import Model, Values
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.physics.moist_air import WATER_DENSITY
from iec_fmu.plants.controls._signals import JOULES_PER_KWH, signal

_ADDED = {
    "P_fan": ("W", "Added fan power for the cooler"),
    "P_pump": ("W", "Spray pump power"),
    "P_wheel_fan": ("W", "Added fan power for the wheel"),
    "P_drive": ("W", "Wheel drive power"),
    "Q_regeneration": ("W", "Heat to regenerate the wheel"),
    "Q_heat": ("W", "Heat added to the hybrid's supply air"),
    "Q_heat_baseline": ("W", "Heat added to the baseline's supply air"),
    "water": ("kg/s", "Water used by the hybrid"),
}


class Savings(Model):
    """Energy, primary energy, CO₂ and money that a hybrid system saves on its baseline.

    The default factors and prices are round figures for gas heat and a mixed grid. Set your own.
    """

    kind = "control"
    inputs = (
        signal("P_hybrid", "W", "The hybrid's chiller power"),
        signal("P_baseline", "W", "The baseline's chiller power"),
        *(signal(name, unit, text, optional=True) for name, (unit, text) in _ADDED.items()),
    )
    parameters = (
        Parameter("electricity_primary", "1", 2.5, (0, 100), "Primary energy per electricity"),
        Parameter("heat_primary", "1", 1.2, (0, 100), "Primary energy per heat"),
        Parameter("electricity_CO2", "kg/(kW.h)", 0.4, (0, 10), "CO2 per kWh of electricity"),
        Parameter("heat_CO2", "kg/(kW.h)", 0.22, (0, 10), "CO2 per kWh of heat"),
        Parameter("electricity_price", "1/(kW.h)", 0.15, (1e-6, 1e6), "Price of electricity"),
        Parameter("heat_price", "1/(kW.h)", 0.05, (0, 1e6), "Price of heat"),
        Parameter("water_price", "1/m3", 2.0, (0, 1e6), "Price of water"),
    )
    outputs = (
        Output("E_saving", "W", "The baseline's chiller power less the hybrid's"),
        Output("E_net", "W", "E_saving less the added fan, pump and drive power"),
        Output("P_chiller", "W", "The hybrid's chiller power"),
        Output("P_chiller_baseline", "W", "The baseline's chiller power"),
        Output("P_auxiliary", "W", "Added fan, pump and drive power"),
        Output("Q_added", "W", "Heat that the hybrid needs beyond the baseline's"),
        Output("water_used", "kg/s", "Water used by the hybrid", nominal=1e-3),
        Output("primary_saving", "W", "Primary energy saved, heat included"),
        Output("CO2_saving", "kg/s", "CO2 saved, heat included", nominal=1e-4),
        Output("cost_saving", "1/s", "Money saved, heat and water included", nominal=1e-5),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        saving = v.P_baseline - v.P_hybrid
        auxiliary = v.P_fan + v.P_pump + v.P_wheel_fan + v.P_drive
        net, heat = saving - auxiliary, v.Q_regeneration + v.Q_heat - v.Q_heat_baseline
        energy_cost = (net * v.electricity_price - heat * v.heat_price) / JOULES_PER_KWH
        return {
            "E_saving": saving,
            "E_net": net,
            "P_chiller": v.P_hybrid,
            "P_chiller_baseline": v.P_baseline,
            "P_auxiliary": auxiliary,
            "Q_added": heat,
            "water_used": v.water,
            "primary_saving": net * v.electricity_primary - heat * v.heat_primary,
            "CO2_saving": (net * v.electricity_CO2 - heat * v.heat_CO2) / JOULES_PER_KWH,
            "cost_saving": energy_cost - v.water / WATER_DENSITY * v.water_price,
        }

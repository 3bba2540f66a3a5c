"""The accounts of a hybrid system against its baseline."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output
from iec_fmu.plants._signals import Control, signal
from iec_fmu.plants.accounts._factors import DEMAND_CHARGE, FACTORS, INVESTMENT, weighed

_ADDED = {
    "P_fan": ("W", "The hybrid's added fan power"),
    "P_pump": ("W", "Spray pump power"),
    "P_wheel_fan": ("W", "Added fan power for the wheel"),
    "P_drive": ("W", "Wheel drive power"),
    "Q_regeneration": ("W", "Heat to regenerate the wheel"),
    "Q_heat": ("W", "Heat added to the hybrid's supply air"),
    "Q_heat_baseline": ("W", "Heat added to the baseline's supply air"),
    "water": ("kg/s", "The hybrid's make-up water flow"),
    "P_auxiliary_baseline": ("W", "The baseline's added fan, pump and drive power"),
    "Q_regeneration_baseline": ("W", "The baseline's regeneration heat"),
    "water_baseline": ("kg/s", "The baseline's make-up water flow"),
}


class Savings(Control):
    """Energy, primary energy, CO₂ and money that a hybrid system saves on its baseline.

    The default factors and prices are round figures for gas heat and a mixed grid. Set your own.
    """

    inputs = (
        signal("P_hybrid", "W", "The hybrid's chiller power"),
        signal("P_baseline", "W", "The baseline's chiller power"),
        *(signal(name, unit, text, optional=True) for name, (unit, text) in _ADDED.items()),
    )
    parameters = (*FACTORS, DEMAND_CHARGE, *INVESTMENT)
    outputs = (
        Output("E_saving", "W", "The baseline's chiller power less the hybrid's"),
        Output("E_net", "W", "Net electric power saved, with fans, pumps and drives"),
        Output("P_chiller", "W", "The hybrid's chiller power"),
        Output("P_chiller_baseline", "W", "The baseline's chiller power"),
        Output("P_auxiliary", "W", "Added fan, pump and drive power"),
        Output("Q_added", "W", "Heat that the hybrid needs beyond the baseline's"),
        Output("water_used", "kg/s", "The hybrid's make-up water flow", nominal=1e-3),
        Output("primary_saving", "W", "Primary energy saved, heat included"),
        Output("CO2_saving", "kg/s", "Mass flow of CO2 saved, heat included", nominal=1e-4),
        Output("cost_saving", "1/s", "Money saved, heat and water included", nominal=1e-5),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        saving = v.P_baseline - v.P_hybrid
        auxiliary = v.P_fan + v.P_pump + v.P_wheel_fan + v.P_drive
        net = saving - auxiliary + v.P_auxiliary_baseline
        heat = v.Q_heat - v.Q_heat_baseline
        regeneration = v.Q_regeneration - v.Q_regeneration_baseline
        primary, co2, cost = weighed(v, net, -heat, -regeneration, v.water_baseline - v.water)
        return {
            "E_saving": saving,
            "E_net": net,
            "P_chiller": v.P_hybrid,
            "P_chiller_baseline": v.P_baseline,
            "P_auxiliary": auxiliary,
            "Q_added": heat + regeneration,
            "water_used": v.water,
            "primary_saving": primary,
            "CO2_saving": co2,
            "cost_saving": cost,
        }

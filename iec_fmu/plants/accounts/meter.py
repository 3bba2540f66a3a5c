"""What one plant uses."""

from collections.abc import Sequence
from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output
from iec_fmu.plants._signals import Control, signal
from iec_fmu.plants.accounts._factors import DEMAND_CHARGE, FACTORS, weighed

SUMS = {
    "chiller": Output("P_chiller", "W", "Chiller power"),
    "fan": Output("P_fan", "W", "Added fan power"),
    "pump": Output("P_pump", "W", "Pump power"),
    "drive": Output("P_drive", "W", "Power to turn wheels"),
    "heat": Output("Q_supply_heat", "W", "Heat added to the supply air"),
    "regeneration": Output("Q_regeneration", "W", "Regeneration heat"),
    "water": Output("water_used", "kg/s", "Make-up water flow", nominal=1e-3),
    "load": Output("Q_coil", "W", "The coil's load on the chiller"),
    "sensible": Output("Q_sensible", "W", "The coil's sensible cooling"),
    "shortfall": Output("Q_unmet", "W", "Load above the chiller's capacity"),
}


class Meter(Control):
    """Adds up what a plant's stages use, and prices it. `setup` has the kind of each input."""

    parameters = (*FACTORS, DEMAND_CHARGE)
    outputs = (
        *SUMS.values(),
        Output("P_auxiliary", "W", "Added fan, pump and drive power"),
        Output("P_electric", "W", "Chiller and auxiliary power"),
        Output("Q_heat", "W", "Heat for the supply air and for regeneration"),
        Output("primary", "W", "Primary energy"),
        Output("CO2", "kg/s", "Mass flow of CO2 from electricity and heat", nominal=1e-4),
        Output("cost", "1/s", "Cost of electricity, heat and water", nominal=1e-5),
    )

    def __init__(self, kinds: Sequence[str] = ()) -> None:
        self.setup = tuple(kinds)
        self.inputs = tuple(
            signal(f"{kind}_{place}", SUMS[kind].unit, SUMS[kind].description)
            for place, kind in enumerate(kinds, 1)
        )
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        used: dict[str, Any] = dict.fromkeys(SUMS, 0.0)
        for kind, each in zip(self.setup, self.inputs, strict=True):
            used[kind] = used[kind] + v[each.name]
        auxiliary = used["fan"] + used["pump"] + used["drive"]
        electric = used["chiller"] + auxiliary
        primary, co2, cost = weighed(v, electric, used["heat"], used["regeneration"], used["water"])
        return {
            **{output.name: used[kind] for kind, output in SUMS.items()},
            "P_auxiliary": auxiliary,
            "P_electric": electric,
            "Q_heat": used["heat"] + used["regeneration"],
            "primary": primary,
            "CO2": co2,
            "cost": cost,
        }

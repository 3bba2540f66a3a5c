"""Chooses how much air passes through a plate exchanger or an enthalpy wheel."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.physics import moist_air
from iec_fmu.physics.stream import drain_fog
from iec_fmu.plants.controls._aim import AIM, Aim, blend
from iec_fmu.plants.controls._fans import DP_SECOND, DP_SUPPLY, FANS, Installed
from iec_fmu.plants.controls._signals import Control, signal

SENSED = {"P_fan": "W", "P_drive": "W", "condensate": "kg/s", "H_liquid": "W"}


class RecoveryControl(Control):
    """Sends the share of both streams through the device that leaves the least to pay."""

    inlets = (
        Inlet("air", "Air to be treated"),
        Inlet("offered", "Exhaust air"),
        Inlet("whole_supply", "The air after the whole device"),
        Inlet("whole_exhaust", "The exhaust air after the whole device"),
    )
    outlets = (Outlet("supply", "Air after recovery"), Outlet("exhaust", "Spent exhaust air"))
    inputs = (
        *AIM,
        DP_SUPPLY,
        DP_SECOND,
        *FANS,
        *(
            signal(f"whole_{name}", unit, f"{name} of the whole device")
            for name, unit in SENSED.items()
        ),
    )
    parameters = (Parameter("enable", "1", 1.0, (0, 1), "Share of the device that may run"),)
    outputs = (
        Output("share", "1", "Share of the air that passes through the device"),
        Output("P_fan", "W", "Added fan power"),
        Output("P_drive", "W", "Drive power"),
        Output("condensate", "kg/s", "Water drained", nominal=1e-3),
        Output("H_liquid", "W", "Enthalpy of the condensate, negative as it leaves"),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        aim = Aim(v, v.air.p)
        whole = Installed.of(v, v.air, v.whole_supply, v.offered, v.whole_exhaust, v.whole_P_fan)
        running = whole.fans + v.whole_P_drive
        share = v.enable * aim.best_share(v.air, whole.supply, running, lambda _, x: aim.cost(x))
        supply, fog = drain_fog(blend(v.air, (share, whole.supply)))
        return {
            "supply": supply,
            "exhaust": whole.second.but(m=share * whole.second.m),
            "share": share,
            "P_fan": share * whole.fans,
            "P_drive": share * v.whole_P_drive,
            "condensate": share * v.whole_condensate + fog,
            "H_liquid": share * v.whole_H_liquid - fog * moist_air.water_enthalpy(supply.t),
        }

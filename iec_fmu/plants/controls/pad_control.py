"""Chooses how much air passes through a wetted pad."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream
from iec_fmu.plants.controls._aim import AIM, Aim, blend, pays
from iec_fmu.plants.controls._fans import DP_SUPPLY, FANS, fan_power, warmed
from iec_fmu.plants.controls._signals import DRY_ENOUGH, Control, signal

STAGED = (
    Output("P_pump", "W", "Pump power"),
    Output("water_used", "kg/s", "Make-up water, with blowdown and drift", nominal=1e-3),
    Output("water_evaporated", "kg/s", "Water evaporated", nominal=1e-3),
    Output("H_liquid", "W", "Enthalpy of the water evaporated"),
)


class PadControl(Control):
    """Wets the air down to the set point, but never so far that the coil would have to dry it.

    In a hall, whose humidity is not solved for, it adds only what the outdoor air carries away.
    """

    inlets = (
        Inlet("air", "Air to be cooled"),
        Inlet("wetted", "That air after the whole pad"),
        Inlet("outdoor", "Outdoor air"),
    )
    outlets = (Outlet("supply", "Air after the pad"),)
    parameters = (Parameter("enable", "1", 1.0, (0, 1), "Share of the pad that may run"),)
    outputs = (
        Output("share", "1", "Share of the air that passes through the pad"),
        Output("P_fan", "W", "Added fan power"),
        *STAGED,
    )

    def __init__(self, *setup: str) -> None:
        self.setup, hall = setup, "hall" in setup
        self.inputs = (
            *(*AIM, DP_SUPPLY, *FANS),
            *(signal(f"whole_{x.name}", x.unit, f"{x.name} of the whole pad") for x in STAGED),
            *(signal("outdoor_share", "1", "Share of outdoor air", optional=True),) * hall,
        )
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        aim = Aim(v, v.air.p, "no_coil" in self.setup)
        fan = fan_power(v, v.dp_supply + v.air.p - v.wetted.p, v.air)
        wetted = warmed(v, v.wetted.but(m=v.air.m), fan)
        running = fan + v.whole_P_pump + v.whole_water_used * aim.water
        share = v.enable * self._share(v, aim, wetted, running)
        return {
            "supply": blend(v.air, (share, wetted)),
            "share": share,
            "P_fan": share * fan,
            **{each.name: share * v[f"whole_{each.name}"] for each in STAGED},
        }

    def _share(self, v: Values, aim: Aim, wetted: Stream, running: Real) -> Real:
        air, room = v.air, aim.room_for_moisture(v.air)
        if "hall" in self.setup:
            room = ops.minimum(room, v.outdoor_share * aim.room_for_moisture(v.outdoor))
        step = ops.minimum(
            aim.to_set_point(air, wetted, 1.0), room / ops.maximum(wetted.w - air.w, 1e-9)
        )
        saved = aim.chiller_cost(air) - aim.chiller_cost(blend(air, (step, wetted)))
        return step * pays(saved - step * running, step, running, air)


class ExhaustPadControl(PadControl):
    """Wets the exhaust air whenever the outdoor air is too warm or too humid."""

    def _share(self, v: Values, aim: Aim, wetted: Stream, running: Real) -> Real:
        return ops.maximum(
            ops.ramp(v.outdoor.t - aim.t_set, 0.0, 1.0),
            ops.ramp(v.outdoor.w / aim.w_limit, DRY_ENOUGH, 1.1),
        )

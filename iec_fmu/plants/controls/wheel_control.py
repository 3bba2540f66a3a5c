"""Chooses how much air passes through a desiccant wheel."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Output
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream, mix
from iec_fmu.plants.controls._fans import DP_SECOND, DP_SUPPLY, FANS, Installed
from iec_fmu.plants.controls._signals import DRY_ENOUGH, T_DEW_SET, T_SET, Control, signal

_FOR_PAD = (
    T_SET,
    signal("recovery_effectiveness", "1", "Of the exchanger between the wheel and the pad"),
    signal("T_sink", "K", "The exhaust air that enters that exchanger"),
)


class WheelControl(Control):
    """Sends just enough air through a wheel to meet the dew point limit; the rest goes round.

    Ahead of an exchanger and a pad it dries further, so that the pad can reach the set point.
    """

    inlets = (
        Inlet("air", "Air to be dried"),
        Inlet("dried", "That air after the whole wheel"),
        Inlet("regeneration", "Regeneration air"),
    )
    outlets = (Outlet("supply", "Air after the wheel"),)
    outputs = (
        Output("share", "1", "Share of the air that passes through the wheel"),
        Output("whole_P_fan", "W", "Fan power of the whole wheel, as installed"),
    )

    def __init__(self, for_pad: bool = False) -> None:
        self.setup = ("for_pad",) * for_pad
        core_fan = signal("core_P_fan", "W", "Fan power of the bare wheel")
        self.inputs = (T_DEW_SET, core_fan, DP_SUPPLY, DP_SECOND, *FANS, *_FOR_PAD * for_pad)
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.air
        whole = Installed.of(v, air, v.dried, v.regeneration, v.regeneration, v.core_P_fan)
        limit = moist_air.saturation_humidity_ratio(v.T_dew_set - moist_air.ZERO_CELSIUS, air.p)

        def share_for(before: Real, after: Real) -> Real:
            need = ops.maximum(before - DRY_ENOUGH * limit, 0.0)
            return ops.clip(ops.ratio(need, before - after, 1e-4), 0.0, 1.0)

        share = share_for(air.w, whole.supply.w)
        if self.setup:
            share = ops.maximum(share, share_for(_after_pad(v, air), _after_pad(v, whole.supply)))
        supply = mix(air.but(m=1.0 - share), whole.supply.but(m=share)).but(m=air.m, p=air.p)
        return {"supply": supply, "share": share, "whole_P_fan": whole.fans}


def _after_pad(v: Values, air: Stream) -> Real:
    """The humidity ratio at which the exchanger and then the pad would reach the set point."""
    kelvin = air.t + moist_air.ZERO_CELSIUS
    recovered = kelvin - v.recovery_effectiveness * ops.maximum(kelvin - v.T_sink, 0.0)
    return air.w + air.cp * ops.maximum(recovered - v.T_set, 0.0) / moist_air.LATENT_HEAT

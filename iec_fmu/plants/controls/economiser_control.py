"""Chooses how much return air gives way to outdoor air."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Output
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream, drain_fog
from iec_fmu.plants.controls._aim import AIM, Aim, blend
from iec_fmu.plants.controls._fans import DP_SECOND, DP_SUPPLY, FANS, fan_power, warmed
from iec_fmu.plants.controls._foresight import PAD_AHEAD, Foresight
from iec_fmu.plants.controls._signals import Control, signal

_COOLER_EFFECTIVENESS = 0.6
"""What the economiser expects of an indirect cooler, on the outdoor wet bulb."""
_WATER_PER_JOULE = 1.33 / 2.45e6
"""kg for evaporative cooling, with a third more for blowdown."""


class Economiser(Control):
    """Dampers that take the share of outdoor air that leaves the least to pay.

    It judges air as an indirect cooler or a pad further on would leave it, so it takes hot, dry
    air that they can cool. `setup` names those that follow, 'cooler' and 'pad'; 'fresh' if some
    outdoor air has been mixed in already; and 'no_coil'.
    """

    inlets = (Inlet("air", "Air with the least outdoor air"), Inlet("outdoor", "Outdoor air"))
    outlets = (Outlet("supply", "Mixed air"),)
    outputs = (
        Output("share", "1", "How far the dampers are open beyond their minimum"),
        Output("outdoor_share", "1", "Share of outdoor air in the mixture"),
        Output("P_fan", "W", "Fan power for the added outdoor and relief air"),
        Output("condensate", "kg/s", "Fog drained from the mixture", nominal=1e-3),
        Output("H_liquid", "W", "Enthalpy of the condensate, negative as it leaves"),
    )

    def __init__(self, *setup: str) -> None:
        self.setup = setup
        cooler = (
            signal("dp_cooler", "Pa", "Installed loss of the cooler further on"),
            signal("cooler_enable", "1", "Share of that cooler that may run"),
        )
        self.inputs = (
            *(*AIM, DP_SUPPLY, DP_SECOND, *FANS),
            *(signal("fresh_share", "1", "Share of outdoor air at the minimum"),)
            * ("fresh" in setup),
            *cooler * ("cooler" in setup),
            *PAD_AHEAD * ("pad" in setup),
        )
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        air, aim = v.air, Aim(v, v.air.p, "no_coil" in self.setup)
        fresh = v.fresh_share if "fresh" in self.setup else 0.0
        added = v.outdoor.but(m=(1.0 - fresh) * air.m)
        intake_fan = fan_power(v, v.dp_supply, added)
        fans = intake_fan + fan_power(v, v.dp_second, air.but(m=added.m))
        opened = warmed(v, v.outdoor.but(m=air.m), intake_fan)

        def cost(share: Real, mixed: Stream) -> Real:
            return self._cost(v, aim, mixed, fresh + share * (1.0 - fresh))

        share = aim.best_share(air, opened, fans, cost)
        supply, fog = drain_fog(blend(air, (share, opened)))
        return {
            "supply": supply,
            "share": share,
            "outdoor_share": fresh + share * (1.0 - fresh),
            "P_fan": share * fans,
            "condensate": fog,
            "H_liquid": -fog * moist_air.water_enthalpy(supply.t),
        }

    def _cost(self, v: Values, aim: Aim, air: Stream, outdoor_share: Real) -> Real:
        """An estimate of the least that the stages further on would cost."""
        ahead, has_pad = Foresight(v, aim, air.p), "pad" in self.setup
        # In a steady state only the outdoor air carries the pad's water away.
        room = ops.minimum(
            aim.room_for_moisture(air), outdoor_share * aim.room_for_moisture(v.outdoor)
        )

        def running(drop: Real, whole: Real, loss: Real) -> Real:
            """The cost of cooling by `drop`, of the `whole` kelvins that a stage could."""
            fan = fan_power(v, loss, air) * drop / ops.maximum(whole, 0.01)
            water = air.m * air.cp * drop * _WATER_PER_JOULE
            return water * aim.water + fan * (1.0 + v.fan_heat * aim.cooling)

        def from_pad_on(air: Stream) -> Real:
            if not has_pad:
                return aim.cost(air)
            whole, most = ahead.pad_drop(air), room * ahead.latent / air.cp
            drop = ops.maximum(ops.minimum(air.t - aim.t_set, whole, most), 0.0)
            wetted = air.but(t=air.t - drop, w=air.w + drop * air.cp / ahead.latent)
            return ops.minimum(aim.cost(air), aim.cost(wetted) + running(drop, whole, v.dp_pad))

        if "cooler" not in self.setup:
            return from_pad_on(air)
        whole = _COOLER_EFFECTIVENESS * (air.t - ahead.wet_bulb(v.outdoor))
        t_wanted = (ahead.before_pad(air, room) if has_pad else aim).t_set
        drop = v.cooler_enable * ops.maximum(ops.minimum(air.t - t_wanted, whole), 0.0)
        of_cooler = running(drop, whole, v.dp_supply + v.dp_cooler)
        return ops.minimum(from_pad_on(air), from_pad_on(air.but(t=air.t - drop)) + of_cooler)

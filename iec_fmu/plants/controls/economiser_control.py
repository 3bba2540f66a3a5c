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
from iec_fmu.plants.controls._signals import Control, signal

_COOLER_EFFECTIVENESS = 0.6
"""What the economiser expects of an indirect cooler, on the outdoor wet bulb."""
_WATER_PER_JOULE = 1.33 / 2.45e6
"""kg for evaporative cooling, with a third more for blowdown."""


class Economiser(Control):
    """Dampers that take the share of outdoor air that leaves the least to pay.

    It judges air as an indirect cooler or a pad further on would leave it, so it takes hot, dry
    air that they can cool. `setup` says which of them follow, and whether some outdoor air has
    been mixed in already.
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

    def __init__(self, fresh: bool = False, cooler: bool = False, pad: bool = False) -> None:
        self.setup = ("fresh",) * fresh + ("cooler",) * cooler + ("pad",) * pad
        self.inputs = (
            *(*AIM, DP_SUPPLY, DP_SECOND, *FANS),
            *(signal("fresh_share", "1", "Share of outdoor air at the minimum"),) * fresh,
            *(signal("dp_cooler", "Pa", "Installed loss of the cooler further on"),) * cooler,
            *(signal("dp_pad", "Pa", "Installed loss of the pad further on"),) * pad,
            *(signal("pad_effectiveness", "1", "Of that pad"),) * pad,
        )
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        air, aim = v.air, Aim(v, v.air.p)
        fresh = v.fresh_share if "fresh" in self.setup else 0.0
        added = v.outdoor.but(m=(1.0 - fresh) * air.m)
        intake_fan = fan_power(v, v.dp_supply, added)
        fans = intake_fan + fan_power(v, v.dp_second, air.but(m=added.m))
        opened = warmed(v, v.outdoor.but(m=air.m), intake_fan)

        def cost(share: Real, mixed: Stream) -> Real:
            cooled, running = self._evaporated(v, aim, mixed, fresh + share * (1.0 - fresh))
            return ops.minimum(aim.cost(cooled) + running, aim.cost(mixed))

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

    def _evaporated(
        self, v: Values, aim: Aim, air: Stream, outdoor_share: Real
    ) -> tuple[Stream, Real]:
        """An estimate of the air after the evaporative stages, and of what they cost."""
        w_limit, slope = moist_air.saturation_curve(aim.t_dew, air.p)
        latent = moist_air.vapour_enthalpy(aim.t_dew) - moist_air.water_enthalpy(aim.t_dew)

        def wet_bulb(of: Stream) -> Real:
            """On the saturation curve's tangent at the limit, near which the choice is made."""
            surplus = of.cp * (of.t - aim.t_dew) + latent * (of.w - w_limit)
            return aim.t_dew + surplus / (of.cp + latent * slope)

        def stage(whole: Real, most: Real, loss: Real) -> tuple[Real, Real]:
            """The kelvins that it cools, of the `whole` that it could, and their cost."""
            drop = ops.maximum(ops.minimum(air.t - aim.t_set, whole, most), 0.0)
            water = air.m * air.cp * drop * _WATER_PER_JOULE
            fan = fan_power(v, loss, air) * drop / ops.maximum(whole, 0.01)
            return drop, water * aim.water + fan * (1.0 + v.fan_heat * aim.cooling)

        running = 0.0
        if "cooler" in self.setup:
            whole = _COOLER_EFFECTIVENESS * (air.t - wet_bulb(v.outdoor))
            drop, running = stage(whole, whole, v.dp_supply + v.dp_cooler)
            air = air.but(t=air.t - drop)
        if "pad" in self.setup:
            # In a steady state only the outdoor air carries the pad's water away.
            room = ops.minimum(
                aim.room_for_moisture(air), outdoor_share * aim.room_for_moisture(v.outdoor)
            )
            whole = v.pad_effectiveness * (air.t - wet_bulb(air))
            drop, of_pad = stage(whole, room * latent / air.cp, v.dp_pad)
            air = air.but(t=air.t - drop, w=air.w + drop * air.cp / latent)
            running = running + of_pad
        return air, running

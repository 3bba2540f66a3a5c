"""Spaces whose load is given, and the air that comes back from them."""

from dataclasses import dataclass
from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS, MASS_FRACTION_LIMITS
from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.models.air_handling.room import MOST_RISE
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.physics.stream import Stream, drain_fog, mix
from iec_fmu.plants._signals import DRY_ENOUGH, T_DEW_SET, T_SET, Control, signal
from iec_fmu.plants.loads.air_handler import NOMINAL_W
from iec_fmu.plants.stage import Passage, Stage, Surroundings

_DEMANDS = (
    Output("Q_sensible", "W", "Sensible load; cooling is positive"),
    Output("Q_latent", "W", "Latent load"),
    Output("T_zone", "K", "Return air temperature"),
    Output("RH_zone", "1", "Highest relative humidity that the plant allows in the space"),
    Output("m_outdoor", "kg/s", "Minimum outdoor air flow when occupied"),
)
_WETTEST = 0.95
_HELD = 0.995
"""Share of the humidity limit above which a hall's make-up unit dries its air."""


class ServerLoad(Control):
    """Servers, whose fans draw as much air as keeps the return air at `T_return`."""

    inputs = (
        Input("it_load", "W", 1e6, (0, 1e10), "IT load: the heat of the servers"),
        Input("occupancy", "1", 1.0, (0, 1), "Share of the IT load that is running"),
    )
    parameters = (Parameter("T_return", "K", 308.15, KELVIN_LIMITS, "Return air temperature"),)
    outputs = _DEMANDS

    def equations(self, v: Values) -> dict[str, Any]:
        idle = {"Q_latent": 0.0, "RH_zone": 1.0, "m_outdoor": 0.0}
        return {"Q_sensible": v.occupancy * v.it_load, "T_zone": v.T_return, **idle}


class ZoneLoad(Control):
    """One zone without mass, held at its set point, whose loads are given."""

    inputs = (
        Input(
            "sensible_load", "W", 0.0, (-1e10, 1e10),
            "The zone's sensible load without ventilation; cooling is positive", optional=True,
        ),
        Input(
            "latent_load", "W", 0.0, (-1e10, 1e10),
            "The zone's latent load without ventilation; added moisture is positive", optional=True,
        ),
    )  # fmt: skip
    parameters = (
        Parameter("T_set", "K", 297.15, (283.15, 313.15), "Zone temperature set point"),
        Parameter("RH_max", "1", 0.6, (0.3, 1), "Highest relative humidity in the zone"),
        Parameter("outdoor_air", "kg/s", 0.0, (0, 1e4), "Minimum outdoor air flow when occupied"),
    )
    outputs = _DEMANDS

    def equations(self, v: Values) -> dict[str, Any]:
        return {
            "Q_sensible": v.sensible_load,
            "Q_latent": v.latent_load,
            "T_zone": v.T_set,
            "RH_zone": v.RH_max,
            "m_outdoor": v.outdoor_air,
        }


class ZoneReturn(Control):
    """The space's air, and its mixture with the least outdoor air.

    `fed_back` names what it takes from the plant's air: 'X_w', and 'T' if no coil holds that. A
    `sealed` hall takes no outdoor air. Its make-up unit, the same for every plant and not counted,
    holds its humidity at the outdoor air's, up to the dew point limit.
    """

    inlets = (Inlet("outdoor", "Outdoor air, at the supply flow"),)
    outlets = (Outlet("outlet", "Air that enters the plant"), Outlet("zone_air", "The space's air"))

    def __init__(self, sealed: bool = False, fed_back: tuple[str, ...] = ()) -> None:
        self.setup = sealed, fed_back
        delivered = {
            "T": Input("T_delivered", "K", 286.15, KELVIN_LIMITS, "Supply air temperature"),
            "X_w": Input(
                "X_w_delivered", "kg/kg", 0.008, MASS_FRACTION_LIMITS, "Water per kg of supply air"
            ),
        }
        self.inputs = (
            T_SET,
            T_DEW_SET,
            Input("T_zone", "K", 297.15, KELVIN_LIMITS, "Return air temperature at a met load"),
            Input("T_needed", "K", 286.15, KELVIN_LIMITS, "Supply temperature that meets the load"),
            signal("w_gain", "kg/kg", "Water that the space adds to each kg of dry air"),
            signal("outdoor_share", "1", "Minimum outdoor air fraction"),
            *(delivered[name] for name in fed_back),
        )
        if sealed and "X_w" in fed_back:
            text = "Air from the hall's make-up unit, as a share of the supply air (assumed)"
            self.parameters = (Parameter("make_up_share", "1", 0.01, (0.005, 1), text),)
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        (sealed, fed_back), outdoor, t = self.setup, v.outdoor, v.T_zone - ZERO_CELSIUS
        if "T" in fed_back:
            t = t + ops.clip(v.T_delivered - v.T_set, 0.0, MOST_RISE)
        if "X_w" in fed_back:
            w = moist_air.humidity_ratio_from_mass_fraction(v.X_w_delivered) + v.w_gain
        if sealed:
            t_dew = ops.minimum(v.T_dew_set, v.T_set) - ZERO_CELSIUS
            limit = moist_air.saturation_humidity_ratio(t_dew, outdoor.p)
            make_up = ops.minimum(outdoor.w, DRY_ENOUGH * limit)
            w = w + v.make_up_share * (make_up - w) if "X_w" in fed_back else make_up
            w = ops.minimum(w, _HELD * limit)
        # The flow is worked out at a nominal humidity, and the load must still arrive whole.
        heat_ratio = moist_air.specific_heat(NOMINAL_W) / moist_air.specific_heat(w)
        t = t + (v.T_zone - v.T_needed) * (heat_ratio - 1.0)
        wettest = _WETTEST * moist_air.saturation_humidity_ratio(t, outdoor.p)
        zone = outdoor.but(t=t, w=ops.clip(w, 0.0, wettest))
        if sealed:
            return {"outlet": zone, "zone_air": zone}
        parts = outdoor.but(m=v.outdoor_share), zone.but(m=1.0 - v.outdoor_share)
        return {"outlet": drain_fog(mix(*parts))[0].but(m=outdoor.m), "zone_air": zone}


@dataclass(frozen=True)
class ThroughZone(Stage):
    """The way from the supply back to the first stage, as the dispatcher follows it."""

    def air_path(self, air: Stream, y: Values, v: Surroundings) -> Passage:
        _, _, kelvin, x_w = air.to_port()
        delivered = {"T_delivered": kelvin, "X_w_delivered": x_w}
        names = (each.name for each in v.devices["zone_return"].model.inputs)
        given = {name: delivered[name] if name in delivered else v[name] for name in names}
        returned = v.run("zone_return", outdoor=v.outdoor, **given)
        return Passage(returned.outlet, exhaust_left=returned.zone_air)

"""Chooses how much of a cooler runs dry and how much wet."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.models.coils._coil import coil_load
from iec_fmu.models.recovery._recovery import T_EXHAUST_MIN, frost_free_share
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream, drain_fog, mix
from iec_fmu.plants.controls._aim import AIM, Aim, blend, pays
from iec_fmu.plants.controls._fans import DP_SECOND, DP_SUPPLY, FANS, Installed
from iec_fmu.plants.controls._foresight import PAD_AHEAD, Foresight
from iec_fmu.plants.controls._signals import Control, signal

# The cooler's outputs that scale with the share of it in use.
STAGED = (
    Output("P_fan", "W", "Added fan power"),
    Output("P_pump", "W", "Spray pump power"),
    Output("water_used", "kg/s", "Make-up water, with blowdown and drift", nominal=1e-3),
    Output("water_evaporated", "kg/s", "Water evaporated", nominal=1e-3),
    Output("condensate", "kg/s", "Water drained in the cooler", nominal=1e-3),
    Output("H_liquid", "W", "Enthalpy of the water evaporated less that of the condensate"),
)
SENSED = {each.name: each.unit for each in STAGED} | {"condensation_ratio": "1"}
_FROST_BAND = 2.0
_LEAST_EFFECT = 0.01
"""K by which the spray must cool the supply to be fully worth turning on."""
_TRACE_OF_WATER = 1e-9
_TRACE_OF_FROST = 0.01


class CoolerControl(Control):
    """Stages a cooler between off, dry and wet, to reach a set point at the least cost.

    The cooler is taken as many identical sections, each shut, dry or sprayed, with the air of the
    shut ones going round. Every open section works at the design velocity, so the result is a
    blend of two evaluations of the whole cooler, one dry and one wet. Dry sections open first,
    then the spray starts. In winter the dry sections may recover heat. `setup` may hold 'pad', if
    one follows, and 'no_coil'.
    """

    inlets = (
        Inlet("air", "Air to be cooled"),
        Inlet("working", "Working air"),
        Inlet("wet_side", "Air entering the wet channels, whose wet bulb warns of frost"),
        *(
            Inlet(f"{mode}_{side}", f"The {side} of the whole cooler run {mode}")
            for mode in ("dry", "wet")
            for side in ("supply", "exhaust")
        ),
    )
    outlets = (Outlet("supply", "Air after the cooler"), Outlet("exhaust", "Spent working air"))
    inputs = (
        *AIM,
        DP_SUPPLY,
        DP_SECOND,
        *FANS,
        Input("dry_wall", "K", ZERO_CELSIUS, (0, 1e3), "Dry cooler's frosting wall", optional=True),
        Input("wet_wall", "K", ZERO_CELSIUS, (0, 1e3), "That of the sprayed one", optional=True),
        signal("intake_condensate", "kg/s", "Fog drained ahead of the cooler", optional=True),
        signal("intake_H_liquid", "W", "Less the enthalpy of that fog", optional=True),
        *(
            signal(f"{mode}_{name}", unit, f"{name} of the whole cooler run {mode}")
            for mode in ("dry", "wet")
            for name, unit in SENSED.items()
        ),
    )
    parameters = (
        Parameter("enable", "1", 1.0, (0, 1), "Share of the cooler that may run"),
        Parameter(
            "T_frost", "K", 275.15, KELVIN_LIMITS,
            "Wet bulb at which the spray is off; it is fully free 2 K above",
        ),
        Parameter("heat_recovery", "1", 0.0, (0, 1), "1 lets the dry cooler warm cold air"),
        Parameter(
            "frost_by_wall", "1", 0.0, (0, 1),
            "1 applies T_frost to the working air as drawn, and also heeds the wet wall",
        ),
        T_EXHAUST_MIN,
    )  # fmt: skip
    outputs = (
        Output("dry_share", "1", "Share of the cooler that runs dry"),
        Output("wet_share", "1", "Share of the cooler that is sprayed"),
        Output("share", "1", "Share of the cooler that runs"),
        Output("frost_hold", "1", "How far the frost rule holds back a spray that is wanted"),
        Output("Q_total", "W", "Enthalpy that the cooler takes from the supply air"),
        Output("Q_recovered", "W", "Heat that it gives to the supply air in winter"),
        Output("E_saving_index", "W", "Min's index: the cooling over the chiller's COP"),
        Output("condensation_ratio", "1", "Share of the working wall on which water condenses"),
        *STAGED,
    )

    def __init__(self, *setup: str) -> None:
        self.setup, self.inputs = setup, (*self.inputs, *PAD_AHEAD * ("pad" in setup))
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.air
        own_aim = aim = Aim(v, air.p, "no_coil" in self.setup)
        if "pad" in self.setup:
            own_aim = Foresight(v, aim, air.p).before_pad(air, aim.room_for_moisture(air))
        dry, wet = (_installed(v, mode) for mode in ("dry", "wet"))
        dry_cost = dry.fans + v.dry_P_pump
        dry_share, wet_share, frost_hold = _cooling(v, own_aim, dry, wet, dry_cost)
        dry_share = dry_share + _warming(v, aim, dry, dry_cost)
        used = dry_share + wet_share

        def staged(name: str) -> Real:
            return dry_share * v[f"dry_{name}"] + wet_share * v[f"wet_{name}"]

        supply, supply_fog = drain_fog(blend(air, (dry_share, dry.supply), (wet_share, wet.supply)))
        exhaust, exhaust_fog = drain_fog(
            mix(
                dry.second.but(m=dry_share * dry.second.m),
                wet.second.but(m=wet_share * wet.second.m),
            )
        )
        results = {each.name: staged(each.name) for each in STAGED}
        results["P_fan"] = dry_share * dry.fans + wet_share * wet.fans
        results["condensate"] += used * v.intake_condensate + supply_fog + exhaust_fog
        results["H_liquid"] += used * v.intake_H_liquid - moist_air.CP_WATER * (
            supply_fog * supply.t + exhaust_fog * exhaust.t
        )
        cools, taken = air.t > aim.t_set, air.m * (air.h - supply.h)
        return {
            **results,
            "supply": supply,
            "exhaust": exhaust,
            "dry_share": dry_share,
            "wet_share": wet_share,
            "share": used,
            "frost_hold": frost_hold,
            "Q_total": ops.where(cools, taken, 0.0),
            "Q_recovered": ops.where(cools, 0.0, -taken),
            "E_saving_index": ops.where(cools, aim.cooling * coil_load(air, supply), 0.0),
            "condensation_ratio": ops.ratio(staged("condensation_ratio"), used, 1e-6),
        }


def _installed(v: Values, mode: str) -> Installed:
    air, supply = v.air, v[f"{mode}_supply"]
    given_air = supply.m > 0.0  # the gate starves an evaluation that cannot be of use
    supply = supply.but(
        t=ops.where(given_air, supply.t, air.t), w=ops.where(given_air, supply.w, air.w)
    )
    return Installed.of(v, air, supply, v.working, v[f"{mode}_exhaust"], v[f"{mode}_P_fan"])


def _cooling(
    v: Values, aim: Aim, dry: Installed, wet: Installed, dry_cost: Real
) -> tuple[Real, Real, Real]:
    """The dry share, the wet share, and how far frost holds the spray back."""

    def advance(start: Stream, end: Stream, added_cost: Real) -> Real:
        step = ops.minimum(aim.to_set_point(start, end, 1.0), _moisture_allows(aim, start, end))
        running = ops.maximum(added_cost, 0.0)
        saved = aim.chiller_cost(start) - aim.chiller_cost(blend(start, (step, end)))
        return step * pays(saved - step * running, step, running, start)

    opened = advance(v.air, dry.supply, dry_cost)
    after_dry = blend(v.air, (opened, dry.supply))
    wet_cost = wet.fans + v.wet_P_pump + v.wet_water_used * aim.water
    sprayed = advance(after_dry, wet.supply, wet_cost - opened * dry_cost)
    frost_free = _frost_free(v)
    # With the spray turned off, the sections that would be wet are dry ones.
    sprayed = sprayed * frost_free * ops.ramp(dry.supply.t - wet.supply.t, 1e-6, _LEAST_EFFECT)
    wanted = ops.ramp(after_dry.t - aim.t_set, 1e-6, _LEAST_EFFECT)
    return (
        v.enable * opened * (1.0 - sprayed),
        v.enable * sprayed,
        v.enable * wanted * (1.0 - frost_free),
    )


def _frost_free(v: Values) -> Real:
    """In desert heat a regenerative cooler's wet bulb nears 0 °C, though its wall does not."""
    by_wall = v.frost_by_wall > 0.5
    t, w, p = (ops.where(by_wall, getattr(v.working, x), getattr(v.wet_side, x)) for x in "twp")
    of_air = ops.ramp(
        moist_air.liquid_wet_bulb(t, w, p) + ZERO_CELSIUS - v.T_frost, 0.0, _FROST_BAND
    )
    return of_air * ops.where(by_wall, _above_freezing(v.wet_wall), 1.0)


def _above_freezing(wall: Real) -> Real:
    return ops.ramp(wall - ZERO_CELSIUS, -_TRACE_OF_FROST, 0.0)


def _warming(v: Values, aim: Aim, dry: Installed, dry_cost: Real) -> Real:
    step = ops.minimum(
        aim.to_set_point(v.air, dry.supply, -1.0),
        frost_free_share(v.working.t, v.dry_exhaust.t, v.T_exhaust_min),
        ops.ramp(v.working.t - v.air.t, 0.0, 1.0),  # a fan alone is no heater
        _above_freezing(v.dry_wall),
    )
    saved = aim.cost(v.air) - aim.cost(blend(v.air, (step, dry.supply)))
    return v.enable * v.heat_recovery * step * pays(saved - step * dry_cost, step, dry_cost, v.air)


def _moisture_allows(aim: Aim, start: Stream, end: Stream) -> Real:
    """How far humid make-up air may go before the coil would have to start dehumidifying."""
    dehumidifying_already = ops.ramp(start.w / aim.w_limit, 1.0, 1.1)
    rise = end.w - start.w
    room = aim.room_for_moisture(start) + dehumidifying_already * aim.w_limit
    return 1.0 - ops.maximum(rise - room, 0.0) / ops.maximum(rise, _TRACE_OF_WATER)

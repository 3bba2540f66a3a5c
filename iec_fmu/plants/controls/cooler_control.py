"""Chooses how much of a cooler runs dry and how much wet."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.models.coils._coil import DEW_POINT_BAND
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream, drain_fog, mix
from iec_fmu.plants.controls._signals import JOULES_PER_KWH, T_DEW_SET, T_SET, signal

# The cooler's outputs that scale with the share of it in use.
STAGED = (
    Output("P_fan", "W", "Added fan power"),
    Output("P_pump", "W", "Spray pump power"),
    Output("water_used", "kg/s", "Make-up water, with blowdown and drift", nominal=1e-3),
    Output("water_evaporated", "kg/s", "Water evaporated", nominal=1e-3),
    Output("condensate", "kg/s", "Water drained in the cooler", nominal=1e-3),
    Output("H_liquid", "W", "Enthalpy of the water evaporated less that of the condensate"),
)
SENSED = {each.name: each.unit for each in STAGED} | {
    "condensation_ratio": "1",
    "range_excess": "1",
}
_FROST_BAND = 2.0
_LEAST_EFFECT = 0.01
"""K by which the spray must cool the supply to be fully worth turning on."""
_TRACE_OF_WATER = 1e-9
_PAYBACK_BAND = 0.2
_LEAST_PAYBACK = 2.0
"""J per kg of air. It keeps the band open for a stage that costs nothing."""


class CoolerControl(Model):
    """Stages a cooler between off, dry and wet, to reach a set point at the least cost.

    The cooler is taken as many identical sections, each shut, dry or sprayed, with the air of the
    shut ones going round. Every open section works at the design velocity, so the result is a
    blend of two evaluations of the whole cooler, one dry and one wet. Dry sections open first,
    then the spray starts. A stage starts when it saves as much as it costs and is fully on at
    1.2 times that. The added fan restores the pressure; its heat is left out.
    """

    kind = "control"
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
        T_SET,
        T_DEW_SET,
        signal("P_baseline", "W", "The baseline's chiller power, which prices the cooling"),
        signal("Q_baseline", "W", "The cooling that this power delivers"),
        Input("electricity_price", "1/(kW.h)", 0.15, (1e-6, 1e6), "Price of electricity"),
        Input("water_price", "1/m3", 0.0, (0, 1e6), "Price of water"),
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
    )  # fmt: skip
    outputs = (
        Output("dry_share", "1", "Share of the cooler that runs dry"),
        Output("wet_share", "1", "Share of the cooler that is sprayed"),
        Output("Q_total", "W", "Enthalpy that the cooler takes from the supply air"),
        Output("E_saving_index", "W", "Min's index: Q_total over the baseline chiller's COP"),
        Output("condensation_ratio", "1", "Share of the working wall on which water condenses"),
        *STAGED,
    )

    def equations(self, v: Values) -> dict[str, Any]:
        dry_share, wet_share = self._shares(v)
        used = dry_share + wet_share

        def staged(name: str) -> Real:
            return dry_share * v[f"dry_{name}"] + wet_share * v[f"wet_{name}"]

        cooled = _blend(v.air, (dry_share, v.dry_supply), (wet_share, v.wet_supply))
        supply, supply_fog = drain_fog(cooled)
        exhaust, exhaust_fog = drain_fog(
            mix(
                v.dry_exhaust.but(m=dry_share * v.dry_exhaust.m),
                v.wet_exhaust.but(m=wet_share * v.wet_exhaust.m),
            )
        )
        cooling = v.air.m * (v.air.h - supply.h)
        results = {each.name: staged(each.name) for each in STAGED}
        results["condensate"] += used * v.intake_condensate + supply_fog + exhaust_fog
        results["H_liquid"] += used * v.intake_H_liquid - moist_air.CP_WATER * (
            supply_fog * supply.t + exhaust_fog * exhaust.t
        )
        return {
            **results,
            "supply": supply,
            "exhaust": exhaust,
            "dry_share": dry_share,
            "wet_share": wet_share,
            "Q_total": cooling,
            "E_saving_index": cooling * _power_per_cooling(v),
            "condensation_ratio": ops.ratio(staged("condensation_ratio"), used, 1e-6),
            "range_excess": staged("range_excess"),
        }

    def _shares(self, v: Values) -> tuple[Real, Real]:
        t_set = v.T_set - ZERO_CELSIUS
        water_as_energy = v.water_price / moist_air.WATER_DENSITY / v.electricity_price
        dry_cost = v.dry_P_fan + v.dry_P_pump
        wet_cost = v.wet_P_fan + v.wet_P_pump + v.wet_water_used * water_as_energy * JOULES_PER_KWH

        def advance(start: Stream, end: Stream, added_cost: Real) -> Real:
            """How far to go from one supply state to another."""
            need, left = (air.cp * (air.t - t_set) for air in (start, end))
            step = ops.clip(ops.ratio(ops.maximum(need, 0.0), need - left, 10.0), 0.0, 1.0)
            step = ops.minimum(step, _room_for_moisture(start, end, v))
            load_saved = _coil_load(start, v) - _coil_load(_blend(start, (step, end)), v)
            gain = load_saved * _power_per_cooling(v) - step * ops.maximum(added_cost, 0.0)
            band = step * (_PAYBACK_BAND * ops.maximum(added_cost, 0.0) + _LEAST_PAYBACK * start.m)
            return step * ops.ramp(gain, 0.0, band + 1e-9)

        dry = advance(v.air, v.dry_supply, dry_cost)
        wet = advance(_blend(v.air, (dry, v.dry_supply)), v.wet_supply, wet_cost - dry * dry_cost)
        coldest = moist_air.liquid_wet_bulb(v.wet_side.t, v.wet_side.w, v.wet_side.p)
        wet = wet * ops.ramp(coldest + ZERO_CELSIUS - v.T_frost, 0.0, _FROST_BAND)
        # With the spray turned off, the sections that would be wet are dry ones.
        wet = wet * ops.ramp(v.dry_supply.t - v.wet_supply.t, 1e-6, _LEAST_EFFECT)
        return v.enable * dry * (1.0 - wet), v.enable * wet


def _power_per_cooling(v: Values) -> Real:
    return ops.ratio(v.P_baseline, v.Q_baseline, 1e-3)


def _blend(base: Stream, *others: tuple[Real, Stream]) -> Stream:
    """`base` with shares of it replaced by other air."""
    w = base.w + sum(share * (air.w - base.w) for share, air in others)
    warmth = sum(share * air.cp * (air.t - base.t) for share, air in others)
    return base.but(t=base.t + warmth / moist_air.specific_heat(w), w=w)


def _room_for_moisture(start: Stream, end: Stream, v: Values) -> Real:
    """How far humid make-up air may go before the coil would have to start dehumidifying."""
    limit = moist_air.saturation_humidity_ratio(v.T_dew_set - ZERO_CELSIUS, start.p)
    dehumidifying_already = ops.ramp(start.w / limit, 1.0, 1.1)
    room = ops.maximum((1.0 - DEW_POINT_BAND) * limit - start.w, 0.0)
    rise = end.w - start.w
    too_much = ops.maximum(rise - room - dehumidifying_already * limit, 0.0)
    return 1.0 - too_much / ops.maximum(rise, _TRACE_OF_WATER)


def _coil_load(air: Stream, v: Values) -> Real:
    """What an ideal coil would have left to do, in W."""
    t_dew = v.T_dew_set - ZERO_CELSIUS
    t_cooled = ops.minimum(air.t, v.T_set - ZERO_CELSIUS)
    drying = ops.ramp(
        air.w / moist_air.saturation_humidity_ratio(t_dew, air.p), 1.0 - DEW_POINT_BAND, 1.0
    )
    t = t_cooled - drying * ops.maximum(t_cooled - t_dew, 0.0)
    w = ops.minimum(air.w, moist_air.saturation_humidity_ratio(t, air.p))
    return air.m * (air.h - moist_air.enthalpy(t, w))

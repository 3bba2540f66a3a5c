"""What the closed-form coolers share: from an effectiveness to outlets that balance.

Each works out its outlets fully dry and fully wet. Part spray mixes the two, as a pump that runs
for part of the time would, so the balances close at any `spray`.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from iec_fmu.core.limits import FADING_SHARE, counted
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output
from iec_fmu.models.coolers._cooler import Cooler, Exchange
from iec_fmu.models.coolers._limits import SUPERSATURATION, WATER_SUPPLY, Readings, water_supply
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.roots import unit_root
from iec_fmu.physics.stream import NO_FLOW, Stream

LIMITS = (*Cooler.validity, SUPERSATURATION, WATER_SUPPLY)
"""The limits for which `exchange_from` gives the values."""
ENERGY_IMBALANCE = Output(
    "energy_imbalance", "W", "Error in the energy balance: entering less leaving enthalpy"
)
_SHORTEST_SECANT = 1e-3
"""K below which the saturation curve's secant passes into its tangent."""


class Outlets(NamedTuple):
    """Both leaving streams, before any fog is drained. The primary air keeps its humidity."""

    primary_t: Real
    secondary_h: Real
    secondary_w: Real
    liquid: Real = 0.0
    """J per kg of secondary air: the enthalpy of the water that it takes up."""
    residual: Real = 0.0

    def toward(self, other: "Outlets", share: Real) -> "Outlets":
        return Outlets(*(a + share * (b - a) for a, b in zip(self, other, strict=True)))

    def with_exhaust(self, secondary: Stream, t: Real, water: Real) -> "Outlets":
        """With a regression's own exhaust: at `t` °C, and wetter by `water` kg/kg."""
        w, liquid = secondary.w + water, water * moist_air.water_enthalpy(t)
        return self._replace(secondary_h=moist_air.enthalpy(t, w), secondary_w=w, liquid=liquid)


def energy_imbalance(v: Values, results: Mapping[str, Any]) -> Real:
    """W by which a regression's outlets miss the energy balance."""
    ports = {"primary_out": v.primary_in, "secondary_out": v.secondary_in}
    lost = sum(air.m * (air.h - results[outlet].h) for outlet, air in ports.items())
    return lost + results["H_liquid"]


def capacity(air: Stream) -> Real:
    """The heat capacity rate in W/K, which is never quite 0."""
    return (air.m + NO_FLOW) * air.cp


def wet_bulb(air: Stream) -> Real:
    return moist_air.liquid_wet_bulb(air.t, air.w, air.p)


def wet_specific_heat(bulb: Real, t: Real, w: Real, p: Real) -> Real:
    """Liu's K and Kim's c_w: J/kg that warm wetted air by 1 K, from its wet `bulb` to `t`.

    It is the secant of the saturation enthalpy, less that of the water supplied.
    """
    start, tangent = moist_air.saturation_curve(bulb, p)
    end, rise = moist_air.saturation_humidity_ratio(t, p), t - bulb
    slope = ((end - start) * rise + tangent * _SHORTEST_SECANT**2) / (
        rise * rise + _SHORTEST_SECANT**2
    )
    latent = moist_air.vapour_enthalpy(t) - moist_air.water_enthalpy(t)
    liquid = (moist_air.CP_VAPOUR - moist_air.CP_WATER) * (start - w)
    return moist_air.specific_heat(w) + liquid + slope * latent


def carried_over(known: Real, model_there: Real, model_here: Real) -> Real:
    """A `known` effectiveness at other conditions: ε / (1 − ε) changes as a simple model's does."""
    odds = known * model_here * (1.0 - model_there)
    return odds / (odds + (1.0 - known) * (1.0 - model_here) * model_there)


def dry_share(primary: Stream, secondary: Stream, effectiveness: Real) -> Real:
    """The primary air's `effectiveness`, cut to what the secondary air can take up."""
    return ops.minimum(effectiveness, capacity(secondary) / capacity(primary))


def dry_outlets(primary: Stream, secondary: Stream, effectiveness: Real) -> Outlets:
    ratio = capacity(primary) / capacity(secondary)
    drop = dry_share(primary, secondary, effectiveness) * (primary.t - secondary.t)
    return Outlets(primary.t - drop, secondary.h + secondary.cp * ratio * drop, secondary.w)


def _uptake_error(rise: Real, uptake: Real, bulb: Real, drive: Real, w: Real, p: Real) -> Real:
    return rise - uptake / wet_specific_heat(bulb, bulb + rise * drive, w, p)


class WetShares(NamedTuple):
    """Shares of the difference between the primary inlet and the secondary inlet's wet bulb."""

    drop: Real
    """The primary air's temperature drop: the wet-bulb effectiveness."""
    rise: Real
    """The rise of the secondary air's wet bulb."""
    residual: Real


def wet_shares(primary: Stream, secondary: Stream, effectiveness: Real) -> WetShares:
    """For a wet-bulb `effectiveness`, which is cut to what the secondary air can take up."""
    bulb, ratio = wet_bulb(secondary), capacity(primary) / (secondary.m + NO_FLOW)
    most = wet_specific_heat(bulb, primary.t, secondary.w, secondary.p)
    drop = ops.minimum(effectiveness, most / ratio)
    data = drop * ratio, bulb, primary.t - bulb, secondary.w, secondary.p
    return WetShares(drop, *unit_root(_uptake_error, drop * ratio / most, *data))


def wet_outlets(primary: Stream, secondary: Stream, shares: WetShares, saturation: Real) -> Outlets:
    """The heat sets the exhaust's wet bulb, and its depression shrinks by the share `saturation`.

    With a Lewis number of 1 and a straight saturation line, that share is 1 − exp(−h·A / m·cp).
    """
    bulb = wet_bulb(secondary)
    drive = primary.t - bulb
    heat = shares.drop * drive * capacity(primary) / (secondary.m + NO_FLOW)
    leaving = bulb + shares.rise * drive
    t = leaving + (1.0 - saturation) * (secondary.t - bulb)
    t = ops.minimum(t, ops.maximum(primary.t, secondary.t))
    fed = moist_air.water_enthalpy(leaving)
    water = (heat - secondary.cp * (t - secondary.t)) / (moist_air.vapour_enthalpy(t) - fed)
    # No wall can dry the air below saturation at the primary inlet.
    driest = moist_air.saturation_humidity_ratio(primary.t, secondary.p) - secondary.w
    water = ops.maximum(water, ops.minimum(driest, 0.0))
    return Outlets(
        primary.t - shares.drop * drive,
        secondary.h + heat + water * fed,
        secondary.w + water,
        water * fed,
        shares.residual,
    )


def limited_by_water(share: Real, wet: Outlets, secondary: Stream, water_flow: Real) -> Real:
    """The wet `share`, lowered where `water_flow` in kg/s is too little for full wetting."""
    needed = secondary.m * (wet.secondary_w - secondary.w)
    return share * water_flow / ops.maximum(water_flow, needed, NO_FLOW)


def _supersaturation(air: Stream, t: Real) -> Real:
    """The logarithm of the relative humidity that `air` would have at `t`."""
    vapour = ops.maximum(moist_air.vapour_pressure(air.w, air.p), 1e-9)
    return ops.log(vapour) - moist_air.log_saturation_pressure(t)[0]


def exchange_from(
    v: Values,
    primary: Stream,
    secondary: Stream,
    dry: Outlets,
    wet: Outlets,
    wet_share: Real,
    *,
    coldest_film: Real = None,
    validity: Readings | None = None,
    **rest: Real,
) -> Exchange:
    """Mix the dry and the wet result. `rest` has the pressure drops and any `extra` outputs.

    No wall is resolved, so its coldest point is taken to be as cold as the coldest inlet.
    """
    out = dry.toward(wet, wet_share)
    supply = primary.but(t=out.primary_t)
    exhaust_t = moist_air.temperature_from_enthalpy(out.secondary_h, out.secondary_w)
    exhaust = secondary.but(t=exhaust_t, w=out.secondary_w)
    gained = secondary.m * (exhaust.w - secondary.w)
    evaporated = ops.where(gained >= 0.0, gained, 0.0)  # `maximum` would halve the slope at 0
    fog = _supersaturation(supply, supply.t)
    cooling = fog - _supersaturation(primary, primary.t)

    if coldest_film is None:
        coldest_film = ops.minimum(primary.t, wet_bulb(secondary))
    # A dry wall is wet too where the warmer air condenses on it. In the cold corner it lies
    # midway between one stream's inlet and the other's outlet.
    corner = 0.5 * ops.minimum(primary.t + exhaust.t, secondary.t + supply.t)
    dew = ops.maximum(_supersaturation(primary, corner), _supersaturation(secondary, corner))
    # The supply is judged at full spray, since turning the spray down is no fault.
    supplied = water_supply(v.water_flow, secondary.m * (wet.secondary_w - secondary.w))
    return Exchange(
        primary_out=supply,
        secondary_out=exhaust,
        evaporated=evaporated,
        condensate=evaporated - gained,
        liquid_enthalpy=secondary.m * out.liquid,
        condensation_ratio=ops.clip(fog / ops.maximum(cooling, 1e-3), 0.0, 1.0),
        frost=ops.maximum(
            -coldest_film * counted(wet_share), -corner * counted(10.0 * FADING_SHARE * dew), 0.0
        ),
        residual=wet.residual,
        validity={
            "condensation": ops.exp(ops.maximum(fog, _supersaturation(exhaust, exhaust.t))),
            "water_supply": (supplied, v.spray),
            **(validity or {}),
        },
        **rest,
    )


def regenerative_exchange_from(
    v: Values, working: Stream, wet: Outlets, wet_share: Real, **rest: Any
) -> Exchange:
    """The `working` air is a part of the primary air, so without water nothing is cooled."""
    air = v.primary_in
    if "coldest_film" not in rest:
        rest["coldest_film"] = ops.minimum(wet.primary_t, wet_bulb(air.but(t=wet.primary_t)))
    delivered, dry = air.but(m=air.m - working.m), Outlets(air.t, air.h, air.w)
    return exchange_from(v, delivered, working, dry, wet, wet_share, **rest)

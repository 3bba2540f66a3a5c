"""The trim coil with its chiller, and the heater, which meet what other stages leave unmet."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from iec_fmu.core.component import Component
from iec_fmu.core.model import Values
from iec_fmu.device_catalog import Source
from iec_fmu.models.coils._coil import DEW_POINT_BAND
from iec_fmu.models.coils.cooling_coil import CoolingCoil
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream
from iec_fmu.plants.stage import Actuator, Devices, Passage, Sizes, Surroundings, Trim, Trimmed
from iec_fmu.plants.stages._bypass import blend

NO_COIL = "none"
_COLDEST_SET_POINT, _NO_DEW_LIMIT = 274.15, 373.15
_HOTTEST_C = 50.0
"""The air leaves this warm with the heater's valve open, unless the set point is higher."""
_PART_LOADS = (0.0, 0.1, 0.25, 0.5, 0.75, 1.0)
_ANY_LOAD = 2e5
"""W per kg/s: more than any air asks of a coil."""


@dataclass(frozen=True)
class Coil(Trim):
    """Cools and dries to the supply limits.

    'none' leaves it out of the hybrid, or of a plant alone. Conventional plants then have the
    default coil.
    """

    coil: Source = "cooling_coil"
    chiller: Source = "chiller_constant_cop"
    kind = "coil"
    dries = True
    actuators = (Actuator("valve", "Most cooling by the coil, as a share of the way to 0 °C"),)

    def in_plant(self, leading: bool) -> "Coil | None":
        if str(self.coil).lower() != NO_COIL:
            return self
        return None if leading else replace(self, coil=Coil.coil)

    def devices(self, sizes: Sizes) -> Devices:
        coil, chiller = sizes.device(self.coil, "coil"), sizes.device(self.chiller, "chiller")
        return {
            "coil": _rated_for(coil, "rated_air_flow", sizes.design_flow),
            "chiller": _rated_for(chiller, "capacity", sizes.design_load),
        }

    def air_path(self, air: Stream, y: Values, v: Surroundings) -> Passage:
        limits = {"T_set": v.T_set, "T_dew_set": v.T_dew_set if self.dries else _NO_DEW_LIMIT}
        supply, used = throttled(air, v.run("coil", inlet=air, **limits, **chilled_water(v)), y)
        return Passage(supply, used | self._chill(used["load"], v))

    def _chill(self, load: Real, v: Surroundings) -> dict[str, Real]:
        chiller = v.run("chiller", Q_load=load, T_condenser=v.T_outdoor)
        return {"chiller": chiller.P_electric, "shortfall": chiller.Q_unmet}

    def position(self, air: Stream, leaving: Stream, v: Values) -> Real:
        return ops.clip((air.t - leaving.t) / ops.maximum(air.t, 1.0), 0.0, 1.0)

    def estimate(self, air: Stream, v: Surroundings) -> Callable[[Stream], Trimmed]:
        coil = v.devices["coil"]
        ideal = ideal_coil(air, v, v["coil.bypass_factor"] if "bypass_factor" in coil.values else 0)
        coldest = None if isinstance(coil.model, CoolingCoil) else _coldest(air, v)
        power, capacity = self._power_curve(air, v)

        def passage(entering: Stream) -> Trimmed:
            leaving, load = ideal(entering)
            margins = [] if capacity is None else [(load - capacity) / (air.m * air.cp + NO_FLOW)]
            margins += [coldest(entering) - leaving.t] if coldest else []
            short = sum(ops.maximum(kelvins, 0.0) for kelvins in margins) * (air.m * air.cp)
            return Trimmed(leaving, {"chiller": power(load), "shortfall": short}, tuple(margins))

        return passage

    def _power_curve(self, air: Stream, v: Surroundings) -> tuple[Callable[[Real], Real], Real]:
        """The chiller's power for a load, and its capacity, which is None if it has no limit."""

        def at(load: Real) -> tuple[Real, Real]:
            chiller = v.run("chiller", Q_load=load, T_condenser=v.T_outdoor)
            return chiller.P_electric, chiller.Q_delivered

        most_power, capacity = at(_ANY_LOAD * air.m + 1.0)
        if set(v.devices["chiller"].values) == {"Q_load", "T_condenser", "COP"}:
            return lambda load: most_power / capacity * load, None
        loads = [share * capacity for share in _PART_LOADS]
        powers = [0.0, *(at(load)[0] for load in loads[1:-1]), most_power]
        pieces = list(pairwise(zip(loads, powers, strict=True)))

        def power(load: Real) -> Real:
            return sum(
                (p1 - p0) / (q1 - q0 + 1e-9) * ops.clip(load - q0, 0.0, q1 - q0)
                for (q0, p0), (q1, p1) in pieces
            )

        return power, capacity


@dataclass(frozen=True)
class Heater(Trim):
    """Reheats dehumidified air, and warms cold air, to the set point."""

    kind = "heater"
    actuators = (Actuator("valve", "Most heating by the heater, as a share of the way to 50 °C"),)
    cools = False

    def devices(self, sizes: Sizes) -> Devices:
        return {"heater": sizes.device("heater").sized_for(sizes.design_flow)}

    def air_path(self, air: Stream, y: Values, v: Surroundings) -> Passage:
        heater = v.run("heater", inlet=air, T_set=v.T_set)
        if y.valve is None:
            return Passage(heater.outlet, {"heat": heater.Q_heat})
        share = _capped(heater.outlet.t - air.t, y.valve * _most_rise(air, v.T_set))
        return Passage(blend(air, (share, heater.outlet)), {"heat": share * heater.Q_heat})

    def position(self, air: Stream, leaving: Stream, v: Values) -> Real:
        return ops.clip((leaving.t - air.t) / _most_rise(air, v.T_set), 0.0, 1.0)

    def estimate(self, air: Stream, v: Surroundings) -> Callable[[Stream], Trimmed]:
        def passage(entering: Stream) -> Trimmed:
            t = ops.maximum(entering.t, v.T_set - ZERO_CELSIUS)
            return Trimmed(entering.but(t=t), {"heat": air.m * air.cp * (t - entering.t)})

        return passage


def _capped(wanted: Real, most: Real) -> Real:
    """The share of the `wanted` kelvins that an actuator allows."""
    return 1.0 - ops.maximum(wanted - most, 0.0) / ops.maximum(wanted, 1e-9)


def throttled(air: Stream, coil: Any, y: Values, **more: Real) -> tuple[Stream, dict[str, Real]]:
    """A coil's leaving air, its loads and `more` uses, as far as its valve's setting allows."""
    out, used = coil.outlet, {**more, "load": coil.Q_total, "sensible": coil.Q_sensible}
    if y.valve is None:
        return out, used
    share = _capped(air.t - out.t, y.valve * ops.maximum(air.t, 0.0))
    out = air.but(t=air.t + share * (out.t - air.t), w=air.w + share * (out.w - air.w))
    return out, {kind: share * amount for kind, amount in used.items()}


def chilled_water_of(devices: Devices) -> dict[str, str]:
    """The coil's input that the chiller sets, if the two have it, and that setting's name."""
    has_water = "T_water_in" in devices["coil"].values and "T_chilled" in devices["chiller"].values
    return {"T_water_in": "chiller.T_chilled"} if has_water else {}


def chilled_water(v: Surroundings) -> dict[str, Real]:
    return {name: v[setting] for name, setting in chilled_water_of(v.devices).items()}


def ideal_coil(
    air: Stream, v: Surroundings, bypass: Real
) -> Callable[[Stream], tuple[Stream, Real]]:
    """The leaving air and the load of a coil that always meets the limits."""
    t_set, t_dew = v.T_set - ZERO_CELSIUS, v.T_dew_set - ZERO_CELSIUS
    w_limit, slope = moist_air.saturation_curve(t_dew, air.p)
    w_most = ops.minimum(w_limit, moist_air.saturation_humidity_ratio(t_set, air.p))
    t_drain = ops.minimum(t_dew, t_set)
    latent = moist_air.vapour_enthalpy(t_drain) - moist_air.water_enthalpy(t_drain)
    onset, steepness = (1.0 - DEW_POINT_BAND) * w_limit, 1.0 / (DEW_POINT_BAND * w_limit)

    def passage(entering: Stream) -> tuple[Stream, Real]:
        w, t = ops.minimum(entering.w, w_most), ops.minimum(entering.t, t_set)
        t_dried = t_dew + bypass * (entering.t - t_dew) - bypass / slope * (entering.w - w)
        drying = ops.clip((entering.w - onset) * steepness, 0.0, 1.0)
        t = t - drying * ops.maximum(t - t_dried, 0.0)
        load = air.m * (entering.cp * (entering.t - t) + latent * (entering.w - w))
        return entering.but(t=t, w=w), load

    return passage


def _coldest(air: Stream, v: Surroundings) -> Callable[[Stream], Real]:
    """°C of the air that leaves with the valve wide open, as a line in the entering enthalpy."""
    wide_open = {"T_set": _COLDEST_SET_POINT, "T_dew_set": v.T_dew_set, **chilled_water(v)}
    warm = air.but(t=ops.maximum(air.t, v.T_set - ZERO_CELSIUS) + 0.1)
    warmer = warm.but(t=warm.t + 5.0)
    low, high = (v.run("coil", inlet=each, **wide_open).outlet.t for each in (warm, warmer))
    slope = (high - low) / (warmer.h - warm.h)
    return lambda entering: low + slope * (entering.h - warm.h)


def _most_rise(air: Stream, T_set: Real) -> Real:
    return ops.maximum(ops.maximum(T_set - ZERO_CELSIUS, _HOTTEST_C) - air.t, 1.0)


def _rated_for(device: Component, rating: str, size: float) -> Component:
    """Sized by its rating if it has one. A user's file may leave the design point as it was."""
    if device.values.get(rating, 0.0) > 0:
        design = next(each.name for each in device.settable.values() if each.extensive)
        device = device.with_values({design: device.values[rating]})
    return device.sized_for(size)

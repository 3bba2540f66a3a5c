"""A data hall's dry coil on warm chilled water, with an air-cooled chiller or a tower."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.device_catalog import Source
from iec_fmu.errors import InputError
from iec_fmu.models.chillers.cooling_tower import RATED_VOLUME
from iec_fmu.physics import ops
from iec_fmu.physics.moist_air import CP_WATER, ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream
from iec_fmu.plants.stage import Devices, Sizes, Surroundings, Trimmed
from iec_fmu.plants.stages.coil import Coil

COIL_APPROACH = 6.0
"""K from the chilled water to the supply air, unless chiller.T_chilled is set."""
_WATER_COOLED = {
    "COP": 5.77, "rated_T_condenser": 302.59, "evaporator_approach": 1.5,
    "condenser_approach": 6.5, "min_lift": 15.0,
}  # fmt: skip
"""The COP is that of EnergyPlus's data set for ASHRAE 90.1's water-cooled chillers of 1 to 2 MW."""
_LOWEST_SPEED = 0.02


@dataclass(frozen=True)
class WarmWaterCoil(Coil):
    """Cools to the set point with water at `water_C`, which is too warm to dry the air."""

    chiller: Source = "chiller_carnot"
    water_C: float = 18.0
    dries = False
    parameters = (
        Parameter(
            "pump_share", "1", 0.0125, (0, 0.2),
            "Chilled water pumps' power per unit of cooling (ASHRAE 90.1's 22 W/gpm at 6.7 K)",
        ),
    )  # fmt: skip

    def devices(self, sizes: Sizes) -> Devices:
        devices = dict(super().devices(sizes))
        if "T_chilled" in devices["chiller"].values:
            warm = {"T_chilled": self.water_C + ZERO_CELSIUS}
            devices["chiller"] = devices["chiller"].with_values(warm)
        return devices

    def _chill(self, load: Real, v: Surroundings) -> dict[str, Real]:
        chiller = v.run("chiller", Q_load=load, T_condenser=v.T_outdoor)
        pump = v.pump_share * chiller.Q_delivered
        return {"chiller": chiller.P_electric, "pump": pump, "shortfall": chiller.Q_unmet}

    def estimate(self, air: Stream, v: Surroundings) -> Callable[[Stream], Trimmed]:
        (power, capacity), rate = self._power_curve(air, v), air.m * air.cp

        def passage(entering: Stream) -> Trimmed:
            t = ops.minimum(entering.t, v.T_set - ZERO_CELSIUS)
            load = rate * (entering.t - t)
            used = {"chiller": power(load), "pump": v.pump_share * load}
            if capacity is None:
                return Trimmed(entering.but(t=t), used)
            used["shortfall"] = ops.maximum(load - capacity, 0.0)
            return Trimmed(entering.but(t=t), used, ((load - capacity) * (1 / (rate + NO_FLOW)),))

        return passage

    def use_label(self, name: str, kind: str) -> str:
        return "chilled water pumps" if kind == "pump" else super().use_label(name, kind)


@dataclass(frozen=True)
class WaterEconomiser(WarmWaterCoil):
    """That coil, with a water-cooled chiller, its tower, and an exchanger ahead of the chiller.

    The tower's fan holds the water just cold enough to stop the chiller, or runs as fast as it may.
    Its cells and their pumps are staged with the load.
    """

    tower: Source = "cooling_tower"

    def devices(self, sizes: Sizes) -> Devices:
        devices, tower = dict(super().devices(sizes)), sizes.device(self.tower)
        if self.chiller == WarmWaterCoil.chiller:
            devices["chiller"] = devices["chiller"].with_values(_WATER_COOLED)
        if not {"T_chilled", "COP"} <= devices["chiller"].values.keys():
            raise InputError(
                f"A water-side economiser needs a chiller with T_chilled, which "
                f"'{devices['chiller'].name}' lacks. Use chiller_carnot or chiller_eir."
            )
        if "rated_approach" not in tower.values:
            raise InputError(
                f"'{tower.name}' is not a tower. Start from: iec-fmu new cooling_tower"
            )
        factor = sizes.design_load / tower.values["capacity"]
        return devices | {
            "water_economiser": sizes.device("water_economiser").sized_for(sizes.design_load),
            "tower": tower.sized_for(factor * tower.values["inlet.m_flow"]),
        }

    def _chill(self, load: Real, v: Surroundings) -> dict[str, Real]:
        tower, chilled = _Tower(load, v), v["chiller.T_chilled"]
        t_water, air = tower.operation(chilled - v["water_economiser.approach"])
        free = v.run("water_economiser", Q_load=load, T_tower=t_water, T_chilled=chilled)
        chiller = v.run("chiller", Q_load=free.Q_chiller, T_condenser=t_water)
        heat = load - chiller.Q_unmet + chiller.P_electric
        used = v.run("tower", inlet=air, Q_load=heat, m_water=tower.m_water)
        return {
            "chiller": chiller.P_electric,
            "fan": used.P_fan,
            "pump": used.P_pump + v.pump_share * (load - chiller.Q_unmet),
            "water": used.water_used,
            "shortfall": chiller.Q_unmet,
        }

    def _power_curve(self, air: Stream, v: Surroundings) -> tuple[Callable[[Real], Real], Real]:
        load = ops.maximum(air.m * air.cp * (air.t - v.T_set + ZERO_CELSIUS), 1e3 * air.m + 1.0)
        used = self._chill(load, v)
        per_watt = (used["chiller"] + used["fan"] + used["pump"]) / load - v.pump_share
        return lambda other: per_watt * other, None

    def use_label(self, name: str, kind: str) -> str:
        labels = {"fan": "tower fans", "pump": "chilled and condenser water pumps"}
        return labels.get(kind) or super().use_label(name, kind)


class _Tower:
    """Trials of the tower, the exchanger and the chiller, to find the fan's speed for a load."""

    def __init__(self, load: Real, v: Surroundings) -> None:
        self._v, self._load = v, load
        self._share = ops.minimum(load / v["tower.capacity"], 1.0)
        self.m_water = self._share * v["tower.capacity"] / (CP_WATER * v["tower.rated_range"])

    def _try(self, device: str, **given: Any) -> dict[str, Any]:
        model = self._v.devices[device].model
        settings = {each.name: self._v[f"{device}.{each.name}"] for each in model.parameters}
        return model.equations(Values(settings | given))

    def _air(self, speed: Real) -> Stream:
        outdoor = self._v.outdoor
        full = self._v["tower.rated_air_flow"] * RATED_VOLUME * outdoor.density / (1.0 + outdoor.w)
        return outdoor.but(m=speed * full)

    def _water(self, speed: Real, heat: Real) -> Real:
        tower = self._try("tower", inlet=self._air(speed), Q_load=heat, m_water=self.m_water)
        return tower["T_water_out"]

    def _heat(self, t_water: Real) -> Real:
        chilled = self._v["chiller.T_chilled"]
        free = self._try("water_economiser", Q_load=self._load, T_tower=t_water, T_chilled=chilled)
        chiller = self._try("chiller", Q_load=free["Q_chiller"], T_condenser=t_water)
        return self._load - chiller["Q_unmet"] + chiller["P_electric"]

    def operation(self, set_point: Real) -> tuple[Real, Stream]:
        """The water that leaves the tower, in K, and the air that its fan moves."""
        fastest = ops.minimum(2.0 * self._share, 1.0)
        at_fastest = coldest = self._water(fastest, self._load)
        for _ in range(2):
            coldest = self._water(fastest, self._heat(coldest))
        # The water is nearly a straight line in the inverse of the speed.
        slow, water = (1.0, 2.0), (at_fastest, self._water(fastest / 2.0, self._load))
        for left in reversed(range(3)):
            step = ops.ratio(
                (set_point - water[1]) * (slow[1] - slow[0]), water[1] - water[0], 1e-6
            )
            slow = slow[1], ops.clip(slow[1] + step, 1.0, 1.0 / _LOWEST_SPEED)
            if left:
                water = water[1], self._water(fastest / slow[1], self._load)
        slower = 1.0 + (slow[1] - 1.0) * ops.ramp(set_point - at_fastest, 0.0, 0.01)
        return ops.maximum(coldest, set_point), self._air(fastest / slower)

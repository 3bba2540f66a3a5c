"""One step of the dispatcher: fit the stages, search, and check the result on the equipment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.physics import ops
from iec_fmu.physics.moist_air import WATER_DENSITY, ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream
from iec_fmu.plants._signals import JOULES_PER_KWH
from iec_fmu.plants.accounts._factors import regeneration_factor
from iec_fmu.plants.dispatch import search
from iec_fmu.plants.dispatch.devices import Evaluate, run_device
from iec_fmu.plants.dispatch.estimate import PlantEstimate, StageInPlant, SupplyLimits
from iec_fmu.plants.dispatch.response import Prices, State
from iec_fmu.plants.equipment import PASSED_ON, PlacedStage, Read
from iec_fmu.plants.nodes import variable_name

_PRICE_FLOOR = 1e-4
"""The share of the highest price that is added to each, so that what is free is not wasted."""
_MODE_BAND, _STEP_BAND = 1e-3, 5e-3
"""Shares of the cost over which another mode takes over, and a step within one mode is taken.

A blend of two modes may cost more than either, so the first is narrow.
"""
_WIDE, _NARROW, _FINE = 0.15, 0.06, 0.03
"""How far the efforts may move after the first search, and after each trial of the equipment."""


def _best_efforts(estimate: PlantEstimate) -> list[Real]:
    axes = [effort for each in estimate.responses.values() for effort in each.efforts]
    halves = estimate.treat, estimate.rate

    def near(efforts: list[Real], step: float, moved: int) -> list[Real]:
        levels = [(ops.maximum(x - step, 0.0), x, ops.minimum(x + step, 1.0)) for x in efforts]
        return search.best(levels, 1, moved, *halves, _STEP_BAND)

    few, fans = len(axes) <= 2, sum(bool(each.speed) for each in axes)
    speeds = 5 if few else 3 if fans < 3 else 4
    levels = [each.levels(speeds) for each in axes]
    efforts = search.best(levels, 0, len(axes), *halves, _MODE_BAND)
    if not few:
        efforts = near(efforts, _WIDE, 2)
    for step, moved in ((_NARROW, 2 if few else 1), (_FINE, 1)):
        estimate.correct(efforts)
        efforts = near(efforts, step, moved)
    return efforts


def _prices(v: Values, air: Stream) -> Prices:
    """Scaled, so that only their ratios matter, and costs are for each kg/s of air."""
    given = {
        **dict.fromkeys(("fan", "pump", "drive", "chiller"), v.electricity_price),
        "heat": v.heat_price,
        "regeneration": regeneration_factor(v, "price"),
    }
    highest = ops.maximum(*map(ops.absolute, given.values()), 0.1 * v.water_price, 1e-9)
    scale = 1.0 / (air.m + 1e-6)
    prices = {kind: (price / highest + _PRICE_FLOOR) * scale for kind, price in given.items()}
    water = (v.water_price / highest + _PRICE_FLOOR) * (JOULES_PER_KWH / WATER_DENSITY) * scale
    return prices | {"water": water}


@dataclass
class Decision:
    """The dispatcher's variables `v` as the stages read them, and its outputs."""

    v: Values
    constants: Mapping[str, float]
    evaluate: Evaluate
    load: PlacedStage | None

    def outputs(self, plant: Sequence[PlacedStage]) -> dict[str, Any]:
        v = self.v
        t_dew, holds_dry_bulb = v.T_dew_set - ZERO_CELSIUS, "T_set" in vars(v)
        t_set = v.T_set - ZERO_CELSIUS if holds_dry_bulb else t_dew
        limits = SupplyLimits(t_set, t_dew, self.intake, bool(self.load), holds_dry_bulb)
        prices = _prices(v, self.intake(t_set, 0.0).air)
        estimate = PlantEstimate([self.member(each) for each in plant], limits, prices)
        efforts = _best_efforts(estimate)
        results = {
            plant[place].setting_of(actuator): ops.clip(setting, 0.0, 1.0)
            for place, own in estimate.split(efforts).items()
            for actuator, setting in estimate.responses[place].settings(own).items()
        }
        if self.load:
            t, w = estimate.supply(efforts)
            results["expected_supply"] = v.outdoor.but(t=t, w=w)
            results["expected_return"] = self.intake(t, w).exhaust
        return results

    def _shared(self, name: str) -> Any:
        return self.constants[name] if name in self.constants else self.v[variable_name(name)]

    def intake(self, t: Real, w: Real) -> State:
        share, left = self._shared("outdoor_share"), self._shared("outdoor_left")
        if not self.load:
            exhaust = vars(self.v).get(variable_name("exhaust"))
            return State(self.v.air, exhaust, share, left)
        supply = State(self.v.outdoor.but(t=t, w=w), None, share, left)
        passage = self.member(self.load).run(supply, {})
        return State(passage.supply, passage.exhaust_left, share, left)

    def member(self, placed: PlacedStage) -> StageInPlant:
        equipment = placed.equipment

        def reader(state: State, settings: Mapping[str, Real]) -> Read:
            def read(name: str) -> Any:
                if name in PASSED_ON or (name == "make_up" and placed.draws_entering_air):
                    return getattr(state, name, state.air)
                if name.startswith("y."):
                    return settings[name.removeprefix("y.")]
                own = variable_name(f"{placed.name}.{name}")
                return self.v[own] if own in vars(self.v) else self._shared(name)

            return read

        def run(device: str, given: Mapping[str, Any], share: Real) -> Read:
            def setting(name: str) -> Real:
                return self.v[variable_name(f"{placed.name}.{device}.{name}")]

            return run_device(self.evaluate, equipment.devices[device], given, share, setting)

        return StageInPlant(
            equipment,
            lambda state, settings: equipment.passage(reader(state, settings), run),
            lambda state: equipment.surroundings(reader(state, {}), run),
        )

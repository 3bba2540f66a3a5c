"""An estimate of a whole plant in closed form, with the room or hall that returns its air.

What a plant does to its supply air comes back in the return air. The loop is not iterated: the
stages are evaluated for a humid, a dry and, without a coil, a hot supply, and the steady state is
interpolated between those.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from iec_fmu.models.coils._coil import DEW_POINT_BAND
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream
from iec_fmu.plants.dispatch import response
from iec_fmu.plants.dispatch.effort import efforts_of
from iec_fmu.plants.dispatch.response import (
    COST,
    DRAWN,
    KELVINS_PER_HUMIDITY,
    PREHEAT,
    Prices,
    Response,
    RunStage,
    Shift,
    State,
)
from iec_fmu.plants.dispatch.search import Score
from iec_fmu.plants.equipment import Equipment
from iec_fmu.plants.stage import Surroundings, Trim, Trimmed

_HUMIDITY_TARGET = 1.0 - 1.2 * DEW_POINT_BAND
"""The share of the humidity limit to control to: just below where a coil begins to dehumidify."""
_MINOR_WEIGHT = 0.1
"""The weight of a kelvin too humid or too cold. A kelvin too warm has a weight of 1."""
_TOLERATED = 0.01
"""K of unmet load that are the estimate's own error."""
_HOTTER, _HOTTEST, _WETTEST = 10.0, 40.0, 0.015
_LEAST_LOSS = 0.005
"""Share of a change in the supply air that never comes back to it."""


@dataclass(frozen=True)
class StageInPlant:
    """A stage in this step. Its `surroundings` depend on the state in which the air comes."""

    equipment: Equipment
    run: RunStage
    surroundings: Callable[[State], Surroundings]


@dataclass(frozen=True)
class SupplyLimits:
    """The limits in °C, and the state at the first stage for a supply at °C and humidity ratio."""

    t_set: Real
    t_dew: Real
    intake: Callable[[Real, Real], State]
    recirculates: bool
    holds_dry_bulb: bool = True


class PlantEstimate:
    """The plant as the search sees it: `treat` gives the air, and `rate` its cost and margins."""

    def __init__(
        self, members: Sequence[StageInPlant], limits: SupplyLimits, prices: Prices
    ) -> None:
        self._members, self._limits, self._prices = members, limits, prices
        self._has_coil = any(each.equipment.is_coil for each in members)
        self._ahead = 1 + max(i for i, each in enumerate(members) if not each.equipment.is_trim)
        self._minds_humidity = any(
            each.equipment.stage.changes_humidity(each.equipment.devices) for each in members
        )
        first = limits.intake(limits.t_set, 0.0).air
        self._w_limit, self._w_slope = moist_air.saturation_curve(limits.t_dew, first.p)
        saturated = moist_air.saturation_humidity_ratio(limits.t_set, first.p)
        self._w_onset = (1.0 - DEW_POINT_BAND) * self._w_limit
        self._w_humid = ops.minimum(_HUMIDITY_TARGET * self._w_limit, saturated)
        self._to_onset = ops.minimum(self._w_onset, saturated) - self._w_humid
        self._w_dry = 0.5 * self._w_humid
        self._w_most = ops.minimum(self._w_limit, saturated) + _WETTEST * (not self._has_coil)
        supplies = [(limits.t_set, self._w_humid)]
        supplies += [(limits.t_set, self._w_dry)] * limits.recirculates
        supplies += [(limits.t_set + _HOTTER, self._w_humid)] * (
            limits.recirculates > self._has_coil
        )
        self._intakes = [limits.intake(*each) for each in supplies]
        self.responses: dict[int, Response] = {}
        self._trims: dict[int, Callable[[Stream], Trimmed]] = {}
        self._fit()

    def _fit(self) -> None:
        """Try each stage in its air with the earlier stages off (`near`) and on (`far`)."""
        idle = [[each.air.t, each.air.w] for each in self._intakes]
        w_idle = self._steady(idle)[0][1] if self._limits.recirculates else 0.0
        near = far = self._limits.intake(self._limits.t_set, w_idle)
        self._air, moved = near.air, dict.fromkeys(("air", "exhaust", "outdoor_share"), 0)
        for place, member in enumerate(self._members):
            stage, results = member.equipment.stage, member.equipment.survey.results
            if isinstance(stage, Trim):
                trim = self._trims[place] = stage.estimate(near.air, member.surroundings(near))
                near, far = (replace(each, air=trim(each.air).supply) for each in (near, far))
                continue
            v, air_is_known = (
                member.surroundings(near),
                place == 0 and not self._limits.recirculates,
            )
            most = stage.useful_shares(near.air, v) if air_is_known else {}
            efforts = efforts_of(stage.actuators, partial(stage.lowest_speed, near.air, v), most)
            others = self._shifts(member.equipment, near, far, moved)
            fitted = self.responses[place] = Response(
                efforts, member.run, near, others, self._prices
            )
            near = near.after(fitted(near, [0.0] * len(efforts)))
            far = far.after(fitted(far, [1.0] * len(efforts)))
            moved["air"] += len(efforts) * (results["supply"] != "air")
            moved["exhaust"] += len(efforts) * ("exhaust_left" in results)
            moved["outdoor_share"] += "outdoor_share" in results

    def _shifts(
        self, equipment: Equipment, near: State, far: State, moved: dict[str, int]
    ) -> list[Shift]:
        reads, found, along = equipment.survey.reads, list[Shift](), {}
        acts_on = {
            "air": equipment.survey.results["supply"] != "air",
            "exhaust": "exhaust" in reads,
        }
        for stream in (name for name, acts in acts_on.items() if acts):
            first = getattr(self._intakes[0], stream)
            returns = sum(getattr(each, stream) is not first for each in self._intakes[1:])
            if moved[stream]:
                sideways = moved[stream] + returns > 1 + equipment.stage.costly
                own = response.shifts(near, far, stream, sideways)
                found, along[stream] = found + own, own[0]
            elif returns > equipment.stage.costly:
                air = getattr(near, stream)
                drier = replace(near, **{stream: air.but(w=0.8 * air.w)})
                found += response.shifts(near, drier, stream, returns > 1)
        if len(along) == 2:
            found.append(response.joint(along["air"], along["exhaust"]))
        if moved["outdoor_share"] and "outdoor_share" in reads:
            more = replace(near, outdoor_share=0.5 * (1.0 + near.outdoor_share))
            scale = ops.ratio(1.0, more.outdoor_share - near.outdoor_share, 1e-3)
            found.append(Shift(more, lambda x: scale * (x.outdoor_share - near.outdoor_share)))
        return found

    def split(self, efforts: Sequence[Real]) -> dict[int, list[Real]]:
        """Each stage's own efforts, by its place."""
        left = iter(efforts)
        return {at: [next(left) for _ in each.efforts] for at, each in self.responses.items()}

    def treat(self, efforts: Sequence[Real]) -> list[Real]:
        """For each intake: the air ahead of the last coil and heater, the cost, any shortfall."""
        own = self.split(efforts)
        return [value for intake in self._intakes for value in self._treated(intake, own)]

    def _treated(self, state: State, efforts: dict[int, list[Real]]) -> list[Real]:
        cost, short, effects = 0.0, list[Real](), []
        for place in range(self._ahead):
            if place in self._trims:
                trimmed = self._trims[place](state.air)
                cost += response.cost_of(trimmed.used, self._prices)
                state, short = replace(state, air=trimmed.supply), [*short, _short(trimmed)]
            else:
                effects.append((place, state, self.responses[place](state, efforts[place])))
                state = state.after(effects[-1][2])
        for order, (place, before, effect) in enumerate(effects):
            own = effect[COST]
            if state.exhaust and before.exhaust:
                own = own - effect[PREHEAT] * (state.exhaust.t - before.exhaust.t)
            if self._members[place].equipment.stage.treats_make_up:
                own = own * (1.0 + sum(later[DRAWN] for *_, later in effects[order + 1 :]))
            cost += own
        return [state.air.t, state.air.w, cost, *([sum(short)] if short else [])]

    def _by_intake(self, treated: Sequence[Real]) -> list[Sequence[Real]]:
        width = len(treated) // len(self._intakes)
        return [treated[start : start + width] for start in range(0, len(treated), width)]

    def _steady(self, passes: Sequence[Sequence[Real]]) -> tuple[tuple[Real, Real], list[Real]]:
        """The supply air's °C and humidity ratio, and what the passes give in that state."""
        t, w, values = self._limits.t_set, self._w_humid, list(passes[0])

        def move(share: Real, other: Sequence[Real]) -> list[Real]:
            return [x + share * (b - a) for x, a, b in zip(values, passes[0], other, strict=True)]

        if len(passes) > 1:
            span = self._w_humid - self._w_dry
            lost = ops.maximum(span - (passes[0][1] - passes[1][1]), _LEAST_LOSS * span)
            drier = ops.clip((w - passes[0][1]) / lost, (w - self._w_most) / span, w / span)
            w, values = w - drier * span, move(drier, passes[1])
        if len(passes) > 2:
            lost = ops.maximum(_HOTTER - (passes[2][0] - passes[0][0]), _LEAST_LOSS * _HOTTER)
            hotter = ops.clip((values[0] - t) / lost, 0.0, _HOTTEST / _HOTTER)
            t, values = t + hotter * _HOTTER, move(hotter, passes[2])
        return (t, w), values

    def rate(self, treated: Sequence[Real]) -> Score:
        passes, t_set = self._by_intake(treated), self._limits.t_set
        t, w, cost, *short = self._steady(passes)[1]
        margins = [self._steady(passes[:2])[1][0] - t_set]
        if self._minds_humidity:
            margins.append(KELVINS_PER_HUMIDITY * (passes[0][1] - self._w_humid))
        # The cost must rise from the target on, or the settings would jump to it from the onset.
        air = self._air.but(t=t, w=w + self._to_onset * self._minds_humidity)
        for place in range(self._ahead, len(self._members)):
            trimmed = self._trims[place](air)
            air, short = trimmed.supply, [*short, _short(trimmed)]
            cost += response.cost_of(trimmed.used, self._prices)
            margins += trimmed.margins
        too_warm = air.t - t_set + sum(short) * (1.0 / (self._air.m * self._air.cp + NO_FLOW))
        too_humid = (air.w - self._w_limit) * (1.0 / self._w_slope)
        lesser = ops.maximum(too_humid, t_set - air.t - _TOLERATED, 0.0)
        unmet = ops.maximum(too_warm - _TOLERATED, 0.0) + _MINOR_WEIGHT * lesser
        if not self._limits.holds_dry_bulb:  # the air must be too dry for a later coil to condense
            unmet = ops.maximum((air.w - self._w_onset) * (1.0 / self._w_slope), 0.0)
        at_target = (
            passes[0][0] - t_set if self._limits.recirculates and self._minds_humidity else None
        )
        return Score(cost, unmet * ops.ramp(self._air.m, 0.0, 1e-6), margins, at_target)

    def supply(self, efforts: Sequence[Real]) -> tuple[Real, Real]:
        """°C and humidity ratio of the supply air that comes back, as estimated."""
        return self._steady(self._by_intake(self.treat(efforts)))[0]

    def correct(self, efforts: Sequence[Real]) -> None:
        """Run the real stages at these efforts, and make the estimate agree with them."""
        state, own = self._limits.intake(*self.supply(efforts)), self.split(efforts)
        for place in range(self._ahead):
            if place in self._trims:
                state = replace(state, air=self._trims[place](state.air).supply)
            else:
                state = self.responses[place].correct(state, own[place])


def _short(trimmed: Trimmed) -> Real:
    return trimmed.used.get("shortfall", 0.0)

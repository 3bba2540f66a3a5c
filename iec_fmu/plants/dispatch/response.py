"""A closed form for any stage, fitted to a few trials of its real equipment at each step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import Any

from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.stream import Stream
from iec_fmu.plants.dispatch.effort import Effort
from iec_fmu.plants.stage import Passage

KELVINS_PER_HUMIDITY = 2500.0
"""K of air that hold the heat of a humidity ratio of 1."""
T, W, EXHAUST_T, EXHAUST_W, OUTDOOR_SHARE, COST, PREHEAT, DRAWN = range(8)
"""Places in an effect: changes of the air, and then what is used."""
_ELECTRIC = ("fan", "pump", "drive", "chiller")
_SMALL_EFFECT, _LEAST_POWER = 0.1, 0.01
_SIDE_STEP = 0.5
_LEAST_STEP = 1e-3


@dataclass(frozen=True)
class State:
    """What one stage leaves to the next."""

    air: Stream
    exhaust: Stream | None
    outdoor_share: Real
    outdoor_left: Real

    def after(self, effect: Any) -> "State":
        air, exhaust = self.air, self.exhaust
        return State(
            air.but(t=air.t + effect[T], w=air.w + effect[W]),
            exhaust
            and exhaust.but(t=exhaust.t + effect[EXHAUST_T], w=exhaust.w + effect[EXHAUST_W]),
            self.outdoor_share + effect[OUTDOOR_SHARE],
            self.outdoor_left,
        )


Prices = Mapping[str, Real]
"""For each kind of use, what a W or a kg/s adds to the cost."""
Trial = tuple[int, ...]
"""For each effort, the place of a setting among its trials."""
RunStage = Callable[[State, Mapping[str, Real]], Passage]
"""Runs the real stage at these settings."""


def cost_of(used: Mapping[str, Real], prices: Prices) -> Real:
    return sum(prices[kind] * amount for kind, amount in used.items() if kind in prices)


def effect_of(passage: Passage, state: State, prices: Prices) -> Any:
    air, left, exhaust = passage.supply, passage.exhaust_left, state.exhaust
    effect = ca.SX.zeros(DRAWN + 1)
    effect[T], effect[W] = air.t - state.air.t, air.w - state.air.w
    effect[COST] = cost_of(passage.used, prices)
    if left and exhaust:
        effect[EXHAUST_T], effect[EXHAUST_W] = left.t - exhaust.t, left.w - exhaust.w
    if passage.outdoor_share is not None:
        effect[OUTDOOR_SHARE] = passage.outdoor_share - state.outdoor_share
    if passage.preheat is not None:
        effect[PREHEAT] = passage.preheat * prices["regeneration"]
    if passage.drawn is not None:
        effect[DRAWN] = passage.drawn
    return effect


@dataclass(frozen=True, eq=False)
class Shift:
    """Another state at which to try a stage, and how far toward it any state lies."""

    state: State
    distance: Callable[[State], Real]
    parts: tuple["Shift", ...] = ()
    """The shifts that it combines. It counts only for what they do not explain."""


def joint(of_air: Shift, of_exhaust: Shift) -> Shift:
    state = replace(of_air.state, exhaust=of_exhaust.state.exhaust)

    def distance(x: State) -> Real:
        return prod(ops.clip(each.distance(x), 0.0, 1.0) for each in (of_air, of_exhaust))

    return Shift(state, distance, (of_air, of_exhaust))


def shifts(near: State, far: State, stream: str, sideways: bool) -> list[Shift]:
    """A shift of 'air' or 'exhaust' from `near` to `far`, and if `sideways` one across that."""
    origin = getattr(near, stream)

    def offset(state: State) -> tuple[Real, Real]:
        air = getattr(state, stream)
        return air.t - origin.t, KELVINS_PER_HUMIDITY * (air.w - origin.w)

    def shift(t: Real, w: Real) -> Shift:
        moved = origin.but(t=origin.t + t, w=ops.maximum(origin.w + w / KELVINS_PER_HUMIDITY, 0.0))
        by_t, by_w = t / (t * t + w * w), w / (t * t + w * w)
        return Shift(
            replace(near, **{stream: moved}),
            lambda state: by_t * offset(state)[0] + by_w * offset(state)[1],
        )

    t, w = offset(far)
    t = t + _LEAST_STEP
    turn = _SIDE_STEP / ops.sqrt(t * t + w * w)
    return [shift(t, w), *([shift(-turn * w, turn * t)] if sideways else [])]


class Response:
    """A stage's effect at any efforts, for air `near` that of its trials."""

    def __init__(
        self,
        efforts: Sequence[Effort],
        run: RunStage,
        near: State,
        others: Sequence[Shift],
        prices: Prices,
    ) -> None:
        self._run, self._prices, self.efforts = run, prices, list(efforts)
        trials = [each.trials for each in efforts]

        def tried(state: State, at: Trial) -> Passage:
            return run(
                state, {k: x for of, i in zip(trials, at, strict=True) for k, x in of[i].items()}
            )

        # With its first effort at 0, a stage is off.
        points = [at for at in product(*(range(len(of)) for of in trials)) if at[:1] != (0,)]
        self._at_full = {
            at: tuple(i and len(of) - 1 for of, i in zip(trials, at, strict=True)) for at in points
        }
        passages = {at: tried(near, at) for at in points}
        self._effects = {at: effect_of(each, near, prices) for at, each in passages.items()}
        self._reach = {at: self._share_of_full([at]) for at in points}
        self._changes: dict[Shift, dict[Trial, Any]] = {}
        for shift in others:
            self._changes[shift] = {
                at: effect_of(tried(shift.state, at), shift.state, prices)
                - self._effects[at]
                - sum(self._changes[part][at] for part in shift.parts)
                for at in dict.fromkeys(self._at_full.values())
            }
        if efforts and efforts[0].speed:
            self.efforts[0] = self._shaped(efforts[0], passages)
        self._correction: Callable[[Sequence[Real]], Any] = lambda efforts: 0.0

    def __call__(self, state: State, efforts: Sequence[Real]) -> Any:
        own = [each.weights(x) for each, x in zip(self.efforts, efforts, strict=True)]
        weights = {at: prod(of[i] for of, i in zip(own, at, strict=True)) for at in self._effects}
        effect = sum(weights[at] * each for at, each in self._effects.items())
        # Other air was tried at full speed alone, and matters as far as the stage is effective.
        reach: dict[Trial, Real] = {}
        for at, full in self._at_full.items():
            reach[full] = reach.get(full, 0.0) + weights[at] * self._reach[at]
        for at, share in reach.items():
            changes = (shift.distance(state) * of[at] for shift, of in self._changes.items())
            effect = effect + share * sum(changes)
        return effect + self._correction(efforts)

    def settings(self, efforts: Sequence[Real]) -> dict[str, Real]:
        pairs = zip(self.efforts, efforts, strict=True)
        return {name: x for each, effort in pairs for name, x in each.settings(effort).items()}

    def correct(self, state: State, efforts: Sequence[Real]) -> State:
        """Try the real stage here, agree with it from now on, and return what it leaves."""
        passage = self._run(state, self.settings(efforts))
        real, before = effect_of(passage, state, self._prices), self._correction
        error = real - self(state, efforts)

        def correction(near: Sequence[Real]) -> Any:
            if not efforts:
                return before(near) + error
            return before(near) + error * ops.minimum(near[0] * (1.0 / (efforts[0] + 1e-4)), 1.5)

        self._correction = correction
        taken = 0.0 if passage.outdoor_air is None else passage.outdoor_air
        return replace(state.after(real), outdoor_left=ops.maximum(state.outdoor_left - taken, 0.0))

    def _on_air(self, at: Trial) -> Any:
        return ca.vertcat(self._effects[at][T], KELVINS_PER_HUMIDITY * self._effects[at][W])

    def _share_of_full(self, trials: Sequence[Trial]) -> Real:
        """Their effect on the air over that at full speed, or their speed where that is small."""
        if trials[0] == self._at_full[trials[0]]:
            return 1.0
        pairs = zip(self.efforts, trials[0], strict=True)
        agreement = prod(each.trials[i][each.speed] for each, i in pairs if each.speed and i)
        size = 1.0
        for at in trials:
            agreement += ca.dot(self._on_air(at), self._on_air(self._at_full[at]))
            size += ca.sumsqr(self._on_air(self._at_full[at]))
        return ops.clip(agreement / size, 0.0, 1.2)

    def _shaped(self, effort: Effort, passages: Mapping[Trial, Passage]) -> Effort:
        by_speed = [[at for at in passages if at[0] == index] for index in (1, 2, 3)]
        if effort.share:
            slowest = self._slowest_useful(by_speed, passages)
            effort = replace(effort, slowest_useful=slowest, smooth=_smoothness(passages))
        shares = zip(effort.weights(effort.cycling)[1:], by_speed, strict=True)
        reach = sum(weight * self._share_of_full(trials) for weight, trials in shares)
        return replace(effort, cycling=ops.clip(reach, 0.1, 0.9))

    def _slowest_useful(
        self, by_speed: Sequence[Sequence[Trial]], passages: Mapping[Trial, Passage]
    ) -> Real:
        """The speed below which fixed losses make it cheaper to cycle the fan."""
        powers = [sum(_power(passages[at]) for at in trials) for trials in by_speed]
        effects = [sum(ops.absolute(self._effects[at][T]) for at in trials) for trials in by_speed]
        # A speed that an interlock stops must not look free.
        low, middle, high = (
            (power + _LEAST_POWER * powers[-1]) / (effect + _SMALL_EFFECT)
            for power, effect in zip(powers, effects, strict=True)
        )
        bend = ops.maximum(low - 2.0 * middle + high, 0.05 * middle + 1e-9)
        return ops.clip(0.5 + 0.25 * (low - high) / bend, 0.0, 1.0)


def _power(passage: Passage) -> Real:
    return sum(passage.used.get(kind, 0.0) for kind in _ELECTRIC)


def _smoothness(passages: Mapping[Trial, Passage]) -> Real:
    """1 while the power rises with the first effort's speed as a fan's does, in every mode."""
    shares = []
    for mode in (at[1:] for at in passages if at[0] == 1):
        low, middle, high = (_power(passages[index, *mode]) for index in (1, 2, 3))
        shares.append((4.0 * (middle - low) + 1e-6) / (ops.absolute(high - middle) + 1e-6))
    return ops.clip(ops.minimum(*shares), 0.0, 1.0)

"""The figures to optimise or to limit, from the signals of a cooler or of a system around one."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import FLOW_NOISE
from iec_fmu.errors import InputError, unknown_name

NAMED = ("E_net", "capacity", "COP", "volume", "pressure_drop", "supply_temperature")
_LESS_IS_BETTER = re.compile(
    r"(?!.*saving)(.*\.)?(volume|pressure_drop|supply_temperature|(P|dp|water|unmet)(_\w+)?|\w*cost"
    r"|CO2|primary|Q_(coil|heat|added|unmet|regeneration)|range_excess|residual)"
)
SIZED_COSTS = ("life_cycle_cost", "capital_cost")
CHILLER_COP = 4.5
"""From Min et al. It turns the cooling of a device without a plant into electricity saved."""
LEAST_POWER = 1e-9
"""W or kWh. It keeps the COP of a cooler that never runs at 0."""

Signals = Mapping[str, Any]
"""Inputs, parameters and outputs by name, each with a value for every step. The values are
complex when their imaginary parts carry a derivative, so formulas use no abs, min or max."""


@dataclass(frozen=True)
class Measure:
    """`parts` gives one number, or one for each air path; the measure is the largest."""

    unit: str
    parts: Callable[[Signals], list[Any]]
    difference: bool = False

    def __call__(self, signals: Signals) -> Any:
        return max(self.parts(signals), key=np.real)


RANGE_EXCESS = Measure("1", lambda s: [_worst(s["range_excess"])])


def direction(objective: str) -> tuple[str, bool | None]:
    """The name in 'min:NAME' or 'max:NAME' and whether it is to be least. None if unsaid."""
    word, _, name = objective.partition(":")
    if word.lower() in ("min", "max") and name:
        return name.strip(), word.lower() == "min"
    return objective, None


def is_less_better(name: str) -> bool:
    """True of a size, a loss, and whatever a plant uses."""
    return bool(_LESS_IS_BETTER.fullmatch(name))


class Measures:
    """What can be measured of a component. `step_hours` is None at one operating point."""

    def __init__(self, component: Component, step_hours: float | None) -> None:
        model = component.model
        self._name, self._hours = component.name, step_hours
        self._is_system = isinstance(model, System)
        if isinstance(model, System):
            model = System(model.wiring, recording=True)
        self._outputs = {each.name: each for each in model.flat_outputs}
        self._signals = {*self._outputs, *component.settable}
        self._cooler = "cooler." if self._is_system else ""
        if step_hours is not None and "sizing.margin" in component.values:
            self._signals |= set(SIZED_COSTS)
        self._regenerative = f"{self._cooler}working_fraction" in self._signals
        self._named = {
            name: measure for name, measure in self._formulas().items() if self._has(measure)
        }

    @property
    def named(self) -> dict[str, Measure]:
        """Those of `NAMED` that this component has the signals for."""
        return dict(self._named)

    def find(self, name: str) -> tuple[str, Measure]:
        """A measure, with its name as it is properly written."""
        by_lower_case = {each.lower(): each for each in NAMED}
        name = name if name in self._outputs else by_lower_case.get(name.lower(), name)
        if name in self._named:
            return name, self._named[name]
        if name in SIZED_COSTS:
            raise InputError(f"{name} needs a system, and a year of weather to size it for.")
        if name in NAMED:
            lack = "no plates" if name == "volume" else "none of the outputs that give it"
            raise InputError(
                f"{self._name} has no {name}: it has {lack}. "
                f"Choose from: {', '.join(self._named) or 'its outputs'}."
            )
        if name in self._outputs and self._hours is None:
            output = self._outputs[name]
            return name, Measure(output.unit, lambda s: [s[name][0]], output.difference)
        known = [*self._named, *(self._outputs if self._hours is None else ())]
        raise unknown_name("objective or limit", name, known)

    def needs(self, measure: Measure) -> list[str]:
        """The signals that a measure reads."""
        asked = _RecordingSignals()
        measure.parts(asked)
        return list(asked)

    def _has(self, measure: Measure) -> bool:
        return set(self.needs(measure)) <= self._signals

    def _formulas(self) -> dict[str, Measure]:
        energy = "W" if self._hours is None else "kWh"
        cooling = "Q_cooler" if self._is_system else "Q_total"

        def total(s: Signals, *names: str) -> Any:
            summed = sum(s[name].sum() for name in names)
            return summed if self._hours is None else summed * self._hours / 1000

        def net(s: Signals) -> list[Any]:
            if self._is_system or "E_net" in self._outputs:
                return [total(s, "E_net")]
            return [total(s, cooling) / CHILLER_COP - total(s, "P_fan", "P_pump")]

        def cop(s: Signals) -> list[Any]:
            if "COP" in self._outputs and self._hours is None:
                return [total(s, "COP")]
            return [total(s, cooling) / (total(s, "P_fan", "P_pump") + LEAST_POWER)]

        return {
            "E_net": Measure(energy, net),
            "capacity": Measure(energy, lambda s: [total(s, cooling)]),
            "COP": Measure("1", cop),
            "volume": Measure("m3", self._volume),
            "pressure_drop": Measure("Pa", self._pressure_drop),
            "supply_temperature": Measure("K", self._supply_temperature),
            **{name: Measure("1", partial(_single_value, name)) for name in SIZED_COSTS},
        }

    def _volume(self, s: Signals) -> list[Any]:
        """The stack of plates, without casing, headers or sump."""

        def size(name: str, otherwise: Any = None) -> Any:
            name = self._cooler + name
            return s[name][0] if otherwise is None or name in self._signals else otherwise

        wall = sum(size(f"{layer}_thickness", 0.0) for layer in ("plate", "wick", "film"))
        pitch = size("gap") + size("secondary_gap", size("gap")) + 2 * wall
        width = size("plate_width") + size("working_width", 0.0)
        return [size("plate_length") * width * pitch * size("channel_pairs")]

    def _pressure_drop(self, s: Signals) -> list[Any]:
        """What a fan has to overcome. A regenerative cooler's working air passes both channels."""
        drops = [s[f"{self._cooler}dp_{side}"] for side in ("primary", "secondary")]
        return [_worst(drop) for drop in ([sum(drops)] if self._regenerative else drops)]

    def _supply_temperature(self, s: Signals) -> list[Any]:
        """Of the air that leaves the cooler, ahead of any coil."""
        kelvin, flow = (s[f"{self._cooler}primary_out.{name}"] for name in ("forward.T", "m_flow"))
        flowing = np.real(flow) > FLOW_NOISE
        return [_worst(kelvin[flowing] if flowing.any() else kelvin)]


def _single_value(name: str, s: Signals) -> list[Any]:
    return [s[name][0]]


def _worst(steps: Any) -> Any:
    return steps[np.argmax(np.real(steps))]


class _RecordingSignals(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        return self.setdefault(name, np.ones(1))

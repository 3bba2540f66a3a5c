"""A stage with its sized devices, and what one trial of its `air_path` shows of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from iec_fmu.core.captured import captured
from iec_fmu.core.component import Component
from iec_fmu.core.model import Values
from iec_fmu.core.tracing import is_shipped
from iec_fmu.core.variables import Parameter
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.physics.stream import Stream
from iec_fmu.plants.accounts.meter import SUMS
from iec_fmu.plants.stage import (
    Actuator,
    Passage,
    RunDevice,
    Sizes,
    Stage,
    Surroundings,
    Trim,
    Twin,
)

STREAMS = ("air", "outdoor", "exhaust", "make_up")
PASSED_ON = ("air", "exhaust", "outdoor_share", "outdoor_left")
"""Readings that each stage gets from the one before it."""
Read = Callable[[str], Any]
_ENABLE = Parameter("enable", "1", 1.0, (0, 1), "Share of this equipment that may run")


class Call(NamedTuple):
    """One evaluation of a device.

    For each inlet and input, `given` has the reading that is passed on as it is, or '' for a value
    that the stage works out. `reads` is all that the stage has read by then. With `has_share`, the
    stage also says for how much of the time the device runs.
    """

    device: str
    given: Mapping[str, str]
    reads: tuple[str, ...]
    has_share: bool


class Survey(NamedTuple):
    """What one trial of an `air_path` reads, runs and returns.

    `results` maps each item of the passage to the reading that it passes on unchanged, or to ''.
    """

    reads: tuple[str, ...]
    calls: tuple[Call, ...]
    results: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Equipment:
    """A stage with its sized devices.

    `constants` are readings that this plant does not vary. If `capped`, the valve of a coil or a
    heater takes a setting, as it does under external control.
    """

    stage: Stage
    devices: Mapping[str, Component]
    twins: Mapping[str, Twin] = field(default_factory=dict)
    constants: Mapping[str, float] = field(default_factory=dict)
    capped: bool = False

    @classmethod
    def of(cls, stage: Stage, sizes: Sizes, capped: bool = False) -> "Equipment":
        actuators = stage.actuators
        if not isinstance(actuators, tuple) or not all(isinstance(x, Actuator) for x in actuators):
            raise InputError(
                f"{type(stage).__name__}: actuators must be a tuple. A single one needs a comma: "
                'actuators = (Actuator("share", "..."),)'
            )
        given: Mapping[str, Any] = stage.devices(sizes)
        twins = {name: each for name, each in given.items() if isinstance(each, Twin)}
        devices = {name: given[twins[name].of if name in twins else name] for name in given}
        return cls(stage, devices, twins, capped=capped)

    @property
    def name(self) -> str:
        return self.stage.name_with(self.devices)

    @property
    def is_trim(self) -> bool:
        return isinstance(self.stage, Trim)

    @property
    def is_coil(self) -> bool:
        return isinstance(self.stage, Trim) and self.stage.cools

    @property
    def is_dispatched(self) -> bool:
        return bool(self.stage.actuators) and not self.is_trim

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (*(_ENABLE,) * self.is_dispatched, *self.stage.parameters)

    def structure(self, with_devices: bool) -> tuple[Any, ...]:
        """Without the devices' equations, what `air_path` can see of them is their variables."""
        stage = self.stage
        if is_shipped(type(stage)) and is_dataclass(stage):
            # Where a device came from, and its values, change no equation.
            values = (getattr(stage, each.name) for each in fields(stage) if each.type is str)
            own: Any = tuple(values)
        else:
            own = captured(stage)
        devices = tuple(
            part.model.structure() if with_devices else _outline(part)
            for part in self.devices.values()
        )
        return type(stage), own, tuple(self.devices), devices, *self.constants.items(), self.capped

    def surroundings(self, read: Read, run: RunDevice) -> Surroundings:
        known = self.constants
        return Surroundings(lambda x: known[x] if x in known else read(x), run, self.devices)

    def passage(self, read: Read, run: RunDevice) -> Passage:
        """`read` has the entering air as 'air', and each actuator's setting as 'y.NAME'."""
        stage, v = self.stage, self.surroundings(read, run)
        is_set = self.capped or not self.is_trim
        y = {each.name: v[f"y.{each.name}"] if is_set else None for each in stage.actuators}
        if self.is_dispatched:
            y[stage.actuators[0].name] *= v.enable
        try:
            return stage.air_path(v["air"], Values(y), v)
        except (InputError, Finished):
            raise
        except Exception as error:
            if is_shipped(type(stage)):
                raise
            detail = (str(error).strip() or type(error).__name__).splitlines()[-1]
            raise InputError(
                f"{type(stage).__name__}.air_path failed: {detail}. It runs on symbols, so write "
                "it with iec_fmu.ops, using ops.where in place of 'if'."
            ) from error

    @cached_property
    def survey(self) -> Survey:
        return _Trial(self).survey()

    def with_constants(self, constants: Mapping[str, float]) -> "Equipment":
        known = {name: value for name, value in constants.items() if name in self.survey.reads}
        changed = replace(self, constants=known)
        vars(changed)["survey"] = self.survey
        return changed

    def is_air(self, reading: str) -> bool:
        device, _, name = reading.partition(".")
        outlets = self.devices[device].model.outlets if device in self.devices else ()
        return reading in STREAMS or any(port.name == name for port in outlets)

    def is_result(self, reading: str) -> bool:
        device, _, name = reading.partition(".")
        return device in self.devices and name not in self.devices[device].settable


@dataclass(frozen=True)
class PlacedStage:
    """A stage in its plant. The dispatcher has its settings as 'NAME.setting'."""

    name: str
    equipment: Equipment
    draws_entering_air: bool = False
    """True if its make-up air has the state of its entering air, not that of outdoor air."""

    def setting_of(self, actuator: str) -> str:
        first = actuator == self.equipment.stage.actuators[0].name
        return f"y_{self.name}" if first else f"y_{self.name}_{actuator}"


class Finished(Exception):
    """Stops an `air_path` once the devices' inlets are known."""


def contents(passage: Passage) -> dict[str, Any]:
    """All that a passage holds, by name. What it uses is 'used.KIND'."""
    plain = {name: x for name, x in vars(passage).items() if name not in ("used", "readings")}
    used = {f"used.{kind}": amount for kind, amount in passage.used.items()}
    return {name: x for name, x in plain.items() if x is not None} | used | dict(passage.readings)


def _outline(device: Component) -> tuple[Any, ...]:
    model = device.model
    names = [each.name for each in model.flat_inputs] + [each.name for each in model.flat_outputs]
    bounds = (each.bounds[0] for each in model.validity)
    return is_shipped(type(model)), getattr(model, "packaged", False), " ".join(names), *bounds


class _Trial:
    """Runs `air_path` on stand-in numbers, each an object of its own, and notes what it does."""

    def __init__(self, equipment: Equipment) -> None:
        self._equipment, self._owner = equipment, type(equipment.stage).__name__
        self._values: dict[str, Any] = {}
        self._calls: list[Call] = []

    def survey(self) -> Survey:
        with np.errstate(all="ignore"):
            passage = self._equipment.passage(self._read, self._run)
        if not isinstance(passage, Passage) or not isinstance(passage.supply, Stream):
            raise InputError(f"{self._owner}.air_path must return Passage(leaving_air, used).")
        for kind in passage.used.keys() - SUMS.keys():
            raise unknown_name(f"use of {self._owner}", kind, SUMS)
        if passage.readings.keys() != {each.name for each in self._equipment.stage.outputs}:
            raise InputError(f"{self._owner}.air_path must give a reading for each of its outputs.")
        for device in self._equipment.devices.keys() - {call.device for call in self._calls}:
            raise InputError(f"{self._owner}.air_path never runs '{device}'. Call v.run for it.")
        results = {name: self._reading(each) for name, each in contents(passage).items()}
        return Survey(tuple(self._values), tuple(self._calls), results)

    def _read(self, name: str) -> Any:
        if name not in self._values:
            air = Stream(*map(np.float64, (1.0, 20.0, 0.008, 1e5)))
            self._values[name] = air if self._equipment.is_air(name) else np.float64(0.5)
        return self._values[name]

    def _reading(self, value: Any) -> str:
        return next((name for name, each in self._values.items() if each is value), "")

    def _run(self, device: str, given: Mapping[str, Any], share: Any) -> Read:
        if device not in self._equipment.devices:
            raise unknown_name(f"device of {self._owner}", device, self._equipment.devices)
        if any(call.device == device for call in self._calls):
            raise InputError(f"{self._owner}.air_path runs '{device}' twice. Give it two devices.")
        sources = {name: self._reading(value) for name, value in given.items()}
        self._calls.append(Call(device, sources, tuple(self._values), share is not None))
        return lambda name: self._read(f"{device}.{name}")

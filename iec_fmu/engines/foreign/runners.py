"""Stepping an FMU that may have a state."""

from contextlib import ExitStack
from typing import Any, Protocol

from iec_fmu.engines.clock import Clock
from iec_fmu.engines.instance import Instance, Stopped


class Exchange(Protocol):
    """Carries values between our variables and the FMU's."""

    averaged: list[bool]
    """For each value of `get_outputs`, whether to take its mean over the sub-steps."""

    def set_parameters(self, fmu: Any, new: list[float], old: list[float] | None) -> None: ...

    def set_inputs(self, fmu: Any, inputs: list[float]) -> None: ...

    def get_outputs(self, fmu: Any) -> list[float]: ...

    def assemble(self, inputs: list[float], outputs: list[float]) -> list[float]: ...


class SteppingRunner:
    """Holds the inputs through a step of one or more sub-steps, and gives the outputs at its end.

    The FMU is initialised with the first step's inputs, so a loop's trials of that step each
    start a new instance. What later trials do is up to the subclasses.
    """

    _undoes_steps = False

    def __init__(
        self, exchange: Exchange, instance: Instance, clock: Clock, sub_steps: int
    ) -> None:
        self._exchange, self._instance = exchange, instance
        self._clock, self._sub_steps = clock, sub_steps
        self._steps = 0
        self._tried: list[float] | None = None
        self._parameters: list[float] = []
        self._accepted_parameters: list[float] = []
        self._outputs: list[float] = []

    def evaluate(self, inputs: list[float], parameters: list[float]) -> list[float]:
        if inputs != self._tried:
            self._parameters = parameters
            if self._steps == 0:
                self._initialise(inputs)
                self._step(inputs)
            else:
                self._try(inputs)
            self._tried = list(inputs)
        return self._exchange.assemble(inputs, self._outputs)

    def advance(self) -> None:
        self._steps, self._tried = self._steps + 1, None
        self._accepted_parameters = self._parameters

    def _initialise(self, inputs: list[float]) -> None:
        if self._tried is not None:
            self._instance.restart()
        with self._instance.explaining() as fmu:
            self._exchange.set_parameters(fmu, self._parameters, None)
        self._accepted_parameters = self._parameters
        with self._instance.initialising(self._clock.start_s, self._clock.stop_s) as fmu:
            self._exchange.set_inputs(fmu, inputs)

    def _try(self, inputs: list[float]) -> None:
        assert self._tried is None, "outside a loop, a node runs once a step"
        self._step(inputs)

    def _step(self, inputs: list[float]) -> None:
        exchange, readings = self._exchange, []
        step_s = self._clock.step_s / self._sub_steps
        with self._instance.explaining() as fmu:
            with self._instance.changing_inputs():
                if self._parameters != self._accepted_parameters:
                    exchange.set_parameters(fmu, self._parameters, self._accepted_parameters)
                exchange.set_inputs(fmu, inputs)
            for part in range(self._sub_steps):
                time = self._clock.at(self._steps) + part * step_s
                try:
                    self._instance.step(time, step_s, self._undoes_steps)
                except Stopped as stop:
                    if stop.time < self._clock.at(self._clock.steps) - 1e-6 * step_s:
                        raise
                readings.append(exchange.get_outputs(fmu))
        self._outputs = [
            sum(values) / len(values) if mean else values[-1]
            for mean, values in zip(exchange.averaged, zip(*readings, strict=True), strict=True)
        ]


class RollingBackRunner(SteppingRunner):
    """In a loop: each trial starts from the state that the FMU had before the step."""

    _undoes_steps = True
    _state: Any = None

    def forget_state_at(self, cleanup: ExitStack) -> "RollingBackRunner":
        def forget(failure: object, *_: object) -> None:
            if failure is None:  # a failed FMU may take no more calls
                self._forget_state()

        cleanup.push(forget)
        return self

    def _try(self, inputs: list[float]) -> None:
        with self._instance.explaining():
            if self._tried is None:
                self._forget_state()
                self._state = self._instance.save_state()
            else:
                self._instance.restore_state(self._state)
        self._step(inputs)

    def _forget_state(self) -> None:
        if self._state is not None:
            with self._instance.explaining():
                self._instance.free_state(self._state)
            self._state = None


class LaggingRunner(SteppingRunner):
    """In a loop, with no rollback: the loop settles on the outputs from the start of the step.

    The FMU then takes the step once, with the settled inputs, so its state is never corrupted.
    """

    def _try(self, inputs: list[float]) -> None:
        pass

    def advance(self) -> None:
        if self._steps > 0 and self._tried is not None:
            self._step(self._tried)
        super().advance()

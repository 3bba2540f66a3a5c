"""Stepping an FMU that may have a state."""

from contextlib import ExitStack
from typing import Any, Protocol

from iec_fmu.engines.instance import Instance
from iec_fmu.errors import InputError


class Exchange(Protocol):
    """Carries values between our variables and the FMU's."""

    def set_parameters(self, fmu: Any, parameters: list[float]) -> None: ...

    def set_inputs(self, fmu: Any, inputs: list[float]) -> None: ...

    def get_outputs(self, fmu: Any) -> list[float]: ...

    def assemble(self, inputs: list[float], outputs: list[float]) -> list[float]: ...


class SteppingRunner:
    """Holds the inputs through a step, and gives the outputs at its end.

    The FMU is initialised with the first step's inputs, so a loop's trials of that step each
    start a new instance. What later trials do is up to the subclasses.
    """

    def __init__(
        self, exchange: Exchange, instance: Instance, parameters: list[float], step_s: float
    ) -> None:
        self._exchange, self._instance = exchange, instance
        self._parameters, self._step_s = parameters, step_s
        self._steps = 0
        self._tried: list[float] | None = None
        self._outputs: list[float] = []

    def evaluate(self, inputs: list[float]) -> list[float]:
        if inputs != self._tried:
            if self._steps == 0:
                self._initialise(inputs)
                self._step(inputs)
            else:
                self._try(inputs)
            self._tried = list(inputs)
        return self._exchange.assemble(inputs, self._outputs)

    def advance(self) -> None:
        self._steps, self._tried = self._steps + 1, None

    def _initialise(self, inputs: list[float]) -> None:
        if self._tried is not None:
            self._instance.restart()
        with self._instance.explaining() as fmu:
            self._exchange.set_parameters(fmu, self._parameters)
        with self._instance.initialising() as fmu:
            self._exchange.set_inputs(fmu, inputs)

    def _try(self, inputs: list[float]) -> None:
        assert self._tried is None, "outside a loop, a node runs once a step"
        self._step(inputs)

    def _step(self, inputs: list[float]) -> None:
        with self._instance.explaining() as fmu:
            self._exchange.set_inputs(fmu, inputs)
            fmu.doStep(self._steps * self._step_s, self._step_s)
            self._outputs = self._exchange.get_outputs(fmu)


class RollingBackRunner(SteppingRunner):
    """In a loop: each trial starts from the state that the FMU had before the step."""

    _state: Any = None

    def forget_state_at(self, cleanup: ExitStack) -> "RollingBackRunner":
        def forget(failure: object, *_: object) -> None:
            if failure is None:  # a failed FMU may take no more calls
                self._forget_state()

        cleanup.push(forget)
        return self

    def _try(self, inputs: list[float]) -> None:
        with self._instance.explaining() as fmu:
            if self._tried is None:
                self._forget_state()
                self._state = fmu.getFMUstate()
            else:
                fmu.setFMUstate(self._state)
        self._step(inputs)

    def _forget_state(self) -> None:
        if self._state is not None:
            with self._instance.explaining() as fmu:
                fmu.freeFMUstate(self._state)
            self._state = None


class LaggingRunner(SteppingRunner):
    """In a loop, with no rollback: the loop settles on the outputs from the start of the step.

    The FMU then takes the step once, with the settled inputs, so its state is never corrupted.
    """

    def _try(self, inputs: list[float]) -> None:
        pass

    def advance(self) -> None:
        if self._steps > 0 and self._tried is not None:
            try:
                self._step(self._tried)
            except InputError as error:
                name, hour = self._instance.description.modelName, self._steps * self._step_s / 3600
                raise InputError(f"At hour {hour + 1:g}: the FMU {name} failed: {error}") from error
        super().advance()

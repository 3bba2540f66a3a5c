"""FMI 3.0 Co-Simulation."""

from typing import Any

from iec_fmu.engines.instance import Instance, Stopped


class Fmi3Instance(Instance):
    """It has no Event Mode and no early return, so it handles its own events as in FMI 2.0."""

    def step(self, time: float, step_s: float, may_be_undone: bool) -> None:
        _, wants_to_stop, _, reached = self.fmu.doStep(time, step_s, not may_be_undone)
        if wants_to_stop:
            raise Stopped(reached, self._log.last_messages())

    def save_state(self) -> Any:
        return self.fmu.getFMUState()

    def restore_state(self, state: Any) -> None:
        self.fmu.setFMUState(state)

    def free_state(self, state: Any) -> None:
        self.fmu.freeFMUState(state)

    def _load(self, **names: Any) -> Any:
        from fmpy.fmi3 import FMU3Slave

        return FMU3Slave(modelIdentifier=self.description.coSimulation.modelIdentifier, **names)

    def _instantiate(self) -> None:
        self.fmu.instantiate(
            loggingOn=self._logging,
            logMessage=lambda _, status, category, text: self._log.note(status, text),
        )

    def _enter_initialisation(self, start_s: float, stop_s: float | None) -> None:
        self.fmu.enterInitializationMode(startTime=start_s, stopTime=stop_s)

    def _free_instance(self) -> None:
        self.fmu.fmi3FreeInstance(self.fmu.component)

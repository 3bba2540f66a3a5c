"""FMI 2.0 Model Exchange, stepped with FMPy's CVode solver."""

import ctypes
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from iec_fmu.engines.instance import DISCARD, Instance, Stopped
from iec_fmu.errors import InputError

_TOLERANCE = 1e-7
"""Relative, and most states are in kelvin. The FMU's own tolerance is used if it is finer."""
_MOST_SOLVER_STEPS, _MOST_EVENTS, _MOST_ITERATIONS = 100_000, 10_000, 1000
_SAME_TIME_S = 1e-6


class ModelExchangeInstance(Instance):
    """Each change of the inputs is an event, after which the solver starts again."""

    _time, _next_event = 0.0, math.inf

    @contextmanager
    def changing_inputs(self) -> Iterator[None]:
        self.fmu.enterEventMode()
        yield
        self._settle_event()
        self._solver.reset(self._time)

    def step(self, time: float, step_s: float, may_be_undone: bool) -> None:
        end = time + step_s
        for _ in range(_MOST_EVENTS):
            target, crossed = min(end, self._next_event), False
            if target > self._time + _SAME_TIME_S:
                crossed, target = self._solver.integrate(self._time, target, self._logged_reason)
            self._time = max(target, self._time)
            self.fmu.setTime(self._time)
            has_event, wants_to_stop = self.fmu.completedIntegratorStep(not may_be_undone)
            if wants_to_stop:
                raise Stopped(self._time, self._log.last_messages())
            if crossed or has_event or self._next_event <= self._time + _SAME_TIME_S:
                if self._time < self._next_event <= self._time + _SAME_TIME_S:
                    self._time = self._next_event
                    self.fmu.setTime(self._time)
                with self.changing_inputs():
                    pass
            if self._time >= end - _SAME_TIME_S:
                return
        raise InputError(
            f"The FMU had over {_MOST_EVENTS:,} events in one step, up to its time "
            f"{self._time:.10g} s. Give its switches a hysteresis, or give a shorter step_s."
        )

    def save_state(self) -> Any:
        return super().save_state(), self._time, self._next_event

    def restore_state(self, state: Any) -> None:
        saved, self._time, self._next_event = state
        super().restore_state(saved)
        self.fmu.setTime(self._time)

    def free_state(self, state: Any) -> None:
        super().free_state(state[0])

    def _load(self, **names: Any) -> Any:
        from fmpy.fmi2 import FMU2Model

        return FMU2Model(modelIdentifier=self.description.modelExchange.modelIdentifier, **names)

    def _begin(self, start_s: float) -> None:
        self._time = start_s
        self._settle_event()
        stated = getattr(self.description.defaultExperiment, "tolerance", None)
        tolerance = min(float(stated or _TOLERANCE), _TOLERANCE)
        self._solver = _Solver(self.fmu, self.description, start_s, tolerance)

    def _settle_event(self) -> None:
        for _ in range(_MOST_ITERATIONS):
            again, wants_to_stop, _, _, has_next, next_event = self.fmu.newDiscreteStates()
            if wants_to_stop:
                raise Stopped(self._time, self._log.last_messages())
            if not again:
                self._next_event = next_event if has_next and next_event > self._time else math.inf
                self.fmu.enterContinuousTimeMode()
                return
        raise InputError(
            f"The FMU's event at its time {self._time:.10g} s never settles. Give its switches a "
            "hysteresis."
        )


class _Solver:
    """FMPy's solver, changed to stop at the end of the step and to report the FMU's failures.

    Unchanged, it steps past the end with the old inputs, and ctypes swallows the FMU's errors.
    """

    def __init__(self, fmu: Any, description: Any, start_s: float, tolerance: float) -> None:
        try:
            from fmpy.sundials import CVodeSolver
            from fmpy.sundials.libraries import sundials_cvode
        except Exception as error:
            raise InputError(
                f"FMPy has no solver for this machine ({error}). Export the FMU for Co-Simulation."
            ) from error
        guarded = self._guarded

        class GuardedSolver(CVodeSolver):
            def f(self, *arguments: Any) -> int:
                return guarded(super().f, *arguments)

            def g(self, *arguments: Any) -> int:
                return guarded(super().g, *arguments)

        self._failure: BaseException | None = None
        self._set_stop_time = sundials_cvode["CVodeSetStopTime"]
        self._set_stop_time.argtypes = [ctypes.c_void_p, ctypes.c_double]
        self._cvode = GuardedSolver(
            nx=description.numberOfContinuousStates,
            nz=description.numberOfEventIndicators,
            get_x=fmu.getContinuousStates,
            set_x=fmu.setContinuousStates,
            get_dx=fmu.getDerivatives,
            get_z=fmu.getEventIndicators,
            get_nominals=fmu.getNominalsOfContinuousStates,
            set_time=fmu.setTime,
            input=self,
            startTime=start_s,
            relativeTolerance=tolerance,
            maxNumSteps=_MOST_SOLVER_STEPS,
        )
        self.reset = self._cvode.reset

    def apply(self, time: float) -> None:
        """FMPy asks for the inputs at each time. Ours are held."""

    def integrate(self, time: float, end: float, words: Callable[[], str]) -> tuple[bool, float]:
        """Whether an event indicator crossed zero, and the time reached."""
        self._failure = None
        self._set_stop_time(self._cvode.cvode_mem, end)
        try:
            _, roots, reached = self._cvode.step(time, end)
        except RuntimeError as error:
            if self._failure is not None:
                raise self._failure from error
            reason = str(error).rpartition(": ")[2]
            raise InputError(f"The solver failed. {reason} {words()}") from error
        return bool(roots.any()), reached

    def _guarded(self, function: Callable[..., int], *arguments: Any) -> int:
        """CVode tries a shorter step after a positive code, and gives up after a negative one."""
        try:
            return function(*arguments)
        except BaseException as error:
            self._failure = error
            return 1 if getattr(error, "status", None) == DISCARD else -1

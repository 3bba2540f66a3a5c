"""A running FMU, opened through FMPy."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, chdir, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from iec_fmu.engines import pythonfmu_host
from iec_fmu.engines.fmu_log import FmuLog, import_fmpy, quiet_categories
from iec_fmu.errors import InputError

DISCARD, _FATAL = 2, 4


class Stopped(InputError):
    """The FMU asked to end the simulation at `time`."""

    def __init__(self, time: float, words: str) -> None:
        super().__init__(
            f"The FMU asked to stop, at its time {time:.10g} s. {words}".rstrip()
            + " Check its own stop conditions, and that it covers the weather's period."
        )
        self.time = time


class Instance:
    """An FMI 2.0 Co-Simulation FMU. `cleanup` frees it and removes its unpacked files.

    Subclasses put the other interfaces behind the same methods.
    """

    def __init__(self, path: Path, name: str, cleanup: ExitStack, logging: bool = True) -> None:
        fmpy = import_fmpy()
        self._path, self._log = path, FmuLog(least_status=0 if logging else DISCARD)
        self._worst_status, self._initialised = 0, False
        try:
            self._in_python = pythonfmu_host.is_pythonfmu(path)
            parent = pythonfmu_host.plain_temporary_folder() if self._in_python else None
            scratch = tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True)
            self._folder = fmpy.extract(path, Path(cleanup.enter_context(scratch), "fmu"))
            self.description = fmpy.read_model_description(self._folder, validate=False)
            # FMPy changes folder to load the library, and does not change back if that fails.
            with chdir("."):
                self.fmu = self._load(
                    guid=self.description.guid, unzipDirectory=str(self._folder), instanceName=name
                )
        except Exception as error:  # FMPy raises plain exceptions
            raise InputError(
                f"Cannot load '{path.name}': {str(error).rstrip('.')}. Check that it was "
                "exported for this machine, and that the tool it needs is installed."
            ) from error
        self._logging = logging or self._in_python  # or pythonfmu would drop even its errors
        self._callbacks = self._log.fmi2_callbacks(self._folder.parent, cleanup)
        cleanup.callback(self._unload)
        self._start()

    def references(self, names: Iterable[str]) -> list[int]:
        known = {each.name: each.valueReference for each in self.description.modelVariables}
        return [known[name] for name in names]

    @contextmanager
    def initialising(self, start_s: float = 0.0, stop_s: float | None = None) -> Iterator[Any]:
        """Yield FMPy's FMU in Initialization Mode."""
        # An FMU that changes folder may fail before it changes back.
        with chdir("."), self.explaining() as fmu:
            self._enter_initialisation(start_s, stop_s)
            yield fmu
            fmu.exitInitializationMode()
            self._initialised = True
            self._begin(start_s)

    def restart(self) -> None:
        """Replace the instance by a new one. Many tools' `fmi2Reset` leaves state behind."""
        self._free()
        self._start()

    @contextmanager
    def explaining(self) -> Iterator[Any]:
        """Yield FMPy's FMU. A call that fails raises an error with the FMU's own words."""
        from fmpy.fmi1 import FMICallException

        self._log.clear()
        try:
            yield self.fmu
        except FMICallException as error:
            raise self.failure(error.function, error.status) from error

    def failure(self, function: str, status: int) -> InputError:
        self._worst_status = max(self._worst_status, status)
        name = {DISCARD: "Discard", 3: "Error", _FATAL: "Fatal"}.get(status, status)
        return InputError(f"{function} returned {name}. {self._logged_reason()}")

    # The rest of the public methods belong inside `explaining`.

    @contextmanager
    def changing_inputs(self) -> Iterator[None]:
        yield

    def step(self, time: float, step_s: float, may_be_undone: bool) -> None:
        from fmpy import fmi2
        from fmpy.fmi1 import FMICallException

        try:
            self.fmu.doStep(time, step_s, not may_be_undone)
        except FMICallException as error:
            if error.status != DISCARD:
                raise
            words, discarded = self._log.last_messages(), self.failure(error.function, DISCARD)
            with suppress(FMICallException):  # not every FMU can tell
                if self.fmu.getBooleanStatus(fmi2.fmi2Terminated):
                    with suppress(FMICallException):
                        time = self.fmu.getRealStatus(fmi2.fmi2LastSuccessfulTime)
                    raise Stopped(time, words) from None
            raise InputError(f"{discarded} A shorter step_s in import_fmu may help.") from error

    def save_state(self) -> Any:
        return self.fmu.getFMUstate()

    def restore_state(self, state: Any) -> None:
        self.fmu.setFMUstate(state)

    def free_state(self, state: Any) -> None:
        self.fmu.freeFMUstate(state)

    def _load(self, **names: Any) -> Any:
        from fmpy.fmi2 import FMU2Slave

        return FMU2Slave(modelIdentifier=self.description.coSimulation.modelIdentifier, **names)

    def _instantiate(self) -> None:
        self.fmu.instantiate(callbacks=self._callbacks, loggingOn=self._logging)

    def _enter_initialisation(self, start_s: float, stop_s: float | None) -> None:
        self.fmu.setupExperiment(startTime=start_s, stopTime=stop_s)
        self.fmu.enterInitializationMode()

    def _begin(self, start_s: float) -> None:
        """Co-Simulation can step as soon as it is initialised."""

    def _free_instance(self) -> None:
        self.fmu.fmi2FreeInstance(self.fmu.component)

    def _start(self) -> None:
        resources = self._folder / "resources"
        apart = pythonfmu_host.kept_apart(resources) if self._in_python else nullcontext()
        try:
            with chdir("."), apart:
                self._instantiate()
            if self._logging and (categories := quiet_categories(self.description)):
                self.fmu.setDebugLogging(False, [])
                self.fmu.setDebugLogging(True, categories)
        except Exception as error:
            raise InputError(
                f"'{self._path.name}' did not start. {self._logged_reason()}"
            ) from error

    def _logged_reason(self) -> str:
        return self._log.last_messages() or "The FMU logged no reason."

    def _free(self) -> None:
        if self._initialised and self._worst_status <= DISCARD:
            with suppress(InputError), self.explaining() as fmu:
                fmu.terminate()
        # The standard allows no call at all after fmi2Fatal.
        if self.fmu.component and self._worst_status < _FATAL:
            self._free_instance()
        self.fmu.component, self._initialised = None, False

    def _unload(self) -> None:
        self._free()
        if self._worst_status < _FATAL:
            self.fmu.freeLibrary()

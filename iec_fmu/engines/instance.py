"""An FMI 2.0 co-simulation FMU, opened through FMPy."""

import ctypes
import shutil
import tempfile
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, chdir, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from iec_fmu.engines import pythonfmu_host
from iec_fmu.errors import InputError

_DISCARD, _FATAL = 2, 4


class Instance:
    """A running FMU. `cleanup` frees it and removes its unpacked files."""

    def __init__(self, path: Path, name: str, cleanup: ExitStack) -> None:
        import fmpy
        from fmpy import fmi2

        self._path = path
        self._log: deque[str] = deque(maxlen=3)
        self._worst_status, self._initialised = 0, False
        try:
            self._in_python = pythonfmu_host.is_pythonfmu(path)
            parent = pythonfmu_host.plain_temporary_folder() if self._in_python else None
            scratch = tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True)
            self._folder = fmpy.extract(path, Path(cleanup.enter_context(scratch), "fmu"))
            self.description = fmpy.read_model_description(self._folder, validate=False)
            # FMPy changes folder to load the library, and does not change back if that fails.
            with chdir("."):
                self._fmu = fmi2.FMU2Slave(
                    guid=self.description.guid,
                    unzipDirectory=str(self._folder),
                    modelIdentifier=self.description.coSimulation.modelIdentifier,
                    instanceName=name,
                )
        except Exception as error:  # FMPy raises plain exceptions
            raise InputError(
                f"Cannot load '{path.name}': {str(error).rstrip('.')}. Check that it was "
                "exported for this machine, and that the tool it needs is installed."
            ) from error
        self._references = {v.name: v.valueReference for v in self.description.modelVariables}
        self._callbacks = self._make_callbacks(cleanup)
        cleanup.callback(self._unload)
        self._instantiate()

    def references(self, names: Iterable[str]) -> list[int]:
        return [self._references[name] for name in names]

    def initialise(self, start_values: Mapping[str, float]) -> None:
        with self.explaining() as fmu:
            fmu.setReal(self.references(start_values), list(start_values.values()))
        with self.initialising():
            pass

    @contextmanager
    def initialising(self) -> Iterator[Any]:
        """Yield FMPy's slave in Initialization Mode."""
        with self.explaining() as fmu:
            fmu.setupExperiment(startTime=0.0)
            fmu.enterInitializationMode()
            yield fmu
            fmu.exitInitializationMode()
        self._initialised = True

    def restart(self) -> None:
        """Replace the instance by a new one. Many tools' `fmi2Reset` leaves state behind."""
        self._free()
        self._instantiate()

    @contextmanager
    def explaining(self) -> Iterator[Any]:
        """Yield FMPy's slave. A call that fails raises an error with the FMU's own words."""
        from fmpy.fmi1 import FMICallException

        try:
            yield self._fmu
        except FMICallException as error:
            self._worst_status = max(self._worst_status, error.status)
            raise InputError(f"{error} {self._last_words()}") from error

    def _instantiate(self) -> None:
        resources = self._folder / "resources"
        try:
            with pythonfmu_host.kept_apart(resources) if self._in_python else nullcontext():
                # pythonfmu logs not even its errors unless logging is on.
                self._fmu.instantiate(callbacks=self._callbacks, loggingOn=self._in_python)
        except Exception as error:
            raise InputError(f"'{self._path.name}' did not start. {self._last_words()}") from error

    def _make_callbacks(self, cleanup: ExitStack) -> Any:
        import fmpy
        from fmpy import fmi2
        from fmpy.logging import logging as formatter

        callbacks = fmi2.fmi2CallbackFunctions()
        # The FMU calls this for as long as it lives, and the proxy below keeps no reference.
        callbacks.logger = self._logger = fmi2.fmi2CallbackLoggerTYPE(self._remember)
        callbacks.allocateMemory = fmi2.fmi2CallbackAllocateMemoryTYPE(fmpy.calloc)
        callbacks.freeMemory = fmi2.fmi2CallbackFreeMemoryTYPE(fmpy.free)
        # FMPy's printf proxy serves one logger in a process, so each instance loads a copy.
        proxy = ctypes.CDLL(str(shutil.copy(formatter._name, self._folder.parent)))
        cleanup.callback(fmpy.freeLibrary, proxy._handle)
        proxy.addLoggerProxy(ctypes.byref(callbacks))
        return callbacks

    def _remember(self, _: Any, name: bytes, status: int, category: bytes, text: bytes) -> None:
        line = " ".join((text or b"").decode(errors="replace").replace("##", "#").split())
        if status >= _DISCARD:
            self._log.append(pythonfmu_host.PREAMBLE.sub("", line))

    def _last_words(self) -> str:
        return " ".join(self._log) or "The FMU logged no reason."

    def _free(self) -> None:
        if self._initialised and self._worst_status <= _DISCARD:
            with suppress(InputError), self.explaining() as fmu:
                fmu.terminate()
        # The standard allows no call at all after fmi2Fatal.
        if self._fmu.component is not None and self._worst_status < _FATAL:
            self._fmu.fmi2FreeInstance(self._fmu.component)
        self._fmu.component, self._initialised = None, False

    def _unload(self) -> None:
        self._free()
        if self._worst_status < _FATAL:
            self._fmu.freeLibrary()

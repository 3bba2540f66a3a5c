"""An FMI 2.0 co-simulation FMU, opened through FMPy."""

import tempfile
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from ctypes import byref
from pathlib import Path
from typing import Any

from iec_fmu.errors import InputError


class Instance:
    """A running FMU. `cleanup` frees it and removes its unpacked files."""

    def __init__(self, path: Path, name: str, cleanup: ExitStack) -> None:
        import fmpy
        from fmpy import fmi2
        from fmpy.logging import addLoggerProxy

        folder = cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        fmpy.extract(str(path), folder)
        self.description = fmpy.read_model_description(folder, validate=False)
        self._references = {v.name: v.valueReference for v in self.description.modelVariables}
        self._log: deque[str] = deque(maxlen=1)
        # FMPy keeps no reference to these, and the FMU calls them for as long as it lives.
        self._callbacks = fmi2.fmi2CallbackFunctions()
        self._callbacks.logger = fmi2.fmi2CallbackLoggerTYPE(self._remember)
        self._callbacks.allocateMemory = fmi2.fmi2CallbackAllocateMemoryTYPE(fmpy.calloc)
        self._callbacks.freeMemory = fmi2.fmi2CallbackFreeMemoryTYPE(fmpy.free)
        addLoggerProxy(byref(self._callbacks))
        self._fmu = fmi2.FMU2Slave(
            guid=self.description.guid,
            unzipDirectory=folder,
            modelIdentifier=self.description.coSimulation.modelIdentifier,
            instanceName=name,
        )
        self._fmu.instantiate(callbacks=self._callbacks)
        cleanup.callback(self._free)

    def references(self, names: Iterable[str]) -> list[int]:
        return [self._references[name] for name in names]

    def initialise(self, start_values: Mapping[str, float]) -> None:
        with self.explaining() as fmu:
            fmu.setupExperiment(startTime=0.0)
            fmu.setReal(self.references(start_values), list(start_values.values()))
            fmu.enterInitializationMode()
            fmu.exitInitializationMode()

    @contextmanager
    def explaining(self) -> Iterator[Any]:
        """Yield FMPy's slave. A call that fails raises an error with the FMU's own words."""
        from fmpy.fmi1 import FMICallException

        try:
            yield self._fmu
        except FMICallException as error:
            raise InputError(" ".join([str(error), *self._log])) from error

    def _remember(self, _: Any, name: bytes, status: int, category: bytes, text: bytes) -> None:
        self._log.append((text or b"").decode(errors="replace"))

    def _free(self) -> None:
        with suppress(InputError), self.explaining() as fmu:
            fmu.terminate()
        self._fmu.freeInstance()

"""What an FMU has logged, kept until it is needed to explain a failure."""

import ctypes
import io
import re
import shutil
from collections import deque
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from typing import Any

from iec_fmu.engines import pythonfmu_host

_EVERY_CALL = re.compile(r"log(Fmi\d?Calls?|Evaluations)", re.IGNORECASE)


def import_fmpy() -> Any:
    """Without its logging library, as on ARM Linux, FMPy prints a complaint into our JSON."""
    with redirect_stdout(io.StringIO()):
        import fmpy
    return fmpy


class FmuLog:
    def __init__(self, least_status: int) -> None:
        self._least_status = least_status
        self._problems: deque[bytes] = deque(maxlen=4)
        self._remarks: deque[bytes] = deque(maxlen=2)

    def note(self, status: int, text: bytes | None) -> None:
        if status >= self._least_status:
            (self._problems if status else self._remarks).append(text or b"")

    def clear(self) -> None:
        """Lines of a call that succeeded would only mislead."""
        self._problems.clear()
        self._remarks.clear()

    def last_messages(self) -> str:
        """Some solvers give their reason as a mere warning, or a remark."""
        lines = (line.decode(errors="replace") for line in self._problems or self._remarks)
        plain = (" ".join(line.replace("##", "#").split()) for line in lines)
        return " ".join(dict.fromkeys(pythonfmu_host.PREAMBLE.sub("", line) for line in plain))

    def fmi2_callbacks(self, scratch: Path, cleanup: ExitStack) -> Any:
        import fmpy
        from fmpy import fmi2

        callbacks = fmi2.fmi2CallbackFunctions()
        # The FMU calls this for as long as it lives, and the proxy below keeps no reference.
        callbacks.logger = self._logger = fmi2.fmi2CallbackLoggerTYPE(
            lambda _, name, status, category, text: self.note(status, text)
        )
        callbacks.allocateMemory = fmi2.fmi2CallbackAllocateMemoryTYPE(fmpy.calloc)
        callbacks.freeMemory = fmi2.fmi2CallbackFreeMemoryTYPE(fmpy.free)
        try:
            from fmpy.logging import logging as formatter
        except (ImportError, OSError):  # FMPy has none for ARM Linux; a line then keeps its %s
            return callbacks
        # FMPy's printf proxy serves one logger in a process, so each instance loads a copy.
        proxy = ctypes.CDLL(str(shutil.copy(formatter._name, scratch)))
        cleanup.callback(fmpy.freeLibrary, proxy._handle)
        proxy.addLoggerProxy(ctypes.byref(callbacks))
        return callbacks


def quiet_categories(description: Any) -> list[str]:
    """The log categories that do not write a line at every call. Empty if all are such."""
    names = [each.name for each in description.logCategories]
    quiet = [name for name in names if not _EVERY_CALL.fullmatch(name)]
    return [name for name in quiet if name != "logAll"] if quiet != names else []

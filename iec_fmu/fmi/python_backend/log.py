"""Telling the importer what went wrong, within what pythonfmu allows."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_importer_logs = ContextVar("importer_logs", default=False)


@contextmanager
def logged_by_importer() -> Iterator[None]:
    """Instances made inside have their logging on, so they need not write to standard error."""
    token = _importer_logs.set(True)
    try:
        yield
    finally:
        _importer_logs.reset(token)


class Fault(Exception):
    """pythonfmu logs an exception's repr and returns fmi2Fatal, its one way to fail a call."""

    def __repr__(self) -> str:
        return _as_log_format(str(self))


class Log:
    """pythonfmu drops every line while logging is off, so lines also go to standard error."""

    def __init__(self, slave: Any, entry_class: type) -> None:
        self._slave, self._entry_class = slave, entry_class
        self._echoes = not _importer_logs.get()

    def warning(self, text: str) -> None:
        from pythonfmu.enums import Fmi2Status

        self._slave.log(_as_log_format(text), Fmi2Status.warning)
        self._echo("warning", text)

    def fault(self, text: str) -> Fault:
        self._echo("error", text)
        # pythonfmu would pass waiting lines to the logger with the exception still pending.
        self._slave.log_queue.clear()
        # It releases these on a fault, and again when the instance is freed.
        for each in (self._slave, self._entry_class, self._slave.log_queue):
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(each))
        return Fault(text)

    def _echo(self, status: str, text: str) -> None:
        if self._echoes and sys.stderr is not None:
            print(f"{self._slave.instance_name}: {status}: {text}", file=sys.stderr)


def _as_log_format(text: str) -> str:
    """The logger reads % as printf does, and # as the start of a value reference."""
    return text.encode(errors="replace").decode().replace("%", "%%").replace("#", "##")

"""A clean end to a process that has loaded pythonfmu's library."""

import atexit
import ctypes
import gc
import os
import sys
from contextlib import suppress
from pathlib import Path

_libraries: set[str] = set()


def finalise_at_exit(resources: Path) -> None:
    """On Linux, a copy that is still loaded at exit frees its state twice, corrupting the heap.

    The first copy always is. Freeing that state beforehand leaves nothing to free.
    """
    if sys.platform != "linux":
        return
    if not _libraries:
        atexit.register(_finalise)
    for path in map(str, (resources.parent / "binaries" / "linux64").glob("*.so")):
        with suppress(OSError):
            # This teaches the loader our name for the library, which outlasts the file.
            library = ctypes.CDLL(path, os.RTLD_NOLOAD)
            ctypes.CDLL(None).dlclose(ctypes.c_void_p(library._handle))
            _libraries.add(path)


def _finalise() -> None:
    while _libraries:
        with suppress(OSError, AttributeError):  # it was unloaded, or is not pythonfmu's
            ctypes.CDLL(_libraries.pop(), os.RTLD_NOLOAD).finalizePythonInterpreter()


def spare_casadi_at_exit() -> None:
    """In a host that is not Python, Python ends last, when CasADi's library has already ended.

    Destroying an object of CasADi's then crashes the host, so they are left to the system.
    """
    atexit.unregister(_keep_casadi_objects)
    atexit.register(_keep_casadi_objects)


def _keep_casadi_objects() -> None:
    for each in gc.get_objects() if "casadi" in sys.modules else ():
        if any(str(kind.__module__).startswith("casadi") for kind in type(each).__mro__):
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(each))

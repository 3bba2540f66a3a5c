"""A clean end to a process that has loaded pythonfmu's library.

On Linux, a copy that is still loaded at exit frees its state twice, which corrupts the heap. The
first copy always is. Freeing that state beforehand leaves nothing to free.
"""

import atexit
import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path

_libraries: set[str] = set()


def finalise_at_exit(resources: Path) -> None:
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

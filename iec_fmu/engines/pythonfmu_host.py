"""What it takes to run FMUs made with pythonfmu, anyone's, side by side in this process."""

import ctypes
import os
import re
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from iec_fmu.errors import InputError
from iec_fmu.fmi.python_backend.log import logged_by_importer
from iec_fmu.fmi.python_backend.shutdown import finalise_at_exit

PREAMBLE = re.compile(r"^Fatal py exception encountered: \[\w+\] \w+ ")
"""What pythonfmu logs ahead of an exception."""


def is_pythonfmu(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        return "resources/slavemodule.txt" in archive.namelist()


def plain_temporary_folder() -> str:
    """pythonfmu crashes if the address of its files has any escape but that of a space."""
    for folder in (tempfile.gettempdir(), os.environ.get("PUBLIC", "/tmp")):
        if os.path.isdir(folder) and not re.search("%(?!20)", Path(folder).absolute().as_uri()):
            return folder
    raise InputError(
        f"pythonfmu cannot run from '{tempfile.gettempdir()}'. Set the environment variable TEMP "
        "to a folder whose path has only ASCII letters, digits and spaces."
    )


@contextmanager
def kept_apart(resources: Path) -> Iterator[None]:
    """Around `fmi2Instantiate`: the FMU gets its own code, whatever has the same name."""
    found = [*resources.glob("*.py"), *(each.parent for each in resources.glob("*/__init__.py"))]
    packages = {each.stem for each in found}  # its own copy of pythonfmu too, if it has one

    def take_out() -> dict[str, object]:
        names = [name for name in sys.modules if name.partition(".")[0] in packages]
        return {name: sys.modules.pop(name) for name in names}

    finalise_at_exit(resources)
    hidden = take_out()
    try:
        with logged_by_importer():
            yield
    finally:
        # pythonfmu drops a reference that it never took, which would free the module's variables.
        for module in take_out().values():
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(vars(module)))
        sys.modules.update(hidden)  # type: ignore[arg-type]
        # It puts its folder first. Last, that still serves late imports and shadows nothing.
        if sys.path and Path(sys.path[0]) == resources:
            sys.path.append(sys.path.pop(0))
        sys.path[:] = [each for each in sys.path if not _is_removed_fmu(each)]


def _is_removed_fmu(folder: str) -> bool:
    return Path(folder).parts[-2:] == ("fmu", "resources") and not os.path.isdir(folder)

"""What it takes to run a building that EnergyPlusToFMU exported.

Such an FMU starts EnergyPlus, and talks to it through a socket. It never learns that EnergyPlus
has failed: it waits for it for ever, or goes on returning numbers.
"""

import os
import re
import shutil
import socket
import sys
import threading
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from iec_fmu.engines.clock import DAY_S
from iec_fmu.engines.instance import Instance
from iec_fmu.errors import InputError

_TIMESTEP = re.compile(rb"(?:^|;)\s*Timestep\s*,\s*(\d+)", re.IGNORECASE)


def time_step(archive: zipfile.ZipFile) -> float | None:
    """The one step that it takes, which only its input file tells. None for any other FMU."""
    names = archive.namelist()
    if "resources/variables.cfg" not in names:
        return None
    for name in names:
        if re.fullmatch(r"resources/[^/]*\.idf", name, re.IGNORECASE):
            found = _TIMESTEP.search(re.sub(rb"!.*", b"", archive.read(name)))
            if found and int(found[1]):
                return 3600 / int(found[1])
    return None


class EnergyPlusInstance(Instance):
    def __init__(self, path: Path, name: str, cleanup: ExitStack) -> None:
        if shutil.which("energyplus") is None:
            raise InputError(f"'{path.name}' runs EnergyPlus. Put 'energyplus' on PATH.")
        super().__init__(path, name, cleanup)
        self._results = Path.cwd() / f"Output_EPExport_{name}"
        self._identifier = self.description.coSimulation.modelIdentifier

    def step(self, time: float, step_s: float, may_be_undone: bool) -> None:
        super().step(time, step_s, may_be_undone)
        self._check_alive()

    def _enter_initialisation(self, start_s: float, stop_s: float | None) -> None:
        if start_s % DAY_S:
            raise InputError("EnergyPlus starts only at midnight. Give weather that starts then.")
        connected = threading.Event()
        threading.Thread(target=self._end_the_wait, args=[connected], daemon=True).start()
        try:
            with _printing_to_standard_error():
                super()._enter_initialisation(start_s, stop_s)
        finally:
            connected.set()
        self._check_alive()

    def _end_the_wait(self, connected: threading.Event) -> None:
        """If EnergyPlus fails before it connects, connect in its place, so that the FMU returns."""
        while not connected.wait(0.2):
            if self._fatal_errors():
                with suppress(OSError, ValueError):
                    (port,) = re.findall(r'port="(\d+)"', self._text("socket.cfg"))
                    socket.create_connection(("127.0.0.1", int(port)), timeout=5).close()
                return

    def _check_alive(self) -> None:
        if errors := self._fatal_errors():
            raise InputError(f"EnergyPlus failed: {errors} Its files are in '{self._results}'.")

    def _fatal_errors(self) -> str:
        if "Fatal" not in self._text(f"{self._identifier}.end"):
            return ""
        lines = self._text(f"{self._identifier}.err").splitlines()
        first = next((n for n, line in enumerate(lines) if re.search("Severe  |Fatal  ", line)), 0)
        told = (re.fullmatch(r"\s*\*\* [^*]+ \*\* (.*)", line) for line in lines[first:][:4])
        return " ".join(found[1] for found in told if found) or "It gave no reason."

    def _text(self, name: str) -> str:
        try:
            return (self._results / name).read_text(errors="replace")
        except OSError:
            return ""


@contextmanager
def _printing_to_standard_error() -> Iterator[None]:
    """For the programs that start inside, whose output would corrupt our JSON."""
    try:
        sys.stdout.flush()
        saved = os.dup(1)
        os.dup2(2, 1)
    except (OSError, AttributeError):  # a windowed Python has neither stream
        yield
        return
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)

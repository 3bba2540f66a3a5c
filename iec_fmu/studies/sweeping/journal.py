"""Finished cases, on disk as they arrive.

The first line names the format. Each further line is a checksum, a case's key and its outcome.
A line that a kill or a power cut tore fails its checksum, and that case is run again.
"""

import json
import os
import time
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from iec_fmu.errors import InputError
from iec_fmu.files import write_text
from iec_fmu.fmi import cache
from iec_fmu.studies.sweeping.case import Outcome

FORMAT = 1
KEPT_DAYS = 30
_TITLE = "iec-fmu sweep journal, format "


def default_path(name: str) -> Path:
    """A journal in the cache. Those unused for `KEPT_DAYS` are removed."""
    folder = cache.folder() / "sweeps"
    path = folder / f"{name}.v{FORMAT}.journal"
    with suppress(OSError):
        os.utime(path)
    for old in folder.glob("*.journal"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > KEPT_DAYS * 86400:
                old.unlink()
    return path


def read(path: Path) -> dict[str, Outcome]:
    """The outcomes by key. A journal that is not there yet is started."""
    title = f"{_TITLE}{FORMAT}\n"
    outcomes = {}
    try:
        with path.open("rb") as file:
            first = file.readline(100).decode(errors="replace").strip()
            if file.tell() and first != title.strip():
                raise _foreign(path, first)
            for line in file:
                checksum, _, entry = line.strip().partition(b" ")
                if entry and checksum == _checksum(entry):
                    key, outcome = json.loads(entry)
                    outcomes[key] = outcome
            started = file.tell() > 0
    except FileNotFoundError:
        started = False
    except OSError as error:
        raise InputError(f"Cannot read the journal '{path}': {error.strerror}.") from error
    if not started:
        write_text(path, title)
    return outcomes


def append(path: Path, outcomes: Mapping[str, Outcome]) -> None:
    entries = (json.dumps(item).encode() for item in outcomes.items())
    # The line end comes first, so that a torn line spoils no other.
    text = b"".join(b"\n%s %s" % (_checksum(entry), entry) for entry in entries)
    try:
        with path.open("ab") as file:
            file.write(text if file.tell() else f"{_TITLE}{FORMAT}\n".encode() + text)
    except OSError as error:
        raise InputError(
            f"Cannot write the journal '{path}': {error.strerror}. "
            "Free some disk space and run the sweep again: it resumes."
        ) from error


def _checksum(entry: bytes) -> bytes:
    return b"%08x" % zlib.crc32(entry)


def _foreign(path: Path, first_line: str) -> InputError:
    if first_line.startswith(_TITLE):
        return InputError(
            f"The journal '{path}' has format {first_line.removeprefix(_TITLE)}, and this release "
            f"reads format {FORMAT}. Upgrade iec-fmu, or name another file."
        )
    return InputError(f"'{path}' is not a sweep's journal, and is left alone. Name another file.")

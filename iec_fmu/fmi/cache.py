"""Generated and compiled code, kept between runs and shared by parallel ones.

An entry is a file named by a digest of all that went into it. It appears whole or not at all, so
readers need no lock. A checksum beside it reveals later damage, and the entry is then made again.
"""

import hashlib
import math
import os
import shutil
import tempfile
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from iec_fmu.errors import InputError

MOST_BYTES = 500_000_000
_LAYOUT = "v1"
_IN_USE_SECONDS = 3600
"""An entry used this recently may be part of a running build, and is never removed."""
_PRUNING_SECONDS = 60
_pruned: dict[Path, float] = {}


def folder() -> Path:
    chosen = os.environ.get("IEC_FMU_CACHE")
    if not chosen:
        import platformdirs

        chosen = platformdirs.user_cache_dir("iec-fmu", appauthor=False)
    return Path(chosen).expanduser().absolute() / f"iec-fmu-{_LAYOUT}"


def digest(*parts: str | bytes) -> str:
    total = hashlib.sha256()
    for part in parts:
        data = part.encode() if isinstance(part, str) else part
        total.update(len(data).to_bytes(8, "little"))
        total.update(data)
    return total.hexdigest()[:32]


def entry(name: str, make: Callable[[Path], object]) -> Path:
    """The cached file `name`. If it is missing, `make` writes it, at a path in a scratch folder."""
    path = folder() / "entries" / name
    if _is_intact(path):
        with suppress(OSError):  # a read-only cache still serves
            os.utime(path)
        return path
    import filelock

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # The lock only spares parallel runs the same slow build.
        with filelock.FileLock(f"{path}.lock"):
            if not _is_intact(path):
                _add(path, make)
    except OSError as error:
        raise InputError(
            f"Cannot keep compiled code in '{folder()}': {error.strerror or error}. "
            "Set the environment variable IEC_FMU_CACHE to a folder you can write to."
        ) from error
    _prune(path.parent)
    return path


def _checksum(path: Path) -> bytes:
    return b"%08x" % zlib.crc32(path.read_bytes())


def _is_intact(path: Path) -> bool:
    try:
        return Path(f"{path}.crc").read_bytes() == _checksum(path)
    except OSError:
        return False


def _add(path: Path, make: Callable[[Path], object]) -> None:
    with tempfile.TemporaryDirectory(dir=path.parent, ignore_cleanup_errors=True) as scratch:
        made = Path(scratch, f"made{path.suffix}")
        make(made)
        Path(f"{path}.crc").write_bytes(_checksum(made))
        os.replace(made, path)


def _prune(entries: Path) -> None:
    """Remove what interrupted builds left, then the least recently used beyond `MOST_BYTES`."""
    # Looking at thousands of files takes longer than compiling a small one.
    if time.monotonic() - _pruned.get(entries, -math.inf) < _PRUNING_SECONDS:
        return
    _pruned[entries] = time.monotonic()
    found = []
    for path in entries.iterdir():
        with suppress(OSError):  # another run may be pruning too
            status = path.stat()
            found.append((status.st_mtime, status.st_size, path))
    size = sum(each[1] for each in found)
    for used, length, path in sorted(found):
        if time.time() - used < _IN_USE_SECONDS:
            return
        with suppress(OSError):  # Windows keeps a loaded library
            if path.is_dir():
                shutil.rmtree(path)
            elif path.suffix == ".lock" or (size > MOST_BYTES and path.suffix != ".crc"):
                path.unlink()
                size -= length
                Path(f"{path}.crc").unlink(missing_ok=True)

"""Cases packed for another process or machine, which needs none of the user's files."""

import io
import pickle
import sys
import threading
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from iec_fmu.errors import InputError
from iec_fmu.fmi import cache
from iec_fmu.studies.sweeping import identity
from iec_fmu.studies.sweeping.case import Outcome, Setup, run_case

_ONE_AT_A_TIME = threading.Lock()
"""CasADi is not thread-safe, so a worker's threads share each case and not the cases."""


def pack(setup: Setup) -> bytes:
    """Users' own code goes as code, and FMUs go whole. Installed packages go by name."""
    import cloudpickle

    class Packer(cloudpickle.Pickler):
        def reducer_override(self, value: Any) -> Any:
            if isinstance(value, Path) and value.suffix.lower() == ".fmu" and value.is_file():
                return _unpack_fmu, (value.read_bytes(),)
            return super().reducer_override(value)

    registered = cloudpickle.list_registry_pickle_by_value()
    own = [
        module
        for name, module in list(sys.modules.items())
        if getattr(module, "__name__", None) == name
        and name not in registered
        and identity.is_users(name)
        and vars(module).get("__file__")
    ]
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        Packer(packed := io.BytesIO()).dump(setup)
        return packed.getvalue()
    except Exception as error:
        raise InputError(
            f"{setup.component.name} cannot be sent to a worker: {error}. "
            "Keep open files and locks out of its code, or sweep locally with one worker."
        ) from error
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)


def _unpack_fmu(archive: bytes) -> Path:
    return cache.entry(f"{cache.digest(archive)}.fmu", lambda path: path.write_bytes(archive))


@lru_cache(maxsize=4)
def _unpack(packed: bytes) -> Setup:
    return pickle.loads(packed)


def work(
    library: str, packed: bytes, cases: Sequence[Mapping[str, Any]], threads: int
) -> list[Outcome]:
    """What a worker runs. `library` is the client's `library_digest`."""
    if library != identity.library_digest():
        raise InputError(
            "A worker has another version of iec-fmu or CasADi, so its results could differ. "
            "Install the same versions everywhere, and restart the workers."
        )
    with _ONE_AT_A_TIME:
        setup = _unpack(packed)
        return [run_case(setup, values, threads) for values in cases]

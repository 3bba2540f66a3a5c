"""Keeping every signal of a run: in memory, or for a long run in a temporary file."""

import shutil
import tempfile
import threading
import weakref
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.engines.stepping import TakeSteps
from iec_fmu.errors import InputError
from iec_fmu.plants.released import Series

MOST_STEPS = 2_000_000
MOST_BYTES_IN_MEMORY = 150_000_000
"""A run with more is worked out in chunks. Any shipped system's hourly year has less."""
CHUNK_BYTES = 20_000_000
_DOUBLE = 8
_ELSEWHERE = "Free some space, or set the environment variable TMPDIR to a folder that has it."


def check_length(steps: int) -> None:
    if steps > MOST_STEPS:
        raise InputError(
            f"The run has {steps:,} steps, and the limit is {MOST_STEPS:,}. Use a longer time "
            "step, or run the period in parts."
        )


def record(
    system: Component, model: System, driven: Mapping[str, Any], steps: int, take_steps: TakeSteps
) -> Series:
    """The inputs and outputs of `model` at each step. `driven` has the values that vary."""
    names = [x.name for x in model.flat_inputs] + [x.name for x in model.flat_outputs]
    step_bytes = _DOUBLE * (len(names) + len(model.parameters))

    def columns(given: Mapping[str, Any]) -> list[Array]:
        u, p, _ = system.arguments(given)
        return [*u.T, *take_steps(u, p).T]

    if steps * step_bytes <= MOST_BYTES_IN_MEMORY:
        return Series(dict(zip(names, columns(driven), strict=True)))
    for name, values in driven.items():  # a bad value is refused now, and under its own index
        system.settable[name].check(values)
    file, rows = _SignalFile(steps * step_bytes), max(1, CHUNK_BYTES // step_bytes)
    for start in range(0, steps, rows):
        chunk = {name: x[start : start + rows] if np.ndim(x) else x for name, x in driven.items()}
        file.append(columns(chunk))
    stored: dict[str, Any] = {name: _Stored(file, place) for place, name in enumerate(names)}
    return SeriesOnDisk(stored)


class _SignalFile:
    """Chunks of columns. The operating system removes it, however the process ends."""

    def __init__(self, most_bytes: int) -> None:
        self._folder = tempfile.gettempdir()
        if (free := shutil.disk_usage(self._folder).free) < most_bytes:
            raise InputError(
                f"This run keeps up to {most_bytes / 1e6:,.0f} MB of results in '{self._folder}', "
                f"where {free / 1e6:,.0f} MB are free. {_ELSEWHERE}"
            )
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._chunks: list[tuple[int, Any]] = []
        """The number of rows of each chunk, and where each of its columns starts."""
        self._lock = threading.Lock()

    def append(self, columns: list[Array]) -> None:
        """Half the signals repeat another, and are written once."""
        end, length = self._file.seek(0, 2), _DOUBLE * len(columns[0])
        written: dict[bytes, int] = {}
        starts = [written.setdefault(x.tobytes(), end + length * len(written)) for x in columns]
        try:
            is_whole = all(self._file.write(each) == length for each in written)
        except OSError:
            is_whole = False
        if not is_whole:
            raise InputError(f"Cannot write this run's results to '{self._folder}'. {_ELSEWHERE}")
        self._chunks.append((len(columns[0]), np.array(starts, dtype=np.int64)))

    def column(self, place: int) -> Array:
        parts = []
        with self._lock:
            for rows, starts in self._chunks:
                self._file.seek(starts[place])
                parts.append(np.frombuffer(self._file.read(_DOUBLE * rows), count=rows))
        return np.concatenate(parts)


class _Stored:
    def __init__(self, file: _SignalFile, place: int) -> None:
        self.file, self.place = file, place


class SeriesOnDisk(Series):
    """Reads a signal each time that it is asked for. A copy holds them all in memory."""

    def __getitem__(self, name: str) -> Any:
        found = super().__getitem__(name)
        return found.file.column(found.place) if isinstance(found, _Stored) else found

    def __iter__(self) -> Iterator[str]:
        """With this overridden, `dict(series)` and `{**series}` use `__getitem__` too."""
        return super().__iter__()

    def __reduce__(self) -> Any:
        return Series, (dict(self),)

    get, items, values = Mapping.get, Mapping.items, Mapping.values  # type: ignore[assignment]

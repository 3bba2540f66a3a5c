"""Evaluating a model at many points in compiled code on several threads, or else in CasADi."""

import ctypes
import threading
import time
from collections.abc import Callable, Hashable
from functools import cache, partial
from pathlib import Path

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.model import Model
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.fmi import codegen, compiler, platforms
from iec_fmu.fmi.cache import folder as cache_folder
from iec_fmu.fmi.compiler import Unit
from iec_fmu.progress import Progress

_PROBE_POINTS = 8
_CHUNK_SECONDS = 0.005
"""Long beside the cost of a call, and short enough to share work evenly and to heed Ctrl+C."""
_not_compiled: dict[Hashable, str] = {}
"""Why a model could not be compiled, so that each case of a sweep need not try again."""


def evaluator(model: Model, progress: Progress | None = None) -> Callable[..., Array]:
    """As `compiled`. Where that fails, CasADi evaluates the model, and a warning says why."""
    key = model.structure(), cache_folder()
    if key not in _not_compiled:
        try:
            return compiled(model, progress)
        except InputError as error:
            _not_compiled[key] = error.args[0]
    compiler.warn_of_slow_run("CasADi evaluates the equations", _not_compiled[key])
    device = Component(model)
    return lambda u, p, threads=None: device._evaluate(u, p)


def compiled(model: Model, progress: Progress | None = None) -> "CompiledModel":
    """The model as `f(u, p, threads=None) -> y`, compiled on first use and cached."""
    loop = Unit(compiler.c_file("batch.c"), {"function.h": compiler.c_file("function.h")})
    units = [codegen.equations(model), loop]
    path = compiler.library(units, platforms.host(), "Compiling the equations", progress)
    return CompiledModel(model, _load(path))


@cache
def _load(path: Path) -> Callable[..., int]:
    try:
        function = ctypes.CDLL(str(path)).iec_batch
    except OSError as error:
        raise InputError(
            f"Cannot load compiled code: {error}. Set the environment variable IEC_FMU_CACHE "
            "to a folder from which programs may run."
        ) from error
    function.argtypes = (ctypes.c_size_t, *(ctypes.c_void_p, ctypes.c_size_t) * 3)
    return function


class CompiledModel:
    """Takes the checked rows of `Component.arguments`, and gives rows for `Component.result`."""

    def __init__(self, model: Model, function: Callable[..., int]) -> None:
        self._widths = len(model.flat_inputs), len(model.parameters), len(model.flat_outputs)
        self._function = function

    def __call__(self, u: Array, p: Array, threads: int | None = None) -> Array:
        """`p` has one row, or one for each point. `threads` defaults to the usable cores."""
        u, p = np.ascontiguousarray(u, dtype=float), np.ascontiguousarray(p, dtype=float)
        count, (n_u, n_p, n_y) = len(u), self._widths
        if u.shape != (count, n_u) or p.shape not in ((1, n_p), (count, n_p)):
            raise ValueError(
                f"Expected u of shape (n, {n_u}) and p of shape (1, {n_p}) or (n, {n_p}), "
                f"not {u.shape} and {p.shape}."
            )
        y = np.empty((count, n_y))
        tables = [(u.ctypes.data, n_u), (p.ctypes.data, n_p if len(p) > 1 else 0)]
        tables.append((y.ctypes.data, n_y))
        out_of_memory = []

        def evaluate(start: int, points: int) -> None:
            rows = (x for at, width in tables for x in (at + start * width * y.itemsize, width))
            if self._function(min(points, count - start), *rows):
                out_of_memory.append(start)

        began = time.perf_counter()
        evaluate(0, _PROBE_POINTS)
        each = max(time.perf_counter() - began, 1e-7) / _PROBE_POINTS
        chunk = max(1, int(_CHUNK_SECONDS / each))
        starts = range(_PROBE_POINTS, count, chunk)
        _in_threads(partial(evaluate, points=chunk), starts, threads or compiler.usable_cores())
        if out_of_memory:
            raise MemoryError("There is no memory for the model's work arrays.")
        return y


def _in_threads(work: Callable[[int], None], jobs: range, threads: int) -> None:
    """This thread works too. ctypes releases the interpreter's lock during each call."""
    waiting = list(jobs)
    queue = iter(waiting)

    def drain() -> None:
        for job in queue:
            work(job)

    helpers = [threading.Thread(target=drain) for _ in range(min(threads, len(jobs)) - 1)]
    for helper in helpers:
        helper.start()
    try:
        drain()
    finally:
        waiting.clear()  # after Ctrl+C, the other threads stop too
        for helper in helpers:
            helper.join()

"""Running every case, in this process or in a pool of workers."""

import time
from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from dataclasses import replace
from functools import lru_cache
from typing import Any

from iec_fmu.core import tracing
from iec_fmu.errors import InputError
from iec_fmu.progress import Progress
from iec_fmu.studies.sweeping import tasks
from iec_fmu.studies.sweeping.case import Case, Outcome, Setup, failure, run_case
from iec_fmu.studies.sweeping.pools import LocalPool, Pool, WorkerDiedError

Record = Callable[[Mapping[str, Outcome]], None]
"""Told the outcomes of finished cases, by their keys."""

WORTH_A_POOL_SECONDS = 2.0
"""Less work than this is done before worker processes have started and caught up."""
WORTH_SHARING_CASES = 100
"""Fewer years than this take less time than compiling the part of a system that varies."""
_FEW, _LARGEST_TASK = 3, 100
_CRASHED = (
    "The worker's process ended during this case, also when it ran alone. "
    "Check the model's code for a crash, and that there is enough memory."
)


def sharing_work(cases: Mapping[str, Case]) -> dict[str, Case]:
    """The cases grouped by setup. In a long sweep, each setup is told which names vary."""
    grouped: dict[str, Case] = {}
    for setup, keys in _by_setup(cases).items():
        if setup.weather and len(cases) >= WORTH_SHARING_CASES and len(keys) > _FEW:
            listed = [cases[key].values for key in keys]
            names = {name for values in listed for name in values}
            varied = (n for n in names if len({repr(values.get(n)) for values in listed}) > 1)
            setup = replace(setup, varied=frozenset(varied))
        grouped |= {key: replace(cases[key], setup=setup) for key in keys}
    return grouped


def run_locally(
    cases: Mapping[str, Case], workers: int, record: Record, progress: Progress | None = None
) -> None:
    """Short sweeps stay in this process. A user's own code may crash, so it goes to workers."""
    waiting, quickest = dict(cases), float("inf")
    setups = {_setup(case) for case in cases.values()}
    own = [setup for setup in setups if not tracing.fingerprint(setup.component.model)]
    if workers > 1 and not all(map(_can_be_packed, own)):
        workers = 1
    if workers == 1 or not own:
        began = time.perf_counter()
        for key, case in cases.items():
            started = time.perf_counter()
            record({key: run_case(_setup(case), case.values, workers, progress)})
            del waiting[key]
            now, done = time.perf_counter(), len(cases) - len(waiting)
            quickest = min(quickest, now - started)
            # The first case may have compiled, which says nothing of the rest.
            each = quickest if now - began < WORTH_A_POOL_SECONDS else (now - began) / done
            if workers > 1 and done > 1 and each * len(waiting) > WORTH_A_POOL_SECONDS:
                break
    if waiting:
        processes = min(workers, len(waiting))
        with closing(LocalPool(processes, workers // processes)) as pool:
            run_in_pool(waiting, pool, record)


def run_in_pool(cases: Mapping[str, Case], pool: Pool, record: Record) -> None:
    """When a worker dies, the cases in hand run again one by one, to find any that caused it."""
    pack = lru_cache(maxsize=16)(tasks.pack)
    waiting = deque(_tasks(cases, max(pool.slots(), 1)))
    suspects: deque[str] = deque()
    running: dict[Future[Any], list[str]] = {}
    alone = False

    def start(keys: list[str]) -> None:
        packed = pack(_setup(cases[keys[0]]))
        running[pool.submit(packed, [cases[key].values for key in keys])] = keys

    while waiting or suspects or running:
        room = 2 * max(pool.slots(), 1)  # a task in reserve keeps each worker busy
        if not running:
            alone = bool(suspects)
            if alone:
                start([suspects.popleft()])
        while waiting and not (alone or suspects) and len(running) < room:
            start(waiting.popleft())
        for done in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
            keys = running.pop(done)
            try:
                record(dict(zip(keys, pool.outcomes(done), strict=True)))
            except WorkerDiedError:
                if alone:
                    record({keys[0]: failure(_CRASHED)})
                else:
                    suspects.extend(keys)


def _tasks(cases: Mapping[str, Case], slots: int) -> list[list[str]]:
    """A year is a task of its own. Single points are too quick for that, and go in batches."""
    batch = min(max(len(cases) // (8 * slots), 1), _LARGEST_TASK)
    found = []
    for setup, keys in _by_setup(cases).items():
        size = batch if setup.weather is None else 1
        found += [keys[first : first + size] for first in range(0, len(keys), size)]
    return found


def _by_setup(cases: Mapping[str, Case]) -> dict[Setup, list[str]]:
    by_setup: dict[Setup, list[str]] = {}
    for key, case in cases.items():
        by_setup.setdefault(_setup(case), []).append(key)
    return by_setup


def _can_be_packed(setup: Setup) -> bool:
    try:
        return bool(tasks.pack(setup))
    except InputError:
        return False


def _setup(case: Case) -> Setup:
    assert case.setup is not None
    return case.setup

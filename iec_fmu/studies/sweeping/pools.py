"""Where tasks run: processes on this machine, or the workers of a Dask scheduler."""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Protocol

from iec_fmu.errors import InputError
from iec_fmu.studies.sweeping import identity, tasks
from iec_fmu.studies.sweeping.case import Outcome

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 120.0
_IDLE_SECONDS = 30
"""An idle worker asks to end after this long."""


class WorkerDiedError(Exception):
    """A process ended while it held the task, which may or may not be the cause."""


class Pool(Protocol):
    def slots(self) -> int:
        """How many tasks can run at once just now."""

    def submit(self, packed: bytes, cases: Sequence[Mapping[str, Any]]) -> Future[Any]: ...

    def outcomes(self, done: Future[Any]) -> list[Outcome]: ...

    def close(self) -> None: ...


class LocalPool:
    """Processes, since a model in plain Python holds the interpreter's lock and may crash.

    loky does not run the user's script again in each, so scripts need no `__main__` guard.
    """

    def __init__(self, workers: int, threads: int) -> None:
        self._workers, self._threads = workers, threads
        self._executor = self._start()
        # Python's own answer to SIGTERM is to end at once, without closing the pool.
        self._handles_sigterm = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
        )
        if self._handles_sigterm:
            signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))

    def _start(self) -> Any:
        from loky import ProcessPoolExecutor

        return ProcessPoolExecutor(
            self._workers,
            timeout=_IDLE_SECONDS,
            initializer=_serve,
            initargs=(os.getpid(),),
            env={"OPENBLAS_NUM_THREADS": "1"},
        )

    def slots(self) -> int:
        return self._workers

    def submit(self, packed: bytes, cases: Sequence[Mapping[str, Any]]) -> Future[Any]:
        task = (tasks.work, identity.library_digest(), packed, cases, self._threads)
        try:
            return self._executor.submit(*task)
        except BrokenExecutor:
            self._executor.shutdown(kill_workers=True)
            self._executor = self._start()
            return self._executor.submit(*task)

    def outcomes(self, done: Future[Any]) -> list[Outcome]:
        try:
            return done.result()
        except BrokenExecutor as error:
            raise WorkerDiedError from error

    def close(self) -> None:
        if self._handles_sigterm:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
        self._executor.shutdown(kill_workers=True)


def _serve(client: int) -> None:
    """Prepare a worker, which ends with its client however that is ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the client's to handle

    def watch() -> None:
        if sys.platform == "win32":
            import _winapi

            with suppress(OSError):  # it has ended already
                process = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, client)
                _winapi.WaitForSingleObject(process, _winapi.INFINITE)
        else:
            while os.getppid() == client:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class Cluster:
    """The scheduler itself gives a lost worker's tasks to the others."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                'A scheduler needs Dask. Install the extra: pip install ".[cluster]" in the '
                'project\'s folder, or pip install "dask[distributed]".'
            ) from None
        if not isinstance(address, str) or not address.strip():
            raise InputError("Give the scheduler's address as text: tcp://HOST:8786.")
        self._address, self._killed = address, distributed.KilledWorker
        try:
            _check_connection(address)
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except Exception as error:  # another program's reply can fail in any way
            cause = (str(error) or f"no reply in {CONNECT_SECONDS:g} s").splitlines()[0]
            raise InputError(
                f"No Dask scheduler answers at '{address}' ({cause}). "
                "Start one with 'dask scheduler', and give the address that it prints."
            ) from error
        self._executor = self._client.get_executor(pure=False)
        self._slots, self._counted, self._had_workers = 0, 0.0, time.monotonic()

    def slots(self) -> int:
        now = time.monotonic()
        if now - self._counted > 1.0:
            if self._client.status != "running":
                raise self._lost()
            try:
                threads = self._client.nthreads(callback_timeout=6 * CONNECT_SECONDS)
            except OSError as error:
                raise self._lost() from error
            self._slots, self._counted = sum(threads.values()), now
        if self._slots:
            self._had_workers = now
        elif now - self._had_workers > NO_WORKER_SECONDS:
            raise InputError(
                f"The scheduler at '{self._address}' has had no worker for "
                f"{NO_WORKER_SECONDS:g} s. Start some with 'dask worker', and run the sweep "
                "again: it resumes."
            )
        return self._slots

    def submit(self, packed: bytes, cases: Sequence[Mapping[str, Any]]) -> Future[Any]:
        # Data scattered to a worker would be lost with it, so each task carries its own.
        return self._executor.submit(_on_worker, identity.library_digest(), packed, cases)

    def outcomes(self, done: Future[Any]) -> list[Outcome]:
        try:
            return done.result()
        except self._killed as error:
            raise WorkerDiedError from error
        except CancelledError as error:
            raise self._lost() from error
        except (ImportError, RuntimeError, pickle.UnpicklingError) as error:
            raise InputError(
                f"The cluster cannot load the sweep: {str(error).splitlines()[0]} Give the "
                "scheduler and every worker the same Python, iec-fmu and packages as here."
            ) from error

    def close(self) -> None:
        self._client.close()  # this cancels what is left of the tasks

    def _lost(self) -> InputError:
        return InputError(
            f"The scheduler at '{self._address}' stopped answering. Restart it, and run the "
            "sweep again: it resumes."
        )


def _check_connection(address: str) -> None:
    """Dask's own timeout does not cover a port that accepts the call and then says nothing."""
    import asyncio

    from distributed import Security
    from distributed.comm import connect

    async def call() -> None:
        arguments = Security().get_connection_args("client")
        async with asyncio.timeout(CONNECT_SECONDS):
            (await connect(address, timeout=2 * CONNECT_SECONDS, **arguments)).abort()

    with ThreadPoolExecutor(1) as thread:  # a notebook's own thread has an event loop already
        thread.submit(asyncio.run, call()).result()


def _on_worker(library: str, packed: bytes, cases: Sequence[Mapping[str, Any]]) -> list[Outcome]:
    from distributed import get_worker

    return tasks.work(library, packed, cases, get_worker().state.nthreads)

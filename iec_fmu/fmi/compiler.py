"""Compiling C for any platform with the `ziglang` package, through the cache."""

import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

from iec_fmu.errors import InputError
from iec_fmu.fmi import cache
from iec_fmu.fmi.platforms import Target
from iec_fmu.progress import Progress, silent

C_FOLDER = Path(__file__).parent / "c"
_COMPILE = (
    "-std=c99", "-O2", "-g0", "-fPIC", "-fvisibility=hidden", "-fno-stack-protector",
    "-fno-math-errno",
    # These three halve the time to compile generated code, which runs no slower.
    "-fno-vectorize", "-fno-slp-vectorize", "-fno-unroll-loops",
    "-ffp-contract=off",  # a fused multiply-add would round differently on ARM
)  # fmt: skip
# Without -nostdlib, zig first spends minutes building a runtime that this code never calls.
_LINK = {
    "linux": ("-nostdlib", "-lc", "-lm", "-Wl,-z,defs"),
    "win32": ("-nostdlib", "-lucrtbase"),
    "darwin": ("-nostdlib",),
}


class CompilerError(InputError):
    """The C compiler is missing, cannot start, or failed."""

    def __str__(self) -> str:
        return f"{self.args[0]} Meanwhile, --backend python exports an FMU without it."


class SlowRunWarning(UserWarning):
    """There is no working compiler, so CasADi evaluates the equations itself."""


@lru_cache
def warn_of_slow_run(instead: str, cause: str) -> None:
    """Once, however many runs follow, and not again from a sweep's workers."""
    from multiprocessing import parent_process

    if parent_process() is None:
        text = f"This run is slow, because {instead} in place of compiled code. {cause}"
        warnings.warn(text, SlowRunWarning, stacklevel=2)


@dataclass(frozen=True)
class Unit:
    """One C file, with the headers it includes, by name.

    If `quick`, it compiles in a fifth of the time, and takes five times as long to run.
    """

    text: str
    headers: Mapping[str, str] = field(default_factory=dict)
    quick: bool = False


def c_file(name: str) -> str:
    return (C_FOLDER / name).read_text(encoding="utf-8")


def library(
    units: Sequence[Unit], target: Target, task: str, progress: Progress | None = None
) -> Path:
    """A shared library in the cache. Only the code that was never compiled before takes time."""
    if target.system == "win32":
        units = [*units, Unit(c_file("windows_runtime.c"))]
    keys = [_key(unit, target) for unit in units]

    def link(path: Path) -> None:
        from iec_fmu.fmi.casadi_c import pieces

        files = [
            Unit(text, unit.headers, unit.quick and place == 0)
            for unit in units
            for place, text in enumerate(pieces.split(unit.text, unit.quick))
        ]
        objects = _compile_all({_key(each, target): each for each in files}, target, task, progress)
        # Relative paths keep the user's folder names out of the binary and the command line.
        inputs = [f"../{each.name}" for each in objects]
        _zig(path, target, "-shared", "-s", *inputs, *_LINK[target.system])

    return cache.entry(cache.digest(*keys, *_LINK[target.system]) + target.suffix, link)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _flags(unit: Unit) -> tuple[str, ...]:
    # Unoptimised, zig would add its sanitiser.
    return (*_COMPILE, "-O0", "-fno-sanitize=all") if unit.quick else _COMPILE


def _key(unit: Unit, target: Target) -> str:
    headers = (part for header in unit.headers.items() for part in header)
    return cache.digest(target.triple, *_flags(unit), unit.text, *headers)


def _compile_all(
    units: Mapping[str, Unit], target: Target, task: str, progress: Progress | None
) -> list[Path]:
    from concurrent.futures import ThreadPoolExecutor, as_completed

    def compile_one(key: str) -> Path:
        def make(path: Path) -> None:
            for name, text in {"unit.c": units[key].text, **units[key].headers}.items():
                (path.parent / name).write_text(text, encoding="utf-8")
            _zig(path, target, *_flags(units[key]), "-c", "unit.c")

        return cache.entry(key + (".obj" if target.system == "win32" else ".o"), make)

    report = progress or silent
    report(task, 0, len(units))
    with ThreadPoolExecutor(usable_cores()) as pool:
        largest_first = sorted(units, key=lambda key: -len(units[key].text))
        jobs = {key: pool.submit(compile_one, key) for key in largest_first}
        try:
            for done, job in enumerate(as_completed(jobs.values()), 1):
                job.result()
                report(task, done, len(units))
        finally:
            pool.shutdown(cancel_futures=True)  # after a failure or Ctrl+C, the rest do not start
    return [jobs[key].result() for key in units]


def zig_program() -> Path:
    package = find_spec("ziglang")
    if package is None or package.origin is None:
        raise CompilerError("The C compiler is missing. Install it with 'pip install ziglang'.")
    return Path(package.origin).with_name("zig.exe" if sys.platform == "win32" else "zig")


def _zig(output: Path, target: Target, *arguments: str) -> None:
    import subprocess

    # zig's own copy of each result goes with the scratch folder; only its libc stubs are kept.
    caches = {
        "ZIG_LOCAL_CACHE_DIR": str(output.parent / "zig"),
        "ZIG_GLOBAL_CACHE_DIR": str(cache.folder() / "zig"),
    }
    command = [str(zig_program()), "cc", "-target", target.triple, *arguments, "-o", output.name]
    try:
        outcome = subprocess.run(
            command,
            cwd=output.parent,
            env=os.environ | caches,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise CompilerError(
            f"Cannot start the C compiler '{command[0]}': {error.strerror or error}. "
            "Allow it in your virus scanner, or reinstall the package ziglang."
        ) from error
    if outcome.returncode:
        errors = [line for line in outcome.stderr.splitlines() if "error" in line.lower()]
        raise CompilerError(
            f"Compiling for {target.triple} failed: "
            f"{errors[0] if errors else f'exit status {outcome.returncode}'}. Check the free "
            "memory and disk space, and that the model needs no library but C's own."
        )

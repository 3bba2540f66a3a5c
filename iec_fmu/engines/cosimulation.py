"""The `fmu` engine: export each node, then co-simulate the FMUs through FMPy."""

from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from iec_fmu import fmi
from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.engines.clock import Clock
from iec_fmu.engines.instance import Instance
from iec_fmu.engines.own_fmu import FmuRunner
from iec_fmu.engines.stepping import RunsItself, TakeSteps, stepped
from iec_fmu.fmi import codegen
from iec_fmu.fmi.compiler import CompilerError, usable_cores, warn_of_slow_run
from iec_fmu.fmi.export import fmu_path
from iec_fmu.fmi.native import build_native_fmu
from iec_fmu.fmi.platforms import choose_platforms
from iec_fmu.progress import Progress

_GENERATORS = codegen.equations, codegen.derivatives, codegen.saturation, codegen.dependencies


def export_nodes(system: System, name: str, out: Path, progress: Progress) -> dict[str, Path]:
    """The FMU of each node: `out/NAME_NODE.fmu`, unless an earlier node is the same in all else.

    A twin is a second instance of its original. With no working compiler, all are Python FMUs.
    """
    try:
        return _export_all(system, name, out, progress, can_compile=True)
    except CompilerError as error:
        warn_of_slow_run("it builds and steps Python FMUs", error.args[0])
    return _export_all(system, name, out, progress, can_compile=False)


def _export_all(
    system: System, name: str, out: Path, progress: Progress, can_compile: bool
) -> dict[str, Path]:
    ours = {node: p for node, p in system.nodes.items() if not isinstance(p.model, RunsItself)}
    twins, owners = system.wiring.twins, {}
    firsts: dict[Any, str] = {}
    for node in (node for node in ours if node not in twins):
        model, values = ours[node].model, tuple(ours[node].values.items())
        is_traced = tracing.can_trace(model)
        same = (model.structure(), values) if is_traced else node
        owners[node] = firsts.setdefault(same, node)
    with ThreadPoolExecutor(usable_cores()) as pool:
        jobs: dict[str, Future[Path]] = {}
        # The longest come early, so that the rest compile beside them. What all FMUs share
        # compiles with the first, while those are traced.
        order = sorted(firsts.values(), key=lambda node: ours[node].model.kind != "cooler")
        for node in (*order[-1:], *order[:-1]):
            progress("Building FMUs", sum(job.done() for job in jobs.values()), len(firsts))
            for job in filter(Future.done, jobs.values()):
                job.result()  # once one has failed, tracing the rest would waste time
            jobs[node] = _start_export(ours[node], out, f"{name}_{node}", pool, can_compile)
        for done, _ in enumerate(as_completed(jobs.values()), start=1):
            progress("Building FMUs", done, len(firsts))
    files = {node: job.result() for node, job in jobs.items()}
    return {node: files[owners[twins.get(node, node)]] for node in ours}


def _start_export(
    part: Component, out: Path, name: str, pool: Executor, can_compile: bool
) -> Future[Path]:
    """CasADi must stay on one thread, so only a model whose C is in the cache goes to another."""
    model, path = part.model, fmu_path(name, out)
    is_native = can_compile and tracing.can_trace(model)

    def export() -> Path:
        if not is_native:
            return fmi.export_fmu(part, out, backend="python", name=name, limit_outputs=True)
        # This engine calls no derivatives, and optimising them would double its first run.
        options = {"limit_outputs": True, "quick_derivatives": True}
        build_native_fmu(replace(part, name=name), path, choose_platforms(None), None, **options)
        return path

    if is_native and tracing.fingerprint(model) is not None:
        for generate in _GENERATORS:
            generate(model)
        return pool.submit(export)
    finished: Future[Path] = Future()
    finished.set_result(export())
    return finished


def running(
    system: System, clock: Clock, progress: Progress, name: str, out: Path
) -> AbstractContextManager[TakeSteps]:
    files = export_nodes(system, name, out, progress)

    def start(node: str, cleanup: ExitStack) -> FmuRunner:
        instance = Instance(files[node], node, cleanup, logging=False)
        return FmuRunner(instance, system.nodes[node], clock)

    return stepped(system, clock, start, progress)

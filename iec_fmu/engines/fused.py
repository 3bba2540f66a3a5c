"""The default engine: the whole graph as one compiled function."""

from typing import Any

from iec_fmu.core import tracing
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.engines.clock import Clock
from iec_fmu.engines.stepping import DirectRunner, step_through
from iec_fmu.fmi.batch import compiled
from iec_fmu.progress import Progress


def simulate(
    system: System,
    u: Array,
    p: Array,
    step_s: float,
    progress: Progress,
    threads: int | None,
    time: Any = None,
) -> Array:
    """A graph with plain Python or another tool's FMU in it cannot be fused, and is stepped."""
    if tracing.can_trace(system):
        return compiled(system, progress)(u, p, threads)
    clock = Clock.of_weather(time, step_s, len(u))
    return step_through(
        system, u, p, clock, lambda node, _: DirectRunner(system.nodes[node]), progress
    )

"""Stepping a system through time, node by node in dependency order, with no step of lag."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Protocol, TypeAlias, runtime_checkable

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.engines.clock import Clock
from iec_fmu.errors import InputError
from iec_fmu.progress import Progress


class Runner(Protocol):
    """One node during a run."""

    def evaluate(self, inputs: list[float], parameters: list[float]) -> list[float]:
        """`flat_outputs` for the current step. In a loop this is called until the inputs settle."""

    def advance(self) -> None:
        """Accept the last evaluation and move to the next step."""


@runtime_checkable
class RunsItself(Protocol):
    """A model that lives elsewhere, such as another tool's FMU, and may have a state."""

    def start(self, node: str, clock: Clock, in_loop: bool, cleanup: ExitStack) -> Runner: ...


StartRunner: TypeAlias = Callable[[str, ExitStack], Runner]
"""Makes the runner of a node from its name."""


class StepError(InputError):
    """A node refused a step. `step` counts from 0."""

    step = 0


class DirectRunner:
    """Calls the component in this process."""

    def __init__(self, part: Component) -> None:
        self.evaluate = part.evaluate_point

    def advance(self) -> None:
        """A steady model has no state to move on."""


def step_through(
    system: System, u: Array, p: Array, clock: Clock, start: StartRunner, progress: Progress
) -> Array:
    """A row of `flat_outputs` for each row of inputs `u`. The parameters `p` may have one row."""
    names = [each.name for each in (*system.flat_inputs, *system.parameters)]
    outputs = [each.name for each in system.flat_outputs]
    p = np.broadcast_to(p, (len(u), p.shape[1]))
    y = np.empty((len(u), len(outputs)))
    with ExitStack() as cleanup:
        runners = _start_all(system, clock, start, cleanup)

        def run_node(node: str, inputs: list[float], parameters: list[float]) -> list[float]:
            try:
                return runners[node].evaluate(inputs, parameters)
            except Exception as error:
                raise StepError(f"Node '{node}' failed: {error}") from error

        for step in range(len(u)):
            if step % 100 == 0:
                progress("Co-simulating", step, len(u))
            given = dict(zip(names, u[step].tolist() + p[step].tolist(), strict=True))
            try:
                values = system.solve(given, run_node)
                _advance(runners)
            except StepError as error:
                error.step = step
                raise
            y[step] = [values[name] for name in outputs]
    progress("Co-simulating", len(u), len(u))
    return y


def _advance(runners: Mapping[str, Runner]) -> None:
    try:
        for node in runners:
            runners[node].advance()
    except InputError as error:
        raise StepError(f"Node '{node}' failed: {error}") from error


def _start_all(
    system: System, clock: Clock, start: StartRunner, cleanup: ExitStack
) -> dict[str, Runner]:
    looped = {node for block in system.loops.values() for node in block.nodes}
    return {
        node: part.model.start(node, clock, node in looped, cleanup)
        if isinstance(part.model, RunsItself)
        else start(node, cleanup)
        for node, part in system.nodes.items()
    }

"""Stepping a system through time, node by node in dependency order, with no step of lag."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Protocol, TypeAlias, runtime_checkable

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.progress import Progress


class Runner(Protocol):
    """One node during a run."""

    def evaluate(self, inputs: list[float]) -> list[float]:
        """`flat_outputs` for the current step. In a loop this is called until the inputs settle."""

    def advance(self) -> None:
        """Accept the last evaluation and move to the next step."""


@runtime_checkable
class RunsItself(Protocol):
    """A model that lives elsewhere, such as another tool's FMU, and may have a state."""

    def start(
        self, parameters: list[float], step_s: float, in_loop: bool, cleanup: ExitStack
    ) -> Runner: ...


StartRunner: TypeAlias = Callable[[str, list[float], ExitStack], Runner]
"""Makes the runner of a node from its name and parameters."""


class StepError(InputError):
    """A node refused a step. `step` counts from 0."""

    step = 0


class DirectRunner:
    """Calls the component in this process."""

    def __init__(self, part: Component, parameters: list[float]) -> None:
        self._part, self._parameters = part, parameters

    def evaluate(self, inputs: list[float]) -> list[float]:
        return self._part.evaluate_point(inputs, self._parameters)

    def advance(self) -> None:
        """A steady model has no state to move on."""


def step_through(
    system: System, u: Array, p: Array, step_s: float, start: StartRunner, progress: Progress
) -> Array:
    """A row of `flat_outputs` for each row of inputs `u`, with the one row of parameters `p`."""
    parameters = dict(zip((each.name for each in system.parameters), p[0].tolist(), strict=True))
    inputs = [each.name for each in system.flat_inputs]
    outputs = [each.name for each in system.flat_outputs]
    y = np.empty((len(u), len(outputs)))
    with ExitStack() as cleanup:
        runners = _start_all(system, parameters, step_s, start, cleanup)

        def run_node(node: str, node_inputs: list[float], _: list[float]) -> list[float]:
            try:
                return runners[node].evaluate(node_inputs)
            except Exception as error:
                raise StepError(f"Node '{node}' failed: {error}") from error

        for step, row in enumerate(u):
            if step % 100 == 0:
                progress("Co-simulating", step, len(u))
            try:
                values = system.solve(
                    parameters | dict(zip(inputs, row.tolist(), strict=True)), run_node
                )
            except StepError as error:
                error.step = step
                raise
            y[step] = [values[name] for name in outputs]
            for runner in runners.values():
                runner.advance()
    progress("Co-simulating", len(u), len(u))
    return y


def _start_all(
    system: System,
    parameters: Mapping[str, float],
    step_s: float,
    start: StartRunner,
    cleanup: ExitStack,
) -> dict[str, Runner]:
    looped = {node for block in system.loops.values() for node in block.nodes}
    runners = {}
    for node, part in system.nodes.items():
        own = [parameters[system.sources[f"{node}.{each.name}"]] for each in part.model.parameters]
        if isinstance(part.model, RunsItself):
            runners[node] = part.model.start(own, step_s, node in looped, cleanup)
        else:
            runners[node] = start(node, own, cleanup)
    return runners

"""Where a system's parts and connectors lie in its diagram. The y axis points up."""

from collections.abc import Mapping
from dataclasses import dataclass

from iec_fmu.core.system import System

_WIDTH, _GAP, _PITCH = 60.0, 60.0, 6.0
"""The width of a part, the gap between parts, and the spacing of connectors."""


@dataclass(frozen=True)
class Box:
    x1: float
    y1: float
    x2: float
    y2: float


def place(system: System, connectors: Mapping[str, int]) -> tuple[Box, dict[str, Box]]:
    """The frame, and a box for each part, to the right of all that feeds it within a step.

    `connectors` counts those on the fuller side of each part.
    """
    depth: dict[str, int] = {}
    for node in (node for block in system.blocks for node in block.nodes):
        names = (f"{node}.{each.name}" for each in system.nodes[node].model.flat_inputs)
        computed = (
            feeder
            for source in map(system.sources.__getitem__, names)
            if (feeder := source.partition(".")[0]) in depth
            and source in system.node_outputs[feeder]
        )
        depth[node] = 1 + max((depth[feeder] for feeder in computed), default=-1)
    boxes = {}
    for column in set(depth.values()):
        nodes = [node for node in depth if depth[node] == column]
        heights = [_PITCH * (max(connectors[node], 4) + 1) for node in nodes]
        left, top = _GAP + column * (_WIDTH + _GAP), (sum(heights) + _GAP * (len(nodes) - 1)) / 2
        for node, height in zip(nodes, heights, strict=True):
            boxes[node] = Box(left, top - height, left + _WIDTH, top)
            top -= height + _GAP
    own = max(len(system.flat_inputs), len(system.flat_outputs))
    half = max(_PITCH * own, *(box.y2 for box in boxes.values())) + _GAP
    return Box(0.0, -half, max(box.x2 for box in boxes.values()) + _GAP, half), boxes


def along_edge(index: int, count: int) -> float:
    """A connector's height on its box, from 0 at the bottom to 1 at the top."""
    return 1.0 - (index + 1) / (count + 1)

"""The order in which a system's nodes run, and where its loops are cut."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Block:
    """Nodes that run in this order. With `tears`, they repeat until those inputs settle."""

    nodes: tuple[str, ...]
    tears: tuple[str, ...] = ()


def order_nodes(feeds: Mapping[str, Mapping[str, str]]) -> tuple[Block, ...]:
    """`feeds[node][input]` is the node whose output feeds that input.

    A loop is entered at the member that was added first.
    """
    upstream = {node: reach(feeds[node].values(), lambda x: feeds[x].values()) for node in feeds}
    waiting, blocks = list(feeds), []
    while waiting:
        for node in waiting:
            loop = [
                other for other in waiting if node in upstream[other] and other in upstream[node]
            ]
            members = loop or [node]
            if not (upstream[node] - set(members)) & set(waiting):
                break
        blocks.append(_cut(members, feeds))
        waiting = [node for node in waiting if node not in members]
    return tuple(blocks)


def reach(start: Iterable[str], neighbours: Callable[[str], Iterable[str]]) -> set[str]:
    """These nodes, their neighbours, theirs, and so on."""
    found, waiting = set(), list(start)
    while waiting:
        if (node := waiting.pop()) not in found:
            found.add(node)
            waiting += neighbours(node)
    return found


def _cut(members: list[str], feeds: Mapping[str, Mapping[str, str]]) -> Block:
    waiting = list(members)
    order: list[str] = []
    tears: list[str] = []
    while waiting:
        ready = (node for node in waiting if not set(feeds[node].values()) & set(waiting))
        node = next(ready, waiting[0])
        tears += [name for name, feeder in feeds[node].items() if feeder in waiting]
        order.append(node)
        waiting.remove(node)
    return Block(tuple(order), tuple(tears))

"""The values that a user's equations can read besides their arguments.

Tracing freezes them into the function, so a trace holds only while they stay the same.
"""

import sys
from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

_LIBRARIES = {"iec_fmu", "casadi", "numpy", "pandas", "scipy", *sys.stdlib_module_names}


class _Same:
    """Equal only for the very same object, which it keeps alive so that no other takes its id."""

    def __init__(self, item: object) -> None:
        self._item = item

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other._item is self._item

    def __hash__(self) -> int:
        return id(self._item)


def attributes(model: object) -> dict[str, Any]:
    """What was set on an object, less what it only remembers."""
    return {
        name: value
        for name, value in vars(model).items()
        if not isinstance(getattr(type(model), name, None), cached_property)
    }


def captured(model: object) -> frozenset[Hashable]:
    """A snapshot of a model's attributes, and of the globals and closures of its code."""
    return frozenset([_snapshot((type(model), attributes(model)), {id(model): model})])


def _is_users(module: str | None) -> bool:
    return (module or "").partition(".")[0] not in _LIBRARIES


def _snapshot(item: Any, seen: dict[int, object]) -> Hashable:
    if item is None or isinstance(item, str | bytes | int | float | np.generic):
        return repr(item)
    if isinstance(item, np.ndarray):
        return item.shape, item.tobytes()
    if id(item) in seen:
        return list(seen).index(id(item))
    seen[id(item)] = item
    if isinstance(item, tuple | list | set | frozenset):
        return tuple(_snapshot(each, seen) for each in item)
    if isinstance(item, dict):
        return tuple((_snapshot(key, seen), _snapshot(each, seen)) for key, each in item.items())
    return _Same(item), tuple(_snapshot(each, seen) for each in _parts(item))


def _parts(item: Any) -> Iterator[Any]:
    """What a user's own function, class or object leads to. A library's leads nowhere."""
    if isinstance(item, MethodType | staticmethod | classmethod):
        yield from (item.__func__, getattr(item, "__self__", None))
    elif isinstance(item, property):
        yield item.fget
    elif isinstance(item, partial):
        yield from (item.func, item.args, item.keywords)
    elif isinstance(item, FunctionType):
        if _is_users(item.__module__):
            yield from _read_by(item)
    elif isinstance(item, type):
        if _is_users(item.__module__):
            yield from item.__bases__
            yield from (value for name, value in vars(item).items() if name != "__slotnames__")
    elif isinstance(item, SimpleNamespace) or _is_users(type(item).__module__):
        yield from (type(item), getattr(item, "__dict__", None))


def _read_by(function: FunctionType) -> Iterator[Any]:
    names = list(names_in(function.__code__))
    values = [function.__globals__.get(name) for name in names] + enclosed(function)
    yield from (function.__defaults__, function.__kwdefaults__, *values)
    for module in values:
        if isinstance(module, ModuleType) and _is_users(module.__name__):
            yield from (vars(module).get(name) for name in names)


def enclosed(function: FunctionType) -> list[Any]:
    values = []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not assigned yet
            values.append(cell.cell_contents)
    return values


def names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from names_in(inner)

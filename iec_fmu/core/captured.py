"""The one walk over users' code: everything that it can read besides its arguments.

Tracing freezes those values into the function, so a trace holds only while they stay the same.
A sweep extends the walk, to know whether a result from another process still holds.
"""

import sys
from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache, cached_property, partial
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

_LIBRARIES = {"iec_fmu", "casadi", "numpy", "pandas", "scipy", *sys.stdlib_module_names}
_BOOKKEEPING = {
    "__dict__", "__weakref__", "__module__", "__doc__", "__annotations__", "__firstlineno__",
    "__slotnames__", "__dataclass_fields__", "__dataclass_params__", "__builtins__", "__spec__",
    "__loader__", "__cached__", "__file__", "__path__", "_abc_impl",
}  # fmt: skip
_WRAPPERS = (
    (staticmethod, "__func__"),
    (classmethod, "__func__"),
    (property, "fget"),
    (cached_property, "func"),
    (type(cache(id)), "__wrapped__"),
)


def attributes(model: object) -> dict[str, Any]:
    """An object's attributes, without its cached properties."""
    return {
        name: value
        for name, value in vars(model).items()
        if not isinstance(getattr(type(model), name, None), cached_property)
    }


def captured(model: object) -> frozenset[Hashable]:
    """A snapshot of a model's attributes, and of the globals and closures of its code."""
    return frozenset([tuple(Walk().parts((type(model), attributes(model))))])


class Walk:
    """Lists what a value leads to. Two lists are equal only if nothing in reach has changed."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[int, Any]] = {}  # kept alive, so that no id is reused

    def parts(self, value: Any) -> Iterator[Hashable]:
        if value is None or isinstance(value, str | bytes | int | float | complex | range):
            yield repr(value)
        elif isinstance(value, np.ndarray | np.generic) and value.dtype != object:
            yield from (f"{value.dtype}{value.shape}", value.tobytes())
        elif id(value) in self._seen:
            yield f"again {self._seen[id(value)][0]}"
        else:
            if not isinstance(value, tuple):  # equal tuples may or may not be one object
                self._seen[id(value)] = len(self._seen), value
            yield f"({type(value).__qualname__}"
            if (members := self.members(value)) is None:
                yield from self.opaque(value)
            for member in members or ():
                yield from self.parts(member)
            yield ")"

    def is_users(self, module_name: str) -> bool:
        return module_name.partition(".")[0] not in _LIBRARIES

    def opaque(self, value: Any) -> Iterator[Hashable]:
        """The entry for a value that is not looked into, such as a library's function."""
        yield _Same(value)

    def members(self, value: Any) -> list[Any] | None:
        """What a container, or a user's own function, class or object, holds."""
        if isinstance(value, dict | list | tuple | set | frozenset):
            return list(value.items() if isinstance(value, Mapping) else value)
        if isinstance(value, np.ndarray):
            return [value.tolist()]
        if isinstance(value, MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, FunctionType | type):
            if not self.is_users(value.__module__ or ""):
                return None
            if isinstance(value, type):
                return [namespace(value), value.__bases__]
            return self._read_by(value)
        if isinstance(value, ModuleType):
            return None
        if isinstance(value, SimpleNamespace) or self.is_users(type(value).__module__):
            if hasattr(value, "__dict__"):
                return [type(value), attributes(value)]
            if is_dataclass(value):
                return [type(value), *(getattr(value, each.name) for each in fields(value))]
        return next(([getattr(value, name)] for k, name in _WRAPPERS if isinstance(value, k)), None)

    def _read_by(self, function: FunctionType) -> list[Any]:
        names = [name for code in code_objects(function.__code__) for name in code.co_names]
        scope = function.__globals__
        used = {name: scope[name] for name in names if name in scope and name != "__file__"}
        closure = enclosed(function)
        of_modules = [
            [vars(module).get(name) for name in names]
            for module in (*used.values(), *closure)
            if isinstance(module, ModuleType) and self.is_users(module.__name__)
        ]
        defaults = function.__defaults__, function.__kwdefaults__
        return [function.__code__, defaults, closure, used, of_modules]


class _Same:
    """Equal only for the very same object, which it keeps alive so that no other takes its id."""

    def __init__(self, item: object) -> None:
        self._item = item

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other._item is self._item

    def __hash__(self) -> int:
        return id(self._item)


def namespace(owner: type | ModuleType) -> dict[str, Any]:
    return {name: each for name, each in vars(owner).items() if name not in _BOOKKEEPING}


def enclosed(function: FunctionType) -> list[Any]:
    values = []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not assigned yet
            values.append(cell.cell_contents)
    return values


def code_objects(code: CodeType) -> Iterator[CodeType]:
    """`code`, and that of every function and class defined inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_objects(constant)

"""Digests of everything that a result depends on, so that a stale one is never reused."""

import hashlib
import os
import pickle
import site
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from iec_fmu.core import tracing
from iec_fmu.core.captured import attributes, enclosed, names_in
from iec_fmu.core.model import Model
from iec_fmu.core.system import System

_PACKAGE = Path(__file__).parents[2]
_LAYERS = ("physics", "core", "models", "fmi", "engines", "studies")
_BOOKKEEPING = {
    "__dict__", "__weakref__", "__module__", "__doc__", "__annotations__", "__firstlineno__",
    "__slotnames__", "__dataclass_fields__", "__dataclass_params__", "__builtins__", "__spec__",
    "__loader__", "__cached__", "__file__", "__path__", "_abc_impl",
}  # fmt: skip


@cache
def library_digest() -> str:
    """The same for the same code on any system, whatever its line ends."""
    from importlib.metadata import version

    total = hashlib.sha256(version("casadi").encode())
    files = (path for layer in _LAYERS for path in (_PACKAGE / layer).rglob("*.[pch]*"))
    for path in sorted(files, key=Path.as_posix):
        if path.suffix in (".py", ".c", ".h"):
            total.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return total.hexdigest()[:32]


@cache
def _installed_folders() -> tuple[str, ...]:
    paths = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders = [*paths, *site.getsitepackages(), site.getusersitepackages(), str(_PACKAGE)]
    return tuple(os.path.join(os.path.normcase(os.path.realpath(f)), "") for f in folders)


@cache
def is_users(module_name: str) -> bool:
    """Whether a module is the user's own Python, and not an installed package's."""
    module = sys.modules.get(module_name)
    file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
    if not isinstance(file, str):
        return module_name.partition(".")[0] not in sys.stdlib_module_names
    installed = os.path.normcase(os.path.realpath(file)).startswith(_installed_folders())
    return not installed and not file.endswith((".so", ".pyd"))


def digest(value: Any) -> str:
    """Follows users' code through its functions, the globals they use and the files they name."""
    total = hashlib.sha256()
    for part in _Walk().parts(value):
        data = part if isinstance(part, bytes) else part.encode(errors="backslashreplace")
        total.update(len(data).to_bytes(8, "little") + data)
    return total.hexdigest()[:32]


class _Walk:
    def __init__(self) -> None:
        self._seen: dict[int, tuple[int, Any]] = {}  # holding each keeps its id its own
        self._folders = [Path()]

    def parts(self, value: Any) -> Iterator[str | bytes]:
        if value is None or isinstance(value, int | float | complex | bytes | range):
            yield repr(value)
        elif isinstance(value, str | os.PathLike):
            yield repr(value)
            if isinstance(value, os.PathLike) or len(self._folders) > 1:
                yield from self._contents(value)
        elif isinstance(value, np.ndarray | np.generic) and value.dtype != object:
            yield from (f"{value.dtype}{value.shape}", value.tobytes())
        elif isinstance(value, set | frozenset):
            yield from sorted(map(digest, value))
        elif id(value) in self._seen:
            yield f"again {self._seen[id(value)][0]}"
        else:
            if not isinstance(value, tuple):  # equal tuples may or may not be one object
                self._seen[id(value)] = len(self._seen), value
            yield f"({type(value).__qualname__}"
            yield from self._within(value)
            yield ")"

    def _within(self, value: Any) -> Iterator[str | bytes]:
        own = isinstance(value, FunctionType | type) and is_users(value.__module__ or "")
        if own:
            file = getattr(sys.modules.get(value.__module__), "__file__", None)
            self._folders.append(Path(file or "").parent)
        for member in _members(value):
            yield from self.parts(member)
        if own:
            self._folders.pop()

    def _contents(self, name: Any) -> Iterator[bytes]:
        """A user's code may read the file that its text names."""
        for folder in dict.fromkeys((self._folders[0], self._folders[-1])):
            if os.path.isfile(path := folder / name) and os.access(path, os.R_OK):
                with path.open("rb") as file:
                    yield hashlib.file_digest(file, "sha256").digest()


def _members(value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
    if isinstance(value, System):
        return [value.wiring]
    if isinstance(value, Model):
        cls = type(value)
        # The traced equations hold whatever the code read from elsewhere while it was traced.
        traced = not tracing.is_shipped(cls) and tracing.can_trace(value)
        return [cls, attributes(value), tracing.trace(value).serialize() if traced else None]
    if isinstance(value, type | ModuleType):
        module = value.__module__ if isinstance(value, type) else value.__name__
        if not is_users(module):
            return [module, value.__name__, _version(module)]
        own = {name: each for name, each in vars(value).items() if name not in _BOOKKEEPING}
        return [own, getattr(value, "__bases__", ())]
    if isinstance(value, FunctionType):
        module = value.__module__ or ""
        if is_users(module):
            return _function(value)
        return [module, value.__qualname__, _version(module), enclosed(value)]
    if is_dataclass(value):
        return [type(value), *(getattr(value, each.name) for each in fields(value))]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    for attribute in ("__wrapped__", "fget", "func"):  # caches, static methods and properties
        if isinstance(getattr(value, attribute, None), FunctionType):
            return [getattr(value, attribute)]
    if is_users(type(value).__module__) and hasattr(value, "__dict__"):
        return [type(value), vars(value)]
    if type(value).__module__.startswith("iec_fmu.physics"):  # the lazy stand-in for CasADi
        return [type(value)]
    try:
        return [pickle.dumps(value)]
    except Exception:
        return [os.urandom(16)]  # what cannot be told apart is never reused


def _function(function: FunctionType) -> list[Any]:
    scope = function.__globals__
    used = {name: scope[name] for name in names_in(function.__code__) if name in scope}
    used.pop("__file__", None)
    defaults = function.__defaults__, function.__kwdefaults__
    return [function.__code__, defaults, enclosed(function), used]


def _version(module_name: str) -> str:
    return str(getattr(sys.modules.get(module_name.partition(".")[0]), "__version__", ""))

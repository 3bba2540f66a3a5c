"""Digests of everything that a result depends on, so that a stale one is never reused."""

import hashlib
import os
import pickle
import site
import sys
import sysconfig
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from iec_fmu.core import tracing
from iec_fmu.core.captured import Walk, attributes, enclosed, namespace
from iec_fmu.core.model import Model
from iec_fmu.core.system import System

_PACKAGE = Path(__file__).parents[2]
_OF_NO_EFFECT = ("cli", "report", "exports", "_shipped")
"""What cannot change a result, or is digested with each case."""


@cache
def library_digest() -> str:
    """The same for the same code on any system, whatever its line ends."""
    from importlib.metadata import version

    total = hashlib.sha256(version("casadi").encode())
    layers = (each for each in _PACKAGE.iterdir() if each.name not in _OF_NO_EFFECT)
    files = (path for layer in layers for path in (layer.rglob("*") if layer.is_dir() else [layer]))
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
    for part in _PortableWalk().parts(value):
        data = part if isinstance(part, bytes) else str(part).encode(errors="backslashreplace")
        total.update(len(data).to_bytes(8, "little") + data)
    return total.hexdigest()[:32]


class _PortableWalk(Walk):
    """The walk for results that outlive this process, where an object's address means nothing."""

    def __init__(self) -> None:
        super().__init__()
        self._folders = [Path()]

    def is_users(self, module_name: str) -> bool:
        return is_users(module_name)

    def parts(self, value: Any) -> Iterator[Hashable]:
        if isinstance(value, set | frozenset):
            yield from sorted(map(digest, value))
        elif isinstance(value, os.PathLike) or (isinstance(value, str) and len(self._folders) > 1):
            yield from (repr(value), *self._contents(value))
        elif isinstance(value, FunctionType | type) and is_users(value.__module__ or ""):
            file = getattr(sys.modules.get(value.__module__), "__file__", None)
            self._folders.append(Path(file or "").parent)
            yield from super().parts(value)
            self._folders.pop()
        else:
            yield from super().parts(value)

    def _contents(self, name: Any) -> Iterator[bytes]:
        """A user's code may read the file that its text names."""
        for folder in dict.fromkeys((self._folders[0], self._folders[-1])):
            if os.path.isfile(path := folder / name) and os.access(path, os.R_OK):
                with path.open("rb") as file:
                    yield hashlib.file_digest(file, "sha256").digest()

    def members(self, value: Any) -> list[Any] | None:
        if isinstance(value, Mapping):
            return list(value.items())
        if isinstance(value, CodeType):
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
        if isinstance(value, System):
            return [value.wiring]
        if isinstance(value, Model):
            cls = type(value)
            # The traced equations hold whatever the code read from elsewhere while it was traced.
            traced = not tracing.is_shipped(cls) and tracing.can_trace(value)
            return [cls, attributes(value), tracing.trace(value).serialize() if traced else None]
        if isinstance(value, ModuleType):
            name = value.__name__
            return [namespace(value)] if is_users(name) else [name, _version(name)]
        if (members := super().members(value)) is not None:
            return members
        if isinstance(value, FunctionType | type):  # an installed package's goes by its name
            module = value.__module__ or ""
            closure = enclosed(value) if isinstance(value, FunctionType) else None
            return [module, value.__qualname__, _version(module), closure]
        if is_dataclass(value):
            return [type(value), *(getattr(value, each.name) for each in fields(value))]
        if type(value).__module__.startswith("iec_fmu.physics"):  # the lazy stand-in for CasADi
            return [type(value)]
        return None

    def opaque(self, value: Any) -> Iterator[bytes]:
        try:
            yield pickle.dumps(value)
        except Exception:
            yield os.urandom(16)  # what cannot be told apart is never reused


def _version(module_name: str) -> str:
    return str(getattr(sys.modules.get(module_name.partition(".")[0]), "__version__", ""))

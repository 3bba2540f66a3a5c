"""A component as bytes, with the user's own code in it.

cloudpickle stores each of the user's classes and functions with the present values of the
variables it uses, so a script is never run again. The code itself is stored as a place in its
source file, which travels too: unlike bytecode, that can be read, and suits any Python version.
"""

import functools
import io
import linecache
import os
import pickle
import sys
import sysconfig
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from iec_fmu.core.captured import code_objects
from iec_fmu.core.model import Model
from iec_fmu.core.system import System

_PACKAGE = Path(__file__).resolve().parents[2]
_PYTHON = [Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "platstdlib")]
_CACHED_FUNCTION = type(functools.cache(len))
_TRACKING_ID = {"_make_skeleton_class": 4, "_make_skeleton_enum": 5}


@dataclass(frozen=True)
class Packed:
    """`has_bytecode` marks code with no source, which only this Python version can run."""

    data: bytes
    sources: dict[str, str]
    folders: list[Path]
    imports: list[str]
    has_own_code: bool
    has_bytecode: bool


def is_installed(file: str | Path) -> bool:
    path = Path(file).resolve()
    return bool({"site-packages", "dist-packages"} & set(path.parts)) or any(
        map(path.is_relative_to, [_PACKAGE, *_PYTHON])
    )


def _is_own(name: str, module: Any) -> bool:
    if not isinstance(module, ModuleType):
        return False
    file = vars(module).get("__file__")
    own_file = isinstance(file, str) and file.endswith(".py") and not is_installed(file)
    # Model and system files are run into modules that no import can find.
    unfindable = vars(module).get("__spec__") is None and "." not in name
    return name == vars(module).get("__name__") and (own_file or unfindable)


def pack(target: object) -> Packed:
    registered = cloudpickle.list_registry_pickle_by_value()
    own = [m for name, m in [*sys.modules.items()] if name not in registered and _is_own(name, m)]
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        file = io.BytesIO()
        packer = _Packer(file)
        packer.dump(target)
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)
    imports = sorted(packer.imports - {"__main__", "cloudpickle", "iec_fmu"})
    return Packed(
        file.getvalue(),
        packer.sources,
        [*packer.folders],
        imports,
        packer.own_code,
        packer.bytecode,
    )


def unpack(data: bytes, sources: Mapping[str, str]) -> Any:
    return _Unpacker(data, sources).load()


@functools.lru_cache(maxsize=32)
def _compiled(text: str, file_name: str) -> list[CodeType]:
    with warnings.catch_warnings(action="ignore"):
        return list(code_objects(compile(text, file_name, "exec", dont_inherit=True)))


def _namesakes(text: str, file_name: str, name: str, line: int) -> list[CodeType]:
    return [c for c in _compiled(text, file_name) if (c.co_name, c.co_firstlineno) == (name, line)]


class _Packer(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=5)
        self.sources: dict[str, str] = {}
        self.folders: set[Path] = set()
        self.imports: set[str] = set()
        self.own_code = self.bytecode = False

    def persistent_id(self, obj: Any) -> str | None:
        """Names the source file, the function, its line, and which of that line's it is."""
        if not isinstance(obj, CodeType):
            return None
        linecache.checkcache(obj.co_filename)
        text = "".join(linecache.getlines(obj.co_filename))
        if os.path.isfile(obj.co_filename):
            self.folders.add(Path(obj.co_filename).resolve().parent)
        # A file edited since it ran no longer has this code.
        with suppress(SyntaxError, ValueError):
            place = obj.co_name, obj.co_firstlineno
            index = _namesakes(text, "", *place).index(obj)
            return "/".join(map(str, (self._keep(obj.co_filename, text), *place, index)))
        self.bytecode = True
        return None

    def _keep(self, file: str, text: str) -> str:
        for name, kept in self.sources.items():
            if kept == text:
                return name
        stem = Path(file).stem if Path(file).stem.isidentifier() else "cell"
        name = f"{stem}.py"
        if name.casefold() in map(str.casefold, self.sources):
            name = f"{stem}_{len(self.sources)}.py"
        self.sources[name] = text
        return name

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, System):
            return System, (obj.wiring, obj.recording)
        if isinstance(obj, Model):  # what it has cached must not change the GUID
            cached = ("flat_inputs", "flat_outputs")
            state = {name: value for name, value in vars(obj).items() if name not in cached}
            return object.__new__, (type(obj),), state
        if isinstance(obj, functools.cached_property):
            return functools.cached_property, (obj.func,), {"attrname": obj.attrname}
        if isinstance(obj, _CACHED_FUNCTION) and self._is_own_name(obj.__module__):
            return _cached, (obj.__wrapped__, obj.cache_parameters())
        if isinstance(obj, ModuleType):
            return self._module(obj)
        if not isinstance(obj, type | FunctionType):
            return NotImplemented
        reduced = super().reducer_override(obj)
        if reduced is NotImplemented or len(reduced) == 2:
            self._note_import(obj.__module__)
            return reduced
        self.own_code = True
        return _anonymous(obj, reduced)

    def _module(self, module: ModuleType) -> Any:
        if not self._is_own_name(module.__name__):
            self._note_import(module.__name__)
            return NotImplemented
        # Its loader and its paths belong to this machine.
        state = {name: value for name, value in vars(module).items() if not name.startswith("__")}
        return ModuleType, (module.__name__,), state

    def _is_own_name(self, name: str) -> bool:
        return name == "__main__" or _is_own(name, sys.modules.get(name))

    def _note_import(self, module: str | None) -> None:
        package = (module or "builtins").partition(".")[0]
        if package not in sys.stdlib_module_names:
            self.imports.add(package)


def _cached(function: Any, parameters: Mapping[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _anonymous(obj: Any, reduced: tuple[Any, ...]) -> tuple[Any, ...]:
    """Drop what cloudpickle adds that is random, or that tells where the file was."""
    make, arguments, state, *rest = reduced
    arguments = list(arguments)
    if isinstance(obj, FunctionType):
        for name in ("__file__", "__path__"):
            arguments[1].pop(name, None)
        names = [arguments[1], state[1]]
    else:
        # Without this id, loading makes a new class, and leaves the user's own untouched.
        arguments[_TRACKING_ID[make.__name__]] = None
        names = [state[0], *(each for each in arguments if isinstance(each, dict))]
    for table in names:
        for key in ("__name__", "__module__"):
            if str(table.get(key)).startswith("iec_fmu_user_"):
                table[key] = "iec_fmu_user"
    return make, tuple(arguments), state, *rest


class _Unpacker(pickle.Unpickler):
    def __init__(self, data: bytes, sources: Mapping[str, str]) -> None:
        super().__init__(io.BytesIO(data))
        self._sources = sources

    def persistent_load(self, place: str) -> CodeType:
        file, name, line, index = place.split("/")
        return _namesakes(self._sources[file], file, name, int(line))[int(index)]

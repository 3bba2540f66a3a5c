"""Finding a model by its name, or in a user's Python file."""

import hashlib
import importlib
import sys
import traceback
from functools import cache
from pathlib import Path
from types import ModuleType

from iec_fmu.core.model import Model
from iec_fmu.errors import InputError, unknown_name

_FOLDER = Path(__file__).parent
IN_PLANTS = {
    "savings": "iec_fmu.plants.accounts.savings",
    "data_hall": "iec_fmu.plants.loads.data_hall",
}
"""Not equipment, but device files name them."""


@cache
def _modules() -> dict[str, str]:
    return IN_PLANTS | {
        path.stem: ".".join([__package__, *path.relative_to(_FOLDER).with_suffix("").parts])
        for path in sorted(_FOLDER.rglob("[!_]*.py"))
    }


def run_file(path: Path) -> ModuleType:
    """Run a user's Python file as a module. The same text at the same path runs once."""
    try:
        code = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read '{path}': {error.strerror}. Check the path.") from error
    path = path.resolve()
    name = "iec_fmu_user_" + hashlib.sha256(bytes(path) + code).hexdigest()[:16]
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(code, str(path), "exec"), vars(module))
        except Exception as error:
            del sys.modules[name]
            raise fault_in_file(path, error) from error
    return sys.modules[name]


def fault_in_file(path: Path, error: Exception) -> InputError:
    """One line that says where a user's code failed."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path.resolve())]
    where = f"{path.name}, line {lines[-1]}" if lines else path.name
    cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return InputError(f"{where}: {cause}")


def models_in(module: ModuleType) -> list[type[Model]]:
    return [
        item
        for item in vars(module).values()
        if isinstance(item, type) and issubclass(item, Model) and item.__module__ == module.__name__
    ]


def find_model(name: str, folder: Path) -> type[Model]:
    """A shipped model, or the one model in a '.py' file, whose path may be relative to `folder`."""
    if name.lower().endswith(".py"):
        module = run_file(folder / name)
    elif name in (modules := _modules()):
        module = importlib.import_module(modules[name])
    else:
        raise unknown_name("model", name, modules)
    found = models_in(module)
    if len(found) != 1:
        raise InputError(f"'{name}' defines {len(found)} subclasses of Model. It must define one.")
    return found[0]

"""Putting a Python FMU together: our description, pythonfmu's library, and the component."""

from collections.abc import Iterator
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from iec_fmu._version import __version__
from iec_fmu.core.component import Component
from iec_fmu.errors import InputError
from iec_fmu.fmi import cache
from iec_fmu.fmi.archive import write_archive
from iec_fmu.fmi.description import describe
from iec_fmu.fmi.licences import own_licence
from iec_fmu.fmi.page import documentation_page
from iec_fmu.fmi.variables import fmu_variables

_INTERFACES = {
    "CoSimulation": {
        "needsExecutionTool": "true",
        "canHandleVariableCommunicationStepSize": "true",
        "canNotUseMemoryManagementFunctions": "true",
        "canGetAndSetFMUstate": "true",
        "canSerializeFMUstate": "true",
    }
}
_LOG_CATEGORIES = {
    "logStatusWarning": "Results to treat with care",
    "logStatusError": "The cause of a fault",
    "logStatusFatal": "The call that failed",
}
_SYSTEM_NEEDS = """\
The libraries in binaries/ are pythonfmu's. They need:

- on Windows, python3.dll on PATH, and the Microsoft Visual C++ 2015-2022 x64 runtime;
- on Linux, glibc 2.32 or later, and the libstdc++ of GCC 12 or later. An importer that is not a
  Python program must name libpython3.X.so in LD_PRELOAD.
"""


def build_python_fmu(component: Component, path: Path) -> None:
    """Write a Co-Simulation FMU that evaluates `component` in the importer's Python."""
    from iec_fmu.fmi.python_backend.contents import PYTHON, explain, make_contents
    from iec_fmu.fmi.python_backend.packing import pack
    from iec_fmu.fmi.python_backend.trial import problem_elsewhere

    refuse_foreign_parts(component)
    fmu_variables(component)  # a bad name is refused before the slow part
    try:
        packed = pack(component)
    except Exception as error:
        raise InputError(
            f"Cannot export {component.name}: its code uses a value that cannot be stored. "
            f"{explain(error)} Create such things, like open files and locks, inside equations()."
        ) from error
    contents = make_contents(component, packed)
    if packed.has_own_code and (problem := problem_elsewhere(contents, packed.folders)):
        raise InputError(
            f"Cannot export {component.name}: it would not run on another machine. {problem} "
            "Import your own modules and read data at the top of the file, not in a function: "
            "then they travel in the FMU."
        )

    python = f"Python {PYTHON}" if packed.has_bytecode else "Python 3.11 or later"
    needs = (
        "This FMI 2.0 Co-Simulation FMU runs Python code through pythonfmu, on 64-bit Windows or "
        f"Linux. The importer's process needs {python}, in which these can be imported: "
        f"{', '.join([f'iec_fmu ({__version__})', *packed.imports])}."
    )
    entry = Path(__file__).with_name("entry.py.txt").read_text(encoding="utf-8")
    # The design outputs are left out, since their last digits vary between machines.
    code = [entry.encode(), *(data for name, data in contents.items() if name != "manifest.json")]
    description = describe(component, _INTERFACES, code=code, log_categories=_LOG_CATEGORIES)
    # Python imports a name once. The same text may share one, since each instance has its folder.
    module = f"iec_fmu_slave_{cache.digest(entry)[:12]}"
    resources = {**contents, "slavemodule.txt": module.encode(), f"{module}.py": entry.encode()}
    write_archive(
        path,
        {
            "modelDescription.xml": description.xml,
            "documentation/index.html": documentation_page(component, description, needs),
            "documentation/externalDependencies.txt": f"{needs}\n\n{_SYSTEM_NEEDS}".encode(),
            "documentation/licenses/license.txt": own_licence().encode(),
            "documentation/licenses/license-pythonfmu.txt": _pythonfmu_notice().encode(),
            **{f"resources/{name}": data for name, data in resources.items()},
            **_pythonfmu_files(description.identifier),
        },
    )


def refuse_foreign_parts(component: Component) -> None:
    for part in _parts(component):
        if hasattr(part.model, "fmu_path"):
            raise InputError(
                f"Cannot export {component.name}: {part.name} is another tool's FMU, which cannot "
                "go inside ours. Export the other parts, and connect them in your importer."
            )


def _parts(component: Component) -> Iterator[Component]:
    yield component
    for node in getattr(component.model, "nodes", {}).values():
        yield from _parts(node)


def _pythonfmu_notice() -> str:
    files = metadata.files("pythonfmu") or ()
    texts = [each.read_text("utf-8") for each in files if each.name.upper().startswith("LICEN")]
    if not texts:
        raise InputError("pythonfmu's licence is missing. Run: pip install --force pythonfmu")
    return "\n\n".join(["The libraries in binaries/ are those of pythonfmu.", *texts])


def _pythonfmu_files(identifier: str) -> dict[str, bytes]:
    """Its library for each platform. Its Python half comes with iec-fmu on the other machine."""
    package = find_spec("pythonfmu")
    folder = Path(package.origin if package and package.origin else "missing").parent
    libraries = sorted((folder / "resources" / "binaries").glob("*/*pythonfmu-export.*"))
    if not libraries:
        raise InputError("pythonfmu's libraries are missing. Run: pip install pythonfmu")
    return {
        f"binaries/{each.parent.name}/{identifier}{each.suffix}": each.read_bytes()
        for each in libraries
    }

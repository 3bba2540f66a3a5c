"""The native back end: generated C and the shared FMI layer, compiled for each platform."""

import re
import struct
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from iec_fmu.core.component import Component
from iec_fmu.fmi import codegen, compiler
from iec_fmu.fmi.archive import write_archive
from iec_fmu.fmi.compiler import Unit, c_file
from iec_fmu.fmi.description import describe
from iec_fmu.fmi.licences import fmi_headers, native_licences
from iec_fmu.fmi.page import documentation_page
from iec_fmu.fmi.platforms import Target
from iec_fmu.fmi.tables import variable_tables
from iec_fmu.fmi.variables import fmu_variables
from iec_fmu.progress import Progress

_LAYER = (
    "log.c", "inputs.c", "limits.c", "evaluate.c",
    "fmi_instance.c", "fmi_values.c", "fmi_state.c", "fmi_time.c",
)  # fmt: skip
_HEADERS = ("function.h", "model.h", "instance.h")
_CAPABILITIES = {
    "canNotUseMemoryManagementFunctions": "true",
    "canGetAndSetFMUstate": "true",
    "canSerializeFMUstate": "true",
    "providesDirectionalDerivative": "true",
}
_INTERFACES = {
    "ModelExchange": _CAPABILITIES,
    "CoSimulation": {"canHandleVariableCommunicationStepSize": "true", **_CAPABILITIES},
}
_LOG_CATEGORIES = {
    "logStatusWarning": "Results to treat with care. Always logged.",
    "logStatusDiscard": "Refused parameters, and trial points that have no solution.",
    "logStatusError": "Faults. Always logged.",
    "logEvaluations": "Each evaluation of the equations",
}
_NEEDS = (
    "This FMI 2.0 FMU offers Model Exchange and Co-Simulation, and needs nothing installed. "
    "For a platform it has no binary for, compile the files in sources/ as C99, with the "
    "standard's FMI 2.0 headers, with FMI2_OVERRIDE_FUNCTION_PREFIX defined and without "
    "fast-math options."
)


def build_native_fmu(
    component: Component,
    path: Path,
    platforms: Mapping[str, Sequence[Target]],
    progress: Progress | None = None,
    *,
    fixed_parameters: bool = False,
    limit_outputs: bool = False,
    quick_derivatives: bool = False,
) -> None:
    model = component.model
    fmu_variables(component)  # a bad name is refused before the slow part
    headers = {name: c_file(name) for name in _HEADERS}
    included = headers | fmi_headers()
    units = {
        "equations.c": codegen.equations(model),
        "derivatives.c": replace(codegen.derivatives(model), quick=quick_derivatives),
        "saturation.c": codegen.saturation(model),
        **{name: Unit(c_file(name), included) for name in _LAYER},
    }
    dependencies = codegen.dependencies(model)
    # An input beyond its limits raises range_excess, which is the last output.
    dependencies[-1] = sorted({*dependencies[-1], *range(len(model.flat_inputs))})
    description = describe(
        component,
        _INTERFACES,
        code=[*(unit.text for unit in units.values()), *headers.values()],
        dependencies=dependencies,
        source_files=[*units, "model.c"],
        log_categories=_LOG_CATEGORIES,
        fixed_parameters=fixed_parameters,
        limit_outputs=limit_outputs,
    )
    units["model.c"] = Unit(variable_tables(model, description, dependencies), headers)

    members = {
        "modelDescription.xml": description.xml,
        "documentation/index.html": documentation_page(component, description, _NEEDS),
        **native_licences(),
    }
    for folder, targets in platforms.items():
        task = f"Compiling {component.name} for {folder}"
        built = [compiler.library([*units.values()], each, task, progress) for each in targets]
        binaries = [each.read_bytes() for each in built]
        member = f"binaries/{folder}/{description.identifier}{targets[0].suffix}"
        members[member] = binaries[0] if len(binaries) == 1 else _universal(binaries)
    sources = {name: unit.text for name, unit in units.items()} | headers
    for name, text in _with_prefix(sources, description.identifier).items():
        members[f"sources/{name}"] = text.encode()
    write_archive(path, members)


def _with_prefix(sources: Mapping[str, str], identifier: str) -> dict[str, str]:
    """Several FMUs' sources may be linked into one program, so each gets symbols of its own."""
    string_or_symbol = re.compile(r'("(?:\\.|[^"\\\n])*")|\biec_')

    def rename(line: str) -> str:
        return string_or_symbol.sub(lambda match: match[1] or f"{identifier}_iec_", line)

    renamed = {
        name: "\n".join(rename(line) if "iec_" in line else line for line in text.split("\n"))
        for name, text in sources.items()
    }
    prefix = f"#define FMI2_FUNCTION_PREFIX {identifier}_\n"
    prefix = f"#ifndef FMI2_OVERRIDE_FUNCTION_PREFIX\n{prefix}#endif\n"
    renamed["instance.h"] = prefix + renamed["instance.h"]
    return renamed


def _universal(libraries: Sequence[bytes]) -> bytes:
    """Mach-O libraries for several processors as one file, as Apple's `lipo` joins them."""
    page_bits = 14
    page = 1 << page_bits
    header, body = struct.pack(">2I", 0xCAFEBABE, len(libraries)), b""
    for library in libraries:
        body += bytes(-len(body) % page)
        processor = struct.unpack_from("<2I", library, 4)
        header += struct.pack(">5I", *processor, page + len(body), len(library), page_bits)
        body += library
    return header.ljust(page, b"\0") + body

"""What a Python FMU carries in `resources/`, and the checks before it is trusted to run."""

import json
import math
import sys
import traceback
from pathlib import Path

from iec_fmu._version import __version__
from iec_fmu.core.component import Component
from iec_fmu.errors import InputError
from iec_fmu.fmi.python_backend.packing import Packed, is_installed, unpack
from iec_fmu.fmi.variables import fmu_variables

FORMAT = 1
PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_AGREEMENT = 1e-7
"""Relative tolerance on the outputs: machines round differently, and a solver magnifies that."""


def make_contents(component: Component, packed: Packed) -> dict[str, bytes]:
    manifest = {
        "format": FORMAT,
        "iec_fmu": __version__,
        "python": PYTHON if packed.has_bytecode else None,
        "sources": list(packed.sources),
        "variables": [each.name for each in fmu_variables(component)],
        "design_outputs": _design_outputs(component),
    }
    return {
        "manifest.json": json.dumps(manifest, indent=1).encode(),
        "component.pickle": packed.data,
        **{f"code/{name}": text.encode() for name, text in packed.sources.items()},
    }


def open_contents(resources: Path) -> tuple[Component, str]:
    """The component, and the release that packed it. It must give the results it gave then."""
    manifest = json.loads((resources / "manifest.json").read_bytes())
    remedy = f"Install iec-fmu {manifest['iec_fmu']}, or export the FMU again"
    if manifest["format"] != FORMAT:
        raise InputError(f"This FMU has format {manifest['format']}, not {FORMAT}. {remedy}.")
    if manifest["python"] not in (None, PYTHON):
        raise InputError(
            f"This FMU needs Python {manifest['python']}, not {PYTHON}: some of its code had no "
            "source file. Use that version, or export the FMU again with this one."
        )
    sources = {n: (resources / "code" / n).read_bytes().decode() for n in manifest["sources"]}
    try:
        component = unpack((resources / "component.pickle").read_bytes(), sources)
        variables = fmu_variables(component)
    except Exception as error:
        if isinstance(error, ImportError) and not (error.name or "").startswith("iec_fmu"):
            raise InputError(f"{error}. Install it for the Python in {sys.prefix}.") from error
        raise InputError(f"Its model cannot be restored: {explain(error)} {remedy}.") from error
    if [each.name for each in variables] != manifest["variables"]:
        raise InputError(f"Its model now has other variables. {remedy}.")
    expected, outputs = manifest["design_outputs"], _evaluate(component)
    for each, old, new in zip(variables[-len(expected) :], expected, outputs, strict=True):
        if not abs(new - old) <= _AGREEMENT * max(abs(old), each.nominal):
            raise InputError(
                f"At the design point {each.name} is {new:.9g}, and was {old:.9g} at export. "
                "A model must give the same outputs for the same inputs, and needs the same "
                "versions of iec-fmu and of the packages it imports."
            )
    return component, manifest["iec_fmu"]


def explain(error: BaseException) -> str:
    """One line, with the place in the user's code."""
    if isinstance(error, InputError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)
    own = [f for f in frames if f.filename.endswith(".py") and not is_installed(f.filename)]
    where = f"{Path(own[-1].filename).name}, line {own[-1].lineno}: " if own else ""
    return f"{where}{type(error).__name__}: {str(error).rstrip('.')}."


def _evaluate(component: Component) -> list[float]:
    values, inputs = list(component.values.values()), len(component.model.flat_inputs)
    return component.evaluate_point(values[:inputs], values[inputs:])


def _design_outputs(component: Component) -> list[float]:
    try:
        outputs = _evaluate(component)
    except Exception as error:
        problem = explain(error)
    else:
        if all(map(math.isfinite, outputs)):
            return outputs
        problem = "An output is not finite."
    raise InputError(
        f"{component.name} fails at its design point, where its FMU would start. {problem} "
        "Correct the equations or the design values."
    )

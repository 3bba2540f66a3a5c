"""The documentation page inside an FMU."""

import inspect
from functools import cache
from pathlib import Path
from typing import Any

from iec_fmu._version import __version__
from iec_fmu.core.component import Component
from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.fmi.description import Description


def documentation_page(component: Component, description: Description, needs: str) -> bytes:
    """`needs` tells the reader what the FMU needs on the importing machine."""
    model = component.model
    notes = "" if model.kind == "system" else inspect.cleandoc(type(model).__doc__ or "")
    page = _template().render(
        component=component,
        description=description,
        notes=[each for each in notes.split("\n\n") if each and each != component.description],
        needs=needs,
        tolerance=RESIDUAL_TOLERANCE,
        version=__version__,
    )
    return page.encode(errors="replace")


@cache
def _template() -> Any:
    import jinja2

    text = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    return jinja2.Template(text, autoescape=True, trim_blocks=True, lstrip_blocks=True)

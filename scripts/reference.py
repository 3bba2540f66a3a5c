"""The site's generated pages: the Python API, and the variables of each device and system."""

import html
import inspect
import json
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import iec_fmu
from iec_fmu import Component, catalog
from iec_fmu.core.breaches import show_si
from iec_fmu.core.result import Result
from iec_fmu.plants.services import Service
from iec_fmu.plants.stage import Stage
from iec_fmu.studies.results import Run
from scripts.update_docs import LIMIT_COLUMNS, limit_rows

API_PAGE = "reference/api.md"
_UNITS = (
    "Values are in SI units, as in the FMUs. `--set` and `with_values` also take text with a unit, "
    "such as `4 mm` or `13 C`. A value outside the allowed range is refused."
)
_API_INTRODUCTION = (
    "`Real` stands for a number or a NumPy array, or in a model's equations for a symbol. "
    "[Devices](../devices.md) and [Your own models](../own-models.md) have examples."
)
_MEMBERS_FOR_USERS = {
    "Component": ["design_air", "with_values", "sized_for", "fields"],
    "Cooler": ["exchange"],
    "Graph": [
        "declare", "add", "add_twin", "connect", "sense", "set", "share", "in_use", "start",
        "output", "outputs_of", "build",
    ],
    "Inlet": [],
    "Limit": [],
    "Model": ["kind", "validity", "traceable", "equations", "fields"],
    "Option": [],
    "Outlet": [],
    "Run": ["summary", "failures", "table", "to_csv", "plot"],
}  # fmt: skip
"""The other members of these classes serve the library's own layers."""


def api_page() -> str:
    """mkdocstrings fills in each `:::` line from the docstrings."""
    sections = {
        "`iec_fmu`": _public(iec_fmu),
        **{f"`iec_fmu.{x}`": _public(getattr(iec_fmu, x)) for x in _public_modules()},
        "What calls and runs return": {_path(each): each for each in (Result, Run)},
    }
    introductions = {f"`iec_fmu.{x}`": getattr(iec_fmu, x).__doc__ for x in _public_modules()}
    lines, shown = ["# Python API", _API_INTRODUCTION], set()
    for title, members in sections.items():
        index = ", ".join(f"[`{path.rpartition('.')[2]}`][{path}]" for path in members)
        lines += [f"## {title}", introductions.get(title) or "", index]
        lines += [_directive(path, each) for path, each in members.items() if path not in shown]
        shown.update(members)
    return "\n\n".join(lines)


def _directive(path: str, member: Any) -> str:
    options: dict[str, Any] = {"show_if_no_docstring": not inspect.isclass(member)}
    if (name := path.rpartition(".")[2]) in _MEMBERS_FOR_USERS:
        options["members"] = _MEMBERS_FOR_USERS[name]
    elif inspect.isclass(member) and member is not Stage and issubclass(member, Stage | Service):
        options["members"] = []  # users only construct them
    return f"::: {path}\n    options: {json.dumps(options)}"


def _public_modules() -> list[str]:
    return [name for name in iec_fmu.__all__ if inspect.ismodule(getattr(iec_fmu, name))]


def _public(module: Any) -> dict[str, Any]:
    """The functions and classes in `__all__`, or else those that the module itself defines."""
    if names := getattr(module, "__all__", None):
        members = (getattr(module, name) for name in sorted(names, key=str.lower))
        return {_path(each): each for each in members if callable(each)}
    return {
        f"{module.__name__}.{name}": each
        for name, each in vars(module).items()
        if name[0] != "_" and inspect.isfunction(each) and each.__module__ == module.__name__
    }


def _path(member: Any) -> str:
    return f"{member.__module__}.{member.__name__}"


def device_pages() -> dict[str, str]:
    return {f"reference/devices/{x}.md": _page(x) for x in sorted(catalog.device_files())}


def system_pages() -> dict[str, str]:
    return {f"reference/systems/{x}.md": _page(x) for x in sorted(catalog.system_files())}


def _page(name: str) -> str:
    part = catalog.load(name)
    model, settable = part.model, ("Name", "Value", "Unit", "Allowed", "Meaning")
    options = [
        [f"`{x.name}`", model.chosen[x.name], x.allowed, x.description] for x in model.options
    ]
    ports = [[f"`{x.name}`", x.description] for x in (*model.inlets, *model.outlets)]
    outputs = [[f"`{x.name}`", _unit(x), x.description] for x in model.outputs]
    limits = [] if model.kind == "system" else limit_rows(part).values()
    sections = (
        f"# {name}",
        _text(part.description),
        part.source and f"Source: {_text(part.source)}",
        _UNITS,
        _table(f"Parameters of {name}", settable, _settable_rows(part, model.parameters)),
        _table(f"Options of {name}", ("Name", "Value", "Allowed", "Meaning"), options),
        _table(f"Air ports of {name}", ("Name", "Meaning"), ports),
        _table(f"Inputs of {name}", settable, _settable_rows(part, model.inputs)),
        _table(f"Outputs of {name}", ("Name", "Unit", "Meaning"), outputs),
        _table(f"Limits of {name}", LIMIT_COLUMNS, limits),
    )
    return "\n\n".join(filter(None, sections))


def _settable_rows(part: Component, variables: Iterable[Any]) -> list[list[str]]:
    def allowed(low: float, high: float) -> str:
        if high < math.inf:
            return f"{_number(low)} to {_number(high)}"
        return f"from {_number(low)}" * (low > -math.inf)

    def value(variable: Any) -> str:
        number = part.values[variable.name]
        in_celsius = variable.unit == "K" and not variable.difference
        celsius = show_si(number, "K", False).replace(" ", "\N{NO-BREAK SPACE}")
        return _number(number) + f" ({celsius})" * in_celsius

    return [
        [f"`{x.name}`", value(x), _unit(x), allowed(*x.limits), x.description]
        for x in variables
        if x.name not in part.model.retired
    ]


def _number(value: float) -> str:
    return re.sub(r"e\+?(-?)0?", r"e\1", f"{value:.6g}")


def _unit(variable: Any) -> str:
    return "" if variable.unit == "1" else variable.unit


def _text(value: object) -> str:
    return html.escape(str(value), quote=False).replace("|", "&#124;").replace("*", "&#42;")


def _table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    body = [f"| {' | '.join(map(_text, row))} |" for row in rows]
    head = [f"## {title}", "", f"| {' | '.join(columns)} |", "|---" * len(columns) + "|"]
    return "\n".join([*head, *body]) if body else ""

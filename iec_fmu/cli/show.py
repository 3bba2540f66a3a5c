"""iec-fmu show"""

import inspect
from typing import Annotated, Any

import typer

from iec_fmu.cli import output
from iec_fmu.cli.options import Json


def _describe(name: str) -> dict[str, Any]:
    from iec_fmu import catalog
    from iec_fmu.core.system import System

    component = catalog.load(name)
    model = component.model

    def settable(variables: Any) -> list[dict[str, Any]]:
        return [
            {
                "name": each.name,
                "value": component.values[each.name],
                "unit": each.unit,
                "min": float(each.limits[0]),
                "max": float(each.limits[1]),
                "description": each.description,
            }
            for each in variables
        ]

    arguments: dict[str, Any] = {}
    nodes: dict[str, Any] = {}
    if isinstance(model, System):
        arguments = catalog.build_arguments(catalog.locate(name, "system", catalog.system_files()))
        nodes = dict(model.nodes)
    return {
        "name": component.name,
        "kind": model.kind,
        "description": component.description,
        "source": component.source,
        "notes": "" if nodes else inspect.cleandoc(type(model).__doc__ or ""),
        "arguments": [{"name": key, "value": value} for key, value in arguments.items()],
        "nodes": [{"name": node, "device": part.name} for node, part in nodes.items()],
        "inputs": settable(model.flat_inputs),
        "parameters": settable(model.parameters),
        "options": [
            {
                "name": each.name,
                "value": model.chosen[each.name],
                "allowed": each.allowed,
                "description": each.description,
            }
            for each in model.options
        ],
        "outputs": [
            {"name": each.name, "unit": each.unit, "description": each.description}
            for each in model.flat_outputs
        ],
    }


def command(
    name: Annotated[str, typer.Argument(help="A device's or a system's name or file.")],
    json: Json = False,
) -> None:
    """Show the ports, parameters and outputs of a device or a system."""
    described = _describe(name)
    if json:
        output.print_json(described)
        return
    print(f"{described['name']}: {described['description']}\n")
    for text in (described["notes"], described["source"] and f"Source: {described['source']}"):
        if text:
            print(f"{text}\n")
    for title, rows in described.items():
        if isinstance(rows, list) and rows:
            columns = [column.capitalize() for column in rows[0]]
            output.print_table(title.capitalize(), columns, ([*row.values()] for row in rows))

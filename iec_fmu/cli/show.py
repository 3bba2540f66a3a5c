"""iec-fmu show"""

import inspect
from collections.abc import Iterator
from typing import Annotated, Any

import typer

from iec_fmu.cli import output
from iec_fmu.cli.options import Json, Units, repeated
from iec_fmu.errors import unknown_name
from iec_fmu.units import Display

Table = tuple[str, list[str], list[list[Any]]]


def _describe(name: str, component: Any) -> dict[str, Any]:
    from iec_fmu import catalog
    from iec_fmu.core.system import System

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
        "limits": [
            {
                "output": each.output.name,
                "quantity": each.quantity,
                "unit": each.unit,
                **dict(zip(("min", "max"), each.ends(component.values), strict=True)),
                "flagged": not each.note,
            }
            for each in model.flat_limits
        ],
    }


def _label(unit: Any) -> str:
    return "" if unit.label == "1" else unit.label


def _settable(title: str, variables: Any, component: Any, display: Display) -> Table:
    rows = []
    for each in variables:
        shown = display.variable(each)
        value, low, high = (shown(float(x)) for x in (component.values[each.name], *each.limits))
        rows.append([each.name, value, _label(shown), low, high, each.description])
    return title, ["Name", "Value", "Unit", "Min", "Max", "Description"], rows


def _limits(limits: Any, component: Any, display: Display) -> Table:
    from iec_fmu.core.breaches import limit_writer

    write, rows = limit_writer(display), []
    for each in limits:
        ends = (
            "" if bound is None else write(end, each.unit, each.difference)
            for bound, end in zip(each.bounds, each.ends(component.values), strict=True)
        )
        outside = "noted" if each.note else "flagged"
        rows.append([each.output.name, *ends, outside, each.quantity.rstrip(",")])
    return "Limits", ["Output", "From", "To", "Outside", "Quantity"], rows


def _outputs(outputs: Any, plants: Any, display: Display) -> Table:
    """An output that every plant has stands once."""
    rows, names = {}, {each.name for each in outputs}
    for each in outputs:
        stems = (each.name.removesuffix(plant) for plant in plants if each.name.endswith(plant))
        shared = next((s for s in stems if all(s + plant in names for plant in plants)), None)
        name = each.name if shared is None else f"{shared}PLANT"
        rows[name] = [name, _label(display.variable(each)), each.description]
    return "Outputs", ["Name", "Unit", "Description"], list(rows.values())


def _node(variable: Any) -> str:
    return variable.name.rpartition(".")[0].partition(".")[0]


def _tables(
    component: Any, described: dict[str, Any], parts: list[str], whole: bool, display: Display
) -> Iterator[Table]:
    """A system of stages is long, so it shows its hybrid's equipment, and only names the rest."""
    from iec_fmu.core.showing import plants_table
    from iec_fmu.plants import layout_of

    model, nodes = component.model, {each["name"]: each["device"] for each in described["nodes"]}
    for part in set(parts) - nodes.keys():
        raise unknown_name(f"part of {component.name}", part, nodes)
    layout = layout_of(component)
    layout = layout if layout and layout.design and not whole else None
    opened = {"", *nodes}
    if parts or layout:
        first = next(iter(layout.plants.values())).steps if layout else ()
        opened = set(parts) or {"", *(step.node for step in first)}
    parameters = [each for each in model.parameters if not nodes or _node(each) in opened]
    options = [o for o in model.options if not nodes or _node(o) in opened]
    if not parts:
        yield "Arguments", ["Name", "Value"], [[*row.values()] for row in described["arguments"]]
        yield plants_table(component)  # type: ignore[misc]
        yield "Nodes", ["Name", "Device"], [] if layout else [[*row] for row in nodes.items()]
        yield _settable("Inputs", model.flat_inputs, component, display)
    yield _settable("Parameters", parameters, component, display)
    rows = [[o.name, str(model.chosen[o.name]), o.allowed, o.description] for o in options]
    yield "Options", ["Name", "Value", "Allowed", "Description"], rows
    if layout and not parts:
        others: dict[str, list[str]] = {node: [] for node in nodes if node not in opened}
        for each in (*model.parameters, *model.options):
            others.get(_node(each), []).append(each.name.partition(".")[2])
        rows = [[node, ", ".join(names)] for node, names in others.items() if names]
        yield "Other parts: see --part NAME, or --all", ["Name", "Parameters"], rows
    if not parts:
        yield _outputs(model.plain_outputs, list(layout.plants) if layout else [], display)
    if parts or not layout:
        limits = (x for x in model.flat_limits if x.node.partition(".")[0] in opened)
        yield _limits(limits, component, display)


def command(
    name: Annotated[str, typer.Argument(help="A device's or a system's name or file.")],
    part: Annotated[list[str] | None, repeated("Only this node of a system.")] = None,
    whole: Annotated[bool, typer.Option("--all", help="Every node of a system.")] = False,
    units: Units = "si",
    json: Json = False,
) -> None:
    """Show the variables and limits of a device or system."""
    from iec_fmu import catalog

    component = catalog.load(name)
    described = _describe(name, component)
    if json:
        output.print_json(described)
        return
    tables = list(_tables(component, described, part or [], whole, Display(units)))
    print(f"{described['name']}: {described['description']}\n")
    for text in (described["notes"], described["source"] and f"Source: {described['source']}"):
        if text:
            print(f"{text}\n")
    for title, columns, rows in tables:
        if rows:
            output.print_table(title, columns, rows)

"""Air, devices and results as tables, for the console and for notebooks."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from iec_fmu.units import Display
from iec_fmu.units.display import format_value, is_figure

SI = Display("si")
MOST_ROWS = 12
# Attribute of `Air`, heading, the unit shown, and its size against the attribute's.
_AIR_COLUMNS = (
    ("dry_bulb", "Dry bulb", "°C", 1),
    ("wet_bulb", "Wet bulb", "°C", 1),
    ("dew_point", "Dew point", "°C", 1),
    ("relative_humidity", "RH", "%", 100),
    ("humidity_ratio", "W", "g/kg", 1000),
    ("m_flow", "Flow", "kg/s", 1),
    ("p", "p", "Pa", 1),
)


class Table(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]

    def html(self) -> str:
        """All text is escaped. A table without rows gives nothing."""
        from html import escape

        numeric = [
            any(is_figure(row[index]) for row in self.rows) for index in range(len(self.columns))
        ]

        def line(tag: str, cells: Sequence[Any]) -> str:
            return "<tr>{}</tr>".format("".join(
                f'<{tag} style="text-align:{"right" if right else "left"}">'
                f"{escape(format_value(cell))}</{tag}>"
                for cell, right in zip(cells, numeric, strict=True)
            ))  # fmt: skip

        body = "".join(line("td", row) for row in self.rows)
        return body and (
            f"<p><b>{escape(self.title)}</b></p>" * bool(self.title)
            + f"<table><thead>{line('th', self.columns)}</thead><tbody>{body}</tbody></table>"
        )


def page(*parts: Table | str) -> str:
    """HTML for a notebook. The classes keep Jupyter from reading `$` as mathematics."""
    from html import escape

    body = (part.html() if isinstance(part, Table) else f"<p>{escape(part)}</p>" for part in parts)
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(body)}</div>'


def air_table(title: str, states: Mapping[str, Any], display: Display = SI) -> Table:
    shown = [display.of(unit, name) for name, _, unit, _ in _AIR_COLUMNS]
    headings = [
        f"{column[1]} {unit.label}" for column, unit in zip(_AIR_COLUMNS, shown, strict=True)
    ]
    rows = []
    for port, air in states.items():
        row: list[Any] = [port]
        for (name, _, _, size), unit in zip(_AIR_COLUMNS, shown, strict=True):
            value = getattr(air, name)
            row.append(None if value is None else unit(np.asarray(value, dtype=float)[()] * size))
        rows.append(row)
    return Table(title, ["Port", *headings], rows)


def air_page(air: Any) -> str:
    """A row for each point, under the names that read it back."""
    states = air_table("", {"": air}).rows[0][1:]
    known = [(column, x) for column, x in zip(_AIR_COLUMNS, states, strict=True) if x is not None]
    points = np.column_stack([x.ravel() for x in np.broadcast_arrays(*(x for _, x in known))])
    headings = [f"{name} [{unit}]" for (name, _, unit, _), _ in known]
    rest = [f"The first {MOST_ROWS} of {len(points):,} points."] * (len(points) > MOST_ROWS)
    return page(Table("Air", headings, points[:MOST_ROWS].tolist()), *rest)


def values_table(
    title: str, variables: Iterable[Any], values: Mapping[str, Any], display: Display = SI
) -> Table:
    rows = []
    for each in variables:
        shown = display.variable(each)
        label = "" if shown.label == "1" else shown.label
        rows.append([each.name, shown(values[each.name]), label, each.description])
    return Table(title, ["Name", "Value", "Unit", "Meaning"], rows)


def signals_table(
    title: str, variables: Iterable[Any], values: Mapping[str, Any], display: Display = SI
) -> Table:
    """As `values_table`, with flows by the hour and without rounding's traces of zero."""
    table = values_table(title, variables, values, display)
    rows = (
        (name, 3600 * value, "kg/h", text) if unit == "kg/s" else (name, value, unit, text)
        for name, value, unit, text in table.rows
    )
    return table._replace(rows=[[name, np.round(x, 9), *rest] for name, x, *rest in rows])


def plants_table(component: Any) -> Table:
    """Without rows unless the plants were written as stages."""
    layout = getattr(getattr(component.model, "wiring", None), "layout", None)
    rows = [
        [
            f"{name} (baseline)" if name == layout.baseline else name,
            " → ".join(f"{step.node} ({step.device})" for step in plant.steps),
        ]
        for name, plant in layout.plants.items()
    ] if layout else []  # fmt: skip
    return Table("Plants", ["Name", "What the air meets: node (device)"], rows)


def component_page(component: Any) -> str:
    """A system shows its own values and its parts, but not its parts' values."""
    model, plants = component.model, plants_table(component)
    own = [
        v for v in (*model.inputs, *model.parameters) if "." not in v.name and "__" not in v.name
    ]
    nodes = [
        [node, part.name, part.description] for node, part in getattr(model, "nodes", {}).items()
    ]
    options = [[o.name, model.chosen[o.name], o.description] for o in model.options]
    return page(
        f"{component.name}: {component.description}",
        air_table("Design point", {i.name: component.design_air(i.name) for i in model.inlets}),
        plants if plants.rows else Table("Parts", ["Node", "Device", "Meaning"], nodes),
        values_table("Inputs and parameters", own, component.values),
        Table("Options", ["Name", "Value", "Meaning"], [] if nodes else options),
    )

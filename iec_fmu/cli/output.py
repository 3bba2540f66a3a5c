"""What commands print: tables for people, JSON for programs, and progress on standard error."""

import json
import math
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import zip_longest
from typing import Any

from iec_fmu.progress import Progress
from iec_fmu.units.display import format_value as format_value
from iec_fmu.units.display import is_figure

_ONE_CELL_EACH = re.compile("[ -~°-ÿΑ-ω–−─]*")


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of numbers align right. No text is read as markup, and none is cut short."""
    body = list(rows)
    numeric = [any(is_figure(row[index]) for row in body) for index in range(len(columns))]
    cells = [[format_value(cell) for cell in row] for row in body]
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 200
    lines = _aligned(columns, numeric, cells)
    if not all(len(line) <= width and _ONE_CELL_EACH.fullmatch(line) for line in lines):
        lines = _folded(columns, numeric, cells, width)
    print(title, *lines, "", sep="\n")


def _aligned(columns: Sequence[str], numeric: list[bool], cells: list[list[str]]) -> list[str]:
    headings = (column.split("\n")[::-1] for column in columns)
    head = list(zip_longest(*headings, fillvalue=""))[::-1]
    widths = [max(map(len, column)) for column in zip(*head, *cells, strict=True)]
    lines = [
        "   ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        )
        for row in (*head, *cells)
    ]
    return [*lines[: len(head)], "─" * len(lines[0]), *lines[len(head) :]]


def _folded(
    columns: Sequence[str], numeric: list[bool], cells: list[list[str]], width: int
) -> list[str]:
    """Rich folds long cells and knows every script, but loading it adds a fifth to a run."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, right in zip(columns, numeric, strict=True):
        table.add_column(Text(column), justify="right" if right else "left", overflow="fold")
    for row in cells:
        table.add_row(*map(Text, row))
    console = Console(width=width, color_system=None)
    with console.capture() as captured:
        console.print(table)
    return captured.get().splitlines()


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(data: object) -> None:
    """Strict JSON: a number that is not finite becomes null."""
    print(json.dumps(_plain(data), indent=2, default=str))


def warn(message: str) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def note(message: str) -> None:
    print(f"Note: {message}", file=sys.stderr)


@contextmanager
def progress() -> Iterator[Progress]:
    """Yield `report(task, done, total)`: a bar on a terminal, and one line a task elsewhere."""
    tasks: dict[str, Any] = {}
    bars: list[Any] = []
    with ExitStack() as stack:

        def report(task: str, done: int, total: int) -> None:
            if not sys.stderr.isatty():
                if task not in tasks:
                    tasks[task] = None
                    print(f"{task} ...", file=sys.stderr, flush=True)
                return
            from rich.console import Console
            from rich.markup import escape
            from rich.progress import Progress as Bars

            if not bars:
                bars.append(stack.enter_context(Bars(console=Console(stderr=True))))
            if task not in tasks:
                tasks[task] = bars[0].add_task(escape(task))
            bars[0].update(tasks[task], completed=done, total=total)

        yield report

"""What commands print: tables for people, JSON for programs, and progress on standard error."""

import json
import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from iec_fmu.progress import Progress
from iec_fmu.units.display import format_value as format_value
from iec_fmu.units.display import is_figure


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of numbers align right. No text is read as markup, and none is cut short."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    body = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, column in enumerate(columns):
        numeric = any(is_figure(row[index]) for row in body)
        table.add_column(Text(column), justify="right" if numeric else "left", overflow="fold")
    for row in body:
        table.add_row(*(Text(format_value(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 200)
    console.print(Text(title, style="bold"))
    console.print(table)
    console.print()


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

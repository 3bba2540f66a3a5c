"""The comparison as rows of text, for the terminal and for docs/validation.md."""

from collections.abc import Sequence

from iec_fmu.studies.validation import Comparison
from iec_fmu.studies.validation.figure import Figure, Span

COLUMNS = ("Where", "Figure", "Device", "Basis", "Paper", "Ours", "Deviation", "Allowed", "Result")


def _number(value: float, digits: int = 3) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 4) + 0.0:.{digits}g}"


def _value(value: float | Span | str, digits: int) -> str:
    if isinstance(value, tuple):
        return " to ".join(dict.fromkeys(_number(end, digits) for end in value))
    return value if isinstance(value, str) else _number(value, digits)


def row(figure: Figure) -> list[str]:
    deviation = "" if figure.deviation is None else _number(figure.deviation)
    return [
        figure.where,
        figure.quantity + (f" [{figure.unit}]" if figure.unit else ""),
        figure.device,
        figure.basis,
        _value(figure.published, 4),
        _value(figure.ours, 4),
        deviation if deviation in ("", "0") or deviation[0] == "-" else f"+{deviation}",
        "" if figure.tolerance is None else f"±{_number(figure.tolerance)}",
        ("agrees" if figure.agrees else "MISS") + ", fitted" * figure.fitted,
    ]


def summary(comparisons: Sequence[Comparison]) -> tuple[list[str], list[list[str | int]]]:
    """Columns and rows. Agreement with measurements is kept apart from that with a model."""
    columns = ["Paper", "Measured: agree", "Measured: miss", "Modelled: agree", "Modelled: miss"]
    kinds = [(basis, agrees) for basis in ("measured", "modelled") for agrees in (True, False)]
    return columns, [
        [each.paper, *(sum((f.basis, f.agrees) == kind for f in each.figures) for kind in kinds)]
        for each in comparisons
    ]


def markdown(comparisons: Sequence[Comparison]) -> str:
    def table(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
        lines = ("| " + " | ".join(map(str, cells)) + " |" for cells in (columns, *rows))
        text = "\n".join([next(lines), "|---" * len(columns) + "|", *lines])
        return text.replace("| MISS", "| **MISS**")

    parts = [table(*summary(comparisons))]
    for each in comparisons:
        parts += [f"### {each.title}", table(COLUMNS, [row(figure) for figure in each.figures])]
        parts.append(table(("Not recomputed", "Reason"), list(each.not_recomputed.items())))
    return "\n\n".join(parts)

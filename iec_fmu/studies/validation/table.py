"""The comparison as rows of text, for the terminal and for docs/validation.md."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from iec_fmu.core.showing import Table
from iec_fmu.studies.validation import Comparison, commercial, overview
from iec_fmu.studies.validation.figure import Figure, Span
from iec_fmu.units import Display

COLUMNS = ("Where", "Figure", "Device", "Basis", "Paper", "Ours", "Deviation", "Allowed", "Result")


def _number(value: float, digits: int = 3) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 4) + 0.0:.{digits}g}"


def _value(value: float | Span | str, digits: int) -> str:
    if isinstance(value, tuple):
        return " to ".join(dict.fromkeys(_number(end, digits) for end in value))
    return value if isinstance(value, str) else _number(value, digits)


def _converted(figure: Figure, display: Display) -> Figure:
    """Every figure in K is a difference. Labels and statements keep the paper's units."""
    if figure.deviation is None or figure.tolerance is None:
        return figure
    name = "heat" if figure.unit.startswith("W") else ""
    step = display.of(figure.unit, name, difference=True)
    level = display.of(figure.unit, name, difference=figure.unit == "K")
    published, ours = (
        (level(x[0]), level(x[1])) if isinstance(x, tuple) else level(x)
        for x in (figure.published, figure.ours)
    )
    return replace(
        figure, unit=level.label, published=published, ours=ours,
        deviation=step(figure.deviation), tolerance=step(figure.tolerance),
    )  # fmt: skip


def row(figure: Figure, units: str = "si") -> list[str]:
    figure = _converted(figure, Display(units))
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
    sets = [(each.paper, each.figures) for each in comparisons]
    sets += [
        (f"{each.paper}, other reading", each.inferred) for each in comparisons if each.reading
    ]
    return columns, [
        [name, *(sum((f.basis, f.agrees) == kind for f in figures) for kind in kinds)]
        for name, figures in sets
    ]


def tables(comparisons: Sequence[Comparison], units: str = "si") -> Iterator[Table]:
    yield Table(overview.TITLE, overview.COLUMNS, overview.rows())
    yield Table(commercial.TITLE, commercial.COLUMNS, commercial.rows())
    for each in comparisons:
        yield Table(each.title, COLUMNS, [row(figure, units) for figure in each.figures])
        yield Table("Not recomputed", ("Figure", "Reason"), list(each.not_recomputed.items()))
        if each.reading:
            yield Table(each.reading, COLUMNS, [row(figure, units) for figure in each.inferred])
    yield Table("Summary", *summary(comparisons))


def markdown_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ("| " + " | ".join(map(str, cells)) + " |" for cells in (columns, *rows))
    text = "\n".join([next(lines), "|---" * len(columns) + "|", *lines])
    return text.replace("| MISS", "| **MISS**")


def markdown(comparisons: Sequence[Comparison], units: str = "si") -> str:
    return "\n\n".join(
        f"### {title}\n\n{markdown_table(columns, rows)}"
        for title, columns, rows in tables(comparisons, units)
    )

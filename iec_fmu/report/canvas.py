"""The look that the report's charts share, and their way into the page."""

import base64
import io
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

HYBRID, BASELINE, AUXILIARY, HEAT, WATER = "#0b7285", "#9aa3ab", "#f0b429", "#c2410c", "#4a90d9"
INK, LOSS = "#1f2933", "#b42318"

_STYLE = {
    "axes.axisbelow": True,
    "axes.edgecolor": BASELINE,
    "axes.formatter.useoffset": False,
    "axes.labelcolor": INK,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.sans-serif": ["Segoe UI", "Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "font.size": 10,
    "grid.color": "#e8ebee",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "iec-fmu",  # the same run gives the same bytes
    "text.color": INK,
    "text.parse_math": False,
}


def picture(plot: Callable[..., None], *arguments: Any, height: float = 3.0) -> str:
    """`plot(axes, *arguments)` as an SVG data address, whatever style the user has set."""
    import matplotlib.style
    from matplotlib.figure import Figure

    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text
        figure, file = Figure(figsize=(4.9, height), layout="constrained"), io.BytesIO()
        plot(figure.add_subplot(), *arguments)
        figure.savefig(file, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(file.getvalue()).decode()


def plottable(values: Any) -> Any:
    """NaN, which leaves a gap, for whatever would break an axis."""
    values = np.asarray(values, dtype=float)
    return np.where(np.abs(values) < 1e100, values, np.nan)


def finish(axes: Any, y_label: str) -> None:
    """A grid, thousands' separators, and any legend above the plot, clear of the data."""
    axes.set_ylabel(y_label)
    axes.grid(axis="y")
    if not max(abs(axes.dataLim.y0), abs(axes.dataLim.y1)) > 1e-6:
        axes.set_ylim(0, 1)
    axes.yaxis.set_major_formatter(lambda value, _: f"{round(value, 9) + 0.0:,.10g}")
    legend(axes)


def legend(axes: Any) -> None:
    if count := len(axes.get_legend_handles_labels()[0]):
        axes.figure.legend(
            loc="outside upper center", ncols=count if count < 4 else 2, fontsize=9.5,
            handlelength=1.4, columnspacing=1.2, handletextpad=0.5,
        )  # fmt: skip

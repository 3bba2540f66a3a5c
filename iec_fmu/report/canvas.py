"""The look that all charts share, and their way into a page or a file."""

import base64
import io
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.files import replacing

FORMATS = (".png", ".svg", ".pdf")
HYBRID, BASELINE, AUXILIARY, HEAT, WATER = "#0b7285", "#9aa3ab", "#f0b429", "#c2410c", "#4a90d9"
INK, LOSS = "#1f2933", "#b42318"
PLANTS = (HYBRID, BASELINE, "#d98a4e", "#5b4b8a", "#8fbf6a", "#c25b7c")
"""In the order of a system's plants, the hybrid first."""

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


@contextmanager
def drawing(width: float, height: float) -> Iterator[Any]:
    """A figure in our look, whatever style the user has set. No text in it is mathematics."""
    import matplotlib.style

    from iec_fmu.report.figure import Picture

    with matplotlib.style.context(["default", _STYLE]):
        yield Picture(figsize=(width, height), layout="constrained")


def check_format(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"Cannot plot to '{path}'. End its name in {', '.join(FORMATS)}.")


def save(figure: Any, path: str | os.PathLike[str] | None) -> None:
    if path is not None:
        with replacing(path) as scratch:
            figure.savefig(scratch, dpi=130)


def picture(plot: Callable[..., None], *arguments: Any, height: float = 3.0) -> str:
    """`plot(axes, *arguments)` as an SVG data address."""
    with drawing(4.9, height) as figure:
        plot(figure.add_subplot(), *arguments)
        return address(figure)


def address(figure: Any) -> str:
    """Call it within `drawing`."""
    figure.savefig(file := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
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


def legend(axes: Any, handles: Mapping[str, Any] | None = None) -> None:
    """Matplotlib would hide a label that starts with '_', unless it comes with its handle."""
    if handles is None:
        handles = {
            label: each for each, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
    if count := len(handles):
        axes.figure.legend(
            handles.values(), handles, loc="outside upper center", fontsize=9.5, handlelength=1.4,
            ncols=count if count < 4 or axes.figure.get_figwidth() > 6 else 2, columnspacing=1.2,
            handletextpad=0.5,
        )  # fmt: skip

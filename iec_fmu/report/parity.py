"""The parity plot of a fit: the model against the data, a panel for each quantity."""

import os
import warnings
from typing import Any

import numpy as np

from iec_fmu.files import replacing
from iec_fmu.report.canvas import BASELINE, HEAT, HYBRID, plottable
from iec_fmu.report.sweep_plot import check_format
from iec_fmu.studies.fitting.result import Agreement, Fit

_MOST_COLUMNS = 3
_STYLE = {"axes.formatter.useoffset": False, "legend.frameon": False, "text.parse_math": False}
_SHOWN_AS = {"kg/kg": (1000.0, "g/kg"), "kg/s": (3600.0, "kg/h"), "1": (1.0, "-")}


def shown_as(unit: str) -> tuple[float, str]:
    """The factor and the unit in which people read a quantity."""
    return _SHOWN_AS.get(unit, (1.0, unit))


def plot_parity(result: Fit, path: str | os.PathLike[str]) -> None:
    """To a PNG, SVG or PDF file."""
    import matplotlib.style
    from matplotlib.figure import Figure

    check_format(path)
    count = len(result.quantities)
    columns = min(count, _MOST_COLUMNS)
    rows = -(-count // columns)
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(max(3.9 * columns, 5.5), 3.9 * rows + 0.9), layout="constrained")
        for index, (name, agreement) in enumerate(result.quantities.items(), 1):
            _panel(figure.add_subplot(rows, columns, index), name, agreement, result.validation)
        figure.suptitle(result.device.name)
        figure.legend(
            *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2
        )
        with replacing(path) as scratch:
            figure.savefig(scratch, dpi=130)


def _panel(axes: Any, name: str, agreement: Agreement, validation: str) -> None:
    factor, unit = shown_as(agreement.unit)
    series = [
        plottable(factor * values)
        for values in (
            agreement.measured, agreement.fitted,
            agreement.unseen_measured, agreement.unseen_predicted,
        )
    ]  # fmt: skip
    low, high = np.nanmin(np.concatenate(series)), np.nanmax(np.concatenate(series))
    margin = 0.06 * (high - low) + 1e-3 * abs(high) or 1.0
    ends = low - margin, high + margin
    axes.plot(ends, ends, color=BASELINE, linewidth=1)
    if len(series[2]):
        axes.plot(*series[2:], "o", color=HEAT, mfc="none", mew=0.7, ms=6, label=validation)
    axes.plot(*series[:2], "o", color=HYBRID, ms=3.5, label="fitted points")
    axes.set(xlim=ends, ylim=ends, aspect="equal", xlabel=f"Data [{unit}]", ylabel=f"Fit [{unit}]")
    axes.set_title(name, fontsize=10)
    axes.grid(color="#e8ebee")
    figures = agreement.summary
    error_unit = {"°C": "K", "-": ""}.get(unit, unit)
    text = "\n".join(
        f"{label} {factor * figures[key]:.3g} {error_unit}"
        for label, key in (("RMSD", "rmsd"), ("largest", "max_deviation"))
    )
    axes.text(0.04, 0.96, text, transform=axes.transAxes, va="top", fontsize=9)

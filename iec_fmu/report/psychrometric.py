"""A psychrometric chart of a process, at the site's pressure."""

from typing import Any

import numpy as np

from iec_fmu.physics import moist_air
from iec_fmu.report import canvas
from iec_fmu.report.process import Process, State

_LOOKS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "supply": ("Supply air", canvas.HYBRID, {"linewidth": 2, "zorder": 4}),
    "working": ("Working air", canvas.WATER, {"linewidth": 1.5, "linestyle": "--", "zorder": 3.5}),
    # Broad, so that it shows where the hybrid's line lies on top.
    "baseline": ("Baseline", "#6b7580", {"linewidth": 6, "alpha": 0.3, "zorder": 3}),
}
_MARK_DISTANCE = 12
"""Points between a state and its number."""


def plot(axes: Any, process: Process) -> None:
    t, w = np.array([(state.t, 1000 * state.w) for state in process.states]).T
    dew_point = float(moist_air.dew_point(max(w.min(), 1.0) / 1000, process.pressure))
    left = 5 * np.floor((min(t.min(), max(dew_point, t.min() - 15)) - 3) / 5)
    right, top = 5 * np.ceil((t.max() + 3) / 5), max(4.0, 2 * np.ceil(w.max() * 1.15 / 2))
    crowded = _background(axes, left, right, top, process.pressure)
    for role, (label, colour, style) in _LOOKS.items():
        for start, end, _ in (change for change in process.changes if change[2] == role):
            line = _line(start, end, process.pressure)
            axes.plot(*line, color=colour, label=label, solid_capstyle="round", **style)
            crowded += list(np.column_stack(line))
            label = "_once"
    scale = np.array([300 / (right - left), 220 / top])  # about points on the page
    places = np.column_stack([t, w]) * scale
    taken = [*places, *(point * scale for point in crowded)]
    for state, place in zip(process.states, places, strict=True):
        _mark(axes, state, _clearest(place, taken))
    axes.set(xlim=(left, right), ylim=(0, top), xlabel="Dry bulb, °C")
    axes.set_ylabel("Humidity ratio, g/kg of dry air")
    axes.yaxis.tick_right()
    axes.yaxis.set_label_position("right")
    axes.yaxis.get_major_locator().set_params(integer=True, steps=[1, 2, 5, 10])
    axes.spines["left"].set_visible(False)
    axes.spines["right"].set_visible(True)
    canvas.legend(axes)


def _line(start: State, end: State, pressure: float) -> tuple[Any, Any]:
    """Straight, but along the saturation curve where that would cut through fog."""
    t, w = np.linspace((start.t, start.w), (end.t, end.w), 30).T
    saturated = moist_air.saturation_humidity_ratio(t, pressure)
    w[1:-1] = np.minimum(w, saturated + max(0.0, *(w - saturated)[[0, -1]]))[1:-1]
    return t, 1000 * w


def _background(axes: Any, left: float, right: float, top: float, pressure: float) -> list[Any]:
    """Draw the lines of relative humidity, and return where their labels are."""
    t, labels = np.linspace(left, right, 120), []
    saturated = 1000 * moist_air.saturation_humidity_ratio(t, pressure)
    axes.grid(zorder=0)
    axes.fill_between(t, np.minimum(saturated, top), top, color="white", zorder=1, linewidth=0)
    for percent in (10, 20, 40, 60, 80, 100):
        w = 1000 * moist_air.humidity_ratio_from_relative_humidity(t, percent / 100, pressure)
        colour = canvas.INK if percent == 100 else "#c3cad1"
        axes.plot(t, np.minimum(w, 2 * top), color=colour, linewidth=0.8, zorder=2)
        highest = 0.89 if percent == 80 else 0.96  # clear of its neighbours' labels
        inside = np.flatnonzero((w < highest * top) & (t < right - 0.04 * (right - left)))
        if inside.size and w[inside[-1]] > 0.06 * top:
            labels.append(np.array([t[inside[-1]], w[inside[-1]]]))
            axes.text(
                *labels[-1], f"{percent} %", fontsize=8, color="#6b7580",
                ha="center", va="center", zorder=2.5,
                bbox={"facecolor": "white", "linewidth": 0, "pad": 0.5},
            )  # fmt: skip
    return labels


def _clearest(place: Any, taken: list[Any]) -> Any:
    """The offset for a number that is farthest from lines and other numbers. It is then taken."""
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    offsets = _MARK_DISTANCE * np.column_stack([np.cos(angles), np.sin(angles)])
    distances = np.linalg.norm((place + offsets)[:, None] - np.array(taken), axis=2)
    offset = offsets[(1 / (1 + distances**4)).sum(axis=1).argmin()]
    taken += [place + offset] * 5
    return offset


def _mark(axes: Any, state: State, offset: Any) -> None:
    colour, point = _LOOKS[state.role][1], (state.t, 1000 * state.w)
    layer = 2 + _LOOKS[state.role][2]["zorder"]
    axes.plot(*point, "o", color=colour, markeredgecolor="white", markersize=7, zorder=layer)
    axes.annotate(
        state.mark, point, offset, textcoords="offset points", ha="center", va="center",
        color=colour, fontweight="bold", zorder=7,
    )  # fmt: skip

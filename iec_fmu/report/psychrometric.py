"""The psychrometric chart: of any air, and of a run's process."""

import os
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from iec_fmu.core.air import Air
from iec_fmu.errors import InputError
from iec_fmu.physics import moist_air
from iec_fmu.report import canvas
from iec_fmu.report.wording import Units

_MARK_DISTANCE = 12
"""Points between a state and its name."""
_COLOURS = (canvas.HYBRID, canvas.HEAT, canvas.WATER, "#7b4ea3", "#b7861a", "#6b7580")


def psychrometric_chart(
    air: Any, path: str | os.PathLike[str] | None = None, *, units: str = "si", title: str = ""
) -> Any:
    """Plot air on a psychrometric chart. Returns the Matplotlib figure, and writes any `path`.

    `air` is an `Air`, a list of them, which is joined into a process, or a dict that names either.
    An `Air` of arrays is a cloud of points. The lines of relative humidity are drawn for the
    median pressure of all the states.
    """
    if path is not None:
        canvas.check_format(path)
    groups = [(str(name), list(_states(each))) for name, each in _named(air)]
    everything = [state for _, states in groups for state in states]
    if not any(state.size for state in everything):
        raise InputError("There is no air to plot. Give at least one state.")
    t, w, p = np.concatenate(everything, axis=1)
    with canvas.drawing(7.0, 4.8) as figure:
        chart = Chart(figure.add_subplot(), t, w, float(np.median(p)), Units(units))
        handles, marks = {}, []
        for index, (name, states) in enumerate(groups):
            colour = _COLOURS[index % len(_COLOURS)]
            points = [state[:2, 0] for state in states if state.shape[1] == 1]
            for start, end in pairwise(points):
                handles[name] = chart.join(start, end, color=colour, linewidth=2, zorder=4)
            for cloud in (state for state in states if state.shape[1] > 1):
                handles[name] = chart.scatter(cloud[0], cloud[1], colour)
            names = [name] if len(points) == len(states) == 1 else range(1, len(points) + 1)
            marks += [(at[0], at[1], str(x), colour) for at, x in zip(points, names, strict=True)]
        chart.mark(marks)
        chart.axes.set_title(
            f"{title}, at {chart.pressure_text}" if title else f"At {chart.pressure_text}",
            fontsize=10,
            loc="left",
        )
        handles.pop("", None)
        canvas.legend(chart.axes, handles)
        canvas.save(figure, path)
    return figure


def _named(air: Any) -> list[tuple[Any, Any]]:
    return list(air.items()) if isinstance(air, Mapping) else [("", air)]


def _states(air: Any) -> Iterator[np.ndarray]:
    """Rows of dry bulb, humidity ratio and pressure, without points that are not numbers."""
    for each in air if isinstance(air, list | tuple) else [air]:
        if not isinstance(each, Air):
            raise InputError(
                f"The chart takes Air, not {type(each).__name__}. Give an Air, such as a result's "
                "primary_out, a list of them, or a dict that names them."
            )
        rows = np.broadcast_arrays(each.dry_bulb, each.humidity_ratio, each.p)
        points = np.reshape(rows, (3, -1))
        yield points[:, np.isfinite(points).all(axis=0)]


class Chart:
    """Axes with lines of relative humidity, framed around the states `t` in °C and `w` in kg/kg."""

    def __init__(self, axes: Any, t: Any, w: Any, pressure: float, units: Units) -> None:
        self.axes, self._pressure = axes, pressure
        self._x, self._y = units.of("°C"), units.of("g/kg")
        self.pressure_text = units.text(pressure / 1000, "kPa", "pressure", ".1f")
        dew_point = float(moist_air.dew_point(max(np.min(w), 1e-3), pressure))
        coldest = min(np.min(t), max(dew_point, np.min(t) - 15))
        left, right = 5 * np.floor((coldest - 3) / 5), 5 * np.ceil((np.max(t) + 3) / 5)
        top = max(4.0, 2 * np.ceil(1150 * np.max(w) / 2)) / 1000
        width, height = 58 * axes.figure.get_size_inches()
        self._scale = np.array([width / (right - left), height / top])  # about points on the page
        self._taken: list[Any] = []
        self._background(left, right, top)
        (x0, x1), (y0, y1) = self._shown(np.array([left, right]), np.array([0.0, top]))
        axes.set(xlim=(x0, x1), ylim=(y0, y1), xlabel=f"Dry bulb, {self._x.label}")
        axes.set_ylabel(f"Humidity ratio, {self._y.label} of dry air")
        axes.yaxis.tick_right()
        axes.yaxis.set_label_position("right")
        axes.yaxis.get_major_locator().set_params(integer=True, steps=[1, 2, 5, 10])
        axes.spines["left"].set_visible(False)
        axes.spines["right"].set_visible(True)

    def join(self, start: Any, end: Any, **style: Any) -> Any:
        """Straight, but along the saturation curve where that would cut through fog."""
        t, w = np.linspace(start, end, 30).T
        saturated = moist_air.saturation_humidity_ratio(t, self._pressure)
        w[1:-1] = np.minimum(w, saturated + max(0.0, *(w - saturated)[[0, -1]]))[1:-1]
        self._taken += list(np.column_stack([t, w]) * self._scale)
        return self.axes.plot(*self._shown(t, w), solid_capstyle="round", **style)[0]

    def scatter(self, t: Any, w: Any, colour: str) -> Any:
        many = len(t) > 200
        return self.axes.plot(
            *self._shown(t, w), "o", color=colour, markeredgewidth=0, zorder=3, rasterized=many,
            markersize=2.5 if many else 6, alpha=0.3 if many else 1.0,
        )[0]  # fmt: skip

    def mark(self, states: Sequence[tuple[float, float, str, str]]) -> None:
        """A dot for each t, w, name and colour, with the name where there is most room."""
        places = [np.array(state[:2]) * self._scale for state in states]
        self._taken += places
        for (t, w, name, colour), place in zip(states, places, strict=True):
            point, offset = self._shown(t, w), self._clearest(place)
            self.axes.plot(*point, "o", color=colour, mec="white", markersize=7, zorder=6)
            side = "center" if len(name) < 3 else "right" if offset[0] < -1 else "left"
            self.axes.annotate(
                name, point, offset, textcoords="offset points", ha=side, va="center",
                color=colour, fontweight="bold", zorder=7,
            )  # fmt: skip

    def _shown(self, t: Any, w: Any) -> tuple[Any, Any]:
        return self._x(t), self._y(1000 * w)

    def _background(self, left: float, right: float, top: float) -> None:
        axes, t = self.axes, np.linspace(left, right, 120)
        x, saturated = self._shown(t, moist_air.saturation_humidity_ratio(t, self._pressure))
        edge = self._y(1000 * top)
        axes.grid(zorder=0)
        axes.fill_between(x, np.minimum(saturated, edge), edge, color="white", zorder=1, lw=0)
        for percent in (10, 20, 40, 60, 80, 100):
            w = moist_air.humidity_ratio_from_relative_humidity(t, percent / 100, self._pressure)
            colour = canvas.INK if percent == 100 else "#c3cad1"
            axes.plot(*self._shown(t, np.minimum(w, 2 * top)), color=colour, lw=0.8, zorder=2)
            self._taken += list(np.column_stack([t, w]) * self._scale) * (percent == 100)
            highest = 0.89 if percent == 80 else 0.96  # clear of its neighbours' labels
            inside = np.flatnonzero((w < highest * top) & (t < right - 0.04 * (right - left)))
            if inside.size and w[inside[-1]] > 0.06 * top:
                place = np.array([t[inside[-1]], w[inside[-1]]])
                self._taken.append(place * self._scale)
                axes.text(
                    *self._shown(*place), f"{percent} %", fontsize=8, color="#6b7580",
                    ha="center", va="center", zorder=2.5,
                    bbox={"facecolor": "white", "linewidth": 0, "pad": 0.5},
                )  # fmt: skip

    def _clearest(self, place: Any) -> Any:
        """The offset that is farthest from lines and other names. It is then taken."""
        angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
        offsets = _MARK_DISTANCE * np.column_stack([np.cos(angles), np.sin(angles)])
        distances = np.linalg.norm((place + offsets)[:, None] - np.array(self._taken), axis=2)
        offset = offsets[(1 / (1 + distances**4)).sum(axis=1).argmin()]
        self._taken += [place + offset] * 5
        return offset

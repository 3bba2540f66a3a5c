"""A year of weather at a glance: its days, and its hours on the psychrometric chart."""

from typing import Any

import numpy as np

from iec_fmu.physics import moist_air
from iec_fmu.report import canvas
from iec_fmu.report.psychrometric import Chart
from iec_fmu.report.wording import Units
from iec_fmu.weather import Weather

_MOST_DAYS_BY_STEP = 31


def weather_figure(weather: Weather, units: str = "si") -> Any:
    shown = Units(units)
    t, w, p = weather.dry_bulb_C, weather.humidity_ratio, weather.pressure_Pa
    with canvas.drawing(10.5, 4.0) as figure:
        course, states = figure.subplots(1, 2, width_ratios=(3, 2), gridspec_kw={"wspace": 0.06})
        _course(course, weather, shown)
        chart = Chart(states, t, w, float(np.median(p)), shown)
        chart.scatter(t, w, canvas.HYBRID)
        states.set_title(f"Every step, at {chart.pressure_text}", fontsize=10, loc="left")
        figure.suptitle(weather.location or weather.name, x=0.01, ha="left", fontweight="bold")
    return figure


def _course(axes: Any, weather: Weather, units: Units) -> None:
    from matplotlib.dates import ConciseDateFormatter

    t, degrees = weather.dry_bulb_C, units.of("°C")
    wet_bulb = moist_air.wet_bulb(t, weather.humidity_ratio, weather.pressure_Pa)
    days, starts = np.unique(weather.time.astype("datetime64[D]"), return_index=True)
    is_short = len(days) <= _MOST_DAYS_BY_STEP
    for label, values, colour in (("Dry", t, canvas.HEAT), ("Wet", wet_bulb, canvas.WATER)):
        style = {"color": colour, "label": f"{label} bulb"}
        if is_short:
            axes.plot(weather.time, degrees(values), **style)
        else:
            ends = (degrees(end.reduceat(values, starts)) for end in (np.minimum, np.maximum))
            axes.fill_between(days, *ends, alpha=0.55, linewidth=0, **style)
    locator = axes.xaxis.get_major_locator()
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, show_offset=False))
    axes.margins(x=0)
    axes.set_title("Each step" if is_short else "Each day's range", fontsize=10, loc="left")
    axes.set_ylabel(degrees.label)
    axes.grid(axis="y")
    axes.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)

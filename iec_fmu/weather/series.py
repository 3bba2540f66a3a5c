"""The weather that a run steps through."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from iec_fmu.views import show

NOMINAL_YEAR = 2023
"""The year given to a typical year. Like an EPW file's, it begins on a Sunday."""


def place_name(*parts: str) -> str:
    printable = ("".join(filter(str.isprintable, part)).strip() for part in parts)
    return ", ".join(part for part in printable if part.strip("-"))


@dataclass(frozen=True, eq=False, repr=False)
class Weather:
    """Outdoor air at equal steps. Make one with `load_weather`."""

    name: str
    time: np.ndarray
    """The start of each step in local standard time, as datetime64[s]; strictly increasing."""
    step_s: float
    dry_bulb_C: np.ndarray
    humidity_ratio: np.ndarray
    """kg per kg of dry air, never above saturation."""
    pressure_Pa: np.ndarray
    repairs: tuple[str, ...] = ()
    """One sentence for each way in which these values differ from the source's."""
    format: str = ""
    location: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    """Where each quantity was read from, and in which unit."""
    path: str = ""
    """The file that it was read from, if any."""
    design: str = ""
    """Where sizing finds its conditions: a .ddy file, 'header' or 'year'. Empty: automatic."""

    def __len__(self) -> int:
        return len(self.time)

    def __repr__(self) -> str:
        return f"<Weather '{self.name}': {len(self)} steps of {self.step_s:g} s>"

    def only(self, steps: np.ndarray) -> "Weather":
        """The weather at these steps, which a mask or rising indices pick."""
        return replace(
            self,
            time=self.time[steps],
            dry_bulb_C=self.dry_bulb_C[steps],
            humidity_ratio=self.humidity_ratio[steps],
            pressure_Pa=self.pressure_Pa[steps],
        )

    def _repr_html_(self) -> str:
        return show("notebook.weather_html", self)

    def plot(self, units: str = "si") -> Any:
        """A Matplotlib figure of the temperatures in time, and on the psychrometric chart."""
        return show("weather_plot.weather_figure", self, units)

    def table(self, units: str = "si") -> Any:
        """A pandas table of the steps, in `si` or `ip` units. `load_weather` reads it back."""
        import pandas as pd

        from iec_fmu.physics import moist_air
        from iec_fmu.units import Display

        t, w, p = self.dry_bulb_C, self.humidity_ratio, self.pressure_Pa
        columns = {}
        for name, unit, values in (
            ("dry_bulb", "°C", t),
            ("wet_bulb", "°C", moist_air.wet_bulb(t, w, p)),
            ("dew_point", "°C", moist_air.dew_point(w, p)),
            ("relative_humidity", "%", 100.0 * moist_air.relative_humidity(t, w, p)),
            ("humidity_ratio", "g/kg", 1000.0 * w),
            ("pressure", "Pa", p),
        ):
            shown = Display(units).of(unit, name)
            columns[f"{name} [{shown.label}]"] = shown(values)
        return pd.DataFrame(columns, pd.Index(self.time, name="time"))

    def summary(self) -> dict[str, Any]:
        """What `iec-fmu weather --json` prints."""
        summary: dict[str, Any] = {
            "name": self.name,
            "format": self.format,
            "location": self.location,
            "rows": len(self),
            "step_s": self.step_s,
            "hours": len(self) * self.step_s / 3600.0,
            "start": str(self.time[0]),
            "end": str(self.time[-1] + np.timedelta64(round(self.step_s), "s")),
        }
        for quantity in ("dry_bulb_C", "humidity_ratio", "pressure_Pa"):
            values = getattr(self, quantity)
            summary[f"mean_{quantity}"] = float(values.mean())
            summary[f"min_{quantity}"] = float(values.min())
            summary[f"max_{quantity}"] = float(values.max())
        return summary | {"columns": dict(self.columns), "repairs": list(self.repairs)}

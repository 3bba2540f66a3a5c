"""The weather that a run steps through."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

NOMINAL_YEAR = 2023
"""The year given to a typical year. Like an EPW file's, it begins on a Sunday."""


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

    def __len__(self) -> int:
        return len(self.time)

    def __repr__(self) -> str:
        return f"<Weather '{self.name}': {len(self)} steps of {self.step_s:g} s>"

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

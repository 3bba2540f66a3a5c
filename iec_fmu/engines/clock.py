"""The time that FMUs are told."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

DAY_S = 86400.0


@dataclass(frozen=True)
class Clock:
    """`steps` equal steps, in seconds since the start of a year."""

    start_s: float
    step_s: float
    steps: int
    skipped_s: float = 0.0
    """By how much the weather's last row is later than equal steps would make it."""

    @classmethod
    def of_weather(cls, time: Any, step_s: float, steps: int) -> "Clock":
        """`time` holds the start of each step. Without it, the year starts with the first."""
        if time is None:
            return cls(0.0, step_s, steps)
        seconds = (time - time[0].astype("datetime64[Y]")) / np.timedelta64(1, "s")
        skipped = seconds[-1] - seconds[0] - step_s * (steps - 1)
        return cls(float(seconds[0]), step_s, steps, float(skipped))

    def at(self, step: Any) -> Any:
        return self.start_s + step * self.step_s

    @property
    def stop_s(self) -> float:
        """A whole number of days after the start, as EnergyPlus insists."""
        return self.start_s + DAY_S * math.ceil(self.steps * self.step_s / DAY_S)

    def warn_of_gaps(self, fmu_name: str) -> None:
        if self.skipped_s > DAY_S:  # a year without its 29 February is near enough
            warnings.warn(
                f"The weather has gaps, but the time of '{fmu_name}' runs on without them, and "
                f"ends {self.skipped_s / DAY_S:.0f} days behind. Run each period on its own.",
                stacklevel=2,
            )

"""From a name or a path to `Weather`."""

from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu.errors import unknown_name
from iec_fmu.physics.moist_air import saturation_humidity_ratio
from iec_fmu.weather.bundled import CLIMATES, load_climate
from iec_fmu.weather.series import Weather


def load_weather(source: Any, **options: Any) -> Weather:
    """Read a bundled climate or an EPW file."""
    if isinstance(source, Weather):
        return source
    if source in CLIMATES:
        return load_climate(source)
    path = Path(source)
    if not path.is_file():
        raise unknown_name("climate", str(source), CLIMATES)
    lines = path.read_text(encoding="latin-1").splitlines()
    t, dew, p = np.loadtxt(lines[8:], delimiter=",", usecols=(6, 7, 9), unpack=True)
    step = 3600 // int(lines[7].split(",")[2])
    time = np.datetime64("2023-01-01", "s") + step * np.arange(len(t))
    w = saturation_humidity_ratio(np.minimum(dew, t), p)
    return Weather(path.name, time, float(step), t, w, p, format="EPW")

"""The climates that ship with the package: NREL's typical years, written by bundle_weather.py."""

from pathlib import Path

import numpy as np

from iec_fmu.physics.moist_air import saturation_humidity_ratio
from iec_fmu.weather.series import NOMINAL_YEAR, Weather

CLIMATES = ("miami", "golden", "chicago", "tucson")
FOLDER = Path(__file__).parent / "climates"


def load_climate(name: str) -> Weather:
    """The tables are known to be clean, so this skips the readers and the time to import them."""
    lines = (FOLDER / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    header = lines.index("dry_bulb_C,dew_point_C,pressure_hPa")
    dry_bulb, dew_point, hectopascals = np.loadtxt(lines[header + 1 :], delimiter=",").T.copy()
    pressure = 100.0 * hectopascals
    return Weather(
        name=name,
        time=np.datetime64(f"{NOMINAL_YEAR}-01-01", "s") + 3600 * np.arange(len(dry_bulb)),
        step_s=3600.0,
        dry_bulb_C=dry_bulb,
        humidity_ratio=saturation_humidity_ratio(np.minimum(dew_point, dry_bulb), pressure),
        pressure_Pa=pressure,
        format="bundled",
        location=lines[0].removeprefix("# "),
        columns={"time": "a nominal year", "dry_bulb": "°C", "dew_point": "°C", "pressure": "hPa"},
    )

"""The pressure at the site: from its column, unless that is corrected to sea level."""

import re
from dataclasses import replace

import numpy as np

from iec_fmu.physics.moist_air import STANDARD_PRESSURE, pressure_at_elevation
from iec_fmu.weather.options import FLAG
from iec_fmu.weather.readings import Reader
from iec_fmu.weather.timeline import MOST_FILLED_SHARE

_USUAL_SPREAD = 0.05  # of the standard atmosphere: about 400 m of elevation
_SEA_LEVEL_SPREAD = 0.025
_BAROMETER = re.compile(r"(?i)^(?!.*(abs|station)).*baro")  # which is usually set to sea level
_REDUCED = re.compile(r"(?i)pressure.{0,40}(?<!above )sea.level|sea.level pressure")
_MONTH_S = 28 * 86_400


def _from_elevation(reader: Reader) -> tuple[np.ndarray, str]:
    elevation, steps = reader.elevation, len(reader.timeline.time)
    standard = pressure_at_elevation(elevation or 0.0)
    if elevation is None:
        reader.repairs.append(
            "The file gives no station pressure and no elevation, so sea level was assumed for "
            f"all {steps:,} steps. Give the site's elevation in m or ft with "
            f"{FLAG}elevation=HEIGHT."
        )
    else:
        reader.repairs.append(
            f"Took the pressure for all {steps:,} steps from the elevation of "
            f"{elevation:g} m: {standard:,.0f} Pa."
        )
    return np.full(steps, standard), f"the standard atmosphere at {elevation or 0.0:g} m"


def read_pressure(reader: Reader) -> tuple[np.ndarray, str]:
    """The pressure of each step, and where it came from."""
    options, repairs, timeline = reader.options, reader.repairs, reader.timeline
    is_given = "pressure" in reader.records.columns and options.pressure_column != "none"
    reading = reader.read("pressure", options.pressure_unit) if is_given else None
    if reading is None:
        return _from_elevation(reader)
    name, elevation = reader.records.columns["pressure"].header.text, reader.elevation
    if reader.records.is_airport:  # which often lack it for days
        timeline = replace(timeline, max_gap_hours=np.inf, most_filled=1.0, follows_days=False)
        if np.isnan(reading.values).mean() > 1 - MOST_FILLED_SHARE and elevation is not None:
            repairs.append(f"Column '{name}' is mostly empty, and was not used.")
            return _from_elevation(reader)
    mean = float(np.nanmean(reading.values))
    excess = mean / pressure_at_elevation(elevation or 0.0) - 1.0
    like_sea_level = abs(mean / STANDARD_PRESSURE - 1.0) < _SEA_LEVEL_SPREAD
    if like_sea_level and excess > _USUAL_SPREAD and options.pressure_column is None:
        repairs.append(
            f"Column '{name}' averages {mean:,.0f} Pa, which at {elevation:g} m can only be a "
            "sea-level pressure, so it was not used. To use it anyway, give "
            f"{FLAG}pressure_column=NAME."
        )
        return _from_elevation(reader)
    repairs.extend(reading.notes)
    is_long = len(timeline.time) * timeline.step >= _MONTH_S  # so that highs and lows cancel
    if elevation is None:
        titles = (" ".join(cells)[:500] for _, cells in reader.records.table.titles)
        if like_sea_level and (_BAROMETER.search(name) or any(map(_REDUCED.search, titles))):
            repairs.append(
                f"Column '{name}' may be a sea-level pressure and not the site's. "
                f"At a high site, give {FLAG}elevation=HEIGHT."
            )
    elif abs(excess) > _USUAL_SPREAD or (is_long and like_sea_level and excess > _SEA_LEVEL_SPREAD):
        repairs.append(
            f"The mean pressure of {mean:,.0f} Pa was kept, although {mean / (1 + excess):,.0f} Pa "
            f"is usual at {elevation:g} m. If it is corrected to sea level, use the elevation "
            f"with {FLAG}pressure_column=none."
        )
    pressure = timeline.filled(reading.values, "pressure", repairs)
    return pressure, reader.describe("pressure", reading)

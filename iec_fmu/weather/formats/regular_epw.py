"""The quick way to read an EPW file that is one whole year and needs no repair.

It gives exactly what `epw.py` and the shared checks would, or None to leave the file to them. It
imports none of them, since that alone takes longer than it does.
"""

import re
from itertools import chain
from pathlib import Path

import numpy as np

from iec_fmu.physics import moist_air
from iec_fmu.weather.calendar import day_of, month_of
from iec_fmu.weather.series import NOMINAL_YEAR, Weather, place_name

# From the barest hourly year to one of five-minute rows. Larger files go to the full reader.
_LEAST_BYTES, _MOST_BYTES = 250_000, 30_000_000
_NUMBER = r" ?-?\d+(?:\.\d+)? ?"
_HEADER = re.compile(
    rf'LOCATION,([^,"\n]*),([^,"\n]*),([^,"\n]*),[^,"\n]*,[^,"\n]*(?:,{_NUMBER}){{3}},'
    r" ?(-?\d{1,4}(?:\.\d\d?)?) ?\r?\n"
    r"DESIGN .*\nTYPICAL.*\nGROUND .*\nHOLIDAYS.*\nCOMMENTS.*\nCOMMENTS.*\n"
    r"DATA PERIODS,1,\d+,[\w ]*,\w*, ?0?1/ ?0?1, ?12/31\r?\n"
)
_POSITIONS = (0, 1, 2, 3, 4, 6, 7, 8, 9, 10)
_FIELDS = np.dtype([("time", np.int64, 5), ("air", float, 4), ("next", "S1")])
_SPARE_WIDTH = 24
_SOURCES = {
    "dry_bulb": "column 'dry bulb', in °C",
    "dew_point": "column 'dew point', in °C",
    "pressure": "column 'pressure', in Pa",
}


def _time(fields: np.ndarray) -> tuple[np.ndarray, bool] | None:
    """The start of each step and whether the year is the file's, if the rows run through a year."""
    years, month, day, hour, minute = fields
    days = 366 if len(years) % 8784 == 0 else 365
    per_hour, left_over = divmod(len(years), 24 * days)
    is_own = bool((years == years[0]).all())
    year = years[0] if is_own else NOMINAL_YEAR + days - 365
    if (
        left_over
        or per_hour not in (1, 2, 4, 6, 12)
        or not 1800 <= years.min() <= years.max() <= 2400
    ):
        return None
    dates = np.arange(f"{year}", f"{year + 1}", dtype="datetime64[D]")
    steps = np.arange(len(years))
    minutes = steps % per_hour * (60 // per_hour)
    is_regular = (
        len(dates) == days
        and (month == np.repeat(month_of(dates), 24 * per_hour)).all()
        and (day == np.repeat(day_of(dates), 24 * per_hour)).all()
        and (hour == steps // per_hour % 24 + 1).all()
        and ((minute == minutes).all() or (minute == minutes + 60 // per_hour).all())
    )
    time = dates[0].astype("datetime64[s]") + 3600 // per_hour * steps
    return (time, is_own) if is_regular else None


def _humidity_ratio(air: np.ndarray, elevation: float) -> np.ndarray | None:
    """None unless every value is well clear of a missing code, a repair and a warning."""
    t, dew_point, percent, p = air
    is_sound = (
        ((t > -70) & (t < 70) & (dew_point > -90) & (dew_point <= t)).all()
        and ((percent > 0) & (percent <= 110) & (p > 45_000) & (p < 115_000)).all()
        and dew_point.min() < dew_point.max()
        and percent.max() > 2
        and -500 <= elevation <= 6000
    )
    if (
        not is_sound
        or not -0.049 < p.mean() / moist_air.pressure_at_elevation(elevation) - 1 < 0.024
    ):
        return None
    # 99,999 Pa is a code, unless a neighbour is near it.
    for row in np.flatnonzero(abs(p - 99_999) < 0.01):
        beside = p[max(row - 1, 0) : row + 2]
        if not ((abs(beside - p[row]) <= 500) & (abs(beside - p[row]) > 0.01)).any():
            return None
    ratio, saturated = (moist_air.saturation_humidity_ratio(x, p) for x in (dew_point, t))
    other = moist_air.humidity_ratio_from_relative_humidity(t, percent / 100, p)
    return np.minimum(ratio, saturated) if (abs(ratio - other) / saturated).mean() < 0.045 else None


def _header_and_fields(path: Path) -> tuple[re.Match[str], np.ndarray] | None:
    if not path.is_file() or not _LEAST_BYTES < path.stat().st_size < _MOST_BYTES:
        return None
    with path.open("rb") as file:
        header = b"".join(file.readline(20_000) for _ in range(8))
        try:
            found = _HEADER.fullmatch(header.decode("utf-8"))
        except UnicodeDecodeError:
            found = _HEADER.fullmatch(header.decode("cp1252", errors="replace"))
        first = file.readline(20_000)
        *_, unread = fields = first.split(b",", len(_POSITIONS) + 1)
        if not found or len(fields) <= len(_POSITIONS) + 1:
            return None
        # Lines are cut short to save time. That the next field starts shows the pressure is whole.
        width = len(first) - len(unread) + _SPARE_WIDTH
        rows = (line[:width] for line in chain([first], file))
        return found, np.loadtxt(
            rows,
            _FIELDS,
            comments=None,
            delimiter=",",
            usecols=_POSITIONS,
            ndmin=1,
            encoding="latin-1",
        )


def read_regular_epw(path: Path) -> Weather | None:
    try:
        read = _header_and_fields(path)
    except (OSError, ValueError):
        return None
    if read is None:
        return None
    found, fields = read
    air = fields["air"].T.copy()
    dated = _time(fields["time"].T)
    ratio = _humidity_ratio(air, float(found[4])) if dated else None
    if dated is None or ratio is None:
        return None
    time, has_own_year = dated
    return Weather(
        name=path.name,
        time=time,
        step_s=float((time[1] - time[0]).astype(int)),
        dry_bulb_C=air[0],
        humidity_ratio=ratio,
        pressure_Pa=air[3],
        format="EPW",
        location=place_name(*found.groups()[:3]),
        columns={"time": "the file's dates" if has_own_year else "a nominal year", **_SOURCES},
    )

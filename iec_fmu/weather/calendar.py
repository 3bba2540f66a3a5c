"""Calendar arithmetic on arrays of times: datetime64, or whole seconds since 1970."""

import numpy as np

HOUR, DAY = 3600, 86_400
SATURDAY, SUNDAY = 5, 6


def start_of(year: np.ndarray | int, month: np.ndarray | int = 1) -> np.ndarray:
    """In seconds since 1970. Month 13 is January of the next year."""
    months = np.asarray(12 * (year - 1970) + month - 1).astype("datetime64[M]")
    return months.astype("datetime64[s]").astype(np.int64)


def year_of(time: np.ndarray) -> np.ndarray:
    return _in_units(time, "Y").astype(int) + 1970


def month_of(time: np.ndarray) -> np.ndarray:
    """From 1 to 12."""
    return _in_units(time, "M").astype(int) % 12 + 1


def day_of(time: np.ndarray) -> np.ndarray:
    """The day of the month, from 1."""
    return (_in_units(time, "D") - _in_units(time, "M")).astype(int) + 1


def weekday_of(time: np.ndarray) -> np.ndarray:
    """From 0 for Monday."""
    return (_in_units(time, "D").astype(int) + 3) % 7  # 1970 began on a Thursday


def _in_units(time: np.ndarray, unit: str) -> np.ndarray:
    return time.astype("datetime64[s]").astype(f"datetime64[{unit}]")

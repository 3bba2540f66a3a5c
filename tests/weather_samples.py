"""Short spells of weather for tests that do not need a year."""

from dataclasses import replace

from iec_fmu import load_weather


def sampled(name, every=73):
    """Every nth hour of a bundled year, replayed as consecutive hours."""
    year = load_weather(name)
    series = {
        field: getattr(year, field)[::every]
        for field in ("dry_bulb_C", "humidity_ratio", "pressure_Pa")
    }
    return replace(year, time=year.time[: len(series["dry_bulb_C"])], **series)

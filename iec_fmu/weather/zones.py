"""Time zones: from whatever clock a file keeps to the site's standard time."""

import re
from dataclasses import dataclass, replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.tables import Column, Table
from iec_fmu.weather.calendar import DAY, HOUR
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.records import Repairs, Stamps

_UTC = r"(?:utc|gmt|zulu)(?![a-z])"
_IN_HEADER = re.compile(rf"(?i){_UTC}\s*(?:([+-])(\d\d?):?(\d\d)?)?")
# "Times are in UTC", but not "Printed at 12:00 UTC", "Time zone: UTC-7" or "hours from UTC".
_IN_TITLE = re.compile(rf"(?i)(?:time|date|zone|zeit|stamp)(?:(?!from|\d:\d).)*\b{_UTC}(.*)")
_SHORTEST_CYCLE_K = 1.5


@dataclass(frozen=True)
class Zone:
    """What a format or its titles say of the clock, in hours ahead of UTC."""

    stamps: float | None = None
    standard: float | None = None
    """The site's standard time, where that is known."""
    longitude: float | None = None
    is_assumed: bool = False
    """The source writes UTC unless it is asked for another zone, and the file does not say."""


def titled_zone(stamps: float | None, longitude: float | None, local: float | None = None) -> Zone:
    """From a title's time zone. Zero is the site's own only near Greenwich."""
    is_british = stamps == 0 and longitude is not None and -25 < longitude < 2
    return Zone(stamps, 0.0 if local is None and is_british else local)


def named_offset(table: Table, column: Column | None) -> float | None:
    """The hours ahead of UTC that the time column's header, or else a title, gives."""
    header = f"{column.header.text} {column.header.unit}" if column else ""
    if found := _IN_HEADER.search(header):
        hours = int(found[2] or 0) + int(found[3] or 0) / 60
        return -hours if found[1] == "-" else hours
    for _, cells in table.titles:
        found = _IN_TITLE.search(" ".join(cells)[:300])
        if found and not re.match(r"(?i)\W*(offset|0*[1-9])", found[1]):
            return 0.0
    return None


def _utc_warning(zone: Zone, flag: str) -> str:
    caveat = " (unless another zone was chosen at the source)" if zone.is_assumed else ""
    warning = (
        f"The times are in UTC{caveat}, which shifts any schedule. "
        f"To move them to local time, give {flag}utc_offset=HOURS"
    )
    if zone.longitude is None:
        return f"{warning}."
    return f"{warning}; solar time at this longitude is UTC{zone.longitude / 15:+.1f}."


def in_standard_time(
    table: Table,
    stamps: Stamps,
    written: np.ndarray,
    zone: Zone,
    options: Options,
    repairs: Repairs,
) -> Stamps:
    """`written` are the seconds ahead of UTC that the stamps themselves give, or NaN."""
    offsets = written
    if np.isnan(written).all():
        if zone.stamps is None and options.utc_offset is None:
            return replace(stamps, may_be_utc=zone.standard is None)
        offsets = np.full(len(table), HOUR * (zone.stamps or 0.0))
    elif np.isnan(written).any():
        raise InputError(
            f"{table.where(int(np.isnan(written).argmax()))}: this time has no offset from UTC, "
            "but others do. Give every row one, or none."
        )
    else:
        zone = replace(zone, is_assumed=False)
    hours = zone.standard if options.utc_offset is None else options.utc_offset
    standard = offsets.min() if hours is None else HOUR * hours
    moved = np.flatnonzero(offsets != standard)
    repairs.count_rows(f"Moved {{}} to standard time, UTC{standard / HOUR:+g}", table, moved)
    if hours is None and not offsets.any():
        repairs.append(_utc_warning(zone, table.flag))
    if offsets is not written and offsets.any() and not moved.size:
        return stamps  # a title may name the standard zone of a clock that keeps summer time
    # Moved by one step, whole days would otherwise pass for stamps at the end of each step.
    is_whole_days = moved.size == len(table) and stamps.seconds.min() % DAY == 0
    return replace(
        stamps,
        seconds=stamps.seconds + np.round(standard - offsets).astype(np.int64),
        mark=stamps.mark or ("start" if is_whole_days else None),
        may_have_daylight_saving=False,
    )


def time_zone_warning(time: np.ndarray, step: int, dry_bulb: np.ndarray) -> list[str]:
    """A warning if the daily peak is at an unlikely hour, which suggests stamps in UTC."""
    days = len(time) * step // DAY
    if days < 2:
        return []
    whole = slice(days * DAY // step)
    phase = np.exp(2j * np.pi * (time[whole].astype(np.int64) % DAY) / DAY)
    cycle = 2 * np.mean((dry_bulb[whole] - dry_bulb[whole].mean()) * phase)
    peak = np.angle(cycle) % (2 * np.pi) * 24 / (2 * np.pi)
    # Over a few days a front can move the peak far, so only the night is suspect.
    earliest, latest = (10.5, 18.5) if days >= 28 else (3.0, 20.0)
    if abs(cycle) < _SHORTEST_CYCLE_K or earliest <= peak <= latest:
        return []
    return [
        f"The days are warmest at about {round(peak) % 24:02}:00. If the times are in UTC, they "
        f"shift any schedule. To move them to local time, give {FLAG}utc_offset=HOURS."
    ]

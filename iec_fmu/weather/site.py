"""What the rows above the data say about the site."""

import re
from itertools import pairwise

from iec_fmu.tables.numbers import parse_number
from iec_fmu.tables.text import Row

_ELEVATION = re.compile(
    r"\b(?:elevation|elev|altitude)\b\W{0,4}?(?P<before>m|ft|feet)?[\s)\]:=]*"
    r"(?P<value>-?\d+(?:[.,]\d+| \d{3}\b)*)\s*(?P<after>ft|feet)?",
    re.IGNORECASE,
)
FOOT = 0.3048


def elevation_in(text: str, unit: str = "") -> float | None:
    """In m, or None if the text is no site's elevation."""
    # No site's elevation is known to the millimetre, so 1,650 and 1.650 are both thousands.
    value = parse_number(text, decimal_mark="")
    if value is not None and value > 15_000:
        value = parse_number(text.replace(",", "."))
    if value is None:
        return None
    metres = value * (FOOT if unit.lower() in ("ft", "feet") else 1.0)
    return metres if -500.0 <= metres <= 6000.0 else None


def place_name(*parts: str) -> str:
    printable = ("".join(filter(str.isprintable, part)).strip() for part in parts)
    return ", ".join(part for part in printable if part.strip("-"))


def _is_position(cells: list[str]) -> bool:
    """Whether these are a latitude, a longitude, and a time zone that suits the longitude."""
    latitude, longitude, zone = map(parse_number, cells)
    if latitude is None or longitude is None or zone is None:
        return False
    return abs(latitude) <= 90 and zone % 0.25 == 0 and abs(longitude / 15 - zone) < 3.5


def epw_site(rows: list[Row]) -> tuple[str, float | None]:
    """The place and elevation on a LOCATION line, which .mos files keep as a comment."""
    for _, cells in rows:
        if re.match(r"#?\s*location\b", cells[0], re.IGNORECASE):
            if sum(map(bool, cells)) < 5 or "," in cells[0]:  # not split by the data's separator
                cells = " ".join(cells).split(",")
            # A comma in the name moves the latitude, longitude, time zone and elevation along.
            starts = range(6, len(cells) - 3)
            first = next((i for i in starts if _is_position(cells[i : i + 3])), 6)
            elevation = elevation_in(cells[first + 3]) if starts else None
            return place_name(*cells[1 : first - 2]), elevation
    return "", None


def labelled_values(titles: list[Row]) -> dict[str, str]:
    """The fields of a row of labels that has its values in the row below, as NSRDB's do."""
    for (_, labels), (_, values) in pairwise(titles):
        found = {label.lower(): value for label, value in zip(labels, values, strict=False)}
        if "latitude" in found and "elevation" in found:
            return found
    return {}


def titled_elevation(titles: list[Row]) -> float | None:
    """From a title such as `Elevation: 1650 m`."""
    for _, cells in titles:
        for text in (",".join(cells), " ".join(cells)):
            if found := _ELEVATION.search(text):
                value = found["value"]
                if not re.fullmatch(r"-?\d+,\d{3}", value):  # the next cell may have been joined on
                    value = value.split(",")[0]
                return elevation_in(value, found["before"] or found["after"] or "")
    return None

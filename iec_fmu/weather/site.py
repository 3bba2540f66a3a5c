"""What the rows above the data say about the site."""

import re
from dataclasses import dataclass
from itertools import pairwise

from iec_fmu.tables import Header, Table
from iec_fmu.tables.numbers import is_number, parse_number
from iec_fmu.tables.text import Row
from iec_fmu.units import find_unit
from iec_fmu.weather.series import place_name

_LENGTH = r"(?:m|met(?:er|re)s?|ft|feet)\b"
_HEIGHT = (
    r"elevation|elev|altitude|(?:station|site)\W?height|h(?:ö|oe|.{1,2})he(?:nlage)?"
    r"|stationsh(?:ö|oe)he|(?:height|alt)(?= above (?:mean )?sea)|alt"
)
_ABOVE_SEA = (
    r"above (?:mean )?sea.level|a\.?m?\.?s\.?l|msl|(?:ü|ue|.{1,2})(?:ber|\.)? ?(?:NN|NHN|M\b)"
)
_NUMBER = r"-?\d+(?:[.,]\d+| \d{3}\b)*"
_ELEVATIONS = [
    rf"(?<![^\W_])(?:{_HEIGHT})(?:\W+(?:{_ABOVE_SEA}))?[\W_]{{0,4}}?(?:in )?(?P<before>{_LENGTH})?"
    rf"(?: ?(?:{_ABOVE_SEA}))?[\s)\]:=.]*(?P<value>{_NUMBER})\s*(?P<after>{_LENGTH})?",
    rf"(?P<before>)(?<![\d.,])(?P<value>-?\d+(?:[.,]\d+| \d{{3}}\b)*)\s*(?P<after>{_LENGTH})"
    rf"\s*(?:{_ABOVE_SEA})",
    rf"(?P<before>)\belevation\b[^=]*=\s*(?P<value>{_NUMBER})\s*(?P<after>{_LENGTH})",
]
_LABELS = {
    "lat": "latitude", "lon": "longitude", "lng": "longitude", "long": "longitude",
    "elev": "elevation", "altitude": "elevation", "alt": "elevation", "site elevation": "elevation",
    "station elevation": "elevation", "tz": "time zone", "timezone": "time zone", "region": "state",
}  # fmt: skip


@dataclass(frozen=True)
class Site:
    place: str = ""
    elevation: float | None = None
    latitude: float | None = None
    longitude: float | None = None


def number_in(text: str, limit: float) -> float | None:
    """A latitude, longitude or time zone, or None if the text is none within ±`limit`."""
    value = parse_number(text.replace(",", "."))
    return value if value is not None and abs(value) <= limit else None


def elevation_in(text: str, unit: str = "") -> float | None:
    """In m, or None if the text is no site's elevation."""
    # No site's elevation is known to the millimetre, so 1,650 and 1.650 are both thousands.
    value = parse_number(text, decimal_mark="")
    if value is not None and value > 15_000:
        value = parse_number(text.replace(",", "."))
    if value is None:
        return None
    length = find_unit(unit, "m")
    metres = length.to_si(value) if length else value
    return metres if -500.0 <= metres <= 6000.0 else None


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


def _label(cell: str) -> tuple[str, str]:
    header = Header.parse(re.sub(r"(?i)[ _](m|ft|feet)$", r" (\1)", cell))
    name = " ".join(header.words)
    return _LABELS.get(name, name), header.unit


def labelled_values(titles: list[Row]) -> dict[str, str]:
    """The fields of a row of labels that has its values in the row below, as NSRDB's do."""
    for (_, labels), (_, values) in pairwise(titles):
        if any(map(is_number, labels)) or not any(map(is_number, values)):
            continue
        found: dict[str, str] = {}
        for (name, unit), value in zip(map(_label, labels), values, strict=False):
            found |= {name: value} | ({f"{name} units": unit} if unit else {})
        if found.keys() & {"latitude", "elevation"} and len(found) > 1:
            return found
    return {}


def titled_elevation(titles: list[Row]) -> float | None:
    """From a title such as `Elevation: 1650 m` or `5,400 ft above sea level`."""
    texts = [mark.join(cells)[:500] for _, cells in titles for mark in ", "]
    for pattern in _ELEVATIONS:
        for text in texts:
            if found := re.search(pattern, text, re.IGNORECASE):
                value, unit = found["value"], found["before"] or found["after"] or ""
                if not re.fullmatch(r"-?\d+,\d{3}", value):  # the next cell may have been joined on
                    value = value.split(",")[0]
                    unit = unit or _unit_after(text[found.end() :])
                return elevation_in(value, unit)
    return None


def _unit_after(text: str) -> str:
    found = re.match(rf"(?i)\W*({_LENGTH})", text)
    return found[1] if found else ""


def site_of(table: Table) -> Site:
    """From the titles, or from columns that are the same in every row."""
    fields: dict[str, str] = {}
    for column in table.columns:
        name, unit = _label(column.header.text)
        # An elevation that varies is the sun's.
        if name in ("latitude", "longitude", "elevation") and len(set(column.cells)) == 1:
            fields |= {name: column.cells[0], f"{name} units": unit or column.header.unit}
    fields |= labelled_values(table.titles)
    elevation = elevation_in(fields.get("elevation", ""), fields.get("elevation units", ""))
    for name in ("latitude", "longitude"):
        for _, cells in table.titles:
            pattern = rf"(?i)\b{name}\b(?: ?\(.*?\))?[\s:=]+(-?\d+\.\d+)(?![\d\s°]*[SW]\b)"
            if found := re.search(pattern, " ".join(cells)[:500]):
                fields.setdefault(name, found[1])
    return Site(
        place_name(*(fields.get(key, "") for key in ("city", "state", "country"))),
        titled_elevation(table.titles) if elevation is None else elevation,
        number_in(fields.get("latitude", ""), 90),
        number_in(fields.get("longitude", ""), 180),
    )

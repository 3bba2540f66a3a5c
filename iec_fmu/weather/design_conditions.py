"""The outdoor air that equipment is sized for: from a .ddy file, an EPW header or the year."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.physics import moist_air
from iec_fmu.physics.humidity_measures import to_humidity_ratio
from iec_fmu.weather.series import Weather

COOLING = ("dry_bulb", "wet_bulb", "dew_point")
HEATING, FROST = "heating", "frost"
SOURCES = ("ddy", "header", "year")
_SHARE = 0.004
_COINCIDENT_BAND = 0.5
"""K either side of a design value, within which hours count towards its coincident mean."""
_MOST_MISMATCH = 3.0
"""K between a file's design dry bulb and the year's own, beyond which they may not belong."""
_DDY_HUMIDITIES = {
    "wetbulb": ("wet_bulb", 10),
    "dewpoint": ("dew_point", 10),
    "humidityratio": ("humidity_ratio", 12),
}
"""A design day's humidity condition types, each with its measure and the field that holds it."""
_DAY_NAMES = {
    "dry_bulb": r"ann clg 0?\.4% condns db",
    "wet_bulb": r"ann clg 0?\.4% condns wb",
    "dew_point": r"ann clg 0?\.4% condns dp",
    HEATING: r"ann htg 99\.6% condns db",
}


@dataclass(frozen=True)
class Condition:
    """Outdoor air. `name` is the quantity that is at its design value, or 'heating'."""

    name: str
    label: str
    dry_bulb_C: float
    humidity_ratio: float
    pressure_Pa: float

    def summary(self) -> dict[str, Any]:
        t, w, p = self.dry_bulb_C, self.humidity_ratio, self.pressure_Pa
        return {
            "name": self.name,
            "label": self.label,
            "dry_bulb_C": t,
            "wet_bulb_C": float(moist_air.wet_bulb(t, w, p)),
            "dew_point_C": float(moist_air.dew_point(w, p)),
            "humidity_ratio": w,
            "pressure_Pa": p,
        }


@dataclass(frozen=True)
class DesignConditions:
    source: str
    """One of `SOURCES`."""
    text: str
    """Where they came from, in words."""
    conditions: tuple[Condition, ...]
    cautions: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Condition:
        return next(each for each in self.conditions if each.name == name)


def design_conditions(
    weather: Weather, source: str | os.PathLike[str] | None = None, extreme: bool = False
) -> DesignConditions:
    """The 0.4 % dry bulb, wet bulb and dew point, and the 99.6 % dry bulb for heating.

    `source` is a .ddy file, 'header' or 'year'. By default it is the first that there is of a .ddy
    file beside the weather file, an EPW file's header, and the year. `extreme` takes the header's
    20-year dry bulbs and highest wet bulb in their place, or the year's own extremes.
    """
    path, asked = Path(weather.path) if weather.path else None, os.fspath(source or "")
    year = _from_year(weather)
    header = _header(path) if asked != "year" else None
    if asked == "year":
        found = year
    elif asked == "header":
        found = _from_header(header, weather) or _no_header(weather)
    elif asked:
        found = _from_ddy(Path(os.path.expanduser(asked)), year)
    else:
        found = _beside(path, year) or _from_header(header, weather) or year
    gap = year["dry_bulb"].dry_bulb_C - found["dry_bulb"].dry_bulb_C
    if abs(gap) > _MOST_MISMATCH and not year.cautions:
        caution = (
            f"The design dry bulb from {found.text} is {abs(gap):.1f} K "
            f"{'below' if gap > 0 else 'above'} that of the hourly weather. Check that both are "
            "for the same place and period, or size from the hourly weather with "
            "--design-conditions year."
        )
        found = replace(found, cautions=(*found.cautions, caution))
    return _extreme(found, header, weather) if extreme else found


def frost_condition(weather: Weather, wet_bulb_C: float) -> Condition | None:
    """The warmest air, but for 0.1 % of the steps, whose wet bulb is at or below a frost limit."""
    t, w, p = weather.dry_bulb_C, weather.humidity_ratio, weather.pressure_Pa
    cold = np.flatnonzero(w <= moist_air.humidity_ratio_from_wet_bulb(t, np.float64(wet_bulb_C), p))
    spared = int(0.25 * _SHARE * len(t))
    if len(cold) <= spared:
        return None
    step = cold[np.argsort(t[cold], kind="stable")[-1 - spared]]
    return Condition(
        FROST, "warmest air too cold to spray", *map(float, (t[step], w[step], p[step]))
    )


def _condition(name: str, t: float, p: float, measure: str, humidity: float) -> Condition:
    w = to_humidity_ratio(measure, humidity, t, p)
    most = moist_air.saturation_humidity_ratio(t, p)
    if not (-70 <= t <= 60 and 5e4 <= p <= 11e4 and 0 <= w <= 1.02 * most):
        raise ValueError(name)
    label = "99.6 % heating dry bulb" if name == HEATING else f"0.4 % {name.replace('_', ' ')}"
    return Condition(name, label, float(t), float(min(w, most)), float(p))


def _rankings(weather: Weather) -> dict[str, Any]:
    """What ranks the hours for each condition. For speed, only humid hours get a wet bulb."""
    t, w, p = weather.dry_bulb_C, weather.humidity_ratio, weather.pressure_Pa
    h = moist_air.enthalpy(t, w)
    humid, wet = h >= np.sort(h)[int(0.8 * len(h))], np.full(len(t), -100.0)
    wet[humid] = moist_air.wet_bulb(t[humid], w[humid], p[humid])
    return {"dry_bulb": t, "wet_bulb": wet, "dew_point": moist_air.dew_point(w, p), HEATING: -t}


def _from_year(weather: Weather) -> DesignConditions:
    t, w, p = weather.dry_bulb_C, weather.humidity_ratio, float(weather.pressure_Pa.mean())
    conditions = []
    for name, values in _rankings(weather).items():
        value = float(np.sort(values)[-1 - int(_SHARE * len(values))])
        near = np.abs(values - value) <= _COINCIDENT_BAND
        if name in ("dry_bulb", HEATING):
            dry = value if name == "dry_bulb" else -value
            humidity = min(w[near].mean(), moist_air.saturation_humidity_ratio(dry, p))
            state = dry, p, "humidity_ratio", humidity
        else:
            state = max(t[near].mean(), value), p, name, value
        try:
            conditions.append(_condition(name, *state))
        except ValueError:
            raise InputError(
                f"The weather '{weather.name}' gives an impossible design "
                f"{name.replace('_', ' ')}. Give a .ddy file with --design-conditions."
            ) from None
    days = len(weather) * weather.step_s / 86400
    short = (
        f"The design conditions come from only {days:.3g} days of weather, so the plant may be too "
        "small for a year. Give a .ddy file with --design-conditions."
    )
    cautions = (short,) if days < 360 else ()
    return DesignConditions("year", "the weather's own hours", tuple(conditions), cautions)


def _header(path: Path | None) -> dict[str, list[str]] | None:
    """The fields of an EPW file's design conditions, by section."""
    if path is None or path.suffix.lower() != ".epw" or not path.is_file():
        return None
    with path.open(encoding="latin-1") as file:
        lines = [file.readline(10_000) for _ in range(8)]
    line = next((each for each in lines if each.upper().startswith("DESIGN CONDITIONS")), "")
    parts = re.split(r"(?i),\s*(heating|cooling|extremes)\s*,", line.strip().rstrip(","))
    sections = {a.lower(): b.split(",") for a, b in zip(parts[1::2], parts[2::2], strict=True)}
    return sections | {"title": parts[0].split(",")[2:3]}


def _from_header(header: dict[str, list[str]] | None, weather: Weather) -> DesignConditions | None:
    if header is None:
        return None
    p = float(weather.pressure_Pa.mean())
    try:
        cooling, cold = [float(x) for x in header["cooling"][:19]], float(header["heating"][1])
        conditions = (
            _condition("dry_bulb", cooling[2], p, "wet_bulb", cooling[3]),
            _condition("wet_bulb", cooling[9], p, "wet_bulb", cooling[8]),
            _condition("dew_point", cooling[18], p, "dew_point", cooling[16]),
            _condition(HEATING, cold, p, "dew_point", cold),
        )
    except (KeyError, IndexError, ValueError):
        return None
    title = "".join(filter(str.isprintable, "".join(header["title"]))).strip()[:80]
    return DesignConditions("header", "the EPW header" + (title and f" ({title})"), conditions)


def _no_header(weather: Weather) -> DesignConditions:
    raise InputError(
        f"The weather '{weather.name}' has no EPW header with design conditions. "
        "Give --design-conditions a .ddy file, or 'year' to size from the hourly weather."
    )


def _beside(path: Path | None, year: DesignConditions) -> DesignConditions | None:
    files = [path.with_suffix(suffix) for suffix in (".ddy", ".DDY")] if path else []
    return next((_from_ddy(each, year) for each in files if each.is_file()), None)


def _from_ddy(path: Path, year: DesignConditions) -> DesignConditions:
    remedy = "Give another .ddy file with --design-conditions, or 'header' or 'year'."
    try:
        text = re.sub(r"!.*", "", path.read_text(encoding="latin-1"))
    except OSError as error:
        raise InputError(f"Cannot read '{path}': {error.strerror}. {remedy}") from None
    objects = ([field.strip() for field in each.lower().split(",")] for each in text.split(";"))
    days = [each for each in objects if each[0].endswith("sizingperiod:designday") and each[15:]]
    conditions = []
    for name, pattern in _DAY_NAMES.items():
        day = next((each for each in days if re.search(pattern, each[1])), None)
        if day is None and name == HEATING:
            conditions.append(year[HEATING])
            continue
        wanted = f"0.4 % {name.replace('_', ' ')}" if name != HEATING else "99.6 % heating"
        if day is None:
            raise InputError(f"'{path.name}' has no annual {wanted} design day. {remedy}")
        try:
            measure, place = _DDY_HUMIDITIES[day[9] or "wetbulb"]
            p = float(day[15] or year[name].pressure_Pa)
            conditions.append(_condition(name, float(day[5]), p, measure, float(day[place])))
        except (KeyError, ValueError):
            raise InputError(
                f"The {wanted} design day in '{path.name}' has an impossible temperature, "
                f"humidity or pressure. {remedy}"
            ) from None
    return DesignConditions("ddy", f"the file {path.name}", tuple(conditions))


def _extreme(
    usual: DesignConditions, header: dict[str, list[str]] | None, weather: Weather
) -> DesignConditions:
    """Each condition at its most severe, of the usual one, the year's worst hour and the header."""
    stated, conditions = _header_extremes(header), []
    for name, values in _rankings(weather).items():
        hour, was = int(values.argmax()), usual[name]
        quantity = "dry bulb" if name == HEATING else name.replace("_", " ")
        word, sign = ("lowest", -1.0) if name == HEATING else ("highest", 1.0)
        state = weather.dry_bulb_C[hour], weather.humidity_ratio[hour], weather.pressure_Pa[hour]
        candidates = [was, Condition(name, f"the year's {word} {quantity}", *map(float, state))]
        if name == "wet_bulb" and name in stated:
            t = max(was.dry_bulb_C, stated[name])
            w = float(moist_air.humidity_ratio_from_wet_bulb(t, stated[name], was.pressure_Pa))
            candidates.append(Condition(name, "highest wet bulb on record", t, w, was.pressure_Pa))
        elif name in stated:
            most = moist_air.saturation_humidity_ratio(stated[name], was.pressure_Pa)
            w = float(min(was.humidity_ratio, most))
            label = f"20-year {word} dry bulb"
            candidates.append(Condition(name, label, stated[name], w, was.pressure_Pa))
        key = f"{quantity.replace(' ', '_')}_C"
        conditions.append(max(candidates, key=lambda each: sign * each.summary()[key]))
    text = f"the extremes of {'the EPW header and ' if stated else ''}the weather's own hours"
    return replace(
        usual, source="header" if stated else "year", text=text, conditions=(*conditions,)
    )


def _header_extremes(header: dict[str, list[str]] | None) -> dict[str, float]:
    """From the 2017 Handbook on, the highest wet bulb ends the cooling section."""
    if header is None:
        return {}
    try:
        extremes = header["extremes"]
        wet = {16: extremes[3], 15: header["cooling"][-1]}[len(extremes)]
        found = {"dry_bulb": extremes[-3], HEATING: extremes[-4], "wet_bulb": wet}
        values = {name: float(text) for name, text in found.items()}
    except (KeyError, IndexError, ValueError):
        return {}
    possible = -80 < values[HEATING] < values["dry_bulb"] < 65 and 0 < values["wet_bulb"] < 40
    return values if possible else {}

"""Which quantity a column holds, judged by its header."""

import re
from dataclasses import replace

from iec_fmu.tables import Header
from iec_fmu.units import unit_key
from iec_fmu.weather.units import QUANTITIES, named_unit

TIME_PARTS = ("year", "month", "day", "day_of_year", "hour", "minute")
OUTDOOR = frozenset({
    "outdoor", "outdoors", "outside", "out", "ambient", "amb", "ext", "external", "exterior", "oa",
    "aussen", "exterieure", "station",
})  # fmt: skip
_FILLER = OUTDOOR | {
    "air", "avg", "ave", "average", "mean", "hourly", "2m", "2", "m", "at", "site", "environment",
    "local", "lst", "standard", "of", "de", "l", "the", "measured", "value", "timestep",
}  # fmt: skip
_T = "(t|temp|temperature?|temperatura)"
_PATTERNS = {
    "dry_bulb": rf"(hourly|air|luft|aussen|outdoor|outside|ambient)?{_T}(air|amb|out|ext)?"
    rf"|(hourly)?{_T}?(drybulb?|db|dry){_T}?|ta|t2m|oat|tmp",
    "dew_point": rf"(hourly)?{_T}?(dew(point|poi|pt)?|dp|taupunkt){_T}?|td|d2m|t2mdew|dwpt?"
    r"|pointrosee|puntorocio",
    "wet_bulb": rf"(hourly)?{_T}?(wet(bulb?)?|wb){_T}?|tw|t2mwet",
    "relative_humidity": r"(hourly)?(rel|relative)?(hum|humid|humidity)(rel|relative)?|relh|phi|rf"
    r"|oarh|rh(um|2m)?|(rel|relative)?(luft)?feucht(e|igkeit)|humidite(relative)?|humedad(relativa)?",
    "humidity_ratio": r"(humidity|hum|mixing)ratio|humrat|w|x|moisturecontent"
    r"|abs(olute)?hum(idity)?",
    "specific_humidity": r"spec(ific)?hum(idity)?|qv2m|huss",
    "pressure": r"((hourly)?station|atm(os|ospheric)?|baro(metric)?|abs(olute)?|air|stn|surface)?"
    r"(p|pres|press|pressure)(atm|abs|baro)?|baro(meter)?|bp|sp|ps|qfe|(luft)?druck|pression|presion",
    "sea_level_pressure": r"(sealevel|meansealevel|msl|rel|relative)(p|pres|press|pressure)(in)?"
    r"|(p|pres|press|pressure)(sealevel|msl|sl|rel)|m?slp|alti|altimeter(setting)?|qnh|qff",
    "stamp": r"(utc)?(date|time|datetime|timestamp|datum|zeit|uhrzeit|zeitstempel"
    r"|datumzeit|datumuhrzeit|hhmm|yyyymmdd"
    r"|fecha|hora|heure|dateheure|fechahora|dateandtime|valid|period(start|end)|timeday|clock|epoch"
    r"|ts|unix(time)?|seconds|hours|houryear|hoy|hy)(utc|gmt\d*|iso)?",
    "year": "year|yr|yyyy|jahr",
    "month": "month|mo|mon|monat",
    "day": "day|dy|daymonth|tag",
    "day_of_year": "doy|dayyear",
    "hour": "hour|hr|hh|hourday|stunde",
    "minute": "minute|min|minutes",
    "elevation": "elevation|elev|altitude",
}  # fmt: skip
_AIR = ("dry_bulb", "dew_point", "wet_bulb")
_PRESSURES = ("pressure", "sea_level_pressure")
_CHANNEL = re.compile(r"^ch(annel)?\d*(?=temp|hum|rh)")
_ASOS = {"tmpf": "temp f", "tmpc": "temp c", "dwpf": "dew f", "dwpc": "dew c"}
# Brackets that hold no unit, such as a logger's serial number.
_REMARK = re.compile(rf"(?i)\((?:[^()]*(?:s/n|lgr)[^()]*|{'|'.join(_FILLER - {'m'})}|2 m)\)")


def _match(words: list[str]) -> str | None:
    if words[-1:] == ["2"]:  # the second of several sensors, not a height
        return None
    name = _CHANNEL.sub("", "".join(word for word in words if word not in _FILLER))
    return next((role for role, pattern in _PATTERNS.items() if re.fullmatch(pattern, name)), None)


def identify(header: Header) -> tuple[str | None, Header]:
    """The column's role, and its header with any unit that was run into the name, as in `TempF`."""
    if _REMARK.search(header.text):
        plain = Header.parse(_REMARK.sub("", header.text))
        inherited = "" if _REMARK.fullmatch(f"({header.unit})") else header.unit
        header = replace(plain, text=header.text, unit=plain.unit or inherited)
    words = " ".join(_ASOS.get(word, word) for word in header.words).split()
    role = _match(words)
    if role is None and (words := [word for word in words if word not in _FILLER]):
        joined = re.fullmatch(r"(.*?)((?:deg)?[cfk]|[hk]?pa|mbar|s|h|inhg|m|ft)", words[-1])
        if joined:
            role, unit = _match([*words[:-1], joined[1]]), joined[2]
            fits = {"s": ("stamp",), "h": ("stamp",), "ft": ("elevation",), "m": ("elevation",)}
            if role not in fits.get(unit, _AIR if unit[-1] in "cfk" else _PRESSURES):
                return None, header
            header = replace(header, unit=header.unit or unit)
    unit = unit_key(header.unit)
    if role == "relative_humidity" and re.match(r"k?g|lb|gr", unit):
        role = "humidity_ratio"
    name = "".join(words)
    if len(name) <= 2 and role == "dry_bulb" and unit in ("s", "min", "h"):
        return "stamp", header
    # A letter or two may stand for anything, and an absolute humidity is often per m³.
    needs_unit = (len(name) <= 2 and unit) or (role == "humidity_ratio" and "abs" in name)
    if needs_unit and role in QUANTITIES and not named_unit(QUANTITIES[role], unit):
        return None, header
    return role, header

"""The many ways to write one unit, reduced to a key."""

import re
import unicodedata

# What a degree sign becomes in the wrong code page, and what people type for it.
_DEGREE = re.compile(
    r"(?:Â°|Â?º|¡[ãÆ]|\ufffd‹|[øř¡˚∞Ўｰ\ufffd?*]+|(?<=[(\[])o)(?=\s?[CF]\b)", re.IGNORECASE
)
_FULL_WIDTH = str.maketrans("（）［］％／", "()[]%/")


def tidy_unit(text: str) -> str:
    text = text.translate(_FULL_WIDTH)
    return _DEGREE.sub("°", text.replace("℃", "°C").replace("℉", "°F")).strip()


def unit_key(unit: str) -> str:
    """A unit's spelling reduced for look-up: `deg F`, `°F` and `Fahrenheit` all give `f`."""
    typed = unicodedata.normalize("NFKC", tidy_unit(unit))
    # Only its case tells mega from milli.
    key = re.sub(r"\bM(?=W|Pa|J)", "mega", typed).lower()
    key = re.sub(r"[_ ]per[_ ](?!cent)|(?<=[gbr])_(?=kg|lb)", "/", key)
    key = re.sub(r"deg(rees?)?|[°\s_.^()·*]", "", key)
    if re.fullmatch(r"%(r[hf])?|rh%|pct|percent(age)?|0-100%?", key):
        return "%"
    key = re.sub(r"/(hr|hour)$", "/h", re.sub(r"/sec$", "/s", key))
    return {"celsius": "c", "fahrenheit": "f", "kelvin": "k"}.get(key, key)

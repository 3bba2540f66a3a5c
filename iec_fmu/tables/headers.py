"""Column headers, split into a name and a unit."""

import re
import unicodedata
from dataclasses import dataclass

from iec_fmu.units import tidy_unit

UNIT = (
    r"(?:°\s?|deg(?:rees?)?[ _.]?)[CFK]|(?:deg(?:rees?)?[ _.]?)?(?:celsius|fahrenheit)|kelvin"
    r"|[CFK]|%(?:\s?r\.?[HF]\.?)?|pct|per[ _]?cent|fraction"
    r"|[hk]?Pa|mbar|mb|millibars?|bar|atm|psia?|(?:in|mm)[ _.]?Hg"
    r"|k?g(?:/|_|_per_)kg|(?:lb|gr)(?:/|_|_per_)lb|g/m[3³]|kg/[sh]|m[3³]/[sh]|m/s|l/s|[as]?cfm|mm|kW"
    r"|gpm|fpm|in[ _.]?(?:H2O|w\.?[gc]\.?)|Btu/hr?|Btuh|MBH|hp"
)
"""The units that are recognised without brackets, as in `Temp °F` and `pressure_hPa`."""

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)|\{([^{}]*)\}")
_ENDS_IN_UNIT = re.compile(
    rf"(.+?)(?:,? in (?=°|%|deg|[hk]?Pa|mbar|k?g/)|[ _,/.:-]+|(?=[°%]))({UNIT})",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    text: str
    """As the file has it."""
    name: str
    unit: str
    """Empty if the header gives none."""

    @classmethod
    def parse(cls, cell: str) -> "Header":
        """Split `T [°C]`, `T (°C)`, `T, °C`, `T/°C`, `T in °C` or `T_degC`."""
        text = " ".join(cell.split())
        label = tidy_unit(text[:200].lstrip("#' ").rstrip("*:' "))
        groups = list(_BRACKETS.finditer(label))
        known = [g for g in groups if re.fullmatch(UNIT, g[0][1:-1].strip(), re.IGNORECASE)]
        if not known:
            outside = _BRACKETS.sub("", label).strip()
            if bare := _ENDS_IN_UNIT.fullmatch(outside):
                return cls(text, " ".join([bare[1], *(g[0] for g in groups)]), bare[2])
        if not groups:
            return cls(text, label, "")
        unit = (known or [g for g in groups if g[0].startswith("[")] or groups)[-1]
        name = f"{label[: unit.start()]} {label[unit.end() :]}"
        return cls(text, " ".join(name.split()).strip("_,"), unit[0][1:-1].strip())

    @property
    def words(self) -> list[str]:
        """The name in lower case and without accents, split at spaces and punctuation."""
        plain = unicodedata.normalize("NFKD", self.name.casefold())
        return re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))

"""Numbers as people write them: decimal commas, grouped thousands, and words for 'no value'."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

_NO_VALUE = frozenset({
    "", "-", "--", "---", "–", "—", ".", "?", "*", "m", "na", "n/a", "n.a.", "<na>", "nan", "-nan",
    "nat", "nd", "null", "none", "missing", "#n/a", "#na", "#nv", "#value!", "#div/0!", "#num!",
})  # fmt: skip
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])(?:\d{2,3}\1)*\d{3}(?:(?!\1)[.,]\d*)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_WHOLE = re.compile(r"[+-]?\d{1,15}", re.ASCII)
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"}
)
_TYPOGRAPHY |= {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}  # full-width forms


def _tidy(cell: str) -> str:
    # A leading apostrophe and ="..." are spreadsheets' ways of keeping a number as text.
    if not cell.isascii():
        cell = cell.translate(_TYPOGRAPHY)
    return cell.strip().removeprefix("=").strip("'\"")


def is_blank(cell: str) -> bool:
    return cell.strip().lower() in _NO_VALUE


@lru_cache(maxsize=1024)
def is_number(cell: str) -> bool:
    text = _tidy(cell)
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def is_ambiguous(cell: str) -> bool:
    """Whether the cell is like 1,234: a little over one, or over a thousand."""
    return bool(_EITHER_WAY.fullmatch(_tidy(cell)))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells use beyond doubt."""
    marks: set[str] = set()
    for text in map(_tidy, set(cells)):
        if is_number(text) and not is_ambiguous(text):
            found = [character for character in text if character in ".,"]
            if found and found.count(found[-1]) == 1:
                marks.add(found[-1])
    return marks


def grouping_mark(cells: Iterable[str]) -> tuple[str, bool]:
    """The mark that seems to group thousands, as in a column with both 998 and 1.050.

    Also whether that is certain: a program that writes 998 would write a decimal as 1.05.
    """
    texts = set(map(_tidy, set(cells)))
    doubtful = [text for text in texts if _EITHER_WAY.fullmatch(text)]
    whole = [abs(int(text)) for text in texts if _WHOLE.fullmatch(text)]
    marks = {text[-4] for text in doubtful}
    if len(marks) != 1 or not whole:
        return "", False
    least = min(abs(float(text.replace(",", "."))) for text in doubtful)
    if max(whole) < math.sqrt(1000) * least:
        return "", False
    return marks.pop(), 100 <= max(whole) < 1000 and any(text[-1] == "0" for text in doubtful)


def parse_number(cell: str, decimal_mark: str = ".") -> float | None:
    """NaN for a blank cell and None for text. `decimal_mark` only decides ambiguous cells."""
    if is_blank(cell):
        return math.nan
    text = _tidy(cell)
    grouped = _GROUPED.fullmatch(text)
    if grouped and not (is_ambiguous(text) and grouped[1] == decimal_mark):
        text = text.replace(grouped[1], "")
    if not _PLAIN.fullmatch(text):
        return None
    value = float(text.replace(",", "."))
    return value if math.isfinite(value) else None

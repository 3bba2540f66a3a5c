"""Names that every importer accepts."""

import os
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from iec_fmu.errors import InputError
from iec_fmu.fmi.cache import digest

_VARIABLE = re.compile(r"[A-Za-z]\w*(\.[A-Za-z]\w*)*", re.ASCII)
_MODELICA_WORDS = re.compile(
    "algorithm|and|annotation|block|break|class|connect|connector|constant|constrainedby|der|"
    "discrete|each|else|elseif|elsewhen|encapsulated|end|enumeration|equation|expandable|extends|"
    "external|false|final|flow|for|function|if|import|impure|in|initial|inner|input|loop|model|"
    "not|operator|or|outer|output|package|parameter|partial|protected|public|pure|record|"
    "redeclare|replaceable|return|stream|then|true|type|when|while|within|"
    "time|Real|Integer|Boolean|String"
)
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def check_variable_names(owner: str, names: Iterable[str]) -> None:
    """Refuse names that would break the Modelica wrapper which an importer writes."""
    flattened: dict[str, str] = {}
    for name in names:
        flat = name.replace(".", "_")
        if name.startswith("_") or "._" in name:
            problem = "starts with an underscore, and Dymola adds names of its own that do"
        elif not _VARIABLE.fullmatch(name):
            problem = "is not a letter followed by ASCII letters, digits and underscores"
        elif _MODELICA_WORDS.fullmatch(name):
            problem = "has a name that Modelica reserves"
        elif flattened.get(flat) == name:
            problem = "is declared twice"
        elif flat in flattened:
            problem = f"collides with '{flattened[flat]}' in OpenModelica, which turns '.' into '_'"
        else:
            flattened[flat] = name
            continue
        raise InputError(f"Cannot export {owner}: the variable '{name}' {problem}. Rename it.")


def check_file_name(name: str) -> None:
    """An FMU travels, so its name must suit Windows wherever it is made."""
    if (
        not name.strip(". ")
        or len(name) > 100
        or re.search(r'[<>:"/\\|?*\x00-\x1f]', name)
        or _WINDOWS_DEVICES.fullmatch(name.split(".")[0])
    ):
        raise InputError(
            f"{name!r} cannot name a file on Windows. Choose a name of at most 100 characters "
            'without < > : " / \\ | ? *, other than a device name such as AUX.'
        )


def output_path(name: str, suffix: str, out: str | os.PathLike[str]) -> Path:
    """Where an export goes: the file `name` with `suffix`, in the folder `out`."""
    check_file_name(name)
    if os.path.isfile(out) or (Path(out).suffix.lower() == suffix and not os.path.isdir(out)):
        raise InputError(f"'{out}' names a file. Give the folder to write {name}{suffix} into.")
    return Path(out, f"{name}{suffix}")


def identifier(name: str) -> str:
    """The `modelIdentifier`: a name fit for C, for Modelica and for a library's file."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = re.sub(r"\W+", "_", plain).strip("_")
    if not name.isascii():  # names that differ only in what was dropped stay apart
        plain = f"{plain}_{digest(ascii(name))[:6]}".lstrip("_")
    return plain if plain[:1].isalpha() else f"fmu_{plain}"

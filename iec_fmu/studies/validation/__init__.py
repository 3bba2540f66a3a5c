"""The figures that the five source papers print, recomputed with the shipped devices."""

import importlib
from dataclasses import dataclass
from functools import cache

from iec_fmu.errors import unknown_name
from iec_fmu.studies.validation.figure import Figure, Sheet

PAPERS = {
    "min": "Min, Chen and Yang: condensation in cross-flow and counter-flow coolers",
    "comino": "Comino et al.: the spray cooler",
    "wet_coil": "Kim, Jeong and Jeong: the wet-coil cooler",
    "liu": "Liu, Allen and Modera: the regenerative cooler",
    "jha": "Jha: the M-cycle core",
}


@dataclass(frozen=True)
class Comparison:
    paper: str
    title: str
    figures: list[Figure]
    not_recomputed: dict[str, str]
    """Figures that cannot be recomputed, each with the reason."""
    inferred: list[Figure]
    """The figures again under another reading of the paper, which `reading` states."""
    reading: str

    @property
    def misses(self) -> int:
        return sum(not figure.agrees for figure in self.figures)


def check_paper(name: str) -> str:
    if name.lower() not in PAPERS:
        raise unknown_name("paper", name, PAPERS)
    return name.lower()


@cache
def compare(paper: str) -> Comparison:
    paper, sheet = check_paper(paper), Sheet()
    module = importlib.import_module(f"{__name__}.{paper}_paper")
    module.recompute(sheet)
    other, reading = Sheet(), getattr(module, "OTHER_READING", "")
    if reading:
        module.recompute_otherwise(other)
    return Comparison(
        paper, PAPERS[paper], sheet.figures, module.NOT_RECOMPUTED, other.figures, reading
    )

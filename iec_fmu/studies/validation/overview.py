"""For each model: the measurements that it has met, how closely, and what was fitted."""

from typing import NamedTuple

from iec_fmu.studies.validation import compare
from iec_fmu.studies.validation.figure import Figure

COLUMNS = ("Model", "Measurements", "Wet, points", "Dry, points", "Fitted")
TITLE = "Against measurements: the largest error in effectiveness"
_ON_THE_CORE = "dimples to this core; wettability 0.4"
MEASURED = (
    ("spray_crossflow", "comino", "Comino's unit", "all, by the authors, to this unit"),
    ("spray_regression", "comino", "Comino's unit", "all, by the authors, to this unit"),
    ("condensing_crossflow", "comino", "Comino's unit", _ON_THE_CORE),
    ("wet_coil_ntu", "comino", "Comino's unit", _ON_THE_CORE),
    ("wet_coil_ntu", "wet_coil", "Kim's pilot", "plate count, to the dry test"),
    ("wet_coil_regression", "wet_coil", "Kim's pilot", "plate count, to the dry test"),
)
UNMEASURED = {
    "condensing_counterflow": "nothing",
    "regenerative_counterflow": "nothing",
    "regenerative_ntu": "nusselt, to Liu's model",
    "m_cycle": "nothing",
}


class Record(NamedTuple):
    """The errors are ours less the measured effectiveness, in percentage points."""

    model: str
    measurements: str
    wet_error: float | None
    dry_error: float | None
    fitted: str


def _worst(figures: list[Figure], *words: str) -> float:
    errors = [
        each.deviation * (1.0 if each.unit == "%" else 100.0)
        for each in figures
        if each.deviation is not None and any(word in each.quantity for word in words)
    ]
    return max(errors, key=abs)


def records() -> list[Record]:
    table = []
    for model, paper, unit, fitted in MEASURED:
        own = [f for f in compare(paper).figures if (f.device, f.basis) == (model, "measured")]
        wet, dry = _worst(own, "εwb", "Mean wet eff"), _worst(own, "Dry effectiveness")
        table.append(Record(model, unit, wet, dry, fitted))
    return table + [Record(name, "none", None, None, each) for name, each in UNMEASURED.items()]


def rows() -> list[list[str]]:
    def points(error: float | None) -> str:
        return "" if error is None else f"{round(error, 1) + 0.0:+.1f}"

    return [[*each[:2], *map(points, each[2:4]), each.fitted] for each in records()]

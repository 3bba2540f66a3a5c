"""The result of a sweep: one row a case."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from iec_fmu.studies.case_table import data_frame, figures_of, ranking, total_unit, write_csv
from iec_fmu.studies.sweeping.case import FAILED, Outcome
from iec_fmu.studies.sweeping.plan import Plan
from iec_fmu.views import show

_FLAGS = {
    "unconverged": "did not converge, so do not use their results",
    "out of range": "go outside a validated range",
    "unmet": "miss a set point or a load",
}


@dataclass(frozen=True, eq=False)
class Sweep:
    """Each of `rows` has every column of `units`, with None where a case has no such figure.

    `axes` names the columns that set the cases apart; those of one axis vary together.
    `reused` counts the cases that came from the journal. `notes` are about the weather, the
    inputs and the journal.
    """

    rows: list[dict[str, Any]]
    units: dict[str, str]
    axes: list[tuple[str, ...]]
    reused: int = 0
    notes: tuple[str, ...] = ()
    differences: frozenset[str] = frozenset()
    """The columns in K that are differences, and not temperatures."""

    def __repr__(self) -> str:
        return f"<Sweep of {len(self.rows)} cases>"

    @property
    def warnings(self) -> list[str]:
        """A sentence for each kind of trouble in the column 'status', and then the `notes`."""
        total, sentences = len(self.rows), []
        if failed := [row for row in self.rows if row["status"] == FAILED]:
            sentences.append(
                f"{len(failed):,} of {total:,} cases failed. The first: {failed[0]['message']}"
            )
        for flag, meaning in _FLAGS.items():
            if count := sum(flag in row["status"] for row in self.rows):
                sentences.append(f"{count:,} of {total:,} cases {meaning}.")
        return [*sentences, *self.notes]

    def table(self) -> Any:
        """A pandas table. `table.attrs["units"]` has the units."""
        return data_frame(self.rows, self.units)

    def ranked(self, by: str) -> "Sweep":
        """The cases in the order of a figure, or of their net saving against a plant or 'best'."""
        return replace(self, rows=[self.rows[index] for index in ranking(self.rows, by)[1]])

    def plot(self, figures: str | Sequence[str] | None = None, units: str = "si") -> Any:
        """The Matplotlib figure of `plot_sweep`."""
        return show("sweep_plot.plot_sweep", self, None, figures, units=units)

    def _repr_html_(self) -> str:
        return show("notebook.sweep_html", self)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the table, with units in the header."""
        write_csv(path, self.rows, self.units)


def tabulate(plan: Plan, outcomes: Sequence[Outcome], reused: int) -> Sweep:
    labels = [name for axis in plan.axes for name in axis]
    found = [figures_of(o["summary"]) if "summary" in o else o["figures"] for o in outcomes]
    figures = dict.fromkeys(name for each in found for name in each)
    if "baseline" in labels:
        figures.pop("baseline", None)
    # One cooler's parameter can be another's output, and the two must not share a column.
    columns = {f"{n} (output)" if n in (*labels, "status", "message") else n: n for n in figures}
    units = {
        **{name: plan.units.get(name, "") for name in labels},
        "status": "",
        **{column: plan.units.get(name) or total_unit(name) for column, name in columns.items()},
        "message": "",
    }

    rows = [
        {
            **case.labels,
            "status": outcome["status"],
            **{column: _finite(own.get(name)) for column, name in columns.items()},
            "message": outcome["message"],
        }
        for case, outcome, own in zip(plan.cases, outcomes, found, strict=True)
    ]
    return Sweep(rows, units, plan.axes, reused, plan.notes, plan.differences)


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value

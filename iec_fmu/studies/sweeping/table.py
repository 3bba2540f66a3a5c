"""The result of a sweep: one row a case."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from iec_fmu.studies.case_table import total_unit, write_csv
from iec_fmu.studies.sweeping.case import FAILED, Outcome
from iec_fmu.studies.sweeping.plan import Plan

_FLAGS = {
    "unconverged": "did not converge, so their figures are not to be trusted",
    "out of range": "go outside a validated range",
    "unmet": "miss a set point or a load",
}


@dataclass(frozen=True, eq=False)
class Sweep:
    """Each of `rows` has every column of `units`, with None where a case has no such figure.

    `axes` names the columns that set the cases apart; those of one axis vary together.
    `reused` counts the cases that came from the journal. `notes` are about the weather.
    """

    rows: list[dict[str, Any]]
    units: dict[str, str]
    axes: list[tuple[str, ...]]
    reused: int = 0
    notes: tuple[str, ...] = ()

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
        import pandas as pd

        frame = pd.DataFrame(self.rows, columns=list(self.units))
        frame.attrs["units"] = dict(self.units)
        return frame

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the table, with units in the header."""
        write_csv(path, self.rows, self.units)


def tabulate(plan: Plan, outcomes: Sequence[Outcome], reused: int) -> Sweep:
    labels = [name for axis in plan.axes for name in axis]
    figures = dict.fromkeys(name for outcome in outcomes for name in outcome["figures"])
    # One cooler's parameter can be another's output, and the two must not share a column.
    columns = {f"{n} (output)" if n in (*labels, "status", "message") else n: n for n in figures}
    units = {
        **{name: plan.units.get(name, "") for name in labels},
        "status": "",
        **{column: plan.units.get(name) or total_unit(name) for column, name in columns.items()},
        "message": "",
    }

    def row(case_labels: Mapping[str, Any], outcome: Outcome) -> dict[str, Any]:
        return {
            **case_labels,
            "status": outcome["status"],
            **{column: outcome["figures"].get(name) for column, name in columns.items()},
            "message": outcome["message"],
        }

    rows = [row(case.labels, outcome) for case, outcome in zip(plan.cases, outcomes, strict=True)]
    return Sweep(rows, units, plan.axes, reused, plan.notes)

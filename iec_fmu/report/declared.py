"""The outputs that a user's own graph declares, over a run."""

from typing import TYPE_CHECKING

from iec_fmu.core.showing import Table
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.report.wording import Units, column

if TYPE_CHECKING:
    from iec_fmu.studies.results import Run


def declared_outputs(run: "Run", units: Units) -> Table:
    """Each output's least, mean and greatest value, and the energy of each power."""
    rows = []
    for output in (x for x in run.system.model.plain_outputs if x.name in run.layout.own_outputs):
        values, shown = run.series[output.name], units.variable(output)
        if output.unit == "K" and not output.difference:
            values, shown = values - ZERO_CELSIUS, units.of("°C")
        figures = [float(shown(each)) for each in (values.min(), values.mean(), values.max())]
        total = run.summary.get(f"{output.name}_kWh")
        energy = "" if total is None else units.total(total, "kWh", output.name)
        small = 0 < max(map(abs, figures)) < 0.1
        texts = [f"{each:.3g}" for each in figures] if small else column(figures)
        rows.append((output.name, *texts, "" if shown.label == "1" else shown.label, energy))
    return Table("Declared outputs", ("Output", "Least", "Mean", "Most", "Unit", "Total"), rows)

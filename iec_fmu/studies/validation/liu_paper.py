"""Liu, Allen and Modera: the design study of a regenerative cooler. Nothing in it is measured."""

import numpy as np

from iec_fmu.catalog import load_device
from iec_fmu.core.air import Air
from iec_fmu.core.result import Result
from iec_fmu.physics.ops import Real
from iec_fmu.studies.validation.figure import Sheet

NOT_RECOMPUTED = {
    "Agreement with experiments": "The paper refers to another for it, and prints no figure.",
    "The introduction's effectiveness figures": "They belong to other authors' devices.",
}
# m/s, mm, supply °C, capacity W, effectiveness %, COP, and W/m²
TABLE_4 = (
    (2, 2, 8.3, 6744, 158, 108, 38),
    (3, 2, 9.6, 9342, 152, 68, 53),
    (4, 2, 11.1, 11234, 144, 48, 63),
    (2, 3, 11.9, 5518, 141, 206, 45),
    (3, 3, 14.9, 6356, 125, 117, 52),
    (4, 3, 17.5, 6338, 113, 76, 51),
)
STACK, PLATE = 1.1, 2.2e-4
"""m. With plates this thick, the stack has the wall areas that Table 4 implies."""
DENSITY = 1.127
LOAD = 5000.0


def run(name: str, velocity: Real, gap_mm: Real, fraction: Real = 0.33) -> Result:
    """Table 2's cooler, in air at 40 °C with a wet bulb of 20 °C."""
    gap = np.asarray(gap_mm) / 1000.0
    pairs = STACK / (2.0 * (gap + PLATE))
    air = Air.from_celsius(40.0, wet_bulb=20.0, m_flow=DENSITY * velocity * gap * 0.6 * pairs)
    return load_device(name)(
        primary_in=air, gap=gap, channel_pairs=pairs, working_fraction=fraction
    )


def _table_4(sheet: Sheet) -> None:
    for velocity, gap, supply, capacity, effectiveness, cop, per_area in TABLE_4:
        ours, row = run("regenerative_ntu", velocity, gap), f"{gap} mm, {velocity} m/s"
        sheet.about("Table 4", "regenerative_ntu")
        sheet.number(f"{row}: supply", "°C", supply, ours.primary_out.dry_bulb, fitted=True)
        sheet.number(f"{row}: εwb", "%", effectiveness, 100 * ours.eps_wb, fitted=True)
        sheet.number(f"{row}: room capacity", "W", capacity, ours.Q_room)
        sheet.number(f"{row}: capacity per area", "W/m²", per_area, ours.Q_room_per_area)
        sheet.number(f"{row}: COP", "", cop, ours.COP)
    sheet.about("Table 4", "regenerative_counterflow")
    for velocity, gap, supply, *_ in TABLE_4:
        resolved = run("regenerative_counterflow", velocity, gap).primary_out.dry_bulb
        sheet.number(f"{gap} mm, {velocity} m/s: supply", "°C", supply, resolved)


def _working_fraction(sheet: Sheet, name: str) -> None:
    sheet.about("Fig. 4", name)
    fractions, gaps = np.linspace(0.1, 0.5, 41), np.array([[2.0], [3.0], [4.0], [5.0]])
    ours = run(name, 2.0, gaps, fractions)
    best = fractions[ours.Q_room.argmax(axis=1)]
    sheet.number("Optimal fraction, 2 to 5 mm", "", (0.3, 0.4), best)
    sheet.number("Fraction of most capacity, 2 mm", "", 0.25, best[0])
    sheet.number("Fraction of most capacity, 5 mm", "", 0.4, best[-1])
    sheet.trend("εwb with the fraction, 3 mm", "rises", ours.eps_wb[1])
    sheet.trend("εwb with the gap", "falls", ours.eps_wb[:, 23])
    sheet.trend("Capacity with the gap, kW", "falls", ours.Q_room[:, 23] / 1000)


def recompute(sheet: Sheet) -> None:
    _table_4(sheet)
    for name in ("regenerative_ntu", "regenerative_counterflow"):
        _working_fraction(sheet, name)
    sheet.about("Fig. 5", "regenerative_ntu")
    steps = np.arange(1.0, 7.0)
    grid = run("regenerative_ntu", steps, steps[:, None])
    sheet.trend("εwb from 2 to 4 m/s, 2 mm", "falls", grid.eps_wb[1, 1:4])
    sheet.trend("COP from 2 to 4 m/s, 2 mm", "falls", grid.COP[1, 1:4])
    sheet.trend("Capacity from 2 to 4 m/s, 2 mm, kW", "rises", grid.Q_room[1, 1:4] / 1000)
    widest = steps[(grid.Q_room >= LOAD).any(axis=1)].max()
    sheet.number("Widest gap that meets the 5 kW load", "mm", 3.0, widest)

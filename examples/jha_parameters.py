"""Jha's parametric study of an M-cycle core (section 4.2): one parameter at a time.

Prints how the wet-bulb effectiveness answers to each, then the channel heights for the best
E_net. Writes a plot for each parameter to the current folder.
"""

import numpy as np

from iec_fmu import load_device, optimize, plot_sweep, sweep

# The thesis ignores condensation. Cases whose supply air is then supersaturated are flagged.
CORE = load_device("m_cycle", condensation="off")
PRIMARY, SECONDARY = (CORE.design_air(port).density for port in ("primary_in", "secondary_in"))
BASELINE = {"primary_in.m_flow": 0.5 * PRIMARY, "secondary_in.m_flow": 0.5 * SECONDARY}
CORE = CORE.with_values(BASELINE)

# The values of sections 4.2.1 to 4.2.8, and the effect on effectiveness that the thesis reports.
STUDIES = {
    "primary_in.m_flow": (np.linspace(0.3, 0.65, 8) * PRIMARY, "falls"),
    "secondary_in.m_flow": (np.linspace(0.3, 0.65, 8) * SECONDARY, "rises"),
    "plate_length": ("0.25..1.27:18", "rises, past 1 at 0.9 m"),
    "plate_width": ("0.05..0.5:10", "rises, then levels off"),
    "gap": ("1..14mm:14", "falls"),
    "secondary_gap": ("2..10mm:9", "falls"),
    "plate_thickness": ("0.25..1.27mm:6", "falls a little"),
    "plate_conductivity": ([0.1, 0.25, 0.5, 1, 5, 20, 100], "hardly changes"),
}

print("Wet-bulb effectiveness from the least value to the greatest")
for name, (values, thesis) in STUDIES.items():
    result = sweep(CORE, {name: values})
    plot_sweep(result, f"jha_{name}.png", ["eps_wb", "P_fan"])
    table = result.table()
    first, last = table.eps_wb.iloc[[0, -1]]
    flagged = (table.status != "ok").sum()
    print(
        f"  {name}: {first:.2f} to {last:.2f}, {flagged} of {len(table)} flagged; thesis: {thesis}"
    )
    if name == "plate_length" and last > 1:
        print(f"    past 1 at {np.interp(1.0, table.eps_wb, table.plate_length):.2f} m")

print("Channel heights for the best E_net (thesis: 3 and 4 mm by eye, 5 mm in its conclusion)")
for condensation in ("off", "on"):
    core = CORE.with_values(condensation=condensation)
    best = optimize(core, {"gap": "1..10mm", "secondary_gap": "2..10mm"})
    gap, secondary_gap = (1000 * value for value in best.values.values())
    print(
        f"  condensation {condensation}: {gap:.1f} and {secondary_gap:.1f} mm give "
        f"{best.figures['E_net']:.0f} W ({best.status})"
    )
    for gap, secondary_gap in ((3, 4), (5, 5)):
        theirs = core(gap=gap / 1000, secondary_gap=secondary_gap / 1000)
        net = theirs.Q_total / 4.5 - theirs.P_fan - theirs.P_pump
        print(f"    {gap} and {secondary_gap} mm give {net:.0f} W")

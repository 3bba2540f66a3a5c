"""Liu, Allen and Modera's sizing of a regenerative cooler for a 5 kW room (Tables 2 to 4).

Runs the paper's method and the same cooler resolved along its channels. Prints the optima, and
writes a plot to the current folder.
"""

from iec_fmu import Air, optimize, plot_sweep, sweep

METHOD, RESOLVED = "regenerative_ntu", "regenerative_counterflow"
OUTDOOR = Air.from_celsius(40, wet_bulb=20)
WIDTH = 0.6
# The 177 and 123 m² of wall that Table 4 implies fit a stack of 1.1 m with 0.22 mm plates.
HEIGHT, PLATE = 1.1, 0.00022


def stack(gap, velocity):
    """The gap, the channel pairs that fill the height, and the flow at a channel velocity."""
    pairs = HEIGHT / (2 * (gap + PLATE))
    return gap, pairs, OUTDOOR.density * velocity * pairs * gap * WIDTH


STACK = ("gap", "channel_pairs", "primary_in.m_flow")


def fraction_study():
    """Figure 4. The paper: from 0.25 at 2 mm to 0.4 at 5 mm."""
    stacks = [stack(millimetres / 1000, 2.0) for millimetres in (2, 3, 4, 5)]
    vary = {"working_fraction": "0.1..0.5:17", STACK: stacks}
    result = sweep([METHOD, RESOLVED], vary, {"primary_in": OUTDOOR})
    plot_sweep(result, "liu_fraction.png", ["Q_room", "eps_wb"])
    print("Working fraction for the most room cooling at 2 m/s")
    for each in stacks:
        values = {"primary_in": OUTDOOR, **dict(zip(STACK, each, strict=True))}
        found = [
            optimize(cooler, {"working_fraction": (0.1, 0.5)}, values, objective="Q_room")
            for cooler in (METHOD, RESOLVED)
        ]
        method, resolved = (f"{f.values['working_fraction']:.2f} ({f.status})" for f in found)
        print(f"  {1000 * each[0]:g} mm: method {method}, resolved {resolved}")


def table_study():
    """Table 4. The paper: 2 and 3 mm at 2 to 4 m/s, with 11.2 kW at most, at 2 mm and 4 m/s."""
    grid = [(gap, velocity) for gap in range(1, 7) for velocity in range(1, 7)]
    stacks = [stack(gap / 1000, velocity) for gap, velocity in grid]
    print("Gaps in mm, with the velocities in m/s that carry 5 kW (* is flagged)")
    for cooler in (METHOD, RESOLVED):
        rows = sweep(cooler, {STACK: stacks}, {"primary_in": OUTDOOR}).rows
        enough = {}
        for (gap, velocity), row in zip(grid, rows, strict=True):
            if row["Q_room"] >= 5000:
                enough.setdefault(gap, []).append(f"{velocity}{'*' * (row['status'] != 'ok')}")
        print(f"  {cooler}:", "; ".join(f"{gap}: {' '.join(v)}" for gap, v in enough.items()))
        for gap, velocity in ((2, 4), (3, 2)):
            row = rows[grid.index((gap, velocity))]
            print(f"    {gap} mm at {velocity} m/s: {row['Q_room']:.0f} W, COP {row['COP']:.0f}")


def best_cop():
    """The paper stops at its table, whose best COP is 206 for 5.5 kW, at 3 mm and 2 m/s."""
    vary = {
        "gap": "1..6mm",
        "working_fraction": (0.1, 0.5),
        "channel_pairs": (50, 600),
        "primary_in.m_flow": (0.2, 2.0),
    }
    print("Best COP for 5 kW from 0.37 m³ of channels, which is that row's volume")
    for cooler in (METHOD, RESOLVED):
        best = optimize(
            cooler,
            vary,
            {"primary_in": OUTDOOR},
            objective="COP",
            at_most={"volume": 0.37},
            at_least={"Q_room": "5kW"},
        )
        gap, fraction, pairs, flow = best.values.values()
        velocity = flow / (OUTDOOR.density * pairs * gap * WIDTH)
        print(
            f"  {cooler}: COP {best.figures['COP']:.0f} at {1000 * gap:.1f} mm, "
            f"{velocity:.1f} m/s and a fraction of {fraction:.2f} ({best.status})"
        )


fraction_study()
table_study()
best_cop()

"""Min, Chen and Yang's study of the channel gap and the plates' shape (sections 4.3.1, 4.3.3).

Prints the optima beside the paper's, and writes two plots to the current folder.
"""

import numpy as np

from iec_fmu import Air, load_device, optimize, plot_sweep, sweep

CROSS, COUNTER = "condensing_crossflow", "condensing_counterflow"


def air(celsius, humidity):
    """800 m³/h, as in the paper's Table 2."""
    state = Air.from_celsius(celsius, relative_humidity=humidity)
    return state.replace(m_flow=800 / 3600 * state.density)


OUTDOOR = {"30 °C 50 %": air(30, 0.5), "35 °C 50 %": air(35, 0.5), "35 °C 80 %": air(35, 0.8)}
PAPER_GAP_MM, PAPER_RATIO = (4, 3, 2), (0.4, 0.6, 0.8)
COMMON = {"channel_pairs": 50, "secondary_in": air(24, 0.6)}
SQUARE = {**COMMON, "plate_length": 1.0, "plate_width": 1.0}


def best_gap_mm(cooler, outdoor, **changes):
    best = optimize(cooler, {"gap": "2..9mm"}, {**SQUARE, "primary_in": outdoor, **changes})
    return 1000 * best.values["gap"], best.status


def gap_study():
    gaps = sweep([CROSS, COUNTER], {"gap": "2..9mm:15", "primary_in": OUTDOOR}, SQUARE)
    plot_sweep(gaps, "min_gap.png", ["E_net", "eps_wb", "P_fan"])
    print("Gap in mm for the best E_net")
    for (label, outdoor), paper in zip(OUTDOOR.items(), PAPER_GAP_MM, strict=True):
        cross, counter = (best_gap_mm(cooler, outdoor) for cooler in (CROSS, COUNTER))
        # The paper gives no fan constants, and they move the optimum.
        poor_fan = best_gap_mm(CROSS, outdoor, fan_efficiency=0.3)
        print(
            f"  {label}: paper {paper}, cross-flow {cross[0]:.1f} ({cross[1]}), counter-flow "
            f"{counter[0]:.1f} ({counter[1]}), cross-flow with a 30 % fan {poor_fan[0]:.1f}"
        )


def shape_study():
    """Plates of 1 m², H high and L long. In cross-flow the primary air runs along L."""
    ratios = np.linspace(0.2, 2.2, 21)
    shapes = [(ratio**0.5, ratio**-0.5) for ratio in ratios]
    vary = {("plate_width", "plate_length"): shapes, "primary_in": OUTDOOR}
    result = sweep(load_device(CROSS, gap=0.004), vary, COMMON)
    plot_sweep(result, "min_shape.png", ["E_net", "eps_wb", "P_fan"])
    table = result.table()
    table["ratio"] = table.plate_width / table.plate_length
    print("Cross-flow H/L for the best E_net")
    for label, paper in zip(OUTDOOR, PAPER_RATIO, strict=True):
        rows = table[table.primary_in == label]
        best = rows.loc[rows.E_net.idxmax()]
        at_papers = np.interp(paper, rows.ratio, rows.E_net)
        print(
            f"  {label}: paper {paper}, here {best.ratio:.1f} ({best.status}); the paper's shape "
            f"gives {100 * (1 - at_papers / best.E_net):.1f} % less"
        )
    # In counter-flow both streams run along H.
    vary = {("plate_length", "plate_width"): shapes, "primary_in": [OUTDOOR["35 °C 50 %"]]}
    table = sweep(load_device(COUNTER, gap=0.004), vary, COMMON).table()
    first, last = table.E_net.iloc[[0, -1]]
    print(f"Counter-flow at 35 °C 50 %, from H/L 0.2 to 2.2: {first:.0f} to {last:.0f} W")


gap_study()
shape_study()

"""Energy and water across each stage of a plant, from a run's recorded streams."""

import numpy as np

from iec_fmu.core.ports import port_names
from iec_fmu.physics.stream import Stream


def imbalances(run, step):
    """The largest energy and water imbalance of a stage, in W and kg/s."""
    series, node = run.series, step.outlet.partition(".")[0]

    def air(port):
        return Stream.from_port(*(series[name] for name in port_names(port)))

    def carried(port):
        return np.array([air(port).m * air(port).h, air(port).m * air(port).w])

    def own(name):
        return series.get(f"{node}.{name}", 0.0 * series["residual"])

    heat = own("H_liquid") + own("P_fan") + own("Q_heat")
    net = carried(step.inlet) - carried(step.outlet)
    if step.kind == "coil":
        heat = heat - own("Q_total")
    elif step.kind in ("cooler", "recovery"):
        net += own("share") * carried(step.second) - carried(f"{node}.exhaust")
    elif step.kind == "economiser":
        outdoor, inlet = air("outdoor"), air(step.inlet)
        swapped = own("share") * inlet.m * np.array([outdoor.h - inlet.h, outdoor.w - inlet.w])
        # The relief fan's heat leaves with the relief air.
        intake = series["losses.dp_supply"] / outdoor.density * (1 + outdoor.w)
        relief = series["losses.dp_relief"] / inlet.density * (1 + inlet.w)
        net, heat = net + swapped, heat - own("P_fan") * relief / (intake + relief + 1e-30)
    net += np.array([heat, own("water_evaporated") - own("condensate")])
    return np.abs(net).max(axis=1)

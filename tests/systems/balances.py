"""Energy and water across the boundary of each shipped hybrid, from a run's recorded streams."""

import numpy as np

from iec_fmu.core.ports import port_names
from iec_fmu.physics.stream import Stream


def imbalances(run):
    """The largest energy and water imbalance of any step, per kg/s of supply air."""
    series, nodes = run.series, run.system.model.nodes

    def carried(port):
        air = Stream.from_port(*(series[name] for name in port_names(port)))
        return np.array([air.m * air.h, air.m * air.w])

    def added(heat=0.0, water=0.0):
        return np.array(np.broadcast_arrays(heat, water, series["residual"]))[:2]

    def drained(node):
        return added(series[f"{node}.H_liquid"], -series[f"{node}.condensate"])

    working = run.system.model.sources["control.working.forward.T"].removesuffix(".forward.T")
    used = series["dry_share"] + series["wet_share"]
    net = (
        drained("control")
        + added(water=series["control.water_evaporated"] - series["coil.condensate"])
        + added(heat=series["heater.Q_heat"] - series["Q_coil"])
        - carried("control.exhaust")
    )
    if "wheel" in nodes:
        regeneration = carried("outdoor") - carried("wheel.regeneration_out") + drained("wheel")
        net += series["wheel_duty.duty"] * regeneration + added(heat=series["Q_regeneration"])
    if "wheel" in nodes and "intake" in nodes:  # its working air is outdoor air that was dried
        net += used * carried("outdoor") * working_per_supply(run)
    else:
        net += used * carried(working)
    if "room" in nodes:
        recirculated = series["damper.outlet_b.m_flow"]
        relief = carried("room.outlet") * (1 - recirculated / series["room.outlet.m_flow"])
        gains = added(series["room.Q_gain"], series["room.water_added"])
        net += carried("damper.outlet_a") + drained("mixer") + gains - relief
    else:
        net += carried("hall.outlet" if "hall" in nodes else "outdoor") - carried("supply")
    return np.abs(net).max(axis=1) / run.system.values["outdoor.m_flow"]


def working_per_supply(run):
    fraction = run.system.values["cooler.working_fraction"]
    return fraction / (1 - fraction)

"""Exhaust air drives a cooler that precools fresh air ahead of the coil."""

from iec_fmu import Air, Component, Graph, Inlet
from iec_fmu.assemblies import add_controlled_cooler, add_plant

FORMAT = 1


def build(
    cooler: str = "condensing_crossflow",
    coil: str = "cooling_coil",
    chiller: str = "chiller_constant_cop",
    design_flow: float = 1.0,
) -> Component:
    graph = Graph("precooling", "Exhaust air drives a cooler that precools fresh air")
    summer = Air.from_celsius(34, relative_humidity=0.5, m_flow=design_flow)
    room = Air.from_celsius(24, relative_humidity=0.5, m_flow=design_flow)
    graph.declare(Inlet("outdoor", "Fresh air", summer), Inlet("exhaust", "Room air", room))
    add_plant(
        graph,
        coil=coil,
        chiller=chiller,
        design_flow=design_flow,
        design_load=55e3 * design_flow,  # air at 35 °C with a dew point of 26 °C, down to 13 °C
        supply_C=13,
        dew_point_C=13,
    )
    add_controlled_cooler(
        graph,
        cooler=cooler,
        design_flow=design_flow,
        air="outdoor",
        working="exhaust",
        make_up="outdoor",
    )
    graph.sense("outdoor", "baseline_coil.inlet")
    graph.output("supply", "heater.outlet")
    return graph.build()

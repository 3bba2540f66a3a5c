"""Outdoor air drives a cooler on a data hall's recirculated air, and a coil trims it."""

from iec_fmu import Air, Component, Graph, Inlet, load_device
from iec_fmu.assemblies import add_controlled_cooler, add_plant

FORMAT = 1


def build(
    cooler: str = "condensing_crossflow",
    coil: str = "cooling_coil",
    chiller: str = "chiller_constant_cop",
    design_flow: float = 1.0,
) -> Component:
    graph = Graph("data_centre", "Outdoor air drives a cooler on a data hall's recirculated air")
    summer = Air.from_celsius(30, relative_humidity=0.5, m_flow=design_flow)
    graph.declare(Inlet("outdoor", "Outdoor air, at the flow that the hall recirculates", summer))
    add_plant(
        graph,
        coil=coil,
        chiller=chiller,
        design_flow=design_flow,
        design_load=14e3 * design_flow,  # 11 K, and a margin for a hot condenser
        supply_C=24,
        dew_point_C=15,
    )
    graph.add("hall", load_device("data_hall"))
    graph.sense("outdoor", "hall.outdoor")
    graph.connect("T_dew_max", "hall.T_dew_set")
    add_controlled_cooler(
        graph,
        cooler=cooler,
        design_flow=design_flow,
        air="hall.outlet",
        working="outdoor",
        make_up="outdoor",
    )
    graph.sense("hall.outlet", "baseline_coil.inlet")
    graph.output("supply", "heater.outlet")
    return graph.build()

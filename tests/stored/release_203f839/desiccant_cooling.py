"""A desiccant wheel dries fresh air, a cooler driven by exhaust air cools it, and a coil trims."""

from iec_fmu import Air, Component, Graph, Inlet
from iec_fmu.assemblies import add_controlled_cooler, add_controlled_wheel, add_plant

FORMAT = 1


def build(
    cooler: str = "condensing_crossflow",
    coil: str = "cooling_coil",
    chiller: str = "chiller_constant_cop",
    design_flow: float = 1.0,
) -> Component:
    graph = Graph("desiccant_cooling", "A wheel dries fresh air, then a cooler and a coil cool it")
    summer = Air.from_celsius(32, relative_humidity=0.5, m_flow=design_flow)
    room = Air.from_celsius(25, relative_humidity=0.55, m_flow=design_flow)
    graph.declare(Inlet("outdoor", "Fresh air", summer), Inlet("exhaust", "Room air", room))
    add_plant(
        graph,
        coil=coil,
        chiller=chiller,
        design_flow=design_flow,
        design_load=55e3 * design_flow,  # air at 35 °C with a dew point of 26 °C, down to 13 °C
        supply_C=20,
        dew_point_C=13,
    )
    add_controlled_wheel(graph, design_flow=design_flow, regeneration_C=80)
    regenerative = add_controlled_cooler(
        graph,
        cooler=cooler,
        design_flow=design_flow,
        air="wheel_control.supply",
        working="exhaust",
        make_up="wheel_control.supply",
    )
    # A regenerative cooler works with dried air, which the wheel must supply as well.
    graph.connect("control.dry_share", "wheel_duty.dry_share")
    graph.connect("control.wet_share", "wheel_duty.wet_share")
    if regenerative:
        graph.connect("cooler.working_fraction", "wheel_duty.working_fraction")
    graph.sense("outdoor", "baseline_coil.inlet")
    graph.output("supply", "heater.outlet")
    return graph.build()

"""A regenerative cooler and a trim coil serve a room, and part of its air returns."""

from iec_fmu import Air, Component, Graph, Inlet, Input, Parameter, load_device
from iec_fmu.assemblies import add_controlled_cooler, add_plant

FORMAT = 1


def build(
    cooler: str = "regenerative_counterflow",
    coil: str = "cooling_coil",
    chiller: str = "chiller_constant_cop",
    design_flow: float = 1.0,
) -> Component:
    graph = Graph("dew_point_cooling", "A regenerative cooler and a trim coil serve a room")
    summer = Air.from_celsius(35, relative_humidity=0.2, m_flow=design_flow)
    graph.declare(
        Inlet("outdoor", "Outdoor air, at the supply flow", summer),
        Input("occupancy", "1", 1.0, (0, 1), "Scales the room's gains", optional=True),
        Parameter("fresh_share", "1", 0.5, (0.05, 1), "Share of outdoor air in the supply"),
    )
    # The damper divides the supply flow: what is not fresh air is made up from the room's.
    graph.add("damper", load_device("splitter").sized_for(design_flow))
    graph.sense("outdoor", "damper.inlet")
    graph.connect("fresh_share", "damper.fraction")
    graph.add("mixer", load_device("mixer").sized_for(design_flow))
    graph.add_twin("baseline_mixer", "mixer")
    gains = {"sensible_gain": 7e3 * design_flow, "latent_gain": 1.5e3 * design_flow}
    graph.add("room", load_device("room").sized_for(design_flow).with_values(gains))
    graph.add_twin("baseline_room", "room")
    graph.connect("occupancy", "room.occupancy")
    add_plant(
        graph,
        coil=coil,
        chiller=chiller,
        design_flow=design_flow,
        design_load=35e3 * design_flow,  # half room air, half air at 35 °C and 26 °C dew point
        supply_C=18,
        dew_point_C=15,
    )
    add_controlled_cooler(
        graph,
        cooler=cooler,
        design_flow=design_flow,
        air="mixer.outlet",
        working="outdoor",
        make_up="outdoor",
    )
    graph.connect("baseline_mixer.outlet", "baseline_coil.inlet")
    for side in ("", "baseline_"):
        graph.sense("damper.outlet_a", f"{side}mixer.inlet_a")
        graph.sense(f"{side}heater.outlet", f"{side}room.inlet")
        graph.sense(
            f"{side}room.outlet",
            f"{side}mixer.inlet_b",
            m_flow="damper.outlet_b.m_flow",
            p="outdoor.p",
        )
    graph.output("supply", "heater.outlet")
    graph.output("room_air", "room.outlet")
    return graph.build()

"""A system file as release 0.1 wrote them: another tool's room in a return-air loop."""

from pathlib import Path

from iec_fmu import Air, Component, Graph, Inlet, Parameter, import_fmu, load_device
from iec_fmu.assemblies import add_controlled_cooler, add_plant

FORMAT = 1


def build(cooler: str = "fixed_effectiveness", fmu: str = "thermal_room.fmu") -> Component:
    room = import_fmu(
        Path(__file__).parent / fmu,
        inlets={"inlet": {"dry_m_flow": "mSup", "T": "TSup", "humidity_ratio": "wSup"}},
        # The mean over a step, unlike the value at its end, closes the step's energy balance.
        outlets={"outlet": {"T": "TMean"}},
    )
    graph = Graph("return_air", "A cooler and a trim coil serve a room with thermal mass")
    graph.declare(
        Inlet("outdoor", "Outdoor air", Air.from_celsius(35, relative_humidity=0.2, m_flow=1.0)),
        Parameter("fresh_share", "1", 0.3, (0.05, 1), "Share of outdoor air in the supply"),
    )
    graph.add("damper", load_device("splitter"))
    graph.sense("outdoor", "damper.inlet")
    graph.connect("fresh_share", "damper.fraction")
    graph.add("mixer", load_device("mixer"))
    graph.add_twin("baseline_mixer", "mixer")
    graph.add("room", room)
    graph.add_twin("baseline_room", "room")
    graph.connect("outdoor.forward.T", "room.TOut")
    add_plant(
        graph,
        coil="cooling_coil",
        chiller="chiller_constant_cop",
        design_flow=1.0,
        design_load=35e3,
        supply_C=18,
        dew_point_C=15,
    )
    add_controlled_cooler(
        graph,
        cooler=cooler,
        design_flow=1.0,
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
    graph.output("T_room", "room.TRoom")
    return graph.build()

"""An evaporative plant against a conventional one, each serving its own copy of a room's FMU.

Build Room.fmu as room.py says, then: iec-fmu run two_rooms.py --weather tucson
"""

from pathlib import Path

from iec_fmu import Air, Component, Graph, Inlet, import_fmu, load_device, load_system

FORMAT = 1


def build(baseline: str = "economiser", fmu: str = "Room.fmu") -> Component:
    # pythonfmu declares no units, so the mapping states them.
    supply = {
        "dry_m_flow": ("mSup", "kg/s"),
        "T": ("TSup", "degC"),
        "humidity_ratio": ("wSup", "kg/kg"),
    }
    room = import_fmu(
        Path(__file__).parent / fmu,
        inlets={"inlet": supply},
        # Means over a step, unlike values at its end, close the step's energy balance.
        outlets={"outlet": {"T": ("TMean", "degC"), "humidity_ratio": ("wMean", "kg/kg")}},
        inputs={"T_outdoor": ("TOut", "degC")},
        outputs={"T": ("TRoom", "degC"), "T_wanted": ("TWanted", "degC")},
    )
    graph = Graph("two_rooms", "Two plants, each with a room and a thermostat of its own")
    design_day = Air.from_celsius(38, relative_humidity=0.15, m_flow=1.0)
    graph.declare(Inlet("outdoor", "Outdoor air", design_day))
    graph.add("room", room)
    graph.add_twin("baseline_room", "room")
    for side, kind in (("", "hybrid"), ("baseline_", baseline)):
        plant, room_node = f"{side}plant", f"{side}room"
        graph.add(plant, load_system("two_stage", plant=kind))
        graph.sense("outdoor", f"{plant}.outdoor")
        graph.connect(f"{plant}.supply", f"{room_node}.inlet")
        graph.sense(
            f"{room_node}.outlet", f"{plant}.return_air", m_flow="outdoor.m_flow", p="outdoor.p"
        )
        graph.connect("outdoor.forward.T", f"{room_node}.T_outdoor")
        graph.connect(f"{room_node}.T_wanted", f"{plant}.T_supply")
        graph.output(f"T_{room_node}", f"{room_node}.T")

    graph.add("savings", load_device("savings"))
    for output, hybrid, conventional in (
        ("P_chiller", "P_hybrid", "P_baseline"),
        ("P_auxiliary", "P_fan", "P_auxiliary_baseline"),
        ("Q_heat", "Q_heat", "Q_heat_baseline"),
        ("water_used", "water", "water_baseline"),
    ):
        graph.connect(f"plant.{output}", f"savings.{hybrid}")
        graph.connect(f"baseline_plant.{output}", f"savings.{conventional}")
    for name in ("E_saving", "E_net", "P_chiller", "P_chiller_baseline", "Q_added", "water_used"):
        graph.output(name, f"savings.{name}")
    graph.output("unmet", "plant.unmet")
    graph.output("unmet_baseline", "baseline_plant.unmet")
    return graph.build()

from iec_fmu import Air, Graph, Inlet, load_device

FORMAT = 1


def build(cooler="wet_coil_ntu", design_flow=1.0):
    graph = Graph("two_stage", "Indirect, then direct, evaporative cooling")
    summer = Air.from_celsius(38, relative_humidity=0.15, m_flow=design_flow)
    graph.declare(Inlet("outdoor", "Fresh air", summer))
    graph.add("cooler", load_device(cooler).sized_for(design_flow))
    graph.add("pad", load_device("evaporative_pad").sized_for(design_flow))
    graph.add("coil", load_device("cooling_coil"))
    graph.add("chiller", load_device("chiller_constant_cop"))
    graph.add_twin("baseline_coil", "coil")
    graph.add_twin("baseline_chiller", "chiller")
    graph.add("savings", load_device("savings"))

    graph.connect("outdoor", "cooler.primary_in")
    graph.connect("cooler.primary_out", "pad.inlet")
    graph.connect("pad.outlet", "coil.inlet")
    graph.sense("outdoor", "cooler.secondary_in", "baseline_coil.inlet")
    graph.set("coil.T_set", "22 C")
    graph.connect("coil.Q_total", "chiller.Q_load")
    graph.connect("baseline_coil.Q_total", "baseline_chiller.Q_load")
    graph.connect("chiller.P_electric", "savings.P_hybrid")
    graph.connect("baseline_chiller.P_electric", "savings.P_baseline")
    graph.connect("cooler.P_fan", "savings.P_fan")
    graph.connect("cooler.P_pump", "savings.P_pump")
    graph.connect("cooler.water_used", "savings.water")
    graph.outputs_of("savings")
    return graph.build()

"""The stages of `iec_fmu.plants` as groups of nodes, for a system that is wired by hand.

They have one baseline, and bare cores with one-speed fans: no installed losses, fan heat or winter
recovery. Each has a dispatcher of its own, since the wiring between them is the user's.
"""

from iec_fmu.core.graph import Graph
from iec_fmu.device_catalog import Source
from iec_fmu.errors import InputError
from iec_fmu.plants import Coil, Desiccant, Heater, IndirectCooler, released
from iec_fmu.plants.builder import PlantBuilder, Site
from iec_fmu.plants.control import add_control
from iec_fmu.plants.nodes import WiredWheelDuty
from iec_fmu.plants.services import declare_limits
from iec_fmu.plants.stages.coil import NO_COIL, chilled_water_of
from iec_fmu.plants.system import add_check, add_saving_index


def add_plant(
    graph: Graph,
    *,
    coil: Source,
    chiller: Source,
    design_flow: float,
    design_load: float,
    supply_C: float,
    dew_point_C: float,
) -> None:
    """Add a coil, a chiller and a heater, the same again as the baseline, and the accounts.

    The graph needs an inlet 'outdoor', which cools the condensers. Connect air to 'coil.inlet'
    and 'baseline_coil.inlet'; it leaves at 'heater.outlet' and 'baseline_heater.outlet'. Both
    sides are held to the new parameters 'T_supply' and 'T_dew_max'.
    """
    if coil == NO_COIL:
        raise InputError(
            "A system made with add_plant needs a coil. Write it with iec_fmu.plants.system, "
            "as in: iec-fmu new precooling"
        )
    site = Site(design_flow, design_load, graph=graph, installed=False)
    declare_limits(graph, supply_C, dew_point_C)
    devices = {**Coil(coil, chiller).devices(site), **Heater().devices(site)}
    for side, suffix in (("", ""), ("baseline_", "_baseline")):
        plant = PlantBuilder(site, prefix=side)
        for name, device in devices.items():
            plant.add(name, lambda: device)  # noqa: B023
        plant.feed(f"{side}coil", T_set="T_supply", T_dew_set="T_dew_max")
        plant.feed(f"{side}coil", **chilled_water_of(devices))
        plant.feed(f"{side}chiller", Q_load=f"{side}coil.Q_total", T_condenser="outdoor.forward.T")
        plant.sense(f"{side}heater", inlet=f"{side}coil.outlet")
        plant.feed(f"{side}heater", T_set="T_supply")
        plant.air = f"{side}heater.outlet"
        check = add_check(
            plant, f"{side}coil.Q_sensible", f"{side}chiller.Q_unmet", f"{side}heater.Q_heat"
        )
        graph.output(f"Q_coil{suffix}", f"{side}coil.Q_total")
        for name in ("Q_reheat", "Q_preheat", "unmet"):
            graph.output(name + suffix, f"{check}.{name}")
    graph.add("savings", site.device("savings", "control"))
    graph.outputs_of("savings")
    plant.feed("savings", P_hybrid="chiller.P_electric", P_baseline="baseline_chiller.P_electric")
    plant.feed("savings", Q_heat="heater.Q_heat", Q_heat_baseline="baseline_heater.Q_heat")


def add_controlled_cooler(
    graph: Graph, *, cooler: Source, design_flow: float, air: str, working: str, make_up: str
) -> bool:
    """Put a sized and controlled cooler between the outlet `air` and the coil of `add_plant`.

    A cooler with a secondary inlet takes its `working` air. A regenerative one takes air like
    `make_up` instead, as much as it needs to deliver the whole flow; then this returns True.
    """
    plant = PlantBuilder(Site(design_flow, graph=graph, installed=False), [IndirectCooler(cooler)])
    plant.air = air
    plant.signals |= {"outdoor": working, "make_up": make_up}
    plant.run()
    regenerative = "drawn" in plant.wired[0].results
    plant.wired.append(plant.borrow(Coil(), {"coil": "coil", "chiller": "chiller"}))
    plant.wired.append(plant.borrow(Heater(), {"heater": "heater"}))
    add_control(plant, "cooler_dispatcher")
    add_saving_index(plant)
    released.keep_settings(graph, plant.nodes, has_chiller=True, by_hand=True)
    graph.connect(plant.air, "coil.inlet")
    plant.feed(
        "savings", P_fan="control.P_fan", P_pump="control.P_pump", water="control.water_used"
    )
    return regenerative


def add_controlled_wheel(graph: Graph, *, design_flow: float, regeneration_C: float) -> None:
    """Dry the air of 'outdoor' to the limit of `add_plant`. It leaves at 'wheel_control.supply'.

    Heated outdoor air regenerates the wheel. Heat, fan and drive power scale with its use.
    """
    site = Site(design_flow, graph=graph, installed=False)
    plant = PlantBuilder(site, [Desiccant(regeneration_C=regeneration_C)])
    plant.air, plant.duty = "outdoor", lambda draws, preheated: WiredWheelDuty()
    del plant.signals["T_set"]  # what follows the wheel cools the air
    plant.run()
    add_control(plant, "wheel_dispatcher")
    released.keep_settings(graph, ["wheel_control"], has_chiller=True, by_hand=True)
    plant.feed("savings", Q_regeneration="wheel_duty.Q_heat", P_drive="wheel_duty.P_drive")
    plant.feed("savings", P_wheel_fan="wheel_duty.P_fan")

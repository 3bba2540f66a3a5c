"""The stages of `iec_fmu.plants` as groups of nodes, for a system that is wired by hand.

They have one baseline, and bare cores: no installed losses, fan heat or winter recovery.
"""

from iec_fmu.catalog import Source
from iec_fmu.core.graph import Graph
from iec_fmu.errors import InputError
from iec_fmu.plants import Coil, Desiccant, Heater, IndirectCooler
from iec_fmu.plants.line import Line, Site
from iec_fmu.plants.services import declare_limits
from iec_fmu.plants.stages.coil import NO_COIL
from iec_fmu.plants.system import add_check, add_worth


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
    site = Site(graph, design_flow, design_load, installed=False)
    declare_limits(graph, supply_C, dew_point_C)
    for side, suffix in (("", ""), ("baseline_", "_baseline")):
        line = Line(site, side)
        line.run([Coil(coil, chiller), Heater()])
        check = add_check(
            line, f"{side}coil.Q_sensible", f"{side}chiller.Q_unmet", f"{side}heater.Q_heat"
        )
        graph.output(f"Q_coil{suffix}", f"{side}coil.Q_total")
        for name in ("Q_reheat", "Q_preheat", "unmet"):
            graph.output(name + suffix, f"{check}.{name}")
    graph.add("savings", site.device("savings", "control"))
    graph.outputs_of("savings")
    line.feed("savings", P_hybrid="chiller.P_electric", P_baseline="baseline_chiller.P_electric")
    line.feed("savings", Q_heat="heater.Q_heat", Q_heat_baseline="baseline_heater.Q_heat")


def add_controlled_cooler(
    graph: Graph, *, cooler: Source, design_flow: float, air: str, working: str, make_up: str
) -> bool:
    """Put a sized and controlled cooler between the outlet `air` and the coil of `add_plant`.

    A cooler with a secondary inlet takes its `working` air. A regenerative one takes air like
    `make_up` instead, as much as it needs to deliver the whole flow; then this returns True.
    """
    line = Line(Site(graph, design_flow, installed=False))
    line.air, line.make_up = air, make_up
    line.run([IndirectCooler(cooler, working)])
    add_worth(graph, "baseline_chiller_worth", "baseline_chiller")
    line.price("baseline_chiller_worth")
    graph.connect(line.air, "coil.inlet")
    line.feed("savings", P_fan="control.P_fan", P_pump="control.P_pump", water="control.water_used")
    return "working_fraction" in line.signals


def add_controlled_wheel(graph: Graph, *, design_flow: float, regeneration_C: float) -> None:
    """Dry the air of 'outdoor' to the limit of `add_plant`. It leaves at 'wheel_control.supply'.

    Heated outdoor air regenerates the wheel. Heat, fan and drive power scale with its use.
    """
    line = Line(Site(graph, design_flow, installed=False))
    line.air = "outdoor"
    line.run([Desiccant(regeneration_C=regeneration_C)])
    line.feed("savings", Q_regeneration="wheel_duty.Q_heat", P_drive="wheel_duty.P_drive")
    line.feed("savings", P_wheel_fan="wheel_duty.P_fan")

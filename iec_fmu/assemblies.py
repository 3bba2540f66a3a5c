"""Groups of nodes that the shipped systems share, for users' systems too."""

from iec_fmu.catalog import Source, load_device
from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.component import Component
from iec_fmu.core.graph import Graph
from iec_fmu.core.variables import Parameter
from iec_fmu.errors import InputError
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.plants.controls.cooler_control import SENSED, CoolerControl
from iec_fmu.plants.controls.cooler_intake import CoolerIntake
from iec_fmu.plants.controls.service import Service
from iec_fmu.plants.controls.wheel_control import WheelControl
from iec_fmu.plants.controls.wheel_duty import WheelDuty


def _load(source: Source, kind: str) -> Component:
    device = load_device(source)
    if device.model.kind not in (kind, "component"):
        raise InputError(
            f"'{device.name}' is a {device.model.kind}, not a {kind}. See: iec-fmu list"
        )
    return device


def _rated_for(device: Component, rating: str, size: float) -> Component:
    """Sized by its rating if it has one. A user's file may leave the design point as it was."""
    if device.values.get(rating, 0.0) > 0:
        design = next(each.name for each in device.settable.values() if each.extensive)
        device = device.with_values({design: device.values[rating]})
    return device.sized_for(size)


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
    above_freezing = (274.15, KELVIN_LIMITS[1])
    graph.declare(
        Parameter("T_supply", "K", supply_C + ZERO_CELSIUS, above_freezing, "Supply set point"),
        Parameter(
            "T_dew_max", "K", dew_point_C + ZERO_CELSIUS, (274.15, 373.15),
            "Highest dew point of the supply air",
        ),
    )  # fmt: skip
    parts = {
        "coil": _rated_for(_load(coil, "coil"), "rated_air_flow", design_flow),
        "chiller": _rated_for(_load(chiller, "chiller"), "capacity", design_load),
        "heater": load_device("heater").sized_for(design_flow),
        "service": Component(Service(), "service"),
    }
    for name, part in parts.items():
        graph.add(name, part)
        graph.add_twin(f"baseline_{name}", name)
    graph.add("savings", load_device("savings"))
    graph.outputs_of("savings")
    graph.connect("T_supply", "coil.T_set", "heater.T_set", "service.T_set")
    graph.connect("T_dew_max", "coil.T_dew_set", "service.T_dew_set")
    graph.connect("outdoor.forward.T", "chiller.T_condenser")
    if "T_chilled" in parts["chiller"].values and "T_water_in" in parts["coil"].values:
        graph.connect("chiller.T_chilled", "coil.T_water_in")
    graph.connect("chiller.P_electric", "savings.P_hybrid")
    graph.connect("baseline_chiller.P_electric", "savings.P_baseline")
    for side, suffix in (("", ""), ("baseline_", "_baseline")):
        graph.connect(f"{side}coil.outlet", f"{side}heater.inlet")
        graph.sense(f"{side}heater.outlet", f"{side}service.supply")
        graph.connect(f"{side}coil.Q_total", f"{side}chiller.Q_load")
        graph.connect(f"{side}coil.Q_sensible", f"{side}service.Q_sensible")
        graph.connect(f"{side}chiller.Q_unmet", f"{side}service.Q_unmet")
        graph.connect(f"{side}heater.Q_heat", f"{side}service.Q_heat", f"savings.Q_heat{suffix}")
        graph.output(f"Q_coil{suffix}", f"{side}coil.Q_total")
        for name in ("Q_reheat", "Q_preheat", "unmet"):
            graph.output(f"{name}{suffix}", f"{side}service.{name}")


def add_controlled_cooler(
    graph: Graph, *, cooler: Source, design_flow: float, air: str, working: str, make_up: str
) -> bool:
    """Put a sized and controlled cooler between the outlet `air` and the coil of `add_plant`.

    A cooler with a secondary inlet takes its `working` air. A regenerative one takes air like
    `make_up` instead, as much as it needs to deliver the whole flow; then this returns True.
    """
    device = _load(cooler, "cooler")
    regenerative = [inlet.name for inlet in device.model.inlets] == ["primary_in"]
    if regenerative and "working_fraction" not in device.values:
        raise InputError(
            f"'{device.name}' has no inlet 'secondary_in', so it counts as regenerative. "
            "Give it that inlet, or a parameter 'working_fraction'."
        )
    delivered = 1.0 - device.values["working_fraction"] if regenerative else 1.0
    graph.add("cooler", device.sized_for(design_flow / delivered))
    graph.add_twin("dry_cooler", "cooler")
    graph.set("dry_cooler.spray", 0.0)
    graph.add("control", Component(CoolerControl(), "cooler_control"))
    graph.connect(air, "control.air")
    if regenerative:
        graph.add("intake", Component(CoolerIntake(), "cooler_intake"))
        graph.sense(air, "intake.air")
        graph.sense(make_up, "intake.make_up")
        graph.connect("cooler.working_fraction", "intake.working_fraction")
        graph.connect("intake.condensate", "control.intake_condensate")
        graph.connect("intake.H_liquid", "control.intake_H_liquid")
        graph.sense("cooler.primary_out", "control.wet_side")
        air, working = "intake.outlet", "intake.drawn"
    else:
        graph.sense(working, "cooler.secondary_in", "dry_cooler.secondary_in", "control.wet_side")
    graph.sense(air, "cooler.primary_in", "dry_cooler.primary_in")
    graph.sense(working, "control.working")
    for mode, node in (("dry", "dry_cooler"), ("wet", "cooler")):
        graph.connect(f"{node}.primary_out", f"control.{mode}_supply")
        graph.connect(f"{node}.secondary_out", f"control.{mode}_exhaust")
        for name in SENSED:
            graph.connect(f"{node}.{name}", f"control.{mode}_{name}")
    for source, target in (
        ("T_supply", "control.T_set"),
        ("T_dew_max", "control.T_dew_set"),
        ("baseline_chiller.P_electric", "control.P_baseline"),
        ("baseline_chiller.Q_delivered", "control.Q_baseline"),
        ("savings.electricity_price", "control.electricity_price"),
        ("savings.water_price", "control.water_price"),
        ("control.supply", "coil.inlet"),
        ("control.P_fan", "savings.P_fan"),
        ("control.P_pump", "savings.P_pump"),
        ("control.water_used", "savings.water"),
    ):
        graph.connect(source, target)
    graph.output("Q_cooler", "control.Q_total")
    for name in ("E_saving_index", "P_fan", "P_pump", "dry_share", "wet_share"):
        graph.output(name, f"control.{name}")
    graph.output("condensation_ratio", "control.condensation_ratio")
    return regenerative


def add_controlled_wheel(graph: Graph, *, design_flow: float, regeneration_C: float) -> None:
    """Dry the air of 'outdoor' to the limit of `add_plant`. It leaves at 'wheel_control.supply'.

    Heated outdoor air regenerates the wheel. Heat, fan and drive power scale with its use.
    """
    graph.add("regenerator", load_device("heater").sized_for(design_flow))
    graph.add("wheel", load_device("desiccant_wheel").sized_for(design_flow))
    graph.add("wheel_control", Component(WheelControl(), "wheel_control"))
    graph.add("wheel_duty", Component(WheelDuty(), "wheel_duty"))
    graph.set("regenerator.T_set", regeneration_C + ZERO_CELSIUS)
    graph.sense("outdoor", "regenerator.inlet", "wheel.process_in")
    for source, target in (
        ("outdoor", "wheel_control.air"),
        ("regenerator.outlet", "wheel.regeneration_in"),
        ("wheel.process_out", "wheel_control.dried"),
        ("wheel.range_excess", "wheel_control.wheel_range_excess"),
        ("T_dew_max", "wheel_control.T_dew_set"),
        ("wheel_control.share", "wheel_duty.share"),
        ("regenerator.Q_heat", "wheel_duty.whole_Q_heat"),
        ("wheel.P_fan", "wheel_duty.whole_P_fan"),
        ("wheel.P_drive", "wheel_duty.whole_P_drive"),
        ("wheel_duty.Q_heat", "savings.Q_regeneration"),
        ("wheel_duty.P_fan", "savings.P_wheel_fan"),
        ("wheel_duty.P_drive", "savings.P_drive"),
    ):
        graph.connect(source, target)
    graph.output("Q_regeneration", "wheel_duty.Q_heat")
    graph.output("wheel_share", "wheel_control.share")

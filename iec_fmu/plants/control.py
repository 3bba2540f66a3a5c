"""Giving a wired plant's actuators their settings: its dispatcher's, or inputs of the system."""

from collections.abc import Iterable

from iec_fmu.core.variables import Input
from iec_fmu.plants.accounts._factors import FACTORS
from iec_fmu.plants.builder import PlantBuilder
from iec_fmu.plants.dispatch.dispatcher import PRICES, Dispatcher
from iec_fmu.plants.equipment import PASSED_ON
from iec_fmu.plants.nodes import Sensors, ValvePosition
from iec_fmu.plants.readings import LOSSES, Source, WiredStage, variables


def add_control(plant: PlantBuilder, name: str = "dispatcher") -> None:
    """Give the actuators their settings: the dispatcher's, or inputs of the system."""
    if plant.site.external:
        plant.graph.declare(*_inputs(plant))
    elif any(each.placed.equipment.is_dispatched for each in plant.wired):
        plant.dispatcher = _add_dispatcher(plant, name)
    for setting, target in plant.readings.unset:
        plant.graph.connect(f"{plant.dispatcher}.{setting}".removeprefix("."), target)


def _inputs(plant: PlantBuilder) -> Iterable[Input]:
    for placed in (each.placed for each in plant.wired):
        for place, actuator in enumerate(placed.equipment.stage.actuators):
            default = 1.0 if place or placed.equipment.is_trim else 0.0
            name = placed.setting_of(actuator.name)
            yield Input(name, "1", default, (0, 1), actuator.description, optional=True)


def _add_dispatcher(plant: PlantBuilder, name: str) -> str:
    shared = ["T_set", "T_dew_set", "outdoor_share", "outdoor_left"]
    shared += ["outdoor"] if plant.load else ["air", "exhaust"]
    sources = {
        reading: plant.readings.signal(
            plant.intake[reading], reading in ("air", "outdoor", "exhaust")
        )
        for reading in shared
        if reading in plant.intake
    }
    sources |= {x.name: Source(f"savings.{x.name}", x) for x in FACTORS if x.name in PRICES}
    members = [*plant.wired, *filter(None, [plant.load])]
    for each in members:
        sources |= _for_dispatcher(plant, each)
    model: Sensors = Dispatcher(
        [each.placed for each in plant.wired],
        plant.load.placed if plant.load else None,
        variables(sources),
        {x: plant.constants[x] for x in PASSED_ON if x in plant.constants and x not in sources},
        {(x.placed.name, device): node for x in members for device, node in x.nodes.items()},
    )
    node = plant.add(name, model)
    plant.readings.connect(node, sources)
    return node


def _for_dispatcher(plant: PlantBuilder, wired: WiredStage) -> dict[str, Source]:
    """What a stage reads and the dispatcher does not work out, and its devices' settings."""
    placed, equipment = wired.placed, wired.placed.equipment
    worked_out = (*PASSED_ON, *["make_up"] * placed.draws_entering_air)
    readings = [
        reading
        for reading in equipment.survey.reads
        if not (reading in worked_out or reading[:2] == "y." or equipment.is_result(reading))
    ]
    for call in equipment.survey.calls:
        model = equipment.devices[call.device].model
        settings = (x.name for x in (*model.inputs, *model.parameters) if x.name not in call.given)
        readings += [f"{call.device}.{name}" for name in settings]
    return {
        reading
        if reading in wired.signals or reading in LOSSES
        else f"{placed.name}.{reading}": source
        for reading, source in plant.readings.sources(wired, readings).items()
    }


def actuator_settings(plant: PlantBuilder) -> dict[str, str]:
    """The signal of each actuator's setting under the dispatcher, by its public name."""
    found: dict[str, str] = {}
    for wired in plant.wired:
        placed, stage = wired.placed, wired.placed.equipment.stage
        names = [placed.setting_of(actuator.name) for actuator in stage.actuators]
        if not placed.equipment.is_trim:
            found |= {name: f"{plant.dispatcher}.{name}" for name in names}
            continue
        node = plant.add(f"{placed.equipment.name}_valve", ValvePosition(placed.equipment))
        plant.sense(node, air=wired.signals["air"], leaving=wired.results["supply"])
        plant.feed(node, T_set=wired.signals["T_set"])
        found[names[0]] = f"{node}.y"
    return found

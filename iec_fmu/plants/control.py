"""Giving a wired plant's actuators their settings: its dispatcher's, or inputs of the system."""

from collections.abc import Iterable

from iec_fmu.core.variables import Input
from iec_fmu.plants.accounts._factors import FACTORS
from iec_fmu.plants.dispatch.dispatcher import PRICES, Dispatcher
from iec_fmu.plants.equipment import PASSED_ON
from iec_fmu.plants.line import Line
from iec_fmu.plants.nodes import Position, Reader
from iec_fmu.plants.readings import LOSSES, Source, Wired, variables


def add_control(line: Line, name: str = "dispatcher") -> None:
    """Give the actuators their settings: the dispatcher's, or inputs of the system."""
    if line.site.external:
        line.graph.declare(*_inputs(line))
    elif any(each.placed.equipment.is_dispatched for each in line.wired):
        line.dispatcher = _add_dispatcher(line, name)
    for setting, target in line.readings.unset:
        line.graph.connect(f"{line.dispatcher}.{setting}".removeprefix("."), target)


def _inputs(line: Line) -> Iterable[Input]:
    for placed in (each.placed for each in line.wired):
        for place, actuator in enumerate(placed.equipment.stage.actuators):
            default = 1.0 if place or placed.equipment.is_trim else 0.0
            name = placed.setting_of(actuator.name)
            yield Input(name, "1", default, (0, 1), actuator.description, optional=True)


def _add_dispatcher(line: Line, name: str) -> str:
    shared = ["T_set", "T_dew_set", "outdoor_share", "outdoor_left"]
    shared += ["outdoor"] if line.load else ["air", "exhaust"]
    sources = {
        reading: line.readings.signal(
            line.intake[reading], reading in ("air", "outdoor", "exhaust")
        )
        for reading in shared
        if reading in line.intake
    }
    sources |= {x.name: Source(f"savings.{x.name}", x) for x in FACTORS if x.name in PRICES}
    members = [*line.wired, *filter(None, [line.load])]
    for each in members:
        sources |= _for_dispatcher(line, each)
    model: Reader = Dispatcher(
        [each.placed for each in line.wired],
        line.load.placed if line.load else None,
        variables(sources),
        {x: line.constants[x] for x in PASSED_ON if x in line.constants and x not in sources},
        {(x.placed.name, device): node for x in members for device, node in x.nodes.items()},
    )
    node = line.add(name, model)
    line.readings.connect(node, sources)
    return node


def _for_dispatcher(line: Line, wired: Wired) -> dict[str, Source]:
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
        for reading, source in line.readings.sources(wired, readings).items()
    }


def actuator_settings(line: Line) -> dict[str, str]:
    """The signal of each actuator's setting under the dispatcher, by its public name."""
    found: dict[str, str] = {}
    for wired in line.wired:
        placed, stage = wired.placed, wired.placed.equipment.stage
        names = [placed.setting_of(actuator.name) for actuator in stage.actuators]
        if not placed.equipment.is_trim:
            found |= {name: f"{line.dispatcher}.{name}" for name in names}
            continue
        node = line.add(f"{placed.equipment.name}_valve", Position(placed.equipment))
        line.sense(node, air=wired.signals["air"], leaving=wired.results["supply"])
        line.feed(node, T_set=wired.signals["T_set"])
        found[names[0]] = f"{node}.y"
    return found

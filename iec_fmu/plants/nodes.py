"""The nodes that a stage becomes in a graph, beside its devices."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.physics import ops
from iec_fmu.plants._signals import T_SET, Control, signal
from iec_fmu.plants.accounts.meter import SUMS
from iec_fmu.plants.equipment import Call, Equipment, Finished, Read, contents
from iec_fmu.plants.stage import Trim

Variable = Inlet | Input | Parameter

_RESULTS: dict[str, Outlet | Output] = {
    "supply": Outlet("supply", "Air after the stage"),
    "exhaust": Outlet("exhaust", "Working air that the stage discharges"),
    "exhaust_left": Outlet("exhaust_left", "Exhaust air after the stage"),
    "share": Output("share", "1", "Share of the equipment in use"),
    "outdoor_air": Output("outdoor_air", "kg/s", "Air that the stage takes from outdoors"),
    "outdoor_share": Output("outdoor_share", "1", "Share of outdoor air after the stage"),
    "drawn": Output("drawn", "1", "Make-up air that the stage draws, over the supply flow"),
    "preheat": Output("preheat", "W/K", "Regeneration heat saved for each kelvin of preheat"),
    **{f"used.{kind}": output for kind, output in SUMS.items()},
}
_SHARE_IN_USE = "Share of the time that the dampers open to this device"
_OUTDOOR_LEFT = Output("outdoor_left", "kg/s", "Outdoor air that later stages may take")


def variable_name(reading: str) -> str:
    """The name of a node's variable for a reading, kept distinct from the node's outputs."""
    shadowed = reading in ("exhaust", "outdoor_share", "outdoor_left")
    return f"{reading}_in" if shadowed else reading.replace(".", "_")


def result_variable(equipment: Equipment, name: str) -> Outlet | Output:
    return _RESULTS.get(name) or next(x for x in equipment.stage.outputs if x.name == name)


class Sensors(Control):
    """A node with a variable for each of its `readings`."""

    def __init__(self, readings: Mapping[str, Variable]) -> None:
        variables = [replace(x, name=variable_name(name)) for name, x in readings.items()]
        self.readings = tuple(readings)
        self.inlets = tuple(each for each in variables if isinstance(each, Inlet))
        self.inputs = tuple(each for each in variables if isinstance(each, Input))
        self.parameters = tuple(each for each in variables if isinstance(each, Parameter))
        self._declared = " ".join(
            f"{type(x).__name__}:{x.name}:{getattr(x, 'unit', '')}" for x in variables
        )
        super().__init__()

    def structure(self) -> tuple[Any, ...]:
        return (*super().structure(), self._declared)

    def give(self, results: Sequence[Outlet | Output]) -> None:
        self.outlets = tuple(each for each in results if isinstance(each, Outlet))
        self.outputs = tuple(each for each in results if isinstance(each, Output))


class _OfStage(Sensors):
    def __init__(self, equipment: Equipment, readings: Mapping[str, Variable]) -> None:
        self.equipment = equipment
        super().__init__(readings)

    def structure(self) -> tuple[Any, ...]:
        return (*super().structure(), self.equipment.structure(with_devices=False))

    def results_of(self, device: str, v: Values) -> Read:
        return lambda name: v[variable_name(f"{device}.{name}")]


class Dampers(_OfStage):
    """The air and the signals that a stage gives its devices."""

    def __init__(
        self, equipment: Equipment, readings: Mapping[str, Variable], calls: Sequence[Call]
    ) -> None:
        self.setup = tuple(call.device for call in calls)
        self._worked_out = [
            (x.device, name) for x in calls for name in x.given if not x.given[name]
        ]
        switched = [(x.device, name) for x in calls if x.has_share for name in x.given]
        self.shutoffs = {f"{device}_{name}": f"{device}_share" for device, name in switched}
        """For each outlet, the output at whose 0 `System` may skip the device that it feeds."""
        shares = [Output(x, "1", _SHARE_IN_USE) for x in dict.fromkeys(self.shutoffs.values())]
        self.give([*(self._output(equipment, *each) for each in self._worked_out), *shares])
        super().__init__(equipment, readings)

    @staticmethod
    def _output(equipment: Equipment, device: str, name: str) -> Outlet | Output:
        own, given = f"{device}_{name}", equipment.devices[device].settable.get(name)
        if given is None:
            return Outlet(own, f"Air that the dampers send to {device}.{name}")
        return Output(own, given.unit, given.description, difference=given.difference)

    def equations(self, v: Values) -> dict[str, Any]:
        given: dict[str, Any] = {}

        def run(device: str, values: Mapping[str, Any], share: Any) -> Read:
            given.update({f"{device}_{name}": x for name, x in {"share": share, **values}.items()})
            if device == self.setup[-1]:
                raise Finished
            return self.results_of(device, v)

        try:
            self.equipment.passage(lambda name: v[variable_name(name)], run)
        except Finished:
            names = [each.name for each in self.outlets] + [each.name for each in self.outputs]
            return {name: given[name] for name in names}
        raise AssertionError("the air path took another course than in its trial")


class StageOutlet(_OfStage):
    """The air that leaves a stage, after its bypass and fans, and what the stage uses."""

    def __init__(self, equipment: Equipment, readings: Mapping[str, Variable]) -> None:
        results = equipment.survey.results
        self._given = {x: result_variable(equipment, x) for x in results if not results[x]}
        self._counts_air = self.counts_air(equipment)
        self.give([*self._given.values(), *(_OUTDOOR_LEFT,) * self._counts_air])
        super().__init__(equipment, readings)

    @staticmethod
    def counts_air(equipment: Equipment) -> bool:
        """Whether it takes from a limited flow of outdoor air."""
        limited = "outdoor_left" in {*equipment.survey.reads} - equipment.constants.keys()
        return limited and "outdoor_air" in equipment.survey.results

    def equations(self, v: Values) -> dict[str, Any]:
        passage = self.equipment.passage(
            lambda name: v[variable_name(name)], lambda device, *_: self.results_of(device, v)
        )
        held = contents(passage)
        results = {variable.name: held[name] for name, variable in self._given.items()}
        if self._counts_air:
            results["outdoor_left"] = ops.maximum(v.outdoor_left_in - passage.outdoor_air, 0.0)
        return results


class ValvePosition(Control):
    """The setting of a coil's or a heater's valve."""

    inlets = (Inlet("air", "Entering air"), Inlet("leaving", "Leaving air"))
    inputs = (T_SET,)

    def __init__(self, equipment: Equipment) -> None:
        assert isinstance(equipment.stage, Trim)
        self._stage, self.setup = equipment.stage, equipment.structure(with_devices=False)[:2]
        self.outputs = (Output("y", "1", self._stage.actuators[0].description),)
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        return {"y": self._stage.position(v.air, v.leaving, v)}


class WheelDuty(Control):
    """What a desiccant wheel uses, once the stages after it have had their effect.

    They may preheat its regeneration air, and a regenerative cooler draws more air through it.
    """

    inputs: tuple[Input, ...] = (
        signal("whole_Q_heat", "W", "Regeneration heat at full flow, without preheat"),
        signal("whole_P_fan", "W", "Fan power with the whole flow through the wheel"),
        signal("whole_P_drive", "W", "Drive power with the whole flow through the wheel"),
        signal("share", "1", "Share of the supply air that passes the wheel"),
    )
    outputs = (
        Output("duty", "1", "Air through the wheel, over the supply flow"),
        Output("Q_heat", "W", "Regeneration heat"),
        Output("P_fan", "W", "Fan power for the wheel's pressure drops"),
        Output("P_drive", "W", "Power of the wheel's drive motor"),
    )
    USES: Mapping[str, str] = {"regeneration": "Q_heat", "fan": "P_fan", "drive": "P_drive"}

    def __init__(self, draws: int = 0, preheated: bool = False) -> None:
        self.setup = draws, preheated
        text = "Make-up air that a later stage draws, over the supply flow"
        self.inputs += tuple(signal(f"drawn_{each}", "1", text) for each in range(draws))
        if preheated:
            self.inputs += (signal("preheat", "W/K", "Heat saved for each kelvin of preheat"),)
            self.inlets = (
                Inlet("offered", "Exhaust air at the wheel"),
                Inlet("left", "Exhaust air after the stages that preheat it"),
            )
        super().__init__()

    def drawn(self, v: Values) -> Any:
        return sum(v[f"drawn_{each}"] for each in range(self.setup[0]))

    def equations(self, v: Values) -> dict[str, Any]:
        whole = {name: v[f"whole_{name}"] for name in self.USES.values()} | {"duty": v.share}
        if self.inlets:
            saved = v.preheat * (v.left.t - v.offered.t)
            whole["Q_heat"] = ops.maximum(whole["Q_heat"] - saved, 0.0)
        return {name: (1.0 + self.drawn(v)) * amount for name, amount in whole.items()}


class WiredWheelDuty(WheelDuty):
    """What a desiccant wheel uses, with the air that a regenerative cooler draws through it."""

    inputs = (
        *WheelDuty.inputs,
        signal("dry_share", "1", "Share of the time that the cooler runs dry", optional=True),
        signal("wet_share", "1", "Share of the time that the cooler is sprayed", optional=True),
        Input(
            "working_fraction", "1", 0.0, (0, 0.99),
            "Share of the cooler's intake that becomes working air", optional=True,
        ),
    )  # fmt: skip

    def drawn(self, v: Values) -> Any:
        return (v.dry_share + v.wet_share) * v.working_fraction / (1.0 - v.working_fraction)

"""The model that chooses a plant's settings at each step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.model import FLAGS, Values
from iec_fmu.core.ports import Outlet
from iec_fmu.core.variables import Output
from iec_fmu.physics import ops, solvers
from iec_fmu.physics.ops import Real, ca
from iec_fmu.plants.dispatch.devices import Evaluate, TracedDevices, WithPythonDevices
from iec_fmu.plants.equipment import PlacedStage
from iec_fmu.plants.nodes import Sensors, Variable

PRICES = ("electricity_price", "heat_price", "water_price", "regeneration_price")
_EXPECTED = (
    Outlet("expected_supply", "Supply air that the dispatcher expects"),
    Outlet("expected_return", "Return air that the dispatcher expects"),
)


class Dispatcher(Sensors):
    """Chooses the settings that leave the least load unmet, and among those the cheapest.

    A `load` is a room or hall, as a stage that turns the supply air into the plant's intake.
    """

    def __init__(
        self,
        plant: Sequence[PlacedStage],
        load: PlacedStage | None,
        readings: Mapping[str, Variable],
        constants: Mapping[str, float],
        device_nodes: Mapping[tuple[str, str], str],
    ) -> None:
        self._plant, self._load, self._variables = tuple(plant), load, readings
        self._constants, self._device_nodes = dict(constants), device_nodes
        settings = (
            Output(each.setting_of(actuator.name), "1", actuator.description)
            for each in plant
            if each.equipment.is_dispatched
            for actuator in each.equipment.stage.actuators
        )
        self.give([*settings, *(_EXPECTED if load else ())])
        super().__init__(readings)

    @property
    def _all(self) -> tuple[PlacedStage, ...]:
        return (*self._plant, *filter(None, [self._load]))

    def structure(self) -> tuple[Any, ...]:
        stages = ((x.name, x.draws_entering_air, x.equipment.structure(True)) for x in self._all)
        return (*super().structure(), *stages, *self._constants.items())

    @property
    def traceable(self) -> bool:  # type: ignore[override]
        devices = (device for each in self._all for device in each.equipment.devices.values())
        return all(tracing.can_trace(device.model) for device in devices)

    def among(self, nodes: Mapping[str, Component]) -> "Dispatcher":
        def renewed(each: PlacedStage) -> PlacedStage:
            devices = {x: nodes[self._device_nodes[each.name, x]] for x in each.equipment.devices}
            return replace(each, equipment=replace(each.equipment, devices=devices))

        plant, load = list(map(renewed, self._plant)), self._load and renewed(self._load)
        return Dispatcher(plant, load, self._variables, self._constants, self._device_nodes)

    def compute(self, flat: Mapping[str, Real]) -> dict[str, Real]:
        given = [flat[each.name] for each in (*self.flat_inputs, *self.parameters)]
        if ops.is_symbolic(*given):
            values = ca.vertsplit(self._while_air_flows()(*given))
        else:
            values = self._with_python(given)
        return dict(zip((each.name for each in self.flat_outputs), values, strict=True))

    def _while_air_flows(self) -> Callable[..., Any]:
        """Without airflow everything is off, and the search is skipped."""
        u, p, symbols = tracing.symbols(self)
        v, given = self.gather(symbols), ca.vertcat(u, p)
        idle = {each.name: v.outdoor for each in self.outlets}
        idle |= {each.name: 0.0 for each in self.outputs}
        off = ca.Function("idle", [given], [self._flat(idle)])
        on = ca.Function("dispatch", [given], [self._settings(v, TracedDevices())], {"cse": True})
        choose = solvers.chooser("settings", [off], otherwise=on)
        place = list(symbols).index("outdoor.m_flow" if self._load else "air.m_flow")
        return lambda *values: choose(values[place] > 0, ca.vertcat(*values))

    def _flat(self, results: Mapping[str, Any]) -> Any:
        ports = (x for port in self.outlets for x in results[port.name].to_port())
        signals = (results[each.name] for each in self.outputs)
        return ca.densify(ca.SX(ca.vertcat(*ports, *signals, *[0.0] * len(FLAGS))))

    @cached_property
    def _with_python(self) -> WithPythonDevices:
        u, p, symbols = tracing.symbols(self)
        v = self.gather(symbols)
        return WithPythonDevices([u, p], lambda evaluate: self._settings(v, evaluate))

    def __getstate__(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if name != "_with_python"}

    def _settings(self, v: Values, evaluate: Evaluate) -> Any:
        from iec_fmu.plants.dispatch.decision import Decision  # not needed with cached code

        return self._flat(Decision(v, self._constants, evaluate, self._load).outputs(self._plant))

"""A plant between ducts: it takes what it needs of the air at its inlets, and passes on the rest.

The first inlet's flow is the supply flow, as equal flows in and out let a network solve. All other
air leaves by one discharge: what the plant has spent, mixed with what it did not take.
"""

from collections.abc import Mapping
from dataclasses import replace

from iec_fmu.core.component import Component
from iec_fmu.core.limits import Limit
from iec_fmu.core.ports import Inlet, Outlet, port_names
from iec_fmu.core.system import System
from iec_fmu.core.variables import Output
from iec_fmu.exports.modelica.streams import Law, Streams
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream, mix
from iec_fmu.plants.layout import air_at

OUTDOOR, MORE_OUTDOOR, SUPPLY, DISCHARGE = "outdoor", "more_outdoor", "supply", "discharge"
_AVAILABLE = ("outdoor_available", "return_available")
_RELIEF = ("relief_m_flow", "outdoor.p", "relief_T", "relief_X_w")
_BALANCES = (
    Output("H_added", "W", "Enthalpy that the plant adds to all of its air"),
    Output("water_added", "kg/s", "Flow of water that the plant adds to its air", nominal=1e-3),
)
_SPARE_AIR = Limit(
    "spare_outdoor_air", "1", (0.005, None), "the outdoor air left over, per unit of supply,",
    "The cooler or wheel may be short of air. Lead more outdoor air to port_a3.", scale=0.005,
)  # fmt: skip


def is_plant(component: Component) -> bool:
    return isinstance(component.model, System) and _AVAILABLE[0] in component.settable


def with_ducts(plant: Component) -> Component:
    model = DuctedPlant(plant)
    values = dict(plant.values)
    values |= zip(
        port_names(MORE_OUTDOOR), map(values.__getitem__, port_names(OUTDOOR)), strict=True
    )
    declared = (each.name for each in (*model.flat_inputs, *model.parameters))
    return replace(plant, model=model, values={name: values[name] for name in declared})


class DuctedPlant(System):
    def __init__(self, plant: Component) -> None:
        assert isinstance(plant.model, System)
        super().__init__(plant.model.wiring)
        self.bare = plant.model
        self.indoor = next(each.name for each in self.inlets if each.name != OUTDOOR)
        self.order = [OUTDOOR, self.indoor]
        self.order.sort(key=lambda name: -_supply_with_more(plant, name))
        if self.order[0] == OUTDOOR and _draws_beyond_its_supply(plant):
            self.order.append(MORE_OUTDOOR)
            self.flat_limits = (*self.bare.flat_limits, _SPARE_AIR)
        self.inlets = tuple(Inlet(name, self._described(name)) for name in self.order)
        self.inputs = tuple(each for each in self.inputs if each.name not in _AVAILABLE)
        self.outlets = (
            Outlet(SUPPLY, "Supply air"),
            Outlet(DISCHARGE, "Exhaust and relief air, with the air that the plant did not take"),
        )
        self.routes = {
            outlet: {inlet: f"{inlet}_to_{outlet}" for inlet in self.order}
            for outlet in (SUPPLY, DISCHARGE)
        }
        routed = (
            Output(name, "kg/s", f"Air flow from the inlet {inlet} to the outlet {outlet}")
            for outlet, row in self.routes.items()
            for inlet, name in row.items()
        )
        self.outputs = (
            *(each for each in self.outputs if each.name not in _RELIEF),
            *_BALANCES,
            *routed,
        )

    def _described(self, inlet: str) -> str:
        if inlet == MORE_OUTDOOR:
            return "Outdoor air beyond the supply flow, for working or regeneration air"
        air = "Outdoor air" if inlet == OUTDOOR else "Return air"
        return f"{air}; its flow " + (
            "is the supply flow"
            if inlet == self.order[0]
            else "is the most that the plant can take"
        )

    def streams(self) -> Streams:
        first, *others = self.order
        ports = {name: f"port_a{number}" for number, name in enumerate(self.order, 1)}
        return Streams(
            ports=ports | {SUPPLY: "port_b1", DISCHARGE: "port_b2"},
            leads_to={first: SUPPLY, **dict.fromkeys(others, DISCHARGE)},
            discharges=[],
            drops=dict.fromkeys(self.order, Law()),
            shares={SUPPLY: {first: Law(1.0)}, DISCHARGE: dict.fromkeys(others, Law(1.0))},
            routes=self.routes,
            one_way=(MORE_OUTDOOR,),
        )

    def compute(self, flat: Mapping[str, Real]) -> dict[str, Real]:
        flows = {name: flat[f"{name}.m_flow"] for name in self.order}
        given, outdoors = dict(flat), [name for name in self.order if name != self.indoor]
        outdoor, indoor = air_at(flat, OUTDOOR), air_at(flat, self.indoor)
        if MORE_OUTDOOR in flows:
            # At rest the first inlet rules, since the other may be unconnected.
            mixed = mix(outdoor.but(m=outdoor.m + 1e6 * NO_FLOW), air_at(flat, MORE_OUTDOOR))
            outdoor = mixed.but(m=outdoor.m + air_at(flat, MORE_OUTDOOR).m, p=outdoor.p)
            given |= zip(port_names(OUTDOOR)[1:], outdoor.to_port()[1:], strict=True)
        offered, supplied = sum(flows[name] for name in outdoors), flows[self.order[0]]
        given[f"{OUTDOOR}.m_flow"] = supplied
        given |= zip(_AVAILABLE, (offered, flows[self.indoor]), strict=True)
        values = self.bare.compute(given)

        relief = Stream.from_port(*(values[name] for name in _RELIEF))
        taken = [
            air.but(m=values[name] / (1.0 + air.w))
            for air, name in ((outdoor, "m_outdoor"), (indoor, "m_return"))
        ]
        unused = (
            air.but(m=ops.maximum(air.m - used.m, 0.0))
            for air, used in zip((outdoor, indoor), taken, strict=True)
        )
        discharge = mix(relief, *unused).but(p=flat[f"{self.order[1]}.p"])
        values |= zip(port_names(DISCHARGE), discharge.to_port(), strict=True)
        signed = [(1, air_at(values, SUPPLY)), (1, relief), *((-1, air) for air in taken)]
        values["H_added"] = sum(sign * air.m * air.h for sign, air in signed)
        values["water_added"] = sum(sign * air.m * air.w for sign, air in signed)

        # The plant's shares may be of dry air, and so ask for a little more than there is.
        fresh = ops.clip(values["outdoor_share"] * supplied, supplied - flows[self.indoor], offered)
        for name, flow in flows.items():
            used = supplied - fresh if name == self.indoor else fresh * flow / (offered + NO_FLOW)
            values[self.routes[SUPPLY][name]] = used
            values[self.routes[DISCHARGE][name]] = ops.maximum(flow - used, 0.0)
        if MORE_OUTDOOR in flows:
            # It matters only while the coil runs, or the supply misses its limits.
            need = ops.ramp(values["Q_coil"] / (1e3 * supplied + 1e-3) + values["unmet"], 0.01, 0.1)
            idle = 1.0 - need * ops.ramp(supplied, 0.0, 1e-4)
            spare = ops.maximum(offered - values["m_outdoor"], 0.0) / (supplied + NO_FLOW) + idle
            values[_SPARE_AIR.output.name] = spare
            short = _SPARE_AIR.excess(spare, values)
            values["range_excess"] = ops.maximum(values["range_excess"], short)
        return values


def _supply_with_more(plant: Component, inlet: str) -> float:
    flow = f"{inlet}.m_flow"
    return float(plant({flow: 1.5 * plant.values[flow]})[f"{SUPPLY}.m_flow"])


def _draws_beyond_its_supply(plant: Component) -> bool:
    """Whether a stage takes outdoor air of its own, on a dry or on a humid summer day."""
    days = {f"{OUTDOOR}.forward.T": [311.0, 305.0], f"{OUTDOOR}.forward.X_w": [0.005, 0.017]}
    running = {name: 0.7 for name in plant.settable if name.startswith("y_")}
    result = plant({**days, **running})
    in_supply = result["outdoor_share"] * plant.values[f"{OUTDOOR}.m_flow"]
    return bool((result["m_outdoor"] > 1.001 * in_supply).any())

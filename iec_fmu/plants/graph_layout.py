"""Every system's layout. `system()` states it, and that of any other graph is read from its wiring.

Such a graph's plants are the hybrid and the baseline of its node 'savings', and what they use is
what that node is given.
"""

from collections.abc import Collection, Iterable, Mapping
from weakref import WeakKeyDictionary

from iec_fmu.core.component import Component
from iec_fmu.core.model import Model
from iec_fmu.core.ordering import reach
from iec_fmu.core.system import System, node_of
from iec_fmu.plants.accounts.saving_index import SavingIndex
from iec_fmu.plants.accounts.savings import Savings
from iec_fmu.plants.accounts.supply_check import SupplyCheck
from iec_fmu.plants.air_paths import air_source, ducts, steps_of
from iec_fmu.plants.layout import HYBRID, Layout, PlantLayout, PlantWiring, Step, Use
from iec_fmu.plants.nodes import StageOutlet

NOT_METERED = "this system has no node 'savings' that holds the prices and gives its savings"
_REFERENCE = "reference"
_USES = {
    "": {
        "P_hybrid": ("chiller", "chiller"),
        "P_fan": ("fans", "fan"),
        "P_pump": ("pumps", "pump"),
        "P_wheel_fan": ("desiccant wheel fans", "fan"),
        "P_drive": ("wheel drives", "drive"),
        "Q_heat": ("heater", "heat"),
        "Q_regeneration": ("regeneration", "regeneration"),
        "water": ("water", "water"),
    },
    "_baseline": {
        "P_baseline": ("chiller", "chiller"),
        "P_auxiliary_baseline": ("fans, pumps and drives", "fan"),
        "Q_heat_baseline": ("heater", "heat"),
        "Q_regeneration_baseline": ("regeneration", "regeneration"),
        "water_baseline": ("water", "water"),
    },
}
"""The label and kind of each input of 'savings', by the ending of that plant's outputs."""
_READ = WeakKeyDictionary[System, Layout]()


def layout_of(component: Component) -> Layout | None:
    """A system's plants. None for a device."""
    model = component.model
    if not isinstance(model, System):
        return None
    if isinstance(model.wiring, PlantWiring):
        return model.wiring.layout
    if model not in _READ:
        _READ[model] = _read(model)
    return _READ[model]


def _read(system: System) -> Layout:
    is_metered, results = _has_savings(system), system.wiring.results
    uses = {ending: _uses(system, ending) if is_metered else [] for ending in _USES}
    counted = {
        ending: _upstream(system, _producers(system, (use.signal for use in of)))
        for ending, of in uses.items()
    }
    steps = steps_of(system)
    sides = _sides(system, steps, counted)
    if not sides[""] and not is_metered:  # nothing is a baseline on its own
        sides = {"": set(steps), "_baseline": set()}
    checks = {ending: _producers(system, [results.get(f"unmet{ending}", "")]) for ending in _USES}
    nodes = {x: _upstream(system, counted[x] | sides[x] | checks[x]) for x in _USES}
    shared = nodes[""] & nodes["_baseline"]

    def plant(ending: str) -> PlantLayout:
        own = [step for node, step in steps.items() if node in sides[ending]]
        main, *branches = ducts(system, own) or [()]
        check, supply = _check(system, ending), results.get("supply.p", "").removesuffix(".p")
        is_delivered = any(step.outlet == supply for step in own)
        return PlantLayout(
            intake=main[0].inlet if main else "",
            supply=air_source(system, f"{check}.supply") if check else supply * is_delivered,
            steps=main,
            branches=tuple(branches),
            uses=(*uses[ending], *_coil_loads(system, ending, own)),
            meter=f"meter of plant{ending}" * is_metered,
            check=check,
            unmet=_output(system, f"unmet{ending}", "K"),
            nodes=tuple(node for node in system.nodes if node in nodes[ending] - shared),
        )

    hybrid, other = map(plant, _USES)
    own_outputs = tuple(name for name in results if not (is_metered and _is_account(system, name)))
    if not (other.steps or other.uses or other.unmet):
        return Layout("", "", {"system": hybrid}, own_outputs=own_outputs)
    baseline = "coil" if other.check else _REFERENCE
    return Layout("", baseline, {HYBRID: hybrid, baseline: other}, own_outputs=own_outputs)


def _has_savings(system: System) -> bool:
    """The node must hold the prices, and no output of the system may contradict it."""
    node, results = system.nodes.get("savings"), system.wiring.results
    if node is None or not isinstance(node.model, Savings):
        return False
    prices = [f"savings.{each.name}" for each in node.model.parameters]
    exposed = [each.name for each in node.model.outputs if each.name in results]
    return all(system.sources[name] == name for name in prices) and all(
        results[name] in (f"savings.{name}", _passed_on(system, name)) for name in exposed
    )


def _passed_on(system: System, output: str) -> str:
    """The signal that 'savings' gives out unchanged under this name, if any."""
    given = {"P_chiller": "P_hybrid", "P_chiller_baseline": "P_baseline", "water_used": "water"}
    return system.sources.get(f"savings.{given.get(output)}", "")


def _is_account(system: System, output: str) -> bool:
    """Whether it is one that every system of plants has, and that a run adds up."""
    part = system.nodes.get(node_of(system.wiring.results[output]))
    model = part.model if part else None
    if isinstance(model, StageOutlet):
        return output in model.equipment.stage.published
    is_load = output in ("Q_coil", "Q_coil_baseline")
    return is_load or isinstance(model, Savings | SavingIndex | SupplyCheck)


def _uses(system: System, ending: str) -> list[Use]:
    return [Use(*what, system.sources[f"savings.{name}"]) for name, what in _USES[ending].items()]


def _coil_loads(system: System, ending: str, steps: Iterable[Step]) -> list[Use]:
    if output := _output(system, f"Q_coil{ending}", "W"):
        return [Use("coil", "load", output)]
    names = {step.node: "Q_total" if step.kind == "coil" else "Q_coil" for step in steps}
    return [
        Use("coil", "load", f"{node}.{name}")
        for node, name in names.items()
        if _output(system.nodes[node].model, name, "W")
    ]


def _output(model: Model, name: str, unit: str) -> str:
    """The name, if the model has such an output."""
    return name * any((each.name, each.unit) == (name, unit) for each in model.outputs)


def _check(system: System, ending: str) -> str:
    """The node that holds the plant's supply air against T_supply and T_dew_max."""
    node = node_of(system.wiring.results.get(f"unmet{ending}", ""))
    return node * (node in system.nodes and isinstance(system.nodes[node].model, SupplyCheck))


def _sides(
    system: System, steps: Mapping[str, Step], counted: Mapping[str, Collection[str]]
) -> dict[str, set[str]]:
    """The steps of the hybrid and of the baseline. Those that feed both are in both."""
    owners = {port: node for node, x in steps.items() for port in (x.outlet, *x.discharges)}

    def feeders(node: str) -> list[str]:
        return [owners[port] for port in steps[node].inlets if port in owners]

    def neighbours(node: str) -> list[str]:
        return [*feeders(node), *(other for other in steps if node in feeders(other))]

    def is_baseline(node: str) -> bool:
        if (node in counted[""]) != (node in counted["_baseline"]):
            return node in counted["_baseline"]
        if any("baseline" in each.lower() for each in steps):
            return "baseline" in node.lower()
        # A twin in the same air network as its original is a second stage, not a baseline.
        original = system.wiring.twins.get(node)
        return original is not None and original not in reach([node], neighbours)

    baseline = reach(filter(is_baseline, steps), feeders)
    hybrid = reach((node for node in steps if node not in baseline), feeders)
    return {"": hybrid, "_baseline": baseline}


def _producers(system: System, signals: Iterable[str]) -> set[str]:
    return {node_of(x) for x in signals if x in system.node_outputs.get(node_of(x), ())}


def _upstream(system: System, nodes: Iterable[str]) -> set[str]:
    """These nodes, and all that feed them."""

    def feeders(node: str) -> set[str]:
        inputs = system.nodes[node].model.flat_inputs
        return _producers(system, (system.sources[f"{node}.{each.name}"] for each in inputs))

    return reach(nodes, feeders)

"""Any cooler as it is installed, including a user's that has nothing but its four ports."""

from typing import NamedTuple

from iec_fmu.core.component import Component
from iec_fmu.core.tracing import is_shipped
from iec_fmu.errors import InputError
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream
from iec_fmu.plants.stage import Readings, Surroundings

_INLETS, _OUTLETS = ("primary_in", "secondary_in"), ("primary_out", "secondary_out")
_FLOW_MARGIN = 1.01
"""Drier make-up air makes a regenerative unit's flow a little less than the supply's share."""
_FALLBACKS = {
    "P_fan": "its fans are counted from its outlets' pressures and the installed losses",
    "P_pump": "its pump is not counted",
    "water_used": "its water is what the working air takes up, without blowdown",
}
_UNITS = {
    "P_fan": "W", "P_pump": "W", "water_used": "kg/s", "water_evaporated": "kg/s",
    "condensate": "kg/s", "H_liquid": "W", "condensation_ratio": "1",
}  # fmt: skip


class Mode(NamedTuple):
    """A cooler while it runs dry or wet, with its fans' heat. `figures` are by output's name."""

    supply: Stream
    spent: Stream
    figures: dict[str, Real]


def checked(device: Component) -> Component:
    model = device.model
    inlets, outlets = ({port.name for port in ports} for ports in (model.inlets, model.outlets))
    if not {"primary_in"} <= inlets <= set(_INLETS) or not set(_OUTLETS) <= outlets:
        raise InputError(
            f"'{device.name}' is not a cooler. A cooler has the inlets {' and '.join(_INLETS)}, "
            f"and the outlets {' and '.join(_OUTLETS)}. Subclass iec_fmu.Cooler, or name them so."
        )
    if is_regenerative(device) and "working_fraction" not in device.values:
        raise InputError(
            f"'{device.name}' has no inlet 'secondary_in', so it counts as regenerative. "
            "Give it that inlet, or a parameter 'working_fraction'."
        )
    for each in model.outputs:
        if _UNITS.get(each.name, each.unit) != each.unit:
            raise InputError(
                f"'{device.name}' outputs {each.name} in {each.unit}. "
                f"Give it in {_UNITS[each.name]}."
            )
    return device


def is_regenerative(device: Component) -> bool:
    return len(device.model.inlets) == 1


def runs_dry(device: Component) -> bool:
    return any(each.name == "spray" for each in device.model.inputs)


def has_wall(device: Component) -> bool:
    return any(each.name == "frost" and each.unit == "K" for each in device.model.validity)


def left_out(device: Component) -> list[str]:
    outputs = {each.name for each in device.model.outputs}
    gaps = [f"no output {name}, so {so}" for name, so in _FALLBACKS.items() if name not in outputs]
    gaps += [] if runs_dry(device) else ["no input spray, so it never runs dry"]
    if "P_fan" in outputs and not is_shipped(type(device.model)) and not device()["P_fan"] > 0:
        gaps.append("no pressure drop, so its fans count for the installed losses alone")
    return [f"The cooler '{device.name}' has {gap}. Add it to the model." for gap in gaps]


def lowest_rated_speed(air: Stream, working: Stream, v: Surroundings) -> Real:
    """A data sheet says nothing of less working air than it lists, so the fan cycles there."""
    device, lowest = v.devices["cooler"], 0.0
    if "supply_flow_rated" in device.values:
        full, scales = air.m_flow / v["cooler.supply_flow_rated"], {"load": _FLOW_MARGIN}
    elif {"m_primary_rated", "m_secondary_rated"} <= device.values.keys():
        full = working.m_flow / v["cooler.m_secondary_rated"]
        scales = {"secondary_load": 1.0, "load_ratio": air.m_flow / v["cooler.m_primary_rated"]}
    else:
        return lowest
    for limit in device.model.validity:
        if limit.name in scales and (end := limit.bounds[0]) is not None:
            least = v[f"cooler.{end}"] if isinstance(end, str) else end
            lowest = ops.maximum(lowest, least * scales[limit.name] / (full + NO_FLOW))
    return lowest


def installed(
    name: str,
    result: Readings,
    passing: Stream,
    primary: Stream,
    working: Stream,
    speed: Real,
    v: Surroundings,
) -> Mode:
    """`passing` is the supply air that the cooler treats, and `primary` all that enters it."""
    device, fans = v.devices[name], v.losses
    supply, spent = result.primary_out.but(m=passing.m), result.secondary_out
    figures = _figures(device, result, primary, working, v)
    if getattr(device.model, "packaged", False):  # its maker's figures hold every loss
        return Mode(supply, spent, figures)
    of_supply = fans.of_supply(figures["P_fan"], passing, supply)
    supply_fan = of_supply + fans.power(fans.drop("supply", passing.m_flow), passing)
    # A regenerative cooler's ducts are sized for its own working air.
    load = passing.m_flow if is_regenerative(device) else working.m_flow
    working_fan = figures["P_fan"] - of_supply + fans.power(fans.drop("sprayed", load), working)
    working_fan = fans.with_drive(working_fan, speed)
    if is_regenerative(device):
        supply_fan = fans.with_drive(supply_fan, speed)
    return Mode(
        fans.warmed(supply, supply_fan),
        fans.warmed(spent.but(m=working.m), working_fan),
        figures | {"P_fan": supply_fan + working_fan},
    )


def _figures(
    device: Component, result: Readings, primary: Stream, working: Stream, v: Surroundings
) -> dict[str, Real]:
    outputs, supply, spent = device.model.outputs, result.primary_out, result.secondary_out
    own = {each.name: result[each.name] for each in outputs if each.name in _UNITS}
    if own.keys() == _UNITS.keys():
        return own
    before = supply if is_regenerative(device) else working
    evaporated = own.get("water_evaporated", working.m * ops.maximum(spent.w - before.w, 0.0))
    sides = (primary.p - supply.p, primary), (before.p - spent.p, working)
    fallbacks = {
        "P_fan": sum(v.losses.power(ops.maximum(drop, 0.0), air) for drop, air in sides),
        "water_used": evaporated,
        "water_evaporated": evaporated,
        "condensate": primary.m * ops.maximum(primary.w - supply.w, 0.0),
    }
    return dict.fromkeys(_UNITS, 0.0) | fallbacks | own

"""Our air ports, made of the variables of another tool's FMU."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from iec_fmu.core.ports import Inlet, port_names
from iec_fmu.core.variables import Input
from iec_fmu.engines.foreign.variables import Link, Named, Variables
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.physics import moist_air

PortMap: TypeAlias = str | Mapping[str, Named]
"""The FMU's own name for a `Fluid.FMI` connector, or its variable for each quantity."""

_UNITS = {
    "m_flow": "kg/s", "dry_m_flow": "kg/s", "p": "Pa", "T": "K",
    "X_w": "kg/kg", "humidity_ratio": "kg/kg", "relative_humidity": "1",
}  # fmt: skip
_USUAL = ("m_flow", "p", "T", "X_w")
_FLOWS, _HUMIDITIES = ("m_flow", "dry_m_flow"), ("X_w", "humidity_ratio", "relative_humidity")


@dataclass(frozen=True)
class Port:
    """An outlet takes what the FMU does not give from the inlet `upstream`."""

    name: str
    links: Mapping[str, Link]
    upstream: str = ""

    @cached_property
    def variables(self) -> tuple[Input, ...]:
        return Inlet(self.name, "").variables

    def to_fmu(self, air: Sequence[float]) -> list[float]:
        """A value for each link, from the port's four."""
        m_flow, p, kelvin, x_w = air
        w = moist_air.humidity_ratio_from_mass_fraction(x_w)
        state = dict(zip(_USUAL, air, strict=True), humidity_ratio=w, dry_m_flow=m_flow * (1 - x_w))
        if "relative_humidity" in self.links:
            t = kelvin - moist_air.ZERO_CELSIUS
            state["relative_humidity"] = float(moist_air.relative_humidity(t, w, p))
        return [state[quantity] for quantity in self.links]

    def from_fmu(self, values: Sequence[float], upstream: Sequence[float] | None) -> list[float]:
        """The port's four values, from one for each link and the four of its `upstream` inlet."""
        state = dict(zip(self.links, values, strict=True))
        if upstream is not None:
            m_flow, p, kelvin, x_w = upstream
            state = {"dry_m_flow": m_flow * (1 - x_w), "p": p, "T": kelvin, "X_w": x_w} | state
        p, kelvin = self._checked(1, state["p"]), self._checked(2, state["T"])
        if "relative_humidity" in state:
            state["humidity_ratio"] = moist_air.humidity_ratio_from_relative_humidity(
                kelvin - moist_air.ZERO_CELSIUS, state["relative_humidity"], p
            )
            if not 0 <= state["relative_humidity"] <= 1.1:
                raise self._impossible(f"Relative humidity = {state['relative_humidity']:g}.")
        if "humidity_ratio" in state:
            state["X_w"] = moist_air.mass_fraction(state["humidity_ratio"])
        x_w = self._checked(3, float(state["X_w"]))
        m_flow = state["m_flow"] if "m_flow" in state else state["dry_m_flow"] / (1 - x_w)
        return [self._checked(0, m_flow), p, kelvin, x_w]

    def design(self) -> dict[str, float]:
        """Those of the FMU's start values that could be air. A loop starts from them."""
        starts = {quantity: link.start for quantity, link in self.links.items() if link.start}
        return {
            variable.name: starts[quantity]
            for quantity, variable in zip(_USUAL, self.variables, strict=True)
            if quantity in starts and variable.limits[0] < starts[quantity] < variable.limits[1]
        }

    def _checked(self, index: int, value: float) -> float:
        variable = self.variables[index]
        if variable.limits[0] <= value <= variable.limits[1]:
            return value
        try:
            return variable.check_one(value)
        except InputError as error:
            raise self._impossible(str(error)) from None

    def _impossible(self, detail: str) -> InputError:
        names = ", ".join(link.name for link in self.links.values())
        return InputError(
            f"The FMU's air at '{self.name}' is impossible. {detail} "
            f"Check the units and signs of {names}."
        )


def map_ports(variables: Variables, given: Mapping[str, PortMap], causality: str) -> list[Port]:
    """The ports that the user mapped, in order."""
    return [_port(variables, name, spec, causality) for name, spec in given.items()]


def find_ports(variables: Variables, causality: str) -> list[Port]:
    """The ports among the variables left, which are named as ours."""
    names = [name for name in variables.left(causality) if name.endswith(".forward.T")]
    prefixes = [name.removesuffix(".forward.T") for name in names]
    return [_port(variables, prefix, prefix, causality) for prefix in prefixes]


def _port(variables: Variables, name: str, spec: PortMap, causality: str) -> Port:
    usual = isinstance(spec, str)
    if isinstance(spec, str):
        left = variables.left(causality)
        if f"{spec}.forward.T" not in left:
            raise unknown_name(causality, f"{spec}.forward.T", left)
        spec = {q: each for q, each in zip(_USUAL, port_names(spec), strict=True) if each in left}
    if not isinstance(spec, Mapping) or not spec:
        raise InputError(f"Map the port '{name}' as in {{'T': 'TSup', 'm_flow': 'mSup'}}.")
    quantities = dict(spec)
    upstream = str(quantities.pop("from", "")) if causality == "output" else ""
    for quantity in quantities:
        if quantity not in _UNITS:
            raise unknown_name(f"quantity of the port '{name}'", quantity, _UNITS)
    for group in (_FLOWS, _HUMIDITIES):
        if causality == "output" and len(both := [q for q in group if q in quantities]) > 1:
            raise InputError(f"The outlet '{name}' has {' and '.join(both)}. Keep one.")
    links = {q: variables.take(v, causality, _UNITS[q], usual) for q, v in quantities.items()}
    return Port(name, links, upstream)


def with_upstream(outlet: Port, inlets: Sequence[Port]) -> Port:
    """Settle which inlet makes up for what the FMU does not say about an outlet's air."""
    names = [inlet.name for inlet in inlets]
    if outlet.upstream:
        if outlet.upstream not in names:
            raise unknown_name("inlet", outlet.upstream, names)
        return outlet
    groups = {"flow": _FLOWS, "pressure": ("p",), "temperature": ("T",), "humidity": _HUMIDITIES}
    missing = [word for word, group in groups.items() if not outlet.links.keys() & set(group)]
    if not missing:
        return outlet
    paired = outlet.name.removesuffix("_out") + "_in"
    if paired in names or len(names) == 1:
        return Port(outlet.name, outlet.links, paired if paired in names else names[0])
    raise InputError(
        f"The outlet '{outlet.name}' has no {' or '.join(missing)}. Map what is missing, or name "
        "the inlet to take it from: {..., 'from': 'inlet'}."
    )

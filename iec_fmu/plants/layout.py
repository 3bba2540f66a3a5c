"""Where each plant's air and energy are among a system's signals, for totals and reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from iec_fmu.core.component import Component
from iec_fmu.core.ports import port_names
from iec_fmu.core.system import Wiring
from iec_fmu.physics.stream import Stream
from iec_fmu.plants.stage import Cost

HYBRID = "hybrid"


@dataclass(frozen=True)
class Step:
    """A stage as the air meets it. Ports and the `share` in use have their names in a run."""

    kind: str
    label: str
    node: str
    device: str
    inlet: str
    outlet: str
    second: str = ""
    """The port that feeds its second stream."""
    share: str = ""
    frost_hold: str = ""
    outdoor_share: str = ""
    """For a stage ahead of the mixing box, the share of the supply that it treats."""
    further_inlets: tuple[str, ...] = ()
    discharges: tuple[str, ...] = ()
    """The outlets of its second streams, unless those mix with the main one."""
    served_by: tuple[str, ...] = ()
    """What takes its load, such as a chiller."""

    @property
    def inlets(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.inlet, self.second, *self.further_inlets)))


@dataclass(frozen=True)
class Use:
    """A signal in W, or in kg/s for water. `kind` is a key of the meter's `SUMS`."""

    label: str
    kind: str
    signal: str


@dataclass(frozen=True)
class Purchase:
    """A row of the equipment schedule. `name` is the STAGE of its settings."""

    name: str
    kind: str
    label: str
    node: str
    cost: Cost
    unit: Component | None = None
    """A user's own device, which is bought in whole units."""
    motors: tuple[str, ...] = ()
    water: str = ""
    load: str = ""
    inlet: str = ""
    outlet: str = ""


@dataclass(frozen=True, kw_only=True)
class PlantLayout:
    """A name is '' where the plant has no such port, node or signal."""

    intake: str
    supply: str
    room: str = ""
    steps: tuple[Step, ...]
    """Along the supply air."""
    branches: tuple[tuple[Step, ...], ...] = ()
    """Along any other ducts."""
    uses: tuple[Use, ...]
    meter: str
    """What the sums of `uses`, and their cost, are named after."""
    check: str
    """The node that holds the supply air against T_supply and T_dew_max."""
    unmet: str
    nodes: tuple[str, ...]
    owners: Mapping[str, str] = field(default_factory=dict)
    """For each node's name in the plant alone, the node that holds its values."""
    it_load: str = ""
    cautions: tuple[str, ...] = ()
    purchases: tuple[Purchase, ...] = ()
    unread: tuple[str, ...] = ()
    """Settings of its stages that their equipment does not use."""
    load: str = ""
    """The sensible load that the flow follows, if it does."""
    supply_needed: str = ""
    """The supply temperature that meets the load."""

    @property
    def coil_loads(self) -> list[str]:
        return [use.signal for use in self.uses if use.kind == "load"]


@dataclass(frozen=True)
class Layout:
    """The first plant is the hybrid. `baseline` is empty for a plant alone."""

    service: str
    baseline: str
    plants: Mapping[str, PlantLayout]
    design: Any = None
    """The service and the plants' stages, if it has any. Other systems can be built from them."""
    external: bool = False
    is_sized: bool = False
    """A run then sizes and prices each plant."""
    has_load: bool = True
    own_outputs: tuple[str, ...] = ()
    """Outputs that the user chose, and that the plants' totals do not cover."""

    @property
    def is_metered(self) -> bool:
        return all(plant.meter for plant in self.plants.values())

    @property
    def served(self) -> Any:
        """The service whose load is part of the system, or None."""
        return self.design.service if self.design and self.has_load else None


@dataclass(frozen=True, kw_only=True)
class PlantWiring(Wiring):
    layout: Layout


def air_at(signals: Mapping[str, Any], port: str, step: int | None = None) -> Stream:
    """The air at a port of a run, in one step or in all."""
    series = (signals[name] for name in port_names(port))
    return Stream.from_port(*(x if step is None else float(x[step]) for x in series))

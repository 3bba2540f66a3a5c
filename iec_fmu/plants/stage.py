"""The interface between a stage of equipment and its plant."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from iec_fmu.core.component import Component
from iec_fmu.core.model import Values
from iec_fmu.core.tracing import is_shipped
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.device_catalog import Source, load_device
from iec_fmu.errors import InputError
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream
from iec_fmu.plants.fans import Fans


@dataclass(frozen=True)
class Actuator:
    """A setting from 0 to 1. With its first actuator at 0, a stage is off.

    The effect of a 'share' is in proportion to it, and that of a 'valve' need not be. A 'fan'
    cycles below its lowest speed.
    """

    name: str
    description: str
    kind: Literal["valve", "share", "fan"] = "valve"


@dataclass(frozen=True)
class Cost:
    """The installed cost for each kg/s of supply 'air', or for each kW on any other `basis`.

    `maintenance` is a yearly share of it. Above `largest_unit`, the schedule counts several.
    """

    basis: Literal["air", "cooling", "heat", "rejection", "exchange"]
    unit_cost: float
    maintenance: float
    largest_unit: float = 1e12


@dataclass(frozen=True)
class Passage:
    """The air that leaves a stage, and what the stage `used`, as means over the step.

    `used` has W under 'fan', 'pump', 'drive', 'chiller', 'heat' or 'regeneration', and kg/s under
    'water'.
    """

    supply: Stream
    used: Mapping[str, Real] = field(default_factory=dict)
    share: Real = None
    """Share of the step in which the stage runs. At 0 its devices' limits raise no flag."""
    readings: Mapping[str, Real] = field(default_factory=dict)
    """A value for each of the stage's `outputs`."""
    exhaust: Stream | None = None
    """The working or regeneration air that it discharges."""
    exhaust_left: Stream | None = None
    """The exhaust air as later stages get it, with any spent air in it."""
    outdoor_air: Real = None
    """kg/s of moist air that it takes from outdoors."""
    outdoor_share: Real = None
    """Share of outdoor air in `supply`, if the stage changes that."""
    drawn: Real = None
    """Make-up air that it takes, over the supply flow."""
    preheat: Real = None
    """W of regeneration heat saved for each K by which later stages warm the exhaust air."""


@dataclass(frozen=True)
class Twin:
    """A second evaluation of one of a stage's devices, with some inputs `held` at other values."""

    of: str
    held: Mapping[str, float]


@dataclass
class Sizes:
    """What a stage is sized for: kg/s of supply air, and W of cooling."""

    design_flow: float
    design_load: float = 0.0
    counts_supply_fan: bool = False
    loaded: dict[Any, Component] = field(default_factory=dict)

    def device(self, source: Source, kind: str = "component") -> Component:
        """The device as its file describes it, not yet sized."""
        if source not in self.loaded:
            self.loaded[source] = load_device(source)
        device = self.loaded[source]
        if self.counts_supply_fan and device.values.get("external_pressure"):
            # A packaged unit's own fan would pay for the ducts a second time.
            device = self.loaded[source] = device.with_values(external_pressure=0.0)
        if device.model.kind not in (kind, "component"):
            raise InputError(
                f"'{device.name}' is a {device.model.kind}, not a {kind}. See: iec-fmu list"
            )
        return device


Devices = Mapping[str, Component]
RunDevice = Callable[[str, Mapping[str, Any], Real], Callable[[str], Any]]
"""Takes a device's name, what it is given and its share in use, and finds its results by name."""


class Readings:
    """Values by name, each looked up when it is asked for."""

    def __init__(self, read: Callable[[str], Any]) -> None:
        self._read = read

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._read(name)

    def __getitem__(self, name: str) -> Any:
        return self._read(name)


class Surroundings(Readings):
    """What `air_path` may read.

    The air `outdoor`, `exhaust` and `make_up`; `outdoor_share`, that of the entering air;
    `outdoor_left`, the kg/s that the stage may still take from outdoors; the stage's own
    parameters; and its devices' settings, as `v["cooler.gap"]`.
    """

    def __init__(self, read: Callable[[str], Any], run: RunDevice, devices: Devices) -> None:
        super().__init__(read)
        self._run, self.devices, self.losses = run, devices, Fans(read)

    def run(self, device: str, share: Real = None, /, **given: Any) -> Readings:
        """Evaluate a device, once, with air at its inlets and values for any inputs.

        With a `share` in use of 0 the device is skipped, and its results are meaningless.
        """
        # A user's own model need not take a flow of zero.
        if share is not None and is_shipped(type(self.devices[device].model)):
            given = {
                name: each.but(m=each.m * (share > 0)) if isinstance(each, Stream) else each
                for name, each in given.items()
            }
        return Readings(self._run(device, given, share))

    def from_outdoors(self, air: Stream) -> Stream:
        """That air, with its flow limited to the outdoor air that is still available."""
        return air.but(m=ops.minimum(air.m, self.outdoor_left / (1.0 + air.w)))


class Stage:
    """A piece of equipment with its losses, bypass, actuators and interlocks.

    Subclass this, declare `actuators`, and write `air_path`. A stage knows no price, set point or
    other stage: the plant's dispatcher chooses its settings.
    """

    kind: ClassVar[str] = "stage"
    actuators: ClassVar[tuple[Actuator, ...]] = ()
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    outputs: ClassVar[tuple[Output, ...]] = ()
    in_use: ClassVar[Mapping[str, str]] = {}
    """For a device that does not run as long as the stage, the output that has its share."""
    published: ClassVar[Mapping[str, str]] = {}
    """Outputs of the system, and the part of the passage that each is, as 'share' or 'used.fan'."""
    needs_return_air: ClassVar[bool] = False
    cost: ClassVar[Cost | None] = None
    """Its installed cost. If this is None, the shipped stage of its `kind` gives the cost."""
    ahead_of_mixing: ClassVar[bool] = False
    """True if it treats the outdoor air, whose flow a later economiser sets."""
    costly: ClassVar[bool] = False
    """True if it is slow to evaluate, so that the dispatcher makes fewer trials of it."""
    treats_make_up: ClassVar[bool] = False
    """True if later stages draw their make-up air through this one."""

    def devices(self, sizes: Sizes) -> Mapping[str, Component | Twin]:
        """The sized devices, by name. The first gives the stage its name."""
        return {}

    def air_path(self, air: Stream, y: Values, v: Surroundings) -> Passage:
        """What becomes of the entering `air` at the actuators' settings `y`."""
        raise InputError(
            f"{type(self).__name__} has no air path. Define air_path(self, air, y, v)."
        )

    def name_with(self, devices: Devices) -> str:
        words = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", type(self).__name__).lower()
        return next(iter(devices), words.strip("_"))

    def label(self, name: str) -> str:
        """The stage's name in reports."""
        return name.replace("_", " ")

    def use_label(self, name: str, kind: str) -> str:
        """The name in reports of one of its end uses, such as its fans."""
        part = {"fan": " fans", "pump": " pump", "drive": " drive"}.get(kind, "")
        return self.label(name) + part

    def lowest_speed(self, air: Stream, v: Surroundings) -> Real:
        """The speed below which its 'fan' actuator cycles."""
        return v.losses.min_speed

    def useful_shares(self, air: Stream, v: Surroundings) -> Mapping[str, Real]:
        """The most of each 'share' actuator that can pay in this air. A 0 spares its trials."""
        return {}

    def changes_humidity(self, devices: Devices) -> bool:
        """False says that no setting moves the supply air's humidity, which shortens the search."""
        return True

    def keeps_exhaust_moisture(self, devices: Devices) -> bool:
        return False

    def own_values(self, devices: Devices) -> Mapping[str, float]:
        """Its parameters, where they differ from their defaults."""
        return {}

    def cautions(self, devices: Devices) -> list[str]:
        """Warnings about this equipment, which every run gives."""
        return []

    def in_plant(self, leading: bool) -> "Stage | None":
        """The stage to install, or None. `leading` is False in a conventional plant."""
        return self


@dataclass(frozen=True)
class Trimmed:
    """An estimate of a `Trim`'s passage. Its cost has a kink where one of the `margins` is 0."""

    supply: Stream
    used: Mapping[str, Real]
    margins: tuple[Real, ...] = ()


class Trim(Stage):
    """A coil or heater, whose own valve loop holds the limits `v.T_set` and `v.T_dew_set`.

    Its one actuator caps that loop. Under the dispatcher there is no cap, and the setting is None.
    Besides what it pays for, it may use 'load', 'sensible' and 'shortfall', in W.
    """

    cools: ClassVar[bool] = True

    def changes_humidity(self, devices: Devices) -> bool:
        return False

    def position(self, air: Stream, leaving: Stream, v: Values) -> Real:
        """The setting that just allows this passage. `v` has `T_set`."""
        raise NotImplementedError

    def estimate(self, air: Stream, v: Surroundings) -> Callable[[Stream], Trimmed]:
        """A closed form for air like this. The dispatcher evaluates it hundreds of times a step.

        It may run the devices any number of times, but the closed form may not.
        """
        raise NotImplementedError

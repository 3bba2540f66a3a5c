"""The installed losses that our plants add to a cooler, which the object must carry itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.result import Result
from iec_fmu.core.variables import Array
from iec_fmu.errors import unknown_name
from iec_fmu.exports.energyplus.duty import Duty, design_flows, is_packaged
from iec_fmu.plants.accounts.losses import Losses
from iec_fmu.plants.stages._any_cooler import is_regenerative

_ON_WORKING_AIR = ("casing", "filter", "ducts", "drift_eliminator")
_SETTINGS = (*_ON_WORKING_AIR, "scale", "fan_efficiency")


@dataclass(frozen=True)
class Installed:
    """A cooler with its losses in Pa, at the design flows."""

    cooler: Component
    dp_primary: float
    dp_secondary: float
    fan_efficiency: float

    def electricity(self, duty: Duty, ours: Result) -> Array:
        """W of all that EnergyPlus books to the cooler."""
        return self.fan(duty, ours) + ours.P_pump

    def fan(self, duty: Duty, ours: Result) -> Array:
        """W. The work on the delivered air is left out: in EnergyPlus it is the supply fan's."""
        if is_packaged(self.cooler):
            return ours.P_fan
        volume = duty.secondary.volume_flow
        delivered = ours.dp_primary * duty.primary.volume_flow
        working = (ours.dp_secondary + ours.dp_primary * is_regenerative(self.cooler)) * volume
        core = ours.P_fan * working / np.maximum(delivered + working, 1e-30)
        load = volume / design_flows(self.cooler)[1]
        return core + self.dp_secondary * load**2 * volume / self.fan_efficiency


def install(cooler: Component, losses: Mapping[str, Any]) -> Installed:
    """`losses` overrides a plant's default losses. A packaged unit's figures include its own."""
    declared = {each.name: each for each in Losses.parameters if each.name in _SETTINGS}
    for name in losses.keys() - declared.keys():
        raise unknown_name("loss of an exported cooler", name, declared)
    v = {name: each.check_one(losses.get(name, each.default)) for name, each in declared.items()}
    scale = 0.0 if is_packaged(cooler) else v["scale"]
    working = sum(v[name] for name in _ON_WORKING_AIR)
    return Installed(cooler, scale * v["casing"], scale * working, v["fan_efficiency"])

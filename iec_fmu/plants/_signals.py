"""What the nodes that are not equipment share."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Model
from iec_fmu.core.variables import Input
from iec_fmu.models.coils._coil import DEW_POINT_BAND

T_SET = Input("T_set", "K", 286.15, KELVIN_LIMITS, "Supply air temperature set point")
T_DEW_SET = Input("T_dew_set", "K", 286.15, (200, 373.15), "Highest dew point of the supply air")
JOULES_PER_KWH = 3.6e6
DRY_ENOUGH = 1.0 - 2.0 * DEW_POINT_BAND
"""Share of the humidity limit that is safely below where a coil begins to dehumidify."""


def signal(name: str, unit: str, description: str, *, optional: bool = False) -> Input:
    """An input that takes whatever another model outputs, and is 0 if left unconnected."""
    return Input(name, unit, 0.0, (-1e12, 1e12), description, optional=optional)


class Control(Model):
    """A node that is not equipment. `setup` holds what its plant makes of its variables."""

    kind = "control"
    setup: tuple[Any, ...] = ()

    @property
    def flat_limits(self) -> tuple[Limit, ...]:
        """Its inlets only sense air, often that of idle equipment, so they are not judged."""
        return self.validity

    def structure(self) -> tuple[Any, ...]:
        return (*super().structure(), self.setup)

"""The chiller of Min, Chen and Yang's Eq. 30."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models.chillers._chiller import Chiller


class ConstantCopChiller(Chiller):
    """Chiller with a constant COP and no capacity limit.

    The condenser temperature and the part load have no effect.
    """

    parameters = (
        Parameter(
            "COP", "1", 4.5, (0.1, 100), "Coefficient of performance: cooling over electric power"
        ),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        return {"P_electric": v.Q_load / v.COP, "Q_delivered": v.Q_load, "Q_unmet": 0.0}

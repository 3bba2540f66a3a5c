"""What every chiller has in common, so that any one can stand in for another."""

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.model import Model
from iec_fmu.core.variables import Input, Output


class Chiller(Model):
    kind = "chiller"
    inputs: tuple[Input, ...] = (
        Input("Q_load", "W", 1e4, (0, 1e10), "Cooling load on the chiller", extensive=True),
        Input(
            "T_condenser", "K", 308.15, KELVIN_LIMITS,
            "Temperature of the air or water entering the condenser", optional=True,
        ),
    )  # fmt: skip
    outputs: tuple[Output, ...] = (
        Output("P_electric", "W", "Electric power of the chiller"),
        Output("Q_delivered", "W", "Cooling that the chiller delivers"),
        Output("Q_unmet", "W", "Cooling load that exceeds the chiller's capacity"),
    )

"""A rotary exchanger of heat and moisture."""

from dataclasses import replace

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models._auxiliaries import DRIVE_POWER
from iec_fmu.models.recovery._recovery import T_EXHAUST_MIN, Recovery, recovery_parameters
from iec_fmu.physics.ops import Real


class EnthalpyWheel(Recovery):
    """Enthalpy wheel that recovers heat and moisture.

    Its channels are laminar, so its conductance is constant and its drop is in proportion to the
    flow. It dries the exhaust air as it cools it, and so frosts later than plates do. Leakage
    and purge air are left out.
    """

    parameters = (
        *recovery_parameters(flow_exponent=1.0, dp_exponent=1.0),
        Parameter(
            "latent_effectiveness", "1", 0.7, (0, 0.98), "Latent effectiveness at the rated flows"
        ),
        Parameter(
            "latent_exponent", "1", 1.0, (0, 2),
            "Exponent with which the latent transfer units (NTU) fall as the air flow rises",
        ),
        DRIVE_POWER,
        replace(T_EXHAUST_MIN, default=264.15),
    )  # fmt: skip

    def latent_rating(self, v: Values) -> tuple[Real, Real]:
        return v.latent_effectiveness, v.latent_exponent

    def drive_power(self, v: Values) -> Real:
        return v.drive_power

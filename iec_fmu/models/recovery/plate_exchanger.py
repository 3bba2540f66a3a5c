"""A sensible air-to-air heat exchanger."""

from iec_fmu.models.recovery._recovery import T_EXHAUST_MIN, Recovery, recovery_parameters


class PlateExchanger(Recovery):
    """Plate exchanger that recovers heat and no moisture.

    Air cooled below its dew point drains, but the wet plates transfer no more heat for it.
    """

    parameters = (*recovery_parameters(flow_exponent=0.5, dp_exponent=1.7), T_EXHAUST_MIN)

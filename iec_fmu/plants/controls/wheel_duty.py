"""What a partly used desiccant wheel costs."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Input, Output
from iec_fmu.plants.controls._signals import Control, signal


class WheelDuty(Control):
    """Scales a whole wheel's heat and power to the air that really passes through it.

    A regenerative cooler downstream draws dried air for its wet channels as well.
    """

    inputs = (
        signal("share", "1", "Share of the air that passes through the wheel"),
        signal("dry_share", "1", "Share of the cooler that runs dry", optional=True),
        signal("wet_share", "1", "Share of the cooler that is sprayed", optional=True),
        Input("working_fraction", "1", 0.0, (0, 0.99), "Of a regenerative cooler", optional=True),
        signal("whole_Q_heat", "W", "Regeneration heat of the whole wheel"),
        signal("whole_P_fan", "W", "Fan power of the whole wheel"),
        signal("whole_P_drive", "W", "Drive power of the whole wheel"),
    )
    outputs = (
        Output("duty", "1", "Air through the wheel, over the supply flow"),
        Output("Q_heat", "W", "Regeneration heat"),
        Output("P_fan", "W", "Fan power for the wheel's pressure drops"),
        Output("P_drive", "W", "Drive power"),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        extra = (v.dry_share + v.wet_share) * v.working_fraction / (1.0 - v.working_fraction)
        duty = v.share * (1.0 + extra)
        scaled = {name: duty * v[f"whole_{name}"] for name in ("Q_heat", "P_fan", "P_drive")}
        return {"duty": duty, **scaled}

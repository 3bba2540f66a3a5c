"""The air that a plant alone may take, what it does take, and what it discharges."""

from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet
from iec_fmu.core.variables import Input, Output
from iec_fmu.physics import ops
from iec_fmu.physics.stream import NO_FLOW, mix
from iec_fmu.plants._signals import Control, signal

OUTDOOR_AVAILABLE = Input(
    "outdoor_available", "kg/s", 1e9, (0, 1e9),
    "Mass flow of outdoor air available to the plant, for all uses", optional=True,
)  # fmt: skip
RETURN_AVAILABLE = Input(
    "return_available", "kg/s", 1e9, (0, 1e9),
    "Mass flow of return air available to the plant", optional=True,
)  # fmt: skip
_ENOUGH = 0.99


class AirSupply(Control):
    """Outdoor air makes up for return air that is missing, and the other way round."""

    inputs: tuple[Input, ...] = (
        signal("m_flow", "kg/s", "Supply air flow"),
        Input("least_share", "1", 0.0, (0, 1), "Minimum outdoor air fraction of the supply"),
        OUTDOOR_AVAILABLE,
        RETURN_AVAILABLE,
    )
    outputs = (
        Output("fresh_share", "1", "Share of outdoor air in the supply, before any economiser"),
        Output("m_fresh", "kg/s", "Outdoor air flow in the supply, before any economiser"),
        Output("outdoor_left", "kg/s", "Outdoor air flow left for the stages"),
    )
    validity = (
        Limit(
            "outdoor_air", "1", (_ENOUGH, None),
            "the outdoor air that arrives, over the most that the plant uses,",
            "It cools less than it could. Give it more outdoor air.",
        ),
        Limit(
            "return_air", "1", (_ENOUGH, None),
            "the return air that arrives, over what the plant recirculates,",
            "Outdoor air takes its place. Give it more return air.",
        ),
    )  # fmt: skip

    def __init__(
        self, mixes: bool = False, fresh: float = 0.0, opens: bool = False, beside: bool = False
    ) -> None:
        """Unless it `mixes`, the supply has the share `fresh`.

        An economiser `opens` that to the whole, and a stage may take as much again `beside` it.
        """
        self.setup = mixes, fresh, opens, beside
        self.inputs = self.inputs if mixes else (self.inputs[0], OUTDOOR_AVAILABLE)
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        (mixes, fresh, opens, beside), flow, returned = self.setup, v.m_flow + NO_FLOW, 1.0
        least = v.least_share if mixes else fresh
        if mixes:
            fresh = ops.minimum(least, v.outdoor_available / flow)
            fresh = ops.maximum(fresh, 1.0 - v.return_available / flow)
            returned = (v.return_available + 1e-6) / ((1.0 - least) * flow + 1e-6)
        most = (ops.maximum(least, 1.0 * opens) + beside) * flow
        arrived = (v.outdoor_available + 1e-6) / (most + 1e-6)
        return {
            "fresh_share": fresh,
            "m_fresh": fresh * v.m_flow,
            "outdoor_left": ops.maximum(v.outdoor_available - fresh * v.m_flow, 0.0),
            "validity": {
                "outdoor_air": ops.minimum(arrived, 1),
                "return_air": ops.minimum(returned, 1),
            },
        }


class AirBalance(Control):
    """Adds up the air that enters a plant, and all that leaves it but the supply."""

    outputs = (
        Output("m_outdoor", "kg/s", "Mass flow of outdoor air drawn by the plant"),
        Output("m_return", "kg/s", "Mass flow of return or exhaust air drawn by the plant"),
        Output("relief_m_flow", "kg/s", "Mass flow of all the air that the plant discharges"),
        Output("relief_T", "K", "Dry bulb temperature of the relief air"),
        Output("relief_X_w", "kg/kg", "Water per kg of moist relief air", nominal=0.01),
        Output("outdoor_share", "1", "Share of outdoor air in the supply"),
    )

    def __init__(
        self, takers: int = 0, spent: int = 0, regenerated: int = 0, mixed: bool = False
    ) -> None:
        """The first `regenerated` spent streams were taken from the exhaust air that is `left`."""
        self.setup = takers, spent, regenerated, mixed
        self.inlets = (
            Inlet("returned", "Return or exhaust air, as it enters"),
            Inlet("left", "Return or exhaust air after the stages"),
            *(Inlet(f"spent_{each}", "Air that a stage discharges") for each in range(spent)),
        )
        self.inputs = (
            signal("m_fresh", "kg/s", "Outdoor air flow in the supply, before any economiser"),
            signal("share", "1", "Share of outdoor air in the supply"),
            *(
                signal(f"taken_{x}", "kg/s", "Outdoor air flow drawn by a stage")
                for x in range(takers)
            ),
        )
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        takers, count, regenerated, mixed = self.setup
        spent = [v[f"spent_{each}"] for each in range(count)]
        unused = 0.0 if mixed else v.left.m - sum(each.m for each in spent[:regenerated])
        relief = mix(v.left.but(m=ops.maximum(unused, 0.0)), *spent)
        m_flow, _, kelvin, x_w = relief.to_port()
        return {
            "m_outdoor": v.m_fresh + sum(v[f"taken_{each}"] for each in range(takers)),
            "m_return": v.returned.m_flow,
            "relief_m_flow": m_flow,
            "relief_T": kelvin,
            "relief_X_w": x_w,
            "outdoor_share": v.share,
        }

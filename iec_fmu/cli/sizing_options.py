"""The flags that size plants, shared by every command that runs a system over the weather."""

from typing import Annotated, Any

from iec_fmu.cli.options import file_option, option, switch

Autosize = Annotated[
    bool, switch("--autosize", "Size and price each plant for the weather and the loads.")
]
Margin = Annotated[
    str | None, option("SHARE", "The safety margin on cooling and heating capacity. Default: 10%.")
]
Extreme = Annotated[
    bool,
    switch(
        "--extreme", "Size for the extreme outdoor conditions, not the 0.4 % design conditions."
    ),
]
Standby = Annotated[int | None, option("N", "Standby units of each kind: 1 gives N+1.")]
DesignConditions = Annotated[
    str | None,
    file_option(
        "Size from this .ddy file, from the EPW file's 'header', or from the hours of the 'year'. "
        "Default: the first that exists of a .ddy file beside the weather file, the header and "
        "the year."
    ),
]


def settings(
    autosize: bool, margin: str | None, extreme: bool, standby: int | None, design: str | None
) -> dict[str, Any]:
    """What the flags stand for. Any of them turns sizing on."""
    given = {"sizing.margin": margin, "sizing.extreme": 1.0 if extreme else None}
    given |= {"sizing.standby": standby}
    values = {name: value for name, value in given.items() if value is not None}
    return values | {"autosize": True} if autosize or design or values else {}

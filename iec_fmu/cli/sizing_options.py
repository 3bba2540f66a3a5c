"""The flags that size plants, shared by every command that runs a system over the weather."""

from dataclasses import replace
from typing import Annotated, Any

import typer

from iec_fmu.errors import InputError

Autosize = Annotated[
    bool,
    typer.Option("--autosize", help="Size and price each plant for the weather and the loads."),
]
Margin = Annotated[
    str | None,
    typer.Option(
        metavar="SHARE", help="The safety margin on cooling and heating capacity. Default: 10%."
    ),
]
Extreme = Annotated[
    bool,
    typer.Option(
        "--extreme",
        help="Size for the extreme outdoor conditions, not the 0.4 % design conditions.",
    ),
]
Standby = Annotated[
    int | None, typer.Option(metavar="N", help="Standby units of each kind: 1 gives N+1.")
]
DesignConditions = Annotated[
    str | None,
    typer.Option(
        metavar="FILE",
        help="Size from this .ddy file, from the EPW file's 'header', or from the hours of the "
        "'year'. Default: the first that exists of a .ddy file beside the weather file, the "
        "header and the year.",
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


def with_design(climates: list[Any] | None, design: str | None) -> list[Any] | None:
    """The climates, to be sized from `design`."""
    from iec_fmu.weather import load_weather

    if design is None:
        return climates
    if len(climates or ()) > 1 and design not in ("header", "year"):
        raise InputError(
            "One .ddy file cannot serve several climates. Put each beside its weather file, "
            "under the same name."
        )
    return [replace(load_weather(each), design=design) for each in climates or ["miami"]]

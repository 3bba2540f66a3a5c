"""Options that several commands share."""

from typing import Annotated, Any

import typer

from iec_fmu.errors import InputError
from iec_fmu.units import Display

Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")]


def _units(system: str) -> str:
    return Display(system).system


Units = Annotated[
    str,
    typer.Option(
        "--units",
        metavar="si|ip",
        callback=_units,
        help="Show SI or inch-pound units. JSON stays in SI.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="Change a value, in SI or with a unit: gap=4mm, design_flow=4000cfm. May be repeated.",
    ),
]


def parse_settings(settings: list[str] | None, flag: str = "--set") -> dict[str, str]:
    """Split each NAME=VALUE. Values stay text: the variable they set knows their unit."""
    parsed: dict[str, str] = {}
    for setting in settings or []:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals and value):
            raise InputError(f"{flag} '{setting}' is not NAME=VALUE. Put '=' between the two.")
        if name in parsed:
            raise InputError(f"{flag} gives '{name}' twice. Keep one.")
        parsed[name] = value
    return parsed


Occupancy = Annotated[
    str | None,
    typer.Option(help="When the system runs: '8-18' or 'mon-fri 8-18; sat 9-13 50%'."),
]


def repeated(text: str, *flags: str, **more: Any) -> Any:
    return typer.Option(*flags, help=f"{text} May be repeated.", **more)

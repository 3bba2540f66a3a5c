"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from iec_fmu.errors import InputError
from iec_fmu.units import Display


def option(metavar: str, text: str, *flags: str) -> Any:
    """An option with a value. Without `flags` it is named after its argument."""
    return typer.Option(*flags, metavar=metavar, help=text)


def switch(flag: str, text: str) -> Any:
    return typer.Option(flag, help=text)


def file_option(text: str, *flags: str) -> Any:
    return option("FILE", text, *flags)


def repeated(text: str, *flags: str, **more: Any) -> Any:
    return typer.Option(*flags, help=f"{text} May be repeated.", **more)


Subject = Annotated[str, typer.Argument(help="The name or file of a device or a system.")]
Names = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[NAME]...", help="Devices, systems or their files. Default: all shipped."
    ),
]
Folder = Annotated[Path, option("DIR", "The folder to write to.")]
Json = Annotated[bool, switch("--json", "Print JSON in place of a table.")]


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
    option(
        "NAME=VALUE",
        "Change a parameter, in SI or with a unit: gap=4mm, design_flow=4000cfm. 'iec-fmu show' "
        "lists the names. May be repeated.",
        "--set",
    ),
]


def parse_settings(
    settings: list[str] | None, flag: str = "--set", example: str = ""
) -> dict[str, str]:
    """Split each NAME=VALUE. Values stay text: the variable they set knows their unit."""
    parsed: dict[str, str] = {}
    for setting in settings or []:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals and value):
            remedy = f"Write it as in {example}." if example else "Put '=' between the two."
            raise InputError(f"{flag} '{setting}' is not NAME=VALUE. {remedy}")
        if name in parsed:
            raise InputError(f"{flag} gives '{name}' twice. Keep one.")
        parsed[name] = value
    return parsed


Occupancy = Annotated[
    str | None,
    option("SCHEDULE", "The operating hours, as in '8-18' or 'mon-fri 8-18; sat 9-13 50%'."),
]

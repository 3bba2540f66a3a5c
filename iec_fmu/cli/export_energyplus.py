"""The flags of `export` that only --format energyplus takes, and what it prints."""

from pathlib import Path
from typing import Annotated, Any

from iec_fmu.cli import output
from iec_fmu.cli.options import option
from iec_fmu.cli.point_options import by_inlet
from iec_fmu.errors import InputError

Site = Annotated[
    str | None,
    option(
        "NAME|FILE",
        "EnergyPlus only: the weather that the curves are fitted over. Default: golden.",
        "--weather",
    ),
]
Primary = Annotated[
    str | None,
    option(
        "AIR",
        "EnergyPlus only: hold the entering primary air constant. Default: outdoor air.",
        "--primary",
    ),
]
Secondary = Annotated[
    str | None,
    option(
        "AIR",
        "EnergyPlus only: hold the entering secondary air constant, as in '24C 50%'.",
        "--secondary",
    ),
]
SetPoint = Annotated[
    str | None,
    option(
        "VALUE",
        "EnergyPlus only: the supply set point, as in 13C. The secondary fan slows to hold it.",
        "--set-point",
    ),
]


def take_losses(settings: dict[str, Any]) -> dict[str, Any]:
    """Removes the settings `losses.NAME`, which are not the device's, and gives them by NAME."""
    names = [name for name in settings if name.startswith("losses.")]
    return {name.removeprefix("losses."): settings.pop(name) for name in names}


def write(
    coolers: list[Any],
    out: Path,
    weather: Any,
    primary: str | None,
    secondary: str | None,
    set_point: str | None,
    units: str,
    as_json: bool,
    losses: dict[str, Any],
) -> None:
    from iec_fmu.cli.air_text import read_air
    from iec_fmu.exports.energyplus import export_energyplus
    from iec_fmu.physics.moist_air import ZERO_CELSIUS
    from iec_fmu.units import split_quantity, to_si

    if set_point is not None and not split_quantity("--set-point", set_point)[1]:
        raise InputError(f"--set-point {set_point} has no unit. Write it as 13C or 55F.")
    celsius = None if set_point is None else to_si("--set-point", set_point, "K") - ZERO_CELSIUS
    files = []
    for cooler in coolers:
        held = {}
        for inlet, text in by_inlet(cooler, primary, secondary):
            held[inlet] = air = read_air(inlet, text, cooler.design_air(inlet))
            if air.m_flow != cooler.design_air(inlet).m_flow:
                cooler = cooler.with_values({inlet: air})
        done = export_energyplus(
            cooler,
            out,
            weather=weather,
            held=held,
            set_point_C=celsius,
            units="si" if as_json else units,
            losses=losses,
        )
        size = done.path.stat().st_size
        files.append({"name": cooler.name, "path": str(done.path), "bytes": size, **done.summary})
        if not as_json:
            print(f"{done.text}\nWrote {done.path}", flush=True)
        for warning in done.warnings:
            output.warn(warning)
    if as_json:
        output.print_json({"files": files})

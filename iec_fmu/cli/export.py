"""iec-fmu export"""

from pathlib import Path
from typing import Annotated

import typer

from iec_fmu import catalog, fmi
from iec_fmu.cli import output
from iec_fmu.cli.options import Json, Settings, parse_settings
from iec_fmu.core.component import Component
from iec_fmu.errors import InputError
from iec_fmu.fmi.export import fmu_path
from iec_fmu.fmi.variables import fmu_variables


def command(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME]...", help="Devices, systems or their files. Default: all shipped."
        ),
    ] = None,
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="The folder to write to.")
    ] = Path("build"),
    platform: Annotated[
        list[str] | None,
        typer.Option(
            "--platform",
            metavar="NAME,...",
            help="linux64, win64, darwin64, aarch64-darwin or all. Default: this machine's.",
        ),
    ] = None,
    backend: Annotated[
        str,
        typer.Option(
            "--backend",
            metavar="native|python",
            help="A native FMU needs nothing installed. 'python' is for plain Python models.",
        ),
    ] = "native",
    ssp: Annotated[
        bool, typer.Option("--ssp", help="Write a system as an SSP package of its parts' FMUs.")
    ] = False,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Export devices and systems as FMI 2.0 FMUs."""
    values = parse_settings(settings)
    if values and not names:
        raise InputError("--set needs the name of a device or system: export NAME --set ...")
    if ssp and backend != "native":
        raise InputError("--ssp chooses the back end of each part itself. Leave out --backend.")
    shipped = [*([] if ssp else catalog.device_files()), *catalog.system_files()]
    components = [catalog.load(name, **values) for name in dict.fromkeys(names or shipped)]
    _check_before_writing(components, out, ssp)
    platforms = platform or None
    with output.progress() as report:
        paths = [
            fmi.export_ssp(each, out, platforms=platforms, progress=report)
            if ssp
            else fmi.export_fmu(each, out, platforms=platforms, backend=backend, progress=report)
            for each in components
        ]
    files = [
        {"name": each.name, "path": str(path), "bytes": path.stat().st_size}
        for each, path in zip(components, paths, strict=True)
    ]
    if as_json:
        output.print_json({"files": files})
    else:
        rows = [(str(path), round(path.stat().st_size / 1000)) for path in paths]
        output.print_table("Exported", ["File", "kB"], rows)


def _check_before_writing(components: list[Component], out: Path, ssp: bool) -> None:
    seen = set()
    for component in components:
        fmu_path(component.name, out)
        fmu_variables(component)
        if ssp and not catalog.is_system(component):
            raise InputError(f"{component.name} is a device, not a system. Leave out --ssp.")
        if component.name.casefold() in seen:  # Windows and macOS ignore case
            raise InputError(f"Two exports are both called '{component.name}'. Rename one's file.")
        seen.add(component.name.casefold())

"""iec-fmu release"""

from pathlib import Path
from typing import Annotated

import typer

from iec_fmu.cli import output
from iec_fmu.cli.options import Json


def command(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME]...", help="Devices, systems or their files. Default: all shipped."
        ),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("build"),
    json: Json = False,
) -> None:
    """Build one archive of FMUs for all platforms, the Modelica package and checksums."""
    from iec_fmu.exports.release import build_release

    with output.progress() as report:
        path = build_release(names or None, out, report)
    if json:
        output.print_json({"file": path, "bytes": path.stat().st_size})
    else:
        print(f"Wrote {path}, {path.stat().st_size / 1e6:.1f} MB.")

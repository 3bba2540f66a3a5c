"""iec-fmu release"""

from pathlib import Path

from iec_fmu.cli import output
from iec_fmu.cli.options import Folder, Json, Names


def command(
    names: Names = None,
    out: Folder = Path("build"),
    json: Json = False,
) -> None:
    """Build an archive of FMUs to distribute.

    It holds FMUs for all platforms, the Modelica package, and checksums.
    """
    from iec_fmu.exports.release import build_release

    with output.progress() as report:
        path = build_release(names or None, out, report)
    if json:
        output.print_json({"file": path, "bytes": path.stat().st_size})
    else:
        print(f"Wrote {path}, {path.stat().st_size / 1e6:.1f} MB.")

"""One archive for those who have no Python: FMUs for all platforms and the Modelica package."""

import hashlib
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from iec_fmu import catalog
from iec_fmu._version import __version__
from iec_fmu.exports.modelica import export_modelica
from iec_fmu.fmi.archive import write_archive
from iec_fmu.fmi.export import export_fmu
from iec_fmu.fmi.licences import own_licence
from iec_fmu.progress import Progress

_README = f"""iec-fmu {__version__}: indirect evaporative coolers and the plants around them

IecFmu/     A Modelica package. Open IecFmu/package.mo in OpenModelica or Dymola.
fmus/       FMI 2.0 FMUs for 64-bit Windows, Linux and macOS. They need nothing installed.
            Each is a ZIP file with its manual in documentation/index.html.
            In OpenModelica, import each into a folder of its own: importFMU(file, folder).
SHA256SUMS  Check the files with: sha256sum -c SHA256SUMS
"""


def build_release(
    sources: Sequence[catalog.Source] | None,
    out: str | os.PathLike[str],
    progress: Progress | None = None,
) -> Path:
    """Write `out/iec-fmu-VERSION.zip`, of the `sources` or else of all that is shipped."""
    members = {"README.txt": _README.encode(), "LICENSE.txt": own_licence().encode()}
    with tempfile.TemporaryDirectory() as scratch:
        export_modelica(sources, scratch, progress=progress)
        for source in sources or [*catalog.device_files(), *catalog.system_files()]:
            export_fmu(source, Path(scratch, "fmus"), platforms="all", progress=progress)
        for path in sorted(filter(Path.is_file, Path(scratch).rglob("*"))):
            members[path.relative_to(scratch).as_posix()] = path.read_bytes()
    sums = (f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in members.items())
    path = Path(out, f"iec-fmu-{__version__}.zip")
    write_archive(path, {**members, "SHA256SUMS": "".join(sums).encode()})
    return path

"""A script that imports a folder's FMUs into OpenModelica, each into a folder of its own."""

import os
import zipfile
from pathlib import Path

from iec_fmu.exports.modelica.text import render
from iec_fmu.files import write_text


def write_import_script(out: str | os.PathLike[str]) -> Path:
    """Write `out/import_fmus.mos` for every Model Exchange FMU in `out`, earlier ones too."""
    folder = Path(out).absolute()
    names = [path.stem for path in sorted(folder.glob("*.fmu")) if _offers_exchange(path)]
    script = Path(out, "import_fmus.mos")
    write_text(script, render("import_fmus.mos", folder=folder.as_posix(), names=names))
    return script


def _offers_exchange(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive, archive.open("modelDescription.xml") as xml:
            return b"<ModelExchange" in xml.read(100_000)
    except (OSError, KeyError, zipfile.BadZipFile):
        return False

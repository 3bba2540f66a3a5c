"""Trying a user's code as the importing machine will: in a new process, away from their files."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from iec_fmu.fmi.python_backend.contents import explain, open_contents
from iec_fmu.fmi.python_backend.packing import is_installed

_START = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from iec_fmu.fmi.python_backend.trial import _main; _main(sys.argv[2:])"
)


def problem_elsewhere(contents: Mapping[str, bytes], own_folders: list[Path]) -> str:
    """Why the contents would not run on another machine, or ''."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name, data in contents.items():
            Path(folder, name).parent.mkdir(exist_ok=True)
            Path(folder, name).write_bytes(data)
        home = Path(__file__).parents[3]
        outcome = subprocess.run(
            [sys.executable, "-P", "-c", _START, str(home), *map(str, own_folders)],
            cwd=folder,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
    if outcome.returncode == 0:
        return ""
    return (outcome.stderr.strip() or f"Exit status {outcome.returncode}.").splitlines()[-1]


def _main(own_folders: list[str]) -> None:
    here, opened = Path.cwd().resolve(), []
    began = (here / "manifest.json").stat().st_mtime

    def note_files(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | os.PathLike):
            opened.append(arguments[0])

    sys.addaudithook(note_files)
    try:
        open_contents(here)
    except Exception as error:
        sys.exit(" ".join(explain(error).split()))
    for path in [Path(each).resolve() for each in opened]:
        if path.is_relative_to(here) or is_installed(path) or not path.is_file():
            continue
        below = [path.relative_to(each).parts for each in own_folders if path.is_relative_to(each)]
        # Code in the home folder has libraries' settings below it, and scratch files are new.
        if path.stat().st_mtime <= began and any(
            not parts[0].startswith((".", "AppData")) for parts in below
        ):
            sys.exit(f"It opens '{path.name}', which would stay on this machine.")

"""iec-fmu new"""

from pathlib import Path
from typing import Annotated

from iec_fmu.cli import output
from iec_fmu.cli.options import Json, Subject, file_option
from iec_fmu.errors import InputError
from iec_fmu.files import replacing


def command(
    name: Subject,
    out: Annotated[
        Path | None, file_option("The file to write. Default: NAME.toml or NAME.py.")
    ] = None,
    json: Json = False,
) -> None:
    """Copy a device or a system to a file of your own, to edit."""
    from iec_fmu import catalog, save_device
    from iec_fmu.fmi.names import check_file_name

    is_system = catalog.is_system(name)
    suffix = ".py" if is_system else ".toml"
    path = out or Path(Path(name).stem + suffix)
    if path.is_dir():
        path /= Path(name).stem + suffix
    if path.suffix.lower() != suffix:
        raise InputError(f"'{path}' must end in {suffix}. Change --out.")
    check_file_name(path.name)
    if path.exists():
        raise InputError(f"'{path}' exists already. Name another file with --out.")
    if is_system:
        original = catalog.locate(name, "system", catalog.system_files())
        with replacing(path) as scratch:
            scratch.write_bytes(original.read_bytes())
    else:
        save_device(catalog.load_device(name), path)
    if json:
        output.print_json({"file": path})
    else:
        typed = f'"{path}"' if " " in str(path) else path
        print(f"Wrote {path}. Edit it, then: iec-fmu {'run' if is_system else 'rate'} {typed}")

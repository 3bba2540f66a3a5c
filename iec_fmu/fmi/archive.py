"""ZIP files that are the same for the same content, and appear whole or not at all."""

import os
import zipfile
from collections.abc import Mapping

from iec_fmu import files


def write_archive(path: str | os.PathLike[str], members: Mapping[str, bytes]) -> None:
    with files.replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in members.items():
            member = zipfile.ZipInfo(name, date_time=(2000, 1, 1, 0, 0, 0))
            member.create_system = 3  # Unix, whose permissions follow
            member.external_attr = (0o100755 if name.startswith("binaries/") else 0o100644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=3)

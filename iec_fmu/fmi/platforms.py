"""The machines that code is compiled for, and their folders in an FMU."""

import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass

from iec_fmu.errors import InputError, unknown_name

_SYSTEMS = {
    "linux": ("linux-gnu.2.17", ".so"),
    "win32": ("windows-gnu", ".dll"),
    "darwin": ("macos.11.0", ".dylib"),
}


@dataclass(frozen=True)
class Target:
    """A processor, and an operating system as `sys.platform` names it."""

    processor: str
    system: str

    @property
    def triple(self) -> str:
        return f"{self.processor}-{_SYSTEMS[self.system][0]}"

    @property
    def suffix(self) -> str:
        return _SYSTEMS[self.system][1]


PLATFORMS = {
    "linux64": (Target("x86_64", "linux"),),
    "win64": (Target("x86_64", "win32"),),
    # Many importers, FMPy among them, look only here on Apple silicon too.
    "darwin64": (Target("x86_64", "darwin"), Target("aarch64", "darwin")),
    "aarch64-darwin": (Target("aarch64", "darwin"),),
}


def host() -> Target:
    """What this Python process can load."""
    if sys.platform == "win32":
        processor = "x86_64" if "AMD64" in sys.version else "a processor other than x86-64"
    else:
        processor = os.uname().machine.replace("arm64", "aarch64")
    if sys.platform not in _SYSTEMS or processor not in ("x86_64", "aarch64"):
        raise InputError(
            f"Compiled code cannot run on {sys.platform} with {processor}. "
            "Use 64-bit Python on Windows, Linux or macOS."
        )
    return Target(processor, sys.platform)


def choose_platforms(names: str | Iterable[str] | None) -> dict[str, tuple[Target, ...]]:
    """The folders under `binaries/`, with what each holds. Names may be joined by commas."""
    if names is None:
        here = host()
        # FMI 2.0 has no folder for Linux on ARM, where importers look in linux64.
        return {k: v for k, v in PLATFORMS.items() if here in v} or {"linux64": (here,)}
    joined = names if isinstance(names, str) else ",".join(names)
    wanted = {name.strip() for name in joined.split(",")}
    for name in sorted(wanted - {*PLATFORMS, "all"}):
        raise unknown_name("platform", name, [*PLATFORMS, "all"])
    return {name: targets for name, targets in PLATFORMS.items() if {name, "all"} & wanted}

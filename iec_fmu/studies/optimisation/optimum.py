"""What an optimisation found, and how far it can be trusted."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.errors import InputError
from iec_fmu.models._device_file import save_device

UNUSABLE = ("infeasible", "unconverged")


@dataclass(frozen=True, eq=False)
class Optimum:
    """`component` is the device or system with the chosen values.

    `summary` is what `iec-fmu optimize --json` prints.
    """

    component: Component
    summary: Mapping[str, Any]

    def __repr__(self) -> str:
        return f"<Optimum of {self.component.name}: {self.status}>"

    @property
    def status(self) -> str:
        """'optimal', or what stands against that: 'infeasible', 'out of range, unmet'."""
        return self.summary["status"]

    @property
    def values(self) -> dict[str, float]:
        """The chosen value of each variable, in SI units."""
        return {name: each["value"] for name, each in self.summary["variables"].items()}

    @property
    def figures(self) -> dict[str, float]:
        """The objective, the limited figures and the others that the component has."""
        return {name: each["value"] for name, each in self.summary["figures"].items()}

    def save_device(self, path: str | os.PathLike[str]) -> None:
        """Write the device, or a system's cooler, with the chosen values."""
        check_savable(self.component, list(self.values), path)
        if any(flag in self.status for flag in UNUSABLE):
            raise InputError(f"The result is {self.status}, so it is not saved as a device.")
        device = _cooler(self.component)
        note = f"{', '.join(self.values)} chosen for {self.summary['objective']} ({self.status})."
        save_device(replace(device, source=f"{device.source} {note}".strip()), path)


def check_savable(component: Component, varied: list[str], path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() != ".toml":
        raise InputError(f"A device file ends in .toml, and '{path}' does not. Rename it.")
    if isinstance(component.model, System):
        cooler = component.model.nodes.get("cooler")
        own = {f"cooler.{each.name}" for each in cooler.model.parameters} if cooler else set()
        for name in varied:
            if name in component.values and name not in own:
                raise InputError(
                    f"A device file holds the cooler's parameters, and '{name}' is not one. "
                    "Do not ask for a device file, or vary only the cooler's parameters."
                )


def _cooler(component: Component) -> Component:
    if not isinstance(component.model, System):
        return component
    sized = component.model.nodes["cooler"]
    values = {name: component.values.get(f"cooler.{name}", v) for name, v in sized.values.items()}
    if "working_fraction" in values:
        # A system sizes a cooler by the air it delivers. With that unchanged, the file's
        # channels come out as they are here when it is put in the same system.
        delivered = sized.values["primary_in.m_flow"] * (1.0 - sized.values["working_fraction"])
        values["primary_in.m_flow"] = delivered / (1.0 - values["working_fraction"])
    return sized.with_values(values)

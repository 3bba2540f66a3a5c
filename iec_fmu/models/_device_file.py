"""Device files: a model's name, its parameter values and its design point, in TOML."""

import codecs
import os
import sys
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from iec_fmu.core.air import Air
from iec_fmu.core.component import Component
from iec_fmu.core.model import Model
from iec_fmu.core.tracing import is_shipped
from iec_fmu.core.units import to_si
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.files import write_text
from iec_fmu.models._lookup import find_model

FORMAT = 1
LARGEST_FILE = 1_000_000
_TEXT_KEYS = ("model", "description", "source")
_KEYS = ("format", *_TEXT_KEYS, "parameters", "design")
# Each key of an inlet's table, with the argument of `Air.from_celsius` it gives and its unit.
_AIR_KEYS = {
    "m_flow": ("m_flow", "kg/s"),
    "p": ("p", "Pa"),
    "dry_bulb_C": ("dry_bulb", "C"),
    "relative_humidity": ("relative_humidity", "1"),
    "humidity_ratio": ("humidity_ratio", "kg/kg"),
    "wet_bulb_C": ("wet_bulb", "C"),
    "dew_point_C": ("dew_point", "C"),
}


def read_device(path: Path) -> Component:
    try:
        return _device(_parse(path), path)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _parse(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"Cannot read it: {error.strerror}. Check the path.") from error
    if len(data) > LARGEST_FILE:
        raise InputError("It is over 1 MB, the limit for a device file. Check the path.")
    # Windows editors save UTF-16, a byte-order mark or their own code page.
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"It is not valid TOML: {error}. Numbers take a decimal point, and text takes quotes."
        ) from None


def _table(value: Any, name: str, keys: Any) -> Mapping[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"'{name}' must be a table. Start it with a line [{name}].")
    for key in value:
        if key not in keys:
            raise unknown_name(f"key in [{name}]" if name else "key", key, keys)
    return value


def _device(data: dict[str, Any], path: Path) -> Component:
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"It has format {data['format']!r}, and this release reads format {FORMAT}. "
            "Upgrade iec-fmu."
        )
    _table(data, "", _KEYS)
    if "model" not in data:
        raise InputError('It names no model. Add a line such as model = "condensing_crossflow".')
    for key in _TEXT_KEYS:
        if not isinstance(data.get(key, ""), str):
            raise InputError(f"'{key}' must be text. Put it in quotes.")
    model = find_model(data["model"], path.parent)()
    values = data.get("parameters", {})
    if isinstance(values, dict):  # options come first, since they can add parameters
        model = model.with_options({name: values[name] for name in model.chosen if name in values})
    _table(values, "parameters", [*(each.name for each in model.parameters), *model.chosen])
    device = Component(model, path.stem, {}, data.get("description", ""), data.get("source", ""))
    return device.with_values({**values, **_design(data.get("design", {}), model)})


def _design(table: Any, model: Model) -> dict[str, Any]:
    inlets = [inlet.name for inlet in model.inlets]
    design = dict(_table(table, "design", [*inlets, *(each.name for each in model.inputs)]))
    for inlet in design.keys() & inlets:
        arguments = {}
        for key, value in _table(design[inlet], f"design.{inlet}", _AIR_KEYS).items():
            argument, unit = _AIR_KEYS[key]
            arguments[argument] = to_si(key, value, unit) if isinstance(value, str) else value
        if not {"dry_bulb", "m_flow"} <= arguments.keys():
            raise InputError(f"[design.{inlet}] needs m_flow, dry_bulb_C and a humidity.")
        try:
            design[inlet] = Air.from_celsius(**arguments)
        except InputError as error:
            raise InputError(f"[design.{inlet}] {error}") from None
    return design


def _model_name(model: Model, folder: Path) -> str:
    cls = type(model)
    if is_shipped(cls) and cls.__module__.startswith("iec_fmu.models."):
        return cls.__module__.rpartition(".")[2]
    file = getattr(sys.modules.get(cls.__module__), "__file__", None)
    if is_shipped(cls) or file is None or cls.__module__ == "__main__":
        raise InputError(
            f"{cls.__name__} cannot go in a device file. Put the model in a .py file of its own."
        )
    try:
        return Path(os.path.relpath(file, folder.resolve())).as_posix()
    except ValueError:  # another Windows drive
        return Path(file).as_posix()


def save_device(device: Component, path: str | os.PathLike[str]) -> None:
    """Write a device file that states every value, each with its unit and meaning."""
    import tomli_w

    def line(name: str, value: object, *comment: str) -> str:
        note = " ".join(": ".join(part for part in comment if part not in ("", "1")).split())
        return tomli_w.dumps({name: value}).rstrip("\n") + (f"  # {note}" if note else "")

    model = device.model
    lines = [
        line("format", FORMAT),
        line("model", _model_name(model, Path(path).parent)),
        line("description", device.description),
        line("source", device.source),
        "\n[parameters]",
        *(line(p.name, device.values[p.name], p.unit, p.description) for p in model.parameters),
        *(line(o.name, model.chosen[o.name], o.description) for o in model.options),
        "\n[design]",
        *(line(i.name, device.values[i.name], i.unit, i.description) for i in model.inputs),
    ]
    for inlet in model.inlets:
        air = device.design_air(inlet.name)
        lines += [
            f"\n[design.{inlet.name}]",
            line("m_flow", air.m_flow, "kg/s of moist air"),
            line("p", air.p, "Pa"),
            line("dry_bulb_C", round(air.dry_bulb, 11)),
            line("humidity_ratio", float(f"{air.humidity_ratio:.14g}"), "kg per kg of dry air"),
        ]
    write_text(path, "\n".join(lines) + "\n")

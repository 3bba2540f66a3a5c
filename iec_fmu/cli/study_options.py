"""Options that `rate`, `sweep` and `optimize` share."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from iec_fmu.errors import InputError

DesignPoint = Annotated[
    bool, typer.Option("--design-point", help="Take a system at one point, not over a year.")
]
Pressure = Annotated[str | None, typer.Option(help="Pressure at all inlets: 83kPa.")]
Size = Annotated[float | None, typer.Option(help="First size a device for this flow in kg/s.")]


def sized(source: str, size: float | None) -> Any:
    from iec_fmu import catalog

    if size is None:
        return source
    if catalog.is_system(source):
        raise InputError("--size is for devices. Size a system with --set design_flow=...")
    return catalog.load_device(source).sized_for(size)


def typed_air(
    component: Any, primary: list[str], secondary: list[str], pressure: str | None
) -> dict[str, dict[str, Any]]:
    """For each inlet with air typed for it, that air by its text.

    Air typed without a flow has none, so that each device keeps its own.
    """
    from iec_fmu.cli.air_text import read_air

    component = component.with_values(at_pressure(component, pressure))
    air = {}
    for inlet, texts in by_inlet(component, primary or None, secondary or None):
        design = component.design_air(inlet).replace(m_flow=None)
        air[inlet] = {text: read_air(inlet, text, design) for text in texts}
    return air


def by_inlet(component: Any, primary: Any, secondary: Any) -> Iterator[tuple[str, Any]]:
    """What was given for --primary and --secondary, each with the name of its inlet."""
    inlets = component.model.inlets
    for index, (flag, given) in enumerate((("--primary", primary), ("--secondary", secondary))):
        if given is None:
            continue
        if index >= len(inlets):
            raise InputError(f"{component.name} has no inlet for {flag}. Leave it out.")
        yield inlets[index].name, given


def at_pressure(component: Any, pressure: str | None, but: Any = ()) -> dict[str, str]:
    """Values that put the inlets, `but` for some, at a pressure."""
    inlets = (inlet.name for inlet in component.model.inlets if inlet.name not in but)
    return {} if pressure is None else {f"{inlet}.p": pressure for inlet in inlets}


def add_once(settings: dict[str, Any], more: dict[str, Any]) -> None:
    for name, value in more.items():
        if name in settings:
            raise InputError(f"Two options give '{name}'. Keep one.")
        settings[name] = value

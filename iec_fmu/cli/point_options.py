"""Options that set a device's size and the air at its inlets, for one operating point."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from iec_fmu.cli.options import option, switch
from iec_fmu.errors import InputError

PRIMARY = "The air at the first inlet (a cooler's primary air), as in '35C 40% 800m3/h'."
SECONDARY = "The air at the second inlet (a cooler's working air), as in '24C wb=17C 0.25kg/s'."

Primary = Annotated[str | None, option("AIR", PRIMARY)]
Secondary = Annotated[str | None, option("AIR", SECONDARY)]
DesignPoint = Annotated[
    bool, switch("--design-point", "Run a system at one operating point, not over a year.")
]
Pressure = Annotated[
    str | None,
    option("VALUE", "The barometric pressure or the elevation: 83kPa, 12.1psi or 5280ft."),
]
Size = Annotated[
    str | None,
    option("FLOW", "First scale the device to this air flow or load: 2kg/s, 4000cfm or 50ton."),
]


def load_sized(source: Any, size: str | None, values: Mapping[str, str]) -> Any:
    """The device or system, scaled to `size` before the `values` are set."""
    from iec_fmu import catalog

    if size is None:
        return catalog.load(source, **values)
    return catalog.load(source).sized_for(size).with_values(values)


def sized_device(source: str, size: str | None) -> Any:
    """For commands that build a system from its settings, where --size is only for devices."""
    from iec_fmu import catalog

    if size is None:
        return source
    if catalog.is_system(source):
        raise InputError("--size is for devices. Size a system with --set design_flow=...")
    return load_sized(source, size, {})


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

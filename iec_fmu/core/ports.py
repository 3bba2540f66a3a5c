"""Air ports, named as in the Modelica Buildings library's `Fluid.FMI` connectors."""

from dataclasses import dataclass

from iec_fmu.core import air
from iec_fmu.core.air import Air
from iec_fmu.core.variables import Input, Output

# Suffix, field of `Air`, unit, limits, nominal value and description, in the order of `Stream`'s
# port methods.
_FIELDS = (
    ("m_flow", "m_flow", "kg/s", air.FLOW_LIMITS, 1.0, "mass flow of moist air"),
    ("p", "p", "Pa", air.PRESSURE_LIMITS, 1e5, "absolute pressure"),
    ("forward.T", "T", "K", air.KELVIN_LIMITS, 300.0, "dry bulb temperature"),
    ("forward.X_w", "X_w", "kg/kg", air.MASS_FRACTION_LIMITS, 0.01, "water per kg of moist air"),
)
_ROOM_AIR = Air.from_celsius(24.0, relative_humidity=0.5, m_flow=1.0)


def port_names(port: str) -> list[str]:
    """The four variables of a port."""
    return [f"{port}.{suffix}" for suffix, *_ in _FIELDS]


def air_fields(port: str) -> dict[str, str]:
    """Each variable of a port, with the field of `Air` that holds it."""
    return {f"{port}.{suffix}": field for suffix, field, *_ in _FIELDS}


def port_values(port: str, state: Air) -> dict[str, object]:
    """The port's variables, less the flow if the air has none."""
    values = {name: getattr(state, field) for name, field in air_fields(port).items()}
    return {name: value for name, value in values.items() if value is not None}


@dataclass(frozen=True)
class Inlet:
    """Where air enters. A device file's design point overrides `design`."""

    name: str
    description: str
    design: Air = _ROOM_AIR

    @property
    def variables(self) -> tuple[Input, ...]:
        design = port_values(self.name, _ROOM_AIR) | port_values(self.name, self.design)
        return tuple(
            Input(
                f"{self.name}.{suffix}",
                unit,
                float(design[f"{self.name}.{suffix}"]),  # type: ignore[arg-type]
                limits,
                f"{self.description}: {text}",
                extensive=suffix == "m_flow",
                nominal=nominal,
            )
            for suffix, _, unit, limits, nominal, text in _FIELDS
        )


@dataclass(frozen=True)
class Outlet:
    """Where air leaves."""

    name: str
    description: str

    @property
    def variables(self) -> tuple[Output, ...]:
        return tuple(
            Output(f"{self.name}.{suffix}", unit, f"{self.description}: {text}", nominal=nominal)
            for suffix, _, unit, _, nominal, text in _FIELDS
        )

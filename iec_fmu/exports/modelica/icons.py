"""Where a model's ports stand, and the drawing between them."""

from collections.abc import Sequence
from dataclasses import dataclass

from iec_fmu.core.model import Model
from iec_fmu.exports.modelica.streams import Streams

_DISCHARGE = "Spent air, for outdoors. Its change of state is not modelled"
_FILLED = "lineColor={64,64,64}, fillPattern=FillPattern.Solid, fillColor="
_CORE = "Polygon(points={{-55,0},{0,55},{55,0},{0,-55},{-55,0}}, " + _FILLED + "{214,232,244})"
_WHEEL = "Ellipse(extent={{-30,85},{30,-85}}, " + _FILLED + "{240,214,160})"
_BOX = "Rectangle(extent={{-45,45},{45,-45}}, " + _FILLED + "{214,232,244})"
_DROP = (
    "Polygon(points={{0,34},{-20,-4},{-14,-22},{0,-26},{14,-22},{20,-4},{0,34}}, "
    "smooth=Smooth.Bezier, " + _FILLED + "{0,114,178})"
)
_TUBE = "Line(points={{-34,-34},{-17,34},{0,-34},{17,34},{34,-34}}, color={0,114,178}, thickness=1)"
_SMALL = "Rectangle(extent={{%d,30},{%d,-30}}, " + _FILLED + "{214,232,244})"
_CHAIN = tuple(_SMALL % (left, left + 40) for left in (-75, -20, 35))
_SYMBOLS = {
    "cooler": (_CORE, _DROP),
    "recovery": (_CORE,),
    "wheel": (_WHEEL,),
    "coil": (_BOX, _TUBE),
    "chiller": ("Ellipse(extent={{-50,50},{50,-50}}, " + _FILLED + "{214,232,244})", _TUBE),
    "system": _CHAIN,
}


@dataclass(frozen=True)
class Port:
    name: str
    air: str
    description: str
    side: str
    x: int
    y: int


def place_ports(model: Model, streams: Streams) -> list[Port]:
    """Stream 1 runs to the right along the top, and stream 2 back along the bottom."""
    described = {each.name: each.description for each in model.inlets}
    described |= {each.name: each.description for each in model.outlets}
    count, ports = max(len(model.inlets), len(streams.ports) - len(model.inlets)), []
    for air, name in streams.ports.items():
        side, place = name[5], int(name[6:] or 1) - 1
        x = (-100 if side == "a" else 100) * (-1 if place % 2 else 1)
        y = 0 if count == 1 else round(60 - 120 * place / (count - 1))
        ports.append(Port(name, air, described.get(air, _DISCHARGE), side, x, y))
    return ports


def draw(kind: str, ports: Sequence[Port]) -> list[str]:
    ducts = [
        f"Line(points={{{{{port.x},{port.y}}},{{{port.x * 6 // 10},{port.y}}},{{0,0}}}}, "
        "color={0,127,255}, thickness=0.5)"
        for port in ports
    ]
    return [*ducts, *_SYMBOLS.get(kind, (_BOX,))]

"""Where a model's connectors stand, and the drawing between them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from iec_fmu.core.model import Model
from iec_fmu.exports.modelica.streams import Streams
from iec_fmu.exports.modelica.text import flat

_DISCHARGE = "Exhaust air to outdoors. Its change of state is not modelled"
_FILLED = "lineColor={64,64,64}, fillPattern=FillPattern.Solid, fillColor="
_FRAME = "Rectangle(extent={{-100,100},{100,-100}}, " + _FILLED + "{245,248,250})"
_NAME = 'Text(extent={{-150,-125},{150,-160}}, textString="%name", textColor={0,0,255})'
_CORE = "Polygon(points={{-45,0},{0,45},{45,0},{0,-45},{-45,0}}, " + _FILLED + "{214,232,244})"
_WHEEL = "Ellipse(extent={{-22,58},{22,-58}}, " + _FILLED + "{240,214,160})"
_BOX = "Rectangle(extent={{-45,45},{45,-45}}, " + _FILLED + "{214,232,244})"
_DROP = (
    "Polygon(points={{0,34},{-20,-4},{-14,-22},{0,-26},{14,-22},{20,-4},{0,34}}, "
    "smooth=Smooth.Bezier, " + _FILLED + "{0,114,178})"
)
_TUBE = "Line(points={{-34,-34},{-17,34},{0,-34},{17,34},{34,-34}}, color={0,114,178}, thickness=1)"
_SMALL = "Rectangle(extent={{%d,30},{%d,-30}}, " + _FILLED + "{214,232,244})"
_CHAIN = tuple(_SMALL % (left, left + 34) for left in (-61, -17, 27))
_SYMBOLS = {
    "cooler": (_CORE, _DROP),
    "recovery": (_CORE,),
    "wheel": (_WHEEL,),
    "coil": (_BOX, _TUBE),
    "chiller": ("Ellipse(extent={{-50,50},{50,-50}}, " + _FILLED + "{214,232,244})", _TUBE),
    "system": _CHAIN,
}
_METERED = (
    "P_electric", "Q_total", "Q_coil", "Q_heat", "water_used", "unmet", "range_excess",
    "P_.*", "Q_(sensible|latent)", "condensate", "y_.*",
)  # fmt: skip
"""What a meter or a controller most often reads. These get the labelled places, in this order."""
_LABELLED = 8


@dataclass(frozen=True)
class Port:
    name: str
    air: str
    description: str
    side: str
    medium: str = "Medium"


class Place(NamedTuple):
    x: int
    y: int
    size: int = 10
    turn: int = 0


class Icon(NamedTuple):
    places: dict[str, Place]
    shapes: list[str]


def air_ports(model: Model, streams: Streams) -> list[Port]:
    described = {each.name: each.description for each in model.inlets}
    described |= {each.name: each.description for each in model.outlets}
    return [
        Port(name, air, described.get(air, _DISCHARGE), name[5])
        for air, name in streams.ports.items()
    ]


def draw(kind: str, ports: Sequence[Port], inputs: Sequence[str], outputs: Sequence[str]) -> Icon:
    """Inputs enter at the top. The main outputs leave at the bottom, and the rest at the sides."""
    places = _port_places(ports)
    ducts = [
        f"Line(points={{{{{x},{y}}},{{{x * 6 // 10},{y}}},{{0,0}}}}, color={{0,127,255}}, "
        "thickness=0.5)"
        for x, y, _, _ in places.values()
    ]
    ranked = sorted(outputs, key=_rank)
    sides = list(_free_places(list(places.values())))
    places |= dict(zip(ranked[_LABELLED:], sides, strict=False))
    labels = []
    for names, edge in ((inputs, 1), (ranked[:_LABELLED], -1)):
        size = min(10, 90 // max(len(names), 1))
        for index, name in enumerate(names):
            x = round(-100 + 200 * (index + 0.5) / len(names))
            places[name] = Place(x, edge * (100 + size), size, 270)
            labels.append(
                f"Text(origin={{{x},{edge * 80}}}, extent={{{{-19,4}},{{19,-4}}}}, rotation=90, "
                f'textString="{flat(name)}", textColor={{0,0,127}})'
            )
    return Icon(places, [_FRAME, *ducts, *_SYMBOLS.get(kind, (_BOX,)), *labels, _NAME])


def _port_places(ports: Sequence[Port]) -> dict[str, Place]:
    """Stream 1 runs to the right along the top, and stream 2 back along the bottom.

    An odd inlet, such as a plant's third, stands between them on the left.
    """
    rows = {side: [each.name for each in ports if each.side == side] for side in "ab"}
    count, places = max(map(len, rows.values())), {}
    for side, names in rows.items():
        for place, name in enumerate(names):
            x = (-100 if side == "a" else 100) * (-1 if place % 2 else 1)
            between = 60 - 120 * (place - 1) / max(count - 1, 1)
            y = 0 if count == 1 else (60, -60, round(between))[min(place, 2)]
            places[name] = Place(x, y)
    return places


def _free_places(ports: Sequence[Place]) -> Iterator[Place]:
    for side, turn in ((1, 0), (-1, 180)):
        for y in range(90, -100, -10):
            if all(abs(y - port.y) > 15 for port in ports if port.x * side > 0):
                yield Place(104 * side, y, 4, turn)


def _rank(name: str) -> int:
    matches = (index for index, pattern in enumerate(_METERED) if re.fullmatch(pattern, name))
    return next(matches, len(_METERED))

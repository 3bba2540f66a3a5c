"""Direct evaporative pads, in the supply air and in the exhaust air."""

from dataclasses import dataclass

from iec_fmu.catalog import Source
from iec_fmu.errors import InputError
from iec_fmu.plants.controls.pad_control import STAGED, ExhaustPadControl, PadControl
from iec_fmu.plants.line import Line, Stage


@dataclass(frozen=True)
class Pad(Stage):
    """Cools the supply air by wetting it."""

    device: Source = "evaporative_pad"
    kind = "pad"

    def add_to(self, line: Line) -> None:
        setup = ["hall"] if line.hall else ["no_coil"] * line.no_coil
        pad, control = _add_pad(line, "pad", self.device, line.air, PadControl(*setup))
        if line.hall and "outdoor_share" in line.signals:
            line.feed(control, outdoor_share=line.signals["outdoor_share"])
        line.signals.setdefault("pad_effectiveness", line.parameter(pad, "effectiveness"))
        line.signals.setdefault("pad_enable", line.parameter(control, "enable"))
        line.passes(self.kind, "direct pad", pad, f"{control}.supply", share=f"{control}.share")


@dataclass(frozen=True)
class ExhaustPad(Stage):
    """Cools the exhaust air by wetting it, for the stages listed after it."""

    device: Source = "evaporative_pad"
    kind = "exhaust_pad"

    def add_to(self, line: Line) -> None:
        air = line.exhaust_air()
        _, control = _add_pad(line, "exhaust_pad", self.device, air, ExhaustPadControl())
        line.exhaust = lambda: f"{control}.supply"


def _add_pad(line: Line, name: str, source: Source, air: str, model: PadControl) -> tuple[str, str]:
    device, label = line.site.device(source), name.replace("_", " ")
    if not {"inlet.m_flow", "spray", "effectiveness"} <= device.values.keys():
        raise InputError(f"'{device.name}' is not a pad. Start from: iec-fmu new evaporative_pad")
    pad = line.add(name, lambda: device.sized_for(line.site.design_flow))
    control = line.add(f"{name}_control", model)
    line.sense(pad, inlet=air)
    line.sense(control, air=air, wetted=f"{pad}.outlet", outdoor="outdoor")
    line.feed(control, **{f"whole_{each.name}": f"{pad}.{each.name}" for each in STAGED})
    line.aim(control)
    line.install(control, dp_supply="dp_wetted")
    line.graph.in_use(pad, f"{control}.share")
    line.use(f"{label} fan", "fan", f"{control}.P_fan")
    line.use(f"{label} pump", "pump", f"{control}.P_pump")
    line.use(label, "water", f"{control}.water_used")
    return pad, control

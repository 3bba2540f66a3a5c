"""Air-to-air recovery."""

from dataclasses import dataclass

from iec_fmu.catalog import Source
from iec_fmu.plants.controls.recovery_control import SENSED, RecoveryControl
from iec_fmu.plants.line import Line, Stage


@dataclass(frozen=True)
class Recovery(Stage):
    """A 'plate_exchanger' or an 'enthalpy_wheel' between the supply and the exhaust air."""

    device: Source = "plate_exchanger"
    kind = "recovery"

    def add_to(self, line: Line) -> None:
        device, exhaust = line.site.device(self.device, "recovery"), line.exhaust_air()
        turns = "latent_effectiveness" in device.values
        name = "enthalpy_wheel" if turns else "plate_exchanger"
        label = name.replace("_", " ")
        if "rated_flow" in device.values:  # a user's file may leave the design point as it was
            flows = (f"{inlet.name}.m_flow" for inlet in device.model.inlets)
            device = device.with_values(dict.fromkeys(flows, device.values["rated_flow"]))
        node = line.add(name, lambda: device.sized_for(line.site.design_flow))
        control = line.add(f"{name}_control", RecoveryControl())
        line.sense(node, primary_in=line.air, secondary_in=exhaust)
        line.sense(control, air=line.air, offered=exhaust)
        line.sense(control, whole_supply=f"{node}.primary_out")
        line.sense(control, whole_exhaust=f"{node}.secondary_out")
        line.feed(control, **{f"whole_{each}": f"{node}.{each}" for each in SENSED})
        line.aim(control)
        line.install(control, dp_supply="dp_supply", dp_second="dp_second")
        line.graph.in_use(node, f"{control}.share")

        line.spend_exhaust(exhaust, f"{control}.exhaust", keeps_moisture=not turns)
        if "effectiveness" in device.values:
            line.signals["recovery_effectiveness"] = line.parameter(node, "effectiveness")
        line.use(f"{label} fans", "fan", f"{control}.P_fan")
        if turns:
            line.use(f"{label} drive", "drive", f"{control}.P_drive")
        line.passes(
            self.kind, label, node, f"{control}.supply", second=exhaust, share=f"{control}.share"
        )

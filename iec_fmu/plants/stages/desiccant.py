"""The desiccant wheel with its regeneration heater."""

from dataclasses import dataclass

from iec_fmu.catalog import Source
from iec_fmu.core.component import Component
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.plants.controls.wheel_control import WheelControl
from iec_fmu.plants.controls.wheel_duty import WheelDuty
from iec_fmu.plants.line import Line, Stage

_SOURCES = ("outdoor", "exhaust")


@dataclass(frozen=True)
class Desiccant(Stage):
    """Dries the air to the limit. Heated 'outdoor' or 'exhaust' air regenerates the wheel.

    Exhaust air comes to the heater from the plate exchangers further on, which preheat it.
    """

    regeneration: str = "outdoor"
    regeneration_C: float = 80.0
    wheel: Source = "desiccant_wheel"
    kind = "desiccant"

    def add_to(self, line: Line) -> None:
        if self.regeneration not in _SOURCES:
            raise unknown_name("regeneration air", self.regeneration, _SOURCES)
        site, on_exhaust = line.site, self.regeneration == "exhaust"
        device = site.device(self.wheel, "wheel")
        if "Q_regeneration" in (each.name for each in device.model.outputs):
            raise InputError(f"'{device.name}' has a heater of its own. Use desiccant_wheel.")
        for_pad = on_exhaust and {"recovery", "pad"} <= {stage.kind for stage in line.ahead}
        air = line.exhaust_air() if on_exhaust else "outdoor"

        heater = line.add("regenerator", lambda: site.device("heater").sized_for(site.design_flow))
        line.set(heater, "T_set", self.regeneration_C + ZERO_CELSIUS)
        # Preheating changes the heat and not the hot air, so a twin gives that air without a loop.
        hot = line.add("hot_exhaust", lambda: device, like=heater) if on_exhaust else heater
        wheel = line.add("wheel", lambda: device.sized_for(site.design_flow))
        control = line.add("wheel_control", WheelControl(for_pad))
        duty = line.add("wheel_duty", lambda: Component(WheelDuty(), "wheel_duty"))
        line.sense(hot, inlet=air)
        line.sense(wheel, process_in=line.air, regeneration_in=f"{hot}.outlet")
        line.sense(control, air=line.air, dried=f"{wheel}.process_out", regeneration=air)
        line.feed(control, T_dew_set="T_dew_max", core_P_fan=f"{wheel}.P_fan")
        line.install(control, dp_supply="dp_supply", dp_second="dp_second")
        line.feed(
            duty, share=f"{control}.share", whole_Q_heat=f"{heater}.Q_heat",
            whole_P_fan=f"{control}.whole_P_fan", whole_P_drive=f"{wheel}.P_drive",
        )  # fmt: skip
        for node in dict.fromkeys((heater, hot, wheel)):
            line.graph.in_use(node, f"{control}.share")

        def after_the_rest() -> None:
            # A regenerative cooler further on works with dried air, which the wheel supplies too.
            draws = ("dry_share", "wet_share", "working_fraction")
            if "cooler" in ahead:
                line.feed(duty, **{x: line.signals[x] for x in draws if x in line.signals})
            if on_exhaust:
                line.sense(heater, inlet=_preheated(line))
            if for_pad:
                line.feed(control, T_set="T_supply", T_sink=f"{air}.forward.T")
                line.feed(control, recovery_effectiveness=line.signals["recovery_effectiveness"])

        ahead = [stage.kind for stage in line.ahead]
        line.later.append(after_the_rest)
        line.exhaust_keeps_moisture = True
        line.use("regeneration", "regeneration", f"{duty}.Q_heat")
        line.use("desiccant wheel fans", "fan", f"{duty}.P_fan")
        line.use("desiccant wheel drive", "drive", f"{duty}.P_drive")
        line.output("Q_regeneration", f"{duty}.Q_heat")
        line.output("wheel_share", f"{control}.share")
        line.passes(
            self.kind, "desiccant wheel", wheel, f"{control}.supply",
            second=f"{hot}.outlet", share=f"{control}.share",
        )  # fmt: skip
        line.make_up = line.air


def _preheated(line: Line) -> str:
    if not line.exhaust_keeps_moisture:
        raise InputError(
            "Exhaust air that regenerates a wheel may pass only plate exchangers after it. "
            "Give the Desiccant regeneration='outdoor', or move the other stage."
        )
    return line.exhaust_air()

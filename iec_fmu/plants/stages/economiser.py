"""The air-side economiser."""

from dataclasses import dataclass

from iec_fmu.errors import InputError
from iec_fmu.plants.controls import economiser_control
from iec_fmu.plants.line import Line, Stage


@dataclass(frozen=True)
class Economiser(Stage):
    """Takes outdoor air in place of return air where that pays."""

    kind = "economiser"

    def add_to(self, line: Line) -> None:
        if line.exhaust is not None:
            raise InputError(
                "An Economiser needs return air, and this service takes outdoor air alone. "
                "Use a Hall, or a Room with fresh_share below 1."
            )
        fresh, ahead = line.signals.get("outdoor_share"), [stage.kind for stage in line.ahead]
        setup = [kind for kind in ("cooler", "pad") if kind in ahead] + ["fresh"] * bool(fresh)
        setup += ["no_coil"] * (line.no_coil and not line.hall)  # servers keep their dew point
        node = line.add("economiser", economiser_control.Economiser(*setup))
        line.sense(node, air=line.air, outdoor="outdoor")
        line.aim(node)
        line.install(node, dp_supply="dp_supply", dp_second="dp_relief")
        if fresh:
            line.feed(node, fresh_share=fresh)
        if "cooler" in ahead:
            line.feed(node, dp_cooler="losses.dp_sprayed")
            line.feed_later(node, "cooler_enable")
        if "pad" in ahead:
            line.foresee_pad(node)
        line.signals["outdoor_share"] = f"{node}.outdoor_share"
        line.use("economiser fans", "fan", f"{node}.P_fan")
        line.passes(
            self.kind, "economiser", node, f"{node}.supply", second="outdoor", share=f"{node}.share"
        )

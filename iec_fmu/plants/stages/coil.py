"""The coil with its chiller, and the heater: what meets the limits when all else falls short."""

from dataclasses import dataclass

from iec_fmu.catalog import Source
from iec_fmu.core.component import Component
from iec_fmu.plants.line import Line, Stage

NO_COIL = "none"


@dataclass(frozen=True)
class Coil(Stage):
    """Cools and dries to the supply limits.

    'none' leaves it out of the hybrid, or of a plant alone. Conventional plants then have the
    default coil.
    """

    coil: Source = "cooling_coil"
    chiller: Source = "chiller_constant_cop"
    kind = "coil"

    def dehumidifies(self, line: Line) -> bool:
        return not (line.leads and str(self.coil).lower() == NO_COIL)

    def add_to(self, line: Line) -> None:
        if not self.dehumidifies(line):
            return
        site, absent = line.site, str(self.coil).lower() == NO_COIL
        devices = (
            site.device(Coil.coil if absent else self.coil, "coil"),
            site.device(self.chiller, "chiller"),
        )
        coil = line.add("coil", lambda: _rated_for(devices[0], "rated_air_flow", site.design_flow))
        chiller = line.add("chiller", lambda: _rated_for(devices[1], "capacity", site.design_load))
        if line.air:
            line.sense(coil, inlet=line.air)
        line.feed(coil, T_set="T_supply", T_dew_set="T_dew_max")
        line.feed(chiller, Q_load=f"{coil}.Q_total", T_condenser="outdoor.forward.T")
        if "T_water_in" in devices[0].values and "T_chilled" in devices[1].values:
            line.feed(coil, T_water_in=line.parameter(chiller, "T_chilled"))
        line.signals.setdefault("chiller", chiller)
        line.use("chiller", "chiller", f"{chiller}.P_electric")
        line.use("coil", "load", f"{coil}.Q_total")
        line.use("coil", "sensible", f"{coil}.Q_sensible")
        line.use("chiller", "shortfall", f"{chiller}.Q_unmet")
        line.passes(self.kind, "coil", coil, f"{coil}.outlet")


@dataclass(frozen=True)
class Heater(Stage):
    """Reheats dehumidified air, and warms cold air, to the set point."""

    kind = "heater"

    def add_to(self, line: Line) -> None:
        site = line.site
        heater = line.add("heater", lambda: site.device("heater").sized_for(site.design_flow))
        line.sense(heater, inlet=line.air)
        line.feed(heater, T_set="T_supply")
        line.use("heater", "heat", f"{heater}.Q_heat")
        line.passes(self.kind, "heater", heater, f"{heater}.outlet")


def _rated_for(device: Component, rating: str, size: float) -> Component:
    """Sized by its rating if it has one. A user's file may leave the design point as it was."""
    if device.values.get(rating, 0.0) > 0:
        design = next(each.name for each in device.settable.values() if each.extensive)
        device = device.with_values({design: device.values[rating]})
    return device.sized_for(size)

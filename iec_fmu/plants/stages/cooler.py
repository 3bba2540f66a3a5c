"""The indirect evaporative cooler."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.component import Component
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.device_catalog import Source
from iec_fmu.errors import unknown_name
from iec_fmu.models.coils._coil import coil_load
from iec_fmu.models.recovery._recovery import T_EXHAUST_MIN, frost_free_share
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream, drain_fog, mix
from iec_fmu.plants.stage import Actuator, Devices, Passage, Sizes, Stage, Surroundings, Twin
from iec_fmu.plants.stages import _any_cooler as any_cooler
from iec_fmu.plants.stages._any_cooler import is_regenerative
from iec_fmu.plants.stages._bypass import blend, left_over
from iec_fmu.plants.stages._water import CONDENSATE, EVAPORATED, H_LIQUID

_FROST_BAND = 2.0
_TRACE_OF_FROST = 0.01
_WORKING_AIR = ("outdoor", "exhaust")


@dataclass(frozen=True)
class IndirectCooler(Stage):
    """Any cooler, on `working` air that is 'outdoor' or 'exhaust'. Exhaust air warms in winter.

    While it runs, all the supply air passes it, and its fan sets the working air. A regenerative
    cooler takes neither air. Its fan sets the share of the supply that passes it, and draws the
    working air on top of that.
    """

    cooler: Source = "condensing_crossflow"
    working: str = "outdoor"
    kind = "cooler"
    costly = True
    actuators = (
        Actuator("share", "Share of the time that the cooler runs and is not bypassed", "share"),
        Actuator("fan", "Speed of the cooler's fan while it runs", "fan"),
        Actuator("spray", "Share of the cooler's running time in which it is sprayed", "share"),
    )
    parameters = (
        Parameter(
            "T_frost", "K", 275.15, KELVIN_LIMITS,
            "Wet bulb at which the spray is off; it is fully free 2 K above",
        ),
        Parameter("heat_recovery", "1", 0.0, (0, 1), "Winter heat recovery: 1 on, 0 off"),
        Parameter(
            "frost_by_wall", "1", 0.0, (0, 1),
            "A regenerative cooler's frost limit: 1 on its wet wall, 0 on its cooled air",
        ),
        T_EXHAUST_MIN,
    )  # fmt: skip
    outputs = (
        Output("dry_share", "1", "Share of the time that the cooler runs dry"),
        Output("wet_share", "1", "Share of the time that the cooler is sprayed"),
        Output("frost_hold", "1", "How far the frost rule holds back the spray"),
        Output("Q_total", "W", "Enthalpy that the cooler takes from the supply air"),
        Output("Q_recovered", "W", "Heat that the cooler gives to the supply air in winter"),
        Output("Q_as_coil", "W", "Coil load that the cooler replaces"),
        Output("condensation_ratio", "1", "Share of the primary wall on which water condenses"),
        *(EVAPORATED, CONDENSATE, H_LIQUID),
    )
    in_use: ClassVar[Mapping[str, str]] = {"cooler": "wet_share", "dry_cooler": "dry_share"}
    published: ClassVar[Mapping[str, str]] = {
        **{"Q_cooler": "Q_total", "P_fan": "used.fan", "P_pump": "used.pump"},
        **{x: x for x in ("dry_share", "wet_share", "condensation_ratio", "Q_recovered")},
    }

    def devices(self, sizes: Sizes) -> Mapping[str, Component | Twin]:
        if self.working not in _WORKING_AIR:
            raise unknown_name("working air", self.working, _WORKING_AIR)
        device = any_cooler.checked(sizes.device(self.cooler, "cooler"))
        delivered = 1.0 - device.values["working_fraction"] if is_regenerative(device) else 1.0
        dry = {"dry_cooler": Twin("cooler", {"spray": 0.0})} if any_cooler.runs_dry(device) else {}
        return {"cooler": device.sized_for(sizes.design_flow / delivered), **dry}

    def air_path(self, air: Stream, y: Values, v: Surroundings) -> Passage:
        regenerative = is_regenerative(v.devices["cooler"])
        cycling, speed = v.losses.turn_down(y.fan, self.lowest_speed(air, v))
        passing, working, primary, intake_fog = self._streams(air, speed, v)
        inlets = {"primary_in": primary} | ({} if regenerative else {"secondary_in": working})
        bulb = moist_air.liquid_wet_bulb(working.t, working.w, working.p)
        running, frost_free = y.share * cycling, _above(bulb, v.T_frost)

        def allowed(t_working: Real) -> Real:
            return 1.0 - ops.ramp(t_working - air.t, 0.0, 0.5) * (1.0 - v.heat_recovery)

        shares = {"cooler": running * y.spray * frost_free * allowed(bulb)}
        if "dry_cooler" in v.devices:
            shares["dry_cooler"] = running * (1.0 - y.spray * frost_free) * allowed(working.t)
        results = {name: v.run(name, share, **inlets) for name, share in shares.items()}
        for name, result in results.items():
            shares[name] = shares[name] * self._interlock(name, result, working, v)
        modes = [
            (shares[name], any_cooler.installed(name, result, passing, primary, working, speed, v))
            for name, result in results.items()
        ]

        def mean(name: str) -> Real:
            return sum(share * mode.figures[name] for share, mode in modes)

        through = (passing.m + NO_FLOW) / (air.m + NO_FLOW)
        supply, fog = drain_fog(blend(air, *((share * through, x.supply) for share, x in modes)))
        spent, spent_fog = drain_fog(mix(*(x.spent.but(m=share * x.spent.m) for share, x in modes)))
        running, taken = sum(shares.values()), air.m * (air.h - supply.h)
        drained = (fog, supply), (spent_fog, spent), (running * intake_fog, primary)
        recovered = 0.0 if regenerative else ops.maximum(-taken, 0.0)
        readings = {
            "dry_share": shares.get("dry_cooler", 0.0),
            "wet_share": shares["cooler"],
            "frost_hold": 1.0 - frost_free,
            "Q_total": taken + recovered,
            "Q_recovered": recovered,
            "Q_as_coil": coil_load(air, supply) + recovered,
            "condensation_ratio": ops.ratio(mean("condensation_ratio"), running, 1e-6),
            "water_evaporated": mean("water_evaporated"),
            "condensate": mean("condensate") + sum(water for water, _ in drained),
            "H_liquid": mean("H_liquid") - moist_air.CP_WATER * sum(m * x.t for m, x in drained),
        }
        more: dict[str, Any] = {"outdoor_air": running * working.m_flow}
        if regenerative:
            drawn = running * through * v["cooler.working_fraction"]
            more["outdoor_share"] = v.outdoor_share + drawn * (1.0 - v.outdoor_share)
            more["drawn"] = running * working.m / (air.m + NO_FLOW)
        elif self.working == "exhaust":
            more = {"exhaust_left": left_over(v.exhaust, spent)}
        used = {"fan": mean("P_fan"), "pump": mean("P_pump"), "water": mean("water_used")}
        return Passage(supply, used, running, readings, spent, **more)

    def _streams(
        self, air: Stream, speed: Real, v: Surroundings
    ) -> tuple[Stream, Stream, Stream, Real]:
        """The supply air that passes, the working air, what enters the core, and its fog."""
        if not is_regenerative(v.devices["cooler"]):
            working = v[self.working].but(m=speed * v[self.working].m)
            return air, v.from_outdoors(working) if self.working == "outdoor" else working, air, 0.0
        extra = v["cooler.working_fraction"] / (1.0 - v["cooler.working_fraction"])
        drawn = v.from_outdoors(v.make_up.but(m=speed * air.m * extra))
        passing = air.but(m=drawn.m / extra)
        return passing, drawn, *drain_fog(mix(passing, drawn))

    def _interlock(self, name: str, result: Any, working: Stream, v: Surroundings) -> Real:
        """The share of its time that a mode keeps, once its outlets and its wall are known."""
        device, wall = v.devices[name], 1.0
        regenerative, is_wet = is_regenerative(device), name == "cooler"
        if not is_wet and (regenerative or self.working != "exhaust"):
            return 1.0
        if any_cooler.has_wall(device):
            wall = ops.ramp(result["validity.frost"] - ZERO_CELSIUS, -_TRACE_OF_FROST, 0.0)
        if regenerative:
            # In desert heat the cooled air's wet bulb nears 0 °C, though the wall does not.
            cooled = result.primary_out
            bulb = _above(moist_air.liquid_wet_bulb(cooled.t, cooled.w, cooled.p), v.T_frost)
            return ops.where(v.frost_by_wall > 0.5, wall, bulb)
        if is_wet:  # a T_frost below freezing says that ice is allowed
            return ops.where(v.T_frost < ZERO_CELSIUS, 1.0, wall)
        return wall * frost_free_share(working.t, result.secondary_out.t, v.T_exhaust_min)

    def lowest_speed(self, air: Stream, v: Surroundings) -> Real:
        regenerative = is_regenerative(v.devices["cooler"])
        rated = any_cooler.lowest_rated_speed(air, air if regenerative else v[self.working], v)
        return ops.clip(rated, v.losses.min_speed, 1.0)

    def useful_shares(self, air: Stream, v: Surroundings) -> Mapping[str, Real]:
        """Below the exhaust's wet bulb the cooler can only recover heat, which it does better dry.

        The spray then pays only where the frost limit throttles the dry cooler.
        """
        is_plain = "dry_cooler" in v.devices and not is_regenerative(v.devices["cooler"])
        if self.working != "exhaust" or not is_plain:
            return {}
        bulb = moist_air.liquid_wet_bulb(v.exhaust.t, v.exhaust.w, v.exhaust.p)
        margin = ops.minimum(bulb - air.t, air.t + ZERO_CELSIUS - v.T_exhaust_min)
        return {"spray": 1.0 - ops.ramp(margin, 0.0, 1.0)}

    def changes_humidity(self, devices: Devices) -> bool:
        return is_regenerative(devices["cooler"])

    def own_values(self, devices: Devices) -> Mapping[str, float]:
        by_wall = is_regenerative(devices["cooler"]) and any_cooler.has_wall(devices["cooler"])
        return {"frost_by_wall": 1.0 * by_wall, "heat_recovery": 1.0}

    def cautions(self, devices: Devices) -> list[str]:
        return any_cooler.left_out(devices["cooler"])

    def label(self, name: str) -> str:
        return f"indirect {super().label(name)}"

    def use_label(self, name: str, kind: str) -> str:
        return super().use_label(name, kind).removeprefix("indirect ")


def _above(wet_bulb: Real, T_frost: Real) -> Real:
    return ops.ramp(wet_bulb + ZERO_CELSIUS - T_frost, 0.0, _FROST_BAND)

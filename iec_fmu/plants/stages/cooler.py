"""The indirect evaporative cooler."""

from dataclasses import dataclass

from iec_fmu.catalog import Source, device_files
from iec_fmu.core.component import Component
from iec_fmu.core.tracing import is_shipped
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.plants.controls.cooler_control import SENSED, CoolerControl
from iec_fmu.plants.controls.cooler_gate import CoolerGate
from iec_fmu.plants.controls.cooler_intake import CoolerIntake
from iec_fmu.plants.line import Line, Stage

_OUTPUTS = ("E_saving_index", "P_fan", "P_pump", "dry_share", "wet_share", "condensation_ratio")


@dataclass(frozen=True)
class IndirectCooler(Stage):
    """Any cooler, on `working` air that is 'outdoor' or 'exhaust'. Exhaust air warms in winter.

    A regenerative cooler takes neither. It draws extra air, to deliver the whole flow.
    """

    cooler: Source = "condensing_crossflow"
    working: str = "outdoor"
    kind = "cooler"

    def add_to(self, line: Line) -> None:
        device = line.site.device(self.cooler, "cooler")
        regenerative = is_regenerative(device)
        on_exhaust = self.working == "exhaust" and not regenerative and line.site.installed
        delivered = 1.0 - device.values["working_fraction"] if regenerative else 1.0
        cooler = line.add("cooler", lambda: device.sized_for(line.site.design_flow / delivered))
        dry = line.add("dry_cooler", lambda: device, like=cooler)
        line.graph.set(f"{dry}.spray", 0.0)
        has_wall = any(x.name == "frost" and x.unit == "K" for x in device.model.validity)
        by_wall = regenerative and has_wall and line.site.installed
        # A hall's pad does only what its outdoor air allows, so the cooler cannot count on it.
        before_pad = not line.hall and any(stage.kind == "pad" for stage in line.ahead)
        control = line.add(
            "control",
            CoolerControl(*["pad"] * before_pad, *["no_coil"] * line.no_coil),
            heat_recovery=1.0 * on_exhaust,
            frost_by_wall=1.0 * by_wall,
        )
        line.signals.setdefault("cooler_enable", line.parameter(control, "enable"))
        if before_pad:
            line.foresee_pad(control)
        if by_wall:
            line.feed(control, wet_wall=f"{cooler}.validity.frost")
        if regenerative:
            primary, working = _add_intake(line, cooler, control)
            line.sense(control, wet_side=f"{cooler}.primary_out")
        else:
            primary, working = line.air, self._working_air(line, on_exhaust)
            line.sense(control, wet_side=working)
        line.sense(control, air=line.air, working=working)
        line.aim(control)
        line.install(control, dp_supply="dp_supply", dp_second="dp_sprayed")

        # A user's own model need not take a flow of zero.
        gate = is_shipped(type(device.model)) and _add_gate(line, control, primary, working, device)
        for mode, node in (("dry", dry), ("wet", cooler)):
            for side, air in (("primary", primary), ("secondary", working))[: 2 - regenerative]:
                flow = f"{gate}.{mode}_{side}" if gate else ""
                line.graph.sense(air, f"{node}.{side}_in", m_flow=flow)
            line.graph.connect(f"{node}.primary_out", f"{control}.{mode}_supply")
            line.graph.connect(f"{node}.secondary_out", f"{control}.{mode}_exhaust")
            line.feed(control, **{f"{mode}_{name}": f"{node}.{name}" for name in SENSED})
            line.graph.in_use(node, f"{control}.{mode}_share")

        if on_exhaust:
            line.spend_exhaust(working, f"{control}.exhaust", keeps_moisture=False)
            if has_wall:
                line.feed(control, dry_wall=f"{dry}.validity.frost")
        for name in ("dry_share", "wet_share"):
            line.signals.setdefault(name, f"{control}.{name}")
        line.use("cooler fans", "fan", f"{control}.P_fan")
        line.use("cooler pump", "pump", f"{control}.P_pump")
        line.use("cooler", "water", f"{control}.water_used")
        line.output("Q_cooler", f"{control}.Q_total")
        for name in (*_OUTPUTS, "Q_recovered"):
            line.output(name, f"{control}.{name}")
        line.passes(
            self.kind, "indirect cooler", cooler, f"{control}.supply",
            second=working, share=f"{control}.share", frost_hold=f"{control}.frost_hold",
            size=_own_size(line, cooler, device),
        )  # fmt: skip

    def _working_air(self, line: Line, on_exhaust: bool) -> str:
        if line.site.installed and self.working not in ("outdoor", "exhaust"):
            raise unknown_name("working air", self.working, ("outdoor", "exhaust"))
        return line.exhaust_air() if on_exhaust else self.working


def is_regenerative(device: Component) -> bool:
    regenerative = [inlet.name for inlet in device.model.inlets] == ["primary_in"]
    if regenerative and "working_fraction" not in device.values:
        raise InputError(
            f"'{device.name}' has no inlet 'secondary_in', so it counts as regenerative. "
            "Give it that inlet, or a parameter 'working_fraction'."
        )
    return regenerative


def _own_size(line: Line, node: str, device: Component) -> tuple[str, float] | None:
    scaled = (x.name for x in device.model.parameters if x.extensive and device.values[x.name])
    name = next(scaled, None)
    if name is None or device.name in device_files():
        return None
    return line.parameter(node, name), device.values[name]


def _add_intake(line: Line, cooler: str, control: str) -> tuple[str, str]:
    intake = line.add("intake", lambda: Component(CoolerIntake(), "cooler_intake"))
    fraction = line.parameter(cooler, "working_fraction")
    line.signals.setdefault("working_fraction", fraction)
    line.sense(intake, air=line.air, make_up=line.make_up)
    line.feed(intake, working_fraction=fraction)
    line.feed(
        control, intake_condensate=f"{intake}.condensate", intake_H_liquid=f"{intake}.H_liquid"
    )
    return f"{intake}.outlet", f"{intake}.drawn"


def _add_gate(line: Line, control: str, primary: str, working: str, device: Component) -> str:
    gate = line.add("gate", CoolerGate(is_regenerative(device)))
    line.sense(gate, air=line.air, working=working)
    line.feed(gate, T_set="T_supply", primary_flow=f"{primary}.m_flow")
    line.feed(
        gate, **{x: line.parameter(control, x) for x in ("T_frost", "enable", "heat_recovery")}
    )
    return gate

"""The object and those it needs, as text to paste into an input file."""

import re
import textwrap
import zlib
from collections.abc import Iterable, Iterator, Sequence

from iec_fmu.exports.energyplus.duty import DRY_BELOW_C, WETTED_MARGIN_K, Application
from iec_fmu.exports.energyplus.form import CoolerObject, Curve

COOLER = "EvaporativeCooler:Indirect:ResearchSpecial"
_NO_LIMIT_C = 99.0
_NO_DEW_POINT_LIMIT = 10.0
"""The wetted air's dew point is its wet bulb, which a dew-point cooler's supply falls below."""

Field = tuple[str | float, str]


def object_name(name: str) -> str:
    """Without what ends a field, and short enough for the names derived from it."""
    return " ".join(re.sub(r"[,;!]", " ", name).split())[:60].strip() or "Cooler"


def idf_text(name: str, form: CoolerObject, use: Application, notes: Iterable[str]) -> str:
    """`notes` open the file as comments."""
    header = [
        "\n".join(textwrap.wrap(note, 98, initial_indent="! ", subsequent_indent="! "))
        for note in notes
    ]
    on_exhaust = "secondary_in" in use.held
    node = f"{name} {'Wetted Air' if on_exhaust else 'Secondary Inlet'}"
    objects = [
        _object(COOLER, _cooler(name, form, node)),
        *_wetting(name, node, f"{name} Secondary Inlet" if on_exhaust else None),
        *_table(f"{name} Wet", form.wet),
        *_table(f"{name} Dry", form.dry),
        *_table(f"{name} Fan", form.fan),
        _object(
            "Curve:Linear",
            [
                (f"{name} Pump", "Name"),
                (1, "Coefficient1 Constant"),
                (0, "Coefficient2 x"),
                (0, "Minimum Value of x"),
                (1, "Maximum Value of x"),
            ],
        ),
        *_set_point(name, use.set_point_C),
    ]
    return "\n\n".join(["\n!\n".join(header), *objects]) + "\n"


def _cooler(name: str, form: CoolerObject, secondary_node: str) -> list[Field]:
    return [
        (name, "Name"),
        ("", "Availability Schedule Name"),
        (form.wet.design, "Cooler Wetbulb Design Effectiveness"),
        (f"{name} Wet", "Wetbulb Effectiveness Flow Ratio Modifier Curve Name"),
        (form.dry.design, "Cooler Drybulb Design Effectiveness"),
        (f"{name} Dry", "Drybulb Effectiveness Flow Ratio Modifier Curve Name"),
        (form.pump_W, "Recirculating Water Pump Design Power {W}"),
        (form.pump_W / form.secondary_m3_s, "Water Pump Power Sizing Factor {W/(m3/s)}"),
        (f"{name} Pump", "Water Pump Power Modifier Curve Name"),
        (form.secondary_m3_s, "Secondary Air Design Flow Rate {m3/s}"),
        (form.secondary_m3_s / form.primary_m3_s, "Secondary Air Flow Scaling Factor"),
        (form.fan.design, "Secondary Air Fan Design Power {W}"),
        (
            form.fan.design / form.secondary_m3_s,
            "Secondary Air Fan Sizing Specific Power {W/(m3/s)}",
        ),
        (f"{name} Fan", "Secondary Air Fan Power Modifier Curve Name"),
        (f"{name} Primary Inlet", "Primary Air Inlet Node Name"),
        (f"{name} Primary Outlet", "Primary Air Outlet Node Name"),
        (form.primary_m3_s, "Primary Air Design Flow Rate {m3/s}"),
        (_NO_DEW_POINT_LIMIT, "Dewpoint Effectiveness Factor"),
        (secondary_node, "Secondary Air Inlet Node Name"),
        (f"{name} Secondary Outlet", "Secondary Air Outlet Node Name"),
        (f"{name} Primary Outlet", "Sensor Node Name"),
        ("", "Relief Air Inlet Node Name"),
        ("", "Water Supply Storage Tank Name"),
        (form.extra_water, "Drift Loss Fraction"),
        ("", "Blowdown Concentration Ratio"),
        # Without these three, EnergyPlus ignores every curve and never runs dry.
        (DRY_BELOW_C, "Evaporative Operation Minimum Limit Secondary Air Drybulb Temperature"),
        (_NO_LIMIT_C, "Evaporative Operation Maximum Limit Outdoor Wetbulb Temperature"),
        (_NO_LIMIT_C, "Dry Operation Maximum Limit Outdoor Drybulb Temperature"),
    ]


def _wetting(name: str, node: str, source: str | None) -> Iterator[str]:
    """Gives the cooler's `node` the air of the node `source`, or outdoor air, near its wet bulb.

    EnergyPlus stops the cooler while its secondary air is warmer than the primary, however dry,
    which on mixed air is every hot hour. Wet cooling depends on the wet bulb alone, so only the
    dry bulb is lowered. Air cold enough for dry operation is passed on as it is.
    """
    tag = f"Iec{zlib.crc32(name.encode()):08x}"  # a program's names take only letters and digits
    state = "System Node {}" if source else "Site Outdoor Air {}"
    sensors = {
        "T": (source, state.format("Temperature" if source else "Drybulb Temperature")),
        "W": (source, state.format("Humidity Ratio")),
        "P": (None, "Site Outdoor Air Barometric Pressure"),
    }
    lines = (
        f"SET {tag}Wet = @TwbFnTdbWPb {tag}T {tag}W {tag}P",
        f"SET {tag}Dry = {tag}T",
        f"IF {tag}T >= {DRY_BELOW_C:g}",
        f"SET {tag}Dry = (@Max {tag}Wet {DRY_BELOW_C:g}) + {WETTED_MARGIN_K:g}",
        "ENDIF",
    )
    yield (
        "! EnergyPlus stops the cooler while its secondary air is warmer than the primary.\n"
        "! So this node shows it that air at its wet bulb. Keep the node and its program.\n"
        + _object("OutdoorAir:Node", [(node, "Name")])
    )
    for suffix, (key, variable) in sensors.items():
        yield _object(
            "EnergyManagementSystem:Sensor",
            [
                (tag + suffix, "Name"),
                (key or "Environment", "Output:Variable or Output:Meter Index Key Name"),
                (variable, "Output:Variable or Output:Meter Name"),
            ],
        )
    for bulb in ("Dry", "Wet"):
        yield _object(
            "EnergyManagementSystem:Actuator",
            [
                (tag + bulb, "Name"),
                (node, "Actuated Component Unique Name"),
                ("Outdoor Air System Node", "Actuated Component Type"),
                (f"{bulb}bulb Temperature", "Actuated Component Control Type"),
            ],
        )
    program = ((line, f"Program Line {n}") for n, line in enumerate(lines, start=1))
    yield _object("EnergyManagementSystem:Program", [(tag, "Name"), *program])
    yield _object(
        "EnergyManagementSystem:ProgramCallingManager",
        [
            (f"{name} Wetting", "Name"),
            ("BeginTimestepBeforePredictor", "EnergyPlus Model Calling Point"),
            (tag, "Program Name 1"),
        ],
    )


def _table(name: str, curve: Curve) -> Iterator[str]:
    yield _object(
        "Table:IndependentVariable",
        [
            (f"{name} Ratio", "Name"),
            ("Linear", "Interpolation Method"),
            ("Constant", "Extrapolation Method"),
            (0, "Minimum Value"),
            (curve.x[-1], "Maximum Value"),
            ("", "Normalization Reference Value"),
            ("Dimensionless", "Unit Type"),
            *_listed(curve.x, "Value"),
        ],
    )
    yield _object(
        "Table:IndependentVariableList",
        [(f"{name} Ratios", "Name"), (f"{name} Ratio", "Independent Variable 1 Name")],
    )
    yield _object(
        "Table:Lookup",
        [
            (name, "Name"),
            (f"{name} Ratios", "Independent Variable List Name"),
            ("None", "Normalization Method"),
            ("", "Normalization Divisor"),
            ("", "Minimum Output"),
            ("", "Maximum Output"),
            ("Dimensionless", "Output Unit Type"),
            *_listed(curve.factors, "Output Value"),
        ],
    )


def _listed(values: Iterable[float], label: str) -> list[Field]:
    """The end of both table objects: no external file, and then the values."""
    unused = [("", f"External File {each}") for each in ("Name", "Column Number")]
    numbered = [(value, f"{label} {n}") for n, value in enumerate(values, start=1)]
    return [*unused, ("", "External File Starting Row Number"), *numbered]


def _set_point(name: str, celsius: float) -> Iterator[str]:
    yield (
        "! The cooler needs a set point at its sensor node. Replace these three by your own.\n"
        + (
            _object(
                "SetpointManager:Scheduled",
                [
                    (f"{name} Set Point", "Name"),
                    ("Temperature", "Control Variable"),
                    (f"{name} Set Point", "Schedule Name"),
                    (f"{name} Primary Outlet", "Setpoint Node or NodeList Name"),
                ],
            )
        )
    )
    yield _object(
        "Schedule:Constant",
        [
            (f"{name} Set Point", "Name"),
            (f"{name} Any Number", "Schedule Type Limits Name"),
            (celsius, "Hourly Value"),
        ],
    )
    yield _object("ScheduleTypeLimits", [(f"{name} Any Number", "Name")])


def _object(kind: str, fields: Sequence[Field]) -> str:
    lines = [f"{kind},"]
    for number, (value, label) in enumerate(fields, start=1):
        text = value if isinstance(value, str) else f"{value:.6g}"
        lines.append(f"  {text + (',' if number < len(fields) else ';'):<38} !- {label}")
    return "\n".join(lines)

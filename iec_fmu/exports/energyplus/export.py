"""Writing the IDF file, and reporting how closely it follows the model."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu import catalog
from iec_fmu._version import __version__
from iec_fmu.core.air import Air
from iec_fmu.core.component import Component
from iec_fmu.core.variables import check_range
from iec_fmu.errors import InputError
from iec_fmu.exports.energyplus import idf
from iec_fmu.exports.energyplus.duty import (
    USUAL_SET_POINT_C,
    Application,
    can_export,
    is_packaged,
    our_model,
    wet_hours,
)
from iec_fmu.exports.energyplus.fitting import fit_object
from iec_fmu.exports.energyplus.form import CoolerObject, runs
from iec_fmu.exports.energyplus.gaps import MIXED_AIR, Gap, find_gaps
from iec_fmu.exports.energyplus.installed import Installed, install
from iec_fmu.files import write_text
from iec_fmu.fmi.names import output_path
from iec_fmu.plants.stages._any_cooler import is_regenerative
from iec_fmu.units import Display
from iec_fmu.weather import load_weather

DEFAULT_CLIMATE = "golden"
_NOTABLE_LATENT_SHARE = 0.01
_CLOSE_ENOUGH = 0.03
_FAR_OFF = 0.1


@dataclass(frozen=True)
class Exported:
    """The file, a report and its warnings for people, and the same figures for programs."""

    path: Path
    text: str
    warnings: tuple[str, ...]
    summary: dict[str, Any]


def export_energyplus(
    source: catalog.Source,
    out: str | os.PathLike[str] = "build",
    *,
    weather: Any = None,
    held: Mapping[str, Air] | None = None,
    set_point_C: float | None = None,
    units: str = "si",
    losses: Mapping[str, Any] | None = None,
) -> Exported:
    """Write a cooler, at its size, to `out/NAME.idf`.

    The object is fitted to our model over `weather`, with outdoor air at both inlets. `held` gives
    constant air for 'primary_in' or 'secondary_in' in its place, such as a room's exhaust.
    Its water is fitted at full load, or while it holds `set_point_C` if that is given.
    Its fan overcomes a system's installed losses, which `losses` changes: {'scale': 0} for none.
    `units` are those of the report. The file is in SI.
    """
    cooler, held, display = catalog.load(source), dict(held or {}), Display(units)
    _check(cooler, held)
    path = output_path(cooler.name, ".idf", out)
    installed = install(cooler, losses or {})
    climate = load_weather(DEFAULT_CLIMATE if weather is None else weather)
    outlet_C = USUAL_SET_POINT_C if set_point_C is None else set_point_C
    use = Application(
        climate, held, float(check_range("the set point", outlet_C, "°C", -30.0, 60.0))
    )
    duty = wet_hours(cooler, use)
    duty = duty.at(runs(duty))
    ours = our_model(cooler, duty) if len(duty) else None
    if ours is None or not (np.sum(ours.water_used) > 0 and np.sum(ours.Q_sensible) > 1e-6):
        raise InputError(
            f"{cooler.name} would never run wet in {climate.name}. It needs spray water, an "
            f"effectiveness above 0, and primary air above both {outlet_C:g} °C and the secondary "
            "air's wet bulb. Check the device, the set point and the weather."
        )
    form = fit_object(installed, duty, ours, use.set_point_C, slows_its_fan=set_point_C is not None)
    gaps = find_gaps(installed, form, use, display)
    name = idf.object_name(cooler.name)
    warnings = (
        *(f"Weather: {repair}" for repair in climate.repairs),
        *_warnings(cooler, gaps, weather is not None, set_point_C is not None),
        *ours.warnings,
    )
    comments = [*_notes(installed, form, use, Display()), *_instructions(name, held), *warnings]
    write_text(path, idf.idf_text(name, form, use, map(_ascii, comments)))
    summary = {
        "weather": climate.name,
        "primary_m3_s": form.primary_m3_s,
        "secondary_m3_s": form.secondary_m3_s,
        "wet_effectiveness": form.wet.design,
        "dry_effectiveness": form.dry.design,
        "fan_W": form.fan.design,
        "pump_W": form.pump_W,
        "dp_primary_Pa": form.dp_primary_Pa,
        "dp_installed_Pa": installed.dp_secondary,
        "gaps": [asdict(gap) for gap in gaps],
        "warnings": list(warnings),
    }
    report = [*_notes(installed, form, use, display), "", *_table(gaps, display), ""]
    return Exported(path, "\n".join(report), warnings, summary)


def _check(cooler: Component, held: Mapping[str, Air]) -> None:
    if not can_export(cooler):
        raise InputError(
            f"{cooler.name} is not an indirect evaporative cooler, and only those have a form in "
            "EnergyPlus. For any other device, write a table with 'iec-fmu map'."
        )
    for inlet in cooler.model.inlets:
        if not cooler.design_air(inlet.name).m_flow > 0:
            raise InputError(f"{cooler.name} has no design flow at {inlet.name}. Give it one.")
    for name in held:
        cooler.design_air(name)
        if is_regenerative(cooler):
            raise InputError(
                f"{cooler.name} is regenerative, and EnergyPlus can give its two streams the same "
                "air only from outdoors. Leave out the air for its inlet."
            )


def _notes(
    installed: Installed, form: CoolerObject, use: Application, display: Display
) -> Iterator[str]:
    cooler = installed.cooler
    climate, held, text = use.weather, use.held, display.text

    def air(inlet: str) -> str:
        if inlet not in held:
            return "outdoor air"
        dry_bulb = text(held[inlet].dry_bulb, "°C", form=".3g")
        return f"air at {dry_bulb} and {held[inlet].relative_humidity:.0%} RH"

    yield (
        f"{cooler.name} for EnergyPlus 25.2, from iec-fmu {__version__}: "
        f"{text(cooler.values['primary_in.m_flow'], 'kg/s', 'air')} at its design inlet."
    )
    yield (
        f"It delivers {text(form.primary_m3_s, 'm³/s', 'air')} of standard air, with "
        f"{text(form.secondary_m3_s, 'm³/s', 'air')} of secondary air. "
        f"Effectiveness {form.wet.design:.3f} wet and {form.dry.design:.3f} dry."
    )
    pressure = text(float(np.mean(climate.pressure_Pa)) / 1000, "kPa", "barometric pressure", ".1f")
    yield (
        f"Fitted in {climate.name} at {pressure}, with "
        f"{air('primary_in')} as primary and {air('secondary_in')} as secondary air."
    )
    fan = text(form.fan.design, "W", "P_fan", ",.0f")
    if is_packaged(cooler):
        yield f"Its fan of {fan} is the whole unit's. Add no pressure drop to your supply fan."
        return
    losses = text(installed.dp_secondary, "Pa", "dp", ".3g")
    yield f"Its secondary fan takes {fan}, with {losses} of casing, filter, ducts and eliminator."
    drop = text(form.dp_primary_Pa, "Pa", "dp", ".3g")
    yield f"Add {drop} for core and casing to your supply fan: the object has no pressure drop."


def _instructions(name: str, held: Mapping[str, Air]) -> Iterator[str]:
    yield (
        f"List the cooler on a branch or in an outdoor air system, and put your own nodes in place "
        f"of '{name} Primary Inlet' and '{name} Primary Outlet' throughout."
        + (
            f" Put the node of your exhaust air in place of '{name} Secondary Inlet'."
            if "secondary_in" in held
            else ""
        )
    )
    yield (
        "The Drift Loss Fraction holds drift, blowdown, and the water that cools the secondary air "
        "itself, which EnergyPlus leaves out. Do not add a blowdown ratio."
    )


def _warnings(
    cooler: Component, gaps: Sequence[Gap], has_site: bool, has_set_point: bool
) -> Iterator[str]:
    fitted, wettest = gaps[1 if has_set_point else 0], max(gaps, key=lambda gap: gap.latent_share)
    if not has_site:
        yield (
            "The fit is for Golden, Colorado, at 1,829 m. Effectiveness and water change with "
            "altitude and climate, so give your own site with --weather."
        )
    if max(abs(fitted.cooling), abs(fitted.water)) > _CLOSE_ENOUGH:
        yield (
            f"The object cannot follow {cooler.name} in this duty: its cooling is off by "
            f"{fitted.cooling:+.0%} and its water by {fitted.water:+.0%}."
        )
    if not has_set_point and abs(gaps[1].water - gaps[0].water) > _CLOSE_ENOUGH:
        yield (
            "Its water is that of a cooler that cycles or has a bypass. If yours slows its "
            f"secondary fan, it is off by {gaps[1].water:+.0%}: give --set-point to fit that."
        )
    if wettest.latent_share > _NOTABLE_LATENT_SHARE:
        shown = fitted if fitted.latent_share > _NOTABLE_LATENT_SHARE else wettest
        yield (
            f"The object never condenses. {shown.case}, condensation is "
            f"{shown.latent_share:.0%} of our model's cooling."
        )
    for mixed in (gap for gap in gaps if gap.case == MIXED_AIR):
        if abs(mixed.water) > _FAR_OFF:
            yield (
                f"Its water is fitted on outdoor air. On mixed air in hot hours it is off by "
                f"{mixed.water:+.0%}: give that air with --primary to fit it there."
            )
    if abs(gaps[2].water) > _FAR_OFF and not is_packaged(cooler):
        yield (
            "Its water holds at the design flow. With variable volume it does not: at half the "
            f"primary flow it is off by {gaps[2].water:+.0%}."
        )
    if is_packaged(cooler):
        yield (
            "The object does not slow the unit's fan with the primary flow, only to hold its set "
            f"point. At half that flow its electricity is off by {gaps[2].electricity:+.0%}."
        )
    if is_regenerative(cooler):
        yield (
            "A regenerative cooler's working air is part of its intake. The object takes it from "
            "outdoors, so it holds only where the primary air is all outdoor air."
        )


def _table(gaps: Sequence[Gap], display: Display) -> Iterator[str]:
    yield f"{'The object against our model':<44}Cooling    Water    Power  Worst outlet"
    for gap in gaps:
        shares = (round(100 * each, 1) + 0.0 for each in (gap.cooling, gap.water, gap.electricity))
        outlet = display.text(gap.outlet_K, "K", form=".2f", difference=True)
        yield f"{gap.case:<42}{''.join(f'{each:>+7.1f} %' for each in shares)}{outlet:>14}"


def _ascii(text: str) -> str:
    """Editors of input files assume a Windows code page."""
    return text.replace("°", "").replace("m³", "m3").encode("ascii", "replace").decode()

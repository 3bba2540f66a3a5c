"""A user's EnergyPlus model: a box on outdoor air alone, with the exported cooler pasted in."""

import subprocess

import numpy as np
import pandas as pd

from iec_fmu import Air, moist_air

COOLER = "EvaporativeCooler:Indirect:ResearchSpecial"
MODEL = """
Version, 25.2;
Timestep, 1;
Building, Box, 0, Suburbs, 0.1, 0.5, MinimalShadowing, 25, 1;
SimulationControl, No, No, No, No, Yes;
RunPeriod, Year, 1, 1, , 12, 31, , Sunday, No, No, No, No, No;
GlobalGeometryRules, UpperLeftCorner, Counterclockwise, World;
Material, Slab, Rough, 0.2, 1.4, 2200, 900;
Construction, Slab, Slab;
Zone, Box, 0, 0, 0, 0, 1, 1, 10, 4000;
BuildingSurface:Detailed, Floor, Floor, Slab, Box, , Adiabatic, , NoSun, NoWind, , 4,
  20, 20, 0, 20, 0, 0, 0, 0, 0, 0, 20, 0;
ScheduleTypeLimits, Any;
Schedule:Constant, On, Any, 1;
ZoneHVAC:EquipmentConnections, Box, Terminals, Box Supply, , Box Air, Box Return;
ZoneHVAC:EquipmentList, Terminals, SequentialLoad, ZoneHVAC:AirDistributionUnit, Unit, 1, 1;
ZoneHVAC:AirDistributionUnit, Unit, Box Supply,
  AirTerminal:SingleDuct:ConstantVolume:NoReheat, Vent;
AirTerminal:SingleDuct:ConstantVolume:NoReheat, Vent, On, Duct, Box Supply, {flow};
AirLoopHVAC, Loop, , , {flow}, Branches, , Return, Demand Out, Demand In, Supply;
AirLoopHVAC:SupplyPath, Out, Demand In, AirLoopHVAC:ZoneSplitter, Splitter;
AirLoopHVAC:ZoneSplitter, Splitter, Demand In, Duct;
AirLoopHVAC:ReturnPath, Back, Demand Out, AirLoopHVAC:ZoneMixer, Mixer;
AirLoopHVAC:ZoneMixer, Mixer, Demand Out, Box Return;
BranchList, Branches, Main;
Branch, Main, ,
  AirLoopHVAC:OutdoorAirSystem, Intake, Return, {name} Primary Inlet,
  {cooler}, {name}, {name} Primary Inlet, {name} Primary Outlet,
  Fan:ConstantVolume, Fan, {name} Primary Outlet, Supply;
Fan:ConstantVolume, Fan, On, 0.7, 300, {flow}, 0.9, 1, {name} Primary Outlet, Supply;
AirLoopHVAC:OutdoorAirSystem, Intake, Controllers, Parts;
AirLoopHVAC:ControllerList, Controllers, Controller:OutdoorAir, Damper;
AirLoopHVAC:OutdoorAirSystem:EquipmentList, Parts, OutdoorAir:Mixer, Box Mixer;
OutdoorAir:Mixer, Box Mixer, {name} Primary Inlet, Outdoor, Relief, Return;
Controller:OutdoorAir, Damper, Relief, Return, {name} Primary Inlet, Outdoor, {flow}, {flow},
  NoEconomizer, ModulateFlow, , , , , , NoLockout, FixedMinimum;
OutdoorAir:Node, Outdoor;
OutputControl:Files, Yes;
Output:Variable, *, Site Outdoor Air Barometric Pressure, Hourly;
Output:Variable, *, Evaporative Cooler Water Volume, Hourly;
Output:Variable, *, Evaporative Cooler Electricity Rate, Hourly;
"""
_NODES = {"in": "Primary Inlet", "out": "Primary Outlet", "secondary": "Secondary Inlet"}
_STATES = {"t": "Temperature", "w": "Humidity Ratio", "m": "Mass Flow Rate"}


def held_node(name, air):
    return f"""
OutdoorAir:Node, {name}, , Held Dry Bulb, Held Wet Bulb;
Schedule:Constant, Held Dry Bulb, Any, {air.dry_bulb};
Schedule:Constant, Held Wet Bulb, Any, {air.wet_bulb};
"""


def write_epw(weather, path):
    """A bundled year, with no sun or wind."""
    pressure = weather.pressure_Pa.mean()
    elevation = (1 - (pressure / 101325) ** (1 / 5.2559)) / 2.25577e-5
    head = [
        f"LOCATION,{weather.name},-,-,-,0,30,0,0,{elevation:.0f}",
        *("DESIGN CONDITIONS,0", "TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0"),
        *("HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", "COMMENTS 1,", "COMMENTS 2,"),
        "DATA PERIODS,1,1,Data,Sunday,1/1,12/31",
    ]
    t, w, p = weather.dry_bulb_C, weather.humidity_ratio, weather.pressure_Pa
    states = t, moist_air.dew_point(w, p), 100 * moist_air.relative_humidity(t, w, p), p
    rows = [
        f"2023,{time.month},{time.day},{time.hour + 1},0,?,{dry:.2f},{dew:.2f},{humid:.2f},"
        f"{pa:.0f},0,0,350,0,0,0,0,0,0,0,0,0,0,0,20,77777,9,999999999,0,0,0,88,0,0,0"
        for time, dry, dew, humid, pa in zip(weather.time.tolist(), *states, strict=True)
    ]
    path.write_text("\n".join([*head, *rows]) + "\n")
    return path


def simulate(program, pasted, name, flow, epw, folder):
    """The hourly results, and the text of the error file."""
    asked = [
        f"Output:Variable, {name} {node}, System Node {state}, Hourly;"
        for node in _NODES.values()
        for state in _STATES.values()
    ]
    model = MODEL.format(name=name, flow=flow, cooler=COOLER)
    (folder / "in.idf").write_text("\n".join([model, pasted, *asked]), encoding="utf-8")
    done = subprocess.run([program, "-w", epw, "in.idf"], cwd=folder, capture_output=True)
    errors = (folder / "eplusout.err").read_text(errors="replace")
    assert done.returncode == 0, errors
    table = pd.read_csv(folder / "eplusout.csv")

    def column(text):
        (found,) = [each for each in table if text.lower() in each.lower()]
        return table[found].to_numpy()

    hours = {
        f"{state}_{node}": column(f"{_NODES[node]}:System Node {_STATES[state]}")
        for node in _NODES
        for state in _STATES
    }
    hours |= {"p": column("Barometric"), "power": column("Electricity Rate")}
    hours["water"] = column("Water Volume") * 998 / 3600
    hours["cooling"] = (
        hours["m_in"] * (1006 + 1860 * hours["w_in"]) * (hours["t_in"] - hours["t_out"])
    )
    return pd.DataFrame(hours), errors


def air_at(hours, node, dry_flow):
    t, p = hours[f"t_{node}"].to_numpy(), hours.p.to_numpy()
    w = np.minimum(hours[f"w_{node}"].to_numpy(), moist_air.saturation_humidity_ratio(t, p))
    return Air.from_celsius(t, humidity_ratio=w, p=p, m_flow=np.asarray(dry_flow) * (1 + w))

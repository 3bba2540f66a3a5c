"""A plant is stages in the order the air meets them; a system is plants that give one service."""

from iec_fmu.plants.graph_layout import layout_of
from iec_fmu.plants.services import FreshAir, Hall, Room
from iec_fmu.plants.stage import Actuator, Cost, Passage, Stage
from iec_fmu.plants.stages.coil import Coil, Heater
from iec_fmu.plants.stages.cooler import IndirectCooler
from iec_fmu.plants.stages.desiccant import Desiccant
from iec_fmu.plants.stages.dx import DxCoil
from iec_fmu.plants.stages.economiser import Economiser
from iec_fmu.plants.stages.outdoor_air_cooler import OutdoorAirCooler
from iec_fmu.plants.stages.pad import ExhaustPad, Pad
from iec_fmu.plants.stages.recovery import Recovery
from iec_fmu.plants.stages.warm_water import WarmWaterCoil, WaterEconomiser
from iec_fmu.plants.system import system
from iec_fmu.plants.variable_volume import Office, ServerHall

__all__ = [
    "Actuator", "Coil", "Cost", "Desiccant", "DxCoil", "Economiser", "ExhaustPad", "FreshAir",
    "Hall", "Heater", "IndirectCooler", "Office", "OutdoorAirCooler", "Pad", "Passage", "Recovery",
    "Room", "ServerHall", "Stage", "WarmWaterCoil", "WaterEconomiser", "layout_of", "system",
]  # fmt: skip

"""A room with thermal mass and a thermostat, written for pythonfmu with no help from iec-fmu.

Build it with: pythonfmu build -f room.py --handle-state
"""

import math

from pythonfmu import Fmi2Causality, Fmi2Slave, Fmi2Variability, Real

INPUTS = {
    "mSup": (1.0, "Supply of dry air, kg/s"),
    "TSup": (18.0, "Supply temperature, degC"),
    "wSup": (0.008, "Supply humidity ratio, kg/kg"),
    "TOut": (20.0, "Outdoor temperature, degC"),
}
PARAMETERS = {
    "capacity": (15e6, "Heat capacity of air, furniture and slab, J/K"),
    "UA": (150.0, "Conductance of the envelope, W/K"),
    "air_mass": (1500.0, "Air in the room, kg"),
    "day_gain": (8000.0, "Sensible gain from 8 to 18 h, W"),
    "night_gain": (2500.0, "Sensible gain at other times, W"),
    "day_moisture": (4e-4, "Vapour given off from 8 to 18 h, kg/s"),
}
OUTPUTS = {
    "TRoom": (22.0, "Room temperature, degC"),
    "wRoom": (0.006, "Room humidity ratio, kg/kg"),
    "TMean": (22.0, "Mean of TRoom over the last step"),
    "wMean": (0.006, "Mean of wRoom over the last step"),
    "TWanted": (24.0, "Supply temperature that the thermostat asks for, degC"),
}
# The thermostat is proportional: (room, supply) in degC at the ends of its band.
FULL_HEAT, FULL_COOLING = (21.0, 30.0), (25.0, 13.0)


class Room(Fmi2Slave):
    description = "A well-mixed room with thermal mass and a thermostat"

    def __init__(self, **arguments):
        super().__init__(**arguments)
        for variables, kind in (
            (INPUTS, {"causality": Fmi2Causality.input}),
            (
                PARAMETERS,
                {"causality": Fmi2Causality.parameter, "variability": Fmi2Variability.fixed},
            ),
            (OUTPUTS, {"causality": Fmi2Causality.output}),
        ):
            for name, (start, text) in variables.items():
                setattr(self, name, start)
                self.register_variable(Real(name, description=text, **kind))

    def do_step(self, time, step):
        occupied = 8 <= time / 3600 % 24 < 18
        air = self.mSup * (1006 + 1860 * self.wSup)
        gain = self.day_gain if occupied else self.night_gain
        heat = air * self.TSup + self.UA * self.TOut + gain
        self.TRoom, self.TMean = relax(self.TRoom, heat, air + self.UA, self.capacity, step)
        water = self.mSup * self.wSup + occupied * self.day_moisture
        self.wRoom, self.wMean = relax(self.wRoom, water, self.mSup, self.air_mass, step)
        demand = min(max((self.TMean - FULL_HEAT[0]) / (FULL_COOLING[0] - FULL_HEAT[0]), 0), 1)
        self.TWanted = FULL_HEAT[1] + demand * (FULL_COOLING[1] - FULL_HEAT[1])
        return True


def relax(x, source, loss, capacity, step):
    """The last and the mean value of `capacity dx/dt = source - loss x` over a step, exactly."""
    loss = max(loss, 1e-6)  # the fan may be off
    settled, time_constants = source / loss, step * loss / capacity
    change = (x - settled) * math.expm1(-time_constants)
    return x + change, settled - change / time_constants

"""Min, Chen and Yang, "Numerical study on Indirect Evaporative Coolers considering condensation".

Eqs. 1 to 11    balances of air, film and wall   physics/wet_wall.py: pass_primary, pass_secondary
Eqs. 12, 13     saturation pressure              physics/moist_air.py
Eqs. 14 to 21   the scheme on the grid           physics/crossflow.py, physics/counterflow.py
(not printed)   heat transfer coefficients       physics/surfaces.py: nusselt
Eq. 22          wet-bulb effectiveness           ../_cooler.py: Cooler.equations
Eqs. 23, 25     heat for each kg of air held     _condensing_cooler.py: equations
Figure 7b       latent efficiency                _condensing_cooler.py: equations
Eq. 24          condensation ratio               physics/plate.py: wall_summary
Eq. 26          pressure drops                   physics/channel.py: Channels.pressure_drop
Eqs. 27, 28     fan and pump                     ../_cooler.py: Cooler.equations
Eqs. 29, 30     energy saved                     _condensing_cooler.py: equations
"""

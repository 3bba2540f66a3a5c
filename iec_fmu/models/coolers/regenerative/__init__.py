"""Liu, Allen and Modera, "Modeling and Design Analysis of a Regenerative Indirect Evaporative Heat
Exchanger Using an Effectiveness Method".

Table 1        the wet ε-NTU method          ../_wet_ntu.py: WetExchanger
Figure 2       its loop                      regenerative_ntu.py: _supply_error
Eqs. 1, 5      fan power, effectiveness      ../_cooler.py: Cooler.equations
Eqs. 2, 3      pressure drops                _dew_point_cooler.py: pressure_drops
Eqs. 4, 6, 7   capacity and COP              _dew_point_cooler.py: equations
(ours)         the coldest possible supply   _dew_point_cooler.py: pinch_limit
(ours)         the same device, resolved     regenerative_counterflow.py
"""

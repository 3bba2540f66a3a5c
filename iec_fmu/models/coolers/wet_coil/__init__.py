"""Kim, Jeong and Jeong, "Practical thermal performance correlations for a wet-coil indirect
evaporative cooler", in its conference version.

Eqs. 1, 2, 4   transfer units, dry           wet_coil_ntu.py: exchange
Eq. 3          wet conductance               ../_wet_ntu.py: WetExchanger
Eq. 5          effectiveness                 physics/effectiveness.py: crossflow
Eqs. 6, 7      outlets                       _wet_coil_cooler.py: exchange_at
Table 1        the factors and their range   _wet_coil_cooler.py: BOX, factors
Eqs. 8, 9      the factorial fit             _fits.py, derived by studies/factorial.py
"""

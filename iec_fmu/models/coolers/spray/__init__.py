"""Comino et al., "Simplified performance correlation of an indirect evaporative cooling system".

Table 1, Eqs. 9, 26, 27   the unit, and other plate counts   _spray_cooler.py: TESTED, factors
Eq. 12, Table 4           the regression                     spray_regression.py: published
Eqs. 13 to 18             balances of air, film and wall     physics/wet_wall.py
Eq. 19                    heat transfer of dimpled plates    physics/surfaces.py: dimpled_nusselt
Eqs. 20 to 23, Table 5    wetted share                       spray_crossflow.py: exchanger
Eq. 24                    humidification in the plenum       spray_crossflow.py: plenum
"""

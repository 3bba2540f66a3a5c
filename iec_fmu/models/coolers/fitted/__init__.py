"""Coolers that `iec-fmu fit --regression` makes, in the form of Comino et al.'s Eq. 12.

The terms, and their valid range   _fitted_cooler.py: all_terms, nearest_valid
Beyond that range                  _fitted_cooler.py: at_other_flows
Two inlets                         fitted_regression.py
One inlet                          fitted_regenerative.py
"""

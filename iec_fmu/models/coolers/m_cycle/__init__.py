"""Jha, "Modeling, Experimentation and Analysis of an Indirect Evaporative Cooler" (2022).

Table 3                       geometry                       m_cycle.py: ducts
Appendix, sections D, E, G    conductances of each section   m_cycle.py: core
Eq. 8                         mass transfer                  m_cycle.py: core
EES's duct and fin routines   correlations                   physics/duct.py
The sections' balances        the march through the core     physics/perforated.py
"""

from iec_fmu.models.coolers.m_cycle.m_cycle import MCycle as MCycle

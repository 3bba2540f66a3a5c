"""Calibrating a device: its own parameters, or a regression, from test points or another model."""

from iec_fmu.studies.fitting.parameters import fit
from iec_fmu.studies.fitting.regression import fit_regression
from iec_fmu.studies.fitting.result import Fit

__all__ = ["Fit", "fit", "fit_regression"]

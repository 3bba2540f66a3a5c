"""The Modelica package IecFmu: a model with fluid ports around each component's C."""

from iec_fmu.exports.modelica.package import export_modelica

__all__ = ["export_modelica"]

"""The user's own year: loads, flows, set points and prices that change from step to step."""

from iec_fmu.studies.inputs.load import Inputs, InputsFile, read_inputs

__all__ = ["Inputs", "InputsFile", "read_inputs"]

"""That the pieces compute what the whole does is checked by every test of an FMU or a run."""

from iec_fmu import catalog
from iec_fmu.fmi import codegen, pieces


def share_in(part, whole):
    found, files = set(pieces.split(whole.text)), pieces.split(part.text)
    return sum(len(file) for file in files if file in found) / sum(map(len, files))


def test_a_cooler_is_compiled_once_for_its_device_its_systems_and_its_derivatives():
    cooler = catalog.load("condensing_crossflow").model
    equations = codegen.equations(cooler)
    assert share_in(equations, codegen.equations(catalog.load("precooling").model)) > 0.95
    assert share_in(equations, codegen.derivatives(cooler)) > 0.5


def test_code_that_needs_something_unknown_stays_whole():
    code = codegen.equations(catalog.load("condensing_crossflow").model).text
    unknown = code.replace("return 0;", "return casadi_status;")
    assert len(pieces.split(code)) > 3 and pieces.split(unknown) == (unknown,)

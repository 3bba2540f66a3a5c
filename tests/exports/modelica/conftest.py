import pytest

from iec_fmu.exports.modelica import export_modelica
from tests.exports.modelica.samples import components


@pytest.fixture(scope="session")
def package(tmp_path_factory):
    return export_modelica(components().values(), tmp_path_factory.mktemp("modelica"))

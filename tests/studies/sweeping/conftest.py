from pathlib import Path

import pytest

from iec_fmu.studies.sweeping import journal
from tests.studies.design_samples import SQUARE


@pytest.fixture(autouse=True)
def own_journals(tmp_path, monkeypatch):
    """No test resumes from another's journal, or leaves one in the user's cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(journal, "default_path", lambda name: tmp_path / f"{name}.journal")


@pytest.fixture
def square(tmp_path):
    (tmp_path / "square.py").write_text(SQUARE)
    return Path("square.py")

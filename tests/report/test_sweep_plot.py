import numpy as np
import pytest

from iec_fmu import InputError
from iec_fmu.report import sweep_plot
from iec_fmu.studies.sweeping import Sweep


def made_up(cases, place="here"):
    rows = [{"place": place, "gap": gap, "status": status, "Q": q} for gap, status, q in cases]
    return Sweep(rows, {"place": "", "gap": "m", "status": "", "Q": "W"}, [("place",), ("gap",)])


def test_flagged_cases_are_marked_and_the_line_avoids_what_cannot_be_trusted():
    cases = [(0.004, "failed", None), (0.001, "ok", 1), (0.002, "unconverged", 9)]
    picture = sweep_plot._draw(made_up([*cases, (0.003, "out of range", 3)]), ["Q"])
    line, unconverged, _, outside, fine = picture.axes[0].lines
    np.testing.assert_equal(line.get_xydata(), [[1, 1], [2, np.nan], [3, 3], [4, np.nan]])
    assert [each.get_xdata().tolist() for each in (fine, unconverged, outside)] == [[1], [2], [3]]
    assert [each.get_text() for each in picture.legends[0].texts] == ["unconverged", "out of range"]
    assert "1 of 4 cases failed" in picture.get_suptitle()
    assert (picture.axes[0].get_xlabel(), picture.axes[0].get_ylabel()) == ("gap [mm]", "Q [W]")


@pytest.mark.parametrize("suffix", sweep_plot.FORMATS)
def test_a_name_is_never_read_as_a_formula(tmp_path, suffix):
    path = tmp_path / f"plot{suffix}"
    sweep_plot.plot_sweep(made_up([(0.001, "ok", 1)], place=r"$\nosuch{$ <東京>"), path)
    assert path.stat().st_size > 1000


def test_a_misspelt_figure_is_named(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'Q'"):
        sweep_plot.plot_sweep(made_up([(0.001, "ok", 1)]), tmp_path / "plot.png", "q")

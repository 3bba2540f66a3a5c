from dataclasses import replace

import numpy as np
import pytest
from matplotlib.text import Text

from iec_fmu import InputError
from iec_fmu.report import canvas, sweep_plot
from iec_fmu.studies.sweeping import Sweep


def made_up(cases, place="here"):
    rows = [{"place": place, "gap": gap, "status": status, "Q": q} for gap, status, q in cases]
    return Sweep(rows, {"place": "", "gap": "m", "status": "", "Q": "W"}, [("place",), ("gap",)])


def test_flagged_cases_are_marked_and_the_line_avoids_what_cannot_be_trusted():
    cases = [(0.004, "failed", None), (0.001, "ok", 1), (0.002, "unconverged", 9)]
    picture = made_up([*cases, (0.003, "out of range", 3)]).plot("Q")
    line, unconverged, _, outside, fine = picture.axes[0].lines
    np.testing.assert_equal(line.get_xydata(), [[1, 1], [2, np.nan], [3, 3], [4, np.nan]])
    assert [each.get_xdata().tolist() for each in (fine, unconverged, outside)] == [[1], [2], [3]]
    assert [each.get_text() for each in picture.legends[0].texts] == ["unconverged", "out of range"]
    assert "1 of 4 cases failed" in picture.get_suptitle()
    assert (picture.axes[0].get_xlabel(), picture.axes[0].get_ylabel()) == ("gap [mm]", "Q [W]")


@pytest.mark.parametrize("suffix", canvas.FORMATS)
def test_a_name_is_never_read_as_a_formula(tmp_path, suffix):
    path = tmp_path / f"plot{suffix}"
    names = ["roof_$5_to_$9", r"_$\nosuch{$ <東京>"]
    alone = made_up([(0.001, "ok", 1), (0.002, "ok", 2)], names[0])
    assert sweep_plot.plot_sweep(alone, path).get_suptitle() == names[0]
    for gaps in ([0.001], [0.001, 0.002, 0.003]):  # across the foot, and in the legend
        rows = [row for name in names for row in made_up([(x, "ok", 1) for x in gaps], name).rows]
        picture = sweep_plot.plot_sweep(replace(alone, rows=rows), path)
        assert set(names) <= {text.get_text() for text in picture.findobj(Text)}
        assert picture._repr_png_().startswith(b"\x89PNG")  # drawn again, in the user's own style


def test_inch_pound_units_reach_both_axes():
    (axes,) = made_up([(0.0254, "ok", 1000.0), (0.0508, "ok", 0.0)]).plot(units="ip").axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("gap [in]", "Q [Btu/h]")
    assert axes.lines[0].get_xydata() == pytest.approx(np.array([[1, 3412.14], [2, 0]]))


def test_a_misspelt_figure_is_named(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'Q'"):
        sweep_plot.plot_sweep(made_up([(0.001, "ok", 1)]), tmp_path / "plot.png", "q")

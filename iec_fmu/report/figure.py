"""A Matplotlib figure that shows itself in a notebook, and needs no pyplot to do so."""

import io
import warnings
from typing import Any

from matplotlib.figure import Figure
from matplotlib.text import Text

from iec_fmu.report.wording import printable


class Picture(Figure):
    def savefig(self, *arguments: Any, **options: Any) -> None:
        for text in self.findobj(Text):
            text.set_text(printable(text.get_text()))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(file := io.BytesIO(), format="png", dpi=110)
        return file.getvalue()

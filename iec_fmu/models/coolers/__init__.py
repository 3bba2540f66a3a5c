"""Indirect evaporative coolers. Each family has a folder, which opens with a map of its equations.

_cooler.py       ports and outputs, for all; fans, pump and water are in ../_auxiliaries.py
_plates.py       plate geometry, and the option `surface`
_limits.py       the limits that several families declare
_resolved.py     shared by those that divide their plates into cells
_closed_form.py  shared by those that find one effectiveness; _wet_ntu.py has the wet ε-NTU step
"""

from pathlib import Path

# Programs that import a model from this folder itself, as they once had to, still find it.
__path__ += [str(folder.parent) for folder in sorted(Path(__file__).parent.glob("*/__init__.py"))]

"""The step that stands for a load's peak."""

from typing import Any

import numpy as np

_AS_HIGH = 0.99
_FLAT = 0.05
"""A load that is as high as its peak in over this share of the steps has a plateau."""


def peak_step(load: Any, dry_bulb: Any) -> int:
    """The step of the highest load. On a plateau, as a data hall has, it is the hottest step."""
    high = load >= _AS_HIGH * load.max()
    if high.sum() > max(_FLAT * len(load), 2):
        return int(np.where(high, dry_bulb, -np.inf).argmax())
    return int(load.argmax())

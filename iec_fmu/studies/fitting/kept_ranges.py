"""The 5 to 95 % ranges that a fitted device keeps."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from iec_fmu.core.component import Component
from iec_fmu.studies.fitting.points import Points
from iec_fmu.studies.uncertainty.assumed import LIKE_EFFECT

_RATINGS = ("wet_effectiveness", "dry_effectiveness", "effectiveness", "latent_effectiveness")
_RATING_TOLERANCE = 0.05


def with_ranges(
    fitted: Component,
    given: Component,
    points: Points,
    estimated: Collection[str],
    found: Mapping[str, tuple[float, float]],
) -> Component:
    """The ranges that the fit `found`, and those of the `given` device that it left alone.

    A fit makes up for any error in a parameter of like effect, so that one's range goes.
    """
    absorbed = {name for alike in LIKE_EFFECT if set(estimated) & set(alike) for name in alike}
    unmoved = {
        x: ends for x, ends in given.ranges.items() if fitted.values.get(x) == given.values[x]
    }
    ranges = {
        name: ends
        for name, ends in (unmoved | dict(fitted.ranges)).items()
        if name not in absorbed and name not in estimated
    }
    sources = {name: text for name, text in given.range_sources.items() if name in ranges}
    sources |= dict.fromkeys(found, f"Fitted to {len(points)} points of {points.source}")
    ranges |= found
    # A data sheet's few rows are matched exactly, which says nothing of their accuracy.
    for name in _RATINGS if points.is_data_sheet else ():
        if name in fitted.values and name not in ranges:
            value, (least, most) = fitted.values[name], fitted.settable[name].limits
            low, high = (round(value + side * _RATING_TOLERANCE, 6) for side in (-1, 1))
            ranges[name] = max(low, least), min(high, most)
            sources[name] = "Judgement: 5 points on a rating"
    return replace(fitted, ranges=ranges, range_sources=sources)

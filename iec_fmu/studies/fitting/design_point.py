"""Bringing a device to the size and the design point of the unit that was tested."""

from collections.abc import Container, Mapping

import numpy as np

from iec_fmu import catalog
from iec_fmu.core.component import Component
from iec_fmu.studies.fitting.points import Points, covers
from iec_fmu.units import names

_OTHER_SIZE = 2.0
"""Tests at this many times the shipped device's flow are of a larger unit, not of faster air."""


def flow_names(device: Component) -> list[str]:
    return [f"{inlet.name}.m_flow" for inlet in device.model.inlets]


def middle_row(device: Component, points: Points) -> int:
    """The point with the median flow at the first inlet, and among those at the second."""
    rows = np.arange(len(points))
    for name in flow_names(device):
        flows = points.conditions[name][rows]
        rows = rows[np.isclose(flows, np.sort(flows)[(len(flows) - 1) // 2], rtol=1e-3)]
    return int(rows[0])


def with_held_parameters(device: Component, points: Points) -> Component:
    """A parameter that the table gives is the unit's own, so the fitted device keeps it."""
    given = (p.name for p in device.model.parameters if p.name in points.conditions)
    tested = {name: points.conditions[name] for name in given}
    moved = (n for n, at in tested.items() if not (np.ptp(at) and covers(at, device.values[n])))
    return device.with_values({name: tested[name].max() for name in moved})


def as_shipped(device: Component) -> Mapping[str, float]:
    """The values that the device would have if the user had stated none."""
    if device.name in catalog.device_files():
        return catalog.load_device(device.name).values
    return {name: each.default for name, each in device.settable.items()}


def sized_as_stated(device: Component, rating: str, flow: float) -> Component:
    """Scaled to a rated flow. If the user gave none, the sizes that they gave are for this one."""
    values, shipped = device.values, as_shipped(device)
    sizes = [name for name, each in device.settable.items() if each.extensive]
    if values[rating] == shipped.get(rating):
        stated = (p.name for p in device.model.parameters if values[p.name] != shipped.get(p.name))
        sizes = list(set(sizes) - set(stated))
    return device.with_values({name: values[name] * flow / values[rating] for name in sizes})


def sized_to_tests(device: Component, points: Points, chosen: Container[str]) -> Component:
    """Scaled, if its size is not the user's own and the tests are clearly of another.

    A rated flow outside the tests is such a size, and so is that of a shipped device. To a data
    sheet a shipped size is always scaled, so that each size of a product gets the same assumptions.
    """
    sizes = [each for each in device.model.parameters if each.extensive]
    flow, shipped = flow_names(device)[0], as_shipped(device)
    tested = points.conditions[flow]
    rated = [each.name for each in sizes if each.unit == "kg/s" and names.fluid(each.name) == "air"]
    size = device.values[rated[0] if rated else flow]
    if not size or any(each.name in chosen for each in sizes):
        return device
    if rated:
        is_ours = size == shipped.get(rated[0]) and (points.is_data_sheet or not chosen)
    else:
        is_ours = points.is_data_sheet and not chosen and device.values == shipped
    if covers(tested, size) and not is_ours:
        return device
    factor = tested[middle_row(device, points)] / size
    for limit in device.model.validity:  # a wheel's rating must admit the fastest test
        if limit.name == "process_load":
            factor = max(factor, tested.max() / size / limit.ends(device.values)[1])
    if rated and not is_ours and covers(tested, device.values[flow]):
        # Only the rating is out of place.
        return device.with_values({name: factor * device.values[name] for name in rated})
    if rated:
        return sized_as_stated(device, rated[0], factor * size)
    is_near = 1 / _OTHER_SIZE < factor < _OTHER_SIZE and not is_ours
    if (
        is_near
        or device.name not in catalog.device_files()
        or any(each.name in points.conditions for each in sizes if each.name != "water_flow")
        or any(device.values[each.name] != shipped.get(each.name) for each in sizes)
    ):
        return device
    return device.sized_for(factor * size)


def at_tested_flows(device: Component, points: Points, was_sized: bool) -> Component:
    """All design flows move to the middle point, after sizing or if one is outside the tests."""
    flows = flow_names(device)
    if not was_sized and all(
        covers(points.conditions[name], device.values[name]) for name in flows
    ):
        return device
    row = middle_row(device, points)
    return device.with_values({name: points.conditions[name][row] for name in flows})

"""Declared limits reach the flag, the outputs and the sentences, alone and in a system."""

from dataclasses import replace

import numpy as np
import pytest

from iec_fmu import Component, Graph, Input, InputError, Limit, Model, Output, Parameter
from iec_fmu.core.breaches import limit_sentences
from iec_fmu.core.system import System

T, ON = Input("T", "K", 290.0, (200, 400), "Warmth"), Input("on", "1", 1.0, (0, 1), "In use")


class Pad(Model):
    inputs, outputs = (T, ON), (Output("rise", "K", "Over 290 K", difference=True),)
    parameters = (Parameter("most", "K", 20.0, (0, 99), "Highest rise", difference=True),)
    validity = (
        Limit("frost", "K", (273.15, None), "the water", "Turn it off.", scale=10.0),
        Limit("rise", "K", (None, "most"), "the rise", difference=True),
        Limit("T", "K", (283.15, 303.15), "the inlet", note=True),
    )

    def equations(self, v):
        return {"rise": v.T - 290.0, "validity": {"frost": (v.T - 5.0, v.on)}}


class Undeclared(Model):
    inputs = (T,)

    def equations(self, v):
        return {"range_excess": (v.T > 300.0) * 0.5}


def plant(in_use):
    graph = Graph("plant")
    graph.declare(T, ON)
    graph.add("pad", Component(Pad(), "my_pad"))
    graph.add("old", Component(Undeclared()))
    graph.connect("T", "pad.T", "old.T")
    graph.set("pad.on", 1.0)
    return Component(System(replace(graph.build().model.wiring, in_use=in_use), True), "plant")


def test_a_failed_assumption_raises_the_flag_and_a_note_does_not():
    result = Component(Pad())(T=[273.15, 278.15, 280.0, 305.0, 313.0])
    assert result.range_excess == pytest.approx([0.5, 0, 0, 0, 3])
    assert result["validity.frost"][0] == pytest.approx(268.15)


def test_a_limit_fades_with_the_share_in_use():
    result = Component(Pad())(T=273.15, on=[0.0, 0.005, 0.01, 0.3])
    assert result.range_excess == pytest.approx([0, 0.25, 0.5, 0.5])


def test_sentences_name_quantity_limit_worst_value_and_time():
    pad = Component(Pad())
    assert limit_sentences(pad, pad(T=[270.15, 276.15, 290.0, 315.0]), 0.25) == (
        [
            "Pad: the water is below its limit of 0 °C in 0.5 hours, and reaches -8 °C. "
            "Turn it off.",
            "Pad: the rise is above its limit of 20 K in 0.25 hours, and reaches 25 K.",
        ],
        [
            "Pad: the inlet is below the 10 °C studied in 0.5 hours, and reaches -3 °C.",
            "Pad: the inlet is above the 30 °C studied in 0.25 hours, and reaches 41.85 °C.",
        ],
    )
    assert limit_sentences(pad, pad(T=315.0))[0] == [
        "Pad: the rise is 25 K, above its limit of 20 K."
    ]
    assert limit_sentences(pad, pad()) == ([], [])


def test_a_system_names_the_node_and_keeps_a_plain_flag():
    system = plant({}).with_values({"pad.most": 10.0})
    assert limit_sentences(system, system(T=[290.0, 302.0]))[0] == [
        "Equipment 'pad' (my_pad): the rise is above its limit of 10 K at 1 of 2 points, "
        "and reaches 12 K.",
        "Equipment 'old' (Undeclared) works outside its validated range at 1 of 2 points "
        "(range_excess up to 0.5).",
    ]


def test_an_idle_node_is_not_flagged_even_in_a_system_of_systems():
    outer = Graph("site")
    outer.declare(T, ON)
    outer.add("plant", Component(System(plant({"pad": "on", "old": "on"}).model.wiring)))
    outer.connect("T", "plant.T")
    outer.connect("on", "plant.on")
    site = outer.build()
    result = site(T=np.array([320.0, 312.0, 250.0]), on=[0.0, 0.4, 0.0])
    assert result.range_excess == pytest.approx([0, 2, 0])
    assert limit_sentences(site, result, 1.0)[0] == [
        "Equipment 'plant.pad' (my_pad): the rise is above its limit of 20 K in 1 hour, "
        "and reaches 22 K."
    ]


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        (Limit("T", "K", (1, 2), "it"), "needs a comma"),
        ((Limit("T", "K", (2, 1), "it"),), "must be .lowest, highest"),
        ((Limit("T", "K", (None, None), "it"),), "must be .lowest, highest"),
        ((Limit("T", "K", (0, "nobody"), "it"),), "a parameter's name"),
        ((Limit("T", "K", (0, 1), "it", scale=0),), "above 0"),
        ((Limit("T", "K", (0, 1), "it"),) * 2, "declared twice"),
        ((Limit("other", "K", (0, 1), "it"),), "value for the limit 'other'"),
    ],
)
def test_a_slip_in_a_limit_is_named(limits, message):
    with pytest.raises(InputError, match=message):
        Component(type("Slip", (Undeclared,), {"validity": limits})())()

"""A description ends up alone in an importer's dialog, without the line above it."""

import re
from collections import Counter

import pytest

from iec_fmu import Input, Model, Output, Parameter, catalog
from iec_fmu.models._lookup import IN_PLANTS, _modules, find_model
from iec_fmu.plants import layout_of

LEANS_ON_ANOTHER = re.compile(
    r"^(That|Those|These|This|Of|Its?|Their|They|The (same|rest)|Same|For|In|At|Below|Above"
    r"|Scales|Counts)\b|\b(that same|those effects|which it cycles)\b"
)
RIDDLES = {
    "opens with a citation, a value or a name": re.compile(r"^(Eq|Table|Figure|\d|\w+_)"),
    "has a pronoun for its quantity": re.compile(r"\b(over|less|above) (that|those)\b"),
    "calls an exponent a power": re.compile(r"^Power of the \w* ?flows?\b|to this power"),
}
NAMES_ITS_QUANTITY = {
    "K": re.compile(r"temperature|dry bulb|wet bulb|dew point", re.IGNORECASE),
    "kg/s": re.compile(r"\bflow\b", re.IGNORECASE),
}


def declared(model):
    for kind in ("inlets", "outlets", "inputs", "parameters", "options", "outputs"):
        yield from getattr(model, kind)


def fragments(model):
    found = {
        each.name: each.description
        for each in declared(model)
        if LEANS_ON_ANOTHER.search(each.description) or len(each.description.split()) < 2
    }
    for part in getattr(model, "nodes", {}).values():
        found |= fragments(part.model)
    return found


def riddles(model):
    """By name, why a variable of one piece of equipment cannot be told from its description."""
    found, uses = {}, Counter(each.description for each in declared(model))
    for each in declared(model):
        text, quantity = each.description, NAMES_ITS_QUANTITY.get(getattr(each, "unit", ""))
        faults = [fault for fault, pattern in RIDDLES.items() if pattern.search(text)]
        faults += ["is another variable's too"] * (uses[text] > 1)
        faults += ["does not name its quantity"] * bool(quantity and not quantity.search(text))
        if faults:
            found[each.name] = faults
    return found


@pytest.mark.parametrize("name", [*catalog.device_files(), *catalog.system_files()])
def test_every_description_of_what_is_shipped_stands_alone(name):
    assert fragments(catalog.load(name).model) == {}


def test_so_do_those_of_plants_alone_and_of_models_without_a_device_file():
    plants = [catalog.load_system(name, plant="hybrid").model for name in catalog.system_files()]
    models = [find_model(name, None)() for name in _modules()]
    assert [found for found in map(fragments, plants + models) if found] == []


@pytest.mark.parametrize("name", sorted(_modules().keys() - IN_PLANTS.keys()))
def test_the_description_of_a_variable_of_equipment_says_what_it_is(name):
    model = find_model(name, None)()
    assert riddles(model) == {}
    # A limit's quantity opens a sentence, where a variable's name would be capitalised.
    assert {each.quantity.split()[0] for each in model.validity} <= {"the", "an", "each"}


@pytest.mark.parametrize("name", catalog.system_files())
def test_so_does_that_of_a_system_and_each_plants_output_says_whose_it_is(name):
    system = catalog.load_system(name)
    faults = {x: of for x, of in riddles(system.model).items() if x not in system.model.retired}
    assert [x for x, of in faults.items() if of != ["is another variable's too"]] == []
    texts = {each.name: each.description for each in system.model.outputs}
    for plant in layout_of(system).plants:
        assert texts[f"cost_{plant}"].endswith(f"the {plant.replace('_', ' ')} plant")


def test_each_kind_of_riddle_is_found():
    class Riddled(Model):
        inputs = (Input("T_water", "K", 280.0, (274, 320), "Entering water"),)
        parameters = (
            Parameter("c2", "1", 34.0, (0, 100), "Eq. 24: constant"),
            Parameter("n", "1", 2.0, (0, 4), "Power of the flow in the fan's input"),
            Parameter("dp_a", "Pa", 90.0, (0, 500), "Pressure drop at the rated flow"),
            Parameter("dp_b", "Pa", 90.0, (0, 500), "Pressure drop at the rated flow"),
        )
        outputs = (
            Output("eps", "1", "Temperature drop over that to the wet bulb"),
            Output("T_out", "K", "Leaving water temperature"),
        )

    assert riddles(Riddled()).keys() == {"T_water", "c2", "n", "dp_a", "dp_b", "eps"}

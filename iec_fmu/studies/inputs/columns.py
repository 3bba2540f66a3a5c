"""Which column of a table gives which input: by its header, or as the user maps it."""

import difflib
import re
from collections.abc import Container, Mapping
from dataclasses import dataclass

from iec_fmu.core.variables import Settable
from iec_fmu.errors import InputError
from iec_fmu.studies.inputs.options import FLAG
from iec_fmu.tables import Header, Table
from iec_fmu.units import find_unit, tidy_unit

FREQUENCY = re.compile(r"(?i)\(\s*(hourly|timestep|each call|daily|monthly|runperiod)\s*\)")
"""What EnergyPlus writes after a variable's unit."""
_NAME = re.compile(r"[\w.]*[^\W_]")
_LIKENESS = 0.8
"""A header this close to a name is taken for a misspelling of it."""
_SENSIBLE_LOADS = ("it_load", "sensible_load", "sensible_gain")
_COOLING_LOAD = re.compile(
    r"(?i)(?!.*(latent|electric|coil|chiller|tower|recovery|outdoor air|surface))"
    r".*cooling[ _](loads?|demand|rate|energy)"
)
_AN_HOUR = re.compile(r"(?i)(h|he|hr|hour|hour ending)[\W_]*\d")
_MAPPING = re.compile(r"(?P<minus>[-−]?)\s*(?P<column>.*?)\s*(?:\[(?P<unit>[^\[\]]*)\])?", re.S)


@dataclass(frozen=True)
class Source:
    """A column that gives an input, or a part of it."""

    name: str
    position: int
    unit: str
    sign: int = 1
    is_cooling: bool = False
    """The header says so, and the values may therefore have either sign."""


class Vocabulary:
    """The names of a system's inputs, and the user's `mapping` from some of them to columns."""

    def __init__(self, variables: Mapping[str, Settable], mapping: Mapping[str, str]) -> None:
        self._variables, self._mapping = variables, mapping
        self._names = {_key(name): name for name in variables} | {x: x for x in variables}
        loads = [name for name in variables if name.rpartition(".")[2] in _SENSIBLE_LOADS]
        self._load = min(loads, key=len, default=None)

    def names(self, header: Header) -> bool:
        return self._named(header) is not None

    def recognises(self, header: Header) -> bool:
        return (
            self.names(header)
            or _is_cooling_load(header)
            or any(_closeness(header, text) for text in self._mapping.values())
        )

    def sources(
        self, table: Table, timing: Container[int], is_output: bool, notes: list[str]
    ) -> list[Source]:
        """`timing` are the columns that tell the time. `is_output` is true for a run's table."""
        found = [each for name in self._mapping for each in self._mapped(table, name, notes)]
        taken = {each.position for each in found}
        unused = {}
        for position, column in enumerate(table.columns):
            named = self._named(column.header)
            if position in taken:
                continue
            if named and named[0] not in self._mapping:
                if any(each.name == named[0] for each in found):
                    raise InputError(f"{table.source} has two columns for {named[0]}. Keep one.")
                found.append(Source(named[0], position, named[1]))
            elif position not in timing and column.header.text:
                unused[position] = column.header
        cooling = [position for position, header in unused.items() if _is_cooling_load(header)]
        if not found and self._load and len(cooling) == 1:
            header = unused.pop(cooling[0])
            found.append(Source(self._load, cooling[0], _unit(header), is_cooling=True))
            notes.append(f"Took column '{header.text}' as {self._load}.")
        elif not (is_output or self._mapping):
            self._refuse_misspellings(table, list(unused.values()))
        if not found:
            raise self._no_input_error(table, list(unused.values()))
        if is_output:  # its results are no inputs, but actuators could have been meant to be
            unused = {at: x for at, x in unused.items() if x.name.startswith("y_")}
        if unused:
            hint = ""
            if any(header.name.startswith("y_") for header in unused.values()):
                hint = " With --plant and --control external, each y_... is an input."
            listed = _listed(list(unused.values()))
            notes.append(
                "These columns were not used, since they name no input of the system: "
                f"{listed}.{hint}"
            )
        return found

    def _named(self, header: Header) -> tuple[str, str] | None:
        """The variable that a header names, and the unit that it gives."""
        text = FREQUENCY.sub("", header.text).strip("#'*: ")
        leading = _NAME.match(text)
        readings = [(text, "")]
        if leading and (rest := text[leading.end() :].strip(" ,:")):
            readings.append((leading[0], rest.removeprefix("in ")))
        parsed = Header.parse(text)
        for name, unit in (*readings, (parsed.name, parsed.unit)):
            if known := self._names.get(name) or self._names.get(_key(name)):
                bare = unit[1:-1] if unit[:1] + unit[-1:] in ("[]", "()", "{}") else unit
                if bare != unit or " " not in unit.strip() or unit == parsed.unit:
                    return known, tidy_unit(bare) or _unit(header)
        return None

    def _mapped(self, table: Table, name: str, notes: list[str]) -> list[Source]:
        text, headers = self._mapping[name], [column.header for column in table.columns]
        parts = _MAPPING.fullmatch(text)
        assert parts
        scores = [_closeness(header, text) for header in headers]
        places = [at for at, score in enumerate(scores) if score and score == max(scores)]
        if parts["column"].isdecimal() and max(scores) < 2:
            places = [at for at in range(len(headers)) if at + 1 == int(parts["column"])]
        is_sum = "*" in parts["column"] and self._variables[name].unit in ("W", "kg/s")
        if not places or (len(places) > 1 and not is_sum):
            fits = [headers[at] for at in places]
            raise InputError(
                f"{table.source} has {len(fits) or 'no'} columns that match {name}={text}: it has "
                f"{_listed(fits or headers, 20)}. Give one column's header, or its number."
            )
        if len(places) >= 24 and all(_AN_HOUR.match(headers[at].text) for at in places):
            raise InputError(f"{table.source} has a column for each hour. Give a row for each.")
        if len(places) > 1:
            listed = _listed([headers[at] for at in places])
            notes.append(f"{name} is the sum of {len(places)} columns: {listed}.")
        return [
            Source(
                name,
                at,
                parts["unit"] or _unit(headers[at]),
                -1 if parts["minus"] else 1,
                name == self._load and not parts["minus"] and _is_cooling_load(headers[at]),
            )
            for at in places
        ]

    def _refuse_misspellings(self, table: Table, unused: list[Header]) -> None:
        for header in unused:
            typed = _key(_plain(header).name)
            ends = [key for key in self._names if key.endswith(f" {typed}")]
            if near := ends or difflib.get_close_matches(typed, self._names, 1, _LIKENESS):
                name = self._names[near[0]]
                raise InputError(
                    f"{table.source}: column '{header.text}' is not an input of the system. Did "
                    f"you mean '{name}'? Rename or delete the column, or map it with "
                    f'{FLAG}"{name}={_plain(header).name}".'
                )

    def _no_input_error(self, table: Table, unused: list[Header]) -> InputError:
        units = (find_unit(_unit(header)) for header in unused)
        is_price = any(unit and unit.si == "1/(kW.h)" for unit in units)
        example = "savings.electricity_price" if is_price else self._load or "T_supply"
        return InputError(
            f"{table.source} has no column that names a value of this system"
            f"{f': it has {_listed(unused)}' * bool(unused)}. Name a column as for --set, with "
            f'its unit, or map one with {FLAG}"{example}=HEADER". '
            "'iec-fmu show' lists the names."
        )


def _key(name: str) -> str:
    return re.sub(r"[\s_.-]+", " ", name.casefold()).strip()


def _plain(header: Header) -> Header:
    return Header.parse(FREQUENCY.sub("", header.text))


def _unit(header: Header) -> str:
    """The table reader may have found it in the cells, or in a row of its own."""
    if header.unit != Header.parse(header.text).unit:
        return header.unit
    ending = re.search(r"(?:^|[\s_])([^\s_]{2,})$", header.text)  # as in 'Load kWh'
    return _plain(header).unit or (ending[1] if ending and find_unit(ending[1]) else "")


def _is_cooling_load(header: Header) -> bool:
    unit = find_unit(_unit(header)) if _COOLING_LOAD.match(header.text) else None
    return unit is not None and unit.si in ("W", "J")


def _closeness(header: Header, mapping: str) -> int:
    """0 if the user's words do not fit, and 1 if they are only a part. A * is any text."""
    parts = _MAPPING.fullmatch(mapping)
    assert parts
    words, text = _key(parts["column"]), _key(header.text)
    if _key(mapping.lstrip("-−")) == text:
        return 3
    if words in (text, _key(_plain(header).name)):
        return 2 * bool(words)
    pieces = (re.escape(piece.strip()) for piece in words.split("*") if piece)
    return int(bool(words and re.search(".*?".join(pieces), text)))


def _listed(headers: list[Header], most: int = 5) -> str:
    listed = ", ".join(f"'{header.text[:90]}'" for header in headers[:most])
    return listed + f" and {len(headers) - most} more" * (len(headers) > most)

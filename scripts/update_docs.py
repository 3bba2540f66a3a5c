"""Write the docs' generated tables from the models' declarations: `python scripts/update_docs.py`.

A page asks for a table with two comment lines, and the table goes between them:

    <!-- parameters m_cycle -fixed_effectiveness -gap -->
    <!-- end -->

`parameters NAME` lists a device's or a system's parameters and options, with their shipped values.
`limits NAME` lists its limits. Further words choose rows by name or by a pattern such as `dp_*`.
With a minus sign they leave rows out, and `-DEVICE` leaves out all the names that it has too.
`validation overview`, `commercial` and `summary` are those tables of `iec-fmu validate`.
"""

import re
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from iec_fmu import Component, catalog
from iec_fmu.core.breaches import show_si
from iec_fmu.core.limits import SATURATED_INLET, Limit
from iec_fmu.studies import validation
from iec_fmu.studies.validation import commercial, overview
from iec_fmu.studies.validation.table import markdown_table, summary

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(
    r"^(<!-- (parameters|limits|validation) (.+?) -->\n).*?^(<!-- end -->)", re.M | re.S
)

LIMIT_COLUMNS = ("Quantity", "Range", "Going outside gives a")

Rows = dict[str, list[str]]


def parameter_rows(device: Component) -> Rows:
    model = device.model
    rows = {
        p.name: [show_si(device.values[p.name], p.unit, p.difference), p.description]
        for p in model.parameters
    }
    for option in model.options:
        others = [] if isinstance(option.choices, range) else list(option.choices)
        chosen = model.chosen[option.name]
        meaning = option.description + "".join(f"; or `{x}`" for x in others if x != chosen)
        rows[option.name] = [f"`{chosen}`", meaning]
    return {name: [f"`{name}`", *cells] for name, cells in rows.items()}


def limit_rows(device: Component) -> Rows:
    def span(limit: Limit) -> str:
        low, high = (show_si(x, limit.unit, limit.difference) for x in limit.ends(device.values))
        if None in limit.bounds:
            return f"up to {high}" if limit.bounds[0] is None else f"from {low}"
        unit = high.partition(" ")[2]
        return low if low == high else f"{low.removesuffix(' ' + unit)} to {high}"

    return {
        limit.name: [
            limit.quantity.removeprefix("the ").rstrip(","),
            span(limit),
            "note" if limit.note else "warning",
        ]
        for limit in device.model.flat_limits
        if limit.name != SATURATED_INLET.name
    }


def chosen_rows(rows_of: Callable[[Component], Rows], name: str, *words: str) -> list[list[str]]:
    rows, devices = rows_of(catalog.load(name)), catalog.device_files()
    wanted = [word for word in words if not word.startswith("-")]
    unwanted = [word[1:] for word in words if word.startswith("-")]
    for word in (*wanted, *unwanted):
        if word not in devices and not any(fnmatchcase(row, word) for row in rows):
            raise SystemExit(f"'{word}' matches no row of {name}. Correct the page's comment.")
    unwanted += [row for word in unwanted if word in devices for row in rows_of(catalog.load(word))]

    def among(row: str, patterns: Sequence[str]) -> bool:
        return any(fnmatchcase(row, pattern) for pattern in patterns)

    return [x for row, x in rows.items() if among(row, wanted or "*") and not among(row, unwanted)]


def table(kind: str, *words: str) -> str:
    if kind == "parameters":
        return markdown_table(
            ("Parameter", "Value", "Meaning"), chosen_rows(parameter_rows, *words)
        )
    if kind == "limits":
        return markdown_table(LIMIT_COLUMNS, chosen_rows(limit_rows, *words))
    if words == ("overview",):
        return markdown_table(overview.COLUMNS, overview.rows())
    if words == ("commercial",):
        return markdown_table(commercial.COLUMNS, commercial.rows())
    return markdown_table(*summary([validation.compare(paper) for paper in validation.PAPERS]))


def updated(text: str) -> str:
    return BLOCK.sub(lambda m: f"{m[1]}{table(m[2], *m[3].split())}\n{m[4]}", text)


def main() -> None:
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        if (fresh := updated(text)) != text:
            page.write_text(fresh, encoding="utf-8", newline="\n")
            print(f"Updated {page.relative_to(ROOT)}")


if __name__ == "__main__":
    main()

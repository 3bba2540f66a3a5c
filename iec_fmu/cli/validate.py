"""`iec-fmu validate`"""

from dataclasses import asdict
from typing import Annotated

import typer

from iec_fmu.cli.options import Json, Units, switch
from iec_fmu.cli.output import print_json, print_table, progress
from iec_fmu.errors import InputError


def command(
    papers: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PAPER]...", help="min, comino, wet_coil, liu or jha. Default: all."
        ),
    ] = None,
    markdown: Annotated[bool, switch("--markdown", "Print Markdown tables.")] = False,
    as_json: Json = False,
    units: Units = "si",
) -> None:
    """Compare the models with their source papers.

    It recomputes each published figure, and shows which agree and which do not.
    """
    from iec_fmu.studies import validation
    from iec_fmu.studies.validation import commercial, overview, table

    if markdown and as_json:
        raise InputError("--markdown and --json are two forms of the same result. Give one.")
    names = list(dict.fromkeys(map(validation.check_paper, papers or validation.PAPERS)))
    comparisons = []
    with progress() as report:
        for done, name in enumerate(names):
            report("Recomputing the papers' figures", done, len(names))
            comparisons.append(validation.compare(name))
        report("Recomputing the papers' figures", len(names), len(names))

    if as_json:
        figures = [{"paper": c.paper, **asdict(each)} for c in comparisons for each in c.figures]
        left_out = [
            {"paper": each.paper, "quantity": quantity, "reason": reason}
            for each in comparisons
            for quantity, reason in each.not_recomputed.items()
        ]
        misses = sum(each.misses for each in comparisons)
        inferred = [
            {"paper": c.paper, "reading": c.reading, **asdict(each)}
            for c in comparisons
            for each in c.inferred
        ]
        models = [each._asdict() for each in overview.records()]
        released = {"figures": figures, "misses": misses, "not_recomputed": left_out}
        devices = [
            {"device": name, "eps_wb": commercial.effectiveness(name), **published._asdict()}
            for name, published in commercial.RANGES.items()
        ]
        print_json({"models": models, "commercial": devices, **released, "inferred": inferred})
    elif markdown:
        print(table.markdown(comparisons, units))
    else:
        for title, columns, rows in table.tables(comparisons, units):
            print_table(title, columns, rows)

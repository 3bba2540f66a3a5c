"""Filling the templates, so that users' text stays text in Modelica and in its HTML."""

import html
import math
import re
from functools import cache
from pathlib import Path
from typing import Any

from iec_fmu.fmi.variables import one_line

TEMPLATES = Path(__file__).with_name("templates")


def quoted(text: str) -> str:
    spaced = one_line(f"[{text}]")[1:-1]
    return '"' + spaced.replace("\\", "\\\\").replace('"', '\\"') + '"'


def in_page(text: str) -> str:
    """For HTML that is itself inside a Modelica string."""
    escaped = html.escape(one_line(text)).replace("\\", "&#92;")
    escaped = re.sub(r"`([^`]+)`", r"<code>\1</code>", escaped)
    return escaped.encode("ascii", "xmlcharrefreplace").decode()


def number(value: float) -> str:
    return repr(float(value)) if math.isfinite(value) else ("-1e60" if value < 0 else "1e60")


def flat(name: str) -> str:
    return name.replace(".", "_")


@cache
def _environment() -> Any:
    import jinja2

    # Modelica's annotations are full of double braces.
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        variable_start_string="«",
        variable_end_string="»",
        comment_start_string="«#",
        comment_end_string="#»",
        line_statement_prefix="%%",
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {each.__name__: each for each in (quoted, in_page, number, flat)}
    return environment


def render(template: str, /, **values: Any) -> str:
    return _environment().get_template(template).render(**values)

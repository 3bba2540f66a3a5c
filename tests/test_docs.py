"""Runs every example in the README and the docs, a page at a time in an empty folder.

A `python` block is run. A block whose first line is a comment naming a file is saved under that
name. Each `iec-fmu` line of an `sh` block must succeed.
"""

import re
import shlex
import sys
from pathlib import Path
from types import ModuleType

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)
FILE_NAME = re.compile(r"# ([\w.]+\.(?:py|toml|csv))\n")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples(page):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [
        (kind, text) for kind, text in blocks if kind in ("python", "sh") or FILE_NAME.match(text)
    ]


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=name_of)
def test_examples_run(page, cli, monkeypatch):
    script = ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", script)
    for kind, text in examples(page):
        if named := FILE_NAME.match(text):
            Path(named[1]).write_text(text[named.end() :], encoding="utf-8")
        elif kind == "python":
            exec(compile(text, name_of(page), "exec"), vars(script))
        else:
            for line in re.split(r"\n|&&", text.replace("\\\n", " ")):
                words = shlex.split(line, comments=True)
                if words[:1] == ["iec-fmu"]:
                    outcome = cli(*words[1:])
                    assert outcome.status == 0, f"{line}\n{outcome.err}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!\w+:|#)([^)#]+)", BLOCK.sub("", page.read_text(encoding="utf-8")))
    assert [target for target in targets if not (page.parent / target).exists()] == []

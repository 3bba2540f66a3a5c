"""MkDocs hooks for the manual's site: `mkdocs serve`, or `mkdocs build` to check its links.

The site has the README, the pages that its table lists, with a section for each row, and then the
pages that reference.py generates.
"""

import posixpath
import re
import sys
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT))

from scripts import reference  # noqa: E402

OUTSIDE_DOCS = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md"}
"""Pages in the checkout's root, and their names on the site."""
_STYLE = """
.wy-nav-content { max-width: 60rem }
.rst-content table.docutils td, .wy-table-responsive table td { white-space: normal }
.rst-content .highlight pre { white-space: pre-wrap }
.rst-content td code { white-space: nowrap }
.rst-content td:first-child:has(> code:only-child) { max-width: 17rem }
.rst-content td:first-child code { white-space: normal; overflow-wrap: break-word }
.rst-content .highlight pre code { border: none; background: none; font-size: 13px }
.rst-content code { color: #333; font-size: 85% }
.rst-content a code { color: inherit }
.rst-content :is(h1, h2, h3, h4) code { border: none; background: none; padding: 0 }
.rst-content h3.doc-heading { border-top: 1px solid #ccc; padding-top: 1em; font-size: 140% }
.rst-content h4.doc-heading { font-size: 100%; margin-bottom: 0.4em }
.doc-children { border-left: 3px solid #e1e4e5; margin-bottom: 2em; padding-left: 1.5em }
.doc-attribute .doc-signature, .doc-label[class*="-attribute"], .doc-label-cached { display: none }
.rst-content .doc-label code { color: #777; font-weight: normal }
"""
_CODE_OR_LINK = re.compile(
    r"^```.*?^```|\[(?P<text>[^\]]*)\]\((?P<path>(?!\w+:)[^)#\s]+)(?P<anchor>#[^)]*)?\)",
    re.M | re.S,
)


def on_files(files: Files, config: Any) -> Files:
    written = [each.src_uri for each in files.documentation_pages()]
    added = {to: (ROOT / name).read_text(encoding="utf-8") for name, to in OUTSIDE_DOCS.items()}
    devices, systems = reference.device_pages(), reference.system_pages()
    added |= {reference.API_PAGE: reference.api_page(), **devices, **systems}
    for name, text in {**added, "manual.css": _STYLE}.items():
        files.append(File.generated(config, name, content=text))
    generated = [reference.API_PAGE, {"Devices": [*devices]}, {"Systems": [*systems]}]
    sections = _readme_sections(written, added["index.md"])
    config.nav = [{"Home": "index.md"}, *sections, {"Reference": generated}]
    return files


def _readme_sections(pages: list[str], readme: str) -> list[dict[str, list[Any]]]:
    """A link into a folder stands for all its pages. An unlisted page fails the build."""

    def entry(link: str) -> Any:
        page = OUTSIDE_DOCS.get(link, link.removeprefix("docs/"))
        folder = posixpath.dirname(page)
        within = [each for each in pages if posixpath.dirname(each) == folder]
        return {folder.capitalize(): within} if folder else page

    rows = re.findall(r"^\| (.+?) \| (\[.+)", readme.partition("## Documentation")[2], re.M)
    return [{title: [*map(entry, re.findall(r"\]\((.+?)\)", links))]} for title, links in rows]


def on_page_markdown(markdown: str, page: Any, files: Files, **_: Any) -> str:
    """Links are written for the checkout. One to a source file becomes plain text.

    A cooler's page gains a link to its generated tables, which only the site has.
    """
    here = page.file.src_uri
    folder = "" if here in OUTSIDE_DOCS.values() else posixpath.dirname(f"docs/{here}")

    def for_site(link: re.Match[str]) -> str:
        if link["path"] is None:
            return link[0]
        target = posixpath.normpath(posixpath.join(folder, link["path"]))
        if target not in OUTSIDE_DOCS and not target.startswith("docs/"):
            return link["text"] if (ROOT / target).exists() else link[0]
        on_site = OUTSIDE_DOCS.get(target, target.removeprefix("docs/"))
        relative = posixpath.relpath(on_site, posixpath.dirname(here) or ".")
        return f"[{link['text']}]({relative}{link['anchor'] or ''})"

    markdown = _CODE_OR_LINK.sub(for_site, markdown)
    table = f"reference/devices/{posixpath.basename(here)}"
    if here.startswith("coolers/") and files.get_file_from_path(table):
        return markdown.replace("\n", f"\n\n[Parameters, inputs and outputs](../{table})\n", 1)
    return markdown

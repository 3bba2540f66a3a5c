"""The example notebook runs in a real kernel, and each cell shows a table or a picture."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parent.parent / "examples" / "sheet_to_comparison.ipynb"


def test_the_notebook_runs_and_shows_its_results(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=None, resources={"metadata": {"path": tmp_path}}).execute()
    _, *cells = (cell for cell in notebook.cells if cell.cell_type == "code")
    for cell in cells:
        (shown,) = cell.outputs
        is_picture = "plot(" in cell.source or "chart(" in cell.source
        assert ("image/png" if is_picture else "text/html") in shown.data, cell.source
    assert all(
        city in cells[-2].outputs[0].data["text/html"].lower() for city in ("tucson", "miami")
    )

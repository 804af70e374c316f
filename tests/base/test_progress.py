"""The bar shows in a long run, and never in a short one or in a stored notebook."""

import nbformat
import pytest
from nbclient import NotebookClient

from course.base import progress


@pytest.mark.parametrize(
    ("delay", "shown", "visible"), [(0, True, True), (0, False, False), (1e6, True, False)]
)
def test_in_a_terminal(monkeypatch, capsys, delay, shown, visible):
    monkeypatch.setattr(progress, "DELAY", delay)
    with progress.progress_bar(10, "Replicates", shown) as report:
        report(5)
    assert ("Replicates" in capsys.readouterr().err) == visible


def test_a_notebook_run_by_a_program_stores_no_bar():
    cell = nbformat.v4.new_code_cell(
        "from course.base import progress\n"
        "progress.DELAY = 0\n"
        "with progress.progress_bar(10, 'Replicates') as report:\n"
        "    report(5)"
    )
    NotebookClient(nbformat.v4.new_notebook(cells=[cell])).execute()
    assert cell.execution_count == 1 and cell.outputs == []

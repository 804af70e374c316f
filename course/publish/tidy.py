"""Prepare notebooks for storing: `python -m course.publish.tidy NOTEBOOK...`."""

import sys

import nbformat

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def drop_widget_views(notebook: nbformat.NotebookNode) -> None:
    """Leave each widget's picture in place of its view, which is an error without its kernel."""
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)


if __name__ == "__main__":
    for path in sys.argv[1:]:
        stored = nbformat.read(path, as_version=4)
        drop_widget_views(stored)
        nbformat.write(stored, path)

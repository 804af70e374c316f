"""A notebook is saved with each widget's picture, and without its view.

A view is of no use once its kernel has gone, and JupyterLab would show "Error displaying widget"
in place of the picture. This module is an extension of Jupyter's server: installing the course
switches it on, and so do the course's own commands.
"""

from typing import Any

VIEW = "application/vnd.jupyter.widget-view+json"
OURS = "arma-course"
"""The key in an output's metadata that marks one of our widgets, and holds its recipe."""


def drop_views(model: dict[str, Any], **_: Any) -> None:
    """Take the views out of a notebook that is about to be saved, where a picture can stand in.

    Other people's widgets are left alone. Notebooks run with earlier releases lack our mark.
    """
    if model.get("type") != "notebook":
        return
    for cell in (model.get("content") or {}).get("cells", []):
        for output in cell.get("outputs", []):
            data, metadata = output.get("data", {}), output.get("metadata", {})
            if OURS in metadata or "alt" in metadata.get("image/png", {}):
                data.pop(VIEW, None)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    # Only once the server runs: an extension that loads later, as Jupytext does, swaps the manager.
    server.io_loop.add_callback(lambda: server.contents_manager.register_pre_save_hook(drop_views))

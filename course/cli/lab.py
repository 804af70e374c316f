"""Open the course in JupyterLab: on loopback, with Jupyter's token, and with nothing fetched."""

import os
import sys
from collections.abc import Callable, Sequence
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

import click

from course import materials
from course.cli.start import copy_notebooks

SETTINGS = Path(__file__).with_name("lab_settings")
WORKING_COPY = "arma-course-notebooks"
PROMPT_CONNECTION = (
    "--ServerApp.kernel_websocket_connection_class=course.cli.connection.PromptConnection"
)
SAVE_PICTURES = "--ServerApp.jpserver_extensions=course.widgets.saving=True"


def lab_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The options of every command that starts JupyterLab."""
    port = click.option("--port", type=click.IntRange(1, 65535), help="Serve on this port.")
    no_browser = click.option("--no-browser", is_flag=True, help="Only print the address.")
    return no_browser(port(command))


def notebook_folder() -> Path:
    """The folder to open: the notebooks that the user stands among, or else a working copy.

    A checkout gets a copy too, so that a student's work upsets neither the tests nor `git pull`.
    """
    here = Path.cwd()
    if materials.is_course(here):
        return here
    folder = (materials.ROOT if materials.IN_CHECKOUT else here) / WORKING_COPY
    if not (folder / materials.SETTINGS).exists():  # else it is an edition, or a copy of one
        copy_notebooks(folder, solutions=True)
    return folder


def chapters_in(folder: Path) -> list[Path]:
    """The chapters of a working copy; or of an edition, in its order."""
    from course.edition.settings import read_edition

    names = [path.name for path in materials.chapters(folder)]
    if (folder / materials.SETTINGS).exists():
        try:
            names = list(read_edition(folder).chapters)
        except ValueError as error:  # JupyterLab is where it may be mended
            click.echo(f"Warning: {error}")
    return [folder / name for name in names if (folder / name).exists()]


def lab_arguments(folder: Path, page: str, workspace: Path | None = None) -> list[str]:
    """JupyterLab's command line for showing the notebook `page` of `folder`.

    `workspace` is the folder in which JupyterLab notes the open tabs, to reopen them next time.
    """
    from jupyter_core.paths import jupyter_data_dir

    # A workspace of its own, so that tabs left open in another project are not looked for here.
    usual = Path(jupyter_data_dir(), "arma-course", sha256(bytes(folder)).hexdigest()[:12])
    arguments = [
        "--ServerApp.ip=127.0.0.1",
        f"--ServerApp.root_dir={folder}",
        PROMPT_CONNECTION,
        SAVE_PICTURES,
        f"--LabApp.default_url=/lab/tree/{quote(page)}",
        f"--LabApp.app_settings_dir={SETTINGS}",
        f"--LabApp.workspaces_dir={workspace or usual}",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    return (
        [*arguments, "--allow-root"] if hasattr(os, "geteuid") and not os.geteuid() else arguments
    )


def open_lab(
    folder: Path | None = None,
    page: str | None = None,
    *,
    no_browser: bool = False,
    port: int | None = None,
    extra: Sequence[str] = (),
    workspace: Path | None = None,
) -> None:
    """Run JupyterLab until it is shut down."""
    if int(version("ipywidgets").partition(".")[0]) < 8:  # which Colab still has
        command = f'"{sys.executable}" -m pip install --upgrade ipywidgets'
        click.echo(f"JupyterLab shows widgets only with ipywidgets 8 or later. Run: {command}")
    # The notebooks must get this Python's kernel, whatever others the user has registered.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    from jupyterlab.labapp import LabApp

    folder = folder or notebook_folder()
    page = page or next((p.relative_to(folder).as_posix() for p in chapters_in(folder)), "")
    arguments = [*lab_arguments(folder, page, workspace), *extra]
    if no_browser:
        arguments.append("--no-browser")
    if port:
        arguments += [f"--port={port}", "--ServerApp.port_retries=0"]
    LabApp.launch_instance(arguments)

"""What the commands that start JupyterLab do for the widgets."""

import pytest
from click.testing import CliRunner
from jupyterlab.labapp import LabApp

from course import materials
from course.cli import lab, main


@pytest.fixture
def launch(monkeypatch):
    """Runs a command, and returns its output and the options that JupyterLab would get."""
    launched = []
    monkeypatch.chdir(materials.NOTEBOOKS)
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "1")
    monkeypatch.setattr(LabApp, "launch_instance", launched.append)

    def run(*command):
        result = CliRunner().invoke(main, command)
        assert result.exit_code == 0, result.output
        return result.output, dict(option.partition("=")[::2] for option in launched[-1])

    return run


def test_slides_neither_reopen_the_labs_tabs_nor_those_of_earlier_slides(launch):
    commands = [], [], ["slides", "1"], ["slides", "2"]
    first, again, *slides = (launch(*command)[1]["--LabApp.workspaces_dir"] for command in commands)
    assert first == again
    assert len({first, *slides}) == 3


def test_an_ipywidgets_too_old_for_jupyterlab_is_named(launch, monkeypatch):
    assert "ipywidgets" not in launch()[0]
    monkeypatch.setattr(lab, "version", lambda name: "7.7.1")
    assert "pip install --upgrade ipywidgets" in launch()[0]

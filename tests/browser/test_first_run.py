"""What a new user sees after typing `arma-course`, with Jupyter's settings as they come."""

import sys
from urllib.parse import urlsplit

import pytest

from course.cli.start import copy_notebooks
from tests.browser.lab import Lab, serving


def test_the_course_opens_on_chapter_0_and_a_root_can_be_dragged(browser, tmp_path):
    folder = tmp_path / "my course"
    copy_notebooks(folder)
    command = [sys.executable, "-m", "course", "--no-browser"]
    with serving(command, tmp_path / "home", cwd=folder) as (url, token):
        lab = Lab(browser, f"{url}?token={token}", folder)
        page = lab.page
        page.get_by_role("heading", name="0. Start here").wait_for()
        lab.open("00_start_here.ipynb")
        lab.command("notebook:run-all-cells")
        page.evaluate(
            """() => panel.content.scrollToCell(panel.content.widgets.find(
                cell => cell.model.sharedModel.getSource().includes("RootExplorer")))"""
        )
        lab.widget().drag("ar1", 0, 2)
        assert lab.value("explorer.model.phi") == pytest.approx([0, -0.25], abs=0.03)
        assert page.locator(".jp-Dialog, .Toastify__toast").count() == 0
        hosts = {urlsplit(request).hostname for request in lab.requests} - {None}
        assert hosts == {"127.0.0.1"}
        assert browser.new_context().request.get(f"{url}api/contents").status == 403
        page.context.close()

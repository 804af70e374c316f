"""One Chromium and one JupyterLab, shared by all the browser tests."""

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.lab import jupyterlab, launch_chromium


# Playwright keeps an event loop running, which must end before other tests start kernels.
@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="package")
def shared_lab(browser, tmp_path_factory):
    with jupyterlab(browser, tmp_path_factory.mktemp("lab")) as lab:
        yield lab


@pytest.fixture
def lab(shared_lab):
    """The shared JupyterLab. A test fails if the chart's script raised an error during it."""
    shared_lab.errors.clear()
    yield shared_lab
    assert not [error for error in shared_lab.errors if "blob:" in error]

"""One export of the course and one Chromium, shared by all the tests of the site."""

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect, sync_playwright

from course.cli import main
from tests.browser.lab import PATIENCE, launch_chromium
from tests.site.reader import Reader, hosted


@pytest.fixture(scope="package")
def browser():
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The folder of the exported course."""
    folder = tmp_path_factory.mktemp("host") / "course"
    result = CliRunner().invoke(main, ["export", "html", str(folder), "--live"])
    assert result.exit_code == 0, result.output
    return folder


@pytest.fixture(scope="package")
def url(site):
    with hosted(site) as address:
        yield address


@pytest.fixture
def new_reader(browser):
    """Makes a `Reader` of an address. The test fails if a page errs, or asks another host."""
    readers = []

    def make(address, **options):
        readers.append(Reader(browser, address, **options))
        return readers[-1]

    yield make
    for reader in readers:
        reader.context.close()
    assert [fault for reader in readers for fault in reader.faults] == []


@pytest.fixture
def reader(new_reader, url):
    """A first-time visitor to the course, on a laptop."""
    return new_reader(url)

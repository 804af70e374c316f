"""The exported course, opened from a folder on a phone with no network."""

from urllib.parse import unquote

import pytest
from bs4 import BeautifulSoup
from click.testing import CliRunner

from course import materials
from course.cli import main

CHAPTERS = [f"{path.stem}.html" for path in materials.chapters()]
SHEETS = [f"homework/{p.stem}.html" for p in sorted(materials.NOTEBOOKS.glob("homework/*.ipynb"))]

INSPECT = """async () => {
    await armaSite.typesetting;
    const all = selector => [...document.querySelectorAll(selector)];
    const folds = all("main details");
    const emptyFolds = folds.filter(fold => fold.open || fold.childNodes.length < 2
        || fold.textContent.trim() === fold.firstElementChild.textContent.trim()
        && !fold.querySelector("mjx-container")).length;
    folds.forEach(fold => fold.open = true);
    const prose = all(".rendered_html:not(.output_html)").map(node => node.cloneNode(true));
    prose.flatMap(node => [...node.querySelectorAll("code, pre, mjx-container")])
        .forEach(node => node.remove());
    return {
        width: document.documentElement.scrollWidth,
        emptyFolds,
        cutOff: all('mjx-container[display="true"]')
            .filter(node => node.getBoundingClientRect().right > innerWidth).length,
        errors: all("[data-mjx-error]").map(node => node.dataset.mjxError),
        untypeset: prose.flatMap(node => node.textContent.match(/.{0,30}[$\\\\].{0,30}/g) ?? []),
        withoutAlt: all("img").filter(image => image.alt.length < 20
            || image.alt.startsWith("No description")).length,
    };
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    result = CliRunner().invoke(main, ["export", "html", str(folder), "--no-live"])
    assert result.exit_code == 0, result.output
    return folder


@pytest.fixture(scope="module")
def phone(browser):
    context = browser.new_context(viewport={"width": 375, "height": 700}, offline=True)
    yield context.new_page()
    context.close()


@pytest.mark.parametrize("name", [*CHAPTERS, "appendix.html", *SHEETS])
def test_a_page_reads_on_a_phone(site, phone, name):
    phone.goto((site / name).as_uri())
    found = phone.evaluate(INSPECT)
    assert found.pop("width") == 375
    assert found == {"emptyFolds": 0, "cutOff": 0, "errors": [], "untypeset": [], "withoutAlt": 0}
    assert phone.locator("mjx-container svg").count() > 0


def test_every_address_leads_to_a_file_of_the_site(site):
    assert not (site / "solutions").exists()
    for path in site.rglob("*.html"):
        page = BeautifulSoup(path.read_bytes(), "html.parser")
        needed = [node["src"] for node in page.find_all(src=True)]
        needed += [node["href"] for node in page.find_all("link", rel="stylesheet")]
        needed += [a["href"] for a in page.find_all("a") if not a["href"].startswith(("http", "#"))]
        for address in needed:
            assert (path.parent / unquote(address.partition("#")[0])).is_file(), (path, address)


def test_from_the_contents_to_a_folded_answer(site, phone):
    phone.goto((site / "index.html").as_uri())
    phone.locator(".contents a").first.click()
    phone.locator("[rel=next]").first.click()
    phone.wait_for_url(f"**/{CHAPTERS[1]}")
    fold = phone.locator(".text_cell details").last
    assert not fold.locator("p").first.is_visible()
    fold.locator("summary").click()
    assert fold.locator("p").first.is_visible()

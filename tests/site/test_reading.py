"""The site as a book: on a phone with no network, by search, and for a screen reader."""

import re
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from course import materials
from course.publish.book import book_in
from course.publish.runtime import fetch
from tests.site.reader import PHONE

CHAPTERS = [f"{path.stem}.html" for path in materials.chapters()]
SHEETS = [f"homework/{p.stem}.html" for p in sorted(materials.NOTEBOOKS.glob("homework/*.ipynb"))]
REFERENCE = [f"{e.name}.html" for e in book_in(materials.NOTEBOOKS).parts["Reference"]]
AXE = fetch.Tarball(
    "axe-core", "4.14.1", "e6b0ce02b84d892e2e33e403485e7f3d6c29e2be6df65daf44d89ba564139745"
)
AUDIT = """async () => (await axe.run({resultTypes: ["violations"]})).violations
    .filter(({impact}) => impact === "serious" || impact === "critical")
    .map(({id, nodes}) => [id, nodes.length, nodes[0].target, nodes[0].failureSummary])"""

INSPECT = """async () => {
    await armaSite.typesetting;
    const all = selector => [...document.querySelectorAll(selector)];
    const folds = all(".text_cell details");
    const emptyFolds = folds.filter(fold => fold.open || fold.childNodes.length < 2
        || fold.textContent.trim() === fold.firstElementChild.textContent.trim()
        && !fold.querySelector("mjx-container")).length;
    all("main details").forEach(fold => fold.open = true);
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
def phone(browser):
    context = browser.new_context(viewport={"width": 375, "height": 700}, offline=True)
    yield context.new_page()
    context.close()


@pytest.mark.parametrize("name", [*CHAPTERS, *REFERENCE, *SHEETS])
def test_a_page_reads_on_a_phone(site, phone, name):
    phone.goto((site / name).as_uri())
    found = phone.evaluate(INSPECT)
    assert found.pop("width") == 375
    assert found == {"emptyFolds": 0, "cutOff": 0, "errors": [], "untypeset": [], "withoutAlt": 0}
    assert name in REFERENCE or phone.locator("mjx-container svg").count() > 0


def test_the_glossary_is_not_cut_off(site, phone):
    phone.goto((site / "glossary.html").as_uri())
    phone.evaluate("armaSite.typesetting")
    edges = "[...document.querySelectorAll('td')].map(cell => cell.getBoundingClientRect().right)"
    assert 300 < max(phone.evaluate(edges)) <= 375


def test_every_address_leads_to_a_file_of_the_site_and_to_its_section(site):
    assert not (site / "solutions").exists()
    pages = {
        p: BeautifulSoup(p.read_bytes(), "html.parser") for p in site.resolve().rglob("*.html")
    }
    anchors = {
        path: {node["id"] for node in page.find_all(id=True)} for path, page in pages.items()
    }
    broken = []
    for path, page in pages.items():
        needed = [node["src"] for node in page.find_all(src=True)]
        needed += [node["href"] for node in page.find_all("link", rel="stylesheet")]
        needed += [a["href"] for a in page.find_all("a") if not a["href"].startswith("http")]
        for address in map(urlsplit, needed):
            target = (path.parent / unquote(address.path or path.name)).resolve()
            section = unquote(address.fragment)
            if not target.is_file() or (section and section not in anchors[target]):
                broken.append(f"{path.name}: {address.geturl()}")
    assert broken == []


def test_from_the_contents_to_a_folded_answer(site, phone):
    phone.goto((site / SHEETS[0]).as_uri())
    phone.get_by_role("button", name="Contents").click()
    phone.locator("#contents").get_by_role("link", name="0. Start here").click()
    phone.locator("[rel=next]").click()
    phone.wait_for_url(f"**/{CHAPTERS[1]}")
    fold = phone.locator(".text_cell details").last
    assert not fold.locator("p").first.is_visible()
    fold.locator("summary").click()
    assert fold.locator("p").first.is_visible()


def test_search_lands_on_the_section(site, phone):
    phone.goto((site / SHEETS[0]).as_uri())
    phone.get_by_role("searchbox").fill("zzyzx <b>")
    expect(phone.locator("#results")).to_have_text("No section has all of these words.")
    phone.get_by_role("searchbox").fill("durbin-levinson")
    phone.get_by_role("searchbox").press("Enter")
    phone.wait_for_url(re.compile(r"/0[56]_\w+\.html#"))
    phone.evaluate("armaSite.typesetting")
    expect(phone.locator(":target")).to_contain_text("Durbin–Levinson")
    expect(phone.locator(":target")).to_be_in_viewport()


def test_the_theme_follows_the_system_until_it_is_chosen(new_reader, url):
    page = new_reader(url, color_scheme="dark").open("licences.html")
    expect(page.locator("body")).to_have_css("background-color", "rgb(21, 24, 28)")
    page.get_by_role("button", name="Dark theme").click()
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")


@pytest.fixture(scope="module")
def axe(tmp_path_factory):
    folder = tmp_path_factory.mktemp("axe")
    return fetch.unpack(AXE, fetch.find_node(folder), folder, ["axe.min.js"])["axe.min.js"].decode()


@pytest.mark.parametrize(("scheme", "device"), [("light", {}), ("dark", PHONE)])
def test_axe_finds_nothing_serious(new_reader, url, axe, scheme, device):
    reader, found = new_reader(url, color_scheme=scheme, **device), {}
    sample = "index.html", "practice.html", "your-series.html", CHAPTERS[0], CHAPTERS[9], SHEETS[1]
    for name in sample:
        page = reader.open(name)
        page.evaluate("armaSite.typesetting")
        page.evaluate("document.querySelectorAll('main details').forEach(d => d.open = true)")
        if name == "index.html":
            page.get_by_role("searchbox").fill("root")
            page.locator("#results a").first.wait_for()
        page.evaluate(axe)
        found[name] = page.evaluate(AUDIT)
    assert found == {name: [] for name in sample}

"""A first visit: the front page, a phone, the lecture's screen, and what is downloaded."""

import pytest
from playwright.sync_api import expect

from course import materials
from tests.browser import firefox
from tests.site.mirror import assert_cpython_agrees
from tests.site.reader import PHONE, RECORDER, SETTLED

FIRST = materials.FIRST_CHAPTER.replace(".ipynb", ".html")
ROOT = '[data-handle="ar1"]'
SCENE = "JSON.parse(document.querySelector('.arma-chart').parentNode.model.get('scene'))"


def test_text_and_picture_come_first_and_python_is_downloaded_once(reader, site):
    held = []
    reader.context.route("**/assets/worker.js", lambda route: held.append(route))
    reader.page.goto(reader.url, wait_until="domcontentloaded")
    expect(reader.page.locator(".widget progress")).to_be_visible()
    expect(reader.page.locator(".widget img")).to_be_visible()
    expect(reader.page.get_by_role("link", name="Start reading")).to_be_visible()
    reader.context.unroute_all()

    reader.open("index.html")
    runtime = {reader.url + f"runtime/{path.name}" for path in (site / "runtime").iterdir()}
    assert runtime <= set(reader.requests)
    assert sum(path.stat().st_size for path in (site / "runtime").iterdir()) < 14e6
    reader.requests.clear()
    reader.run(reader.open(FIRST).locator(".your-turn").first)
    assert not runtime & set(reader.requests)


def test_a_finger_moves_a_root_and_sees_the_effect(new_reader, url):
    reader = new_reader(url, **PHONE)
    page = reader.open("index.html")
    page.locator('[data-panel="roots"]').evaluate("panel => panel.scrollIntoView()")
    box, scrolled = page.locator(ROOT).bounding_box(), page.evaluate("scrollY")
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    before, tools = page.evaluate(SCENE), reader.context.new_cdp_session(page)
    for kind, shift in ("touchStart", 0), ("touchMove", 12), ("touchMove", 25), ("touchEnd", None):
        points = [] if shift is None else [{"x": x + shift, "y": y - shift}]
        tools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    reader.rest()
    assert page.locator(ROOT).bounding_box()["x"] == pytest.approx(box["x"] + 25, abs=2)
    assert page.evaluate("scrollY") == scrolled
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    effect = page.evaluate(SCENE)["panels"][1]
    assert effect != before["panels"][1]
    expect(page.locator(f'[data-panel="{effect["name"]}"]')).to_be_in_viewport(ratio=1)


def test_a_widget_has_an_address_that_fills_the_screen(new_reader, url):
    reader = new_reader(url, viewport={"width": 1920, "height": 1080})
    reader.page.goto(url + FIRST)
    address = reader.page.get_by_role("link", name="Fill the screen").first.get_attribute("href")
    page = reader.open(FIRST + address)
    assert not page.locator("h1").is_visible() and not page.locator("#contents").is_visible()
    page.wait_for_function("document.querySelector('#widget-1').offsetHeight > 950")
    expect(page.locator("#widget-1")).to_be_in_viewport(ratio=1)
    assert page.locator(".arma-chart").bounding_box()["width"] > 1800
    page.get_by_role("link", name="Back to the text").click()
    expect(page.locator("h1")).to_be_visible()


@pytest.mark.skipif(not firefox.EXECUTABLE, reason="No Firefox on the PATH; .ci/run installs it")
def test_in_firefox(url, tmp_path):
    with firefox.tab(tmp_path) as tab:
        tab.send("script.addPreloadScript", functionDeclaration=f"() => {RECORDER}")
        tab.goto(url + FIRST)
        tab.wait_for_function(f"({SETTLED})()")
        assert tab.evaluate("document.querySelectorAll('[data-live=false]').length") == 0
        tab.evaluate("armaSite.typesetting")
        tab.evaluate("document.querySelector('.widget').scrollIntoView()")
        left, top, _, _ = tab.box(ROOT)
        tab.click(ROOT, drag_to=(left + 40, top))
        tab.press(ROOT, "ArrowLeft")
        tab.wait_for_function("!document.querySelector('[data-busy]')")
        talk = tab.evaluate("[talk.asked, talk.heard].map(side => side.map(t => JSON.parse(t)))")
        assert assert_cpython_agrees(*talk) > 2

        code = "print(ARMA(phi=[0.5], theta=[0.4]).acvf(2).round(9))"
        tab.evaluate("code => document.querySelector('textarea').value = code", code)
        tab.evaluate("document.querySelector('.run').click()")
        tab.wait_for_text(".result", "[2.08 1.44 0.72]")

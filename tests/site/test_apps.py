"""Practice and "Your series" in a browser, against CPython; and a widget on a phone."""

import csv
import json

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

import course
from course import data, materials
from course.homework.library import BUNDLED
from course.practising.progress import NAME
from course.practising.session import Session
from course.practising.site import Journal
from course.practising.skills import asked, chapter
from tests.practising.test_every_exercise import as_typed
from tests.site.reader import PHONE

RELEASED = materials.ROOT / "tests/release/stored_d3ebe3a" / NAME
OVERFLOWS = "document.documentElement.scrollWidth > 390"


def practise(reader, query="", page=None):
    room = reader.open(f"practice.html{query}", page).locator(".arma-practice")
    room.locator(".boxes input").first.wait_for()
    return room


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.suggested_filename, download.value.path().read_text(encoding="utf-8")


def saved(page):
    name, text = downloaded(page, "Save progress")
    assert name == NAME
    return json.loads(text)


def test_every_skill_takes_cpythons_answers_and_works_its_solution(new_reader, url):
    reader = new_reader(url, **PHONE)
    room = practise(reader, "?seed=1")
    room.locator(".mastery summary").click()
    twin = Session(list(BUNDLED[:1]), Journal(lambda entry: None), seed=1)
    for sheet in BUNDLED:
        if twin.sheets != [sheet]:
            # After "All", a chapter replaces the choice and does not join it.
            for sheets, name in (list(BUNDLED), "All"), ([sheet], chapter(sheet)):
                room.locator(".chapters").get_by_text(name, exact=True).click()
                twin.choose(sheets)
        reader.rest()
        for k, skill in enumerate(twin.skills):
            room.locator(".skills button").nth(k).click()
            twin.next(skill)
            reader.rest()
            expect(room.locator("h2")).to_have_text(skill.title)
            for name, answer in asked(twin.problem.question).items():
                room.locator(f'input[name="{name}"]').fill(as_typed(answer, answer.right))
            for button in ".check", ".help":
                room.locator(button).click()
                reader.rest()
                assert room.locator(".away").inner_text() == "", skill.key
            marks = room.locator(".mark").all_inner_texts()
            assert all(mark.startswith("✓") for mark in marks), (skill.key, marks)
            assert room.locator(".working samp").count(), skill.key
            expect(room.locator("[data-tex]:not(.typeset), [data-mjx-error]")).to_have_count(0)
            figures = room.locator(".arma-figure")
            assert figures.count() == figures.filter(has=reader.page.locator("svg")).count()
            assert not reader.page.evaluate(OVERFLOWS), skill.key


def test_hints_and_the_box_for_python(reader):
    room = practise(reader, "?chapter=3&seed=7")
    twin = Session(["sheet_03"], Journal(lambda entry: None), seed=7)
    phi = twin.problem.question.given["phi"]
    assert reader.run(room.locator(".python"), "print(given.phi[1])") == str(phi[1])
    room.locator(".help").click()
    expect(room.locator(".hints")).to_contain_text("Hint 1.")
    room.locator(".next").click()
    twin.next()
    expect(room.locator("h2")).to_have_text(twin.problem.skill.title)
    names = reader.run(room.locator(".python"), "print(*vars(given))")
    assert names.split() == list(twin.problem.question.given)


def test_progress_survives_two_tabs_a_reload_and_a_file(reader):
    second = reader.context.new_page()
    rooms = [practise(reader, "?chapter=3", page) for page in (reader.page, second)]
    for room in rooms:
        room.locator(".help").click()
        expect(room.locator(".hints")).to_contain_text("Hint 1.")
    ours = {"sheet_03/first_weights": {"tried": 2, "streak": 0}}
    expect(rooms[1].locator("[data-busy]")).to_have_count(0)
    second.close()

    room = practise(reader)
    expect(room.locator('.chapters [aria-pressed="true"]')).to_have_text(["3"])
    assert saved(reader.page) == {"format": 1, "skills": ours}
    box = room.locator('input[type="file"]')
    box.set_input_files({"name": "a.json", "mimeType": "text/plain", "buffer": b"[1]"})
    expect(room.locator(".loaded")).to_contain_text("Nothing has changed")
    box.set_input_files(RELEASED)
    expect(room.locator(".loaded")).to_contain_text("brought forward")
    practise(reader)
    assert saved(reader.page)["skills"] == ours | json.loads(RELEASED.read_bytes())["skills"]


def test_a_browser_that_keeps_nothing_says_so_and_still_saves_a_file(reader):
    reader.context.add_init_script("Storage.prototype.setItem = () => { throw Error('full') }")
    room = practise(reader, "?chapter=3")
    room.locator(".help").click()
    expect(room).to_contain_text("not keeping your progress")
    reader.rest()
    assert saved(reader.page)["skills"] == {"sheet_03/first_weights": {"tried": 1, "streak": 0}}


def forecast_rows(page):
    _, text = downloaded(page, "Download the forecast")
    rows = list(csv.DictReader(text.splitlines()))
    return {name: [row[name] for row in rows] for name in rows[0]}


def assert_same(rows, expected):
    lower, upper = expected.interval(0.95)
    for name, values in ("forecast", expected.mean), ("lower 95%", lower), ("upper 95%", upper):
        assert np.all(np.abs(np.array(rows[name], float) - values) < 0.01 * expected.se), name


def test_an_example_gets_cpythons_forecast_and_a_record(new_reader, url):
    reader = new_reader(url, **PHONE)
    page = reader.open("your-series.html")
    page.locator(".examples").select_option("lake_huron")
    expect(page.locator(".record b")).to_contain_text("the best of the naive methods")
    rows = forecast_rows(page)
    assert rows["time"] == [str(year) for year in range(1973, 1985)]
    assert_same(rows, course.auto_forecast(data.lake_huron(), 12))
    assert not page.evaluate(OVERFLOWS)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_file_with_a_question_is_forecast_and_goes_nowhere(reader, tmp_path, kind):
    sales = data.airline()[:48]
    table = [["month", "staff", "<b>sales</b>"]]
    table += [[str(month), 3 + k % 5, value] for k, (month, value) in enumerate(sales.items())]
    path = tmp_path / f"shop.{kind}"
    if kind == "csv":
        path.write_text("\n".join(";".join(map(str, row)) for row in table), encoding="utf-8")
    else:
        book = openpyxl.Workbook()
        for row in table:
            book.active.append(row)
        book.save(path)

    page = reader.open("your-series.html")
    reader.requests.clear()
    page.locator('input[type="file"]').set_input_files(path)
    page.locator(".questions select").select_option(label="<b>sales</b>")
    expect(page.locator(".series")).to_contain_text("48 values, from 1949-01 to 1952-12")
    expect(page.locator(".series .arma-title")).to_have_text("<b>sales</b>")
    expect(page.locator(".choices")).to_contain_text("Length of the season: 12")
    rows = forecast_rows(page)
    assert rows["time"] == [f"1953-{month:02}" for month in range(1, 13)]
    assert_same(rows, course.auto_forecast(sales, 12))
    assert [
        url for url in reader.requests if url.startswith("http") and "/runtime/" not in url
    ] == []


def test_a_finger_drags_a_root_with_every_panel_on_the_screen(new_reader, url):
    reader = new_reader(url, **PHONE)
    page = reader.open("index.html")
    explorer = page.locator(".arma-explorer").first
    for box in explorer.get_by_role("checkbox").all()[:6]:
        box.check()
    expect(explorer.locator("[data-panel]")).to_have_count(7)
    explorer.locator('[data-panel="roots"]').evaluate(
        "node => scrollBy(0, node.getBoundingClientRect().top - 60)"  # to just under the page's bar
    )
    heading = explorer.locator(".arma-heading")
    before, box = heading.inner_text(), explorer.locator('[data-handle="ar1"]').bounding_box()
    device = reader.context.new_cdp_session(page)
    for k in range(4):
        point = {"x": box["x"] + box["width"] / 2 - 15 * k, "y": box["y"] + box["height"] / 2}
        touch = {"type": "touchMove" if k else "touchStart", "touchPoints": [point]}
        device.send("Input.dispatchTouchEvent", touch)
    expect(heading).not_to_have_text(before)
    for panel in explorer.locator("[data-panel]").all():
        expect(panel).to_be_in_viewport(ratio=0.99)

"""The practice notebook, as a student uses it."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from course import materials
from course.practising.progress import NAME
from tests.browser.lab import PATIENCE

expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture
def room(lab):
    shutil.copy(materials.NOTEBOOKS / "practice.ipynb", lab.files)
    (lab.files / NAME).unlink(missing_ok=True)
    lab.open("practice.ipynb")
    lab.command("notebook:run-all-cells")
    node = lab.page.locator(".arma-practice:visible")
    node.locator("input").first.wait_for()
    yield node
    lab.close()


def test_a_chapter_is_practised_with_the_keyboard_alone(lab, room):
    keys, sources = lab.page.keyboard, "panel.content.widgets.map(c => c.model.toJSON().source)"
    cells = lab.page.evaluate(sources)
    room.get_by_role("button", name="2. Causality").focus()
    keys.press("Tab")
    keys.press("Space")
    expect(room.locator("h2")).to_have_text("Match the coefficients")
    room.locator(".chapters button").last.focus()
    keys.press("Tab")
    expect(room.locator("input")).to_be_focused()

    def weights(sign):
        (phi1, phi2), [theta] = lab.value("given.phi"), lab.value("given.theta")
        psi = [1, phi1 + sign * theta]
        for _ in range(3):
            psi.append(phi1 * psi[-1] + phi2 * psi[-2])
        return ", ".join(f"{value:.4f}" for value in psi)

    keys.type(weights(-1) + "\n")
    expect(room.locator(".mark")).to_contain_text("the other MA sign")
    keys.press("Tab")
    keys.press("Tab")
    keys.type("dd1")  # Jupyter's keys for deleting a cell and for making it a heading
    for shown in "Hint 1.", "Hint 2.", "With your numbers":
        keys.press("Enter")
        expect(room).to_contain_text(shown)
    expect(room.locator(".solution [data-tex] svg").first).to_be_visible()
    expect(room.locator("[data-tex]:not(.typeset), [data-mjx-error]")).to_have_count(0)

    for title in "Back to the shocks", "A formula for every weight", "Match the coefficients":
        room.get_by_role("button", name="Next problem").press("Enter")
        expect(room.locator("h2")).to_have_text(title)
        expect(room.locator("input").first).to_be_focused()
    keys.type(weights(1) + "\n")
    expect(room.locator(".outcome")).to_contain_text("at the first try")
    expect(room.get_by_role("button", name="Next problem")).to_be_focused()
    assert json.loads((lab.files / NAME).read_bytes())["skills"] == {
        "sheet_03/first_weights": {"tried": 2, "streak": 1}
    }
    assert lab.page.evaluate(sources) == cells


def test_a_skill_is_picked_with_the_mouse_and_typed_text_stays_text(lab, room):
    room.get_by_role("button", name="5. The PACF").click()
    room.get_by_role("button", name="6. Forecasting").click()
    expect(room.locator('[aria-pressed="true"]')).to_have_text(["5", "6"])
    room.locator("summary").click()
    room.get_by_role("button", name="Name that series").click()
    expect(room.get_by_role("img", name="sample ACFs")).to_be_visible()
    assert lab.value("len(given.series)") == 3
    room.locator("input").fill("<img src=x> $x$")
    room.get_by_role("button", name="Check", exact=True).click()
    expect(room.locator(".mark")).to_contain_text("<img src=x> $x$")
    assert not (lab.files / NAME).exists()


def test_a_second_tab_has_data_of_its_own_and_a_cell_run_again_keeps_its_name(browser, lab, room):
    lab.command("notebook:run-all-cells")
    expect(room.locator(".source")).to_contain_text("given.")
    expect(room.locator(".notice")).to_be_empty()
    mine = lab.value("vars(given)")

    other = lab.second_tab(browser)
    try:
        other.open("practice.ipynb")
        other.command("notebook:run-all-cells")
        theirs = other.page.locator(".arma-practice:visible")
        theirs.get_by_role("button", name="5. The PACF").click()
        expect(theirs.locator('[aria-pressed="true"]')).to_have_text(["5"])
        expect(theirs.locator(".notice")).to_contain_text("given_")
        assert lab.value("vars(given)") == mine != lab.value("vars(given_)")
    finally:
        other.page.context.close()

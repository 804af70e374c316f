"""The Python of practice on the site. tests/site has it in a browser."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from course import ARMA, materials, plots
from course.practising.figures import Plots
from course.practising.progress import NAME, Progress, Record, to_json
from course.practising.site import Journal, app

RELEASED = sorted((materials.ROOT / "tests/release").rglob(NAME))
OUTCOMES = st.lists(st.tuples(st.sampled_from("abc"), st.booleans(), st.integers(0, 1)))


def replayed(entries):
    journal = Journal(entries.append)
    journal.replay(entries)
    return journal


@given(OUTCOMES)
def test_two_tabs_that_hear_nothing_of_each_other_lose_no_count(outcomes):
    entries = []
    tabs = Journal(entries.append), Journal(entries.append)
    for key, right, tab in outcomes:
        tabs[tab].add(key, right=right)
    for key in "abc":
        marks = "".join("+" if right else "-" for skill, right, _ in outcomes if skill == key)
        assert replayed(entries)[key] == Record(len(marks), len(marks) - len(marks.rstrip("+")))


def test_released_files_load_and_what_is_saved_opens_in_jupyter(tmp_path):
    assert RELEASED
    for path in RELEASED:
        entries = []
        replayed(entries).load(path.read_bytes())
        saved = to_json(replayed(entries).records)
        assert json.loads(saved) == json.loads(path.read_bytes())
        (tmp_path / NAME).write_text(saved, encoding="utf-8")
        assert Progress(tmp_path / NAME).records == replayed(entries).records != {}


def test_an_old_file_undoes_nothing_and_loading_twice_counts_once():
    journal = replayed(entries := [])
    for _ in range(3):
        journal.add("a", right=True)
    file = to_json({"a": Record(1, 0), "b": Record(4, 1)}).encode()
    assert [journal.load(file), journal.load(file)] == [1, 0]
    journal.add("b", right=True)
    assert replayed(entries).records == {"a": Record(3, 3), "b": Record(5, 2)}


@pytest.mark.parametrize(
    ("entry", "word"), [("{", "damaged"), ("[1]", "damaged"), ('{"format": 2}', "later release")]
)
def test_an_entry_that_cannot_be_read_is_named_and_the_rest_count(entry, word):
    journal = replayed([entry, '{"format": 1, "skill": "a", "right": true}'])
    assert word in journal.notice
    assert journal["a"] == Record(1, 1)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "is not a"), (b"\x89PNG", "is not a"), (b'{"format": 2}', "A later release")],
)
def test_a_wrong_file_changes_nothing(content, words):
    widget = app()
    widget.receive({"kind": "load", "name": "x.json"}, memoryview(content))
    assert words in widget.page["loaded"]
    assert json.loads(widget.page["file"]["text"])["skills"] == {}


@pytest.mark.parametrize(
    ("chapter", "sheet"), [(None, "sheet_06"), ("3", "sheet_03"), ("99", "sheet_06")]
)
def test_it_opens_on_the_chapter_in_the_address_or_else_on_those_begun(chapter, sheet):
    widget, entries = app(), ['{"format": 1, "skill": "sheet_06/a", "right": true}']
    widget.receive({"kind": "entries", "entries": entries, "chapter": chapter})
    assert widget.page["chosen"] == [sheet]
    turn = widget.page["turn"]
    widget.receive({"kind": "entries", "entries": [], "chapter": chapter})
    assert widget.page["turn"] == turn
    exec(widget.page["setup"], names := {})
    np.testing.assert_equal(vars(names["given"]), widget.session.problem.question.given)


@pytest.mark.parametrize(("name", "options"), [("acf", {"band": "bartlett"}), ("pacf", {})])
def test_a_figure_has_the_stems_and_the_band_that_matplotlib_gets(name, options):
    x = ARMA(phi=[0.7]).simulate(100, seed=1)
    stems, band = getattr(Plots(), name)(x, 8, **options).panel.marks
    ax = getattr(plots, name)(x, 8, **options)
    assert np.column_stack([stems.x, stems.y]) == pytest.approx(ax.lines[1].get_xydata())
    assert -band.y[:16:2] == pytest.approx(ax.patches[0].get_data().values)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import course
from course.homework.library import BUNDLED, load_sheet
from course.practising.progress import NAME, Progress
from course.practising.session import Session
from course.practising.skills import asked, sheets_for, skills
from tests.practising.test_every_exercise import as_typed, press


@pytest.fixture
def session(tmp_path):
    return Session(["sheet_03"], Progress(tmp_path / NAME), seed=1)


def solve(session):
    answers = asked(session.problem.question)
    session.check({name: as_typed(a, a.right) for name, a in answers.items()})
    assert session.problem.solved


def test_a_student_who_is_always_right_masters_a_chapter_in_two_rounds(session):
    numbers, texts = [], set()
    while any(session.state(skill) != "mastered" for skill in session.skills):
        numbers.append(session.problem.skill.number)
        texts.add(session.problem.question.text)
        solve(session)
        session.next()
    assert numbers == [1, 2, 3, 4, 5, 6] * 2
    assert len(texts) == 12


def test_a_missed_skill_returns_after_two_others_and_first_on_another_day(session):
    session.next(session.skills[3])
    session.help()
    numbers = []
    for _ in range(3):
        session.next()
        numbers.append(session.problem.skill.number)
    assert numbers == [2, 3, 4]
    assert Session(list(BUNDLED), Progress(session.progress.path)).problem.skill.number == 4


def test_skipping_goes_through_every_skill_and_records_nothing(session):
    for skill in session.skills * 2:
        assert session.problem.skill == skill
        session.next()
    assert not session.progress.path.exists()


@pytest.mark.parametrize(
    ("first", "state"),
    [
        ("", "right once"),
        ("1, 0.5, (", "right once"),
        ("1, 0,5, 0,2, 0,1, 0,05", "right once"),
        ("1, 9, 9, 9, 9", "missed"),
    ],
    ids=["empty", "unreadable", "decimal commas", "wrong"],
)
def test_only_the_first_real_attempt_counts(session, first, state):
    session.check({"q1_psi": first})
    solve(session)
    solve(session)
    session.help()
    assert session.problem.solution_shown
    assert session.state(session.problem.skill) == state
    assert session.progress[session.problem.skill.key].tried == 1


def test_numbers_can_be_pasted_as_a_cell_shows_them(session):
    weights = np.array(session.problem.question.answers["q1_psi"].right, dtype=float)
    for text in repr(weights), str(weights), repr(list(weights)):
        session.check({"q1_psi": text})
        assert session.problem.solved, text


def test_the_hints_come_one_by_one_before_the_solution(session):
    for k in range(len(session.problem.question.hints)):
        session.help()
        assert (session.problem.hints, session.problem.solution_shown) == (k + 1, False)
    session.help()
    assert session.problem.solution_shown


def test_one_miss_undoes_mastery(session):
    skill = session.problem.skill
    for _ in range(2):
        solve(session)
        session.next(skill)
    assert session.state(skill) == "mastered"
    session.help()
    assert session.state(skill) == "missed"


def test_practice_does_not_draw_the_homework_of_an_id():
    skill = skills("sheet_01")[-1]
    for key in "", "practice":
        homework = load_sheet("sheet_01").question(skill.number, "student-a", key)
        assert list(skill.question("student-a").given["x"]) != list(homework.given["x"])


@pytest.fixture(scope="module")
def one_of_each(tmp_path_factory):
    """A session on one problem for each kind of answer."""
    sessions = {}
    for skill in (skill for sheet in ("sheet_01", "sheet_02") for skill in skills(sheet)):
        session = Session([skill.sheet], Progress(tmp_path_factory.mktemp("p") / NAME), seed=1)
        session.next(skill)
        sessions |= {type(a): session for a in asked(session.problem.question).values()}
    return sessions.values()


@given(st.text("0123456789.,;+-*/^±=()[] ejih\"'φ") | st.text())
def test_any_text_gets_a_mark(one_of_each, text):
    for session in one_of_each:
        session.check(dict.fromkeys(asked(session.problem.question), text))
        for mark in session.problem.marks.values():
            assert mark.feedback or mark.status != "not yet"


def test_typed_python_is_not_run(one_of_each, tmp_path):
    code = f"open({str(tmp_path / 'ran')!r}, 'w')"
    for session in one_of_each:
        for text in code, f"[{code}]", f"ARMA(phi={code})":
            session.check(dict.fromkeys(asked(session.problem.question), text))
            assert {mark.status for mark in session.problem.marks.values()} == {"not yet"}
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("topic", "numbers"),
    [(3, [3]), ("Chapter 03", [3]), ("sheet_03", [3]), ("psi", [3]), ("Yule-Walker", [7])],
)
def test_a_topic_is_a_number_or_words_of_a_title(topic, numbers):
    assert sheets_for(topic) == sheets_for(numbers) == [f"sheet_{n:02}" for n in numbers]


@pytest.mark.parametrize("topic", [99, "cooking", "", 2.5, [3, None], []])
def test_an_unknown_topic_is_refused(topic):
    with pytest.raises(ValueError, match="chapters"):
        course.practice(topic)


def test_the_data_are_put_in_a_variable_but_not_over_the_students_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = {"course": course, "given": "mine"}
    widget = eval("course.practice(1)", notebook)
    press(widget, "next", skill="sheet_01/first_model")
    assert (notebook["given"], len(notebook["given_"].x)) == ("mine", 40)
    assert "<code>given_.x</code> holds" in widget.page["question"]


def test_two_tabs_keep_their_own_data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = {"course": course}
    first, second = (eval("course.practice(3)", notebook) for _ in range(2))
    for widget in first, second:
        press(widget, "shown")
        press(widget, "next", skill="sheet_03/first_weights")
    assert list(notebook["given"].phi) == list(first.session.problem.question.given["phi"])
    assert list(notebook["given_"].phi) == list(second.session.problem.question.given["phi"])
    assert "given_.phi" in second.page["source"]
    assert "given_" in second.page["notice"]
    press(first, "left")
    assert "given_.phi" in second.page["source"]  # a name does not change in the midst of work


@pytest.mark.parametrize("word_is_late", [False, True])
def test_a_cell_that_is_run_again_takes_over_the_variable(word_is_late, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = {"course": course}
    old = eval("course.practice(1)", notebook)
    press(old, "shown")
    if not word_is_late:
        press(old, "left")
    new = eval("course.practice(3)", notebook)
    if word_is_late:
        press(old, "left")
    assert list(notebook["given"].phi) == list(new.session.problem.question.given["phi"])
    assert ("given_" in notebook, new.page["notice"]) == (False, "")


def test_a_double_click_skips_one_problem_only(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    widget = eval("course.practice(3)", {"course": course})
    for _ in range(2):
        widget.receive({"kind": "next", "turn": 1})
    assert widget.session.problem.skill.number == 2


def test_without_a_topic_it_is_the_first_chapter_and_later_those_begun(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = {"course": course}
    assert eval("course.practice()", notebook).page["chosen"] == [BUNDLED[0]]
    for number in 3, 6:
        press(eval(f"course.practice({number})", notebook), "help")
    assert eval("course.practice()", notebook).page["chosen"] == ["sheet_03", "sheet_06"]

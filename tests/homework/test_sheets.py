"""What must hold of every bundled sheet, of its worked notebook and of its blank one."""

import hashlib
import json
import re
from collections import Counter
from functools import cache
from pathlib import Path

import nbformat
import numpy as np
import pytest

from course import plots
from course.homework import Choice, Convention, Formula, Function, mistakes, notebook, plain
from course.homework.blank import blank_notebook
from course.homework.collect import collect, encode, unpack
from course.homework.library import BUNDLED, load_sheet, recognise
from course.homework.sheets.common import advice
from course.homework.variants import FORMAT
from course.materials import NOTEBOOKS, SOLUTIONS

IDS = [f"student-{k}" for k in range(25)]
KEY = "a teacher's key"

every_sheet = pytest.mark.parametrize("name", BUNDLED)


@cache
def variants(name):
    """Every fifth student has the first format."""
    sheet = load_sheet(name)
    return [sheet.variant(i, KEY, format=FORMAT if k % 5 else 1) for k, i in enumerate(IDS, 1)]


def worked(name):
    return nbformat.read(SOLUTIONS / f"{name}.ipynb", 4)


def blank(name):
    return nbformat.read(NOTEBOOKS / "homework" / f"{name}.ipynb", 4)


def answers(variant):
    for number, question in enumerate(variant.questions, 1):
        for name, answer in question.answers.items():
            yield number, name, answer


def run(cells, variant, monkeypatch):
    """The values that a notebook hands back when it is run with this variant's ID."""
    monkeypatch.setattr(notebook, "_run", notebook._Run(variant.sheet, KEY))
    namespace = {}
    for cell in cells:
        if cell.cell_type == "code":
            source = re.sub(
                r'STUDENT_ID = ".*?"', f'STUDENT_ID = "{variant.student_id}"', cell.source
            )
            source = re.sub(r"format=\d", f"format={variant.format}", source)
            exec(source, namespace)
            if "plots" in namespace:
                namespace["plots"] = NoPlots()
    return {request["id"]: collect(request, namespace) for request in variant.requests()}


class NoPlots:
    """Figures are slow, and nbval draws them."""

    def panels(self, columns=1, rows=1, **options):
        return None, np.full((rows, columns), None).squeeze()

    def __getattr__(self, name):
        assert hasattr(plots, name)
        return lambda *args, **options: None


def handed_in(variant, number, name, value):
    """What is collected from a student whose answer is `value`, a teacher's right or wrong one."""
    answer = variant.questions[number - 1].answers[name]
    if isinstance(answer, Function):
        results = [value(*unpack(trial.arguments)) for trial in variant.trials(number, name)]
        return {f"{name}/{k}": {"value": encode(result)} for k, result in enumerate(results)}
    if isinstance(answer, Formula) and not isinstance(value, str):
        value = value if callable(value) else value.item
        # The text of a formula with these values: 0^|h − k| is 1 at h = k and 0 elsewhere.
        terms = [f"{value(k):.7f}*0^abs({answer.variable}-{k})" for k in answer.lags]
        return {name: "+".join(terms)}
    return {name: encode(value)}


def rounded(value, digits):
    if isinstance(value, list):
        return [rounded(item, digits) for item in value]
    if isinstance(value, dict):
        return {key: rounded(item, digits) for key, item in value.items()}
    return round(value, digits) + 0.0 if isinstance(value, float) else value


def decimals_allowed(answer):
    stated = re.search(r"to (\d) decimal", answer.instructions)
    return int(stated[1]) if stated else 12


def test_chapters_0b_to_12_each_have_a_sheet():
    assert list(BUNDLED[:13]) == [f"sheet_{k:02}" for k in range(13)]


@every_sheet
def test_a_sheet_has_five_to_eight_exercises_with_hints_and_three_kinds_of_mistake(name):
    variant = load_sheet(name).sample
    assert 5 <= len(variant.questions) <= 8
    assert all(len(question.hints) >= 2 for question in variant.questions)
    assert len({m for _, _, answer in answers(variant) for m in answer.mistakes}) >= 3


@every_sheet
def test_an_exercise_stands_alone_as_practice_shows_it(name):
    for question in load_sheet(name).sample.questions:
        assert not re.search(
            r"(?i)(exercise|question)s?\s+\d", " ".join([question.text, *question.hints])
        )


def test_a_teachers_copy_of_an_old_sheet_finds_all_its_advice():
    released = json.loads(Path(__file__).with_name("released_advice.json").read_bytes())
    for name, wanted in released.items():
        assert {*wanted, *released["shared"]} <= advice(name).keys()


def test_each_classic_mistake_is_recognised_on_some_sheet():
    classic = {m for m in vars(mistakes).values() if isinstance(m, mistakes.Mistake)}
    samples = [load_sheet(name).sample for name in BUNDLED]
    assert classic <= {m for v in samples for _, _, answer in answers(v) for m, _ in answer.wrong}


@every_sheet
def test_the_worked_sheet_earns_full_marks_on_many_variants(name, monkeypatch):
    cells = worked(name).cells
    for variant in variants(name):
        results = variant.judge(run(cells, variant, monkeypatch))
        assert [r.feedback for r in results if r.status != "right"] == [], variant.student_id
        assert sum(r.points for r in results) == variant.sheet.max_points


@every_sheet
def test_the_worked_sheet_explains_each_exercise_and_never_reaches_for_the_key(name):
    cells = worked(name).cells
    reasons = [c.source for c in cells if c.source.startswith("**Solution.**")]
    assert len(reasons) == len(load_sheet(name).exercises)
    assert min(len(text.split()) for text in reasons) >= 30
    code = "\n".join(c.source for c in cells if c.cell_type == "code")
    used = set(re.findall(r"\b(?:sheet|homework)\.(\w+)", code))
    assert used == {"start", "question", "check", "score"}


@every_sheet
def test_the_blank_sheet_runs_and_is_not_answered(name, monkeypatch):
    variant = variants(name)[0]
    results = variant.judge(run(blank(name).cells, variant, monkeypatch))
    assert {(r.status, r.points) for r in results} == {("not answered", 0)}


@every_sheet
def test_the_stored_scores_which_nbval_compares_are_full_marks_and_none(name):
    total = load_sheet(name).max_points
    for read, points in (worked, total), (blank, 0):
        [output] = read(name).cells[-1].outputs
        assert output.data["text/plain"].startswith(f"Score: {points:g} of {total:g} points")


@every_sheet
def test_the_blank_sheet_is_in_step_with_the_worked_one(name):
    made = blank_notebook(worked(name), load_sheet(name))
    remedy = f"Run: arma-course sheet blank solutions/{name}.ipynb --out ... --force"
    assert [c.source for c in blank(name).cells] == [c.source for c in made.cells], remedy


@every_sheet
def test_each_mistake_is_named_and_never_right_even_when_rounded(name):
    for variant in variants(name):
        for number, answer_name, answer in answers(variant):
            for mistake, wrong in answer.mistakes.items():
                if isinstance(mistake, Convention):
                    continue
                values = handed_in(variant, number, answer_name, wrong)
                [exact] = variant.judge(values, number)
                assert exact.mistake == mistake.name, (variant.student_id, answer_name)
                assert mistake.advice in exact.feedback
                for digits in decimals_allowed(answer), 12:
                    [result] = variant.judge(rounded(values, digits), number)
                    assert result.parts[answer_name].points < answer.points


@every_sheet
def test_no_added_mistake_is_right_in_the_newest_format(name):
    for variant in variants(name)[:2]:
        for _, answer_name, answer in answers(variant):
            for mistake, wrong in [] if isinstance(answer, Function | Formula) else answer.added:
                if not (isinstance(mistake, Convention) or callable(wrong) or wrong is None):
                    mark = answer.mark(rounded(encode(wrong), decimals_allowed(answer)))
                    assert not mark.points, (variant.student_id, answer_name, mistake.name)


@every_sheet
def test_the_notebook_has_the_newest_format_and_the_titles_of_the_exercises(name):
    sources = [cell.source for cell in worked(name).cells]
    assert f"format={FORMAT})" in "".join(sources)
    titles = [f"{k}. {exercise.title}" for k, exercise in enumerate(load_sheet(name).exercises, 1)]
    assert re.findall(r"(?m)^## (\d.*)", "\n".join(sources)) == titles


@every_sheet
def test_no_formula_touches_a_letter_or_starts_with_a_space(name):
    """VS Code leaves such a formula as it was typed."""
    variant = variants(name)[0]
    texts = [cell.source for cell in worked(name).cells if cell.cell_type == "markdown"]
    texts += [text for q in variant.questions for text in (q.text, *q.hints)]
    for text in texts + [answer.label for _, _, answer in answers(variant)]:
        for before, formula, after in re.findall(r"(?s)\$\$.*?\$\$|(\w?)\$([^$]+)\$(\w?)", text):
            assert (before, formula.strip(), after) == ("", formula, "")


@every_sheet
def test_the_right_answer_passes_when_rounded_as_the_question_allows(name):
    for variant in variants(name):
        for number, answer_name, answer in answers(variant):
            values = handed_in(variant, number, answer_name, answer.right)
            values = rounded(values, decimals_allowed(answer))
            assert variant.judge(values, number)[0].parts[answer_name].status == "right"


@every_sheet
def test_copying_from_a_classmate_earns_little(name):
    """Functions aside, which are the same for everyone."""
    everyone, copied, on_offer = variants(name), Counter(), Counter()
    for source, target in zip(everyone, everyone[1:] + everyone[:1], strict=True):
        for number, answer_name, answer in answers(source):
            if not isinstance(answer, Function):
                values = handed_in(source, number, answer_name, answer.right)
                mark = target.judge(values, number)[0].parts[answer_name]
                copied[number] += mark.points
                on_offer[number] += mark.maximum
    assert copied.total() < 0.15 * on_offer.total()
    assert [n for n in on_offer if copied[n] > 0.4 * on_offer[n]] == []


@every_sheet
def test_every_variant_asks_for_the_same_answers_in_tidy_text(name):
    def layout(variant):
        return [(name, a.form, a.points) for _, name, a in answers(variant)]

    for variant in variants(name):
        assert layout(variant) == layout(variant.sheet.sample)
        for question in variant.questions:
            text = "\n".join([question.text, *question.hints])
            assert not re.search(r"\d{9}|<<|\+ -\d|- -\d|np\.float|[\x00-\x09\x0b-\x1f]", text)
            assert text.count("$") % 2 == 0
            assert not re.search(r"(?m)^ {4}", text)  # Markdown would show it as code.


@every_sheet
def test_a_sheet_is_recognised_with_its_cells_reversed_or_its_set_up_deleted(name):
    sources = [cell.source for cell in blank(name).cells if cell.cell_type == "code"]
    assert recognise(reversed(sources)).name == name
    assert recognise(sources[1:]).name == name


def record(sheet):
    """For each exercise and two students: a digest of what is given, and the right answers."""
    records = {}
    for student_id, key in ("student-a", ""), ("Élève 20417", "spring"):
        variant = sheet.variant(student_id, key)
        for exercise, question in zip(sheet.exercises, variant.questions, strict=True):
            given = json.dumps([rounded(encode(value), 8) for value in question.given.values()])
            records[f"{exercise.name} {student_id}"] = [
                hashlib.sha256(given.encode()).hexdigest()[:12],
                *(
                    rounded(encode(a._key(a.right)[:4] if isinstance(a, Formula) else a.right), 6)
                    for a in question.answers.values()
                    if not isinstance(a, Function)
                ),
            ]
    return records


@every_sheet
def test_variants_never_change(name):
    """Students have handed these in. Add the line for a new exercise; never edit an old line."""
    stored = json.loads((Path(__file__).parent / "variants" / f"{name}.json").read_bytes())
    sheet = load_sheet(name)
    now = record(sheet)
    assert {key: value for key, value in now.items() if key not in stored} == {}
    for exercise, question in zip(sheet.exercises, sheet.sample.questions, strict=True):
        kinds = [a for a in question.answers.values() if not isinstance(a, Function)]
        for key in (key for key in stored if key.startswith(f"{exercise.name} ")):
            (digest, *old), (new_digest, *new) = stored[key], now[key]
            assert new_digest == digest, key
            for answer, a, b in zip(kinds, old, new, strict=True):
                if isinstance(answer, Choice):
                    assert a == b, key
                elif isinstance(answer, Formula):
                    assert plain.gap(plain.read_numbers(a), plain.read_numbers(b), 1e-5, 0) <= 1
                else:
                    assert answer._gap(answer._read(a), answer._read(b)) <= 0.2, key
    assert stored.keys() == now.keys()

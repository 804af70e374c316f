"""A few IDs of the sweeps in benchmarks/fairness.py, and cases that were once judged wrongly."""

import hashlib
import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from course import back_transform, decompose, select_order
from course.homework import Choice, Numbers, load_sheet
from course.homework.collect import encode
from course.homework.library import BUNDLED
from course.homework.variants import FORMAT
from tests.homework import defaults, wrong_methods

HERE = Path(__file__).parent
SHEETS = [f"sheet_{k:02}" for k in range(1, 13)]
IDS = ["s4470000", "s4470001", "s4470002"]

questions = cache(defaults.questions)


@cache
def variant(sheet, student_id, key="autumn-26", format=FORMAT):
    return load_sheet(f"sheet_{sheet:02}").variant(student_id, key, format=format)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("method", wrong_methods.METHODS, ids=lambda m: f"{m[1]}: {m[2]}")
def test_a_wrong_method_fails_and_is_named(method):
    exercise, name, _, solve = method
    for student_id in IDS:
        drawn = variant(int(exercise.split(".")[0]), student_id)
        if mark := wrong_methods.outcome(drawn, exercise, name, solve):
            assert mark.status != "right"
            assert mark.mistake, mark.feedback


def assert_right_or_named(questions, answers):
    marks = {label: defaults.mark(questions, label, value) for label, value in answers.items()}
    assert [label for label, mark in marks.items() if not (mark.points or mark.mistake)] == []
    return marks


@pytest.mark.parametrize("student_id", IDS)
def test_what_r_gives_by_default_is_right_or_named(student_id):
    recorded = json.loads((HERE / "r_defaults.json").read_bytes())[student_id]
    marks = assert_right_or_named(questions(student_id, FORMAT), recorded)
    for label in "8.7 q7_theta confint", "8.7 q7_fitted Arima", "12.6 q6_p_value Box.test, fitdf":
        assert marks[label].status == "right"
    assert marks["7.1 q1_yule_walker ar"].mistake == "R's corrected σ²"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("student_id", "format"), [("s4470000", FORMAT), ("s4470074", 1)])
def test_what_statsmodels_gives_by_default_is_right_or_named(student_id, format):
    drawn = questions(student_id, format)
    marks = assert_right_or_named(drawn, defaults.statsmodels_answers(drawn))
    for label in "8.7 q7_theta conf_int", "12.6 q6_p_value ARIMA, model_df":
        assert marks[label].status == "right"
    assert marks["7.1 q1_yule_walker yule_walker"].mistake == "the divisor n − h"


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_first_format_knows_r_and_statsmodels_too():
    drawn = questions("s4470000", 1)
    assert defaults.mark(drawn, "8.7 q7_theta", [0.3007, 0.6101]).status == "right"
    assert defaults.mark(questions("s4470074", 1), "12.6 q6_p_value", 0.8155).status == "right"
    x, p = drawn["7.6"].given["x"], drawn["7.6"].answers["q6_order"].right
    phi = encode(defaults.yule_walker(x, p)[0])
    assert defaults.mark(drawn, "7.6 q6_coefficients", phi).mistake == "the divisor n − h"


def test_every_sheet_has_wrong_methods_for_every_exercise():
    tried = {exercise for exercise, *_ in wrong_methods.METHODS}
    counts = {int(name[-2:]): len(load_sheet(name).exercises) for name in BUNDLED}
    assert tried == {f"{k}.{n + 1}" for k, count in counts.items() for n in range(count)}


@pytest.mark.parametrize("name", BUNDLED)
def test_any_wrong_option_or_whole_number_is_named(name):
    for question in variant(int(name[-2:]), IDS[0]).questions:
        for label, answer in question.answers.items():
            if isinstance(answer, Choice) or (isinstance(answer, Numbers) and not answer.tolerance):
                right = np.atleast_1d(answer.right).tolist()
                for k, entry in enumerate(right):
                    others = (
                        answer.options if isinstance(answer, Choice) else [entry + 1, entry + 7]
                    )
                    for other in set(others) - {entry}:
                        assert answer.mark([*right[:k], other, *right[k + 1 :]]).mistake, label


def test_a_search_that_sticks_in_r_is_named_and_two_values_exchanged_are_not_taken_for_it():
    question = next(
        q
        for q in (load_sheet("sheet_14").question(8, k) for k in range(20))
        if q.answers["q8_real"].right and q.answers["q8_line"].right[0] > 0
    )
    phi, line = question.answers["q8_phi"], question.answers["q8_line"]
    assert "transform.pars" in phi.mark(0.9999).feedback
    assert "transform.pars" in line.mark([0.1, 0.9]).feedback
    assert "reverse order" in line.mark(encode(line.right[::-1])).feedback


def stationary_interval(mean, phi, sigma2, last, h):
    reach = 1.96 * (sigma2 / (1 - phi**2)) ** 0.5
    return mean + phi**h * (last - mean) + np.array([-reach, reach])


def scoring_step(theta, ell):
    return theta - (ell[2] - ell[0]) / 0.2 * (1 - theta**2) / 2


def mean_sales(x):
    parts = decompose(np.log(x), degree=1, period=4)
    best = select_order(parts.remainder, max_p=3, max_q=0, criterion="bic").best
    return back_transform(parts.restore(best.forecast(4)), 0).mean


@pytest.mark.parametrize(
    ("sheet", "number", "student_id", "key", "name", "solve", "told"),
    [
        (6, 2, "s4471902", "", "q2_interval", stationary_interval, "the variance of the series"),
        (12, 6, "s4470148", "autumn-26", "q6_sales", mean_sales, "means for medians"),
        (9, 5, "s4470888", "autumn-26", "q5_newton", scoring_step, "the other method's step"),
        (9, 2, "s4473663", "autumn-26", "q2_next", lambda **_: 0, "an answer of 0"),
    ],
)
def test_numbers_that_hide_a_wrong_method_are_kept_in_format_1_only(
    sheet, number, student_id, key, name, solve, told
):
    for format, status in (1, "right"), (2, "not yet"):
        question = variant(sheet, student_id, key, format).questions[number - 1]
        mark = question.answers[name].mark(encode(solve(**question.given)))
        assert mark.status == status
    assert told in mark.feedback


def test_the_two_confusions_of_variances_are_named_the_right_way_round():
    *_, ar1, _, data = variant(1, IDS[0]).questions
    typed = "{sigma2} * ({phi})^h".format(**ar1.given)
    assert ar1.answers["q5_acvf"].mark(typed).mistake == "σ² for the variance of the series"
    answer = data.answers["q7_ar1"]
    model = encode(answer.right.replace(sigma2=data.given["x"].var()))
    assert answer.mark(model).mistake == "the variance of the series for σ²"


def test_in_format_1_a_wrong_method_within_the_tolerance_is_pointed_out():
    question = variant(12, "s4470148", format=1).questions[5]
    mark = question.answers["q6_sales"].mark(encode(mean_sales(**question.given)))
    assert (mark.points, "means for medians" in mark.feedback) == (3, True)


def digests(name):
    """For each exercise, a digest of the numbers that three students get."""
    everyone = [variant(int(name[-2:]), student_id).questions for student_id in IDS]
    return {
        exercise.name: hashlib.sha256(
            json.dumps([list(map(rounded, q.given.values())) for q in drawn]).encode()
        ).hexdigest()[:12]
        for exercise, *drawn in zip(load_sheet(name).exercises, *everyone, strict=True)
    }


def rounded(value):
    return list(map(rounded, value)) if np.iterable(value) else round(float(value), 8) + 0.0


@pytest.mark.parametrize("name", SHEETS)
def test_the_numbers_of_format_2_never_change(name):
    assert digests(name) == json.loads((HERE / "variants/format_2.json").read_bytes())[name]

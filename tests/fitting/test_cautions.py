"""Cautions are values, and no choice depends on their wording."""

import numpy as np
import pytest

from course import ARMA, auto_fit, bootstrap, fit, gauss_newton
from course.display import cautions as wording
from course.display import views
from course.fitting.cautions import IntervalLeavesRegion, Part, RootNearCircle, RootsCancel, Suspect
from course.inference.iterations import Ending

NOISE = ARMA().simulate(200, seed=3)
SEASON = np.resize([5.0, -3, 1, -3], 200)


@pytest.mark.parametrize(
    ("x", "order", "seasonal", "part", "suspect"),
    [
        (NOISE.cumsum(), (1, 0, 0), None, Part.AR, Suspect.NOT_STATIONARY),
        (NOISE, (0, 1, 1), None, Part.MA, Suspect.DIFFERENCED_HERE),
        (np.diff(NOISE), (0, 0, 1), None, Part.MA, Suspect.DIFFERENCED_BEFORE),
        (NOISE + 30 * np.cos(np.arange(200)), (2, 0, 0), None, Part.AR, Suspect.FIXED_CYCLE),
        (NOISE + SEASON, (0, 0, 0), (0, 1, 1, 4), Part.MA, Suspect.STEADY_SEASON),
    ],
)
def test_a_root_at_the_circle_comes_with_its_likely_cause(x, order, seasonal, part, suspect):
    f = fit(x, order, seasonal=seasonal)
    (caution,) = f.cautions
    assert caution == RootNearCircle(part, seasonal is not None, caution.root, suspect)
    assert abs(caution.root) == pytest.approx(1, abs=0.05)
    assert f.warnings == (str(caution),) and f"Warning: {caution}" in repr(f)


def test_roots_that_cancel_are_named():
    (caution,) = [c for c in fit(NOISE, (1, 0, 1)).cautions if isinstance(c, RootsCancel)]
    assert caution.ar_root == pytest.approx(caution.ma_root, rel=0.2)


def test_an_interval_beyond_the_causal_models_is_a_caution():
    b = bootstrap(fit(NOISE.cumsum()[:60], (1, 0, 0), "burg"), 200, seed=1)
    assert b.cautions == (IntervalLeavesRegion("φ₁", Part.AR, -1, 1),)


def test_auto_fit_chooses_without_any_wording(monkeypatch):
    x = NOISE.cumsum()[:100]
    expected = auto_fit(x, d=0)
    assert any(f.cautions for f in expected.candidates.fits.values())
    monkeypatch.setattr(views, "text", lambda _: pytest.fail("a caution was put in words"))
    monkeypatch.setattr(wording, "label", lambda _: pytest.fail("a caution was labelled"))
    assert auto_fit(x, d=0).fit.order == expected.fit.order


def test_how_a_search_ended_is_a_value():
    assert gauss_newton(NOISE, (0, 1), [0.5]).stop.ending is Ending.SETTLED
    assert gauss_newton(NOISE, (0, 1), [0.5], max_steps=1).stop.ending is Ending.MOVING

import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tools import eval_measures

from course.inference.criteria import aic, aicc, bic, fpe


@given(st.floats(-1e4, 1e4), st.integers(1, 10), st.integers(12, 1000))
def test_criteria_agree_with_statsmodels(loglik, k, n):
    assert aic(loglik, k) == pytest.approx(eval_measures.aic(loglik, n, k))
    assert aicc(loglik, k, n) == pytest.approx(eval_measures.aicc(loglik, n, k))
    assert bic(loglik, k, n) == pytest.approx(eval_measures.bic(loglik, n, k))


def test_aicc_rules_out_a_model_with_no_observation_to_spare():
    assert aicc(-1.0, k=4, n=5) == float("inf")


def test_fpe_by_hand():
    assert fpe(9.0, p=5, n=50) == pytest.approx(11.0)
    with pytest.raises(ValueError, match="p must be from 0 to 4"):
        fpe(1.0, p=5, n=5)

import pytest
from numpy.testing import assert_allclose

from course import widgets


def test_the_path_obeys_the_recursion():
    w = widgets.GarchExplorer(0.2, 0.7)
    z2, sigma2 = w.x**2, w.volatility**2
    assert_allclose(sigma2[1:], 0.1 + 0.2 * z2[:-1] + 0.7 * sigma2[:-1])


@pytest.mark.parametrize(
    ("to", "rests"),
    [((0.3, 0.4), (0.3, 0.4)), ((1, 0.99), (0.5, 0.49)), ((-0.05, 1.05), (0, 0.99))],
)
def test_the_point_stays_in_the_triangle(to, rests):
    w = widgets.GarchExplorer()
    w.drag("point", *to)
    assert (w.alpha, w.beta) == pytest.approx(rests)


def test_an_arch_1_loses_its_fourth_moment_at_one_over_root_three():
    assert widgets.GarchExplorer(0.57, 0).shown.tone == "plain"
    assert widgets.GarchExplorer(0.58, 0).shown.tone == "warn"
    with pytest.raises(ValueError, match="sum of at most"):
        widgets.GarchExplorer(0.5, 0.6)

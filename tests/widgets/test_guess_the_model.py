import numpy as np
import pytest

from course.widgets import GuessTheModel
from course.widgets.guess_the_model import ORDERS, _draw


def truth(game):
    return next(name for name, order in ORDERS.items() if order == (game.model.p, game.model.q))


def test_nothing_is_revealed_before_the_guess_and_only_the_first_counts():
    game = GuessTheModel(seed=3)
    right = truth(game)
    wrong = next(name for name in ORDERS if name != right)
    assert right not in game._chart.scene and "theory" not in game._chart.scene
    game.guess(wrong)
    game.guess(right)
    assert game.score == (0, 1)
    assert game.shown.status == f"Not {wrong}: it is {right}."
    assert game.shown["acf"].marks[-1].label == "theory"
    game.children[1].children[-1].click()
    game.guess(truth(game))
    assert (game.score, game.shown.tone) == ((1, 2), "good")
    game.reset()
    assert (game.score, truth(game)) == ((0, 0), right)


def test_a_seed_fixes_the_series_and_n_continues_it():
    short, long = GuessTheModel(seed=5, n=50), GuessTheModel(seed=5).preset("Easy")
    assert np.array_equal(short.x, long.x[:50]) and len(long.x) == 2000
    assert not np.array_equal(short.x, GuessTheModel(seed=6, n=50).x)


def test_every_order_comes_up_and_can_be_told_from_the_others():
    models = [_draw(1, turn)[0] for turn in range(120)]
    assert {(m.p, m.q) for m in models} == set(ORDERS.values())
    band = 1.96 / np.sqrt(2000)
    for m in models:
        assert m.is_causal and m.is_invertible
        acf, pacf = abs(m.acf(5)), abs(m.pacf(5))
        if m.p:
            assert acf[3:].max() > band and pacf[m.p] > band
        if m.q:
            assert pacf[3:].max() > band and acf[m.q] > band


def test_an_unknown_guess():
    with pytest.raises(ValueError, match="must be one of"):
        GuessTheModel().guess("AR(3)")

"""A game: name the model from its sample ACF and PACF."""

from functools import partial

import numpy as np

from course.base.checks import Array, as_count
from course.display import order_name
from course.theory.model import ARMA
from course.widgets import model_panels as show
from course.widgets.controls import button, steps
from course.widgets.correlogram import signature
from course.widgets.explorer import Explorer
from course.widgets.scene import Scene, Tone

ORDERS = {order_name(p, q): (p, q) for p, q in [(0, 0), (1, 0), (2, 0), (0, 1), (0, 2), (1, 1)]}
LENGTHS = [50, 100, 200, 500, 1000, 2000]
PRESETS = {"Easy": {"_n": 2000}, "Realistic": {"_n": 200}, "Hard": {"_n": 50}}
LAGS = 16


class GuessTheModel(Explorer):
    """A series from a hidden model: white noise, AR(1), AR(2), MA(1), MA(2) or ARMA(1,1).

    A guess reveals the model and its true ACF and PACF. Only the first guess of a round counts.
    One `seed` always gives the same rounds, and a larger `n` continues the same series.

    >>> game = GuessTheModel(seed=1)
    >>> game.guess("AR(2)")
    >>> right, played = game.score
    >>> played
    1
    """

    def __init__(self, seed: int = 1, *, n: int = 500) -> None:
        self._seed, n = as_count(seed, "seed", maximum=2**32 - 1), as_count(n, "n", 30, 10_000)
        self._n = steps("n", n, sorted({*LENGTHS, n}))
        self._answers = {name: button(name, partial(self.guess, name)) for name in ORDERS}
        super().__init__(
            [[self._n], [*self._answers.values(), button("Next series", self._next)]],
            start={"_n": n, "_round": 0, "_guesses": ()},
            presets=PRESETS,
        )
        self._round: int
        self._guesses: tuple[tuple[int, str], ...]

    @property
    def model(self) -> ARMA:
        """The hidden model of this round."""
        return _draw(self._seed, self._round)[0]

    @property
    def x(self) -> Array:
        """The series of this round."""
        model, noise_seed = _draw(self._seed, self._round)
        return model.simulate(self._n.value, noise_seed)

    @property
    def score(self) -> tuple[int, int]:
        """The number of right guesses, and of guesses."""
        hidden = ((_draw(self._seed, turn)[0], name) for turn, name in self._guesses)
        return sum((m.p, m.q) == ORDERS[name] for m, name in hidden), len(self._guesses)

    def guess(self, name: str) -> None:
        """Make a guess, as the button of this name does."""
        if name not in ORDERS:
            raise ValueError(f"The guess must be one of {list(ORDERS)}, not {name!r}.")
        with self.changing():
            if self._round not in dict(self._guesses):
                self._guesses += ((self._round, name),)

    def _next(self) -> None:
        self._round += 1

    def scene(self) -> Scene:
        model, x, guess = self.model, self.x, dict(self._guesses).get(self._round)
        truth, pattern = order_name(model.p, model.q), signature(model.p, model.q)
        tone: Tone
        if guess is None:
            status, tone = "Which model made this series?", "plain"
            detail = "Does the ACF cut off, or the PACF, or neither? If in doubt, raise n."
        elif guess == truth:
            status, tone, detail = f"Right: {truth}.", "good", f"In theory {pattern}."
        else:
            status, tone = f"Not {guess}: it is {truth}.", "bad"
            detail = f"In theory {pattern}. With your guess, {signature(*ORDERS[guess])}."
        for name, control in self._answers.items():
            control.disabled = guess is not None and name != guess
        revealed = None if guess is None else model
        score = "Round {}. Score: {} of {}.".format(self._round + 1, *self.score)
        return Scene(
            [
                show.sample_panel(x, revealed, "acf", LAGS),
                show.sample_panel(x, revealed, "pacf", LAGS),
                show.series_panel(x, f"{len(x)} values"),
            ],
            alt=f"The sample ACF and PACF of {len(x)} values, and the series itself. {status}",
            heading=score if guess is None else f"{score}    {show.equation(model)}",
            status=status,
            detail=detail,
            tone=tone,
            widths=[1, 1, 0.75],
            height=300,
        )


def _draw(seed: int, turn: int) -> tuple[ARMA, int]:
    """A round's model and the seed of its noise. The ranges keep each order recognisable."""
    rng = np.random.RandomState([seed, turn])
    # White noise is the dullest answer, so it comes up least.
    p, q = list(ORDERS.values())[(1 + rng.randint(11)) // 2]
    sign, first, second = rng.choice([-1, 1]), *rng.uniform(0.6, 0.85, 2)
    coefficients = {
        (0, 0): ([], []),
        (1, 0): ([sign * first], []),
        (0, 1): ([], [sign * first]),
        (2, 0): ([2 * sign * (first - 0.2), -second], []),
        (0, 2): ([], [2 * sign * (first - 0.2), second]),
        (1, 1): ([sign * first], [sign * second]),  # one sign, so that the roots cannot cancel
    }
    phi, theta = coefficients[p, q]
    return ARMA(np.round(phi, 2), np.round(theta, 2)), int(rng.randint(2**31 - 1))

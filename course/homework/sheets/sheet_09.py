"""Sheet 9: conditional and unconditional least squares, Gauss–Newton, Newton–Raphson, scoring."""

from collections.abc import Callable
from functools import partial
from itertools import chain, product
from typing import Any

import numpy as np

from course import ARMA, arma_innovations, backcast, fit, gauss_newton, information_matrix
from course.base.checks import Array
from course.homework import (
    Convention,
    Draw,
    Function,
    Mistake,
    Number,
    Numbers,
    Question,
    Sheet,
    mistakes,
    slips,
    tex,
)
from course.inference.residuals import conditional_residuals, residual_slopes

sheet = Sheet("sheet_09", "Least squares and Gauss–Newton")

START_AT_ONE = Mistake(
    "a start at t = 1", "Conditional least squares takes the first p values as given."
)
VALUES_FOR_RESIDUALS = Mistake(
    "values for past residuals", "θ multiplies the last residual, not the last value."
)
MEAN_SQUARE = Mistake(
    "the mean square for the sum", "Do not divide. R's sigma2 is the sum divided by n − 1."
)
DERIVATIVE_NO_RECURSION = Mistake(
    "a derivative without its recursion",
    "The earlier residual depends on the coefficients too, so the product rule gives a second "
    "term.",
)
WRONG_DIRECTION = Mistake("a step in the wrong direction", "Check the sign in front of the step.")
STEP_FOR_VALUE = Mistake("the step for the new value", "Add the step to the guess.")
STARTING_VALUE = Mistake("the starting value", "The question asks where the step leads.")
OTHER_STEP = Mistake(
    "the other method's step",
    "Newton–Raphson uses the Hessian that you computed, and scoring its expected value.",
)
ONE_SIDED_DIFFERENCE = Mistake("a one-sided difference", "Use the points on both sides.")
MEAN_NOT_SUBTRACTED = Mistake(
    "a mean that was not subtracted", "The model is for the deviations from the mean."
)


def _regression(x: Array, phi: Array, theta: Array) -> tuple[Array, Array]:
    """The residuals and their regressors."""
    z = conditional_residuals(x, phi, theta)
    return z, residual_slopes(x, z, len(phi), theta)


def _whole_numbers(draw: Draw, n: int) -> Array:
    return np.array([draw.decimal(-4, 4, 1) for _ in range(n)])


@sheet.exercise("From a guess to residuals")
def residuals(draw: Draw) -> Question:
    x, phi, theta = _whole_numbers(draw, 5), draw.decimal(0.2, 0.8), draw.decimal(-0.6, 0.6)
    draw.require(abs(phi + theta) > 0.05)

    def at(x: Array, theta: float) -> Array:
        return conditional_residuals(x, np.array([phi]), np.array([theta]))

    z, flipped, early = at(x, theta), at(x, -theta), at(np.append(0, x), theta)
    model, unfed = ARMA([phi], [theta]), x[1:] - (phi + theta) * x[:-1]

    def of(model: ARMA) -> Array:
        return conditional_residuals(x, np.append(model.phi, 0)[:1], model.theta)

    return Question(
        r"""
        You are fitting an ARMA(1, 1) with mean zero to the values $<<x>>$ by conditional least
        squares. Find the residuals and their sum of squares at $\phi = <<phi>>$,
        $\theta = <<theta>>$.
        """,
        given={"x": x, "phi": phi, "theta": theta},
        answers={
            "q1_residuals": Numbers(
                r"$[z_2, \dots, z_5]$",
                z,
                {mistakes.MA_SIGN: flipped, START_AT_ONE: early[1:]},
                added=slips.misread(model, of, {VALUES_FOR_RESIDUALS: unfed}),
            ),
            "q1_sum": Number(
                "$S_c$",
                z @ z,
                {mistakes.MA_SIGN: flipped @ flipped, START_AT_ONE: early @ early},
                added=slips.misread(
                    model,
                    lambda m: of(m) @ of(m),
                    {
                        VALUES_FOR_RESIDUALS: unfed @ unfed,
                        START_AT_ONE: early[1:] @ early[1:],
                        MEAN_SQUARE: z @ z / 4,
                        Mistake("the first value counted", "It is taken as given."): z @ z
                        + x[0] ** 2,
                    },
                ),
            ),
        },
        hints=["Solve the model's equation for the shock.", "The recursion starts from $z_1 = 0$."],
    )


@sheet.exercise("One step by hand")
def one_step(draw: Draw) -> Question:
    x, theta = _whole_numbers(draw, 4), draw.sign() * draw.choice([0.2, 0.3, 0.4, 0.5])
    z, slopes = _regression(x, np.empty(0), np.array([theta]))
    d, lagged = slopes[:, 0], np.append(0, z[:-1])
    step = d @ z / (d @ d)
    draw.require(0.1 < abs(step) < 0.6 and abs(theta + step) < 0.9)
    return Question(
        r"""
        Fit an MA(1) with mean zero to $<<x>>$. Starting from $\theta_{(0)} = <<theta>>$, take one
        Gauss–Newton step.
        """,
        given={"x": x, "theta": theta},
        answers={
            "q2_d": Numbers(
                r"the regressor $[d_1, \dots, d_4]$",
                d,
                {
                    DERIVATIVE_NO_RECURSION: lagged,
                    Mistake("the derivative for d", "The regressor is minus the derivative."): -d,
                },
                added={
                    mistakes.MA_SIGN: _regression(x, np.empty(0), np.array([-theta]))[1][:, 0],
                    VALUES_FOR_RESIDUALS: np.append(0, x[:-1]),
                    Mistake("the residuals for the regressor", "d is minus their derivative."): z,
                },
            ),
            "q2_next": Number(
                r"$\theta_{(1)}$",
                theta + step,
                {
                    DERIVATIVE_NO_RECURSION: theta + lagged @ z / (lagged @ lagged),
                    WRONG_DIRECTION: theta - step,
                    STEP_FOR_VALUE: step,
                },
                added={
                    STARTING_VALUE: theta,
                    Mistake("an answer of 0", "Regress z on d, and add the slope to the guess."): 0,
                    mistakes.MA_SIGN: -(theta + step),
                    Mistake("the data regressed on d", "Regress the residuals on d."): theta
                    + d @ x / (d @ d),
                    Mistake("d regressed on z", "Divide by the sum of the d²."): theta
                    + d @ z / (float(z @ z)),
                    Mistake(
                        "a regression with an intercept", "The line goes through the origin."
                    ): theta + np.cov(d, z)[0, 1] / d.var(ddof=1),
                },
                points=2,
            ),
        },
        hints=[
            r"Make a table with the rows $x_t$, $z_t$ and $d_t$, from $z_0 = d_0 = 0$.",
            "The step is the slope of a regression of $z_t$ on $d_t$, through the origin.",
        ],
    )


@sheet.exercise("Standard errors from the last step")
def last_step(draw: Draw) -> Question:
    n, ss = draw.integer(30, 50), 10 * draw.integer(8, 20)
    a, c = 10 * draw.integer(20, 40), 10 * draw.integer(15, 25)
    b = 10 * draw.integer(8, 14)
    sigma2, inverse = ss / (n - 3), np.linalg.inv([[a, b], [b, c]]).diagonal()
    entries = np.array([a, c])
    return Question(
        r"""
        Gauss–Newton for an ARMA(1, 1) with mean zero has converged on $<<n>>$ observations, with

        $$S_c = <<ss>>,
        \qquad D'D = \begin{pmatrix} <<a>> & <<b>> \\ <<b>> & <<c>> \end{pmatrix}.$$

        The first column of $D$ belongs to $\phi$. Estimate $\sigma^2$ as a regression would, and
        find the standard errors.
        """,
        given={"n": n, "ss": ss, "matrix": np.array([[a, b], [b, c]])},
        show={"a": a, "b": b, "c": c},
        answers={
            "q3_noise": Number(
                r"$\hat\sigma^2$",
                sigma2,
                {
                    Mistake(
                        "n for the degrees of freedom",
                        "Count the residuals, then the coefficients.",
                    ): ss / n,
                    Mistake(
                        "one residual too many",
                        "The first value is taken as given, and has no residual.",
                    ): ss / (n - 2),
                },
                added={
                    Mistake(
                        "the coefficients not counted",
                        "A regression loses one degree of freedom for each.",
                    ): ss / (n - 1),
                    Mistake("a mean counted", "No mean was fitted here."): ss / (n - 4),
                },
            ),
            "q3_errors": Numbers(
                r"those of $\hat\phi$ and $\hat\theta$",
                np.sqrt(sigma2 * inverse),
                {
                    mistakes.FORGOTTEN_SIGMA2: np.sqrt(inverse),
                    mistakes.VARIANCE_FOR_SD: sigma2 * inverse,
                    Mistake(
                        "a matrix inverted entry by entry", "The two regressors are correlated."
                    ): np.sqrt(sigma2 / entries),
                },
                added={
                    Mistake(
                        "a needless division by n", "D'D is a sum over the observations already."
                    ): np.sqrt(sigma2 * inverse / n),
                    mistakes.VARIANCE_SQUARED: sigma2 * np.sqrt(inverse),
                    Mistake(
                        "a matrix that was not inverted", "Larger regressors mean smaller errors."
                    ): np.sqrt(sigma2 * entries),
                    Mistake("σ² with the divisor n", "Use the σ² of the first part."): np.sqrt(
                        ss / n * inverse
                    ),
                },
                points=2,
                tolerance=0.0005,
            ),
        },
        hints=[
            "The residuals start at $t = p + 1$.",
            r"The covariance matrix is $\hat\sigma^2(D'D)^{-1}$.",
        ],
    )


@sheet.exercise("Shocks from before the start (advanced)")
def early_shocks(draw: Draw) -> Question:
    phi, x = draw.sign() * draw.decimal(0.4, 0.9), _whole_numbers(draw, 4)
    x[0] = draw.sign() * draw.integer(3, 9)
    path = np.append(x[0], backcast(ARMA([phi]), x, 400).mean)  # x₁, x̂₀, x̂₋₁, …
    shocks = path[:-1] - phi * path[1:]
    return Question(
        r"""
        An AR(1) with mean zero and $\phi = <<phi>>$ gave the data $<<x>>$. Backcast $X_0$ and
        $X_{-1}$, and use them to estimate the shocks $Z_1$ and $Z_0$. By how much does the
        unconditional sum of squares exceed the conditional one?
        """,
        given={"phi": phi, "x": x},
        answers={
            "q4_backcasts": Numbers(
                r"$[\hat x_0, \hat x_{-1}]$",
                path[1:3],
                {
                    Mistake(
                        "the model's equation solved backwards",
                        "That ignores the shock at time 1. Reverse the series and forecast.",
                    ): x[0] / phi ** np.arange(1, 3)
                },
                added={
                    Mistake(
                        "the last value for the first", "Backcasts start from the oldest value."
                    ): x[-1] * phi ** np.arange(1, 3),
                    Mistake(
                        "the mean for a backcast",
                        "The first value tells something of those before it.",
                    ): [0, 0],
                    mistakes.AR_SIGN: path[1:3] * [-1, 1],
                },
            ),
            "q4_shocks": Numbers(
                r"$[\hat z_1, \hat z_0]$",
                shocks[:2],
                {mistakes.OFF_BY_ONE: shocks[1:3]},
                added={
                    Mistake("zeros before the start", "Put the backcasts into the equation."): [
                        x[0],
                        0,
                    ],
                    mistakes.AR_SIGN: path[:2] + phi * path[1:3],
                },
            ),
            "q4_excess": Number(
                "$S - S_c$",
                shocks @ shocks,
                {
                    Mistake(
                        "a sum stopped too early", "Every earlier shock has an estimate too."
                    ): shocks[:2] @ shocks[:2]
                },
                added={
                    Mistake(
                        "the first shock alone", "Every earlier shock has an estimate too."
                    ): shocks[0] ** 2,
                    Mistake(
                        "the first value not weighted",
                        "Add up the squares of the estimated shocks.",
                    ): x[0] ** 2,
                    Mistake("ẑ₁ left out", "The conditional sum starts at t = 2."): shocks[1:]
                    @ shocks[1:],
                },
            ),
        },
        hints=[
            "Read backwards, the series is the same AR(1).",
            "The estimated shocks form a geometric sequence, and so do their squares.",
        ],
    )


@sheet.exercise("Two ways up the likelihood (advanced)")
def two_ways(draw: Draw) -> Question:
    theta, g = draw.sign() * draw.decimal(0.3, 0.6), draw.sign() * draw.decimal(0.2, 0.5, 0.05)
    hessian, here = draw.decimal(2, 5, 0.2), draw.decimal(0.5, 1.5, 0.01)
    points = np.round(theta + np.array([-0.1, 0, 0.1]), 1)
    ell = np.round(here + g * (points - theta) + hessian * (points - theta) ** 2 / 2, 6)
    information = information_matrix(ARMA(theta=[theta]))[0, 0]
    newton, scoring = g / hessian, g / (2 * information)
    return Question(
        r"""
        For an MA(1), you have computed the criterion $\ell$ at three points:

        <<table>>

        Approximate its gradient and Hessian at $\theta = <<theta>>$ by differences. Where does one
        step of Newton–Raphson lead from there, and where one step of scoring?
        """,
        given={"theta": theta, "ell": ell},
        show={"table": tex.table({r"$\theta$": points, r"$\ell$": ell})},
        answers={
            "q5_newton": Number(
                r"the next $\theta$ by Newton–Raphson",
                theta - newton,
                {
                    WRONG_DIRECTION: theta + newton,
                    STEP_FOR_VALUE: -newton,
                },
                added=[
                    (OTHER_STEP, theta - scoring),
                    (STARTING_VALUE, theta),
                    *(
                        (
                            Mistake(
                                "a slip in the differences",
                                "The outer points are two spacings apart, and the second "
                                "difference is "
                                "divided by one spacing squared.",
                            ),
                            theta - k * newton,
                        )
                        for k in (2, 4, 10)
                    ),
                    (ONE_SIDED_DIFFERENCE, theta - newton - 0.05),
                    (ONE_SIDED_DIFFERENCE, theta - newton + 0.05),
                    (Mistake("the gradient alone", "Divide it by the Hessian."), theta - g),
                ],
                points=2,
            ),
            "q5_scoring": Number(
                r"the next $\theta$ by scoring",
                theta - scoring,
                {
                    WRONG_DIRECTION: theta + scoring,
                    Mistake(
                        "a forgotten factor 2",
                        "ℓ is −2/n times the log-likelihood, plus a constant.",
                    ): theta - g / information,
                },
                added={
                    OTHER_STEP: theta - newton,
                    STEP_FOR_VALUE: -scoring,
                    STARTING_VALUE: theta,
                    Mistake(
                        "the variance for the information", "The information is 1/(1 − θ²)."
                    ): theta - g * information / 2,
                },
            ),
        },
        hints=[
            r"With the spacing $\delta$: $g = (\ell_+ - \ell_-)/(2\delta)$ and $H = (\ell_+ - "
            r"2\ell_0 + \ell_-)/\delta^2$.",
            r"Scoring uses $2\Gamma_{0,1}$ for $H$, and $\Gamma_{0,1} = 1/(1 - \theta^2)$.",
        ],
    )


def _step(x: Array, phi: float, theta: float) -> np.ndarray:
    z, slopes = _regression(x, np.array([phi]), np.array([theta]))
    return np.linalg.lstsq(slopes, z)[0]


def _naive_step(x: Array, phi: float, theta: float) -> np.ndarray:
    z = conditional_residuals(x, np.array([phi]), np.array([theta]))
    slopes: Array = np.column_stack([x[:-1], np.append(0, z[:-1])])
    return np.linalg.lstsq(slopes, z)[0]


@sheet.exercise("One step in code")
def step_in_code(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, float, float]]:
        def some() -> float:
            return draw.decimal(0.2, 0.7)

        return {
            "a guess with θ = 0": (draw.series(50, [0.6], [0.4]), some(), 0.0),
            "a short series": (draw.series(8, [0.6], [0.4]), some(), some()),
            "negative coefficients": (draw.series(100, [-0.5], [-0.3]), -some(), -some()),
            "a long series": (draw.series(300, [0.6], [0.4]), some(), some()),
        }

    return Question(
        r"""
        Write a function that takes an array `x` with mean zero and a guess of $\phi$ and $\theta$
        for an ARMA(1, 1). It takes one Gauss–Newton step and returns the new $[\phi, \theta]$.
        With `import course`, `course.gauss_newton(x, (1, 1), [phi, theta]).path[1]` shows what
        you should get.
        """,
        answers={
            "q6_step": Function(
                "the next iterate",
                lambda x, phi, theta: np.add([phi, theta], _step(x, phi, theta)),
                {
                    DERIVATIVE_NO_RECURSION: lambda x, *beta: beta + _naive_step(x, *beta),
                    WRONG_DIRECTION: lambda x, *beta: beta - _step(x, *beta),
                    STEP_FOR_VALUE: _step,
                },
                added={
                    mistakes.MA_SIGN: lambda x, phi, theta: np.add(
                        [phi, theta], _step(x, phi, -theta) * [1, -1]
                    ),
                    START_AT_ONE: lambda x, *beta: beta + _step(np.append(0, x), *beta),
                    mistakes.MEAN_SUBTRACTED: lambda x, *beta: beta + _step(x - x.mean(), *beta),
                },
                trials=trials,
                points=4,
            )
        },
        hints=[
            "Keep three arrays: the residuals, and one regressor for each coefficient. "
            "All are zero at the first time.",
            r"The regressor for $\phi$ is fed by $x_{t-1}$, that for $\theta$ by "
            r"$z_{t-1}$. Both subtract $\theta$ times their own last value.",
            "`np.linalg.lstsq(D, z)[0]` is the step.",
        ],
    )


def _other_fits(x: Array, start: list[float], pick: Callable[[Array, float], Any]) -> slips.Slips:
    """What `pick` takes from the estimates and the least sum of squares of other ways to fit."""

    def descent(x: Array) -> Any:
        result = gauss_newton(x, (1, 1), start, halving=True)
        return pick(result.path[-1], result.ss[-1])

    def by(method: str, mean: bool, raw: bool = False) -> Any:
        model = fit(centred, (1, 0, 1), method, mean).model
        if method == "css":
            z = conditional_residuals(centred - model.mean, model.phi, model.theta)
        else:  # R standardises the innovations, and statsmodels does not.
            table = arma_innovations(model, centred)
            z = (centred - table.predictions[:-1]) / (1 if raw else table.r[: len(x)] ** 0.5)
        return pick(np.append(model.phi, model.theta), float(z @ z))

    centred, guess = x - x.mean(), np.array([0.5, 0.2])
    first = guess + _step(centred, *guess)
    z = conditional_residuals(centred, first[:1], first[1:])
    yield (MEAN_NOT_SUBTRACTED, partial(descent, x))
    yield (
        Mistake("one step only", "Repeat the step until nothing changes."),
        pick(first, float(z @ z)),
    )
    yield (
        Convention(
            "a fitted mean",
            "R's arima and fit estimate a mean along with φ and θ unless told not to. "
            "Here the sample mean is subtracted, and none is fitted.",
        ),
        partial(by, "css", True),
    )
    for mean, raw in product([True, False], repeat=2):
        yield slips.LIKELIHOOD, partial(by, "mle", mean, raw)


@sheet.exercise("All the way down")
def all_the_way(draw: Draw) -> Question:
    truth = [draw.decimal(0.4, 0.8), draw.decimal(0.3, 0.6)]
    x = draw.series(200, truth[:1], truth[1:], draw.integer(2, 9), draw.integer(10, 30))
    best = gauss_newton(x - x.mean(), (1, 1), truth, halving=True)
    least = best.ss[-1]
    fine = 0.1 if draw.format > 1 else 1  # Fine enough to tell least squares from other estimators.
    return Question(
        r"""
        `q7.x` holds 200 daily readings. Subtract their mean, and fit an ARMA(1, 1) by conditional
        least squares: start from $\phi = 0.5$, $\theta = 0.2$ and repeat the Gauss–Newton step,
        or use the library, until nothing changes. (Not marked: take one step from
        $\phi = \theta = 0$. Why is that a bad start?)
        """,
        given={"x": x},
        answers={
            "q7_estimates": Numbers(
                r"$[\hat\phi, \hat\theta]$",
                best.path[-1],
                {mistakes.MA_SIGN: best.path[-1] * [1, -1]},
                added=_other_fits(x, truth, lambda beta, _: beta),
                # With the mean left in, the sum is so flat near φ = 1 that searches differ.
                otherwise=lambda chosen, _: MEAN_NOT_SUBTRACTED if 0.99 < chosen < 1.01 else None,
                points=2,
                tolerance=0.005 * fine,
            ),
            "q7_least": Number(
                "the least $S_c$",
                least,
                added=chain(
                    {
                        MEAN_SQUARE: least / 199,
                        Mistake(
                            "half the sum", "scipy's least_squares reports half of it as the cost."
                        ): least / 2,
                    }.items(),
                    _other_fits(x, truth, lambda _, least: least),
                ),
                tolerance=0.5 * fine,
                relative=0,
            ),
        },
        hints=[
            "A loop of 20 steps is plenty. Print the iterates to watch them settle.",
            "$S_c$ is the sum of the squared residuals at the end; the library keeps it as `.ss`.",
        ],
    )

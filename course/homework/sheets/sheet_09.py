"""Sheet 9: conditional and unconditional least squares, Gauss–Newton, Newton–Raphson, scoring."""

import numpy as np

from course import ARMA, backcast, gauss_newton, information_matrix
from course.checks import Array
from course.homework import Draw, Function, Mistake, Number, Numbers, Question, Sheet, mistakes, tex
from course.inference.residuals import conditional_residuals, residual_slopes

sheet = Sheet("sheet_09", "Least squares and Gauss–Newton")

NO_RECURSION = Mistake(
    "a derivative without its recursion",
    "The earlier residual depends on the coefficients too, so the product rule gives a "
    "second term.",
)
UPHILL = Mistake("a step in the wrong direction", "Check the sign in front of the step.")
STEP_ONLY = Mistake("the step for the new value", "Add the step to the guess.")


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
    too_early = Mistake(
        "a start at t = 1", "Conditional least squares takes the first p values as given."
    )
    return Question(
        r"""
        You are fitting an ARMA(1, 1) with mean zero to the values $<<x>>$ by conditional least
        squares. Find the residuals and their sum of squares at $\phi = <<phi>>$,
        $\theta = <<theta>>$.
        """,
        given={"x": x, "phi": phi, "theta": theta},
        answers={
            "q1_residuals": Numbers(
                r"$[z_2, \dots, z_5]$", z, {mistakes.MA_SIGN: flipped, too_early: early[1:]}
            ),
            "q1_sum": Number(
                "$S_c$", z @ z, {mistakes.MA_SIGN: flipped @ flipped, too_early: early @ early}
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
                    NO_RECURSION: lagged,
                    Mistake("the derivative for d", "The regressor is minus the derivative."): -d,
                },
            ),
            "q2_next": Number(
                r"$\theta_{(1)}$",
                theta + step,
                {
                    NO_RECURSION: theta + lagged @ z / (lagged @ lagged),
                    UPHILL: theta - step,
                    STEP_ONLY: step,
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
            ),
            "q3_errors": Numbers(
                r"those of $\hat\phi$ and $\hat\theta$",
                np.sqrt(sigma2 * inverse),
                {
                    mistakes.FORGOTTEN_SIGMA2: np.sqrt(inverse),
                    mistakes.VARIANCE_FOR_SD: sigma2 * inverse,
                    Mistake(
                        "a matrix inverted entry by entry", "The two regressors are correlated."
                    ): np.sqrt(sigma2 / np.array([a, c])),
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


@sheet.exercise("Shocks from before the start")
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
            ),
            "q4_shocks": Numbers(
                r"$[\hat z_1, \hat z_0]$", shocks[:2], {mistakes.OFF_BY_ONE: shocks[1:3]}
            ),
            "q4_excess": Number(
                "$S - S_c$",
                shocks @ shocks,
                {
                    Mistake(
                        "a sum stopped too early", "Every earlier shock has an estimate too."
                    ): shocks[:2] @ shocks[:2]
                },
            ),
        },
        hints=[
            "Read backwards, the series is the same AR(1).",
            "The estimated shocks form a geometric sequence, and so do their squares.",
        ],
    )


@sheet.exercise("Two ways up the likelihood")
def two_ways(draw: Draw) -> Question:
    theta, g = draw.sign() * draw.decimal(0.3, 0.6), draw.sign() * draw.decimal(0.2, 0.5, 0.05)
    hessian, here = draw.decimal(2, 5, 0.2), draw.decimal(0.5, 1.5, 0.01)
    points = np.round(theta + np.array([-0.1, 0, 0.1]), 1)
    ell = np.round(here + g * (points - theta) + hessian * (points - theta) ** 2 / 2, 6)
    information = information_matrix(ARMA(theta=[theta]))[0, 0]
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
                theta - g / hessian,
                {UPHILL: theta + g / hessian, STEP_ONLY: -g / hessian},
                points=2,
            ),
            "q5_scoring": Number(
                r"the next $\theta$ by scoring",
                theta - g / (2 * information),
                {
                    UPHILL: theta + g / (2 * information),
                    Mistake(
                        "a forgotten factor 2",
                        "ℓ is −2/n times the log-likelihood, plus a constant.",
                    ): theta - g / information,
                },
            ),
        },
        hints=[
            r"With the spacing $h$: $g = (\ell_+ - \ell_-)/(2h)$ and $H = (\ell_+ - 2\ell_0 "
            r"+ \ell_-)/h^2$.",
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
                    NO_RECURSION: lambda x, *beta: beta + _naive_step(x, *beta),
                    UPHILL: lambda x, *beta: beta - _step(x, *beta),
                    STEP_ONLY: _step,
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


@sheet.exercise("All the way down")
def all_the_way(draw: Draw) -> Question:
    truth = [draw.decimal(0.4, 0.8), draw.decimal(0.3, 0.6)]
    x = draw.series(200, truth[:1], truth[1:], draw.integer(2, 9), draw.integer(10, 30))
    best = gauss_newton(x - x.mean(), (1, 1), truth, halving=True)
    return Question(
        r"""
        `q7.x` holds 200 daily readings. Subtract their mean, and fit an ARMA(1, 1) by conditional
        least squares: start from $\phi = 0.5$, $\theta = 0.2$ and repeat the step of exercise 6,
        or use the library, until nothing changes. (Not marked: take one step from
        $\phi = \theta = 0$. Why is that a bad start?)
        """,
        given={"x": x},
        answers={
            "q7_estimates": Numbers(
                r"$[\hat\phi, \hat\theta]$",
                best.path[-1],
                {mistakes.MA_SIGN: best.path[-1] * [1, -1]},
                points=2,
            ),
            "q7_least": Number("the least $S_c$", best.ss[-1], tolerance=0.5, relative=0),
        },
        hints=[
            "A loop of 20 steps is plenty. Print the iterates to watch them settle.",
            "$S_c$ is the sum of the squared residuals at the end; the library keeps it as `.ss`.",
        ],
    )

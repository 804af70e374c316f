"""Sheet 11: differencing, ARIMA models and their forecasts."""

import numpy as np

from course import ARMA, dickey_fuller, exponential_smoothing, forecast
from course.base.checks import Array
from course.homework import (
    Choice,
    Draw,
    Function,
    Mistake,
    Model,
    Number,
    Numbers,
    Question,
    Sheet,
    mistakes,
    slips,
    tex,
)
from course.homework.sheets.common import factored
from course.theory.weights import power_series

sheet = Sheet("sheet_11", "Integrated models")

LOST_FACTOR = Mistake("a lost factor", "Each difference brings the old degree down as a factor.")
TREND_REMOVED = Mistake(
    "a trend removed altogether", "Each difference lowers the degree by one, so a constant is left."
)
ERRORS_OF_DIFFERENCES = Mistake(
    "the errors of the differences",
    "The error in the level is the sum of the errors in the changes.",
)
ONE_MINUS_ALPHA = Mistake("1 − α for α", "α is the weight of the latest value.")
VARIANCE_RATIO = Mistake(
    "a ratio of the variances for α",
    "Go through the MA(1) of the differences: find its θ from ρ(1).",
)
WHITE_NOISE_VALUE = Mistake(
    "the value for white noise", "Here the series is correlated to begin with."
)


@sheet.exercise("What differencing does to a trend")
def trend(draw: Draw) -> Question:
    b0, b1, b2 = draw.integer(5, 40), draw.decimal(-3, 3, 0.5), draw.decimal(0.1, 0.9)
    s = draw.choice([4, 7, 12])
    t = np.arange(s + 2)
    values = b0 + b1 * t + b2 * t**2
    both = np.diff(values[s:] - values[:-s])[0]
    return Question(
        r"""
        Let $X_t = <<trend>> + Y_t$, where $Y_t$ is stationary with mean zero. Find the mean of
        $\nabla^2 X_t$, and the mean of $(1 - B)(1 - B^{<<s>>})X_t$, which is what you would take
        if the series also had a season of period $<<s>>$.
        """,
        given={"beta": [b0, b1, b2], "s": s},
        show={"trend": tex.polynomial([b0, b1, b2], "t")},
        answers={
            "q1_twice": Number(
                r"the mean of $\nabla^2 X_t$",
                np.diff(values, 2)[0],
                {LOST_FACTOR: b2},
                added={
                    TREND_REMOVED: 0,
                    Mistake("∇² for a difference at lag 2", "∇² is (1 − B)², not 1 − B²."): 4 * b2,
                },
            ),
            "q1_seasonal": Number(
                "the mean of the other",
                both,
                {
                    Mistake(
                        "a difference across one step only",
                        "Across a whole season the trend moves further.",
                    ): np.diff(values, 2)[0]
                },
                added={
                    TREND_REMOVED: 0,
                    LOST_FACTOR: s * b2,
                    Mistake(
                        "the season squared",
                        "The term in s² is constant, so the second difference removes it.",
                    ): b2 * s**2,
                    Mistake("the linear term kept", "Two differences remove it."): both + s * b1,
                },
            ),
        },
        hints=[
            "The operators are linear, and $Y_t$ adds nothing to a mean. Follow the trend alone.",
            "Multiply out $t^2 - (t - s)^2$, then take one more difference.",
        ],
    )


@sheet.exercise("Find the unit roots")
def unit_roots(draw: Draw) -> Question:
    a, d, c = draw.decimal(-0.8, 0.8), draw.integer(1, 2), draw.decimal(0.2, 2, 0.2)
    theta = [draw.decimal(-0.7, 0.7) for _ in range(draw.integer(1, 2))]
    changes = ARMA.from_intercept([a], theta, c)
    draw.require(changes.is_invertible and changes.reduced() == changes)
    phi = factored([a] + [1] * d).phi
    return Question(
        r"""
        This equation has no stationary solution.

        $$<<equation>>$$

        Which ARIMA($p, d, q$) is it? Give the ARMA model of the differenced series $\nabla^d X_t$,
        with its mean. The shocks have variance 1.
        """,
        given={"phi": phi, "theta": theta, "c": c},
        show={"equation": tex.equation(phi, theta, c)},
        answers={
            "q2_order": Numbers(
                "$[p, d, q]$",
                [1, d, len(theta)],
                {
                    Mistake(
                        "unit roots counted twice",
                        "p is the degree that is left once they are divided out.",
                    ): [1 + d, d, len(theta)]
                },
                otherwise=Mistake(
                    "a miscounted order",
                    "d is how often 1 − z divides the AR polynomial, p the degree that is "
                    "left, and q the longest lag of the shocks.",
                ),
                tolerance=0,
            ),
            "q2_differences": Model(
                "the model of the differences",
                changes,
                {
                    mistakes.INTERCEPT_FOR_MEAN: changes.replace(mean=c),
                    mistakes.FORGOTTEN_MEAN: changes.replace(mean=0),
                    mistakes.AR_SIGN: ARMA.from_intercept([-a], theta, c),
                },
                added=slips.miswritten(
                    changes,
                    {
                        Mistake(
                            "the unit roots left in", "Divide the AR polynomial by 1 − z, d times."
                        ): ARMA(phi, theta, mean=c),
                        Mistake(
                            "the first coefficient kept",
                            "Divide the AR polynomial by 1 − z, d times.",
                        ): lambda: ARMA.from_intercept(phi[:1], theta, c),
                    },
                ),
                points=2,
            ),
        },
        hints=[
            "Put $z = 1$ into the AR polynomial. Divide by $1 - z$, and try again.",
            "The constant in the equation is the intercept of the differenced series.",
        ],
    )


@sheet.exercise("Predict the changes, then add")
def add_up(draw: Draw) -> Question:
    phi, drift = draw.decimal(0.3, 0.8), draw.decimal(0.5, 3, 0.5)
    changes = ARMA([phi], sigma2=draw.integer(2, 9), mean=drift)
    before = draw.integer(80, 140)
    x = np.array([before, before + draw.sign() * draw.integer(4, 9)])
    ahead, steps = forecast(changes, x, 3, d=1), changes.forecast(np.diff(x), 3)
    return Question(
        r"""
        A price index follows

        $$\nabla X_t = <<c>> + <<phi>>\,\nabla X_{t-1} + Z_t,
        \qquad Z_t \sim \mathrm{WN}(0, <<sigma2>>).$$

        Its last two values were $<<before>>$ and then $<<last>>$. Forecast the index for the next
        three steps, with standard errors.
        """,
        given={
            "c": round(changes.intercept, 6),
            "phi": phi,
            "sigma2": changes.sigma2,
            "before": x[0],
            "last": x[1],
        },
        answers={
            "q3_levels": Numbers(
                "the three forecasts",
                ahead.mean,
                {
                    Mistake(
                        "forecasts of the changes", "Add them up, from the last level."
                    ): steps.mean,
                    mistakes.INTERCEPT_FOR_MEAN: forecast(
                        changes.replace(mean=changes.intercept), x, 3, d=1
                    ).mean,
                    Mistake("a forgotten drift", "The constant enters every change."): forecast(
                        changes.replace(mean=0), x, 3, d=1
                    ).mean,
                },
                added={
                    Mistake(
                        "each change added to the last observation",
                        "Add each change to the forecast before it.",
                    ): x[1] + steps.mean,
                    Mistake(
                        "the drift alone", "The latest change still has an effect, through φ."
                    ): x[1] + drift * np.arange(1, 4),
                    Mistake(
                        "the last change with the wrong sign",
                        "A change is the later value less the earlier.",
                    ): x[1] + changes.forecast(-np.diff(x), 3).mean.cumsum(),
                    Mistake(
                        "the equation used on the levels", "It is for the changes."
                    ): changes.forecast(x, 3).mean,
                },
                points=2,
                tolerance=0.05,
                relative=0,
            ),
            "q3_level_se": Numbers(
                "their standard errors",
                ahead.se,
                {
                    ERRORS_OF_DIFFERENCES: steps.se,
                    Mistake(
                        "errors of the changes taken as uncorrelated",
                        "Sum the ψ weights first, and square afterwards.",
                    ): np.cumsum(steps.se**2) ** 0.5,
                    mistakes.VARIANCE_FOR_SD: ahead.se**2,
                    mistakes.FORGOTTEN_SIGMA2: ahead.se / changes.sigma2**0.5,
                },
                added={
                    Mistake(
                        "the errors of a random walk",
                        "The changes are correlated: their ψ weights count too.",
                    ): np.sqrt(changes.sigma2 * np.arange(1, 4)),
                    mistakes.VARIANCE_SQUARED: ahead.se * changes.sigma2**0.5,
                    Mistake(
                        "standard errors added up",
                        "Sum the ψ weights first, and square afterwards.",
                    ): steps.se.cumsum(),
                    mistakes.LAST_SHOCK_ALONE: changes.psi(2).cumsum() * changes.sigma2**0.5,
                },
                points=2,
            ),
        },
        hints=[
            "The changes are an AR(1) with an intercept, and you know the latest change.",
            r"The weights of the level are the running sums $\psi^*_j = \psi_0 + \dots + \psi_j$.",
        ],
    )


@sheet.exercise("How much to smooth")
def smoothing(draw: Draw) -> Question:
    level, noise = draw.integer(1, 6), draw.integer(4, 16)
    x = np.array([20 + draw.integer(-6, 6) for _ in range(4)])
    # The steady state of the error variance of the level, which is another route than the MA(1).
    prior = (level + (level**2 + 4 * level * noise) ** 0.5) / 2
    alpha = prior / (prior + noise)
    return Question(
        r"""
        The true level of demand is a random walk whose steps have variance $<<level>>$. You see it
        through independent white noise of variance $<<noise>>$. Which $\alpha$ makes exponential
        smoothing the best forecast? Use it on the observations $<<x>>$, starting from the first as
        your guess, and forecast the fifth.
        """,
        given={"level": level, "noise": noise, "x": x},
        answers={
            "q4_alpha": Number(
                r"$\alpha$",
                alpha,
                {
                    mistakes.MA_SIGN: 2 - alpha,
                    Mistake("θ for α", "One step remains, from the MA(1) to the smoothing."): alpha
                    - 1,
                    ONE_MINUS_ALPHA: 1 - alpha,
                    mistakes.NON_INVERTIBLE_TWIN: 1 + 1 / (alpha - 1),
                },
                added=[
                    (VARIANCE_RATIO, level / (level + noise)),
                    (VARIANCE_RATIO, noise / (level + noise)),
                    (VARIANCE_RATIO, level / noise),
                    (VARIANCE_RATIO, (level / noise) ** 0.5),
                    (mistakes.RHO_FOR_THETA, 1 - noise / (level + 2 * noise)),
                ],
                points=2,
            ),
            "q4_fifth": Number(
                "the forecast",
                exponential_smoothing(x, alpha)[-1],
                {mistakes.OFF_BY_ONE: exponential_smoothing(x, alpha)[-2]},
                added={
                    ONE_MINUS_ALPHA: exponential_smoothing(x, 1 - alpha)[-1],
                    Mistake("a plain average", "Recent values count for more."): x.mean(),
                    Mistake(
                        "a start from zero", "The first guess is the first observation."
                    ): exponential_smoothing(np.append(0, x), alpha)[-1],
                    Mistake(
                        "the last two values alone",
                        "Mix each value with the forecast of it, not with the value before.",
                    ): alpha * x[3] + (1 - alpha) * x[2],
                },
                tolerance=0.05,
                relative=0,
            ),
        },
        hints=[
            r"Find $\gamma(0)$ and $\gamma(1)$ of the differences. They form an MA(1).",
            r"Take the invertible $\theta$. Then $\alpha = 1 + \theta$.",
        ],
    )


@sheet.exercise("One difference too many")
def too_many(draw: Draw) -> Question:
    phi, sigma2 = draw.decimal(0.1, 0.9, 0.05), draw.integer(2, 9)
    needless = ARMA([phi], [-1], sigma2)
    variance, before = needless.acvf(0)[0], ARMA([phi], sigma2=sigma2).acvf(0)[0]
    draw.require(phi != 0.5)
    return Question(
        r"""
        The AR(1) with $\phi = <<phi>>$ and $\sigma^2 = <<sigma2>>$ is stationary, but someone
        differences it all the same. Find the variance and the lag-1 autocorrelation of
        $\nabla X_t$. Does this needless difference lower the variance?
        """,
        given={"phi": phi, "sigma2": sigma2},
        answers={
            "q5_variance": Number(
                "the variance",
                variance,
                {
                    mistakes.FORGOTTEN_SIGMA2: variance / sigma2,
                    Mistake(
                        "neighbours taken as uncorrelated", "Var(U − V) has a covariance in it."
                    ): 2 * before,
                },
                added={
                    mistakes.SHOCK_VARIANCE: 2 * sigma2 * (1 - phi),
                    WHITE_NOISE_VALUE: 2 * sigma2,
                    mistakes.LOST_SIGN: 2 * before * (1 + phi),
                    Mistake(
                        "the covariance counted once", "Var(U − V) = Var(U) + Var(V) − 2 Cov(U, V)."
                    ): before * (2 - phi),
                    Mistake(
                        "the variance before differencing", "The question is about the differences."
                    ): before,
                    mistakes.VARIANCE_SQUARED: variance * sigma2,
                },
            ),
            "q5_rho": Number(
                r"$\rho(1)$",
                needless.acf(1)[1],
                {
                    mistakes.ACVF_FOR_ACF: needless.acvf(1)[1],
                    WHITE_NOISE_VALUE: -0.5,
                },
                added={
                    Mistake(
                        "the value before differencing", "The question is about the differences."
                    ): phi,
                    Mistake(
                        "the old variance as the divisor",
                        "Divide by the variance of the differences.",
                    ): needless.acvf(1)[1] / before,
                    Mistake(
                        "differences taken as white noise", "That holds for a random walk only."
                    ): 0,
                    Mistake("a lost 2", "The variance of the differences is 2γ(0)(1 − φ)."): phi
                    - 1,
                },
            ),
            "q5_lowers": Choice(
                "whether the variance falls",
                variance < before,
                otherwise=Mistake(
                    "a rule of thumb for a comparison",
                    "A needless difference can raise or lower the variance. Compare yours "
                    "with γ(0) = σ²/(1 − φ²).",
                ),
            ),
        },
        hints=[
            r"$\nabla X_t$ has the autocovariance $2\gamma(h) - \gamma(h + 1) - \gamma(h - 1)$.",
            r"Put in $\gamma(h) = \gamma(0)\,\phi^{|h|}$, and factorise.",
        ],
    )


def _level_errors(psi: Array, sigma2: float, d: int) -> Array:
    weights = power_series(psi, np.atleast_1d(np.poly(np.ones(d))), len(psi) - 1)
    return np.sqrt(sigma2 * np.cumsum(weights**2))


@sheet.exercise("The fan in code")
def fan(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, float, int]]:
        def psi() -> Array:
            return ARMA([draw.decimal(0.2, 0.8)], [draw.decimal(0.1, 0.6)]).psi(draw.integer(4, 9))

        return {f"d = {d}": (psi(), draw.decimal(2, 5), d) for d in (0, 1, 2)}

    return Question(
        r"""
        Write a function that takes the array $[\psi_0, \dots, \psi_{h-1}]$ of the differenced
        series, $\sigma^2$ and any $d \ge 0$. It returns the standard errors of the forecasts of the
        *level*, 1 to $h$ steps ahead, given a long past. To test it: `[1, 0.5]`,
        $\sigma^2 = 4$ and $d = 1$ give `[2, 3.606]`.
        """,
        answers={
            "q6_fan": Function(
                "the standard errors",
                _level_errors,
                {
                    ERRORS_OF_DIFFERENCES: lambda psi, sigma2, d: _level_errors(psi, sigma2, 0),
                    Mistake(
                        "one running sum for every d", "Each difference needs its own."
                    ): lambda psi, sigma2, d: _level_errors(psi, sigma2, min(d, 1)),
                    mistakes.VARIANCE_FOR_SD: lambda *inputs: _level_errors(*inputs) ** 2,
                    mistakes.FORGOTTEN_SIGMA2: lambda psi, sigma2, d: _level_errors(psi, 1, d),
                },
                added={
                    Mistake(
                        "one running sum whatever d is",
                        "Each difference needs its own, and d = 0 needs none.",
                    ): lambda psi, sigma2, d: _level_errors(psi, sigma2, 1),
                    Mistake(
                        "one running sum too many", "Sum d times, then square and add."
                    ): lambda psi, sigma2, d: _level_errors(psi, sigma2, d + 1),
                    mistakes.VARIANCE_SQUARED: lambda psi, sigma2, d: _level_errors(
                        psi, sigma2**2, d
                    ),
                    mistakes.LAST_SHOCK_ALONE: lambda *inputs: (
                        np.diff(_level_errors(*inputs) ** 2, prepend=0) ** 0.5
                    ),
                },
                trials=trials,
            )
        },
        hints=[
            "`np.cumsum` takes running sums. Each difference is undone by one of them.",
            "The variances are running sums too, but of the squared weights.",
        ],
    )


def _integrated(draw: Draw, d: int) -> Array:
    """A series on which the Dickey–Fuller test is in no doubt, at any number of differences."""
    while True:
        x = draw.series(200, [draw.decimal(0.2, 0.6)])
        clear = dickey_fuller(x[d:], 1) < -4
        for k in range(1, d + 1):
            x = x.cumsum()
            clear &= dickey_fuller(x[d - k :], 1) > -2
        if clear:
            return np.round(x + 50, 2)


def _d_slip(chosen: float, right: float) -> Mistake:
    if chosen > right:
        return Mistake(
            "too many differences",
            "Stop as soon as the level is steady and the Dickey–Fuller test rejects. "
            "R's ndiffs and adf.test, and statsmodels' choice of lags, are other "
            "tests and may differ.",
        )
    return Mistake(
        "too few differences",
        "Go on while the series wanders and the Dickey–Fuller test does not "
        "reject. R's ndiffs and adf.test, and statsmodels' choice of lags, are "
        "other tests and may differ.",
    )


@sheet.exercise("How many differences?")
def choose_d(draw: Draw) -> Question:
    orders = draw.sample([0, 0, 1, 1, 2, 2], 4)
    return Question(
        """
        `q7.series` holds the four series drawn below. For each, find the smallest $d$ that makes
        it stationary. Look at the differences and their ACF, and ask
        `course.dickey_fuller(x, lags=1)` for a second opinion; one lag is enough here.
        """,
        given={"series": [_integrated(draw, d) for d in orders]},
        answers={
            "q7_d": Numbers(
                "the $d$ of (a) to (d)",
                orders,
                {
                    Mistake(
                        "one difference too many", "Stop as soon as the level is steady."
                    ): np.add(orders, 1)
                },
                otherwise=_d_slip,
                tolerance=0,
                points=2,
            )
        },
        hints=[
            "`difference(x, d)` takes the differences, and `plots.acf(x, 20)` draws an ACF.",
            "Reject a unit root when the Dickey–Fuller ratio is below $-2.86$.",
        ],
    )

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
from course.homework.sheets.common import advice, factored
from course.theory.weights import power_series

sheet = Sheet("sheet_11", "Integrated models")
named = advice(sheet.name)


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
                {named["a lost factor"]: b2},
                added={
                    named["a trend removed altogether"]: 0,
                    named["∇² for a difference at lag 2"]: 4 * b2,
                },
            ),
            "q1_seasonal": Number(
                "the mean of the other",
                both,
                {named["a difference across one step only"]: np.diff(values, 2)[0]},
                added={
                    named["a trend removed altogether"]: 0,
                    named["a lost factor"]: s * b2,
                    named["the season squared"]: b2 * s**2,
                    named["the linear term kept"]: both + s * b1,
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
                {named["unit roots counted twice"]: [1 + d, d, len(theta)]},
                otherwise=named["a miscounted order"],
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
                        named["the unit roots left in"]: ARMA(phi, theta, mean=c),
                        named["the first coefficient kept"]: lambda: ARMA.from_intercept(
                            phi[:1], theta, c
                        ),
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
                    named["forecasts of the changes"]: steps.mean,
                    mistakes.INTERCEPT_FOR_MEAN: forecast(
                        changes.replace(mean=changes.intercept), x, 3, d=1
                    ).mean,
                    named["a forgotten drift"]: forecast(changes.replace(mean=0), x, 3, d=1).mean,
                },
                added={
                    named["each change added to the last observation"]: x[1] + steps.mean,
                    named["the drift alone"]: x[1] + drift * np.arange(1, 4),
                    named["the last change with the wrong sign"]: x[1]
                    + changes.forecast(-np.diff(x), 3).mean.cumsum(),
                    named["the equation used on the levels"]: changes.forecast(x, 3).mean,
                },
                points=2,
                tolerance=0.05,
                relative=0,
            ),
            "q3_level_se": Numbers(
                "their standard errors",
                ahead.se,
                {
                    named["the errors of the differences"]: steps.se,
                    named["errors of the changes taken as uncorrelated"]: np.cumsum(steps.se**2)
                    ** 0.5,
                    mistakes.VARIANCE_FOR_SD: ahead.se**2,
                    mistakes.FORGOTTEN_SIGMA2: ahead.se / changes.sigma2**0.5,
                },
                added={
                    named["the errors of a random walk"]: np.sqrt(changes.sigma2 * np.arange(1, 4)),
                    mistakes.VARIANCE_SQUARED: ahead.se * changes.sigma2**0.5,
                    named["standard errors added up"]: steps.se.cumsum(),
                    named["the last shock alone"]: changes.psi(2).cumsum() * changes.sigma2**0.5,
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
                    named["θ for α"]: alpha - 1,
                    named["1 − α for α"]: 1 - alpha,
                    mistakes.NON_INVERTIBLE_TWIN: 1 + 1 / (alpha - 1),
                },
                added=[
                    (named["a ratio of the variances for α"], level / (level + noise)),
                    (named["a ratio of the variances for α"], noise / (level + noise)),
                    (named["a ratio of the variances for α"], level / noise),
                    (named["a ratio of the variances for α"], (level / noise) ** 0.5),
                    (named["ρ(1) for θ"], 1 - noise / (level + 2 * noise)),
                ],
                points=2,
            ),
            "q4_fifth": Number(
                "the forecast",
                exponential_smoothing(x, alpha)[-1],
                {mistakes.OFF_BY_ONE: exponential_smoothing(x, alpha)[-2]},
                added={
                    named["1 − α for α"]: exponential_smoothing(x, 1 - alpha)[-1],
                    named["a plain average"]: x.mean(),
                    named["a start from zero"]: exponential_smoothing(np.append(0, x), alpha)[-1],
                    named["the last two values alone"]: alpha * x[3] + (1 - alpha) * x[2],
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
                    named["neighbours taken as uncorrelated"]: 2 * before,
                },
                added={
                    mistakes.SHOCK_VARIANCE: 2 * sigma2 * (1 - phi),
                    named["the value for white noise"]: 2 * sigma2,
                    mistakes.LOST_SIGN: 2 * before * (1 + phi),
                    named["the covariance counted once"]: before * (2 - phi),
                    named["the variance before differencing"]: before,
                    mistakes.VARIANCE_SQUARED: variance * sigma2,
                },
            ),
            "q5_rho": Number(
                r"$\rho(1)$",
                needless.acf(1)[1],
                {
                    mistakes.ACVF_FOR_ACF: needless.acvf(1)[1],
                    named["the value for white noise"]: -0.5,
                },
                added={
                    named["the value before differencing"]: phi,
                    named["the old variance as the divisor"]: needless.acvf(1)[1] / before,
                    named["differences taken as white noise"]: 0,
                    named["a lost 2"]: phi - 1,
                },
            ),
            "q5_lowers": Choice(
                "whether the variance falls",
                variance < before,
                otherwise=named["a rule of thumb for a comparison"],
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
        *level*, 1 to $h$ steps ahead, given a long past. Test it on exercise 3.
        """,
        answers={
            "q6_fan": Function(
                "the standard errors",
                _level_errors,
                {
                    named["the errors of the differences"]: lambda psi, sigma2, d: _level_errors(
                        psi, sigma2, 0
                    ),
                    named["one running sum for every d"]: lambda psi, sigma2, d: _level_errors(
                        psi, sigma2, min(d, 1)
                    ),
                    mistakes.VARIANCE_FOR_SD: lambda *inputs: _level_errors(*inputs) ** 2,
                    mistakes.FORGOTTEN_SIGMA2: lambda psi, sigma2, d: _level_errors(psi, 1, d),
                },
                added={
                    named["one running sum whatever d is"]: lambda psi, sigma2, d: _level_errors(
                        psi, sigma2, 1
                    ),
                    named["one running sum too many"]: lambda psi, sigma2, d: _level_errors(
                        psi, sigma2, d + 1
                    ),
                    mistakes.VARIANCE_SQUARED: lambda psi, sigma2, d: _level_errors(
                        psi, sigma2**2, d
                    ),
                    named["the last shock alone"]: lambda *inputs: (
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
        return named["too many differences"]
    return named["too few differences"]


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
                {named["one difference too many"]: np.add(orders, 1)},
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

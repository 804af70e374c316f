"""Sheet 12: transformations, order selection, diagnostics, and a whole analysis."""

import numpy as np

from course import (
    back_transform,
    box_cox,
    decompose,
    difference_sign_test,
    ljung_box,
    rank_test,
    select_order,
    turning_point_test,
)
from course.checks import Array
from course.homework import (
    Choice,
    Draw,
    Function,
    Mistake,
    Number,
    Numbers,
    Question,
    Sheet,
    mistakes,
    tex,
)
from course.inference.criteria import aic, aicc, bic

sheet = Sheet("sheet_12", "Building a model")

ALL_LAGS = Mistake(
    "the number of lags for the degrees of freedom",
    "The fit has already used some coefficients to make these autocorrelations small.",
)
MEDIAN_FOR_MEAN = Mistake(
    "the median for the mean", "The exponential stretches the upper half more than the lower."
)
CHI_SQUARED_5_PERCENT = [3.84, 5.99, 7.81, 9.49, 11.07]


@sheet.exercise("Steady the spread")
def spread(draw: Draw) -> Question:
    lam = draw.choice([-0.25, 0.2, 0.25, 0.4, 0.6, 0.75])
    ratio = 32 if lam in (0.2, 0.4, 0.6) else 16  # So that the later spread is a whole number.
    level, sd = draw.choice([20, 25, 40, 50]), draw.integer(2, 4)
    later = round(sd * ratio ** (1 - lam))
    value = draw.integer(3, 12) * level
    return Question(
        r"""
        Early in its history a firm's sales varied about a level of $<<level>>$ with a standard
        deviation of $<<sd>>$. Now the level is $<<level_now>>$ and the standard deviation is
        $<<sd_now>>$. Which Box–Cox transformation makes the spread steady, and what does it do to
        the value $<<value>>$?
        """,
        given={
            "level": level,
            "sd": sd,
            "level_now": level * ratio,
            "sd_now": later,
            "value": value,
        },
        answers={
            "q1_lambda": Number(
                r"$\lambda$",
                lam,
                {
                    Mistake(
                        "the power b for λ",
                        "The transformation must undo the growth of the spread.",
                    ): 1 - lam
                },
            ),
            "q1_value": Number(
                "the transformed value",
                box_cox([value], lam)[0],
                {Mistake("a plain power", "Box and Cox shift and scale the power."): value**lam},
            ),
        },
        hints=[
            r"If the spread is $a\mu^b$ at the level $\mu$, a ratio of spreads is a ratio of "
            "levels to the power $b$.",
            r"Take logarithms to find $b$. Then $\lambda = 1 - b$.",
        ],
    )


@sheet.exercise("Pay for each parameter")
def criteria(draw: Draw) -> Question:
    n, names = draw.integer(30, 60), ["AR(1)", "AR(2)", "ARMA(2,1)", "ARMA(2,2)"]
    gains = [draw.decimal(0.2, 3.2) for _ in range(3)]
    loglik = np.round(-draw.integer(50, 90) + np.cumsum([0, *gains]), 1)
    k = np.arange(3, 7)

    def each(criterion: str, k: np.ndarray) -> Array:
        formula = {"aic": lambda v, k, n: aic(v, k), "aicc": aicc, "bic": bic}[criterion]
        return np.array([formula(v, int(count), n) for v, count in zip(loglik, k, strict=True)])

    scores = [each("aicc", k), each("bic", k)]
    draw.require(all(np.diff(np.sort(values))[0] > 0.2 for values in scores))
    return Question(
        r"""
        Four models, each with a mean, were fitted to the same $<<n>>$ values by maximum likelihood:

        <<table>>

        Compute the AICc of each. Which model does AICc choose, and which does BIC?
        """,
        given={"n": n, "loglik": loglik},
        show={"table": tex.table({"": names, r"$\log L$": loglik})},
        answers={
            "q2_aicc": Numbers(
                "the four values",
                scores[0],
                {
                    Mistake("AIC for AICc", "The corrected penalty depends on n."): each("aic", k),
                    Mistake("a parameter not counted", "σ² and the mean were both fitted."): each(
                        "aicc", k - 1
                    ),
                    Mistake(
                        "only the coefficients counted", "σ² and the mean were fitted too."
                    ): each("aicc", k - 2),
                },
                points=2,
                tolerance=0.05,
                relative=0,
            ),
            "q2_chosen": Choice(
                "the choice of AICc, then of BIC",
                [names[values.argmin()] for values in scores],
                options=names,
            ),
        },
        hints=[
            "Count everything that was estimated to get $k$.",
            r"Both criteria add a penalty to $-2\log L$, and the smallest total wins.",
        ],
    )


@sheet.exercise("Is any correlation left?")
def portmanteau(draw: Draw) -> Question:
    n, (p, q) = 10 * draw.integer(6, 12), draw.choice([(1, 0), (0, 1), (1, 1), (2, 0), (2, 1)])
    rho, lags = np.array([draw.decimal(-0.24, 0.24, 0.01) for _ in range(5)]), np.arange(1, 6)
    statistic, limit = n * (n + 2) * np.sum(rho**2 / (n - lags)), CHI_SQUARED_5_PERCENT[4 - p - q]
    draw.require(abs(statistic - limit) > 0.3 and statistic < 14)
    return Question(
        r"""
        The $<<n>>$ residuals of an ARMA($<<p>>, <<q>>$) have these sample autocorrelations:

        <<table>>

        Carry out the Ljung–Box test on these five lags, at the 5% level. A $\chi^2$ variable with
        1, 2, 3, 4 or 5 degrees of freedom exceeds $<<limits>>$, respectively, 5% of the time.
        """,
        given={"n": n, "p": p, "q": q, "rho": rho},
        show={
            "table": tex.table({"$h$": lags, r"$\hat\rho(h)$": rho}),
            "limits": CHI_SQUARED_5_PERCENT,
        },
        answers={
            "q3_statistic": Number(
                "$Q$",
                statistic,
                {
                    Mistake(
                        "the uncorrected sum", "Each square has its own factor (n + 2)/(n − h)."
                    ): n * rho @ rho
                },
                points=2,
            ),
            "q3_freedom": Number(
                "the degrees of freedom",
                5 - p - q,
                {
                    ALL_LAGS: 5,
                    Mistake(
                        "a mean or variance counted", "Only the AR and MA coefficients count here."
                    ): 4 - p - q,
                },
                tolerance=0,
            ),
            "q3_passes": Choice("whether the model passes", statistic < limit),
        },
        hints=[
            "Divide each squared autocorrelation by $n - h$, add up, and multiply by $n(n + 2)$.",
            "A large $Q$ counts against the model.",
        ],
    )


@sheet.exercise("Back from logarithms")
def back_from_logs(draw: Draw) -> Question:
    m, s = draw.decimal(3, 6), draw.decimal(0.3, 0.8, 0.05)
    mean, sides = np.exp(m + s**2 / 2), np.array([-1.96, 1.96])
    return Question(
        """
        Your Gaussian model forecasts the logarithm of next month's orders as $<<m>>$, with standard
        error $<<s>>$. How many orders do you expect, and between which limits will the number lie
        with probability 0.95?
        """,
        given={"m": m, "s": s},
        answers={
            "q4_expected": Number(
                "the mean",
                mean,
                {
                    MEDIAN_FOR_MEAN: np.exp(m),
                    Mistake(
                        "the standard error for the variance", "The correction uses s²."
                    ): np.exp(m + s / 2),
                },
                tolerance=0.05,
            ),
            "q4_limits": Numbers(
                "the lower and upper limit",
                np.exp(m + sides * s),
                {
                    Mistake("limits for the logarithm", "Undo the transformation."): m + sides * s,
                    mistakes.VARIANCE_FOR_SD: np.exp(m + sides * s**2),
                    Mistake(
                        "limits corrected like the mean",
                        "An increasing function carries limits over as they are.",
                    ): mean * np.exp(sides * s),
                },
                tolerance=0.05,
            ),
        },
        hints=[
            "Find the interval for the logarithm first.",
            "For a standard normal $N$, $E\\,e^{sN} = e^{s^2/2}$.",
        ],
    )


def _counting_tests(e: Array) -> Array:
    """For each test its count and its mean, and the variance from the chapter's table."""
    n, tests = len(e), [turning_point_test(e), difference_sign_test(e), rank_test(e)]
    variances = [(16 * n - 29) / 90, (n + 1) / 12, n * (n - 1) * (2 * n + 5) / 72]
    return np.array([[test.statistic - test.expected for test in tests], variances])


@sheet.exercise("Three tests that only count")
def counting(draw: Draw) -> Question:
    def scores(e: Array) -> Array:
        excess, variances = _counting_tests(e)
        return excess / np.sqrt(variances)

    def trials(draw: Draw) -> dict[str, tuple[Array]]:
        return {
            "a short list": (draw.normal(12),),
            "noise with a trend": (draw.normal(60) + np.arange(60) / 20,),
            "a random walk": (draw.normal(100).cumsum(),),
        }

    return Question(
        """
        Write a function that takes an array of residuals, no two of them equal, and runs the
        turning-point, difference-sign and rank tests. For each, in this order, it returns how many
        standard deviations the count lies above its mean. To test it: `[1, 3, 2, 4, 5]` gives
        `[0, 1.414, 1.960]`.
        """,
        answers={
            "q5_counts": Function(
                "the three standardised counts",
                scores,
                {
                    mistakes.VARIANCE_FOR_SD: lambda e: np.divide(*_counting_tests(e)),
                    Mistake(
                        "falls counted for rises", "Count where the later value is the larger."
                    ): lambda e: scores(-e),
                },
                trials=trials,
            )
        },
        hints=[
            "A point turns when the differences before and after it have opposite signs.",
            "For the rank test, compare each value with all the values before it.",
        ],
    )


@sheet.exercise("From raw numbers to a forecast")
def whole_analysis(draw: Draw) -> Question:
    phi = draw.choice([[], [0.7], [1.1, -0.5], [0.3, 0.45]])
    season = np.tile([draw.decimal(-0.3, 0.3, 0.05) for _ in range(4)], 30)
    line = draw.decimal(3.5, 5) + draw.decimal(0.008, 0.02, 0.002) * np.arange(120)
    x = np.round(np.exp(line + season + 0.05 * draw.series(120, phi)), 1)
    parts = decompose(np.log(x), degree=1, period=4)
    search = select_order(parts.remainder, max_p=3, max_q=0, criterion="bic")
    draw.require(np.diff(sorted(f.bic for f in search.fits.values()))[0] > 1)
    best, growth = search.best, np.exp(np.diff(parts.trend)[0]) - 1
    p, ahead = best.order[0], parts.restore(best.forecast(4))
    medians = back_transform(ahead, 0).median
    test = ljung_box(best.residuals, 12, fitted=p)
    return Question(
        """
        `q6.x` holds 30 years of quarterly sales.

        1. Take logarithms, and remove a straight line and a season. By what percentage does the
           trend of the sales grow in a year?
        2. Among the autoregressions of order 0 to 3, each with a mean, which does BIC choose for
           the remainder?
        3. Check its residuals with the Ljung–Box test on 12 lags.
        4. Forecast the sales of the next four quarters, as medians.
        """,
        given={"x": x},
        answers={
            "q6_growth": Number(
                "the yearly growth in per cent",
                100 * ((1 + growth) ** 4 - 1),
                {
                    Mistake("the growth in a quarter", "A year has four steps."): 100 * growth,
                    Mistake("a fraction for a percentage", "Write 5 for 5%."): (1 + growth) ** 4
                    - 1,
                    Mistake(
                        "the growth of the logarithm",
                        "Growth compounds: take the exponential first.",
                    ): 400 * np.log1p(growth),
                },
                tolerance=0.05,
            ),
            "q6_p": Number("the order", p, tolerance=0),
            "q6_p_value": Number("the p-value", test.p_value, tolerance=0.005),
            "q6_sales": Numbers(
                "the four forecasts",
                medians,
                {Mistake("forecasts of the logarithm", "Undo the transformation."): ahead.mean},
                points=3,
                tolerance=0.5,
                relative=0.002,
            ),
        },
        hints=[
            "`parts = course.decompose(np.log(q6.x), degree=1, period=4)` has `.trend` "
            "and `.remainder`.",
            '`course.select_order` takes `max_q=0` and `criterion="bic"`; '
            "`course.diagnose(best, lags=12)` shows the tests.",
            "`parts.restore(best.forecast(4))` adds the trend and the season back.",
        ],
    )

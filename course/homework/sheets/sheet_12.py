"""Sheet 12: transformations, order selection, diagnostics, and a whole analysis."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from course import (
    ARMA,
    Fit,
    arma_innovations,
    back_transform,
    box_cox,
    decompose,
    difference_sign_test,
    fit,
    ljung_box,
    rank_test,
    regressors,
    sample_acf,
    select_order,
    turning_point_test,
)
from course.base.checks import Array
from course.base.distributions import chi2_tail
from course.homework import (
    Choice,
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
from course.inference.criteria import aic, aicc, bic

sheet = Sheet("sheet_12", "Building a model")

POWER_FOR_LAMBDA = Mistake(
    "the power b for λ", "The transformation must undo the growth of the spread."
)
LOGLIK_SLIP = Mistake("a slip in −2 log L", "The log-likelihood is doubled, and changes its sign.")
LAGS_FOR_DF = Mistake(
    "the number of lags for the degrees of freedom",
    "The fit has already used some coefficients to make these autocorrelations small. R and "
    "statsmodels subtract none unless you give fitdf or model_df.",
)
BOX_PIERCE = Convention(
    "the Box–Pierce test",
    'R\'s Box.test runs it unless you give type="Ljung-Box", and subtracts no degrees of freedom '
    "unless you give fitdf.",
)

CHI_SQUARED_5_PERCENT = [3.84, 5.99, 7.81, 9.49, 11.07]


@sheet.exercise("Steady the spread")
def spread(draw: Draw) -> Question:
    lam = draw.choice([-0.25, 0.2, 0.25, 0.4, 0.6, 0.75])
    ratio = 32 if lam in (0.2, 0.4, 0.6) else 16  # So that the later spread is a whole number.
    level, sd = draw.choice([20, 25, 40, 50]), draw.integer(2, 4)
    later = round(sd * ratio ** (1 - lam))
    value = draw.integer(3, 12) * level
    b = 1 - lam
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
                {POWER_FOR_LAMBDA: b},
                added={
                    Mistake(
                        "the logarithm by habit",
                        "λ = 0 suits a spread in proportion to the level. Find the power.",
                    ): 0,
                    Mistake(
                        "the square root by habit",
                        "λ = ½ suits a variance in proportion to the level. Find the power.",
                    ): 0.5,
                    Mistake("variances for spreads", "b compares the standard deviations."): 1
                    - 2 * b,
                    Mistake(
                        "ratios for their logarithms", "A power shows as a ratio of logarithms."
                    ): 1 - later / sd / ratio,
                    Mistake(
                        "logarithms upside down", "b is the spread's logarithm over the level's."
                    ): 1 - 1 / b,
                },
            ),
            "q1_value": Number(
                "the transformed value",
                box_cox([value], lam)[0],
                {Mistake("a plain power", "Box and Cox shift and scale the power."): value**lam},
                added={
                    POWER_FOR_LAMBDA: box_cox([value], b)[0],
                    Mistake("a logarithm", "That is the case λ = 0 only."): np.log(value),
                    Mistake("the 1 not subtracted", "The transformation is (x^λ − 1)/λ."): value
                    ** lam
                    / lam,
                    Mistake("no division by λ", "The transformation is (x^λ − 1)/λ."): value**lam
                    - 1,
                },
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
                added=[
                    (Mistake("BIC for AICc", "AICc's penalty is 2kn/(n − k − 1)."), scores[1]),
                    (
                        Mistake(
                            "the correction alone",
                            "2k(k + 1)/(n − k − 1) is added to AIC, with its 2k.",
                        ),
                        scores[0] - 2 * k,
                    ),
                    (LOGLIK_SLIP, scores[0] + loglik),
                    (LOGLIK_SLIP, scores[0] + 4 * loglik),
                ],
                points=2,
                tolerance=0.05,
                relative=0,
            ),
            "q2_chosen": Choice(
                "the choice of AICc, then of BIC",
                [names[values.argmin()] for values in scores],
                otherwise=Mistake(
                    "a model that does not have the least value",
                    "The smallest value wins. BIC adds k log n to −2 log L, with the mean and "
                    "σ² in k.",
                ),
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
                        "the uncorrected sum",
                        "Each square has its own factor (n + 2)/(n − h). R's Box.test leaves it "
                        "out by default.",
                    ): n * rho @ rho
                },
                added={
                    Mistake("n for n − h", "Each square is divided by its own n − h."): (n + 2)
                    * rho
                    @ rho,
                    Mistake(
                        "autocorrelations that were not squared", "Each enters with its square."
                    ): n * (n + 2) * np.sum(rho / (n - lags)),
                    Mistake("n for n + 2", "The factor in front is n(n + 2)."): statistic
                    * n
                    / (n + 2),
                    Mistake("n − 5 at every lag", "Each square is divided by its own n − h."): n
                    * (n + 2)
                    * rho
                    @ rho
                    / (n - 5),
                },
                points=2,
            ),
            "q3_freedom": Number(
                "the degrees of freedom",
                5 - p - q,
                {
                    LAGS_FOR_DF: 5,
                    Mistake(
                        "a mean or variance counted", "Only the AR and MA coefficients count here."
                    ): 4 - p - q,
                },
                otherwise=Mistake("a miscount", "Take the number of lags, less p + q."),
                tolerance=0,
            ),
            "q3_passes": Choice(
                "whether the model passes",
                statistic < limit,
                otherwise=Mistake(
                    "a wrong comparison",
                    "The model passes if Q is below the limit for your degrees of freedom.",
                ),
            ),
        },
        hints=[
            "Divide each squared autocorrelation by $n - h$, add up, and multiply by $n(n + 2)$.",
            "A large $Q$ counts against the model.",
        ],
    )


@sheet.exercise("Back from logarithms")
def back_from_logs(draw: Draw) -> Question:
    m, s = draw.decimal(3, 6), draw.decimal(0.3, 0.8, 0.05)
    mean, sides = np.exp(m + s**2 / 2), slips.SIDES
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
                    Mistake(
                        "the median for the mean",
                        "The exponential stretches the upper half more than the lower.",
                    ): np.exp(m),
                    Mistake(
                        "the standard error for the variance", "The correction uses s²."
                    ): np.exp(m + s / 2),
                },
                added={
                    Mistake("the half lost", "The correction is s²/2."): np.exp(m + s**2),
                    mistakes.LOST_SIGN: np.exp(m - s**2 / 2),
                    mistakes.COMMON_LOGARITHM: 10 ** (m + s**2 / 2),
                    Mistake(
                        "the middle of the interval",
                        "The distribution is skewed. Use the formula for its mean.",
                    ): np.exp(m + sides * s).mean(),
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
                added=[
                    *((mistake, np.exp(ends)) for mistake, ends in slips.interval(m, s).items()),
                    *(
                        (
                            Mistake(
                                "a symmetric interval",
                                "Find the limits of the logarithm, and take the exponential of "
                                "each.",
                            ),
                            centre + sides * reach,
                        )
                        for centre in (mean, np.exp(m))
                        for reach in (s, np.exp(s), centre * s)
                    ),
                ],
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
                added={
                    Mistake(
                        "the counts' excess alone", "Divide each by its standard deviation."
                    ): lambda e: _counting_tests(e)[0],
                    Mistake(
                        "distances without their signs",
                        "A count below its mean gives a negative number.",
                    ): lambda e: abs(scores(e)),
                    Mistake(
                        "turning points expected at the ends", "Only n − 2 values can turn."
                    ): lambda e: scores(e) - [4 / 3, 0, 0] / _counting_tests(e)[1] ** 0.5,
                    Mistake("n differences", "There are n − 1."): lambda e: (
                        scores(e) - [0, 0.5, 0] / _counting_tests(e)[1] ** 0.5
                    ),
                },
                trials=trials,
            )
        },
        hints=[
            "A point turns when the differences before and after it have opposite signs.",
            "For the rank test, compare each value with all the values before it.",
        ],
    )


def _other_ways(y: Array, p: int) -> dict[Mistake, Callable[[], tuple[float, float, Array]]]:
    """The growth, the p-value and the medians when the line and the season are fitted otherwise."""
    t = np.arange(len(y) + 4)

    def results(slope: float, fitted: Fit, removed: Any = 0) -> tuple[float, float, Array]:
        p_value = ljung_box(fitted.residuals, 12, p).p_value
        return 100 * np.expm1(4 * slope), p_value, np.exp(removed + fitted.forecast(4).mean)

    def after(level: np.ndarray, season_first: bool) -> tuple[float, float, Array]:
        season = np.nanmean((y - level).reshape(-1, 4), axis=0)[t % 4]
        line = np.polyfit(t[:-4], y - season_first * season[:-4], 1)
        removed = np.polyval(line, t) + season
        return results(line[0], fit(y - removed[:-4], (p, 0, 0)), removed[-4:])

    def jointly() -> tuple[float, float, Array]:
        fitted = fit(y, (p, 0, 0), regressors=[regressors.trend(), regressors.seasons(4)])
        return results(fitted.beta[fitted.regressor_names.index("t")], fitted)

    line = np.polyval(np.polyfit(t[:-4], y, 1), t[:-4])
    smooth = np.pad(np.convolve(y, [1, 2, 2, 2, 1], "valid") / 8, 2, constant_values=np.nan)
    return {
        Convention(
            "a line fitted before the season", "Fit the two together, as decompose does."
        ): cache(lambda: after(line, False)),
        Convention(
            "a season from moving averages",
            "That is R's decompose and statsmodels' seasonal_decompose. Here the line "
            "and the season come from one regression.",
        ): cache(lambda: after(smooth, True)),
        Convention(
            "a regression with AR errors",
            "R's arima with xreg, and statsmodels' ARIMA with exog, fit the line and "
            "the season along with the autoregression. Here they come first, by least "
            "squares.",
        ): cache(jointly),
    }


@sheet.exercise("From raw numbers to a forecast")
def whole_analysis(draw: Draw) -> Question:
    phi = draw.choice([[], [0.7], [1.1, -0.5], [0.3, 0.45]])
    draw.require(phi or draw.format == 1)  # With p = 0, steps 3 and 4 could do without the model.
    season = np.tile([draw.decimal(-0.3, 0.3, 0.05) for _ in range(4)], 30)
    line = draw.decimal(3.5, 5) + draw.decimal(0.008, 0.02, 0.002) * np.arange(120)
    noise = 0.15 if draw.format > 1 else 0.05  # Enough to set the means apart from the medians.
    x = np.round(np.exp(line + season + noise * draw.series(120, phi)), 1)
    parts = decompose(np.log(x), degree=1, period=4)
    search = select_order(parts.remainder, max_p=3, max_q=0, criterion="bic")
    draw.require(np.diff(sorted(f.bic for f in search.fits.values()))[0] > 1)
    best, growth = search.best, np.exp(np.diff(parts.trend)[0]) - 1
    p, ahead = best.order[0], parts.restore(best.forecast(4))
    draw.require(p or draw.format == 1)
    medians = back_transform(ahead, 0).median
    test = ljung_box(best.residuals, 12, fitted=p)
    y, ways = parts.remainder, _other_ways(np.log(x), p)
    raw = y - arma_innovations(best.model, y).predictions[:-1]

    by_regression, regressed = slips.regression(y, p)

    def p_value(residuals: Array, fitted: int = p) -> float:
        return ljung_box(residuals, 12, fitted=fitted).p_value

    def box_pierce(fitted: int) -> float:
        return chi2_tail(120 * np.sum(sample_acf(best.residuals, 12)[1:] ** 2), 12 - fitted)

    def other_ways(k: int) -> dict[Mistake, Callable[[], Any]]:
        return {name: partial(lambda way: way()[k], way) for name, way in ways.items()}

    def from_model(other: ARMA) -> Array:
        return medians * np.exp(other.forecast(y, 4).mean - best.forecast(4).mean)

    fitted_only = [
        (LAGS_FOR_DF, p_value(best.residuals, 0)),
        (LAGS_FOR_DF, p_value(raw, 0)),
        (
            Mistake("the remainder for the residuals", "Test what the autoregression leaves."),
            p_value(y, 0),
        ),
    ]
    return Question(
        """
        `q6.x` holds 30 years of quarterly sales. With so many years you may work in two steps: the
        trend and the season first, and then a model for the remainder.

        1. Take logarithms, and remove a straight line and a season, fitted together by least
           squares. By what percentage does the trend of the sales grow in a year?
        2. Among the autoregressions of order 0 to 3, each with a mean and fitted by maximum
           likelihood, which does BIC choose for the remainder?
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
                added={
                    Mistake("twelve steps in a year", "The data are quarterly."): 100
                    * ((1 + growth) ** 12 - 1),
                    Mistake("the growth factor", "Subtract the 100% that was there."): 100
                    * (1 + growth) ** 4,
                    **other_ways(0),
                },
                tolerance=0.05,
            ),
            "q6_p": Number(
                "the order",
                p,
                otherwise=lambda chosen, _: (
                    Mistake(
                        "an order too high",
                        "Use BIC on the remainder. AIC, the default of select_order, R's ar and "
                        "auto.arima, keeps more lags, and so does a season left in.",
                    )
                    if chosen > p
                    else Mistake(
                        "an order too low",
                        "Take the smallest BIC, from exact likelihoods of all 120 values. Order 0 "
                        "comes first.",
                    )
                ),
                tolerance=0,
            ),
            "q6_p_value": Number(
                "the p-value",
                test.p_value,
                added=[
                    *(fitted_only if p else []),
                    (
                        Mistake("a mean counted", "Only the AR coefficients count here."),
                        p_value(best.residuals, p + 1),
                    ),
                    (
                        Mistake("the lower tail", "A large Q counts against the model."),
                        1 - test.p_value,
                    ),
                    (
                        Mistake("Q for its p-value", "Look Q up in the χ² distribution."),
                        test.statistic,
                    ),
                    (BOX_PIERCE, box_pierce(0)),
                    (BOX_PIERCE, box_pierce(p)),
                    (
                        Convention("20 lags", "That is the default. The question asks for 12."),
                        lambda: ljung_box(best.residuals, 20, p).p_value,
                    ),
                    *(
                        (
                            Convention(
                                "residuals of a regression",
                                "statsmodels' AutoReg leaves out the first p. Fit by maximum "
                                "likelihood, "
                                "and take p off the degrees of freedom.",
                            ),
                            p_value(regressed, k),
                        )
                        for k in (p, 0)
                    ),
                    *other_ways(1).items(),
                ],
                also={"From raw residuals, as in statsmodels.": lambda: p_value(raw)},
            ),
            "q6_sales": Numbers(
                "the four forecasts",
                medians,
                {Mistake("forecasts of the logarithm", "Undo the transformation."): ahead.mean},
                added={
                    Mistake(
                        "means for medians",
                        "The median is the plain exponential, with no correction.",
                    ): np.exp(ahead.mean + ahead.se**2 / 2),
                    Mistake("the season not added back", "Undo every step."): medians
                    / np.exp(parts.effects),
                    Mistake("the trend not added back", "Undo every step."): np.exp(
                        parts.effects + best.forecast(4).mean
                    ),
                    mistakes.OFF_BY_ONE: medians / (1 + growth),
                    Mistake(
                        "the remainder not forecast",
                        "The last remainders carry over into the next quarters.",
                    ): medians / np.exp(best.forecast(4).mean) if p else None,
                    **other_ways(2),
                    Convention(
                        "least squares", "That is statsmodels' AutoReg. Fit by maximum likelihood."
                    ): lambda: from_model(by_regression),
                    Convention(
                        "Yule–Walker", "That is R's ar. Fit by maximum likelihood."
                    ): lambda: from_model(fit(y, (p, 0, 0), "yule-walker").model),
                },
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

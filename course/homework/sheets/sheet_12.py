"""Sheet 12: transformations, order selection, diagnostics, and a whole analysis."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.stats import chi2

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
    slips,
    tex,
)
from course.homework.sheets.common import advice
from course.inference.criteria import aic, aicc, bic

sheet = Sheet("sheet_12", "Building a model")
named = advice(sheet.name)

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
                {named["the power b for λ"]: b},
                added={
                    named["the logarithm by habit"]: 0,
                    named["the square root by habit"]: 0.5,
                    named["variances for spreads"]: 1 - 2 * b,
                    named["ratios for their logarithms"]: 1 - later / sd / ratio,
                    named["logarithms upside down"]: 1 - 1 / b,
                },
            ),
            "q1_value": Number(
                "the transformed value",
                box_cox([value], lam)[0],
                {named["a plain power"]: value**lam},
                added={
                    named["the power b for λ"]: box_cox([value], b)[0],
                    named["a logarithm"]: np.log(value),
                    named["the 1 not subtracted"]: value**lam / lam,
                    named["no division by λ"]: value**lam - 1,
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
                    named["AIC for AICc"]: each("aic", k),
                    named["a parameter not counted"]: each("aicc", k - 1),
                    named["only the coefficients counted"]: each("aicc", k - 2),
                },
                added=[
                    (named["BIC for AICc"], scores[1]),
                    (named["the correction alone"], scores[0] - 2 * k),
                    (named["a slip in −2 log L"], scores[0] + loglik),
                    (named["a slip in −2 log L"], scores[0] + 4 * loglik),
                ],
                points=2,
                tolerance=0.05,
                relative=0,
            ),
            "q2_chosen": Choice(
                "the choice of AICc, then of BIC",
                [names[values.argmin()] for values in scores],
                otherwise=named["a model that does not have the least value"],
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
                {named["the uncorrected sum"]: n * rho @ rho},
                added={
                    named["n for n − h"]: (n + 2) * rho @ rho,
                    named["autocorrelations that were not squared"]: n
                    * (n + 2)
                    * np.sum(rho / (n - lags)),
                    named["n for n + 2"]: statistic * n / (n + 2),
                    named["n − 5 at every lag"]: n * (n + 2) * rho @ rho / (n - 5),
                },
                points=2,
            ),
            "q3_freedom": Number(
                "the degrees of freedom",
                5 - p - q,
                {
                    named["the number of lags for the degrees of freedom"]: 5,
                    named["a mean or variance counted"]: 4 - p - q,
                },
                otherwise=named["a miscount"],
                tolerance=0,
            ),
            "q3_passes": Choice(
                "whether the model passes", statistic < limit, otherwise=named["a wrong comparison"]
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
                    named["the median for the mean"]: np.exp(m),
                    named["the standard error for the variance"]: np.exp(m + s / 2),
                },
                added={
                    named["the half lost"]: np.exp(m + s**2),
                    mistakes.LOST_SIGN: np.exp(m - s**2 / 2),
                    mistakes.COMMON_LOGARITHM: 10 ** (m + s**2 / 2),
                    named["the middle of the interval"]: np.exp(m + sides * s).mean(),
                },
                tolerance=0.05,
            ),
            "q4_limits": Numbers(
                "the lower and upper limit",
                np.exp(m + sides * s),
                {
                    named["limits for the logarithm"]: m + sides * s,
                    mistakes.VARIANCE_FOR_SD: np.exp(m + sides * s**2),
                    named["limits corrected like the mean"]: mean * np.exp(sides * s),
                },
                added=[
                    *((mistake, np.exp(ends)) for mistake, ends in slips.interval(m, s).items()),
                    *(
                        (named["a symmetric interval"], centre + sides * reach)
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
                    named["falls counted for rises"]: lambda e: scores(-e),
                },
                added={
                    named["the counts' excess alone"]: lambda e: _counting_tests(e)[0],
                    named["distances without their signs"]: lambda e: abs(scores(e)),
                    named["turning points expected at the ends"]: lambda e: (
                        scores(e) - [4 / 3, 0, 0] / _counting_tests(e)[1] ** 0.5
                    ),
                    named["n differences"]: lambda e: (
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
        named["a line fitted before the season"]: cache(lambda: after(line, False)),
        named["a season from moving averages"]: cache(lambda: after(smooth, True)),
        named["a regression with AR errors"]: cache(jointly),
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
        return chi2.sf(120 * np.sum(sample_acf(best.residuals, 12)[1:] ** 2), 12 - fitted)

    def other_ways(k: int) -> dict[Mistake, Callable[[], Any]]:
        return {name: partial(lambda way: way()[k], way) for name, way in ways.items()}

    def from_model(other: ARMA) -> Array:
        return medians * np.exp(other.forecast(y, 4).mean - best.forecast(4).mean)

    fitted_only = [
        (named["the number of lags for the degrees of freedom"], p_value(best.residuals, 0)),
        (named["the number of lags for the degrees of freedom"], p_value(raw, 0)),
        (named["the remainder for the residuals"], p_value(y, 0)),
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
                    named["the growth in a quarter"]: 100 * growth,
                    named["a fraction for a percentage"]: (1 + growth) ** 4 - 1,
                    named["the growth of the logarithm"]: 400 * np.log1p(growth),
                },
                added={
                    named["twelve steps in a year"]: 100 * ((1 + growth) ** 12 - 1),
                    named["the growth factor"]: 100 * (1 + growth) ** 4,
                    **other_ways(0),
                },
                tolerance=0.05,
            ),
            "q6_p": Number(
                "the order",
                p,
                otherwise=lambda chosen, _: (
                    named["an order too high"] if chosen > p else named["an order too low"]
                ),
                tolerance=0,
            ),
            "q6_p_value": Number(
                "the p-value",
                test.p_value,
                added=[
                    *(fitted_only if p else []),
                    (named["a mean counted"], p_value(best.residuals, p + 1)),
                    (named["the lower tail"], 1 - test.p_value),
                    (named["Q for its p-value"], test.statistic),
                    (named["the Box–Pierce test"], box_pierce(0)),
                    (named["the Box–Pierce test"], box_pierce(p)),
                    (named["20 lags"], lambda: ljung_box(best.residuals, 20, p).p_value),
                    *((named["residuals of a regression"], p_value(regressed, k)) for k in (p, 0)),
                    *other_ways(1).items(),
                ],
                also={"From raw residuals, as in statsmodels.": lambda: p_value(raw)},
            ),
            "q6_sales": Numbers(
                "the four forecasts",
                medians,
                {named["forecasts of the logarithm"]: ahead.mean},
                added={
                    named["means for medians"]: np.exp(ahead.mean + ahead.se**2 / 2),
                    named["the season not added back"]: medians / np.exp(parts.effects),
                    named["the trend not added back"]: np.exp(
                        parts.effects + best.forecast(4).mean
                    ),
                    mistakes.OFF_BY_ONE: medians / (1 + growth),
                    named["the remainder not forecast"]: medians / np.exp(best.forecast(4).mean)
                    if p
                    else None,
                    **other_ways(2),
                    named["least squares"]: lambda: from_model(by_regression),
                    named["Yule–Walker"]: lambda: from_model(
                        fit(y, (p, 0, 0), "yule-walker").model
                    ),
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

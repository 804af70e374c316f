"""Sheet 0: stationarity, the sample ACF, the random walk, and forecasts scored against rivals."""

from collections.abc import Callable
from functools import partial

import numpy as np

from course import ARMA, fit, sample_acf, sample_acvf
from course.base.checks import Array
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
from course.homework.sheets.common import rmse

sheet = Sheet("sheet_00", "Looking at series", format=2)

LOST_SQUARE = Mistake("a lost square", "Var(aU) = a² Var(U).")
NO_COVARIANCE = Mistake(
    "the rule for uncorrelated terms", "These values are correlated, so covariances count too."
)
PULLED_TO_ZERO = Mistake(
    "a pull towards zero", "The slope multiplies the distance from the mean, not the value."
)
NO_ROOT = Mistake("the MSE for the RMSE", "Take the square root at the end.")
ABSOLUTE_ERRORS = Mistake(
    "the mean absolute error", "Square the errors before you average them, then take the root."
)
CENTRED = Mistake(
    "the standard deviation of the errors",
    "np.std subtracts the average error first, and so forgives a bias.",
)
OVERLOOKED = Mistake(
    "a dependence on t overlooked",
    "A mean that moves rules stationarity out, even if it only goes up and down like a season. "
    "So does a variance that grows.",
)
REJECTED = Mistake(
    "a stationary process rejected",
    "A large coefficient, a future shock or a sign that alternates does no harm. Ask only whether "
    "the mean and the autocovariances contain t.",
)


@sheet.exercise("Which are stationary?")
def stationary(draw: Draw) -> Question:
    a, b, sigma2 = draw.integer(3, 9), draw.integer(2, 6), draw.integer(2, 7)
    # Each process with whether it is stationary, and whether its mean is constant.
    processes = [
        (f"{a} - Z_t", True, True),
        (f"Z_t + {b}Z_{{t-1}}", True, True),
        (f"{b}(-1)^t Z_t", True, True),
        ("Z_{t+1} - Z_t", True, True),
        (f"{a}t + Z_t", False, False),
        (rf"{a}\cos(\pi t/{b}) + Z_t", False, False),
        (f"{a} + tZ_t", False, True),
        (rf"{a} + Z_1 + \dots + Z_t", False, True),
    ]
    texts, right, steady = zip(*draw.sample(processes, 5), strict=True)
    draw.require(right != steady)
    rows = [f"| ({letter}) | $X_t = {text}$ |" for letter, text in zip("abcde", texts, strict=True)]
    return Question(
        r"""
        Let $Z_t \sim \mathrm{WN}(0, <<sigma2>>)$. Which of these processes, for $t = 1, 2, \dots$,
        are stationary?

        | | Process |
        |---|:--|
        <<rows>>

        Then find the variance of the stationary process $Y_t = <<a>> - <<b>>Z_t$.
        """,
        given={"a": a, "b": b, "sigma2": sigma2, "processes": list(texts)},
        show={"rows": "\n".join(rows)},
        answers={
            "q1_stationary": Choice(
                "whether (a) to (e) are stationary",
                list(right),
                {
                    Mistake(
                        "only the mean checked",
                        "The variance and the autocovariances must not depend on t either.",
                    ): list(steady)
                },
                otherwise=lambda chosen, _: OVERLOOKED if chosen else REJECTED,
                points=2,
            ),
            "q1_variance": Number(
                r"$\mathrm{Var}(Y_t)$",
                b**2 * sigma2,
                {LOST_SQUARE: b * sigma2, mistakes.FORGOTTEN_SIGMA2: b**2},
                added=[
                    (LOST_SQUARE, -b * sigma2),
                    (
                        Mistake("a constant counted", "A constant has no variance."),
                        a + b**2 * sigma2,
                    ),
                    (
                        Mistake("the mean square for the variance", "A constant has no variance."),
                        a**2 + b**2 * sigma2,
                    ),
                    (Mistake("a minus sign kept", "It is squared too."), -(b**2) * sigma2),
                    (mistakes.VARIANCE_SQUARED, (b * sigma2) ** 2),
                ],
            ),
        },
        hints=[
            "Work out the mean first, then the variance. Does either contain $t$?",
            "A $t$ in the formula need not survive in the variance: square the factor of $Z_t$.",
        ],
    )


@sheet.exercise("Reading an autocovariance")
def autocovariance(draw: Draw) -> Question:
    variance = draw.integer(8, 20)
    gamma = [variance, draw.sign() * draw.integer(2, variance // 2), draw.integer(1, 4)]
    g0, g1, g2 = gamma
    return Question(
        r"""
        A stationary process has $\gamma(0) = <<g0>>$, $\gamma(1) = <<g1>>$ and
        $\gamma(2) = <<g2>>$. Find the correlation of $X_5$ and $X_7$, and the variance of the
        change $X_t - X_{t-1}$.
        """,
        given={"gamma": gamma},
        show={"g0": g0, "g1": g1, "g2": g2},
        answers={
            "q2_correlation": Number(
                r"$\mathrm{Corr}(X_5, X_7)$",
                g2 / g0,
                {mistakes.ACVF_FOR_ACF: g2, mistakes.OFF_BY_ONE: g1 / g0},
                added={
                    Mistake(
                        "the product of the variances", "Divide by the standard deviations."
                    ): g2 / g0**2,
                    Mistake("one standard deviation", "Divide by that of each value."): g2
                    / g0**0.5,
                },
            ),
            "q2_change": Number(
                r"$\mathrm{Var}(X_t - X_{t-1})$",
                2 * (g0 - g1),
                {
                    NO_COVARIANCE: 2 * g0,
                    Mistake("the variance of the sum", "Cov(U, −V) = −Cov(U, V)."): 2 * (g0 + g1),
                    Mistake("the covariance counted once", "Mind the 2."): 2 * g0 - g1,
                    Mistake("variances subtracted", "Var(−V) = Var(V)."): 0,
                },
                added={Mistake("half the variance", "Both values bring a variance."): g0 - g1},
            ),
        },
        hints=[
            "Only the distance between two times matters. Both values have the same variance.",
            r"$\mathrm{Var}(U - V) = \mathrm{Var}(U) + \mathrm{Var}(V) - 2\,\mathrm{Cov}(U, V)$.",
        ],
    )


@sheet.exercise("A sample ACF by hand")
def by_hand(draw: Draw) -> Question:
    deviations = [draw.integer(-4, 4) for _ in range(4)]
    deviations.append(-sum(deviations))
    draw.require(len(set(deviations)) > 3)
    x = draw.integer(10, 20) + np.array(deviations)
    gamma, pairs = sample_acvf(x, 2), np.array([5, 4, 3])
    by_pairs = gamma * 5 / pairs
    uncentred = np.array([x[h:] @ x[: 5 - h] / 5 for h in range(3)])
    other_divisor = Mistake("n − h for n", "The divisor is the same at every lag.")
    return Question(
        r"""
        Find the sample autocovariances of this series at lags 0 to 2, and its sample
        autocorrelation at lag 1.

        <<table>>
        """,
        given={"x": x},
        show={"table": tex.table({"$t$": range(1, 6), "$x_t$": x})},
        answers={
            "q3_gamma": Numbers(
                r"$[\hat\gamma(0), \hat\gamma(1), \hat\gamma(2)]$",
                gamma,
                {
                    mistakes.N_MINUS_ONE: gamma * 5 / 4,
                    other_divisor: by_pairs,
                    mistakes.ACF_FOR_ACVF: gamma / gamma[0],
                    mistakes.FORGOTTEN_MEAN: uncentred,
                },
                added={Mistake("sums that were not divided", "Divide each sum by n."): 5 * gamma},
                points=2,
            ),
            "q3_rho": Number(
                r"$\hat\rho(1)$",
                gamma[1] / gamma[0],
                {mistakes.ACVF_FOR_ACF: gamma[1], other_divisor: by_pairs[1] / gamma[0]},
                added={
                    Convention(
                        "the correlation of the lag plot",
                        "np.corrcoef and pandas' autocorr give each side its own mean and "
                        "variance. The sample ACF uses those of the whole series.",
                    ): np.corrcoef(x[1:], x[:-1])[0, 1],
                    mistakes.N_MINUS_ONE: gamma[1] / x.var(ddof=1),
                    mistakes.FORGOTTEN_MEAN: uncentred[1] / uncentred[0],
                },
            ),
        },
        hints=[
            "Subtract the average from every value first.",
            "At lag $h$ there are $5 - h$ products, but you divide by 5.",
        ],
    )


@sheet.exercise("A random walk")
def random_walk(draw: Draw) -> Question:
    sigma2, s = draw.integer(2, 9), draw.integer(3, 20)
    t = s + draw.integer(5, 40)
    return Question(
        r"""
        A price starts at zero and moves as the random walk $X_t = Z_1 + \dots + Z_t$, with
        $Z_t \sim \mathrm{WN}(0, <<sigma2>>)$. Find the standard deviation of $X_{<<t>>}$, and the
        correlation of $X_{<<s>>}$ and $X_{<<t>>}$.
        """,
        given={"sigma2": sigma2, "s": s, "t": t},
        answers={
            "q4_sd": Number(
                "the standard deviation",
                np.sqrt(t * sigma2),
                {
                    mistakes.VARIANCE_FOR_SD: t * sigma2,
                    mistakes.FORGOTTEN_SIGMA2: np.sqrt(t),
                    Mistake(
                        "standard deviations added",
                        "For uncorrelated terms it is variances that add.",
                    ): t * np.sqrt(sigma2),
                },
                added={
                    Mistake("one step only", "Every shock so far is in the sum."): sigma2**0.5,
                    mistakes.VARIANCE_SQUARED: sigma2 * t**0.5,
                },
            ),
            "q4_correlation": Number(
                "the correlation",
                np.sqrt(s / t),
                {
                    mistakes.ACVF_FOR_ACF: s * sigma2,
                    Mistake(
                        "one variance for both",
                        "The walk is not stationary: the two values have different variances.",
                    ): s / t,
                    Mistake(
                        "the steps for the walk",
                        "The steps are uncorrelated, but both sums share some.",
                    ): 0,
                },
                added={
                    Mistake("a lost square root", "Divide by standard deviations."): s / t,
                    Mistake(
                        "the later time in the covariance", "Only the earlier shocks are shared."
                    ): np.sqrt(t / s),
                },
            ),
        },
        hints=[
            "The later value is the earlier one plus shocks that are uncorrelated with it.",
            "A correlation is a covariance divided by *both* standard deviations.",
        ],
    )


@sheet.exercise("Three forecasts")
def three_forecasts(draw: Draw) -> Question:
    mean, variance = draw.integer(20, 60), draw.integer(10, 40)
    rho = draw.sign() * draw.decimal(0.2, 0.9, 0.05)
    last = mean + draw.sign() * draw.integer(3, 9)
    errors = variance * np.array([1, 2 * (1 - rho), 1 - rho**2])
    return Question(
        r"""
        A stationary series has the mean $<<mean>>$, the variance $<<variance>>$ and
        $\rho(1) = <<rho>>$. Its latest value is $<<last>>$. What does the regression on the last
        value, the AR(1), forecast for the next one? And what are the mean squared errors of
        forecasting each value by the mean, by the value before it, and by that regression?
        """,
        given={"mean": mean, "variance": variance, "rho": rho, "last": last},
        answers={
            "q5_forecast": Number(
                "the AR(1) forecast",
                mean + rho * (last - mean),
                {
                    PULLED_TO_ZERO: rho * last,
                    mistakes.MEAN_FOR_INTERCEPT: mean + rho * last,
                    Mistake(
                        "the mean not added back",
                        "This is the forecast of the distance from the mean.",
                    ): rho * (last - mean),
                },
                added={Mistake("the naive forecast", "This is a slope of 1."): last},
                tolerance=0.01,
                relative=0,
            ),
            "q5_mse": Numbers(
                "the mean squared errors of [mean, naive, AR(1)]",
                errors,
                {
                    Mistake("the RMSE for the MSE", "No root is asked for here."): np.sqrt(errors),
                    NO_COVARIANCE: errors + np.array([0, 2 * rho * variance, 0]),
                    LOST_SQUARE: variance * np.array([1, 2 * (1 - rho), 1 - rho]),
                },
                added={
                    Mistake(
                        "half the naive error", "Both values in a change bring a variance."
                    ): errors * [1, 0.5, 1]
                },
                points=2,
            ),
        },
        hints=[
            r"All three have the form $\mu + \phi\,(X_{t-1} - \mu)$, with different slopes $\phi$.",
            r"The error is $(X_t - \mu) - \phi\,(X_{t-1} - \mu)$. Find its variance.",
        ],
    )


@sheet.exercise("Score the naive forecast")
def naive_in_code(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, int]]:
        return {
            "one step ahead": (draw.series(20, [0.5], mean=10), 1),
            "three steps ahead": (draw.series(30, [0.8], mean=10), 3),
            "a rising series": (np.arange(15) + draw.normal(15), 2),
            "a single error": (draw.normal(6), 5),
        }

    return Question(
        r"""
        Looking $h$ steps ahead, the naive forecast of $x_{t+h}$ is $x_t$. Write a function that
        takes an array `x` and `h`, with $1 \le h < n$, and returns the RMSE of all $n - h$ such
        forecasts. To test it: `x=np.array([1, 5, 2, 12]), h=2` gives 5.
        """,
        answers={
            "q6_rmse": Function(
                "the RMSE",
                lambda x, h: rmse(x[h:] - x[:-h]),
                {
                    NO_ROOT: lambda x, h: rmse(x[h:] - x[:-h]) ** 2,
                    ABSOLUTE_ERRORS: lambda x, h: np.mean(np.abs(x[h:] - x[:-h])),
                    Mistake(
                        "n for n − h", "Average over the errors that there are."
                    ): lambda x, h: rmse(x[h:] - x[:-h]) * np.sqrt(1 - h / len(x)),
                    CENTRED: lambda x, h: np.std(x[h:] - x[:-h]),
                },
                added={
                    Mistake(
                        "differences of differences", "np.diff(x, h) differences h times over."
                    ): lambda x, h: rmse(np.diff(x, h))
                },
                trials=trials,
                points=3,
            )
        },
        hints=[
            "`x[h:]` holds the values to forecast. Which slice holds their forecasts?",
            "Square the errors, take `np.mean`, and then `np.sqrt`.",
        ],
    )


@sheet.exercise("A river, held out")
def held_out(draw: Draw) -> Question:
    x = draw.series(80, [draw.decimal(0.3, 0.7)], sigma2=draw.integer(16, 49), mean=50)
    past, last, actual = x[:60], x[59:-1], x[60:]
    mean, phi = past.mean(), sample_acf(past, 1)[1]
    draw.require(phi > 0.2)

    def errors(mean: float, phi: float) -> list[Array]:
        return [actual - guess for guess in (mean, last, mean + phi * (last - mean))]

    right = np.array([rmse(e) for e in errors(mean, phi)])
    all_values = Mistake(
        "held-out values used", "Estimate from the first 60 values only, or the test is not fair."
    )
    leaked = sample_acf(x, 1)[1]
    least_squares = Convention(
        "a least-squares slope",
        "np.polyfit gives nearly the same line, but the question asks for ρ̂(1).",
    )
    others = {
        least_squares: lambda: slips.regression(past, 1)[0],
        slips.ADJUSTED: lambda: slips.adjusted_yule_walker(past, 1).model.replace(mean=mean),
        slips.LIKELIHOOD: lambda: fit(past, (1, 0, 0)).model,
    }

    def scores(model: Callable[[], ARMA], own_mean: bool) -> list[float]:
        m = model()
        return [*right[:2], rmse(errors(m.mean if own_mean else mean, m.phi[0])[2])]

    return Question(
        r"""
        `q7.x` holds 80 yearly flows of a river, plotted below. From the first 60 alone, find the
        average and the slope $\hat\phi = \hat\rho(1)$. Keep these fixed, and forecast each of the
        last 20 values one step ahead: by that average, by the value before it, and by the AR(1).
        Give the RMSE of each. Does the model beat both benchmarks?
        """,
        given={"x": x},
        answers={
            "q7_phi": Number(
                r"$\hat\phi$",
                phi,
                {all_values: leaked, mistakes.ACVF_FOR_ACF: sample_acvf(past, 1)[1]},
                added={all_values: sample_acf(actual, 1)[1]}
                | {m: partial(lambda model: model().phi[0], model) for m, model in others.items()},
            ),
            "q7_rmse": Numbers(
                "the RMSEs of [mean, naive, AR(1)]",
                right,
                {
                    NO_ROOT: right**2,
                    ABSOLUTE_ERRORS: [np.abs(e).mean() for e in errors(mean, phi)],
                    PULLED_TO_ZERO: [*right[:2], rmse(actual - phi * last)],
                },
                added=[
                    (all_values, [rmse(e) for e in errors(x.mean(), leaked)]),
                    (all_values, [rmse(e) for e in errors(actual.mean(), phi)]),
                    (CENTRED, [e.std() for e in errors(mean, phi)]),
                    (
                        Mistake(
                            "one forecast for all twenty years",
                            "Each year is forecast from the year just before it.",
                        ),
                        [rmse(actual - v) for v in (mean, x[59], mean + phi * (x[59] - mean))],
                    ),
                    *(
                        (m, partial(scores, model, own))
                        for m, model in others.items()
                        for own in (False, True)
                    ),
                ],
                points=3,
            ),
        },
        hints=[
            "`q7.x[:60]` is for estimating and `q7.x[60:]` for scoring.",
            "The values before those that you score are `q7.x[59:-1]`.",
        ],
    )

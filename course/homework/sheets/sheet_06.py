"""Sheet 6: forecasts, their errors and intervals, and the innovations algorithm."""

import numpy as np

from course import ARMA, arma_innovations, error_covariance, truncated_forecast
from course.base.checks import Array
from course.homework import (
    Draw,
    Formula,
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
from course.homework.sheets.common import rmse, with_noise

sheet = Sheet("sheet_06", "Forecasting")

SERIES_FOR_ERROR = Mistake(
    "the variance of the series for the error's",
    "The observations tell something, so the error is smaller than γ(0).",
)
RANDOM_WALK_ERROR = Mistake(
    "the error of a random walk", "The shocks still to come have the weights ψ, not 1."
)
V_FOR_R = Mistake("v for r", "r is the mean squared error in units of σ².")


@sheet.exercise("Run the equation forwards")
def forwards(draw: Draw) -> Question:
    phi = [draw.decimal(0.5, 1.3), draw.decimal(-0.6, -0.2)]
    model = ARMA(phi, mean=10 * draw.integer(2, 6))
    draw.require(sum(phi) < 0.85)
    x = np.array([model.mean + step for step in draw.sample(range(-8, 9), 4)])

    def forecasts(model: ARMA, x: Array) -> Array:
        for _ in range(3):
            x = np.append(x, model.intercept + model.phi @ x[::-1][: len(model.phi)])
        return x[-3:]

    return Question(
        """
        Monthly demand follows the causal model

        $$<<equation>>.$$

        Forecast the next three months from the four below. Where do the forecasts end up in the
        long run?

        <<table>>
        """,
        given={"phi": phi, "c": round(model.intercept, 6), "x": x},
        show={
            "equation": tex.equation(phi, intercept=model.intercept),
            "table": tex.table({"$t$": range(1, 5), "$x_t$": x}),
        },
        answers={
            "q1_forecasts": Numbers(
                "$[P_4X_5, P_4X_6, P_4X_7]$",
                forecasts(model, x),
                {
                    mistakes.INTERCEPT_FOR_MEAN: forecasts(model.replace(mean=model.intercept), x),
                    mistakes.FORGOTTEN_MEAN: forecasts(model.replace(mean=0), x),
                    Mistake(
                        "the last two values exchanged", "φ₁ goes with the newest value."
                    ): forecasts(model, x[[0, 1, 3, 2]]),
                },
                added=slips.misread(
                    model,
                    lambda m: forecasts(ARMA.from_intercept(m.phi, m.theta, model.intercept), x),
                    {
                        mistakes.NOT_ADDED_BACK: forecasts(model, x) - model.mean,
                        Mistake(
                            "the first values for the last", "Forecast from the newest two."
                        ): forecasts(model, x[::-1]),
                    },
                ),
                points=2,
                tolerance=0.05,
                relative=0,
            ),
            "q1_limit": Number(
                "their limit",
                model.mean,
                {mistakes.INTERCEPT_FOR_MEAN: model.intercept},
                added={
                    mistakes.FORGOTTEN_MEAN: 0,
                    mistakes.AR_SIGN: model.intercept / (1 + sum(phi)),
                    mistakes.LAST_LOST: model.intercept / (1 - phi[0]) if phi[0] != 1 else None,
                    Mistake(
                        "the mean of the data", "The forecasts tend to the mean of the model."
                    ): x.mean(),
                },
            ),
        },
        hints=[
            "Write the equation at $t = 5$, and replace the shock by its best prediction.",
            "For later months, use your own forecasts where there are no observations.",
        ],
    )


@sheet.exercise("How wide is the band?")
def band(draw: Draw) -> Question:
    phi, sigma2 = draw.decimal(0.4, 0.9), draw.integer(2, 9)
    model, h = ARMA([phi], sigma2=sigma2, mean=10 * draw.integer(1, 4)), draw.integer(2, 4)
    last = model.mean + draw.sign() * draw.integer(2, 7)
    forecast = model.forecast([last], 20)
    centre, se, mse = forecast.mean[h - 1], forecast.se[h - 1], np.append(0, forecast.se**2)
    sides, variance, j = slips.SIDES, sigma2 / (1 - phi**2), np.arange(21)
    return Question(
        r"""
        A Gaussian AR(1) has $\mu = <<mean>>$, $\phi = <<phi>>$ and $\sigma^2 = <<sigma2>>$. Give
        the mean squared error of the forecast $h$ steps ahead as a formula in $h$. The last
        observation is $<<last>>$: find the 95% prediction interval for $h = <<h>>$.
        """,
        given={"mean": model.mean, "phi": phi, "sigma2": sigma2, "last": last, "h": h},
        answers={
            "q2_mse": Formula(
                r"$\sigma_n^2(h)$ for $h \ge 1$",
                lambda h: mse[h],
                {
                    mistakes.OFF_BY_ONE: lambda h: mse[h + 1],
                    mistakes.FORGOTTEN_SIGMA2: lambda h: mse[h] / sigma2,
                    mistakes.UNSQUARED: lambda h: sigma2 * model.psi(h - 1).sum(),
                },
                added=[
                    (SERIES_FOR_ERROR, np.full(21, variance)),
                    (RANDOM_WALK_ERROR, sigma2 * j),
                    (mistakes.OFF_BY_ONE, np.append(0, mse)),
                    (mistakes.VARIANCE_SQUARED, mse * sigma2),
                    (mistakes.SHOCK_VARIANCE, mse * (1 - phi**2)),
                    (mistakes.UNSQUARED, variance * (1 - phi**j)),
                    (
                        Mistake(
                            "the standard error for the mean squared error",
                            "Leave out the square root.",
                        ),
                        mse**0.5,
                    ),
                    (mistakes.LAST_SHOCK_ALONE, sigma2 * phi ** (2.0 * j - 2)),
                ],
                variable="h",
                start=1,
            ),
            "q2_interval": Numbers(
                "its lower and upper end",
                centre + sides * se,
                {
                    mistakes.VARIANCE_FOR_SD: centre + sides * se**2,
                    mistakes.FORGOTTEN_MEAN: phi**h * last + sides * se,
                    Mistake(
                        "the one-step error at a longer horizon",
                        "More than one shock is still to come.",
                    ): centre + sides * forecast.se[0],
                },
                added=slips.interval(centre, se)
                | {
                    SERIES_FOR_ERROR: centre + sides * variance**0.5,
                    RANDOM_WALK_ERROR: centre + sides * (sigma2 * h) ** 0.5,
                    mistakes.FORGOTTEN_SIGMA2: centre + sides * se / sigma2**0.5,
                    mistakes.NOT_ADDED_BACK: centre - model.mean + sides * se,
                    mistakes.OFF_BY_ONE: forecast.mean[h] + sides * forecast.se[h],
                    Mistake("an interval round the mean", "Centre it on the forecast."): model.mean
                    + sides * se,
                    Mistake("an interval round the last value", "Centre it on the forecast."): last
                    + sides * se,
                    Mistake(
                        "the one-step forecast at a longer horizon", "Each step brings a factor φ."
                    ): forecast.mean[0] + sides * se,
                },
                points=2,
                tolerance=0.05,
                relative=0,
            ),
        },
        hints=[
            r"The error holds the $h$ shocks still to come, with weights $\psi_0, \dots, "
            r"\psi_{h-1}$.",
            "$1 + a + \\dots + a^{h-1} = (1 - a^h)/(1 - a)$. At $h = 1$ you should get "
            "$\\sigma^2$.",
        ],
    )


@sheet.exercise("The innovations table")
def innovations_table(draw: Draw) -> Question:
    sign = draw.sign()
    phi, theta = sign * draw.decimal(0.2, 0.6), sign * draw.decimal(0.5, 0.9)
    model = ARMA([phi], [theta], draw.integer(2, 5))
    x = np.array([draw.decimal(-3, 3, 0.5) for _ in range(3)])
    table, flipped = (arma_innovations(m, x) for m in (model, model.replace(theta=[-theta])))

    def predictions(coefficients: Array) -> list[float]:
        predicted = [0.0]
        for value, c in zip(x, coefficients, strict=True):
            predicted.append(phi * value + c * (value - predicted[-1]))
        return predicted[1:]

    return Question(
        r"""
        You observe $x_1, x_2, x_3 = <<x>>$ from

        $$<<equation>>.$$

        Work through the innovations table, and give the exact one-step predictions.
        """,
        given={"phi": phi, "theta": theta, "sigma2": model.sigma2, "x": x},
        show={"equation": with_noise(model)},
        answers={
            "q3_r": Numbers(
                "$[r_0, r_1, r_2]$",
                table.r[:3],
                {
                    V_FOR_R: table.r[:3] * model.sigma2,
                    mistakes.MA_SIGN: flipped.r[:3],
                    mistakes.OFF_BY_ONE: table.r[1:4],
                },
                added=slips.misread(
                    model,
                    lambda m: arma_innovations(m, x).r[:3],
                    {
                        Mistake(
                            "r = 1 throughout",
                            "With a short past the error is larger than one shock.",
                        ): [1, 1, 1]
                    },
                ),
            ),
            "q3_predictions": Numbers(
                r"$[\hat X_2, \hat X_3, \hat X_4]$",
                table.predictions[1:4],
                {
                    Mistake(
                        "θ in place of the innovation coefficient",
                        "With so short a past the coefficient has not reached θ yet. Take it from "
                        "the table.",
                    ): predictions(np.full(3, theta)),
                    mistakes.OFF_BY_ONE: predictions(theta / table.r[1:4]),
                    mistakes.MA_SIGN: flipped.predictions[1:4],
                },
                added=slips.misread(
                    model,
                    lambda m: arma_innovations(m, x).predictions[1:4],
                    {
                        V_FOR_R: predictions(theta / table.r[:3] / model.sigma2),
                        Mistake(
                            "values for innovations",
                            "θₙ₁ multiplies the last value less its prediction.",
                        ): (phi + theta / table.r[:3]) * x,
                    },
                ),
                points=2,
            ),
        },
        hints=[
            r"$r_0 = \gamma(0)/\sigma^2$. The rest of that column does not depend on the data.",
            r"$\hat X_1 = 0$, and $\theta_{n1}$ divides by the $r$ of the row before.",
        ],
    )


@sheet.exercise("The total for a quarter (advanced)")
def total(draw: Draw) -> Question:
    model = ARMA([draw.decimal(0.3, 0.8)], [draw.decimal(0.2, 0.8)], draw.integer(2, 9))
    covariance = error_covariance(model, 3)
    psi, sd = model.psi(2), model.sigma2**0.5
    return Question(
        r"""
        Sales follow the model below, and the record is so long that you may take the past as
        infinite.

        $$<<equation>>$$

        Find the standard errors of the forecasts for the next three months, and of the forecast of
        their total, $X_{n+1} + X_{n+2} + X_{n+3}$.
        """,
        given={"phi": model.phi[0], "theta": model.theta[0], "sigma2": model.sigma2},
        show={"equation": with_noise(model)},
        answers={
            "q4_se": Numbers(
                "the standard errors for $h = 1, 2, 3$",
                covariance.diagonal() ** 0.5,
                {
                    mistakes.VARIANCE_FOR_SD: covariance.diagonal(),
                    mistakes.FORGOTTEN_SIGMA2: (covariance.diagonal() / model.sigma2) ** 0.5,
                    mistakes.OFF_BY_ONE: error_covariance(model, 4).diagonal()[1:] ** 0.5,
                },
                added=slips.misread(
                    model,
                    lambda m: error_covariance(m, 3).diagonal() ** 0.5,
                    {
                        mistakes.UNSQUARED: sd * psi.cumsum() ** 0.5,
                        RANDOM_WALK_ERROR: sd * np.sqrt([1, 2, 3]),
                        mistakes.LAST_SHOCK_ALONE: sd * psi,
                        Mistake(
                            "weights added before squaring",
                            "The shocks are uncorrelated: add the squares.",
                        ): sd * psi.cumsum(),
                    },
                ),
            ),
            "q4_total": Number(
                "the standard error of the total",
                covariance.sum() ** 0.5,
                {
                    Mistake(
                        "errors taken as uncorrelated", "The three errors share shocks."
                    ): covariance.trace() ** 0.5,
                    Mistake(
                        "standard errors added up",
                        "Variances and covariances add; their roots do not.",
                    ): (covariance.diagonal() ** 0.5).sum(),
                    mistakes.VARIANCE_FOR_SD: covariance.sum(),
                },
                added=slips.misread(
                    model,
                    lambda m: error_covariance(m, 3).sum() ** 0.5,
                    {
                        Mistake(
                            "each covariance counted once",
                            "Var(U + V) = Var(U) + Var(V) + 2 Cov(U, V).",
                        ): np.triu(covariance).sum() ** 0.5,
                        Mistake(
                            "the error of the average", "The total is three times as large."
                        ): covariance.sum() ** 0.5 / 3,
                        Mistake(
                            "the variance of the total itself",
                            "Only the shocks still to come are in the error.",
                        ): (model.acvf(2) @ [3, 4, 2]) ** 0.5,
                    },
                ),
                points=2,
            ),
        },
        hints=[
            "Write each of the three errors in terms of $Z_{n+1}$, $Z_{n+2}$ and $Z_{n+3}$.",
            "Add the three errors and collect the weight of each shock. Only then square.",
        ],
    )


@sheet.exercise("Fill a gap")
def fill_a_gap(draw: Draw) -> Question:
    phi, sigma2 = draw.sign() * draw.decimal(0.3, 0.9), draw.integer(2, 9)
    before, after = draw.integer(1, 9), draw.integer(1, 9)
    gamma = ARMA([phi], sigma2=sigma2).acvf(2)
    weights = np.linalg.solve([gamma[[0, 2]], gamma[[2, 0]]], gamma[[1, 1]])
    mse = gamma[0] - weights.sum() * gamma[1]
    return Question(
        r"""
        A sensor that records $<<equation>>$ failed on day 2. It read $x_1 = <<before>>$ and
        $x_3 = <<after>>$. Find the best linear predictor of $X_2$ from these two, and its mean
        squared error. The chapter has no formula for this, but prediction is projection.
        """,
        given={"phi": phi, "sigma2": sigma2, "before": before, "after": after},
        show={"equation": rf"{tex.equation([phi])},\ \sigma^2 = {sigma2},"},
        answers={
            "q5_filled": Number(
                "the predicted value",
                weights @ [before, after],
                {
                    Mistake(
                        "a forecast from the past alone", "The later reading knows something too."
                    ): phi * before,
                    Mistake(
                        "two predictors taken as uncorrelated",
                        "The readings are correlated, so their weights must be found together.",
                    ): phi * (before + after),
                },
                added={
                    Mistake(
                        "a plain average",
                        "The best weights come from the autocovariances, and need not add up to 1.",
                    ): (before + after) / 2,
                    Mistake(
                        "the average of a forecast and a backcast",
                        "The two weights must be found together.",
                    ): phi * (before + after) / 2,
                    Mistake(
                        "the equation solved backwards", "That ignores the shock on day 3."
                    ): after / phi,
                    Mistake(
                        "the mean of the series", "Both readings tell something of the day between."
                    ): 0,
                    mistakes.LOST_SIGN: phi * (before + after) / (1 - phi**2),
                },
                points=2,
            ),
            "q5_mse": Number(
                "its mean squared error",
                mse,
                {mistakes.FORGOTTEN_SIGMA2: mse / sigma2},
                added={
                    SERIES_FOR_ERROR: gamma[0],
                    Mistake(
                        "the error of a forecast",
                        "The later reading makes the error smaller than σ².",
                    ): sigma2,
                    Mistake(
                        "one reading counted", "Both readings take their share off γ(0)."
                    ): gamma[0] - weights[0] * gamma[1],
                    mistakes.SHOCK_VARIANCE: mse * (1 - phi**2),
                    mistakes.VARIANCE_SQUARED: mse * sigma2,
                },
            ),
        },
        hints=[
            "The error $X_2 - aX_1 - bX_3$ must be uncorrelated with $X_1$ and with $X_3$.",
            "That gives two equations. By symmetry, $a = b$.",
            "The mean squared error is the covariance of the error with $X_2$.",
        ],
    )


def _truncated(phi: Array, theta: Array, x: Array, steps: int) -> Array:
    return truncated_forecast(ARMA(phi, theta), x, steps).mean


@sheet.exercise("The truncated predictor in code")
def truncated(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, Array, Array, int]]:
        def inputs(p: int, q: int, steps: int) -> tuple[Array, Array, Array, int]:
            phi, theta = (np.array([draw.decimal(-0.9, 0.9) for _ in range(k)]) for k in (p, q))
            model = ARMA(phi / max(p, 1), theta / max(q, 1))
            draw.require(model.reduced() == model)
            return model.phi.copy(), model.theta.copy(), draw.normal(draw.integer(5, 9)), steps

        return {
            "an AR(2)": inputs(2, 0, 4),
            "an MA(1), one step ahead": inputs(0, 1, 1),
            "an MA(2), beyond its memory": inputs(0, 2, 4),
            "an ARMA(2, 2)": inputs(2, 2, 6),
        }

    return Question(
        r"""
        Write a function that returns the truncated forecasts $[X^*_{n+1}, \dots, X^*_{n+h}]$, with
        $h$ = `steps`, for a causal, invertible model with mean zero. `phi`, `theta` and the data
        `x` are arrays, and either of the first two may be empty. To test it:
        `phi=[], theta=[0.5], x=[1, 2], steps=2` gives `[0.75, 0]`.
        """,
        answers={
            "q6_truncated": Function(
                "the forecasts",
                _truncated,
                {
                    mistakes.MA_SIGN: lambda phi, theta, x, h: _truncated(phi, -theta, x, h),
                    mistakes.OFF_BY_ONE: lambda phi, theta, x, h: _truncated(phi, theta, x, h + 1)[
                        1:
                    ],
                },
                added=slips.misread_arguments(_truncated)
                | {
                    Mistake(
                        "the exact predictor",
                        "The truncated one takes values and shocks before the start as zero.",
                    ): lambda phi, theta, x, h: ARMA(phi, theta).forecast(x, h).mean
                },
                trials=trials,
                points=4,
            )
        },
        hints=[
            "At each time, compute what the model predicts from the earlier values and shocks.",
            "While there are data, the shock is the value less that prediction. Afterwards the "
            "shock is zero, and the value is the prediction.",
        ],
    )


@sheet.exercise("Put the forecasts to the test")
def hold_out(draw: Draw) -> Question:
    phi, theta = [draw.decimal(0.5, 0.9)], [draw.decimal(0.3, 0.8)]
    model = ARMA(phi, theta, draw.integer(2, 6), 10 * draw.integer(2, 5))
    x = draw.series(150, phi, theta, model.sigma2, model.mean)
    table = arma_innovations(model, x)
    errors = x[100:] - table.predictions[100:150]
    far = x[100:] - model.forecast(x[:100], 50).mean

    def root_mean_square(
        label: str, e: Array, theory: float, other: Array, more: dict[Mistake, Array]
    ) -> Number:
        added = {
            Mistake("the mean absolute error", "Square, average, then take the root."): np.abs(
                e
            ).mean(),
            Mistake("theory's value", "Give the one that these 50 errors have."): theory**0.5,
            Mistake("a sum for the mean", "Divide by the number of errors."): np.linalg.norm(e),
            Mistake("the other set of forecasts", "One set uses the first 100 values only."): rmse(
                other
            ),
            **{mistake: rmse(wrong) for mistake, wrong in more.items()},
            Mistake(
                "the standard deviation", "Do not subtract the errors' mean, and divide by 50."
            ): e.std(),
        }
        return Number(label, rmse(e), {mistakes.VARIANCE_FOR_SD: np.mean(e**2)}, added=added)

    naive = {
        mistakes.OFF_BY_ONE: x[100:] - table.predictions[99:149],
        mistakes.MA_LOST: x[100:] - model.mean - phi[0] * (x[99:-1] - model.mean),
    }
    centred = {mistakes.NOT_ADDED_BACK: far + model.mean}
    return Question(
        r"""
        `q7.x` holds 150 values from the ARMA(1, 1) with $\phi = <<phi>>$, $\theta = <<theta>>$,
        $\sigma^2 = <<sigma2>>$ and $\mu = <<mean>>$. Use the library to forecast the last 50 in two
        ways: all at once from the first 100, and each one step ahead from all the values before
        it. Give the root mean square of each set of 50 errors. Which numbers did theory lead you
        to expect?
        """,
        given={"phi": phi, "theta": theta, "sigma2": model.sigma2, "mean": model.mean, "x": x},
        answers={
            "q7_at_once": root_mean_square(
                "from the one origin", far, model.acvf(0)[0], errors, centred
            ),
            "q7_one_step": root_mean_square("one step ahead", errors, model.sigma2, far, naive),
        },
        hints=[
            "`model.forecast(x[:100], steps=50).mean` holds the first set of forecasts.",
            "For the second, loop over `t` in `range(100, 150)` and forecast `x[t]` from `x[:t]`.",
        ],
    )

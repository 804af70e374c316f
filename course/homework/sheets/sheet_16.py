"""Sheet 16: benchmarks, scores, rolling origins, and the steps from a fit to a conclusion."""

from functools import partial
from typing import Any

import numpy as np

from course import fit, naive_forecast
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
)
from course.homework.sheets.common import rmse

sheet = Sheet("sheet_16", "Three analyses, and your own", format=2)

LAST_VALUE = Mistake("the naive forecast", "That repeats the last value, and nothing else.")
THE_MEAN = Mistake("the mean forecast", "That is the average of all the values.")
SLOPE_OVER_N = Mistake("n for n − 1 in the slope", "Between n values there are n − 1 steps.")
ONE_STEP = Mistake("one step of drift", "Add the slope once for each step ahead.")
NO_ROOT = Mistake("the mean squared error", "The RMSE is its square root.")
MAE_FOR_RMSE = Mistake("the MAE for the RMSE", "Square the errors, average, and take the root.")
CENTRED = Mistake("the errors' standard deviation", "Do not subtract their mean: a bias counts.")
ONE_FEWER = Mistake("one error too few", "Divide by the number of errors; nothing was estimated.")
LOGARITHMS = Mistake("a change in the logarithm", "The series is multiplied by e^β, not by 1 + β.")
FRACTION = Mistake("a fraction for a percentage", "Multiply by 100.")
FACTOR = Mistake("the level that remains", "Subtract the 100% that there was before.")


def _rmse_slips(errors: Array) -> list[tuple[Mistake, Any]]:
    return [
        (NO_ROOT, rmse(errors) ** 2),
        (MAE_FOR_RMSE, np.mean(abs(errors))),
        (CENTRED, errors.std()),
        (CENTRED, errors.std(ddof=1)),
        (ONE_FEWER, np.sqrt(errors @ errors / (len(errors) - 1))),
        (Mistake("a sum for a mean", "Average the squares."), np.sqrt(errors @ errors)),
        (
            Mistake("the root before the division", "Average first."),
            np.sqrt(errors @ errors) / len(errors),
        ),
    ]


def _quarters(draw: Draw, n: int) -> Array:
    season, slope = np.array(draw.sample(range(0, 30, 3), 4)), draw.integer(2, 4)
    noise = [draw.integer(-3, 3) for _ in range(n)]
    return draw.integer(20, 60) + season[np.arange(n) % 4] + slope * np.arange(n) + noise


@sheet.exercise("Benchmarks by hand")
def benchmarks(draw: Draw) -> Question:
    x, h = _quarters(draw, 10), draw.integer(5, 7)
    same, rise, t = 6 + (h - 1) % 4, x[-1] - x[0], np.arange(10)
    slope, level = np.polyfit(t, x, 1)
    neighbour = Mistake("a neighbouring quarter", "Go back from the target in steps of four.")
    line = Mistake("a least-squares line", "The drift joins the first value to the last.")
    return Question(
        """
        Ten quarters of sales are $<<x>>$. Find the seasonal naive forecast and the drift forecast,
        each <<h>> quarters after the last value.
        """,
        given={"x": x, "h": h},
        answers={
            "q1_seasonal": Number(
                "the seasonal naive forecast",
                naive_forecast(x, h, "seasonal", period=4).mean[-1],
                {
                    LAST_VALUE: x[-1],
                    Mistake("an older year", "Take the latest value of that quarter."): x[same - 4],
                },
                added=[
                    (neighbour, x[same - 1]),
                    (neighbour, x[same + 1]),
                    (Mistake("that quarter's mean", "Use its latest value."), x[same::-4].mean()),
                    (Mistake("h steps back", "Go back whole years from the target."), x[-h]),
                    (THE_MEAN, x.mean()),
                    (
                        Mistake("growth added", "The value is repeated as it is."),
                        2 * x[same] - x[same - 4],
                    ),
                ],
                otherwise=Mistake(
                    "not that quarter's latest value", "Copy it, and compute nothing."
                ),
                tolerance=0,
            ),
            "q1_drift": Number(
                "the drift forecast",
                naive_forecast(x, h, "drift").mean[-1],
                {SLOPE_OVER_N: x[-1] + h * rise / 10, ONE_STEP: x[-1] + rise / 9},
                added=[
                    (line, level + slope * (9 + h)),
                    (line, x[-1] + slope * h),
                    (mistakes.OFF_BY_ONE, x[-1] + (h - 1) * rise / 9),
                    (mistakes.OFF_BY_ONE, x[-1] + (h + 1) * rise / 9),
                    (
                        Mistake("a start at the first value", "Go on from the last."),
                        x[0] + h * rise / 9,
                    ),
                    (Mistake("the change alone", "Add it to the last value."), h * rise / 9),
                    (
                        Mistake("the last change", "Average all the changes."),
                        x[-1] + h * (x[-1] - x[-2]),
                    ),
                    (LAST_VALUE, x[-1]),
                ],
                tolerance=0.05,
                relative=0,
            ),
        },
        hints=[
            "Number the values 1 to 10. Which is the last that lies whole years before the target?",
            "The average change is the last value minus the first, over the number of steps.",
        ],
    )


@sheet.exercise("Score a forecast")
def scores(draw: Draw) -> Question:
    past, actual = np.split(_quarters(draw, 12), [8])
    errors = np.array(draw.sample([k for k in range(-9, 13) if k], 4))
    draw.require(errors.min() < 0 < errors.max())
    mae, yearly = np.mean(abs(errors)), abs(past[4:] - past[:-4])
    return Question(
        """
        From the eight quarters $<<past>>$ a model forecast the next four as $<<forecasts>>$. They
        turned out to be $<<actual>>$. Find the MAE, the RMSE, and the MASE for a season of four.
        """,
        given={"past": past, "forecasts": actual - errors, "actual": actual},
        answers={
            "q2_mae": Number(
                "the MAE",
                mae,
                {Mistake("errors that cancel", "Drop the signs first."): abs(errors.mean())},
                added=[
                    (Mistake("errors with their signs", "Drop them first."), -abs(errors.mean())),
                    (Mistake("a sum for a mean", "Divide by the number of errors."), 4 * mae),
                    (Mistake("the RMSE for the MAE", "Nothing is squared here."), rmse(errors)),
                    (ONE_FEWER, 4 * mae / 3),
                ],
            ),
            "q2_rmse": Number("the RMSE", rmse(errors), added=_rmse_slips(errors)),
            "q2_mase": Number(
                "the MASE",
                mae / yearly.mean(),
                {
                    Mistake("a scale from the future", "Use only values before the origin."): mae
                    / np.mean(abs(actual - past[4:])),
                },
                added={
                    Convention(
                        "changes at lag 1", "R does that unless told the season. Here take lag 4."
                    ): mae / np.mean(abs(np.diff(past))),
                    Mistake("all twelve quarters in the scale", "Use only the first eight."): mae
                    / np.mean([yearly, abs(actual - past[4:])]),
                    Mistake("eight changes", "Eight values give four yearly changes."): 2
                    * mae
                    / yearly.mean(),
                    Mistake("the ratio upside down", "The MAE goes on top."): yearly.mean() / mae,
                    Mistake("the RMSE on top", "Scale the MAE."): rmse(errors) / yearly.mean(),
                },
            ),
        },
        hints=[
            "An error is the actual value minus its forecast.",
            "The scale of the MASE is the mean of $|x_t - x_{t-4}|$ over the eight known quarters.",
        ],
    )


def _drift_errors(
    x: Array, first: int, h: int, *, lost: int = 1, steps: int = 0, peek: bool = False
) -> Array:
    n = np.arange(first, len(x) - h + 1)
    known = len(x) if peek else n
    return x[n + h - 1] - x[n - 1] - (steps or h) * (x[known - 1] - x[0]) / (known - lost)


@sheet.exercise("A rolling origin in code")
def in_code(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, int, int]]:
        return {
            "two steps ahead": (draw.normal(12).cumsum(), 6, 2),
            "five steps ahead": ((1 + draw.normal(40)).cumsum(), 20, 5),
            "only two origins": (draw.normal(15).cumsum(), 11, 3),
        }

    return Question(
        """
        Write a function of an array `x` and whole numbers `first` and `h`. From each origin it
        makes the drift forecast `h` steps ahead, and it returns the errors, actual minus forecast,
        in order. The first origin knows `first` values, each later one knows one more, and the last
        forecasts the last value. To test it: `[1, 2, 4, 7, 11]`, 2 and 2 give `[3, 4]`.
        """,
        answers={
            "q3_errors": Function(
                "the errors",
                _drift_errors,
                {
                    Mistake("a look at the future", "Estimate the slope afresh at each origin."): (
                        partial(_drift_errors, peek=True)
                    ),
                    SLOPE_OVER_N: partial(_drift_errors, lost=0),
                    ONE_STEP: partial(_drift_errors, steps=1),
                },
                added={
                    LAST_VALUE: lambda x, first, h: x[first + h - 1 :] - x[first - 1 : -h],
                    Mistake("forecast minus actual", "Subtract the other way."): lambda *given: (
                        -_drift_errors(*given)
                    ),
                    Mistake("the first origin lost", "It knows x[:first]."): lambda *given: (
                        _drift_errors(*given)[1:]
                    ),
                    Mistake("the last origin lost", "A range stops before its end."): (
                        lambda *given: _drift_errors(*given)[:-1]
                    ),
                },
                trials=trials,
            )
        },
        hints=[
            "With `n` values known, work with `known = x[:n]` and nothing else.",
            "The target is `x[n + h - 1]`, so `n` runs from `first` to `len(x) - h`.",
        ],
    )


STEPS = {
    "lower λ": "the residuals' spread doubles as the series grows",
    "a regressor": "the only large residuals, near −6, fall on five scattered days of strike",
    "a seasonal term": "the residual ACF of monthly data is small, but for 0.45 at lag 12",
    "a higher p or q": "the residual ACF of monthly data is small, but for 0.35 at lags 1 and 2",
    "another trend": "the residuals pass, but five-year forecasts fall short from every origin",
    "nothing": "one of 24 residual autocorrelations, at lag 17, is just outside the band",
}


@sheet.exercise("What next?")
def what_next(draw: Draw) -> Question:
    steps = draw.sample(list(STEPS), 3)
    return Question(
        """
        Three first models have been checked. What does each need?

        1. In the first, <<first>>.
        2. In the second, <<second>>.
        3. In the third, <<third>>.
        """,
        given={"reports": [STEPS[step] for step in steps]},
        show={k: STEPS[step] for k, step in zip(["first", "second", "third"], steps, strict=True)},
        answers={
            "q4_steps": Choice(
                "the three remedies",
                steps,
                options=list(STEPS),
                otherwise=lambda chosen, _: Mistake(
                    "a remedy for another fault", f"Choose '{chosen}' when {STEPS[chosen]}."
                ),
            )
        },
        hints=[
            "Ask where the trouble is: at certain dates, at certain lags, or only in forecasts.",
            "A 95% band is meant to be crossed at one lag in twenty.",
        ],
    )


@sheet.exercise("From a coefficient to a sentence")
def sentence(draw: Draw) -> Question:
    beta, se = -draw.decimal(0.25, 0.7, 0.01), draw.decimal(0.06, 0.12, 0.01)
    ends, change = beta + slips.SIDES * se, 100 * np.expm1(beta)
    symmetric = Mistake("a symmetric interval", "Find the limits for β, and transform each.")
    return Question(
        """
        In a regression with ARMA errors for the natural logarithm of a shop's daily sales, the
        regressor that marks holidays has the coefficient $<<beta>>$, with standard error $<<se>>$.
        By what percentage does a holiday change the sales? Give the estimate and its 95% interval,
        with a minus sign for a fall.
        """,
        given={"beta": beta, "se": se},
        answers={
            "q5_change": Number(
                "the change in per cent",
                change,
                {LOGARITHMS: 100 * beta, FRACTION: change / 100, FACTOR: 100 + change},
                added={
                    mistakes.COMMON_LOGARITHM: 100 * (10**beta - 1),
                    Mistake("a rise for a fall", "The coefficient is negative."): -change,
                    Mistake("the holiday as the base", "Use e^β."): -100 * np.expm1(-beta),
                    Mistake("a correction for the mean", "It is for forecasts; use e^β."): 100
                    * np.expm1(beta + se**2 / 2),
                },
                tolerance=0.05,
                relative=0,
            ),
            "q5_limits": Numbers(
                "the lower and upper limit in per cent",
                100 * np.expm1(ends),
                {LOGARITHMS: 100 * ends, FRACTION: np.expm1(ends), FACTOR: 100 * np.exp(ends)},
                added=[
                    *((m, 100 * np.expm1(v)) for m, v in slips.interval(beta, se).items()),
                    (symmetric, change + slips.SIDES * 100 * se),
                    (symmetric, change + slips.SIDES * 100 * se * np.exp(beta)),
                    (Mistake("limits for β", "Turn each into a percentage."), ends),
                ],
                tolerance=0.05,
                relative=0,
            ),
        },
        hints=[
            r"Adding $\beta$ to a logarithm multiplies the sales by $e^\beta$.",
            r"Find $\beta \pm 1.96$ standard errors first, and transform both ends.",
        ],
    )


@sheet.exercise("A model against a benchmark")
def contest(draw: Draw) -> Question:
    offer = np.zeros(110)
    offer[[*draw.sample(range(3, 97), 8), *draw.sample(range(100, 110), 2)]] = 1
    noise = draw.series(110, [draw.decimal(0.6, 0.85, 0.05)], [], 36, draw.integer(80, 150))
    x = np.round(noise + draw.integer(25, 45) * offer, 1)
    past, future, r = x[:100], x[100:], offer[:100]
    fitted, plain = fit(past, (1, 0, 0), regressors=r), fit(past, (1, 0, 0))
    beta, phi, mean = fitted.beta[0], fitted.model.phi[0], fitted.model.mean
    errors = future - fitted.forecast(10, regressors=offer[100:]).mean
    whole, left = fit(x, (1, 0, 0), regressors=offer), x - mean - beta * offer
    lagged = np.linalg.lstsq(np.column_stack([r[1:], past[:-1], np.ones(99)]), past[1:])[0]
    seen = Mistake("the test days in the fit", "Fit to the first 100 days only.")
    lagged_sales = Mistake("yesterday's sales as a regressor", "The AR(1) is for the errors.")
    path = [past[-1]]
    for day in offer[100:]:
        path.append(lagged @ [day, path[-1], 1])
    after = x - whole.model.mean - whole.beta[0] * offer
    daily = Mistake("one-step forecasts", "All ten forecasts are made on day 100.")
    return Question(
        """
        `q6.x` holds a shop's sales on 110 days, and `q6.offer` is 1 on the days of a special offer,
        which are fixed long ahead. To the first 100 days fit a regression on `offer`, with a
        constant and AR(1) errors, by maximum likelihood. How much does an offer add? From that one
        origin forecast the last ten days, and find the RMSE of the model and of the naive forecast.
        """,
        given={"x": x, "offer": offer},
        answers={
            "q6_effect": Number(
                "the effect of an offer",
                beta,
                added={
                    Mistake("ordinary least squares", "It ignores the AR(1) errors."): np.polyfit(
                        r, past, 1
                    )[0],
                    lagged_sales: lagged[0],
                    seen: whole.beta[0],
                },
                tolerance=0.05,
                relative=0,
            ),
            "q6_model": Number(
                "the model's RMSE",
                rmse(errors),
                added=[
                    *_rmse_slips(errors),
                    (lagged_sales, rmse(future - path[1:])),
                    (seen, rmse(after[100:] - after[99] * whole.model.phi[0] ** np.arange(1, 11))),
                    (daily, rmse(left[100:] - phi * left[99:-1])),
                    (
                        Mistake("the errors not forecast", "Add their AR(1) forecast."),
                        rmse(left[100:]),
                    ),
                    (
                        Mistake("no offers in the future", "Pass the last ten values of offer."),
                        rmse(errors + beta * offer[100:]),
                    ),
                    (
                        Mistake("the regressor left out", "Fit and forecast with the offers."),
                        rmse(future - plain.forecast(10).mean),
                    ),
                    (
                        Mistake("the residuals' RMSE", "Score the last ten days."),
                        fitted.model.sigma2**0.5,
                    ),
                ],
                tolerance=0.03,
                relative=0,
                points=2,
            ),
            "q6_naive": Number(
                "the naive forecast's RMSE",
                rmse(future - past[-1]),
                added=[
                    *_rmse_slips(future - past[-1]),
                    (daily, rmse(np.diff(x)[99:])),
                    (THE_MEAN, rmse(future - past.mean())),
                    (mistakes.OFF_BY_ONE, rmse(future - future[0])),
                ],
                tolerance=0.03,
                relative=0,
            ),
        },
        hints=[
            "`f = course.fit(q6.x[:100], (1, 0, 0), regressors=q6.offer[:100])` has `f.beta`.",
            "`f.forecast(10, regressors=...)` needs the offers of the last ten days.",
        ],
    )

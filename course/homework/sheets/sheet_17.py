"""Sheet 17: moving averages, seasonal adjustment, exponential smoothing and combined forecasts."""

import numpy as np

from course import ETS, State, classical_decomposition, moving_average, stl
from course.base.checks import Array
from course.homework import (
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

sheet = Sheet("sheet_17", "Smoothing and decomposition", format=2)

OFF_CENTRE = Mistake("an average that is not centred", "Four values have no middle: use five.")
UNADJUSTED = Mistake("the series as it stands", "Take the season out first.")
STARRED = Mistake(
    "the weights of the averaging form",
    "Here β and γ multiply the error itself, with no further factor α or 1 − α.",
)
SLOPE_LOST = Mistake("the slope left out", "The level first moves on by the slope.")
SEASON_LOST = Mistake("the season left out", "The forecast includes the effect that is due.")
ERROR_REVERSED = Mistake("the error reversed", "The error is the value less its forecast.")
UNDAMPED = Mistake("no damping", "The slope counts φ + φ² + … + φʰ times, not h times.")
LAST_POWER = Mistake("the last power of φ alone", "Every step adds to the level: sum the powers.")
LATE_DAMPING = Mistake("damping that starts a step late", "The first step already has φb.")


@sheet.exercise("Trend and indices by hand")
def indices(draw: Draw) -> Question:
    season = np.array(draw.sample(range(0, 40, 4), 4))
    x = np.array([30 + 3 * t + season[t % 4] + draw.integer(-5, 5) for t in range(6)])
    ratios = np.array(draw.sample([0.7, 0.8, 0.9, 1.05, 1.15, 1.25, 1.4], 4))
    draw.require(0.02 < abs(ratios.mean() - 1) < 0.06)
    quarter, sales = draw.integer(1, 4), draw.integer(20, 60) * 10
    ratio, index = ratios[quarter - 1], ratios[quarter - 1] / ratios.mean()
    return Question(
        r"""
        Six quarters of one shop's sales are $<<x>>$. Find the centred moving average over one year
        at the third and the fourth of them.

        In another shop, the ratio of sales to their moving average has the means $<<ratios>>$ in
        quarters 1 to 4. It sold $<<sales>>$ in quarter <<quarter>> of this year. Find the
        multiplicative seasonal indices, and use one to adjust that figure.
        """,
        given={"x": x, "ratios": ratios, "sales": sales, "quarter": quarter},
        answers={
            "q1_trend": Numbers(
                "the two moving averages",
                moving_average(x, 4)[2:4],
                {
                    OFF_CENTRE: [x[:4].mean(), x[1:5].mean()],
                    Mistake("five equal weights", "The two ends are one quarter: halve each."): (
                        moving_average(x, 5)[2:4]
                    ),
                },
                added=[
                    (OFF_CENTRE, [x[1:5].mean(), x[2:].mean()]),
                    (
                        Mistake("a division by five", "The weights ½, 1, 1, 1, ½ add up to 4."),
                        0.8 * moving_average(x, 4)[2:4],
                    ),
                ],
                tolerance=0.05,
                relative=0,
            ),
            "q1_adjusted": Number(
                "the adjusted sales",
                sales / index,
                {
                    Mistake("a product for a quotient", "Divide by the index."): sales * index,
                    Mistake("indices that do not average 1", "Divide each by their mean."): (
                        sales / ratio
                    ),
                },
                added={
                    Mistake("an index subtracted", "These indices multiply."): sales - index,
                    Mistake("indices that add up to 1", "They should average 1."): 4
                    * sales
                    / index,
                },
                tolerance=0.1,
                relative=0,
            ),
        },
        hints=[
            r"The $2 \times 4$ average has the weights $1/8, 1/4, 1/4, 1/4, 1/8$.",
            "Scale the four ratios so that they average 1. Adjusting then divides by the index.",
        ],
    )


@sheet.exercise("A season that grows")
def adjustment(draw: Draw) -> Question:
    t = np.arange(60)
    pattern = np.array([*draw.sample([-14, -8, -2], 3), 24])
    size = 0.5 + draw.decimal(1, 2) * t / 60
    x = np.round(200 + draw.decimal(0.5, 2) * t + size * pattern[t % 4] + 2 * draw.normal(60), 1)
    window = draw.choice([5, 7, 9])
    fixed, moving = classical_decomposition(x, 4), stl(x, 4, window)
    by_classical, by_stl = (parts.adjusted[-1] - parts.adjusted[-2] for parts in (fixed, moving))
    return Question(
        """
        `q2.x` holds fifteen years of quarterly sales. By how much did the seasonally adjusted
        series change in the last quarter? Answer by the additive classical decomposition, and by
        `course.stl` with a season window of <<window>>. Which of the two do you believe?
        """,
        given={"x": x, "window": window},
        answers={
            "q2_classical": Number(
                "the change, by the classical method",
                by_classical,
                {UNADJUSTED: x[-1] - x[-2]},
                added={
                    Mistake("a multiplicative season", "The question asks for an additive one."): (
                        np.diff(classical_decomposition(x, 4, True).adjusted)[-1]
                    )
                },
                tolerance=0.05,
                relative=0,
            ),
            "q2_stl": Number(
                "the change, by STL",
                by_stl,
                {
                    UNADJUSTED: x[-1] - x[-2],
                    Mistake("the trend for the adjusted series", "The remainder stays in."): (
                        moving.trend[-1] - moving.trend[-2]
                    ),
                },
                added={
                    Mistake("the default window", "Pass season_window."): (
                        np.diff(stl(x, 4).adjusted)[-1]
                    )
                },
                tolerance=0.05,
                relative=0,
            ),
        },
        hints=[
            "Each decomposition has `.adjusted`, which is the series less `.season`.",
            "A plain array has no dates, so pass `period=4`. Then plot the two seasons.",
        ],
    )


@sheet.exercise("One step of Holt–Winters")
def one_step(draw: Draw) -> Question:
    alpha, beta = draw.decimal(0.3, 0.6), draw.decimal(0.1, 0.25, 0.05)
    gamma = draw.decimal(0.1, 0.4)
    level, slope = draw.integer(60, 140), draw.integer(2, 6)
    season = draw.sample(range(-15, 16, 3), 3)
    season.append(-sum(season))
    error = draw.sign() * draw.integer(6, 14)
    x = level + slope + season[0] + error
    model = ETS("A,A,A", alpha, beta, gamma, period=4)
    last = model.filter([x], State(level, slope, tuple(season))).last

    def updated(e: float, b: float = beta, g: float = gamma) -> list[float]:
        return [level + slope + alpha * e, slope + b * e, season[0] + g * e]

    return Question(
        r"""
        A quarterly ETS(A,A,A) has $\alpha = <<alpha>>$, $\beta = <<beta>>$ and
        $\gamma = <<gamma>>$, each a share of the error. Its level is $<<level>>$, its slope is
        $<<slope>>$, and the effects of the next four quarters are $<<season>>$. The next value
        turns out to be $<<x>>$. Update the states, and forecast the quarter after it.
        """,
        given={
            "alpha": alpha,
            "beta": beta,
            "gamma": gamma,
            "level": level,
            "slope": slope,
            "season": season,
            "x": x,
        },
        answers={
            "q3_states": Numbers(
                "the new level, slope and effect",
                [last.level, last.slope, last.season[-1]],
                {
                    STARRED: updated(error, alpha * beta, (1 - alpha) * gamma),
                    ERROR_REVERSED: updated(-error),
                    SEASON_LOST: updated(error + season[0]),
                },
                added=[
                    (SLOPE_LOST, np.subtract(updated(error), [slope, 0, 0])),
                    (SLOPE_LOST, np.subtract(updated(error + slope), [slope, 0, 0])),
                    (STARRED, updated(error, alpha * beta)),
                ],
                points=2,
                tolerance=0.02,
                relative=0,
            ),
            "q3_next": Number(
                "the forecast",
                model.means(last, 1)[0],
                {
                    Mistake("the effect just updated", "That one is not due for a year."): (
                        last.level + last.slope + last.season[-1]
                    ),
                    SEASON_LOST: last.level + last.slope,
                },
                added={SLOPE_LOST: last.level + season[1]},
                tolerance=0.02,
                relative=0,
            ),
        },
        hints=[
            "The value was forecast as level + slope + the first effect. Find its error.",
            "Each state takes its share of that one error. The second effect is then due.",
        ],
    )


@sheet.exercise("Forecast from printed states")
def printed(draw: Draw) -> Question:
    alpha, beta = draw.decimal(0.3, 0.6), draw.decimal(0.1, 0.25, 0.05)
    gamma, phi = draw.decimal(0.2, 0.4), draw.choice([0.8, 0.85, 0.9])
    level, slope, sigma = draw.integer(200, 400), draw.integer(3, 9), draw.integer(4, 12)
    season = draw.sample(range(-20, 21, 4), 3)
    season.append(-sum(season))
    h = draw.integer(5, 6)
    model = ETS("A,Ad,A", alpha, beta, gamma, phi, 4)
    mean = model.means(State(level, slope, tuple(season)), h)[-1]
    powers, effect, psi = phi ** np.arange(1, h + 1), season[h - 5], model.psi(h)

    def se(weights: Array) -> float:
        return sigma * float(np.linalg.norm(weights))

    right = se(psi[:h])
    return Question(
        r"""
        A program fits ETS(A,Ad,A) to quarterly data, and prints this.

        <<table>>

        The effects of the next four quarters are $<<season>>$. Find the forecast <<h>> quarters
        ahead, and its standard error.
        """,
        given={
            "alpha": alpha,
            "beta": beta,
            "gamma": gamma,
            "phi": phi,
            "sigma": sigma,
            "level": level,
            "slope": slope,
            "season": season,
            "h": h,
        },
        show={
            "table": tex.table(
                {
                    "name": ["α", "β", "γ", "φ", "σ", "level", "slope"],
                    "value": [alpha, beta, gamma, phi, sigma, level, slope],
                }
            )
        },
        answers={
            "q4_forecast": Number(
                "the forecast",
                mean,
                {
                    UNDAMPED: level + h * slope + effect,
                    LAST_POWER: level + powers[-1] * slope + effect,
                    SEASON_LOST: mean - effect,
                },
                added=[
                    (LATE_DAMPING, level + powers.sum() / phi * slope + effect),
                    (LAST_POWER, level + h * powers[-1] * slope + effect),
                    *(
                        (Mistake("a neighbouring quarter", "Step 5 has step 1's effect."), wrong)
                        for wrong in mean - effect + np.take(season, [h - 6, h - 4])
                    ),
                ],
                tolerance=0.05,
                relative=0,
            ),
            "q4_se": Number(
                "its standard error",
                right,
                {
                    Mistake("γ left out", "After four steps a shock returns through its season."): (
                        se(ETS("A,Ad,N", alpha, beta, phi=phi).psi(h - 1))
                    ),
                    Mistake("one weight too many", "The sum ends with ψ at h − 1."): se(psi),
                    mistakes.VARIANCE_FOR_SD: right**2,
                },
                added={
                    UNDAMPED: se(ETS("A,A,A", alpha, beta, gamma, period=4).psi(h - 1)),
                    Mistake("ψ₀ left out", "The last shock counts in full."): se(psi[1:h]),
                    Mistake("the errors of a random walk", "The weights are not 1."): sigma
                    * h**0.5,
                    mistakes.SD_FOR_VARIANCE: right / sigma**0.5,
                },
                points=2,
            ),
        },
        hints=[
            r"The slope counts $\phi + \dots + \phi^h$ times, and the effects repeat.",
            r"$\psi_j = \alpha + (\phi + \dots + \phi^j)\beta$, and $\psi_4$ has $\gamma$ as well.",
        ],
    )


@sheet.exercise("A season that multiplies")
def multiplies(draw: Draw) -> Question:
    level, slope = draw.integer(20, 50) * 10, draw.integer(4, 12)
    effect = draw.choice([0.7, 0.75, 0.8, 1.2, 1.25, 1.3])
    alpha, sigma = draw.decimal(0.3, 0.7), draw.decimal(0.03, 0.08, 0.01)
    base = level + slope
    mean = base * effect
    x = round(mean * (1 + draw.sign() * draw.decimal(0.04, 0.1, 0.01)))
    model = ETS("M,A,M", alpha, period=2)
    new = model.filter([x], State(level, slope, (effect, 1))).last.level
    reach = 1.96 * sigma * np.array([-1, 1])
    return Question(
        r"""
        An ETS(M,A,M) has the level $<<level>>$ and the slope $<<slope>>$, and next month's effect
        is $<<effect>>$. Its relative errors have $\sigma = <<sigma>>$, and $\alpha = <<alpha>>$.
        Give the 95% interval for next month. That month then brings $<<x>>$. What is the new level?
        """,
        given={
            "level": level,
            "slope": slope,
            "effect": effect,
            "sigma": sigma,
            "alpha": alpha,
            "x": x,
        },
        answers={
            "q5_interval": Numbers(
                "the interval",
                mean * (1 + reach),
                {
                    Mistake("σ in the units of the series", "It is a share of the forecast."): (
                        mean + reach
                    ),
                    SEASON_LOST: base * (1 + reach),
                },
                added={
                    **slips.interval(mean, sigma * mean),
                    SLOPE_LOST: level * effect * (1 + reach),
                    Mistake("σ as a share of the level", "The effect scales the error too."): (
                        mean + base * reach
                    ),
                },
                tolerance=0.1,
                relative=0,
            ),
            "q5_level": Number(
                "the new level",
                new,
                {
                    Mistake("the additive update", "The level changes by α times a percentage."): (
                        base + alpha * (x - mean)
                    ),
                    ERROR_REVERSED: 2 * base - new,
                },
                added={
                    Mistake("the error as a share of the value", "Divide by the forecast."): (
                        base * (1 + alpha * (x - mean) / x)
                    ),
                    SEASON_LOST: base + alpha * (x - base),
                    SLOPE_LOST: level + alpha * (x / effect - level),
                },
                tolerance=0.05,
                relative=0,
            ),
        },
        hints=[
            r"The forecast is (level + slope) × effect. Multiply it by $\sigma$ for its se.",
            r"Level + slope grows by $\alpha$ times the relative error, as a share of itself.",
        ],
    )


@sheet.exercise("The same model in other clothes")
def equivalent(draw: Draw) -> Question:
    alpha, beta = draw.decimal(0.3, 0.9, 0.05), draw.decimal(0.05, 0.25, 0.05)
    theta = ETS("A,A,N", alpha, beta).arma().theta.round(10)
    a, b, phi = draw.decimal(0.3, 0.9), draw.decimal(0.1, 0.3), draw.choice([0.8, 0.9])
    damped = ETS("A,Ad,N", a, b, phi=phi)
    return Question(
        r"""
        An ARIMA(0,2,2) fit gives $\nabla^2 X_t = <<right>>$. Which $\alpha$ and $\beta$ make Holt's
        method give the same forecasts?

        Now go the other way. An ETS(A,Ad,N) has $\alpha = <<a>>$, $\beta = <<b>>$ and
        $\phi = <<phi>>$. Then $(1 - \phi B)\nabla X_t$ is an MA(2). Find its coefficients.
        """,
        given={"theta": theta, "a": a, "b": b, "phi": phi},
        show={"right": tex.lagged([1, *theta], "Z")},
        answers={
            "q6_weights": Numbers(
                r"$[\alpha, \beta]$",
                [alpha, beta],
                {
                    STARRED: [alpha, beta / alpha],
                    mistakes.MA_SIGN: [1 + theta[1], 1 - theta.sum()],
                },
                added={
                    Mistake("the rule for simple smoothing", "With a slope, θ₁ holds β too."): (
                        [1 + theta[0], theta[1]]
                    )
                },
            ),
            "q6_theta": Numbers(
                r"$[\theta_1, \theta_2]$",
                damped.arma().theta,
                {
                    Mistake("no damping", "These are Holt's, for φ = 1. Redo the steps with φb."): (
                        ETS("A,A,N", a, b).arma().theta
                    ),
                    Mistake("ψ for θ", "Multiply ψ(B) by the AR side."): damped.psi(2)[1:],
                },
                added={
                    mistakes.MA_SIGN: -damped.arma().theta,
                    LATE_DAMPING: [a + b - 1 - phi, phi * (1 - a)],
                },
                points=2,
            ),
        },
        hints=[
            r"In Holt's model, $\theta_1 = \alpha + \beta - 2$ and $\theta_2 = 1 - \alpha$.",
            r"With damping, $\nabla X_t = \phi b_{t-1} + e_t + (\alpha - 1)e_{t-1}$, and "
            r"$(1 - \phi B)b_t = \beta e_t$.",
        ],
    )


def _damped(x: Array, alpha: float, beta: float, phi: float, steps: int) -> Array:
    model = ETS("A,A,N" if phi == 1 else "A,Ad,N", alpha, beta, phi=phi)
    return model.means(_last(model, x), steps)


def _last(model: ETS, x: Array) -> State:
    return model.filter(x[2:], State(x[1], x[1] - x[0])).last


def _straight_ahead(x: Array, alpha: float, beta: float, phi: float, steps: int) -> Array:
    """Damped while it learns, and not while it forecasts."""
    model = ETS("A,A,N" if phi == 1 else "A,Ad,N", alpha, beta, phi=phi)
    return ETS("A,A,N", alpha, beta).means(_last(model, x), steps)


@sheet.exercise("The damped trend in code")
def in_code(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, float, float, float, int]]:
        def case(phi: float, steps: int) -> tuple[Array, float, float, float, int]:
            x = np.round(50 + np.cumsum(2 + 2 * draw.normal(draw.integer(6, 10))), 1)
            return x, draw.decimal(0.4, 0.8), draw.decimal(0.1, 0.3), phi, steps

        return {
            "no damping": case(1.0, 3),
            "damped, one step": case(0.8, 1),
            "damped, many steps": case(0.9, draw.integer(4, 8)),
        }

    return Question(
        r"""
        Write a function of an array $x$, the weights $\alpha$, $\beta$ and $\phi$, and a number of
        steps. It returns the array of the damped trend's forecasts. Start at $t = 2$, with the
        level $x_2$ and the slope $x_2 - x_1$, so that the first error is that of $x_3$.
        """,
        answers={
            "q7_damped": Function(
                "the forecasts",
                _damped,
                {
                    STARRED: lambda x, alpha, beta, *rest: _damped(x, alpha, alpha * beta, *rest),
                    UNDAMPED: _straight_ahead,
                    Mistake("φ ignored", "Write φb for each b."): lambda x, a, b, phi, steps: (
                        _damped(x, a, b, 1, steps)
                    ),
                },
                added={
                    Mistake("the last value left out", "Run through all of x."): lambda x, *rest: (
                        _damped(x[:-1], *rest)
                    )
                },
                trials=trials,
                points=2,
            )
        },
        hints=[
            "Loop over `x[2:]`. Find the error first, and then update the level and the slope.",
            "`np.cumsum(phi ** np.arange(1, steps + 1))` holds the sums of the powers.",
        ],
    )


@sheet.exercise("When does the average win?")
def average(draw: Draw) -> Question:
    small = draw.integer(4, 12)
    large, rho = small + draw.integer(1, 6), draw.decimal(0.2, 0.8)
    squares, product = small**2 + large**2, small * large
    variance = (squares + 2 * rho * product) / 4
    limit = (4 * small**2 - squares) / (2 * product)
    once = Mistake("the covariance counted once", "Var(U + V) has 2 Cov(U, V) in it.")
    halved = Mistake("a half that was not squared", "Var(U/2) is Var(U)/4.")
    return Question(
        r"""
        Two unbiased forecasts have errors with the standard deviations $<<small>>$ and $<<large>>$,
        and the correlation $<<rho>>$. Find the RMSE of their mean. Below which correlation would
        the mean beat the better of the two?
        """,
        given={"small": small, "large": large, "rho": rho},
        answers={
            "q8_rmse": Number(
                "the RMSE of the mean",
                variance**0.5,
                {
                    Mistake("the mean of the RMSEs", "That holds only for a correlation of 1."): (
                        (small + large) / 2
                    ),
                    Mistake("errors taken as uncorrelated", "Add twice their covariance."): (
                        squares**0.5 / 2
                    ),
                    mistakes.VARIANCE_FOR_SD: variance,
                },
                added={once: (squares + rho * product) ** 0.5 / 2, halved: (2 * variance) ** 0.5},
            ),
            "q8_limit": Number(
                "the correlation",
                limit,
                {once: 2 * limit},
                added={
                    halved: (2 * small**2 - squares) / (2 * product),
                    Mistake("the worse of the two", "Compare with the smaller variance."): (
                        (4 * large**2 - squares) / (2 * product)
                    ),
                },
            ),
        },
        hints=[
            r"The mean's error is $(e_1 + e_2)/2$, and their covariance is $\rho\sigma_1\sigma_2$.",
            r"Set its variance equal to the smaller of $\sigma_1^2$ and $\sigma_2^2$, and solve.",
        ],
    )

"""Sheet 18: the Kalman filter by hand and in code, gaps, the steady state, and the smoother."""

import numpy as np

from course import local_level
from course.base.checks import Array
from course.homework import Draw, Function, Mistake, Number, Numbers, Question, Sheet, mistakes
from course.theory.local_level import filter_level, steady_gain

sheet = Sheet("sheet_18", "State space and the Kalman filter", format=2)

NO_PREDICT = Mistake("no predict step", "The level has moved since then: add Q to its variance.")
GAIN_REVERSED = Mistake(
    "the gain reversed", "The less sure you were, the more the new value counts."
)
ONE_STEP = Mistake("one step for several", "The level takes a step at every time, observed or not.")
GAPS_CLOSED = Mistake(
    "gaps closed up", "Time passes in a gap: keep the NaN, and predict through it."
)
EXCHANGED = Mistake(
    "Q and R exchanged", "Q is the variance of the level's step, and R of the noise."
)


def _update(a: float, P: float, R: float, x: float) -> float:
    return a + P / (P + R) * (x - a)


@sheet.exercise("One step of the filter")
def one_step(draw: Draw) -> Question:
    Q, R, C = draw.integer(1, 6), draw.integer(8, 30), draw.integer(3, 7)
    m = draw.integer(20, 60)
    x = m + draw.sign() * draw.integer(5, 14)
    P = C + Q
    K = P / (P + R)
    return Question(
        r"""
        A local level has $Q = <<Q>>$ and $R = <<R>>$. Yesterday's filtered level was
        $m = <<m>>$, with the variance $C = <<C>>$. Today you observe $<<x>>$. Find the gain, the
        new filtered level, and its variance.
        """,
        given={"Q": Q, "R": R, "m": m, "C": C, "x": x},
        answers={
            "q1_gain": Number(
                "the gain",
                K,
                {NO_PREDICT: C / (C + R), GAIN_REVERSED: 1 - K},
                added={
                    EXCHANGED: (C + R) / (P + R),
                    Mistake("P over R", "Divide by the innovation's whole variance."): P / R,
                    Mistake("Q for P", "The old level's error is still there."): Q / (Q + R),
                },
            ),
            "q1_level": Number(
                "the level",
                _update(m, P, R, x),
                {NO_PREDICT: _update(m, C, R, x), GAIN_REVERSED: _update(m, R, P, x)},
                added={
                    Mistake("the gain times the value", "It multiplies the surprise."): m + K * x,
                    Mistake("the surprise reversed", "It is the value less the prediction."): (
                        m - K * (x - m)
                    ),
                },
                relative=0,
            ),
            "q1_variance": Number(
                "its variance",
                K * R,
                {
                    NO_PREDICT: C * R / (C + R),
                    Mistake("the variance before the update", "The new value lowers it."): P,
                },
                added={
                    Mistake("K for 1 − K", "The update removes the share K of P."): K * P,
                    Mistake("yesterday's C shrunk", "It is P that the update shrinks."): (1 - K)
                    * C,
                    mistakes.SD_FOR_VARIANCE: (K * R) ** 0.5,
                },
            ),
        },
        hints=["Predict first: the variance grows to $P = C + Q$.", "The gain is $P/(P + R)$."],
    )


@sheet.exercise("Across a gap")
def gap(draw: Draw) -> Question:
    Q, R, C = draw.integer(2, 6), draw.integer(8, 25), draw.integer(3, 7)
    m, missing = draw.integer(30, 90), draw.integer(2, 6)
    x = m + draw.sign() * draw.integer(9, 18)
    P = C + (missing + 1) * Q
    one_short = Mistake("a step too few", "The day of the new reading has its step too.")

    def limits(variance: float) -> Array:
        return m + np.array([-1.96, 1.96]) * variance**0.5

    return Question(
        r"""
        A sensor follows a local level with $Q = <<Q>>$ and $R = <<R>>$. After one reading, the
        filter has $m = <<m>>$ and $C = <<C>>$. The next $<<missing>>$ readings are lost. Give 95%
        limits for the reading after those. It turns out to be $<<x>>$: what is the new level?
        """,
        given={"Q": Q, "R": R, "m": m, "C": C, "missing": missing, "x": x},
        answers={
            "q2_limits": Numbers(
                "the lower and the upper limit",
                limits(P + R),
                {
                    ONE_STEP: limits(C + Q + R),
                    one_short: limits(P - Q + R),
                    Mistake("limits for the level", "A reading has its noise as well."): limits(P),
                },
                added={
                    mistakes.VARIANCE_FOR_SD: limits((P + R) ** 2),
                    Mistake("no C", "The level was not known exactly."): limits(P - C + R),
                },
                tolerance=0.02,
                relative=0,
            ),
            "q2_level": Number(
                "the level",
                _update(m, P, R, x),
                {ONE_STEP: _update(m, C + Q, R, x), one_short: _update(m, P - Q, R, x)},
                added={GAIN_REVERSED: _update(m, R, P, x)},
                relative=0,
            ),
        },
        hints=[
            "At a gap the filter predicts and does not update. Count the predict steps.",
            "The reading's variance is the level's, $P$, plus the noise's.",
        ],
    )


@sheet.exercise("The steady state")
def steady(draw: Draw) -> Question:
    Q, R = draw.integer(1, 9), draw.integer(5, 40)
    q = Q / R
    alpha = steady_gain(q)
    return Question(
        r"""
        A local level has $Q = <<Q>>$ and $R = <<R>>$. At what gain $\alpha$ does its filter settle?
        The series is also an ARIMA(0,1,1): find $\theta$ and $\sigma^2$ of the invertible one.
        """,
        given={"Q": Q, "R": R},
        answers={
            "q3_alpha": Number(
                r"$\alpha$",
                alpha,
                {
                    EXCHANGED: steady_gain(1 / q),
                    Mistake("Q for P", "The old level's error is still there."): Q / (Q + R),
                },
                added={
                    GAIN_REVERSED: 1 - alpha,
                    Mistake("q for α", "Solve α² = q(1 − α)."): q,
                    Mistake("P/R for the gain", "Check the sign before q."): alpha + q,
                },
            ),
            "q3_theta": Number(
                r"$\theta$",
                alpha - 1,
                {mistakes.MA_SIGN: 1 - alpha, Mistake("−α for θ", "θ is α − 1."): -alpha},
                added={
                    mistakes.NON_INVERTIBLE_TWIN: 1 / (alpha - 1),
                    Mistake("ρ(1) for θ", "ρ(1) is θ/(1 + θ²)."): -1 / (q + 2),
                },
            ),
            "q3_sigma2": Number(
                r"$\sigma^2$",
                R / (1 - alpha),
                {
                    mistakes.SERIES_VARIANCE: Q + 2 * R,
                    Mistake("Q + R", "An innovation also holds the last level's error."): Q + R,
                },
                added={Mistake("R for σ²", "The ARIMA's shock is the innovation."): R},
            ),
        },
        hints=[
            r"With $q = Q/R$, the gain solves $\alpha^2 = q(1 - \alpha)$.",
            r"The differences have $\gamma(1) = -R$. For an MA(1), that is $\theta\sigma^2$.",
        ],
    )


@sheet.exercise("Looking back")
def smoother(draw: Draw) -> Question:
    Q = draw.integer(2, 5)
    R = draw.integer(9, 20)
    x = np.array(draw.sample(range(10, 40), 3), float)
    _, (m, C) = filter_level(x, Q, R)
    m, C = m.round(2), C.round(2)
    J = C / (C + Q)

    def backwards(J: Array) -> list[float]:
        second = m[1] + J[1] * (m[2] - m[1])
        return [m[0] + J[0] * (second - m[0]), second]

    return Question(
        r"""
        A local level with $Q = <<Q>>$ was observed three times. The filtered levels were
        $<<m>>$, with the variances $<<C>>$. Find the smoothed levels $s_1$ and $s_2$.
        """,
        given={"Q": Q, "m": m, "C": C},
        answers={
            "q4_smoothed": Numbers(
                "$[s_1, s_2]$",
                backwards(J),
                {
                    Mistake("the next filtered level", "Move towards the next smoothed one."): (
                        m[:2] + J[:2] * np.diff(m)
                    ),
                    Mistake("1 − J for J", "A small Q ties neighbours closely."): backwards(1 - J),
                },
                added={
                    Mistake("the filtered levels", "They ignore the later values."): m[:2],
                    Mistake("the next time's variance", "J at time t uses C at time t."): (
                        backwards(J[1:])
                    ),
                },
                tolerance=0.01,
                relative=0,
                points=2,
            )
        },
        hints=[
            "Start at the end, where $s_3 = m_3$.",
            "$s_t = m_t + J_t(s_{t+1} - m_t)$, with $J_t = C_t/(C_t + Q)$.",
        ],
    )


@sheet.exercise("A hidden slope")
def hidden_slope(draw: Draw) -> Question:
    level, slope = draw.integer(20, 80), draw.integer(1, 6)
    c = draw.integer(2, 4)
    P = np.array([[draw.integer(7, 15), c], [c, draw.integer(3, 5)]])
    R = draw.integer(4, 20)
    x = level + draw.sign() * draw.integer(4, 12)
    a, u, v = np.array([level, slope]), x - level, P[0, 0] + R
    m = a + P[:, 0] / v * u
    unmoved = Mistake("the slope left alone", "Its error is correlated with the innovation.")
    no_noise = Mistake("no R", "The innovation's variance includes the noise.")
    return Question(
        r"""
        In a local linear trend with $R = <<R>>$, today's level and slope were predicted as
        $<<level>>$ and $<<slope>>$. Their errors have the variances $<<of_level>>$ and
        $<<of_slope>>$, and the covariance $<<covariance>>$. You observe $<<x>>$. Update the
        state, and forecast the value three steps after today's.
        """,
        given={"a": a, "P": P, "R": R, "x": x},
        show={
            "level": level,
            "slope": slope,
            "of_level": P[0, 0],
            "of_slope": P[1, 1],
            "covariance": c,
        },
        answers={
            "q5_state": Numbers(
                "the updated [level, slope]",
                m,
                {
                    unmoved: [m[0], slope],
                    no_noise: a + P[:, 0] / P[0, 0] * u,
                    Mistake("the slope's own variance", "The gain is Pg/v: a column of P."): (
                        a + P.diagonal() / v * u
                    ),
                },
                added={
                    Mistake("a second predict step", "The given state is already today's."): (
                        np.array([level + slope, slope]) + P[:, 0] / v * (u - slope)
                    )
                },
                tolerance=0.01,
                relative=0,
                points=2,
            ),
            "q5_forecast": Number(
                "the forecast",
                m[0] + 3 * m[1],
                {unmoved: m[0] + 3 * slope, mistakes.OFF_BY_ONE: m[0] + 2 * m[1]},
                added={Mistake("a flat forecast", "Each step adds the slope."): m[0]},
                tolerance=0.02,
                relative=0,
            ),
        },
        hints=[
            r"Here $\mathbf g' = (1, 0)$, so $P\mathbf g$ is the first column of $P$.",
            r"The gain is $P\mathbf g/v$, where $v$ is the level's variance plus $R$.",
        ],
    )


def _loglik(
    x: Array, Q: float, R: float, *, noise: float = 1, constant: float = 2 * np.pi
) -> float:
    (a, P), _ = filter_level(x, Q, R)
    u, v = (x - a)[1:], P[1:] + noise * R
    return float(-np.nansum(np.log(constant * v) + u**2 / v) / 2)


@sheet.exercise("The likelihood in code")
def likelihood(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple]:
        def series(gaps: list[int]) -> tuple[Array, int, int]:
            x = (draw.normal(12).cumsum() + 2 * draw.normal(12)).round(2)
            x[gaps] = np.nan
            return x, draw.integer(1, 3), draw.integer(4, 9)

        return {"no gaps": series([]), "one gap": series([4]), "a long gap": series([6, 7, 8])}

    wrong = {
        GAPS_CLOSED: lambda x, Q, R: _loglik(x[~np.isnan(x)], Q, R),
        EXCHANGED: lambda x, Q, R: _loglik(x, R, Q),
        Mistake("P for the innovation's variance", "It is P + R."): (
            lambda x, Q, R: _loglik(x, Q, R, noise=0)
        ),
        Mistake("no 2π", "Keep the whole normal density."): (
            lambda x, Q, R: _loglik(x, Q, R, constant=1)
        ),
        Mistake("minus the log-likelihood", "Return log L itself."): (
            lambda x, Q, R: -_loglik(x, Q, R)
        ),
    }
    return Question(
        r"""
        Write a function of `x`, `Q` and `R` that returns the log-likelihood of a local level. Start
        the filter from the first value, which is never missing and adds no term. A later NaN is a
        gap.
        """,
        answers={"q6_loglik": Function(r"$\log L$", _loglik, wrong, trials=trials, points=3)},
        hints=[
            "Keep $m$ and $C$. At each time add $Q$ to $C$; update only if there is a value.",
            r"Each value adds $-\frac12(\log 2\pi v + u^2/v)$, where $v = P + R$.",
        ],
    )


@sheet.exercise("A sensor with gaps")
def sensor(draw: Draw) -> Question:
    n = 120
    x = (50 + 2 * draw.normal(n).cumsum() + 4 * draw.normal(n)).round(1)
    first = draw.integer(40, 70)
    x[first : first + 15] = np.nan
    t = first + 8
    fitted, closed = local_level(x), local_level(x[~np.isnan(x)])
    draw.require(0.2 < fitted.alpha < 0.7)
    pair = [fitted.level_variance, fitted.noise_variance]
    return Question(
        r"""
        `q7.x` holds 120 readings, of which 15 in a row are missing. Fit a local level by maximum
        likelihood. Give its two variances. Then give your best estimate of the level at
        $t = <<t>>$, counting from 1, and its standard error.
        """,
        given={"x": x, "t": t},
        answers={
            "q7_variances": Numbers(
                "$[Q, R]$",
                pair,
                {EXCHANGED: pair[::-1], mistakes.SD_FOR_VARIANCE: np.sqrt(pair)},
                added={GAPS_CLOSED: [closed.level_variance, closed.noise_variance]},
                tolerance=0.05,
            ),
            "q7_level": Number(
                "the level",
                fitted.smoothed[t - 1],
                {
                    Mistake("the filtered level", "Use the later readings too."): fitted.filtered[
                        t - 1
                    ]
                },
                added={mistakes.OFF_BY_ONE: fitted.smoothed[t]},
                tolerance=0.05,
                relative=0,
            ),
            "q7_se": Number(
                "its standard error",
                fitted.smoothed_se[t - 1],
                {
                    Mistake("the filter's error", "The smoother's is smaller."): (
                        fitted.filtered_se[t - 1]
                    ),
                    mistakes.VARIANCE_FOR_SD: fitted.smoothed_se[t - 1] ** 2,
                },
                added={
                    Mistake("one step for the error", "Errors build up in a gap."): pair[0] ** 0.5
                },
                tolerance=0.02,
            ),
        },
        hints=[
            "`course.local_level` takes NaN as a gap.",
            "Its `smoothed` and `smoothed_se` are arrays, which count from 0.",
        ],
    )

"""Sheet 14: regression with correlated errors, interventions, a leading series, and gaps."""

import numpy as np

from course import fit, sample_acf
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
    tex,
)
from course.regressors import trend

sheet = Sheet("sheet_14", "Regression with ARMA errors, and gaps", format=2)

NOT_WHITENED = Mistake("ordinary least squares", "It ignores the correlation of the errors.")
ONLY_Y = Mistake("only y whitened", "Apply the same filter to every term of the equation.")
FIRST_DROPPED = Mistake("the first row dropped", "Keep it, multiplied by √(1 − φ²).")
FIRST_UNSCALED = Mistake("the first row not rescaled", "Its error has the variance σ²/(1 − φ²).")
VARIANCE_FOR_SIGMA = Mistake("σ² for σ", "The question gives the variance of the shocks.")
ESTIMATED_SIGMA = Convention(
    "σ² from the residuals", "R's lm and statsmodels' GLS estimate it. Here it is given."
)
STUCK = Convention(
    "a search stuck at φ = 1",
    "R's arima sometimes ends there, far from the maximum, with a very large standard error for "
    "the slope. Give it transform.pars = FALSE.",
)


def _significance(chosen: bool, _: bool) -> Mistake:
    if chosen:
        return Mistake(
            "too small a standard error", "Compare the slope with 1.96 true standard errors."
        )
    return Mistake("a real trend missed", "Its size, whatever its sign, exceeds 1.96 errors.")


def _whiten(v: Array, phi: float, first: float | None = None) -> Array:
    scale = np.sqrt(1 - phi**2) if first is None else first
    return np.concatenate([scale * v[:1], v[1:] - phi * v[:-1]])


def _slope(r: Array, y: Array) -> float:
    return float(r @ y / (r @ r))


@sheet.exercise("An honest standard error")
def honest_error(draw: Draw) -> Question:
    phi, se = draw.decimal(0.3, 0.85, 0.05), draw.decimal(0.2, 0.9, 0.01)
    factor = (1 + phi) / (1 - phi)
    slope = round(draw.choice([1.3, 1.6, 2.4, 2.9]) * se * factor**0.5, 1)
    draw.require(slope / se > 2.2)
    return Question(
        r"""
        Least squares fits a line to a long series, and reports the slope $<<slope>>$ with standard
        error $<<se>>$. The residuals look like an AR(1) with $\phi = <<phi>>$. Find the slope's
        true standard error, approximately. Is the trend significant at the 5% level?
        """,
        given={"slope": slope, "se": se, "phi": phi},
        answers={
            "q1_se": Number(
                "the standard error",
                se * factor**0.5,
                {
                    Mistake("no square root", "The ratio is one of variances."): se * factor,
                    Mistake(
                        "the ratio upside down", "Positive correlation makes a trend less certain."
                    ): se / factor**0.5,
                    Mistake("only lag 1", "An AR(1) is correlated at every lag: sum them all."): se
                    * (1 + 2 * phi) ** 0.5,
                },
                added={
                    Mistake(
                        "the variance of an AR(1)", "The residuals' variance holds that already."
                    ): se / (1 - phi**2) ** 0.5,
                    Mistake("a lost 2", "Each lag counts twice."): se / (1 - phi) ** 0.5,
                    Mistake("σ for √γ(0)", "The reported error uses γ(0)."): se / (1 - phi),
                    Mistake("no correction", "This is the reported one."): se,
                    mistakes.VARIANCE_FOR_SD: se**2 * factor,
                },
                points=2,
            ),
            "q1_real": Choice(
                "whether it is significant",
                slope / se > 1.96 * factor**0.5,
                otherwise=_significance,
            ),
        },
        hints=[
            r"For a trend, the variance is too small by the factor $1 + 2\sum_{h \ge 1}\rho(h)$.",
            r"Sum the geometric series, and take a square root.",
        ],
    )


@sheet.exercise("Whiten by hand")
def by_hand(draw: Draw) -> Question:
    phi, sigma2 = draw.sign() * draw.choice([0.6, 0.8]), draw.choice([4, 9, 16, 25])
    r = np.array(draw.sample(range(1, 10), 3))
    y = draw.integer(2, 4) * r + np.array([draw.sign() * draw.integer(1, 6) for _ in r])
    rw, yw = _whiten(r, phi), _whiten(y, phi)
    firsts = {
        FIRST_UNSCALED: 1,
        FIRST_DROPPED: 0,
        Mistake("the first row divided", "Multiply it by √(1 − φ²)."): (1 - phi**2) ** -0.5,
        Mistake("a lost square root", "The first row's factor is √(1 − φ²)."): 1 - phi**2,
    }
    rows = {m: (_whiten(r, phi, c), _whiten(y, phi, c)) for m, c in firsts.items()}
    rows |= {mistakes.AR_SIGN: (_whiten(r, -phi), _whiten(y, -phi)), NOT_WHITENED: (r, y)}
    se = np.sqrt(sigma2 / (rw @ rw))
    fed_back = yw[1] + phi * (y[0] - yw[0])

    def estimated(a: Array, b: Array) -> float:
        return float(np.sqrt(np.sum((b - _slope(a, b) * a) ** 2) / (len(a) - 1) / (a @ a)))

    return Question(
        r"""
        In $Y_t = \beta r_t + X_t$, with no constant, the errors are an AR(1) with $\phi = <<phi>>$
        and $\sigma^2 = <<sigma2>>$. The regressor is $<<r>>$, and the data are $<<y>>$. Whiten the
        data, the first value included. Find the GLS estimate of $\beta$ and its standard error.
        """,
        given={"phi": phi, "sigma2": sigma2, "r": r, "y": y},
        answers={
            "q2_white": Numbers(
                "$[y_1^*, y_2^*, y_3^*]$",
                yw,
                added={m: b for m, (_, b) in rows.items()}
                | {
                    Mistake(
                        "a whitened value subtracted", "Subtract φ times the original value."
                    ): [yw[0], fed_back, y[2] - phi * fed_back]
                },
            ),
            "q2_beta": Number(
                r"$\hat\beta$",
                _slope(rw, yw),
                {ONLY_Y: _slope(r, yw)},
                added={m: _slope(a, b) for m, (a, b) in rows.items()},
                relative=0,
            ),
            "q2_se": Number(
                "its standard error",
                se,
                {mistakes.VARIANCE_FOR_SD: se**2, mistakes.FORGOTTEN_SIGMA2: se / sigma2**0.5},
                added=[
                    (VARIANCE_FOR_SIGMA, se * sigma2**0.5),
                    (mistakes.SERIES_VARIANCE, se / np.sqrt(1 - phi**2)),
                    *((m, np.sqrt(sigma2 / (a @ a))) for m, (a, _) in rows.items()),
                    (ESTIMATED_SIGMA, estimated(rw, yw)),
                    (ESTIMATED_SIGMA, estimated(rw[1:], yw[1:])),
                ],
                tolerance=0.001,
            ),
        },
        hints=[
            r"Multiply the first row by $\sqrt{1 - \phi^2}$. From each later one, subtract $\phi$ "
            "times the original row before it.",
            r"Then $\hat\beta = \sum r^*y^*/\sum r^{*2}$, with variance $\sigma^2/\sum r^{*2}$.",
        ],
    )


@sheet.exercise("Forecast from the printed fit")
def from_output(draw: Draw) -> Question:
    phi, sigma2 = draw.decimal(0.4, 0.9), draw.integer(2, 9)
    mu, beta, error = draw.integer(10, 40), draw.integer(2, 5), draw.sign() * draw.integer(2, 8)
    last, *future = draw.sample(range(1, 10), 3)
    y, line, fade = mu + beta * last + error, mu + beta * np.array(future), phi ** np.arange(1, 3)
    first, se = line[0] + phi * y, np.sqrt(sigma2 * (1 + phi**2))
    return Question(
        r"""
        R's `arima(y, c(1, 0, 0), xreg = r)` prints `ar1` $<<phi>>$, `intercept` $<<mu>>$, `r`
        $<<beta>>$ and `sigma^2` $<<sigma2>>$. The last observation is $y_n = <<y>>$, with
        $r_n = <<last>>$. The next two values of the regressor will be $<<future>>$. Forecast one
        and two steps ahead, and give the second forecast's standard error, taking the fit as exact.
        """,
        given={
            "phi": phi,
            "mu": mu,
            "beta": beta,
            "sigma2": sigma2,
            "y": y,
            "last": last,
            "future": np.array(future),
        },
        answers={
            "q3_forecasts": Numbers(
                "the two forecasts",
                line + fade * error,
                {
                    Mistake("the regression alone", "The last error fades slowly: add it."): line,
                    Mistake(
                        "a lagged Y for a lagged error",
                        "φ multiplies the last error, y − μ − βr, and not y itself.",
                    ): [first, line[1] + phi * first],
                    Mistake("φ at both steps", "The error fades at each step."): line + phi * error,
                },
                added={
                    mistakes.AR_SIGN: line + fade * error * [-1, 1],
                    Mistake("the error's sign", "It is observed minus fitted."): line
                    - fade * error,
                    Mistake("βr left in the error", "Subtract the whole regression from y."): line
                    + fade * (y - mu),
                    Mistake(
                        "R's intercept taken for c", "Whatever its name, it is the mean μ."
                    ): line + fade * error + (1 - fade) * mu * phi / (1 - phi),
                    mistakes.FORGOTTEN_MEAN: line + fade * (error + mu),
                    Mistake(
                        "the last regressor kept", "Each forecast uses its own time's regressor."
                    ): y - error + fade * error,
                },
                points=2,
                relative=0,
            ),
            "q3_se": Number(
                "the standard error at two steps",
                se,
                {
                    mistakes.VARIANCE_FOR_SD: se**2,
                    Mistake("the one-step error", "Two shocks are still to come."): sigma2**0.5,
                },
                added={
                    Mistake("a lost square", "Var(φZ) = φ²σ²."): np.sqrt(sigma2 * (1 + phi)),
                    Mistake("the stationary variance", "That is the error far ahead."): np.sqrt(
                        sigma2 / (1 - phi**2)
                    ),
                    Mistake("a random walk's error", "The first shock fades."): (2 * sigma2) ** 0.5,
                    mistakes.FORGOTTEN_SIGMA2: se / sigma2**0.5,
                    VARIANCE_FOR_SIGMA: se * sigma2**0.5,
                },
            ),
        },
        hints=[
            r"The model is $Y_t = \mu + \beta r_t + X_t$. Find the last error $x_n$ first.",
            "Forecast $X$ as an AR(1), and add the regression at the future times.",
        ],
    )


@sheet.exercise("An effect that builds up")
def intervention(draw: Draw) -> Question:
    beta, delta = draw.sign() * draw.decimal(0.08, 0.25, 0.01), draw.decimal(0.4, 0.8, 0.05)
    k, limit = draw.integer(2, 3), beta / (1 - delta)
    after = limit * (1 - delta ** (k + 1))
    log_scale = Mistake("a change of the logarithm", "A change b multiplies the series by eᵇ.")
    return Question(
        r"""
        A new rule starts in month $T$. Its effect $m_t$ on the *logarithm* of sales is 0 before
        $T$, and follows $m_t = <<recursion>>$ from $T$ on. Find $m_{T+<<k>>}$. By how many per cent
        do sales change in the long run? A fall is negative.
        """,
        given={"beta": beta, "delta": delta, "k": k},
        show={"recursion": tex.terms((delta, "m_{t-1}"), (beta, ""))},
        answers={
            "q4_effect": Number(
                "the effect on the logarithm",
                after,
                {
                    Mistake("a month too few", "The effect starts in month T itself."): after
                    - beta * delta**k,
                    Mistake("a pulse for a step", "The constant enters every month."): beta
                    * delta**k,
                },
                added={
                    Mistake("a month too many", "Month T has the constant alone."): delta * after
                    + beta,
                    Mistake("the long run", "It has not got there yet."): limit,
                    Mistake("no fading", "Only a part of last month's effect stays."): beta
                    * (k + 1),
                },
                tolerance=0.001,
            ),
            "q4_percent": Number(
                "the change in per cent",
                100 * np.expm1(limit),
                {
                    log_scale: 100 * limit,
                    Mistake("the first month", "Let the effect settle."): 100 * np.expm1(beta),
                },
                added=[
                    (log_scale, limit),
                    (log_scale, 100 * beta),
                    (Mistake("the new level", "Subtract 100 for the change."), 100 * np.exp(limit)),
                    (Mistake("a share", "Give it in per cent."), np.expm1(limit)),
                    (
                        Mistake("1 + δ for 1 − δ", "Solve m = δm + β."),
                        100 * np.expm1(beta / (1 + delta)),
                    ),
                ],
                tolerance=0.05,
            ),
        },
        hints=[
            "Run the recursion from $m_{T-1} = 0$. In the long run, $m_t = m_{t-1}$.",
            "Adding $m$ to a logarithm multiplies the series by $e^m$.",
        ],
    )


@sheet.exercise("A smeared lead")
def lead(draw: Draw) -> Question:
    phi, beta, delay = draw.decimal(0.5, 0.9), draw.sign() * draw.integer(2, 4), draw.integer(2, 4)
    gamma0, noise = draw.integer(2, 5), draw.integer(5, 30)
    h = np.array([-1, delay])
    covariance, var_y = beta * gamma0 * phi ** abs(h - delay), beta**2 * gamma0 + noise
    rho = covariance / np.sqrt(var_y * gamma0)

    def with_variances(r: float, y: float) -> Array:
        return beta * phi ** abs(h - delay) * np.sqrt(r / y)

    wide = gamma0 / (1 - phi**2)
    return Question(
        r"""
        $Y_t = <<beta>>\,r_{t-<<delay>>} + X_t$. The input $r$ is an AR(1) with $\phi = <<phi>>$ and
        $\operatorname{Var} r_t = <<gamma0>>$. The error $X$ is independent of it, with variance
        $<<noise>>$. Find $\rho_{Yr}(h) = \operatorname{Corr}(Y_{t+h}, r_t)$ at $h = -1$ and at
        $h = <<delay>>$. Why is the first not 0, though $Y$ has no effect on $r$?
        """,
        given={"phi": phi, "beta": beta, "delay": delay, "gamma0": gamma0, "noise": noise},
        answers={
            "q5_ccf": Numbers(
                "the two cross-correlations",
                rho,
                {
                    mistakes.ACVF_FOR_ACF: covariance,
                    Mistake("the CCF mirrored", "Y is taken h steps later than r."): rho[1]
                    * phi ** abs(h + delay),
                    Mistake("a white input", "r is correlated with its own past."): [0, rho[1]],
                },
                added={
                    Mistake("β for β²", "Var(βr) = β² Var(r)."): with_variances(
                        gamma0, abs(beta) * gamma0 + noise
                    ),
                    Mistake("X left out", "It adds to the variance of Y."): with_variances(
                        gamma0, var_y - noise
                    ),
                    Mistake("X for Y", "βr adds to the variance of Y."): with_variances(
                        gamma0, noise
                    ),
                    Mistake(
                        "the shocks' variance", "The variance given is that of r itself."
                    ): with_variances(wide, beta**2 * wide + noise),
                    Mistake("no square root", "Divide by both standard deviations."): covariance
                    / (var_y * gamma0),
                    Mistake("the wrong distance", "Count the steps between the two r's."): [
                        rho[1] * phi ** (delay - 1),
                        rho[1],
                    ],
                },
                points=2,
            )
        },
        hints=[
            "Write $Y_{t+h}$ out. Its covariance with $r_t$ is an autocovariance of $r$, times "
            r"$\beta$.",
            r"$\operatorname{Var} Y = \beta^2\operatorname{Var} r + \operatorname{Var} X$.",
        ],
    )


@sheet.exercise("Fill the gap")
def gap(draw: Draw) -> Question:
    phi, sigma2 = draw.sign() * draw.decimal(0.3, 0.8), draw.integer(2, 9)
    mu = 10 * draw.integer(1, 6)
    d = np.array(draw.sample([k for k in range(-9, 10) if k], 4))
    weight, se = phi / (1 + phi**2), np.sqrt(sigma2 / (1 + phi**2))
    near = d[1] + d[2]
    one_side = Mistake("a forecast from the past alone", "The next value tells as much.")
    return Question(
        r"""
        An AR(1) has mean $<<mu>>$, $\phi = <<phi>>$ and $\sigma^2 = <<sigma2>>$. The values
        $x_1, x_2, x_4, x_5$ are $<<x>>$, and $x_3$ is missing. Find its best linear interpolation,
        and the standard error of that.
        """,
        given={"phi": phi, "sigma2": sigma2, "mu": mu, "x": mu + d},
        answers={
            "q6_value": Number(
                "the interpolation",
                mu + weight * near,
                {
                    one_side: mu + phi * d[1],
                    Mistake("the midpoint", "That is best only for a random walk."): mu + near / 2,
                    mistakes.FORGOTTEN_MEAN: weight * (2 * mu + near),
                },
                added={
                    Mistake("the mean of two forecasts", "The neighbours are correlated too."): mu
                    + phi * near / 2,
                    Mistake("a lost divisor", "Divide by 1 + φ²."): mu + phi * near,
                    Mistake("1 − φ² for 1 + φ²", "Expand the two squares."): mu
                    + phi * near / (1 - phi**2),
                    Mistake("the mean not added back", "This is a deviation."): weight * near,
                    mistakes.AR_SIGN: mu - weight * near,
                },
                points=2,
                relative=0,
            ),
            "q6_se": Number(
                "its standard error",
                se,
                {one_side: sigma2**0.5, mistakes.VARIANCE_FOR_SD: se**2},
                added={
                    Mistake(
                        "the two-step forecast error", "Two neighbours make the error smaller."
                    ): np.sqrt(sigma2 * (1 + phi**2)),
                    Mistake("the stationary variance", "The neighbours help."): np.sqrt(
                        sigma2 / (1 - phi**2)
                    ),
                    mistakes.FORGOTTEN_SIGMA2: se / sigma2**0.5,
                    VARIANCE_FOR_SIGMA: se * sigma2**0.5,
                },
            ),
        },
        hints=[
            "Work in deviations from the mean. Which shocks hold $x_3$?",
            r"Only the two neighbours matter, each with the weight $\phi/(1 + \phi^2)$.",
        ],
    )


def _gls(y: Array, r: Array, phi: float, first: float | None = None) -> Array:
    design = np.column_stack([np.ones(len(r)), r])
    return np.asarray(np.linalg.lstsq(_whiten(design, phi, first), _whiten(y, phi, first))[0])


@sheet.exercise("Generalised least squares in code")
def in_code(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, Array, float]]:
        return {
            "a trend": (draw.series(20, [0.8], mean=5), np.arange(1.0, 21), 0.8),
            "a step": (draw.series(12, [0.5], mean=9), np.repeat([0.0, 1.0], 6), 0.5),
            "a negative φ": (draw.series(8, mean=3), draw.series(8), -0.6),
        }

    def raw_constant(y: Array, r: Array, phi: float) -> Array:
        design = np.column_stack([np.ones(len(r)), _whiten(r, phi)])
        return np.asarray(np.linalg.lstsq(design, _whiten(y, phi))[0])

    return Question(
        r"""
        Write `q7_gls(y, r, phi)`. For arrays `y` and `r`, it returns the GLS estimates
        $(\hat\mu, \hat\beta)$ in $Y_t = \mu + \beta r_t + X_t$, where $X$ is an AR(1) with this
        $\phi$. Use every row, and numpy only.
        """,
        answers={
            "q7_gls": Function(
                "the two estimates",
                _gls,
                {
                    NOT_WHITENED: lambda y, r, phi: _gls(y, r, 0),
                    FIRST_DROPPED: lambda y, r, phi: _gls(y, r, phi, 0),
                    FIRST_UNSCALED: lambda y, r, phi: _gls(y, r, phi, 1),
                    ONLY_Y: lambda y, r, phi: _gls(_whiten(y, phi), r, 0),
                    Mistake(
                        "a constant not whitened", "The column of ones is a regressor too."
                    ): raw_constant,
                    mistakes.AR_SIGN: lambda y, r, phi: _gls(y, r, -phi),
                },
                trials=trials,
                points=3,
            )
        },
        hints=[
            "Make a matrix with a column of ones and the column `r`. Whiten its rows, and `y`.",
            "`np.linalg.lstsq(matrix, vector)[0]` does least squares.",
        ],
    )


def _other_errors(x: Array, estimates: Array) -> tuple[float, float]:
    """The slope's standard error from the curvature, as in R, and as in statsmodels.

    That takes the outer product of each observation's gradient. `estimates` are μ, β, φ and σ².
    """
    t = np.flatnonzero(~np.isnan(x)) + 1
    steps = 1e-4 * np.diag([1, 0.01, 1, estimates[3]])

    def terms(b: Array) -> Array:
        error, fade = x[t - 1] - b[0] - b[1] * t, np.append(0, b[2] ** np.diff(t))
        variance = b[3] * (1 - fade**2) / (1 - b[2] ** 2)
        return -(np.log(variance) + (error - fade * np.roll(error, 1)) ** 2 / variance) / 2

    def scores(b: Array) -> Array:
        return np.array([(terms(b + e) - terms(b - e)) / (2 * e.sum()) for e in steps])

    curvature = np.array(
        [(scores(estimates - e) - scores(estimates + e)).sum(axis=1) / (2 * e.sum()) for e in steps]
    )
    outer = scores(estimates) @ scores(estimates).T
    return np.linalg.inv(curvature)[1, 1] ** 0.5, np.linalg.inv(outer)[1, 1] ** 0.5


@sheet.exercise("A trend, with gaps")
def whole_analysis(draw: Draw) -> Question:
    t, slope = np.arange(1, 81), draw.sign() * draw.decimal(0.02, 0.45, 0.01)
    x = np.round(draw.series(80, [draw.decimal(0.6, 0.8)], sigma2=36, mean=200) + slope * t, 1)
    x[draw.sample(range(2, 78), 24)] = np.nan
    seen = ~np.isnan(x)
    f = fit(x, (1, 0, 0), regressors=trend(), gaps="keep")
    beta, se = f.beta[0], f.beta_se[0]
    draw.require(abs(beta / se) < 1.5 or abs(beta / se) > 3)
    white = fit(x, (0, 0, 0), regressors=trend(), gaps="keep")
    phi, left = f.model.phi[0], x - white.model.mean - white.beta[0] * t
    in_two_steps = fit(left, (1, 0, 0), gaps="keep").model.phi[0]
    draw.require(abs(in_two_steps - phi) > 0.0028)  # Seldom so: ask before the other fits.
    two_steps = Mistake(
        "the line first, and the AR(1) afterwards", "Fit both together: each changes the other."
    )
    reported = white.beta_se[0] * np.sqrt(56 / 54)  # A regression divides by n − 2.
    in_r, in_statsmodels = _other_errors(
        x, np.array([f.model.mean, beta, *f.model.phi, f.model.sigma2])
    )
    others = {
        NOT_WHITENED: white,
        Mistake("gaps closed up", "That moves the later values in time."): fit(
            x[seen], (1, 0, 0), regressors=trend()
        ),
        Mistake("gaps filled with lines", "Filled values are too smooth: keep the gaps."): fit(
            np.interp(t, t[seen], x[seen]), (1, 0, 0), regressors=trend()
        ),
        Mistake(
            "gaps filled with the last value", "That invents flat stretches: keep the gaps."
        ): fit(x[np.maximum.accumulate((t - 1) * seen)], (1, 0, 0), regressors=trend()),
        Mistake("gaps filled with the mean", "That ignores the neighbours: keep the gaps."): fit(
            np.where(seen, x, x[seen].mean()), (1, 0, 0), regressors=trend()
        ),
    }

    def stuck(chosen: float, right: float) -> Mistake | None:
        return STUCK if right == se and chosen > 3 * se and abs(chosen - beta) > 0.005 else None

    return Question(
        r"""
        `q8.x` holds 80 yearly values, of which 24 are missing. Fit a line with AR(1) errors by
        exact maximum likelihood. Give $\hat\phi$, and the slope per year with its standard error.
        Is the trend significant at the 5% level?

        If you use R, give `arima` the argument `transform.pars = FALSE`. Its default search
        sometimes sticks at $\phi = 1$.
        """,
        given={"x": x},
        answers={
            "q8_phi": Number(
                r"$\hat\phi$",
                phi,
                added=[
                    (two_steps, in_two_steps),
                    (
                        Mistake("the ACF of the residuals", "With gaps, use the likelihood."),
                        sample_acf(left[seen], 1)[1],
                    ),
                    *((m, other.model.phi[0]) for m, other in others.items() if other.model.p),
                    (
                        Mistake("no line", "Fit the trend together with the AR(1)."),
                        fit(x, (1, 0, 0), gaps="keep").model.phi[0],
                    ),
                ],
                otherwise=lambda chosen, _: STUCK if 0.995 < chosen <= 1 else None,
                tolerance=0.001,
            ),
            "q8_line": Numbers(
                "the slope and its standard error",
                [beta, se],
                added=[
                    *((m, [other.beta[0], other.beta_se[0]]) for m, other in others.items()),
                    (NOT_WHITENED, [white.beta[0], reported]),
                    (two_steps, [white.beta[0], reported * np.sqrt((1 + phi) / (1 - phi))]),
                ],
                otherwise=stuck,
                also={
                    "This is R's standard error.": [beta, in_r],
                    "This is statsmodels' default standard error.": [beta, in_statsmodels],
                },
                points=2,
                tolerance=0.001,
            ),
            "q8_real": Choice(
                "whether it is significant", bool(abs(beta / se) > 1.96), otherwise=_significance
            ),
        },
        hints=[
            '`fit` takes `regressors=course.regressors.trend()` and `gaps="keep"`.',
            "The fit has `.beta`, `.beta_se` and `.model.phi`.",
        ],
    )

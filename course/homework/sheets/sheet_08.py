"""Sheet 8: the Gaussian likelihood, its maximum, and the precision of the estimates."""

from functools import cache

import numpy as np

from course import ARMA, asymptotic_covariance, fit, information_matrix
from course.base.checks import Array
from course.homework import (
    Convention,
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
)
from course.homework.sheets.common import with_noise
from course.theory.likelihood import prediction_errors
from course.theory.weights import power_series

sheet = Sheet("sheet_08", "Maximum likelihood")

OTHER_SUM = Mistake(
    "the other sum of squares", "S has a term for the first value; the conditional sum has none."
)
LOG_R_LOST = Mistake(
    "the log r terms left out", "A wide predictive density is a low one: that costs likelihood too."
)
SECOND_TERM_SIGN = Mistake(
    "the wrong sign on the second term", "That term is a penalty: it grows as φ nears ±1."
)
LOG_R_NOT_DIVIDED = Mistake(
    "log r not divided by n", "ℓ holds the mean of the log r terms, not their sum."
)
S_NOT_DIVIDED = Mistake("S for S/n", "The estimate of σ² is S divided by the number of values.")
YULE_WALKER = Mistake(
    "the Yule–Walker estimate",
    "That one matches autocovariances. Minimise the criterion that is named.",
)
FORGOTTEN_TWO_PI = Mistake("a forgotten 2π", "Each normal density has the factor 1/√(2πv).")
CONDITIONAL = Mistake(
    "the conditional likelihood",
    "The exact one takes nothing before the start as zero: use the innovations and their r.",
)
MINUS_TWO_LOG_L = Mistake("−2 log L for log L", "Each term has the factor −1/2.")


def _five_values(draw: Draw) -> Array:
    """A short series that starts far enough from zero for its first value to matter."""
    while True:
        x = np.array([draw.sign() * draw.integer(2, 4), *(draw.integer(-4, 4) for _ in range(4))])
        if 0.3 * (x @ x) < abs(x[1:] @ x[:-1]) < 0.95 * (x[1:-1] @ x[1:-1]):
            return x


@sheet.exercise("Score one value of φ")
def score_one(draw: Draw) -> Question:
    x = _five_values(draw)
    phi = float(np.sign(x[1:] @ x[:-1])) * draw.decimal(0.4, 0.8)
    errors, r = prediction_errors(ARMA([phi]), x)
    conditional, full = errors[1:] @ errors[1:], errors @ (errors / r)
    ell = np.log(full / 5) + np.log(r).mean()
    return Question(
        r"""
        The values $<<x>>$ come from a Gaussian AR(1) whose mean is known to be zero. At
        $\phi = <<phi>>$, find the conditional and the unconditional sum of squares, and the
        criterion $\ell$ that the maximum likelihood estimate minimises.
        """,
        given={"x": x, "phi": phi},
        answers={
            "q1_sums": Numbers(
                "$[S_c, S]$",
                [conditional, full],
                {
                    Mistake(
                        "a first value that was not weighted",
                        "The first value has a larger variance than a shock, so its square counts "
                        "for less.",
                    ): [conditional, errors @ errors]
                },
                added=[
                    (OTHER_SUM, [errors @ errors, full]),
                    (
                        Mistake(
                            "the first value weighted upside down",
                            "Its square is divided by its r, which is 1/(1 − φ²).",
                        ),
                        [conditional, errors @ (errors * r)],
                    ),
                    (mistakes.UNSQUARED, [conditional, conditional + (1 - phi) * x[0] ** 2]),
                    (mistakes.AR_SIGN, np.array([conditional, full]) + 4 * phi * x[1:] @ x[:-1]),
                ],
            ),
            "q1_ell": Number(
                r"$\ell$",
                ell,
                {
                    LOG_R_LOST: np.log(full / 5),
                    mistakes.N_MINUS_ONE: ell + np.log(5 / 4),
                    SECOND_TERM_SIGN: ell - 2 * np.log(r).mean(),
                },
                added={
                    LOG_R_NOT_DIVIDED: np.log(full / 5 * r[0]),
                    OTHER_SUM: ell + np.log(conditional / full),
                    mistakes.COMMON_LOGARITHM: ell / np.log(10),
                    S_NOT_DIVIDED: ell + np.log(5),
                    Mistake(
                        "the log-likelihood for ℓ",
                        "ℓ is its short form, without the constants and the factor −n/2.",
                    ): -2.5 * (ell + 1 + np.log(2 * np.pi)),
                },
            ),
        },
        hints=[
            r"Predict each of the last four values by $\phi$ times the one before.",
            r"The first value has no past. Its variance is $\sigma^2/(1 - \phi^2)$. "
            r"Logarithms are natural.",
        ],
    )


@sheet.exercise("Three estimates from five values")
def three_estimates(draw: Draw) -> Question:
    x = _five_values(draw)
    products, inner = x[1:] @ x[:-1], x[1:-1] @ x[1:-1]
    d = x - x.mean()
    conditional, by_moments = products / (inner + x[0] ** 2), products / (x @ x)

    def least_ell(n: int) -> float:
        """The zero in (−1, 1) of the derivative of n log S − log(1 − φ²).

        Here S = Σx² − 2φ·products + φ²·inner.
        """
        cubic = [(n - 1) * inner, (2 - n) * products, -n * inner - x @ x, n * products]
        return min(np.roots(cubic).real, key=abs)

    return Question(
        r"""
        Estimate $\phi$ for an AR(1) with mean zero from the values $<<x>>$. Use algebra for the two
        kinds of least squares, and a fine grid of values of $\phi$ for maximum likelihood.
        """,
        given={"x": x},
        answers={
            "q2_conditional": Number(
                r"the $\phi$ that minimises $S_c$",
                conditional,
                {YULE_WALKER: by_moments},
                added=[
                    (OTHER_SUM, products / inner),
                    (mistakes.MEAN_SUBTRACTED, d[1:] @ d[:-1] / (d[:-1] @ d[:-1])),
                    (
                        mistakes.MEAN_SUBTRACTED,
                        np.cov(x[1:], x[:-1])[0, 1] / x[:-1].var(ddof=1) if x[:-1].var() else None,
                    ),
                    (
                        Mistake(
                            "a regression on the later value",
                            "Each value is predicted from the one before.",
                        ),
                        products / (x[1:] @ x[1:]) if abs(x[0]) != abs(x[-1]) else None,
                    ),
                ],
            ),
            "q2_unconditional": Number(
                r"the $\phi$ that minimises $S$",
                products / inner,
                added={
                    OTHER_SUM: conditional,
                    YULE_WALKER: by_moments,
                    mistakes.LOST_SIGN: products / (inner + 2 * x[0] ** 2),
                },
            ),
            "q2_mle": Number(
                r"the $\phi$ that minimises $\ell$",
                least_ell(5),
                {LOG_R_LOST: products / inner},
                added={
                    OTHER_SUM: conditional,
                    YULE_WALKER: by_moments,
                    LOG_R_NOT_DIVIDED: least_ell(1),
                    SECOND_TERM_SIGN: 0.999 * np.sign(products),
                    Convention(
                        "a fitted mean",
                        "fit, R's arima and statsmodels' ARIMA fit a mean unless told not to. "
                        "Here it is zero.",
                    ): lambda: fit(x, (1, 0, 0)).model.phi[0],
                },
            ),
        },
        hints=[
            r"Multiply out: both sums are parabolas $a - 2b\phi + c\phi^2$, least at $b/c$.",
            "Evaluate $\\ell$ on `np.linspace(-0.999, 0.999, 1999)`, and use `np.argmin`.",
        ],
    )


def _weighted(model: ARMA, x: Array) -> float:
    """The unconditional sum of squares S."""
    errors, r = prediction_errors(model, x)
    return float(errors @ (errors / r))


def _pieces(model: ARMA, x: Array) -> tuple[float, float]:
    """The log-likelihood, and the part of it that comes from the r_t."""
    return model.loglik(x), -float(np.log(prediction_errors(model, x)[1]).sum()) / 2


def _conditional(model: ARMA, x: Array) -> tuple[float, float]:
    """The log-likelihood and the best σ² when all before the start is taken as zero."""
    z = power_series(
        np.convolve(x - model.mean, np.append(1, -model.phi)), np.append(1, model.theta), len(x) - 1
    )
    return ARMA(sigma2=model.sigma2).loglik(z), float(np.mean(z**2))


@sheet.exercise("The likelihood of a moving average")
def ma_likelihood(draw: Draw) -> Question:
    theta = draw.sign() * draw.decimal(0.4, 0.9)
    model, x = (
        ARMA([], [theta], draw.integer(2, 5)),
        np.array([draw.decimal(-4, 4, 1) for _ in range(3)]),
    )
    loglik, from_r = _pieces(model, x)
    errors, s = prediction_errors(model, x)[0], _weighted(model, x)
    return Question(
        r"""
        Find the exact log-likelihood of the data $<<x>>$ under the Gaussian model

        $$<<equation>>.$$

        With $\theta$ held at this value, which $\sigma^2$ would make it greatest?
        """,
        given={"x": x, "theta": theta, "sigma2": model.sigma2},
        show={"equation": with_noise(model)},
        answers={
            "q3_loglik": Number(
                r"$\log L$",
                loglik,
                {
                    LOG_R_LOST: loglik - from_r,
                    FORGOTTEN_TWO_PI: loglik + 1.5 * np.log(2 * np.pi),
                    mistakes.MA_SIGN: model.replace(theta=[-theta]).loglik(x),
                    mistakes.FORGOTTEN_SIGMA2: model.replace(sigma2=1).loglik(x),
                },
                added=slips.misread(
                    model,
                    lambda m: m.loglik(x),
                    {
                        CONDITIONAL: _conditional(model, x)[0],
                        mistakes.COMMON_LOGARITHM: loglik / np.log(10),
                        MINUS_TWO_LOG_L: -2 * loglik,
                        Mistake(
                            "values taken as independent",
                            "Neighbours are correlated: predict each value from those before.",
                        ): ARMA(sigma2=model.acvf(0)[0]).loglik(x),
                        Convention(
                            "σ² at its best value",
                            "R's arima always estimates σ². Here it is given.",
                        ): model.replace(sigma2=s / 3).loglik(x),
                    },
                ),
                points=2,
            ),
            "q3_sigma2": Number(
                r"the best $\sigma^2$",
                s / 3,
                {
                    mistakes.N_MINUS_ONE: s / 2,
                    Mistake(
                        "innovations that were not weighted", "Divide each square by its own r."
                    ): errors @ errors / 3,
                },
                added={
                    CONDITIONAL: _conditional(model, x)[1],
                    mistakes.SERIES_VARIANCE: np.mean(x**2),
                    S_NOT_DIVIDED: s,
                    Mistake("v for r", "S divides by the errors in units of σ²."): s
                    / 3
                    / model.sigma2,
                    mistakes.MA_SIGN: _weighted(model.replace(theta=[-theta]), x) / 3,
                },
            ),
        },
        hints=[
            r"Make the innovations table: $r_0 = 1 + \theta^2$, $\hat x_1 = 0$, and two more rows.",
            r"Add up the logarithms of three normal densities, with variances $\sigma^2 r_{t-1}$.",
        ],
    )


@sheet.exercise("Standard errors for a mixed model (advanced)")
def mixed_errors(draw: Draw) -> Question:
    sign, n = draw.sign(), 50 * draw.integer(2, 10)
    model = ARMA(
        [sign * draw.decimal(0.3, 0.8)], [sign * draw.decimal(0.2, 0.7)], draw.integer(2, 9)
    )
    draw.require(model.phi[0] != model.theta[0])
    variances = asymptotic_covariance(model).diagonal() / n
    return Question(
        """
        Maximum likelihood on $<<n>>$ values gives

        $$<<equation>>.$$

        Find the standard errors of the two coefficients.
        """,
        given={"n": n, "phi": model.phi[0], "theta": model.theta[0]},
        show={"equation": with_noise(model)},
        answers={
            "q4_errors": Numbers(
                r"those of $\hat\phi$ and $\hat\theta$",
                variances**0.5,
                {
                    Mistake(
                        "a matrix inverted entry by entry",
                        "That would be right only if the other coefficient were known.",
                    ): (n * information_matrix(model).diagonal()) ** -0.5,
                    mistakes.VARIANCE_FOR_SD: variances,
                    mistakes.MA_SIGN: (
                        asymptotic_covariance(model.replace(theta=-model.theta)).diagonal() / n
                    )
                    ** 0.5,
                    Mistake(
                        "a needless σ²", "Larger shocks make more noise, but equally more signal."
                    ): (variances * model.sigma2) ** 0.5,
                },
                added={
                    mistakes.NOT_DIVIDED_BY_N: (n * variances) ** 0.5,
                    mistakes.N_FOR_ROOT_N: (variances / n) ** 0.5,
                    Mistake(
                        "a matrix that was not inverted",
                        "More information means a smaller variance.",
                    ): (information_matrix(model).diagonal() / n) ** 0.5,
                    Mistake("half-widths for standard errors", "Leave out the 1.96."): 1.96
                    * variances**0.5,
                },
                points=3,
                tolerance=0.0005,
            )
        },
        hints=[
            r"Fill in the information matrix $\Gamma_{1,1}$.",
            "Invert the whole matrix, divide by $n$, and take the roots of the diagonal.",
        ],
    )


@sheet.exercise("The price of one more coefficient")
def overfitting(draw: Draw) -> Question:
    phi, width = draw.decimal(0.5, 0.95, 0.05), draw.choice([0.02, 0.025, 0.03, 0.04, 0.05, 0.06])
    variances = np.array([asymptotic_covariance(ARMA(c))[0, 0] for c in ([phi], [phi, 0])])
    return Question(
        r"""
        A series is truly an AR(1) with $\phi = <<phi>>$. You want the 95% interval for $\phi_1$ to
        reach no further than $<<width>>$ to each side of the estimate. How many observations do you
        need if you fit an AR(1), and how many if you fit an AR(2) to be safe?
        """,
        given={"phi": phi, "width": width},
        answers={
            "q5_lengths": Numbers(
                "the two values of $n$",
                variances * (1.96 / width) ** 2,
                {
                    mistakes.ONE_STANDARD_ERROR: variances / width**2,
                    Mistake("2 for 1.96", "The factor gets squared, so do not round it."): variances
                    * (2 / width) ** 2,
                    Mistake(
                        "φ₁ in the AR(2) formula",
                        "In an AR(2) both variances depend on the last coefficient.",
                    ): variances[[0, 0]] * (1.96 / width) ** 2,
                },
                added={
                    Mistake(
                        "the whole width for one side",
                        "The distance given is from the estimate to one end.",
                    ): variances * (3.92 / width) ** 2,
                    mistakes.ONE_SIDED: variances * (1.645 / width) ** 2,
                    Mistake("1.96 not squared", "Square the whole equation."): variances
                    * 1.96
                    / width**2,
                    mistakes.UNSQUARED: np.array([1 - phi, 1]) * (1.96 / width) ** 2,
                },
                points=2,
                tolerance=1,
                relative=0.005,
            )
        },
        hints=[
            r"Set $1.96\sqrt{\mathrm{Var}(\hat\phi_1)}$ equal to the half-width, and "
            r"solve for $n$.",
            r"Seen as an AR(2), what is the true $\phi_2$ of this series?",
        ],
    )


@sheet.exercise("The likelihood in code")
def in_code(draw: Draw) -> Question:
    def pieces(
        x: Array, phi: float, theta: float, sigma2: float, mean: float
    ) -> tuple[float, float]:
        return _pieces(ARMA([phi], [theta], sigma2, mean), x)

    def loglik(x: Array, phi: float, theta: float, sigma2: float, mean: float) -> float:
        return pieces(x, phi, theta, sigma2, mean)[0]

    def trials(draw: Draw) -> dict[str, tuple[Array, float, float, float, float]]:
        def some() -> float:
            return draw.decimal(0.3, 0.9)

        return {
            "white noise": (draw.normal(10), 0.0, 0.0, 1.0, 0.0),
            "an AR(1)": (draw.normal(15), some(), 0.0, 1 + some(), 0.0),
            "an MA(1)": (draw.normal(15), 0.0, -some(), 1 + some(), 0.0),
            "an ARMA(1, 1) with a mean": (5 + draw.normal(40), some(), some(), 2 + some(), 5.0),
        }

    return Question(
        r"""
        Write a function that returns the exact Gaussian log-likelihood of the array `x` under a
        causal ARMA(1, 1). All four parameters are given as numbers: unlike in the chapter's
        function, $\sigma^2$ is not set to its best value. To test it: the data `[1, 3]` with
        $\phi = 0.5$, $\theta = 0.2$, $\sigma^2 = 2$ and $\mu = 1$ give $-3.7747$.
        """,
        answers={
            "q6_loglik": Function(
                r"$\log L$",
                loglik,
                {
                    LOG_R_LOST: lambda *inputs: np.subtract(*pieces(*inputs)),
                    FORGOTTEN_TWO_PI: lambda x, *rest: (
                        loglik(x, *rest) + len(x) * np.log(2 * np.pi) / 2
                    ),
                    mistakes.FORGOTTEN_MEAN: lambda x, a, b, sigma2, _: loglik(x, a, b, sigma2, 0),
                    mistakes.FORGOTTEN_SIGMA2: lambda x, a, b, _, mean: loglik(x, a, b, 1, mean),
                },
                added={
                    CONDITIONAL: lambda x, a, b, sigma2, mean: _conditional(
                        ARMA([a], [b], sigma2, mean), x
                    )[0],
                    mistakes.MA_SIGN: lambda x, a, b, *rest: loglik(x, a, -b, *rest),
                    mistakes.AR_SIGN: lambda x, a, *rest: loglik(x, -a, *rest),
                    mistakes.VARIANCE_SQUARED: lambda x, a, b, sigma2, mean: loglik(
                        x, a, b, sigma2**2, mean
                    ),
                    MINUS_TWO_LOG_L: lambda *inputs: -2 * loglik(*inputs),
                    Mistake(
                        "the best σ² for the given one", "Use the σ² that is passed in."
                    ): lambda x, a, b, _, mean: loglik(
                        x, a, b, _weighted(ARMA([a], [b], mean=mean), x) / len(x), mean
                    ),
                },
                trials=trials,
                points=4,
            )
        },
        hints=[
            "Subtract the mean. Carry the prediction and $r$ through one loop over the data.",
            r"Each value adds $-\frac12\log(2\pi v) - u^2/(2v)$, for an innovation $u$ "
            r"with variance $v = \sigma^2 r$.",
        ],
    )


def _other_errors(model: ARMA, x: Array) -> tuple[float, float]:
    """θ̂'s standard error from the Hessian, as in R, and from the scores, as in statsmodels."""
    beta, steps = np.r_[model.phi, model.theta, model.sigma2, model.mean], 1e-4 * np.eye(4)

    def terms(b: Array) -> Array:
        errors, r = prediction_errors(ARMA(b[:1], b[1:2], mean=b[3]), x)
        return -(np.log(b[2] * r) + errors**2 / (b[2] * r)) / 2

    scores = np.array([terms(beta + h) - terms(beta - h) for h in steps]) / 2e-4
    observed = fit(x, (1, 0, 1), start=model, restarts=False, information="observed")
    return observed.se[1], np.linalg.inv(scores @ scores.T)[1, 1] ** 0.5


@sheet.exercise("Fit and report")
def fit_and_report(draw: Draw) -> Question:
    truth = ARMA(
        [draw.decimal(0.5, 0.8)], [draw.decimal(0.3, 0.6)], draw.integer(3, 9), draw.integer(15, 40)
    )
    x = draw.series(200, list(truth.phi), list(truth.theta), truth.sigma2, truth.mean)
    fitted = fit(x, (1, 0, 1), start=truth, restarts=False)
    model, sides = fitted.model, slips.SIDES
    [phi], [theta] = model.phi, model.theta
    others = cache(lambda: theta + np.outer(_other_errors(model, x), sides))
    return Question(
        r"""
        `q7.x` holds 200 weekly prices. Fit an ARMA(1, 1) with a mean by maximum likelihood. A
        colleague wants the result in the form $X_t = c + \phi X_{t-1} + Z_t + \theta Z_{t-1}$, with
        a 95% confidence interval for $\theta$ from its standard error. (Not marked: is the MA term
        needed?)
        """,
        given={"x": x},
        answers={
            "q7_fitted": Model(
                "the fitted model",
                model,
                {
                    mistakes.INTERCEPT_FOR_MEAN: model.replace(mean=model.intercept),
                    mistakes.MA_SIGN: model.replace(theta=-model.theta),
                },
                added=slips.misread(
                    model,
                    lambda m: m,
                    {
                        Convention(
                            "least squares",
                            "R calls it CSS. The question asks for maximum likelihood.",
                        ): lambda: fit(x, (1, 0, 1), "css").model
                    },
                ),
                also={
                    "R's Arima divides by n − 3, and we by n.": model.replace(
                        sigma2=model.sigma2 * 200 / 197
                    )
                },
            ),
            "q7_c": Number(
                "the constant $c$",
                model.intercept,
                {
                    Mistake(
                        "the mean for the intercept",
                        "R's arima prints the mean as intercept, and statsmodels as const. Take "
                        "expectations on both sides.",
                    ): model.mean
                },
                added={
                    Mistake(
                        "a quotient for a product", "Take expectations: c = μ(1 − φ)."
                    ): model.mean / (1 - phi),
                    mistakes.AR_SIGN: model.mean * (1 + phi),
                    Mistake(
                        "θ in the constant", "Every shock has mean zero, whatever its coefficient."
                    ): model.mean * (1 - phi - theta),
                },
                tolerance=0.05,
            ),
            "q7_theta": Numbers(
                "the ends of the interval",
                theta + sides * fitted.se[1],
                added=slips.interval(theta, fitted.se[1])
                | {
                    Mistake("the interval for φ", "θ comes second in the table."): phi
                    + sides * fitted.se[0],
                    mistakes.MA_SIGN: sides * fitted.se[1] - theta,
                    Mistake(
                        "the standard error of a pure MA(1)",
                        "Estimating φ too makes θ̂ less precise.",
                    ): theta + sides * ((1 - theta**2) / 200) ** 0.5,
                    Mistake("the standard error of φ", "θ's comes second in the table."): theta
                    + sides * fitted.se[0],
                },
                also={
                    "R's interval, from the Hessian.": lambda: others()[0],
                    "statsmodels' interval, from the scores.": lambda: others()[1],
                },
            ),
        },
        hints=[
            "`f = fit(q7.x, order=(1, 0, 1))` displays a table, and has `f.model` and `f.se`.",
            r"`f.se` lists the standard errors of the $\phi$'s first, then of the $\theta$'s.",
        ],
    )

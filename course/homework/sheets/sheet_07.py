"""Sheet 7: Yule–Walker, Burg, and moments for moving averages."""

import numpy as np

from course import ARMA, burg, sample_pacf, yule_walker, yule_walker_from_moments
from course.base.checks import Array
from course.homework import (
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
    tex,
)

sheet = Sheet("sheet_07", "Moments and Yule–Walker")


def _small_series(draw: Draw) -> Array:
    """Six whole numbers with a whole mean and a clear autocorrelation."""
    while True:
        deviations = np.array([draw.integer(-4, 4) for _ in range(6)])
        products = abs(deviations[1:] @ deviations[:-1])
        if deviations.sum() == 0 and 8 < products < 0.8 * (deviations @ deviations):
            return deviations + draw.integer(5, 12)


@sheet.exercise("Six values, by hand")
def six_values(draw: Draw) -> Question:
    x = _small_series(draw)
    model, raw = yule_walker(x, 1).model, yule_walker(x, 1, mean=False).model
    by_burg = burg(x, 1).model.phi[0]
    d = x - x.mean()
    products = d[1:] @ d[:-1]
    return Question(
        r"""
        Fit an AR(1) with a mean to the values $<<x>>$ by Yule–Walker. Then estimate $\phi$ by
        Burg's method. Which estimate is further from zero, and why?
        """,
        given={"x": x},
        answers={
            "q1_yule_walker": Model(
                "the Yule–Walker model",
                model,
                {
                    mistakes.N_MINUS_ONE: model.replace(sigma2=model.sigma2 * 6 / 5),
                    mistakes.FORGOTTEN_MEAN: raw,
                    mistakes.SERIES_VARIANCE: model.replace(sigma2=x.var()),
                },
                added=slips.other_estimators(
                    x,
                    1,
                    lambda m: m,
                    dict(slips.misread(model, lambda m: m))
                    | {
                        mistakes.UNSQUARED: model.replace(sigma2=x.var() * (1 - model.phi[0])),
                        Mistake(
                            "sums of values, not of deviations", "Subtract the mean first."
                        ): raw.replace(mean=x.mean()),
                        Mistake("a sum for γ(0)", "Divide the sum of squares by n."): model.replace(
                            sigma2=6 * model.sigma2
                        ),
                    },
                ),
                points=2,
            ),
            "q1_burg": Number(
                r"Burg's $\hat\phi$ (advanced)",
                by_burg,
                {
                    Mistake(
                        "the Yule–Walker estimate",
                        "In Burg's denominator the first and last values count only half as much "
                        "as the others.",
                    ): model.phi[0],
                    mistakes.FORGOTTEN_MEAN: burg(x, 1, mean=False).model.phi[0],
                },
                added={
                    Mistake(
                        "least squares", "Burg adds up the forward and the backward errors."
                    ): products / (d[:-1] @ d[:-1]),
                    Mistake(
                        "a lost 2", "Each product stands in a forward and in a backward error."
                    ): by_burg / 2,
                    Mistake(
                        "the first and last values left out", "Each of them counts half."
                    ): products / (d[1:-1] @ d[1:-1]),
                },
            ),
        },
        hints=[
            "Subtract the mean. Then add up the squares, and the products of neighbours.",
            "For Burg's first step, the forward and backward errors are the deviations themselves.",
        ],
    )


@sheet.exercise("An AR(2) from three moments")
def from_moments(draw: Draw) -> Question:
    n, gamma0 = draw.choice([100, 144, 196, 225, 256, 400]), draw.integer(4, 20)
    rho = [draw.decimal(0.5, 0.8, 0.05), draw.decimal(-0.2, 0.4, 0.05)]
    draw.require(-0.8 < (rho[1] - rho[0] ** 2) / (1 - rho[0] ** 2) < -0.3)
    estimate = yule_walker_from_moments(gamma0 * np.array([1, *rho]), n)
    model, se, sides = estimate.model, estimate.se[1], slips.SIDES
    return Question(
        r"""
        A series of $<<n>>$ values with mean zero has $\hat\gamma(0) = <<gamma0>>$,
        $\hat\rho(1) = <<rho1>>$ and $\hat\rho(2) = <<rho2>>$. Fit an AR(2) by Yule–Walker, and give
        a 95% confidence interval for $\phi_2$. Would an AR(1) have done?
        """,
        given={"n": n, "gamma0": gamma0, "rho1": rho[0], "rho2": rho[1]},
        answers={
            "q2_ar2": Model(
                "the fitted model",
                model,
                {
                    mistakes.ACF_FOR_ACVF: model.replace(sigma2=model.sigma2 / gamma0),
                    mistakes.SERIES_VARIANCE: model.replace(sigma2=gamma0),
                    mistakes.AR_SIGN: model.replace(phi=-model.phi),
                },
                added=slips.misread(
                    model,
                    lambda m: m,
                    {
                        Mistake(
                            "autocorrelations for coefficients",
                            "Solve the two Yule–Walker equations together.",
                        ): ARMA(rho, [], gamma0 * (1 - np.dot(rho, rho))),
                        Mistake(
                            "squared coefficients in σ²", "σ² = γ(0)(1 − φ₁ρ(1) − φ₂ρ(2))."
                        ): lambda: model.replace(sigma2=gamma0 * (1 - model.phi @ model.phi)),
                        Mistake(
                            "σ² of the AR(1)", "σ² = γ(0)(1 − φ₁ρ(1) − φ₂ρ(2))."
                        ): model.replace(sigma2=gamma0 * (1 - rho[0] ** 2)),
                    },
                ),
                points=2,
            ),
            "q2_confidence": Numbers(
                "the lower and upper end",
                model.phi[1] + sides * se,
                {
                    mistakes.VARIANCE_FOR_SD: model.phi[1] + sides * se**2,
                    mistakes.NOT_DIVIDED_BY_N: model.phi[1] + sides * se * n**0.5,
                },
                added=slips.interval(model.phi[1], se)
                | {
                    Mistake(
                        "the PACF's band",
                        "1/√n holds where φ₂ is zero. Use the AR(2)'s own variance.",
                    ): model.phi[1] + sides / n**0.5,
                    Mistake(
                        "the interval for φ₁", "Centre it on the second coefficient."
                    ): model.phi[0] + sides * se,
                    Mistake("an interval round ρ̂(2)", "Centre it on the second coefficient."): rho[
                        1
                    ]
                    + sides * se,
                    Mistake(
                        "a needless σ²", "σ² cancels against the one in the autocovariances."
                    ): model.phi[1] + sides * se * model.sigma2**0.5,
                },
            ),
        },
        hints=[
            r"Solve $\phi_1 + \phi_2\hat\rho(1) = \hat\rho(1)$ and $\phi_1\hat\rho(1) + "
            r"\phi_2 = \hat\rho(2)$.",
            r"For an AR(2), the variance of either coefficient depends only on $\phi_2$ and $n$.",
        ],
    )


@sheet.exercise("The price of moments")
def ma_moments(draw: Draw) -> Question:
    rho, gamma0 = draw.sign() * draw.decimal(0.3, 0.46, 0.01), draw.integer(5, 30)
    theta = min(np.roots([rho, -1, rho]).real, key=abs)
    model, n = ARMA([], [theta], gamma0 * rho / theta), 50 * draw.integer(2, 8)
    slope = (1 - theta**2) / (1 + theta**2) ** 2
    variance = (1 - 3 * rho**2 + 4 * rho**4) / slope**2 / n
    best = (1 - theta**2) / n
    return Question(
        r"""
        A series of $<<n>>$ values with mean zero has $\hat\gamma(0) = <<gamma0>>$ and
        $\hat\rho(1) = <<rho>>$. Fit an invertible MA(1) by the method of moments. Give the standard
        error of your $\hat\theta$, and the standard error that an efficient estimator would have.
        """,
        given={"n": n, "gamma0": gamma0, "rho": rho},
        answers={
            "q3_moments": Model(
                "the fitted model",
                model,
                {
                    mistakes.NON_INVERTIBLE_TWIN: ARMA([], [1 / theta], gamma0 * rho * theta),
                    mistakes.MA_SIGN: model.replace(theta=[-theta]),
                    mistakes.SERIES_VARIANCE: model.replace(sigma2=gamma0),
                },
                added=slips.misread(
                    model,
                    lambda m: m,
                    {
                        mistakes.RHO_FOR_THETA: ARMA([], [rho], gamma0 / (1 + rho**2)),
                        Mistake("σ² of an AR(1)", "In an MA(1), γ(0) = σ²(1 + θ²)."): model.replace(
                            sigma2=gamma0 * (1 - theta**2)
                        ),
                        Mistake(
                            "a product for a quotient", "In an MA(1), γ(0) = σ²(1 + θ²)."
                        ): model.replace(sigma2=gamma0 * (1 + theta**2)),
                    },
                ),
                points=2,
            ),
            "q3_se": Numbers(
                "yours, then the efficient one",
                np.sqrt([variance, best]),
                {mistakes.VARIANCE_FOR_SD: [variance, best]},
                added={
                    mistakes.NOT_DIVIDED_BY_N: np.sqrt([n * variance, n * best]),
                    Mistake(
                        "the efficient variance for both",
                        "The moment estimator has a larger one of its own.",
                    ): np.sqrt([best, best]),
                    Mistake(
                        "the standard error of ρ̂(1)", "θ̂ is a function of it, and moves further."
                    ): np.sqrt([variance * slope**2, best]),
                    Mistake("ρ̂(1) in the efficient variance", "That formula takes θ̂."): np.sqrt(
                        [variance, (1 - rho**2) / n]
                    ),
                    Mistake(
                        "a divisor that was not squared",
                        "The variance has (1 − θ²)² below the line.",
                    ): np.sqrt([variance * (1 - theta**2), best]),
                },
                tolerance=0.0005,
                relative=0.01,
            ),
        },
        hints=[
            r"Solve the quadratic $\hat\rho(1)\,\theta^2 - \theta + \hat\rho(1) = 0$.",
            r"Put $\hat\theta$ into the two variance formulas of the chapter.",
        ],
    )


@sheet.exercise("From the innovations table to a model (advanced)")
def from_psi(draw: Draw) -> Question:
    model = ARMA(
        [draw.decimal(0.4, 1.2), draw.decimal(-0.6, -0.2)],
        [draw.decimal(0.2, 0.8)],
        draw.decimal(1.5, 6, 0.5),
    )
    draw.require(model.is_causal)
    psi = np.round(model.psi(3), 6)
    draw.require(abs(psi[1] ** 2 - psi[2]) > 0.3)
    return Question(
        r"""
        You run the innovations algorithm on the sample autocovariances of a centred series. Far
        down the table, the columns have settled at

        <<table>>

        Which ARMA(2, 1) does the innovations estimator give?
        """,
        given={"psi": psi[1:], "v": model.sigma2},
        show={
            "table": tex.table(
                {
                    "": [
                        r"$\hat\theta_{m1}$",
                        r"$\hat\theta_{m2}$",
                        r"$\hat\theta_{m3}$",
                        r"$\hat v_m$",
                    ],
                    "large $m$": [*psi[1:], model.sigma2],
                }
            )
        },
        answers={
            "q4_arma": Model(
                "the model",
                model,
                {
                    Mistake(
                        "ψ₁ for θ₁", "The first column holds the AR part's contribution too."
                    ): model.replace(theta=psi[1:2]),
                    mistakes.MA_SIGN: model.replace(theta=-model.theta),
                    mistakes.FORGOTTEN_SIGMA2: model.replace(sigma2=1),
                },
                added=slips.misread(
                    model,
                    lambda m: m,
                    {
                        Mistake(
                            "ψ weights for coefficients",
                            "The columns estimate ψ₁, ψ₂ and ψ₃. Solve for φ and θ.",
                        ): ARMA(psi[1:3], psi[3:], model.sigma2),
                        mistakes.LOST_SIGN: model.replace(theta=psi[1:2] + model.phi[0]),
                    },
                ),
                points=3,
            )
        },
        hints=[
            r"The columns estimate $\psi_1, \psi_2, \psi_3$. Write the ψ recursion at "
            r"these three lags.",
            r"The equations at lags 2 and 3 have no $\theta$ in them. Solve those first.",
        ],
    )


def _fitted(x: Array, p: int, mean: bool = True, scale: float = 1) -> tuple[Array, float, Array]:
    estimate = yule_walker(x, p, mean=mean)
    return estimate.model.phi, estimate.model.sigma2 * scale, estimate.se


def _adjusted(x: Array, p: int) -> tuple[Array, float, Array]:
    estimate = slips.adjusted_yule_walker(x, p)
    return estimate.model.phi, estimate.model.sigma2, estimate.se


@sheet.exercise("Yule–Walker with standard errors")
def with_errors(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, int]]:
        def series(n: int, mean: float) -> Array:
            return draw.series(n, [draw.decimal(0.5, 1.1), -0.4], sigma2=4, mean=mean)

        centred = series(60, 0)
        return {
            "p = 1 and centred data": (centred - centred.mean(), 1),
            "p = 2": (series(80, 10), 2),
            "p = 5": (series(120, -3), 5),
        }

    return Question(
        r"""
        Write a function that fits an AR($p$) to the array `x`, whose mean need not be zero. It
        returns three things: the array $\hat{\boldsymbol\phi}$, the number $\hat\sigma^2$, and the
        array of standard errors. `course.yule_walker(x, p)` shows what you should get.
        """,
        answers={
            "q5_fit_ar": Function(
                "the estimates and their standard errors",
                lambda x, p: _fitted(x, p),
                {
                    mistakes.FORGOTTEN_MEAN: lambda x, p: _fitted(x, p, mean=False),
                    mistakes.N_MINUS_ONE: lambda x, p: _fitted(x, p, scale=len(x) / (len(x) - 1)),
                    mistakes.VARIANCE_FOR_SD: lambda x, p: (
                        *_fitted(x, p)[:2],
                        _fitted(x, p)[2] ** 2,
                    ),
                },
                added={
                    mistakes.NOT_DIVIDED_BY_N: lambda x, p: (
                        *_fitted(x, p)[:2],
                        _fitted(x, p)[2] * len(x) ** 0.5,
                    ),
                    mistakes.SERIES_VARIANCE: lambda x, p: (
                        _fitted(x, p)[0],
                        x.var(),
                        _fitted(x, p)[2] * (x.var() / _fitted(x, p)[1]) ** 0.5,
                    ),
                    mistakes.FORGOTTEN_SIGMA2: lambda x, p: (
                        *_fitted(x, p)[:2],
                        _fitted(x, p)[2] / _fitted(x, p)[1] ** 0.5,
                    ),
                    slips.ADJUSTED: _adjusted,
                },
                trials=trials,
                may_use=["sample_acvf"],
                points=4,
            )
        },
        hints=[
            r"With `k = np.arange(p)`, `gamma[abs(k - k[:, None])]` is $\hat\Gamma_p$.",
            r"The covariance matrix is $\hat\sigma^2\hat\Gamma_p^{-1}/n$. You need the "
            r"roots of its diagonal.",
        ],
    )


def _order_slip(chosen: float, right: float) -> Mistake:
    if chosen < right:
        return Mistake("an order too low", "Take the last lag at which the PACF leaves its band.")
    return Mistake(
        "an order too high",
        "Read the PACF, not the ACF, and count from lag 1. R's ar goes by AIC, "
        "which can keep lags inside the band.",
    )


@sheet.exercise("From data to a forecast")
def to_a_forecast(draw: Draw) -> Question:
    phi = draw.choice([[0.7], [1.2, -0.5], [0.4, 0.35], [0.9, -0.7, 0.4], [0.5, 0.3, -0.4]])
    x = draw.series(300, phi, sigma2=draw.integer(4, 16), mean=10 * draw.integer(3, 8))
    p, stems = len(phi), np.abs(sample_pacf(x, 6)) * 300**0.5
    draw.require(stems[p] > 3 and stems[p + 1 :].max() < 1.7)
    model = yule_walker(x, p).model
    forecast = model.forecast(x, 2).mean
    fine = 0.1 if draw.format > 1 else 1  # Fine enough to tell Yule–Walker from other estimators.
    return Question(
        r"""
        `q6.x` holds 300 monthly readings of a river's flow. Look at their sample PACF up to lag 6
        and choose the order of an autoregression. Fit it by Yule–Walker, with the library or with
        your own function, and forecast the next two months.
        """,
        given={"x": x},
        answers={
            "q6_order": Number("the order $p$", p, otherwise=_order_slip, tolerance=0),
            "q6_coefficients": Numbers(
                r"$[\hat\phi_1, \dots, \hat\phi_p]$",
                model.phi,
                {mistakes.FORGOTTEN_MEAN: yule_walker(x, p, mean=False).model.phi},
                added=slips.other_estimators(
                    x,
                    p,
                    lambda m: m.phi,
                    {
                        Mistake(
                            "the PACF for the coefficients", "Only the last stem is a coefficient."
                        ): sample_pacf(x, p)[1:] if p > 1 else None,
                        **{
                            _order_slip(k, p): lambda k=k: yule_walker(x, k).model.phi
                            for k in (p - 1, p + 1)
                            if k
                        },
                    },
                ),
                tolerance=0.005 * fine,
            ),
            "q6_flow": Numbers(
                "the two forecasts",
                forecast,
                {
                    mistakes.FORGOTTEN_MEAN: model.replace(mean=0).forecast(x, 2).mean,
                    mistakes.NOT_ADDED_BACK: forecast - model.mean,
                },
                added=slips.other_estimators(
                    x,
                    p,
                    lambda m: m.forecast(x, 2).mean,
                    dict(slips.misread(model, lambda m: m.forecast(x, 2).mean)),
                ),
                tolerance=0.05 * fine,
                relative=0,
            ),
        },
        hints=[
            "`plots.pacf(q6.x, 6)` draws the band. Where is the last stem outside it?",
            "`course.yule_walker(q6.x, p).model` is an `ARMA`, which can `forecast`.",
        ],
    )

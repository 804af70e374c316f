"""Sheet 13: seasonal models, their ACF, their equations and their forecasts."""

import numpy as np

from course import ARMA, B, fit, forecast, undifference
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
    tex,
)
from course.theory.weights import power_series

sheet = Sheet("sheet_13", "Seasonal ARIMA", format=2)

NO_CROSS_TERM = Mistake(
    "a lost cross term", "The factors multiply, so lags 1 and s bring lag s + 1 with them."
)
CROSS_SIGN = Mistake(
    "the other sign on the cross term", "Multiply out the two factors with their signs."
)
SWAPPED = Mistake(
    "the two coefficients swapped", "One belongs to lag 1, and the other to the seasonal lag."
)
NO_LOBES = Mistake("no side lobes", "Values one step more or less than a year apart share shocks.")
COEFFICIENT_FOR_ACF = Mistake(
    "an MA coefficient for its correlation", "An MA(1) has ρ(1) = θ/(1 + θ²), not θ."
)
ONE_FACTOR = Mistake("a factor left out", "Both factors add to the variance.")


def _model(
    s: int, phi: float = 0, theta: float = 0, Phi: float = 0, Theta: float = 0, sigma2: float = 1
) -> ARMA:
    ar, ma = (1 - phi * B) * (1 - Phi * B**s), (1 + theta * B) * (1 + Theta * B**s)
    return ARMA.from_polynomials(ar, ma, sigma2)


def _factor(coefficient: float, lag: int = 1) -> str:
    """The factor (1 + coefficient B^lag) in LaTeX."""
    return f"({tex.terms((1, ''), (coefficient, f'B^{{{lag}}}' if lag > 1 else 'B'))})"


@sheet.exercise("Side lobes")
def side_lobes(draw: Draw) -> Question:
    theta, Theta = (draw.sign() * draw.decimal(0.3, 0.9) for _ in range(2))
    s, sigma2 = draw.choice([4, 7, 12]), draw.integer(2, 9)
    model, lags = _model(s, theta=theta, Theta=Theta, sigma2=sigma2), [1, s - 1, s, s + 1]
    gamma, rho = model.acvf(s + 1), model.acf(s + 1)[lags]
    added = ARMA(theta=model.theta[:s], sigma2=sigma2)
    return Question(
        r"""
        Let $X_t = <<factors>>Z_t$, with $Z_t \sim \mathrm{WN}(0, <<sigma2>>)$. Find its variance,
        and its autocorrelations at the lags $<<lags>>$.
        """,
        given={"theta": theta, "Theta": Theta, "s": s, "sigma2": sigma2},
        show={"factors": _factor(theta) + _factor(Theta, s), "lags": lags},
        answers={
            "q1_variance": Number(
                "the variance",
                gamma[0],
                {NO_CROSS_TERM: added.acvf(0)[0], mistakes.FORGOTTEN_SIGMA2: gamma[0] / sigma2},
                added=[
                    (ONE_FACTOR, sigma2 * (1 + theta**2)),
                    (ONE_FACTOR, sigma2 * (1 + Theta**2)),
                    (mistakes.VARIANCE_SQUARED, gamma[0] * sigma2),
                    (
                        Mistake("weights not squared", "Var(aZ) = a² Var(Z)."),
                        sigma2 * (1 + theta) * (1 + Theta),
                    ),
                    (
                        Mistake("the present shock left out", "Z_t itself has the weight 1."),
                        gamma[0] - sigma2,
                    ),
                ],
            ),
            "q1_rho": Numbers(
                "the four autocorrelations",
                rho,
                {
                    NO_CROSS_TERM: added.acf(s + 1)[lags],
                    mistakes.ACVF_FOR_ACF: gamma[lags],
                    mistakes.MA_SIGN: rho * [-1, 1, -1, 1],
                    Mistake(
                        "a lobe on one side only", "Pair the shock at lag 1 with that at lag s."
                    ): rho * [1, 0, 1, 1],
                },
                added=[
                    (NO_LOBES, rho * [1, 0, 1, 0]),
                    (CROSS_SIGN, rho * [1, -1, 1, -1]),
                    (CROSS_SIGN, rho * [1, 1, 1, -1]),
                    (SWAPPED, rho[[2, 1, 0, 3]]),
                    (mistakes.ACVF_FOR_ACF, gamma[lags] / sigma2),
                    (COEFFICIENT_FOR_ACF, [theta, theta * Theta, Theta, theta * Theta]),
                    (COEFFICIENT_FOR_ACF, [theta, 0, Theta, theta * Theta]),
                    (
                        Mistake(
                            "a pair of shocks missed", "Two pairs are 1 apart, and two s apart."
                        ),
                        np.array([theta, theta * Theta, Theta, theta * Theta]) * sigma2 / gamma[0],
                    ),
                ],
                points=2,
            ),
        },
        hints=[
            "Multiply out. There are four shocks, at the lags $0$, $1$, $s$ and $s + 1$.",
            r"For $\gamma(h)$, find every pair of those lags that are $h$ apart.",
        ],
    )


@sheet.exercise("A season that fades")
def fading(draw: Draw) -> Question:
    theta, Phi = draw.sign() * draw.decimal(0.3, 0.9), draw.sign() * draw.decimal(0.5, 0.9)
    s, sigma2 = draw.choice([4, 12]), draw.integer(2, 9)
    model, lags = _model(s, theta=theta, Phi=Phi, sigma2=sigma2), [s, s + 2, 2 * s - 1, 2 * s]
    gamma, rho = model.acvf(2 * s), model.acf(2 * s)[lags]
    return Question(
        r"""
        Let $<<ar>>X_t = <<ma>>Z_t$, with $Z_t \sim \mathrm{WN}(0, <<sigma2>>)$. Find its variance,
        and its autocorrelations at the lags $<<lags>>$.
        """,
        given={"theta": theta, "Phi": Phi, "s": s, "sigma2": sigma2},
        show={"ar": _factor(-Phi, s), "ma": _factor(theta), "lags": lags},
        answers={
            "q2_variance": Number(
                "the variance",
                gamma[0],
                {
                    mistakes.FORGOTTEN_SIGMA2: gamma[0] / sigma2,
                    Mistake(
                        "the formula of an ARMA(1,1)",
                        "The value a year ago shares no shock with last step's, so no term has θΦ.",
                    ): ARMA([Phi], [theta], sigma2).acvf(0)[0],
                },
                added=[
                    (ONE_FACTOR, sigma2 * (1 + theta**2)),
                    (ONE_FACTOR, sigma2 / (1 - Phi**2)),
                    (mistakes.VARIANCE_SQUARED, gamma[0] * sigma2),
                    (
                        Mistake("Φ taken as an MA coefficient", "It stands on the side of X."),
                        sigma2 * (1 + theta**2) * (1 + Phi**2),
                    ),
                    (
                        Mistake("a lost square", "Var(ΦX) = Φ² Var(X)."),
                        sigma2 * (1 + theta**2) / (1 - Phi),
                    ),
                ],
            ),
            "q2_rho": Numbers(
                "the four autocorrelations",
                rho,
                {
                    NO_LOBES: rho * [1, 0, 0, 1],
                    mistakes.ACVF_FOR_ACF: gamma[lags],
                    mistakes.AR_SIGN: rho * [-1, 1, 1, 1],
                    mistakes.MA_SIGN: rho * [1, 1, -1, 1],
                },
                added=[
                    (COEFFICIENT_FOR_ACF, [Phi, 0, theta * Phi**2, Phi**2]),
                    (
                        Mistake(
                            "the lobe of the wrong year", "A lobe scales with the spike beside it."
                        ),
                        rho / [1, 1, Phi, 1],
                    ),
                    (
                        Mistake("a power for each step", "Φ acts once a year, not once a step."),
                        [Phi**s, 0, theta / (1 + theta**2) * Phi ** (2 * s), Phi ** (2 * s)],
                    ),
                ],
                points=2,
            ),
        },
        hints=[
            r"Write $X_t = U_t + \theta U_{t-1}$, where $U_t$ is the purely seasonal AR(1).",
            r"$\gamma_U$ is zero except at multiples of $s$. Put that into (13.2).",
        ],
    )


@sheet.exercise("From output to equation")
def from_output(draw: Draw) -> Question:
    phi, Phi = draw.sign() * draw.decimal(0.2, 0.7, 0.01), draw.decimal(0.3, 0.8, 0.01)
    s, mean = draw.choice([4, 12]), draw.decimal(20, 90, 0.5)
    program, names = draw.choice(
        [
            ("R's `arima`", ["ar1", "sar1", "intercept"]),
            ("statsmodels' `ARIMA`", ["ar.L1", f"ar.S.L{s}", "const"]),
        ]
    )
    weights = _model(s, phi=phi, Phi=Phi).phi[[0, s - 1, s]]
    constant = mean * (1 - weights.sum())
    part = Mistake("a factor left out", "Both AR factors act on the mean.")
    return Question(
        r"""
        For an $\mathrm{ARIMA}(1,0,0)\times(1,0,0)_{<<s>>}$, <<program>> reports

        <<table>>

        Write the model as
        $Y_t = c + a_1Y_{t-1} + a_{<<s>>}Y_{t-<<s>>} + a_{<<next>>}Y_{t-<<next>>} + Z_t$.
        """,
        given={"phi": phi, "Phi": Phi, "s": s, "third": mean},
        show={
            "program": program,
            "next": s + 1,
            "table": tex.table({"name": names, "estimate": [phi, Phi, mean]}),
        },
        answers={
            "q3_weights": Numbers(
                "the three $a$, in that order",
                weights,
                {
                    CROSS_SIGN: weights * [1, 1, -1],
                    NO_CROSS_TERM: weights * [1, 1, 0],
                    mistakes.AR_SIGN: -weights,
                },
                added=[(SWAPPED, weights[[1, 0, 2]]), (mistakes.AR_SIGN, weights * [-1, -1, 1])],
            ),
            "q3_constant": Number(
                "$c$",
                constant,
                {
                    Mistake(
                        "the mean for the constant",
                        "Whatever its name, this program's third number is the mean μ.",
                    ): mean,
                    NO_CROSS_TERM: mean * (1 - phi - Phi),
                    CROSS_SIGN: mean * (1 - phi - Phi - phi * Phi),
                },
                added=[
                    (part, mean * (1 - phi)),
                    (part, mean * (1 - Phi)),
                    (
                        Mistake("the cross term alone", "All three a's act on the mean."),
                        mean * (1 - phi * Phi),
                    ),
                    (mistakes.AR_SIGN, mean * (1 + phi) * (1 + Phi)),
                    (
                        Mistake("a division for a product", "You are given μ, and asked for c."),
                        mean**2 / constant,
                    ),
                ],
                points=2,
            ),
        },
        hints=[
            r"Write the factors first: $(1 - \phi B)(1 - \Phi B^s)(Y_t - \mu) = Z_t$.",
            "$B$ leaves a constant as it is, so a polynomial acts on $\\mu$ as its value at 1.",
        ],
    )


@sheet.exercise("Name the model")
def identify(draw: Draw) -> Question:
    p, P = draw.integer(0, 1), draw.integer(0, 1)
    a, A = draw.sign() * draw.decimal(0.3, 0.5, 0.05), draw.sign() * draw.decimal(0.4, 0.7, 0.05)
    model = _model(12, p * a, (1 - p) * a, P * A, (1 - P) * A)
    lags = [1, 2, 3, 10, 11, 12, 13, 14, 23, 24, 25, 36]
    rho = model.acf(36)[lags].round(3) + 0.0
    spikes, is_ma = rho[[0, 5]], np.array([not p, not P])
    slips = [np.array(which) & is_ma for which in ([True, False], [False, True], [True, True])]
    slips = [which for which in slips if which.any()]
    truth = np.array([a, A])
    return Question(
        r"""
        A causal, invertible $\mathrm{ARMA}(p,q)\times(P,Q)_{12}$ has one ordinary coefficient and
        one seasonal one. Here is its exact ACF, rounded to three decimals. Find the orders and the
        two coefficients.

        <<table>>
        """,
        given={"lags": lags, "rho": rho},
        show={"table": tex.table({"$h$": lags, r"$\rho(h)$": rho})},
        answers={
            "q4_orders": Numbers(
                "$[p, q, P, Q]$",
                [p, 1 - p, P, 1 - P],
                {
                    Mistake("AR and MA exchanged", "It is a moving average whose ACF cuts off."): [
                        1 - p,
                        p,
                        1 - P,
                        P,
                    ]
                },
                added={
                    Mistake("the ordinary part misread", "Does the ACF end at lag 1, or fade?"): [
                        *(1 - p, p, P, 1 - P)
                    ],
                    Mistake("the seasonal part misread", "Compare lags 12, 24 and 36 alone."): [
                        *(p, 1 - p, 1 - P, P)
                    ],
                },
                otherwise=Mistake(
                    "orders that do not make two coefficients",
                    "p + q and P + Q are both 1. One AR coefficient shows at many lags.",
                ),
                tolerance=0,
            ),
            "q4_coefficients": Numbers(
                "the ordinary coefficient, then the seasonal one",
                truth,
                added=[
                    (SWAPPED, truth[::-1]),
                    *((COEFFICIENT_FOR_ACF, np.where(k, spikes, truth)) for k in slips),
                    *((mistakes.MA_SIGN, np.where(k, -truth, truth)) for k in slips),
                    *((mistakes.NON_INVERTIBLE_TWIN, np.where(k, 1 / truth, truth)) for k in slips),
                    *([(mistakes.AR_SIGN, np.where(is_ma, truth, -truth))] if p or P else []),
                ],
                tolerance=0.01,
                points=2,
            ),
        },
        hints=[
            "Read lags 1, 2, 3 for the ordinary part, and lags 12, 24, 36 for the seasonal part.",
            r"An AR coefficient is its first correlation. For an MA, solve "
            r"$\theta/(1 + \theta^2) = \rho$.",
        ],
    )


@sheet.exercise("The airline model by hand")
def by_hand(draw: Draw) -> Question:
    theta, Theta = draw.decimal(-0.7, -0.2), draw.decimal(-0.8, -0.3)
    y = np.array([60, 75, 95, 70, 66]) + [draw.integer(-5, 5) for _ in range(5)]
    z = np.array([draw.sign() * draw.integer(1, 4) for _ in range(5)])
    model = _model(4, theta=theta, Theta=Theta)

    def ahead(ma: Array, lag: int | tuple[int, int] = (1, 4)) -> Array:
        return forecast(ARMA(theta=ma), y, 2, d=1, lag=lag, residuals=z).mean

    right = ahead(model.theta)
    one_difference = Mistake("a difference left out", "Multiply out (1 − B)(1 − B⁴).")
    return Question(
        r"""
        Quarterly sales follow $(1 - B)(1 - B^4)Y_t = <<factors>>Z_t$. Here are the last five
        values of a long series, and their residuals. Forecast the next two quarters.

        <<table>>
        """,
        given={"theta": theta, "Theta": Theta, "y": y, "z": z},
        show={
            "factors": _factor(theta) + _factor(Theta, 4),
            "table": tex.table({"$t$": range(96, 101), "value": y, "residual": z}),
        },
        answers={
            "q5_forecasts": Numbers(
                "the two forecasts",
                right,
                {
                    NO_CROSS_TERM: ahead(model.theta[:4]),
                    CROSS_SIGN: ahead(model.theta * [1, 1, 1, 1, -1]),
                    mistakes.MA_SIGN: ahead(model.theta * [-1, 1, 1, -1, 1]),
                    Mistake("past shocks put to zero", "Only future shocks are unknown."): ahead(
                        0 * model.theta
                    ),
                },
                added=[
                    (SWAPPED, ahead(_model(4, theta=Theta, Theta=theta).theta)),
                    (mistakes.MA_SIGN, ahead(-model.theta)),
                    (
                        Mistake("Θ a step too far back", "It goes with the residual a year ago."),
                        ahead(np.array([theta, 0, 0, 0, Theta])),
                    ),
                    (one_difference, ahead(model.theta, 1)),
                    (one_difference, ahead(model.theta, 4)),
                    (
                        Mistake("forecasts of the differences", "Solve the equation for Y itself."),
                        np.diff([y[4], *right]) - np.diff(y[:3]),
                    ),
                    (
                        Mistake(
                            "the last residual used twice", "Two steps on, θ meets a future shock."
                        ),
                        [right[0], right[1] + theta * z[4]],
                    ),
                    (
                        Mistake(
                            "no shocks at the second step", "Those of a year ago are still known."
                        ),
                        [right[0], right[0] + y[2] - y[1]],
                    ),
                    (
                        Mistake(
                            "a forecast not fed back", "The second step starts from the first."
                        ),
                        [right[0], right[1] + y[4] - right[0]],
                    ),
                ],
                tolerance=0.05,
                relative=0,
                points=3,
            )
        },
        hints=[
            "Multiply out both sides, and leave $Y_t$ alone on the left, as in (13.4).",
            "Put $t = 101$, then $102$. A future shock is 0, and a future value is its forecast.",
        ],
    )


@sheet.exercise("How wide is the interval?")
def interval(draw: Draw) -> Question:
    phi, Theta = draw.decimal(0.4, 0.9), draw.decimal(-0.7, -0.2)
    sigma2 = draw.integer(2, 9)
    model = _model(4, phi=phi, Theta=Theta)
    psi = model.psi(6, d=1, lag=4)
    slips = {
        Mistake(
            "the weights of the differences", "The seasonal difference is part of the AR side."
        ): model.psi(6),
        mistakes.MA_SIGN: _model(4, phi=phi, Theta=-Theta).psi(6, d=1, lag=4),
        Mistake("∇ for ∇₄", "The difference here is across four steps."): model.psi(6, d=1),
        NO_CROSS_TERM: _response([phi, 0, 0, 1, 0], Theta),
        CROSS_SIGN: _response([phi, 0, 0, 1, phi], Theta),
        Mistake("the MA factor left out", "The shock returns after a year."): _response(
            [phi, 0, 0, 1, -phi], 0
        ),
    }

    def half(weights: Array) -> float:
        return float(1.96 * np.sqrt(sigma2 * np.sum(weights**2)))

    right = half(psi[:6])
    terms = Mistake("a weight too many or too few", "Six steps ahead, use the weights 0 to 5.")
    return Question(
        r"""
        Let $<<ar>>(1 - B^4)Y_t = <<ma>>Z_t$, with Gaussian $Z_t \sim \mathrm{WN}(0, <<sigma2>>)$.
        Find the weights $\psi^*_1, \dots, \psi^*_5$ of $Y_t$. Six steps ahead of a long past, the
        95% interval is the forecast $\pm\,m$. Find $m$, with the factor 1.96.
        """,
        given={"phi": phi, "Theta": Theta, "sigma2": sigma2},
        show={"ar": _factor(-phi), "ma": _factor(Theta, 4)},
        answers={
            "q6_psi": Numbers(
                "the five weights",
                psi[1:6],
                {mistakes.OFF_BY_ONE: psi[:5]} | {m: w[1:6] for m, w in slips.items()},
                added={mistakes.AR_SIGN: _model(4, phi=-phi, Theta=Theta).psi(5, d=1, lag=4)[1:]},
                points=2,
            ),
            "q6_margin": Number(
                "$m$",
                right,
                {
                    Mistake("the standard error alone", "Multiply by 1.96."): right / 1.96,
                    mistakes.FORGOTTEN_SIGMA2: right / sigma2**0.5,
                },
                added=[
                    *((m, half(w[:6])) for m, w in slips.items()),
                    (terms, half(psi)),
                    (terms, half(psi[:5])),
                    (terms, half(psi[1:6])),
                    (terms, half(psi[1:])),
                    (mistakes.VARIANCE_FOR_SD, right**2 / 1.96),
                    (mistakes.VARIANCE_SQUARED, right * sigma2**0.5),
                    (
                        Mistake("a random walk's error", "Here the weights are not all 1."),
                        half(np.ones(6)),
                    ),
                    (Mistake("the whole width", "m is half of it."), 2 * right),
                    (Mistake("2 for 1.96", "Use the factor that is given."), right * 2 / 1.96),
                    (Mistake("weights not squared", "Var(aZ) = a² Var(Z)."), half(psi[:6] ** 0.5)),
                ],
                relative=0.002,
            ),
        },
        hints=[
            "Multiply out, and follow one shock $Z_0 = 1$ through the equation from rest.",
            r"The error $h$ steps ahead has the variance $\sigma^2\sum_{j<h}(\psi^*_j)^2$.",
        ],
    )


def _response(ar: list[float], Theta: float) -> Array:
    """ψ_0 to ψ_6 of a quarterly equation, which a mistake may have made explosive."""
    return power_series(np.array([1, 0, 0, 0, Theta]), np.append(1, np.negative(ar)), 6)


def _multiplied(phi: Array, Phi: Array, s: int) -> Array:
    seasonal = np.zeros(s * len(Phi))
    seasonal[s - 1 :: s] = Phi
    return -np.convolve(np.append(1, -phi), np.append(1, -seasonal))[1:]


@sheet.exercise("Multiply out, in code")
def multiply_out(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, Array, int]]:
        def some(count: int) -> Array:
            return np.array([draw.decimal(-0.9, 0.9) for _ in range(count)])

        return {
            "one coefficient of each kind": (some(1), some(1), 12),
            "two of each kind": (some(2), some(2), 4),
            "p larger than s": (some(3), some(1), 2),
        }

    def no_cross(phi: Array, Phi: Array, s: int) -> Array:
        return _multiplied(phi, 0 * Phi, s) + _multiplied(0 * phi, Phi, s)

    return Question(
        r"""
        Write a function that takes the arrays $[\phi_1, \dots, \phi_p]$ and
        $[\Phi_1, \dots, \Phi_P]$, and the period $s$. It returns the $p + sP$ coefficients
        $[a_1, a_2, \dots]$ for which $\phi(B)\Phi(B^s) = 1 - a_1B - a_2B^2 - \cdots$. To test it:
        `[0.5]`, `[0.4]` and $s = 3$ give `[0.5, 0, 0.4, -0.2]`.
        """,
        answers={
            "q7_multiply": Function(
                "the coefficients",
                _multiplied,
                {
                    NO_CROSS_TERM: no_cross,
                    CROSS_SIGN: lambda phi, Phi, s: -_multiplied(-phi, -Phi, s),
                    mistakes.AR_SIGN: lambda phi, Phi, s: -_multiplied(phi, Phi, s),
                    Mistake(
                        "the whole polynomial", "Drop the leading 1, and change the signs."
                    ): lambda phi, Phi, s: np.append(1, -_multiplied(phi, Phi, s)),
                },
                trials=trials,
            )
        },
        hints=[
            "Write each polynomial as an array that starts with 1, with zeros for missing powers.",
            "`np.convolve` multiplies two such arrays. Then mind the signs.",
        ],
    )


@sheet.exercise("Fit and forecast")
def analysis(draw: Draw) -> Question:
    truth = _model(4, theta=draw.decimal(-0.6, -0.2), Theta=draw.decimal(-0.7, -0.3))
    start = draw.decimal(4, 5) + np.array([0, 0.2, 0.5, 0.1, 0.06])
    changes = 0.05 * draw.series(75, theta=truth.theta)
    x = np.exp(undifference(changes, start, lag=(1, 4))).round(1)
    draw.require(x.min() > 20 and x.max() < 5000)
    y, order, seasonal, lags = np.log(x), (0, 1, 1), (0, 1, 1, 4), draw.integer(8, 20)
    found = fit(y, order, seasonal=seasonal)
    draw.require(abs(found.coefficients).max() < 0.85)
    ahead = found.forecast(6)
    logs = ahead.mean
    raw = fit(x, order, seasonal=seasonal, restarts=False)
    with_mean = fit(y, order, mean=True, seasonal=seasonal, restarts=False)
    others = {
        Mistake("a difference left out", "Here d = 1 and D = 1."): fit(
            y, (0, 0, 1), seasonal=seasonal, restarts=False
        ),
        Mistake("a period of 12", "The data are quarterly."): fit(
            y, order, seasonal=(0, 1, 1, 12), restarts=False
        ),
        Mistake("least squares", "Use exact maximum likelihood."): fit(
            y, order, "css", seasonal=seasonal, restarts=False
        ),
    }
    no_logarithm = Mistake("no logarithm", "Fit the model to the logarithm.")
    return Question(
        r"""
        `q8.x` holds the 80 quarterly values drawn below. Fit an
        $\mathrm{ARIMA}(0,1,1)\times(0,1,1)_4$ with
        no mean to their natural logarithm, by exact maximum likelihood. Forecast the series six
        quarters ahead, on its own scale (the median). How many degrees of freedom has the
        Ljung–Box test of the residuals at $<<lags>>$ lags?

        If you use statsmodels, call `.fit(method="innovations_mle")`. Its default search
        sometimes stops short of the maximum, without a warning.
        """,
        given={"x": x, "lags": lags},
        answers={
            "q8_coefficients": Numbers(
                r"$[\hat\theta, \hat\Theta]$",
                found.coefficients,
                {mistakes.MA_SIGN: -found.coefficients, SWAPPED: found.coefficients[::-1]},
                added={
                    m: other.coefficients for m, other in (others | {no_logarithm: raw}).items()
                },
                points=2,
            ),
            "q8_forecast": Number(
                "the forecast",
                np.exp(logs[5]),
                {
                    Mistake("a logarithm", "Take the exponential to go back."): logs[5],
                    mistakes.OFF_BY_ONE: np.exp(logs[4]),
                },
                added={
                    **{m: np.exp(other.forecast(6).mean[5]) for m, other in others.items()},
                    no_logarithm: raw.forecast(6).mean[5],
                    Mistake(
                        "a fitted mean", "After two differences it would be a parabola."
                    ): np.exp(with_mean.forecast(6).mean[5]),
                    Mistake("a year too soon", "Go six quarters ahead."): np.exp(logs[1]),
                    Mistake("the mean for the median", "Take the plain exponential."): np.exp(
                        logs[5] + ahead.se[5] ** 2 / 2
                    ),
                },
                tolerance=0.05,
                relative=0.0005,
            ),
            "q8_df": Number(
                "the degrees of freedom",
                lags - 2,
                {
                    Mistake(
                        "no allowance for the fit",
                        "Each coefficient costs one. R's Box.test needs fitdf, and statsmodels "
                        "model_df, to know that.",
                    ): lags,
                    Mistake("Θ not counted", "Seasonal coefficients count too."): lags - 1,
                    Mistake("σ² counted", "Only the AR and MA coefficients count."): lags - 3,
                    Mistake("differences counted", "Nothing is estimated for them."): lags - 4,
                    Mistake("the order after multiplying out", "Count the free coefficients."): lags
                    - 5,
                },
                otherwise=Mistake(
                    "something else counted",
                    "Subtract from the lags only the number of AR and MA coefficients, and nothing "
                    "for the differences or the values that they use up.",
                ),
                tolerance=0,
            ),
        },
        hints=[
            "`fit(y, order, seasonal=(P, D, Q, s))` fits the model, and `.forecast(6)` goes on.",
            "The exponential of a forecast logarithm is the median.",
        ],
    )

"""Sheet 1: the ARMA equation, the lag operator, MA(q) and AR(1)."""

import numpy as np

from course import ARMA, LagPolynomial, sample_acvf
from course.base.checks import Array
from course.homework import (
    Convention,
    Draw,
    Formula,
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

sheet = Sheet("sheet_01", "ARMA processes")

THETA_IN_MEAN = Mistake("θ in the mean", "Every shock has mean zero, whatever its coefficient.")
PRODUCT_FOR_QUOTIENT = Mistake(
    "a product for a quotient, or the reverse", "Solve μ = c + φ₁μ + φ₂μ step by step."
)
LEFT_MEAN_LOST = Mistake("the μ on the left lost", "The present value has the mean μ too.")
SHARED_SHOCK_MISSED = Mistake(
    "a shared shock missed", "Values one step apart share two shocks in an MA(2)."
)


@sheet.exercise("Read off the model")
def read_off(draw: Draw) -> Question:
    phi = [draw.decimal(-0.6, 0.6), draw.decimal(-0.3, 0.3)]
    theta = [draw.decimal(-0.9, 0.9)]
    model = ARMA(phi, theta, draw.choice([2, 3, 4, 5, 9]))
    draw.require(model.reduced() == model)
    left, right = [1, -phi[0], -phi[1]], [1, *theta]
    return Question(
        r"""
        A report describes a series by the equation

        $$<<lhs>> = <<rhs>>, \qquad Z_t \sim \mathrm{WN}(0, <<sigma2>>).$$

        Write it as an `ARMA`, with the signs of this course.
        """,
        given={"left": left, "right": right, "sigma2": model.sigma2},
        show={"lhs": tex.lagged(left), "rhs": tex.lagged(right, "Z")},
        answers={
            "q1_model": Model(
                "the model",
                model,
                {
                    mistakes.AR_SIGN: model.replace(phi=-model.phi),
                    mistakes.MA_SIGN: model.replace(theta=-model.theta),
                    mistakes.FORGOTTEN_SIGMA2: model.replace(sigma2=1),
                },
                added=slips.miswritten(model),
                points=2,
            )
        },
        hints=[
            r"The course writes $X_t = \phi_1 X_{t-1} + \phi_2 X_{t-2} + Z_t + \theta_1 Z_{t-1}$.",
            "Move the past values of $X$ to the right-hand side, and watch their signs.",
        ],
    )


@sheet.exercise("Algebra with the lag operator")
def lag_algebra(draw: Draw) -> Question:
    first = [1, draw.decimal(-0.9, 0.9)]
    second = [1, draw.integer(-2, 2), draw.sign() * draw.integer(2, 5)]
    x = [draw.integer(-5, 9) for _ in range(7)]
    product = (LagPolynomial(first) * LagPolynomial(second)).coefficients
    return Question(
        r"""
        Let $a(B) = (<<one>>)(<<two>>)$. Multiply it out as $a_0 + a_1 B + a_2 B^2 + a_3 B^3$, and
        then find $y_4$, where $y_t = a(B)\,x_t$ and $x_t$ is this series:

        <<table>>
        """,
        given={"first": first, "second": second, "x": x},
        show={
            "one": tex.polynomial(first, "B"),
            "two": tex.polynomial(second, "B"),
            "table": tex.table({"$t$": range(1, 8), "$x_t$": x}),
        },
        answers={
            "q2_product": Numbers(
                "$[a_0, a_1, a_2, a_3]$",
                product,
                added={
                    Mistake(
                        "a cross term missed",
                        "Each term of one bracket meets each term of the other.",
                    ): product - [0, 0, first[1] * second[1], 0],
                    Mistake("brackets added", "The two operators are multiplied."): np.add(
                        [*first, 0, 0], [*second, 0]
                    ),
                },
            ),
            "q2_y4": Number(
                "$y_4$",
                product @ x[3::-1],
                {
                    Mistake(
                        "a shift in the wrong direction",
                        "B looks back: BX at time t is X at t − 1.",
                    ): product @ x[3:],
                    mistakes.OFF_BY_ONE: product @ x[4:0:-1],
                },
                added={
                    mistakes.REVERSED: product @ x[:4],
                    Mistake("a₀ left out", "The present value counts too."): product[1:] @ x[2::-1],
                    mistakes.LAST_LOST: product[:3] @ x[3:0:-1],
                },
            ),
        },
        hints=[
            r"Treat $B$ as a number: $B \cdot B^2 = B^3$. Collect equal powers.",
            "$B^j x_4 = x_{4-j}$. In Python the first entry of a list has index 0, not 1.",
        ],
    )


@sheet.exercise("The mean is not the intercept")
def mean_and_intercept(draw: Draw) -> Question:
    phi = [draw.decimal(0.1, 0.6), draw.decimal(-0.3, 0.3, 0.02)]
    theta, c, target = draw.decimal(0.1, 0.9), draw.integer(1, 9), draw.integer(10, 30)
    model = ARMA.from_intercept(phi, intercept=c)
    draw.require(abs(model.mean - target) > 2)
    gap = 1 - sum(phi)
    return Question(
        r"""
        A book that follows Box and Jenkins writes its moving-average part as
        $Z_t - \theta^\ast Z_{t-1}$. It reports a stationary ARMA(2, 1) model for weekly sales:

        $$<<ar>> - \theta^\ast Z_{t-1}, \qquad \theta^\ast = <<theta_star>>.$$

        What is $\theta_1$ in the notation of this course, and what is the mean of $X_t$? With the
        other coefficients as they are, which intercept would make the mean $<<target>>$?
        """,
        given={"phi": phi, "theta_star": theta, "c": c, "target": target},
        show={"ar": tex.equation(phi, intercept=c)},
        answers={
            "q3_theta": Number(r"$\theta_1$", -theta, {mistakes.MA_SIGN: theta}),
            "q3_mean": Number(
                r"$\mu$",
                model.mean,
                {mistakes.INTERCEPT_FOR_MEAN: c, mistakes.AR_SIGN: c / (1 + sum(phi))},
                added=[
                    (mistakes.LAST_LOST, c / (1 - phi[0])),
                    (THETA_IN_MEAN, c / (gap + theta)),
                    (THETA_IN_MEAN, c * (1 - theta) / gap),
                    (PRODUCT_FOR_QUOTIENT, c * gap),
                    (LEFT_MEAN_LOST, c / np.sum(phi)),
                ],
            ),
            "q3_intercept": Number(
                "the new intercept",
                model.replace(mean=target).intercept,
                {mistakes.MEAN_FOR_INTERCEPT: target},
                added={
                    PRODUCT_FOR_QUOTIENT: target / gap,
                    LEFT_MEAN_LOST: target * sum(phi),
                    mistakes.AR_SIGN: target * (2 - gap),
                    mistakes.LAST_LOST: target * (1 - phi[0]),
                    THETA_IN_MEAN: target * (gap + theta),
                },
            ),
        },
        hints=[
            r"Take expectations on both sides. Every $X$ has the same mean $\mu$, and every $Z$ "
            "has mean 0.",
            r"You get one linear equation that links $\mu$ and the intercept. Solve it both ways.",
        ],
    )


@sheet.exercise("The short memory of a moving average")
def moving_average(draw: Draw) -> Question:
    theta = [draw.decimal(-0.9, 0.9), draw.decimal(-0.8, 0.8)]
    model = ARMA(theta=theta, sigma2=draw.integer(2, 6))
    return Question(
        r"""
        Find the autocovariances at lags 0 to 3 of

        $$<<equation>>, \qquad Z_t \sim \mathrm{WN}(0, <<sigma2>>),$$

        and its autocorrelation at lag $-1$.
        """,
        given={"theta": theta, "sigma2": model.sigma2},
        show={"equation": tex.equation(theta=theta)},
        answers={
            "q4_gamma": Numbers(
                r"$[\gamma(0), \gamma(1), \gamma(2), \gamma(3)]$",
                model.acvf(3),
                {
                    mistakes.FORGOTTEN_SIGMA2: model.acvf(3) / model.sigma2,
                    mistakes.ACF_FOR_ACVF: model.acf(3),
                    mistakes.MA_SIGN: model.replace(theta=-model.theta).acvf(3),
                    Mistake(
                        "a forgotten θ₀", "The present shock has a coefficient too: θ₀ = 1."
                    ): model.acvf(3) - model.sigma2 * np.array([1, *theta, 0]),
                },
                added=slips.misread(
                    model,
                    lambda m: m.acvf(3),
                    {
                        SHARED_SHOCK_MISSED: [
                            model.acvf(0)[0],
                            *model.sigma2 * model.theta,
                            0,
                        ],
                        mistakes.UNSQUARED: [model.sigma2 * (1 + sum(theta)), *model.acvf(3)[1:]],
                    },
                ),
                points=2,
            ),
            "q4_rho": Number(
                r"$\rho(-1)$",
                model.acf(1)[1],
                {mistakes.ACVF_FOR_ACF: model.acvf(1)[1]},
                added=slips.misread(
                    model,
                    lambda m: m.acf(1)[1],
                    {
                        Mistake(
                            "an odd ACF", "A correlation is the same both ways: ρ(−h) = ρ(h)."
                        ): -model.acf(1)[1],
                        Mistake("no correlation at negative lags", "ρ(−h) = ρ(h)."): 0,
                        SHARED_SHOCK_MISSED: theta[0] / (1 + model.theta @ model.theta),
                        Mistake("σ² for γ(0)", "Divide by the variance of the series."): model.acvf(
                            1
                        )[1]
                        / model.sigma2,
                        Mistake(
                            "θ₁ for ρ(1)",
                            "A coefficient is not a correlation. Divide γ(1) by γ(0).",
                        ): theta[0],
                    },
                ),
            ),
        },
        hints=[
            "Write $X_{t+h}$ under $X_t$. Only a shock that stands in both adds to the covariance.",
            r"Each shared shock adds $\sigma^2$ times the product of its two coefficients.",
            r"Compare $\mathrm{Cov}(X_{t-1}, X_t)$ with $\mathrm{Cov}(X_{t+1}, X_t)$.",
        ],
    )


@sheet.exercise("The fading memory of an autoregression")
def autoregression(draw: Draw) -> Question:
    phi, sigma2 = draw.sign() * draw.decimal(0.3, 0.9), draw.integer(2, 9)
    count = draw.integer(3, 5)
    gamma = ARMA([phi], sigma2=sigma2).acvf(20)
    lags = np.abs(np.subtract.outer(range(count), range(count)))
    h = np.arange(21)
    return Question(
        r"""
        Let $X_t$ be the stationary solution of

        $$<<equation>>, \qquad Z_t \sim \mathrm{WN}(0, <<sigma2>>).$$

        Give its autocovariance as a formula in $h$. Then find the variance of the average of
        <<count>> values in a row, $\bar X = (X_1 + \dots + X_{<<count>>})/<<count>>$. Is the
        average more or less precise than that of <<count>> uncorrelated values, and why?
        """,
        given={"phi": phi, "sigma2": sigma2, "count": count},
        show={"equation": tex.equation([phi])},
        answers={
            "q5_acvf": Formula(
                r"$\gamma(h)$ for $h \ge 0$",
                lambda h: gamma[h],
                {
                    mistakes.FORGOTTEN_SIGMA2: lambda h: gamma[h] / sigma2,
                    mistakes.ACF_FOR_ACVF: lambda h: gamma[h] / gamma[0],
                    mistakes.AR_SIGN: lambda h: gamma[h] * (-1) ** h,
                },
                added=slips.misread(
                    ARMA([phi], sigma2=sigma2),
                    lambda m: m.acvf(20),
                    {
                        mistakes.SHOCK_VARIANCE: sigma2 * phi**h,
                        mistakes.UNSQUARED: sigma2 * phi**h / (1 - phi),
                        mistakes.OFF_BY_ONE: gamma / phi,
                        Mistake("the decay squared", "Each lag brings one factor φ."): gamma
                        * phi**h,
                    },
                ),
                variable="h",
            ),
            "q5_average": Number(
                r"$\mathrm{Var}(\bar X)$",
                gamma[lags].mean(),
                {
                    Mistake(
                        "the rule for uncorrelated terms",
                        "These values are correlated, so the variance of their sum has "
                        "covariances in it too.",
                    ): gamma[0] / count,
                    Mistake("n for n²", "Var(aU) = a² Var(U)."): gamma[lags].sum() / count,
                    Mistake(
                        "each covariance counted once",
                        "Var(U + V) = Var(U) + Var(V) + 2 Cov(U, V): mind the 2.",
                    ): np.triu(gamma[lags]).mean(),
                    mistakes.FORGOTTEN_SIGMA2: gamma[lags].mean() / sigma2,
                },
                added=slips.misread(
                    ARMA([phi], sigma2=sigma2),
                    lambda m: m.acvf(5)[lags].mean(),
                    {
                        mistakes.SHOCK_VARIANCE: sigma2 * (phi**lags).mean(),
                        Mistake(
                            "the average of the shocks",
                            "The X's have the variance γ(0), and are correlated.",
                        ): sigma2 / count,
                        Mistake(
                            "the variance of the sum", "The average is the sum divided by n."
                        ): gamma[lags].sum(),
                        Mistake(
                            "neighbours only",
                            "In an AR(1), values at every distance are correlated.",
                        ): (gamma[lags] * (lags < 2)).mean(),
                        Mistake(
                            "one pair for each lag", "Count the pairs at each lag: there are n − h."
                        ): (count * gamma[0] + 2 * gamma[1:count].sum()) / count**2,
                        Mistake(
                            "the formula for large n", "With so few values, add up the covariances."
                        ): sigma2 / (1 - phi) ** 2 / count,
                    },
                ),
                points=2,
            ),
        },
        hints=[
            r"Write $X_t = \sum_{j \ge 0} \phi^j Z_{t-j}$ and sum a geometric series.",
            "The variance of a sum is the sum of the covariances of all pairs $(X_s, X_t)$.",
            "Lay those covariances out in a square. How many of them have lag 0, lag 1, and so on?",
        ],
    )


def _run(phi: Array, theta: Array, z: Array) -> Array:
    return ARMA(phi, theta).simulate(len(z), noise=z, start="zero")


def _wrapped(phi: Array, theta: Array, z: Array) -> Array:
    """The series when the last shocks stand in for those before the start."""
    return _run(phi, theta[:0], z + sum(c * np.roll(z, j) for j, c in enumerate(theta, 1)))


def _late(phi: Array, theta: Array, z: Array) -> Array:
    """The series when the loop starts only where every lag exists."""
    x = np.zeros(len(z))
    for t in range(max(len(phi), len(theta)), len(z)):
        x[t] = phi @ x[:t][::-1][: len(phi)] + z[t] + theta @ z[:t][::-1][: len(theta)]
    return x


@sheet.exercise("Turn shocks into a series")
def recursion(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, ...]]:
        def inputs(p: int, q: int) -> tuple[Array, ...]:
            phi, theta = ([draw.decimal(-0.9, 0.9) for _ in range(k)] for k in (p, q))
            return np.array(phi) / max(p, 1), np.array(theta), draw.normal(draw.integer(8, 12))

        return {
            "an AR(1)": inputs(1, 0),
            "an MA(2)": inputs(0, 2),
            "an ARMA(1, 1)": inputs(1, 1),
            "an ARMA(3, 2)": inputs(3, 2),
        }

    return Question(
        r"""
        Write a function that takes the arrays $[\phi_1, \dots, \phi_p]$ and
        $[\theta_1, \dots, \theta_q]$ and the shocks $[z_1, \dots, z_n]$, and returns
        $[x_1, \dots, x_n]$ from

        $$x_t = \phi_1 x_{t-1} + \dots + \phi_p x_{t-p}
        + z_t + \theta_1 z_{t-1} + \dots + \theta_q z_{t-q}.$$

        Take every value and every shock before $t = 1$ as zero. Either `phi` or `theta` may be
        empty. To test it: `phi=[0.5], theta=[1], z=[2, 0, 1]` gives `[2, 3, 2.5]`.
        """,
        answers={
            "q6_series": Function(
                "the recursion",
                _run,
                {
                    mistakes.MA_SIGN: lambda phi, theta, z: _run(phi, -theta, z),
                    mistakes.AR_SIGN: lambda phi, theta, z: _run(-phi, theta, z),
                    Mistake(
                        "a negative index",
                        "Python counts a negative index from the end of the array.",
                    ): _wrapped,
                },
                added=slips.misread_arguments(_run)
                | {
                    Mistake("a late start", "The first values need the equation too."): _late,
                    Mistake(
                        "shocks for past values", "φ multiplies the x's that you have computed."
                    ): lambda phi, theta, z: _run(phi[:0], phi, z) + _run(phi[:0], theta, z) - z,
                    Mistake(
                        "values for past shocks", "θ multiplies the z's."
                    ): lambda phi, theta, z: _run(
                        np.polyadd(phi[::-1], theta[::-1])[::-1], theta[:0], z
                    ),
                },
                trials=trials,
                points=4,
            )
        },
        hints=[
            "Start from an array of zeros, and fill it in a loop over $t$.",
            "`phi[0]` is $\\phi_1$, so `phi[j - 1]` goes with `x[t - j]`.",
            "Leave out a term when `t - j` is negative: Python would count it from the end.",
        ],
    )


@sheet.exercise("From data to a first model")
def first_model(draw: Draw) -> Question:
    x = draw.series(40, [draw.decimal(0.4, 0.8)], sigma2=draw.integer(4, 9), mean=20)
    gamma, n = sample_acvf(x, 1), len(x)
    phi = gamma[1] / gamma[0]
    draw.require(phi > 0.3)
    model = ARMA([phi], sigma2=gamma[0] * (1 - phi**2), mean=x.mean())
    return Question(
        r"""
        `q7.x` holds <<n>> daily temperatures, plotted below. Compute the sample autocovariances
        $\hat\gamma(0)$ and $\hat\gamma(1)$, which chapter 0b defines. Then find the one AR(1) model
        whose mean, variance and lag-1 autocovariance are those of the sample.
        """,
        given={"x": x},
        show={"n": n},
        answers={
            "q7_moments": Numbers(
                r"$[\hat\gamma(0), \hat\gamma(1)]$",
                gamma,
                {
                    mistakes.N_MINUS_ONE: gamma * n / (n - 1),
                    mistakes.ACF_FOR_ACVF: gamma / gamma[0],
                    Mistake("n − h for n", "The divisor is the same at every lag."): gamma
                    * [1, n / (n - 1)],
                    mistakes.FORGOTTEN_MEAN: [x @ x / n, x[1:] @ x[:-1] / n],
                },
                added={
                    Mistake("sums that were not divided", "Divide each sum by n."): gamma * n,
                    Convention(
                        "a mean for each half",
                        "np.cov, R's cov and pandas give x[1:] and x[:-1] their own means. Use "
                        "one mean, and divide by n.",
                    ): [x.var(ddof=1), np.cov(x[1:], x[:-1])[0, 1]],
                },
            ),
            "q7_ar1": Model(
                "the AR(1) model",
                model,
                {
                    mistakes.SERIES_VARIANCE: model.replace(sigma2=gamma[0]),
                    mistakes.FORGOTTEN_MEAN: model.replace(mean=0),
                    mistakes.INTERCEPT_FOR_MEAN: model.replace(mean=model.intercept),
                },
                added=slips.other_estimators(
                    x,
                    1,
                    lambda m: m,
                    dict(
                        slips.misread(
                            model,
                            lambda m: m,
                            {
                                mistakes.N_MINUS_ONE: model.replace(
                                    sigma2=model.sigma2 * n / (n - 1)
                                ),
                                mistakes.UNSQUARED: model.replace(sigma2=gamma[0] * (1 - phi)),
                            },
                        )
                    ),
                ),
                points=2,
            ),
        },
        hints=[
            "Subtract the sample mean first. Divide by $n$ at every lag.",
            r"Write the AR(1)'s $\gamma(0)$ and $\gamma(1)$ in terms of $\phi$ and $\sigma^2$. "
            "Their ratio holds only one of the two.",
        ],
    )

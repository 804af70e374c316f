"""Sheet 4: the autocovariance of an ARMA process by each of three methods, and the spectrum."""

import numpy as np

from course import ARMA, sample_acf
from course.checks import Array
from course.homework import (
    Choice,
    Draw,
    Formula,
    Function,
    Mistake,
    Number,
    Numbers,
    Question,
    Sheet,
    mistakes,
    tex,
)
from course.homework.sheets.common import factored, with_noise

sheet = Sheet("sheet_04", "The autocovariance, three ways")

THETA_FOR_PSI = Mistake(
    "θ in place of ψ on the right-hand side",
    "An old shock reaches the present value through the AR part too, so its weight there is ψ.",
)


def _acvf_mistakes(model: ARMA, lags: int) -> dict[Mistake, Array]:
    return {
        mistakes.FORGOTTEN_SIGMA2: model.acvf(lags) / model.sigma2,
        mistakes.ACF_FOR_ACVF: model.acf(lags),
        mistakes.MA_SIGN: model.replace(theta=-model.theta).acvf(lags),
    }


@sheet.exercise("An AR(2) with an intercept")
def yule_walker(draw: Draw) -> Question:
    phi = [draw.decimal(-0.9, 0.9), draw.decimal(-0.6, 0.4, 0.02)]
    draw.require(abs(phi[0]) + phi[1] < 0.85)
    model = ARMA.from_intercept(phi, intercept=draw.integer(1, 5), sigma2=draw.integer(2, 6))
    gamma = model.acvf(0)[0]
    return Question(
        """
        Use the Yule–Walker equations to find the first three autocorrelations and the variance of

        $$<<equation>>.$$
        """,
        given={"phi": phi, "sigma2": model.sigma2},
        show={"equation": with_noise(model)},
        answers={
            "q1_rho": Numbers(
                r"$[\rho(1), \rho(2), \rho(3)]$",
                model.acf(3)[1:],
                {
                    mistakes.OFF_BY_ONE: model.acf(2),
                    mistakes.ACVF_FOR_ACF: model.acvf(3)[1:],
                    Mistake(
                        "the ψ weights for the ACF",
                        "Both obey one recursion, but from different starts: ρ(−1) is not zero.",
                    ): model.psi(3)[1:],
                },
                points=2,
            ),
            "q1_variance": Number(
                r"$\gamma(0)$", gamma, {mistakes.FORGOTTEN_SIGMA2: gamma / model.sigma2}
            ),
        },
        hints=[
            r"In the equation for $h = 1$, use $\rho(0) = 1$ and $\rho(-1) = \rho(1)$.",
            "The equation for $h = 0$ gives the variance. Does the intercept matter?",
        ],
    )


@sheet.exercise("The smallest mixed model")
def smallest_mixed(draw: Draw) -> Question:
    model = ARMA(
        [draw.sign() * draw.decimal(0.3, 0.8)], [draw.decimal(-0.9, 0.9)], draw.integer(2, 6)
    )
    draw.require(abs(abs(model.phi[0]) - abs(model.theta[0])) > 0.05)
    gamma = model.acvf(4)
    return Question(
        """
        Find the autocovariances at lags 0 to 3 of

        $$<<equation>>.$$
        """,
        given={"phi": model.phi[0], "theta": model.theta[0], "sigma2": model.sigma2},
        show={"equation": with_noise(model)},
        answers={
            "q2_gamma": Numbers(
                r"$[\gamma(0), \dots, \gamma(3)]$",
                gamma[:4],
                {
                    **_acvf_mistakes(model, 3),
                    mistakes.OFF_BY_ONE: gamma[1:],
                    Mistake(
                        "the AR recursion started too early",
                        "Up to lag q the equations have a right-hand side.",
                    ): gamma[0] * model.phi[0] ** np.arange(4),
                },
                points=2,
            )
        },
        hints=[
            r"Method 1 works: $\psi_j = (\phi + \theta)\phi^{j-1}$ for $j \ge 1$, so the "
            r"sums are geometric.",
            r"From lag 2 on, each autocovariance is $\phi$ times the one before.",
        ],
    )


@sheet.exercise("Solve for the start, then recurse")
def method_three(draw: Draw) -> Question:
    a, b, c = draw.sample([k / 10 for k in range(-8, 9) if abs(k) > 1], 3)
    draw.require(abs(a + b) > 0.15)
    model = factored([a, b], [c], draw.integer(2, 4))
    gamma = model.acvf(3)
    sides = np.array([gamma[abs(h - np.arange(3))] @ np.append(1, -model.phi) for h in (0, 1)])
    return Question(
        r"""
        For the model

        $$<<equation>>,$$

        find the right-hand sides $b_0$ and $b_1$ of the autocovariance equations. Then solve for
        the autocovariances.
        """,
        given={"phi": model.phi, "theta": model.theta[0], "sigma2": model.sigma2},
        show={"equation": with_noise(model)},
        answers={
            "q3_b": Numbers(
                "$[b_0, b_1]$",
                sides,
                {
                    THETA_FOR_PSI: [model.sigma2 * (1 + c**2), sides[1]],
                    Mistake(
                        "a past shock taken as uncorrelated",
                        "Only future shocks are uncorrelated with the present value.",
                    ): [model.sigma2, sides[1]],
                    mistakes.FORGOTTEN_SIGMA2: sides / model.sigma2,
                },
            ),
            "q3_autocovariances": Numbers(
                r"$[\gamma(0), \dots, \gamma(3)]$", gamma, _acvf_mistakes(model, 3), points=2
            ),
        },
        hints=[
            r"You need $\psi_0$ and $\psi_1$: $b_h = \sigma^2(\theta_h\psi_0 + "
            r"\theta_{h+1}\psi_1 + \cdots)$.",
            r"Write the equations for $h = 0, 1, 2$ with $\gamma(-k) = \gamma(k)$. Solve "
            r"them by hand or with `np.linalg.solve`.",
        ],
    )


@sheet.exercise("A formula for the ACF")
def method_two(draw: Draw) -> Question:
    a, b = draw.decimal(0.4, 0.9), draw.decimal(-0.8, 0.3)
    draw.require(abs(a + b) > 0.15 and a - b > 0.15 and abs(b) > 0.15)
    model = factored([a, b])
    rho = model.acf(20)
    return Question(
        r"""
        Find a formula for the autocorrelation of

        $$<<equation>>.$$
        """,
        given={"phi": model.phi},
        show={"equation": tex.equation(model.phi)},
        answers={
            "q4_acf": Formula(
                r"$\rho(h)$ for $h \ge 0$",
                rho.item,
                {
                    mistakes.ACVF_FOR_ACF: model.acvf(20).item,
                    mistakes.OFF_BY_ONE: rho[1:].item,
                    Mistake(
                        "the ψ weights for the ACF",
                        "The powers are the same, but ρ(1) is not ψ₁, so the constants differ.",
                    ): model.psi(20).item,
                },
                variable="h",
                points=3,
            )
        },
        hints=[
            r"With the inverse roots $a$ and $b$ of $\phi(z)$, $\rho(h) = c_1 a^h + c_2 b^h$.",
            r"Fit the constants to $\rho(0)$ and to the $\rho(1)$ of the Yule–Walker equations.",
        ],
    )


@sheet.exercise("Slow swings or a zigzag?")
def spectrum(draw: Draw) -> Question:
    model = ARMA([draw.decimal(-0.7, 0.7)], [draw.decimal(-0.7, 0.7)], draw.integer(2, 9))
    draw.require(abs(model.phi[0] + model.theta[0]) > 0.25)
    omega = np.array([0, np.pi / 2, np.pi])
    f = model.spectrum(omega)
    return Question(
        r"""
        Find the spectral density of

        $$<<equation>>$$

        at three frequencies. Will a path show slow swings or a zigzag?
        """,
        given={"phi": model.phi[0], "theta": model.theta[0], "sigma2": model.sigma2},
        show={"equation": with_noise(model)},
        answers={
            "q5_spectrum": Numbers(
                r"$[f(0), f(\pi/2), f(\pi)]$",
                f,
                {
                    Mistake("a forgotten 2π", "The area under f from −π to π must be γ(0)."): 2
                    * np.pi
                    * f,
                    mistakes.FORGOTTEN_SIGMA2: f / model.sigma2,
                    Mistake(
                        "moduli that were not squared", "The spectrum shares out a variance."
                    ): np.sqrt(f * model.sigma2 / (2 * np.pi)),
                    mistakes.MA_SIGN: model.replace(theta=-model.theta).spectrum(omega),
                },
                points=2,
            ),
            "q5_look": Choice(
                "the look of a path",
                "slow swings" if f[0] > f[2] else "zigzag",
                options=["slow swings", "zigzag"],
            ),
        },
        hints=[
            r"At these frequencies $e^{-i\omega}$ is $1$, $-i$ and $-1$.",
            "$|a + bi|^2 = a^2 + b^2$. High frequencies are quick waves.",
        ],
    )


def _by_psi(psi: Array, sigma2: float, lags: int) -> Array:
    return ARMA(theta=psi[1:], sigma2=sigma2).acvf(lags)


@sheet.exercise("Method 1 in code")
def method_one(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, float, int]]:
        def inputs(q: int, sigma2: float, lags: int) -> tuple[Array, float, int]:
            return np.array([1, *(draw.decimal(-0.9, 0.9) for _ in range(q))]), sigma2, lags

        return {
            "an MA(3) with σ² = 1": inputs(3, 1.0, 2),
            "a long list of weights": inputs(20, draw.decimal(2, 5), 6),
            "lags beyond the last weight": inputs(2, draw.decimal(2, 5), 5),
        }

    return Question(
        r"""
        Write a function that takes an array of weights $[\psi_0, \dots, \psi_k]$, all later ones
        being zero, and returns $[\gamma(0), \dots, \gamma(\text{lags})]$. `lags` may exceed $k$.
        To test it: `psi=[1, 0.5], sigma2=4, lags=3` gives `[5, 2, 0, 0]`.
        """,
        answers={
            "q6_acvf": Function(
                "the autocovariances",
                _by_psi,
                {
                    mistakes.FORGOTTEN_SIGMA2: lambda psi, sigma2, lags: _by_psi(psi, 1, lags),
                    mistakes.ACF_FOR_ACVF: lambda psi, sigma2, lags: _by_psi(
                        psi, 1 / (psi @ psi), lags
                    ),
                },
                trials=trials,
            )
        },
        hints=[
            "For each lag, slide the weights along themselves and multiply what overlaps.",
            "Padding the weights with `lags` zeros saves you a special case.",
        ],
    )


@sheet.exercise("Which model made which series?")
def match(draw: Draw) -> Question:
    models = [
        factored([draw.decimal(0.8, 0.9), draw.decimal(0.1, 0.4)]),
        factored([-draw.decimal(0.7, 0.9), draw.decimal(0.1, 0.3)]),
        ARMA([draw.decimal(1.3, 1.5), -draw.decimal(0.75, 0.85, 0.05)]),
        ARMA([draw.decimal(-0.2, 0.2), -draw.decimal(0.7, 0.8)]),
        ARMA(theta=[draw.decimal(0.7, 0.9)]),
    ]
    models, order = draw.sample(models, 5), draw.sample(range(5), 3)
    series = [draw.series(300, list(models[k].phi), list(models[k].theta)) for k in order]
    for k, x in zip(order, series, strict=True):
        draw.require(np.abs(sample_acf(x, 12) - models[k].acf(12)).max() < 0.22)
    rows = [f"| {k} | ${tex.equation(m.phi, m.theta)}$ |" for k, m in enumerate(models, 1)]
    return Question(
        """
        Each of the three series in `q7.series`, drawn below with their sample ACFs, comes from a
        different one of these models. Match them up by thinking about the roots.

        | | Model |
        |---|:--|
        <<rows>>
        """,
        given={
            "series": series,
            "phi": [m.phi for m in models],
            "theta": [m.theta for m in models],
        },
        show={"rows": "\n".join(rows)},
        answers={
            "q7_match": Numbers(
                "the models for (a), (b) and (c)", [k + 1 for k in order], tolerance=0, points=3
            )
        },
        hints=[
            "Which ACF must cut off? Which models have complex roots?",
            r"For real roots, the inverse root of largest modulus sets the tail. For "
            r"complex ones, $\cos\omega = \phi_1/(2\sqrt{-\phi_2})$ gives the period "
            r"$2\pi/\omega$.",
        ],
    )

"""Sheet 4: the autocovariance of an ARMA process by each of three methods, and the spectrum."""

from typing import Any

import numpy as np

from course import ARMA, sample_acf
from course.base.checks import Array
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
    slips,
    tex,
)
from course.homework.sheets.common import ar2_acf, factored, with_noise
from course.theory.weights import power_series

sheet = Sheet("sheet_04", "The autocovariance, three ways")

PSI_FOR_ACF = Mistake(
    "the ψ weights for the ACF",
    "Both obey one recursion, but from different starts: ρ(−1) is not zero.",
)
AR1_ACF = Mistake("the ACF of an AR(1)", "Here each autocorrelation comes from the two before it.")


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
    rho = model.acf(2)[1:]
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
                    PSI_FOR_ACF: model.psi(3)[1:],
                },
                added=slips.misread(
                    model,
                    lambda m: ar2_acf(m.phi, 3)[1:],
                    {
                        AR1_ACF: rho[0] ** np.arange(1, 4),
                        Mistake(
                            "a cut-off after lag p",
                            "It is the PACF of an AR that cuts off. The ACF goes on.",
                        ): [*rho, 0],
                        mistakes.ONE_PLUS_PHI2: power_series(
                            [1, phi[0] / (1 + phi[1]) - phi[0]], [1, -phi[0], -phi[1]], 3
                        )[1:],
                    },
                ),
                points=2,
            ),
            "q1_variance": Number(
                r"$\gamma(0)$",
                gamma,
                {mistakes.FORGOTTEN_SIGMA2: gamma / model.sigma2},
                added=slips.misread(
                    model,
                    lambda m: m.sigma2 / (1 - m.phi @ ar2_acf(m.phi, len(m.phi))[1:]),
                    {
                        Mistake(
                            "neighbours taken as uncorrelated",
                            "The two past values are correlated. Use the equation for h = 0.",
                        ): model.sigma2 / (1 - np.dot(phi, phi)),
                        Mistake(
                            "a product for a quotient",
                            "σ² is what is left of γ(0), so γ(0) is the larger.",
                        ): model.sigma2**2 / gamma,
                        mistakes.SHOCK_VARIANCE: model.sigma2,
                        mistakes.UNSQUARED: model.sigma2 / (1 - sum(phi)),
                        mistakes.LOST_SIGN: model.sigma2 / (1 + rho @ phi),
                        Mistake(
                            "the intercept in the variance", "A constant moves the mean only."
                        ): gamma * (1 + model.intercept / model.sigma2),
                    },
                ),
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
    [phi], [theta], sigma2 = model.phi, model.theta, model.sigma2
    no_cross = sigma2 * (1 + theta**2) / (1 - phi**2)
    return Question(
        """
        Find the autocovariances at lags 0 to 3 of

        $$<<equation>>.$$
        """,
        given={"phi": phi, "theta": theta, "sigma2": sigma2},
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
                    ): gamma[0] * phi ** np.arange(4),
                },
                added=slips.misread(
                    model,
                    lambda m: m.acvf(3),
                    {
                        Mistake(
                            "the cross term 2φθ left out",
                            "The last value holds the last shock, so the two are correlated.",
                        ): [
                            no_cross,
                            *(phi * no_cross + theta * sigma2) * phi ** np.arange(3),
                        ],
                        Mistake(
                            "a cut-off after lag q", "The AR part carries the autocovariance on."
                        ): [*gamma[:2], 0, 0],
                    },
                ),
                points=2,
            )
        },
        hints=[
            r"Method 1 works: $\psi_j = (\phi + \theta)\phi^{j-1}$ for $j \ge 1$, so the "
            r"sums are geometric.",
            r"From lag 2 on, each autocovariance is $\phi$ times the one before.",
        ],
    )


def _sides(model: ARMA) -> Array:
    """b₀ and b₁ of an ARMA(p, 1)."""
    theta = model.theta[:1].sum()
    return model.sigma2 * np.array([1 + theta * (theta + model.phi[:1].sum()), theta])


def _solved(phi: Array, sides: Any) -> Array:
    """γ(0) to γ(3) of an ARMA(2, 1), from its right-hand sides."""
    a, b = np.append(phi, [0, 0])[:2]
    left = [[1, -a, -b, 0], [-a, 1 - b, 0, 0], [-b, -a, 1, 0], [0, -b, -a, 1]]
    return np.linalg.solve(left, [*sides, 0, 0])


@sheet.exercise("Solve for the start, then recurse (advanced)")
def method_three(draw: Draw) -> Question:
    a, b, c = draw.sample([k / 10 for k in range(-8, 9) if abs(k) > 1], 3)
    draw.require(abs(a + b) > 0.15)
    model = factored([a, b], [c], draw.integer(2, 4))
    gamma = model.acvf(3)
    sides = _sides(model)
    slipped = {
        Mistake(
            "θ in place of ψ on the right-hand side",
            "An old shock reaches the present value through the AR part too, so its "
            "weight there is ψ.",
        ): [model.sigma2 * (1 + c**2), sides[1]],
        Mistake(
            "a past shock taken as uncorrelated",
            "Only future shocks are uncorrelated with the present value.",
        ): [model.sigma2, sides[1]],
    }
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
                slipped | {mistakes.FORGOTTEN_SIGMA2: sides / model.sigma2},
                added=slips.misread(model, _sides),
            ),
            "q3_autocovariances": Numbers(
                r"$[\gamma(0), \dots, \gamma(3)]$",
                gamma,
                _acvf_mistakes(model, 3),
                added=slips.misread(
                    model,
                    lambda m: _solved(m.phi, _sides(m)),
                    {mistake: _solved(model.phi, b) for mistake, b in slipped.items()},
                ),
                points=2,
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
                    PSI_FOR_ACF: model.psi(20).item,
                },
                added=slips.misread(
                    model,
                    lambda m: ar2_acf(m.phi, 20),
                    {
                        AR1_ACF: rho[1] ** np.arange(21),
                        Mistake(
                            "the two constants exchanged", "Test your formula on ρ(1)."
                        ): lambda h: a**h + b**h - rho[h],
                        Mistake(
                            "constants that were not fitted",
                            "Choose them so that ρ(0) and ρ(1) come out right.",
                        ): lambda h: (a**h + b**h) / 2,
                        Mistake(
                            "roots for inverse roots",
                            "The ACF dies out: check what you raise to h.",
                        ): lambda h: (
                            ((rho[1] - 1 / b) * a**-h - (rho[1] - 1 / a) * b**-h) / (1 / a - 1 / b)
                        ),
                    },
                ),
                variable="h",
                points=3,
            )
        },
        hints=[
            r"With the inverse roots $a$ and $b$ of $\phi(z)$, $\rho(h) = c_1 a^h + c_2 b^h$.",
            r"Fit the constants to $\rho(0)$ and to the $\rho(1)$ of the Yule–Walker equations.",
        ],
    )


@sheet.exercise("Slow swings or a zigzag? (advanced)")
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
                added=slips.misread(
                    model,
                    lambda m: m.spectrum(omega),
                    {
                        Mistake("φ and θ upside down", "θ goes above the line, and φ below."): (
                            model.sigma2 / (2 * np.pi)
                        )
                        ** 2
                        / f,
                        Mistake("a slip in a modulus", "|1 + ai|² = 1 + a²."): [
                            f[0],
                            np.sqrt(f[0] * f[2]),
                            f[2],
                        ],
                    },
                ),
                points=2,
            ),
            "q5_look": Choice(
                "the look of a path",
                "slow swings" if f[0] > f[2] else "zigzag",
                otherwise=Mistake(
                    "high and low frequencies confused",
                    "Slow swings come from the frequencies near 0. Compare f(0) with f(π).",
                ),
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
                added={
                    mistakes.VARIANCE_SQUARED: lambda psi, sigma2, lags: _by_psi(
                        psi, sigma2**2, lags
                    ),
                    Mistake(
                        "a sum divided by n", "These are a model's autocovariances, not a sample's."
                    ): lambda psi, sigma2, lags: _by_psi(psi, sigma2 / len(psi), lags),
                    Mistake(
                        "no zeros beyond the last weight", "Return every lag that is asked for."
                    ): lambda psi, sigma2, lags: _by_psi(psi, sigma2, min(lags, len(psi) - 1)),
                    Mistake(
                        "weights that wrap round",
                        "np.roll brings the last weights to the front. Those places hold zeros.",
                    ): lambda psi, sigma2, lags: [
                        sigma2 * psi @ np.roll(psi, h) for h in range(lags + 1)
                    ],
                },
                trials=trials,
            )
        },
        hints=[
            "For each lag, slide the weights along themselves and multiply what overlaps.",
            "Padding the weights with `lags` zeros saves you a special case.",
        ],
    )


def _mismatch(chosen: ARMA, right: ARMA) -> Mistake:
    """What tells the model that was chosen for a series from the one that made it."""
    if not (len(chosen.phi) and len(right.phi)):
        return Mistake(
            "a cut-off misjudged",
            "The ACF of the MA(1), and of no other model here, stays in its band from lag 2 on.",
        )
    waves = [abs(model.ar_roots[0].imag) > 0 for model in (chosen, right)]
    if all(waves):
        return Mistake(
            "a period misjudged",
            "Two models give waves. Compare their periods 2π/ω with the peaks of the ACF.",
        )
    if any(waves):
        return Mistake(
            "real and complex roots confused",
            "Complex roots give a damped wave. Real ones give a decay, steady or "
            "alternating at every lag.",
        )
    return Mistake(
        "the sign of a root misjudged",
        "A positive inverse root gives a steady decay; a negative one makes the ACF alternate.",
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
                "the models for (a), (b) and (c)",
                [k + 1 for k in order],
                otherwise=lambda k, right: (
                    _mismatch(models[int(k) - 1], models[int(right) - 1])
                    if k in range(1, 6)
                    else Mistake("a model that is not listed", "The table counts from 1.")
                ),
                tolerance=0,
                points=3,
            )
        },
        hints=[
            "Which ACF must cut off? Which models have complex roots?",
            r"For real roots, the inverse root of largest modulus sets the tail. For "
            r"complex ones, $\cos\omega = \phi_1/(2\sqrt{-\phi_2})$ gives the period "
            r"$2\pi/\omega$.",
        ],
    )

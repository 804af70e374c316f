"""Sheet 2: roots, causality, invertibility, common factors and the twin."""

from typing import Any

import numpy as np

from course import ARMA
from course.base.checks import Array
from course.homework import (
    Choice,
    Draw,
    Function,
    Mistake,
    Model,
    Number,
    Numbers,
    Question,
    Roots,
    Sheet,
    mistakes,
    slips,
    tex,
)
from course.homework.sheets.common import factored, with_noise

sheet = Sheet("sheet_02", "Causality and invertibility")

QUADRATIC_SLIP = Mistake(
    "a slip in the quadratic formula", "For az² + bz + c it is (−b ± √(b² − 4ac))/(2a)."
)
REAL_PART = Mistake("the real part for the modulus", "|a + bi| is the square root of a² + b².")
SIDE_LEFT_OUT = Mistake(
    "one side of the triangle left out",
    "A root can reach the circle at 1 or at −1, and both must be ruled out.",
)
DISCRIMINANT_SLIP = Mistake("a slip in the discriminant", "That of az² + bz + c is b² − 4ac.")
RHO_FOR_THETA = Mistake("ρ(1) for θ", "In an MA(1), ρ(1) = θ/(1 + θ²). Solve that for θ.")

VERDICTS = ["causal", "non-causal", "no stationary solution", "not unique"]
NICE_INVERSES = [-0.8, -0.5, -0.4, -0.25, -0.2, 0.2, 0.25, 0.4, 0.5, 0.8]


def _root_slips(model: ARMA) -> list[tuple[Mistake, Any]]:
    roots, (a, b) = model.ar_roots, model.phi
    return [
        (QUADRATIC_SLIP, 2 * roots),
        (QUADRATIC_SLIP, -roots),
        (QUADRATIC_SLIP, roots.mean() + 2 * (roots - roots.mean())),
        (QUADRATIC_SLIP, np.roots([b, a, 1])),
        (mistakes.REVERSED, ARMA([b, a]).ar_roots),
        (mistakes.INVERSE_ROOTS, -1 / roots),
    ]


def _verdict_slip(chosen: str, right: str) -> Mistake:
    if "not unique" in (chosen, right):
        return Mistake(
            "a shared unit root misjudged",
            "A root on the circle that both sides share leaves many stationary "
            "solutions; no other does.",
        )
    if "no stationary solution" in (chosen, right):
        return Mistake(
            "the cases inside and on the circle confused",
            "Only a root on the circle rules out a stationary solution. Try z = 1 and z = −1.",
        )
    return Mistake(
        "a root on the wrong side",
        "Cancel, then go by the roots and not by the size of φ: causal means that all lie outside.",
    )


@sheet.exercise("Find the roots")
def real_roots(draw: Draw) -> Question:
    a, b, c = draw.sample(NICE_INVERSES, 3)
    model = factored([a, b], [c])
    return Question(
        r"""
        Write down $\phi(z)$ and $\theta(z)$ for this equation, and find their roots.

        $$<<equation>>$$
        """,
        given={"phi": model.phi, "theta": model.theta},
        show={"equation": tex.equation(model.phi, model.theta)},
        answers={
            "q1_ar_roots": Roots(
                r"the roots of $\phi(z)$",
                [1 / a, 1 / b],
                {mistakes.INVERSE_ROOTS: [a, b], mistakes.AR_SIGN: ARMA(-model.phi).ar_roots},
                added=_root_slips(model),
            ),
            "q1_ma_root": Number(
                r"the root of $\theta(z)$",
                1 / c,
                {mistakes.INVERSE_ROOTS: c, mistakes.MA_SIGN: -1 / c},
                added={Mistake("θ for its root", "Solve 1 + θz = 0 for z."): -c},
            ),
        },
        hints=[
            "Move every $X$ to the left, and put $z^j$ for a lag of $j$ steps.",
            r"Use the quadratic formula, or look for $a$ and $b$ with $\phi(z) = (1 - "
            r"az)(1 - bz)$.",
        ],
    )


@sheet.exercise("Complex roots")
def complex_roots(draw: Draw) -> Question:
    # Inverse roots a ± bi, so that the discriminant is a perfect square.
    a, b = draw.decimal(-0.9, 0.9), draw.decimal(0.3, 0.9)
    model = ARMA(np.round([2 * a, -(a * a + b * b)], 2))
    modulus = abs(model.ar_roots[0])
    draw.require(0.75 < modulus < 1.45 and abs(modulus - 1) > 0.03)
    return Question(
        r"""
        Find the roots of $\phi(z)$ for

        $$<<equation>>,$$

        and their distance from the origin. Is the stationary solution causal?
        """,
        given={"phi": model.phi},
        show={"equation": tex.equation(model.phi)},
        answers={
            "q2_roots": Roots(
                r"the roots of $\phi(z)$",
                model.ar_roots,
                {
                    mistakes.INVERSE_ROOTS: 1 / model.ar_roots,
                    mistakes.AR_SIGN: ARMA(-model.phi).ar_roots,
                },
                added=_root_slips(model),
            ),
            "q2_modulus": Number(
                "their modulus",
                modulus,
                {
                    mistakes.INVERSE_ROOTS: 1 / modulus,
                    Mistake(
                        "the square of the modulus", "|a + bi| is the square root of a² + b²."
                    ): modulus**2,
                },
                added={
                    REAL_PART: abs(model.ar_roots[0].real),
                    mistakes.INVERSE_ROOTS: modulus**-2,
                    Mistake("the two parts added", "|a + bi| is the square root of a² + b²."): abs(
                        model.ar_roots[0].real
                    )
                    + abs(model.ar_roots[0].imag),
                },
            ),
            "q2_causal": Choice(
                "whether it is causal",
                model.is_causal,
                otherwise=Mistake(
                    "the wrong side of the circle",
                    "Causal means that the roots have a modulus above 1.",
                ),
            ),
        },
        hints=[
            r"The quadratic formula still works when the discriminant is negative: "
            r"$\sqrt{-4} = 2i$.",
            "Compare the modulus with 1. The real part alone decides nothing.",
        ],
    )


@sheet.exercise("Five verdicts")
def verdicts(draw: Draw) -> Question:
    def small() -> float:
        return draw.decimal(-0.9, 0.9)

    def large() -> float:
        return draw.sign() * draw.choice([1.5, 2, 2.5, 3])

    # The inverse roots of φ(z) and of θ(z). One model is rescued by cancelling.
    unit, shared = draw.sign(), large()
    others = [
        ([], [large()]),
        ([large()], []),
        ([small(), small()], [draw.sign()]),
        ([small(), small()], [small()]),
        ([large(), small()], [small()]),
        ([draw.sign(), small()], []),
        ([unit, small()], [unit, small()]),
    ]
    factors = draw.sample([([shared, small()], [shared]), *draw.sample(others, 4)], 5)
    draw.require(not any(c in ma for ar, ma in factors for c in ar if abs(c) < 1))
    models = [factored(ar, ma) for ar, ma in factors]
    kinds = [model.verdict().kind for model in models]
    swap = {"causal": "non-causal", "non-causal": "causal"}
    uncancelled = [ARMA(model.phi).verdict().kind for model in models]
    inverted = [
        ARMA.from_roots(1 / m.ar_roots, 1 / m.ma_roots).verdict().kind if kind in swap else kind
        for m, kind in zip(models, kinds, strict=True)
    ]
    rows = [
        f"| ({k}) | ${tex.equation(m.phi, m.theta)}$ |"
        for k, m in zip("abcde", models, strict=True)
    ]
    return Question(
        """
        Which kind of stationary solution does each equation have, if any? And once common
        factors are cancelled, do all roots of $\\theta(z)$ lie outside the unit circle, as
        invertibility needs? (If no root is left, they do.)

        | | Equation |
        |---|:--|
        <<rows>>
        """,
        given={"phi": [m.phi for m in models], "theta": [m.theta for m in models]},
        show={"rows": "\n".join(rows)},
        answers={
            "q3_verdicts": Choice(
                "the verdicts on (a) to (e)",
                kinds,
                {mistakes.NOT_CANCELLED: uncancelled, mistakes.INVERSE_ROOTS: inverted},
                otherwise=_verdict_slip,
                options=VERDICTS,
                points=2,
            ),
            "q3_invertible": Choice(
                "the answers for (a) to (e)",
                [model.is_invertible for model in models],
                {mistakes.NOT_CANCELLED: [ARMA(theta=m.theta).is_invertible for m in models]},
                otherwise=lambda chosen, _: (
                    Mistake(
                        "a root inside or on the circle overlooked",
                        "Go by the roots of θ(z). One on the circle is not outside.",
                    )
                    if chosen
                    else Mistake(
                        "an invertible model rejected",
                        "Cancel first. Only the roots of θ(z) count, not those of φ(z).",
                    )
                ),
            ),
        },
        hints=[
            "Factorise both sides. Try $z = 1$ and $z = -1$ first, and try each MA root in "
            r"$\phi(z)$.",
            "Cancel first, then judge. A shared root *on* the circle is a case of its own.",
        ],
    )


@sheet.exercise("A walk through the triangle")
def triangle(draw: Draw) -> Question:
    phi1 = draw.sign() * draw.decimal(0.4, 1.8, 0.05)
    top = 1 - abs(phi1)
    return Question(
        r"""
        An AR(2) has $\phi_1 = <<phi1>>$. For which $\phi_2$ is it causal? The answer is an open
        interval. At one point in that interval the roots change from complex to real: where?
        """,
        given={"phi1": phi1},
        answers={
            "q4_interval": Numbers(
                "the lower and the upper end",
                [-1, top],
                {
                    SIDE_LEFT_OUT: [-1, min(1, 1 + abs(phi1))],
                    mistakes.AR_SIGN: [-top, 1],
                },
                added=[
                    (SIDE_LEFT_OUT, [-1, 1 + abs(phi1)]),
                    (SIDE_LEFT_OUT, [-1, 1]),
                    (
                        Mistake("a symmetric interval", "The lower side of the triangle is flat."),
                        [-top, top],
                    ),
                    (
                        Mistake("the real roots only", "Complex roots can be causal too."),
                        [-(phi1**2) / 4, top],
                    ),
                ],
            ),
            "q4_change": Number(
                r"the $\phi_2$ of the change",
                -(phi1**2) / 4,
                {mistakes.AR_SIGN: phi1**2 / 4},
                added=[
                    (DISCRIMINANT_SLIP, -(phi1**2)),
                    (DISCRIMINANT_SLIP, -(phi1**2) / 2),
                    (DISCRIMINANT_SLIP, -phi1 / 4),
                    (DISCRIMINANT_SLIP, 0),
                ],
            ),
        },
        hints=[
            r"Three inequalities must hold at once. Solve each for $\phi_2$.",
            r"The roots of $1 - \phi_1 z - \phi_2 z^2$ meet when its discriminant is zero.",
        ],
    )


@sheet.exercise("A model in disguise")
def disguise(draw: Draw) -> Question:
    shared, a, b = draw.sample([k / 10 for k in range(-9, 10) if k], 3)
    sigma2 = draw.integer(2, 5)
    model, simple = factored([shared, a], [shared, b], sigma2), factored([a], [b], sigma2)
    return Question(
        """
        This looks like an ARMA(2, 2). Find the smallest model that describes the same process.

        $$<<equation>>$$
        """,
        given={"phi": model.phi, "theta": model.theta, "sigma2": sigma2},
        show={"equation": with_noise(model)},
        answers={
            "q5_smallest": Model(
                "the smallest model",
                simple,
                {
                    mistakes.NOT_CANCELLED: model,
                    mistakes.MA_SIGN: simple.replace(theta=[b]),
                    mistakes.AR_SIGN: simple.replace(phi=[-a]),
                    mistakes.INVERSE_ROOTS: factored([1 / a], [1 / b], sigma2),
                    mistakes.FORGOTTEN_SIGMA2: simple.replace(sigma2=1),
                },
                added=slips.miswritten(
                    simple,
                    {
                        Mistake(
                            "terms dropped",
                            "Cancel a common factor, not a term: factorise both sides.",
                        ): ARMA(model.phi[:1], model.theta[:1], sigma2),
                        Mistake(
                            "the wrong factor cancelled",
                            "Keep the factors that the two sides do not share.",
                        ): factored([shared], [shared], sigma2),
                    },
                ),
                points=2,
            )
        },
        hints=[
            r"Write each of $\phi(z)$ and $\theta(z)$ as $(1 - az)(1 - bz)$.",
            r"Compare the factors that are left with $1 - \phi z$ and $1 + \theta z$.",
        ],
    )


@sheet.exercise("Two models, one autocovariance")
def two_models(draw: Draw) -> Question:
    theta = draw.sign() * draw.choice([0.2, 0.25, 0.4, 0.5, 0.6, 0.75, 0.8])
    model = ARMA(theta=[theta], sigma2=draw.choice([4, 5, 8, 10, 16, 20, 25]))
    gamma = np.round(model.acvf(1), 6)
    rho = gamma[1] / gamma[0]
    return Question(
        r"""
        A stationary series with mean zero has $\gamma(0) = <<gamma0>>$, $\gamma(1) = <<gamma1>>$
        and no autocovariance at longer lags. Two MA(1) models fit this description. Find the one
        whose shocks can be recovered from the present and past of the series.
        """,
        given={"gamma0": gamma[0], "gamma1": gamma[1]},
        answers={
            "q6_ma1": Model(
                "that model",
                model,
                {
                    mistakes.NON_INVERTIBLE_TWIN: ARMA([], [1 / theta], model.sigma2 * theta**2),
                    mistakes.MA_SIGN: model.replace(theta=[-theta]),
                    mistakes.FORGOTTEN_SIGMA2: model.replace(sigma2=1),
                },
                added=[
                    *slips.misread(model, lambda m: m),
                    (mistakes.SERIES_VARIANCE, model.replace(sigma2=gamma[0])),
                    (RHO_FOR_THETA, ARMA([], [rho], gamma[0] / (1 + rho**2))),
                    (RHO_FOR_THETA, ARMA([], [rho], gamma[0])),
                    (mistakes.UNSQUARED, model.replace(sigma2=gamma[0] / (1 + theta))),
                ],
                points=2,
            )
        },
        hints=[
            r"$\rho(1) = \theta/(1 + \theta^2)$ is a quadratic equation for $\theta$.",
            r"Its two solutions multiply to 1. Choose one, then get $\sigma^2$ from $\gamma(1)$.",
        ],
    )


@sheet.exercise("Shocks from the future (advanced)")
def future_shocks(draw: Draw) -> Question:
    a, b = draw.sample([-5, -4, -2.5, -2, -1.25, 1.25, 2, 2.5, 4, 5], 2)
    draw.require(0.4 <= abs(a / b) <= 2.5)
    model = factored([a], [b], draw.integer(2, 9))
    twin = model.twin()
    weights = ARMA([a]).two_sided_psi(2)[1][2::-1]
    return Question(
        r"""
        The equation $<<ar>>$ has one stationary solution. What weights does it put on
        $Z_t$, $Z_{t+1}$ and $Z_{t+2}$?

        Now add a moving-average term:

        $$<<equation>>.$$

        Find the causal, invertible model that has the same autocovariances.
        """,
        given={"phi": a, "theta": -b, "sigma2": model.sigma2},
        show={"ar": tex.equation([a]), "equation": with_noise(model)},
        answers={
            "q7_weights": Numbers(
                "the three weights",
                weights,
                {
                    Mistake(
                        "the explosive recursion",
                        "Powers of φ grow without bound here. Substitute towards the future.",
                    ): [1, a, a**2],
                    mistakes.LOST_SIGN: -weights,
                    mistakes.OFF_BY_ONE: -(float(a) ** -np.arange(1, 4)),
                },
                added={
                    Mistake(
                        "a weight on the present shock",
                        "Solve for the earlier value: its first shock is the next one.",
                    ): float(a) ** -np.arange(3)
                },
            ),
            "q7_twin": Model(
                "the equivalent causal, invertible model",
                twin,
                {
                    Mistake(
                        "a rescaling upside down",
                        "Test your σ² by comparing γ(0) in the two models.",
                    ): twin.replace(sigma2=model.sigma2**2 / twin.sigma2),
                    Mistake(
                        "shocks that were not rescaled",
                        "Reflecting a root changes the variance of the shocks too.",
                    ): twin.replace(sigma2=model.sigma2),
                    mistakes.NON_INVERTIBLE_TWIN: factored([1 / a], [b], model.sigma2 / a**2),
                    mistakes.MA_SIGN: twin.replace(theta=-twin.theta),
                },
                added=slips.miswritten(
                    twin,
                    {
                        Mistake(
                            "σ rescaled for σ²", "The factor of each root is squared."
                        ): twin.replace(sigma2=model.sigma2 * abs(b / a)),
                        Mistake(
                            "rescaling for the AR root only",
                            "Reflecting a root changes the variance of the shocks too.",
                        ): twin.replace(sigma2=model.sigma2 / a**2),
                        Mistake(
                            "rescaling for the MA root only",
                            "Reflecting a root changes the variance of the shocks too.",
                        ): twin.replace(sigma2=model.sigma2 * b**2),
                    },
                ),
                points=2,
            ),
        },
        hints=[
            "Write the AR(1) equation at time $t + 1$, solve it for $X_t$, and repeat.",
            "Both roots are inside the circle. Reflect one at a time, and rescale "
            r"$\sigma^2$ each time: AR and MA roots work in opposite directions.",
        ],
    )


def _moduli(phi: Array) -> Array:
    return np.abs(ARMA(phi).ar_roots)


@sheet.exercise("A causality test of your own")
def nearest_root(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array]]:
        def some(p: int) -> Array:
            return np.array([draw.decimal(-0.9, 0.9) for _ in range(p)])

        return {
            "an AR(1)": (some(1),),
            "an AR(2) with complex roots": (np.array([*some(1), draw.decimal(-0.9, -0.3)]),),
            "an AR(5)": (some(5),),
        }

    return Question(
        r"""
        Write a function that takes the array $[\phi_1, \dots, \phi_p]$, for any $p \ge 1$, and
        returns the smallest modulus of a root of $\phi(z)$. The model is causal when this exceeds
        1. To test it: `[0.7, -0.1]` gives 2.
        """,
        answers={
            "q8_nearest_root": Function(
                "the smallest modulus",
                lambda phi: _moduli(phi).min(),
                {
                    mistakes.INVERSE_ROOTS: lambda phi: (1 / _moduli(phi)).min(),
                    mistakes.AR_SIGN: lambda phi: _moduli(-phi).min(),
                },
                added={
                    Mistake(
                        "the largest modulus", "The root nearest to the origin decides."
                    ): lambda phi: _moduli(phi).max(),
                    mistakes.REVERSED: lambda phi: _moduli(phi[::-1]).min(),
                    Mistake(
                        "the largest inverse root",
                        "A root is a value of z at which the polynomial is zero: the root of 1 − "
                        "az is 1/a, not a.",
                    ): lambda phi: 1 / _moduli(phi).min(),
                    REAL_PART: lambda phi: abs(ARMA(phi).ar_roots.real).min(),
                    Mistake(
                        "the leading 1 left out", "φ(z) starts with the constant 1."
                    ): lambda phi: abs(np.roots(phi[::-1])).min(),
                },
                trials=trials,
            )
        },
        hints=[
            r"List the coefficients of $\phi(z)$: they start with 1, and the rest change sign.",
            "`np.roots` wants the coefficient of the highest power first.",
        ],
    )

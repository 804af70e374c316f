"""Sheet 3: ψ and π weights, as numbers and as formulas."""

from collections.abc import Callable

import numpy as np

from course import ARMA
from course.base.checks import Array
from course.homework import (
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
from course.homework.sheets.common import factored
from course.theory.weights import power_series

sheet = Sheet("sheet_03", "ψ and π weights")

AR_FORM_FOR_PI = Mistake(
    "the coefficients of the AR form for π",
    "The π weights give the shock in terms of the values; solving for the value flips their signs.",
)
PSI_FOR_PI = Mistake("ψ weights for π weights", "The two polynomials must change places.")
ROOTS_FOR_INVERSES = Mistake(
    "roots for inverse roots", "The weights of a causal model die out: check what you raise to j."
)
CONSTANTS_NOT_FITTED = Mistake(
    "constants that were not fitted", "Choose c₁ and c₂ so that the first weights come out right."
)
ANGLE_SLIP = Mistake("a slip in the angle", "One period is a full turn: ω = 2π/period, in radians.")
EFFECT_ON_CHANGE = Mistake(
    "the effect on the change", "The price is the sum of all its changes so far."
)
UNIT_SHOCK = Mistake("a shock of size 1", "The ψ weights are the response to one unit.")
JANUARY_LEFT_OUT = Mistake("January left out", "The shock's own month counts too: ψ₀ = 1.")


def _psi(phi: Array, theta: Array, lags: int) -> Array:
    """The recursion, causal or not, since a mistaken sign may well spoil causality."""
    return power_series(np.append(1, theta), np.append(1, -phi), lags)


def _weights(lags: int) -> Callable[[ARMA], Array]:
    return lambda model: _psi(model.phi, model.theta, lags)


@sheet.exercise("Match the coefficients")
def first_weights(draw: Draw) -> Question:
    model = ARMA([draw.decimal(-1.2, 1.2), draw.decimal(-0.7, 0.5)], [draw.decimal(-0.9, 0.9)])
    draw.require(model.is_causal and model.reduced() == model)
    phi, theta = model.phi, model.theta
    return Question(
        r"""
        Find the first five ψ weights of the causal model

        $$<<equation>>.$$
        """,
        given={"phi": phi, "theta": theta},
        show={"equation": tex.equation(phi, theta)},
        answers={
            "q1_psi": Numbers(
                r"$[\psi_0, \dots, \psi_4]$",
                model.psi(4),
                {
                    mistakes.MA_SIGN: _psi(phi, -theta, 4),
                    mistakes.AR_SIGN: _psi(-phi, theta, 4),
                    mistakes.OFF_BY_ONE: model.psi(5)[1:],
                    mistakes.MA_LOST: _psi(phi, 0 * theta, 4),
                },
                added=slips.misread(
                    model,
                    _weights(4),
                    {
                        Mistake(
                            "π weights for ψ weights", "The two polynomials must change places."
                        ): _psi(-theta, -phi, 4),
                        Mistake("θ at every lag", "θ₁ enters ψ₁ only."): _psi(
                            phi, np.repeat(theta, 4), 4
                        ),
                        Mistake("ψ₁ = θ₁", "The AR part acts on ψ₀ already."): _psi(
                            phi, theta - phi[0], 4
                        ),
                    },
                ),
                points=2,
            )
        },
        hints=[
            "Run the equation with one shock of size 1 at time 0, and no other shock.",
            r"$\theta_1$ enters only once, in $\psi_1$. After that each weight comes from "
            r"the two before it.",
        ],
    )


@sheet.exercise("Back to the shocks")
def ar_form(draw: Draw) -> Question:
    phi, theta = [draw.decimal(-0.9, 0.9)], [draw.decimal(-0.9, 0.9), draw.decimal(-0.5, 0.5)]
    c = draw.integer(1, 6)
    model = ARMA.from_intercept(phi, theta, c)
    draw.require(model.is_invertible and model.reduced() == model and 1 + sum(theta) > 0.25)
    pi = model.pi(3)
    return Question(
        r"""
        Write the causal, invertible model

        $$<<equation>>$$

        in the form $Z_t = k + \sum_{j \ge 0} \pi_j X_{t-j}$.
        """,
        given={"phi": phi, "theta": theta, "c": c},
        show={"equation": tex.equation(phi, theta, c)},
        answers={
            "q2_pi": Numbers(
                r"$[\pi_0, \dots, \pi_3]$",
                pi,
                {
                    AR_FORM_FOR_PI: [1, *-pi[1:]],
                    PSI_FOR_PI: model.psi(3),
                    mistakes.MA_SIGN: _psi(model.theta, -model.phi, 3),
                    mistakes.OFF_BY_ONE: model.pi(4)[1:],
                },
                added=slips.misread(model, lambda m: _psi(-m.theta, -m.phi, 3)),
                points=2,
            ),
            "q2_constant": Number(
                "the constant $k$",
                model.ar_constant,
                {
                    Mistake(
                        "an intercept that was not divided",
                        "Dividing the equation by θ(B) acts on the constant too.",
                    ): -c,
                    mistakes.LOST_SIGN: -model.ar_constant,
                    Mistake(
                        "the constant of the MA form", "Here you divide by θ(B), not by φ(B)."
                    ): -model.mean,
                },
                added=slips.misread(
                    model,
                    lambda m: -c / np.sum([1, *m.theta]),
                    {
                        Mistake(
                            "the intercept as it stands", "Solve for the shock, and divide by θ(B)."
                        ): c,
                        Mistake(
                            "the constant left out",
                            "The mean of the series is not zero, but that of the shocks is.",
                        ): 0,
                        Mistake(
                            "the mean for the intercept", "It is the intercept that θ(B) divides."
                        ): -model.mean / (1 + sum(theta)),
                        Mistake("a product for a quotient", "Divide by θ(1)."): -c
                        * (1 + sum(theta)),
                    },
                ),
            ),
        },
        hints=[
            r"Compare the powers of $z$ in $\theta(z)\pi(z) = \phi(z)$.",
            "On a constant, $B$ acts as the number 1.",
        ],
    )


@sheet.exercise("A formula for every weight")
def two_roots(draw: Draw) -> Question:
    a, b, c = draw.sample([k / 10 for k in range(-9, 10) if abs(k) > 2], 3)
    draw.require(abs(a - b) > 0.15 and abs(a + b) > 0.05)
    model = factored([a, b], [c])
    psi = model.psi(20)
    share = (psi[1] - 1 / a) / (1 / b - 1 / a)  # What fits ψ₀ and ψ₁ with the wrong powers.
    j = np.arange(21)
    return Question(
        r"""
        Find a formula for $\psi_j$ in

        $$<<equation>>.$$
        """,
        given={"phi": model.phi, "theta": model.theta},
        show={"equation": tex.equation(model.phi, model.theta)},
        answers={
            "q3_formula": Formula(
                r"$\psi_j$ for $j \ge 0$",
                psi.item,
                {
                    mistakes.MA_SIGN: _psi(model.phi, -model.theta, 20).item,
                    mistakes.MA_LOST: ARMA(model.phi).psi(20).item,
                    mistakes.OFF_BY_ONE: psi[1:].item,
                    Mistake(
                        "inverse roots with the wrong signs",
                        "The factor 1 − az gives the powers of a.",
                    ): _psi(model.phi * [-1, 1], model.theta + 2 * model.phi[0], 20).item,
                    ROOTS_FOR_INVERSES: lambda j: (1 - share) * a**-j + share * b**-j,
                },
                added=[
                    *slips.misread(model, _weights(20)),
                    (CONSTANTS_NOT_FITTED, a**j + b**j),
                    (CONSTANTS_NOT_FITTED, (a**j + b**j) / 2),
                    (
                        Mistake("the two constants exchanged", "Test your formula on ψ₁."),
                        a**j + b**j - psi,
                    ),
                    (
                        Mistake(
                            "the formula of an ARMA(1, 1)",
                            "φ(z) has two roots here, and each brings a power.",
                        ),
                        _psi(model.phi[:1], model.theta, 20),
                    ),
                ],
                variable="j",
                points=3,
            )
        },
        hints=[
            r"Factorise $\phi(z) = (1 - az)(1 - bz)$. Then $\psi_j = c_1 a^j + c_2 b^j$.",
            r"Fit the two constants to $\psi_0$ and $\psi_1$, and test your formula on $\psi_2$.",
        ],
    )


@sheet.exercise("A double root, and a late start (advanced)")
def double_root(draw: Draw) -> Question:
    r = draw.sign() * draw.choice([0.4, 0.5, 0.6, 0.8])
    model = ARMA(factored([r, r]).phi, [draw.decimal(-0.9, 0.9), draw.decimal(-0.8, 0.8)])
    draw.require(abs(model.ma_polynomial(1 / r)) > 0.2)
    psi = model.psi(20)
    return Question(
        r"""
        Find a formula for $\psi_j$ that holds from $j = 1$ on, for

        $$<<equation>>.$$

        Why does it fail at $j = 0$?
        """,
        given={"phi": model.phi, "theta": model.theta},
        show={"equation": tex.equation(model.phi, model.theta)},
        answers={
            "q4_repeated": Formula(
                r"$\psi_j$ for $j \ge 1$",
                psi.item,
                {
                    Mistake(
                        "constants fitted too early",
                        "The recursion is homogeneous only after lag q. Which weights does it "
                        "then look back on?",
                    ): _psi(model.phi, model.theta[:1], 20).item,
                    mistakes.MA_SIGN: _psi(model.phi, -model.theta, 20).item,
                    mistakes.OFF_BY_ONE: psi[1:].item,
                },
                added=slips.misread(
                    model,
                    _weights(20),
                    {
                        Mistake(
                            "a double root taken once",
                            "A double root brings a second term, with a factor j.",
                        ): psi[1] * r ** np.arange(-1, 20)
                    },
                ),
                variable="j",
                start=1,
                points=3,
            )
        },
        hints=[
            r"$\phi(z)$ is a perfect square, so the general solution is $(c_1 + c_2 j)\,a^j$.",
            r"Here $m = \max(p, q + 1) = 3$. Fit the constants to $\psi_1$ and $\psi_2$.",
        ],
    )


@sheet.exercise("Design a wave")
def design_a_wave(draw: Draw) -> Question:
    period, left = draw.choice([5, 7, 8, 9, 10, 11, 12, 16]), draw.decimal(0.1, 0.6, 0.05)

    def coefficients(inverse_root: complex) -> Array:
        return ARMA.from_roots([1 / inverse_root, 1 / inverse_root.conjugate()]).phi

    turn, r = complex(np.exp(2j * np.pi / period)), left ** (1 / period)
    right = coefficients(r * turn)
    return Question(
        r"""
        After a shock, an industry's output swings with a period of $<<period>>$ years, and each
        swing is $<<left>>$ times as large as the one a full period before. Which AR(2) for yearly
        data responds like that?
        """,
        given={"period": period, "left": left},
        answers={
            "q5_phi": Numbers(
                r"$[\phi_1, \phi_2]$",
                right,
                {
                    mistakes.AR_SIGN: -right,
                    Mistake(
                        "the decay of a whole period in one step", "r is the factor for one year."
                    ): coefficients(left * turn),
                    ROOTS_FOR_INVERSES: coefficients(turn / r),
                },
                added=[
                    (ANGLE_SLIP, coefficients(r * np.exp(1j / period))),
                    (ANGLE_SLIP, coefficients(r * turn**0.5)),
                    (ANGLE_SLIP, coefficients(r * np.exp(360j / period))),
                    (mistakes.AR_SIGN, right * [1, -1]),
                    (
                        Mistake("a lost 2", "The two inverse roots add up to 2r cos ω."),
                        right / [2, 1],
                    ),
                    (Mistake("r for r²", "The two inverse roots multiply to r²."), right / [1, r]),
                    (
                        Mistake(
                            "the decay of half a period",
                            "The swings compared are a full period apart.",
                        ),
                        coefficients(r**2 * turn),
                    ),
                ],
                points=2,
            )
        },
        hints=[
            r"The response is $A\,r^j\cos(\omega j - \delta)$. What does one period do to it?",
            r"Multiply out $(1 - re^{i\omega}z)(1 - re^{-i\omega}z)$. Angles are in radians.",
        ],
    )


@sheet.exercise("What stays in the price")
def price(draw: Draw) -> Question:
    model = ARMA([draw.decimal(0.2, 0.8)], [draw.decimal(-0.9, 0.9)])
    draw.require(model.reduced() == model)
    size = draw.integer(2, 9)
    cumulative = model.cumulative_response(4, size)
    return Question(
        r"""
        The monthly *change* in a price follows

        $$<<equation>>.$$

        In January the shock is $<<size>>$ units larger than it would have been. How much higher is
        the *price* in April, three months later? And how much higher does it stay for good?
        """,
        given={"phi": model.phi[0], "theta": model.theta[0], "size": size},
        show={"equation": tex.equation(model.phi, model.theta)},
        answers={
            "q6_april": Number(
                "the effect in April",
                cumulative[3],
                {
                    EFFECT_ON_CHANGE: size * model.psi(3)[3],
                    mistakes.OFF_BY_ONE: cumulative[2],
                    UNIT_SHOCK: cumulative[3] / size,
                },
                added=slips.misread(
                    model,
                    lambda m: size * m.psi(3).sum(),
                    {
                        mistakes.OFF_BY_ONE: cumulative[4],
                        JANUARY_LEFT_OUT: cumulative[3] - size,
                    },
                ),
            ),
            "q6_for_good": Number(
                "the lasting effect",
                size * model.long_run_response,
                {
                    mistakes.MA_SIGN: size * model.replace(theta=-model.theta).long_run_response,
                    UNIT_SHOCK: model.long_run_response,
                    mistakes.MA_LOST: size * ARMA(model.phi).long_run_response,
                },
                added=slips.misread(
                    model,
                    lambda m: size * m.long_run_response,
                    {
                        EFFECT_ON_CHANGE: 0,
                        JANUARY_LEFT_OUT: size * (model.long_run_response - 1),
                        Mistake("the shock alone", "The later changes add to it."): size,
                        Mistake("φ(1)/θ(1)", "The ψ weights are θ(z)/φ(z)."): size
                        / model.long_run_response,
                    },
                ),
            ),
        },
        hints=[
            "January's own change counts too: that is lag 0.",
            r"To add up all the weights, put $z = 1$ in $\psi(z) = \theta(z)/\phi(z)$.",
        ],
    )


@sheet.exercise("The π weights in code")
def pi_in_code(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, Array, int]]:
        def inputs(p: int, q: int, lags: int) -> tuple[Array, Array, int]:
            phi, theta = (np.array([draw.decimal(-0.9, 0.9) for _ in range(k)]) for k in (p, q))
            return phi / max(p, 1), theta / max(q, 1), lags

        return {
            "an MA(1)": inputs(0, 1, 6),
            "an AR(2)": inputs(2, 0, 5),
            "an ARMA(2, 3)": inputs(2, 3, 10),
            "fewer lags than coefficients": inputs(4, 3, 2),
        }

    return Question(
        r"""
        Write a function that returns $[\pi_0, \dots, \pi_{\text{lags}}]$ for an invertible model.
        `phi` and `theta` are arrays, and either may be empty. To test it: `[0.5]`, `[0.4]` and
        2 lags give `[1, -0.9, 0.36]`.
        """,
        answers={
            "q7_pi_weights": Function(
                "the π weights",
                lambda phi, theta, lags: _psi(-theta, -phi, lags),
                {
                    PSI_FOR_PI: _psi,
                    mistakes.MA_SIGN: lambda phi, theta, lags: _psi(theta, -phi, lags),
                    mistakes.AR_SIGN: lambda phi, theta, lags: _psi(-theta, phi, lags),
                    Mistake(
                        "one weight too few",
                        "The weights run from lag 0 to the last lag asked for.",
                    ): lambda phi, theta, lags: _psi(-theta, -phi, lags - 1),
                },
                added=slips.misread_arguments(lambda phi, theta, lags: _psi(-theta, -phi, lags))
                | {
                    AR_FORM_FOR_PI: lambda phi, theta, lags: np.append(
                        1, -_psi(-theta, -phi, lags)[1:]
                    )
                },
                trials=trials,
                points=4,
            )
        },
        hints=[
            r"$\pi_j = -\phi_j - \theta_1\pi_{j-1} - \dots - \theta_q\pi_{j-q}$, with $\pi_0 = 1$.",
            r"Take $\phi_j = 0$ for $j > p$, and leave out the terms with a negative lag.",
        ],
    )

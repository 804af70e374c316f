"""Sheet 5: best linear prediction, the PACF, Durbin–Levinson and identification."""

import numpy as np

from course import ARMA, bartlett_band, durbin_levinson, sample_acf, sample_pacf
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
    Sheet,
    mistakes,
    slips,
    tex,
)
from course.homework.sheets.common import ar2_acf, with_noise

sheet = Sheet("sheet_05", "The PACF, and identifying a model")

ACF_FOR_PACF = Mistake(
    "the ACF for the PACF", "What the values in between pass on has not been taken out yet."
)
FORMULA_SLIP = Mistake("a slip in the formula", "φ₂₂ = (ρ(2) − ρ(1)²)/(1 − ρ(1)²).")
NO_REVERSAL = Mistake(
    "an update without the reversal",
    "Each old coefficient is corrected with the one from the other end of the old row.",
)


def _levinson_unreversed(gamma: Array) -> tuple[Array, list[float]]:
    phi, v = np.empty(0), [gamma[0]]
    for n in range(1, len(gamma)):
        last = (gamma[n] - phi @ gamma[n - 1 : 0 : -1]) / v[-1]
        phi = np.append(phi - last * phi, last)
        v.append(v[-1] * (1 - last**2))
    return phi, v


@sheet.exercise("Is a second value worth having?")
def second_value(draw: Draw) -> Question:
    rho1, rho2 = draw.sign() * draw.decimal(0.3, 0.8), draw.decimal(-0.5, 0.8)
    draw.require(0.15 < abs(rho2 - rho1**2) / (1 - rho1**2) < 0.8)
    mean = 10 * draw.integer(2, 6)
    x = np.array([mean + draw.sign() * draw.integer(1, 6) for _ in range(2)])
    row = durbin_levinson([1, rho1, rho2]).coefficients(2)
    d = (x - mean)[::-1]
    return Question(
        r"""
        A stationary series has mean $<<mean>>$, $\rho(1) = <<rho1>>$ and $\rho(2) = <<rho2>>$.
        Find its PACF at lag 2. You then observe $x_1 = <<x1>>$ and $x_2 = <<x2>>$. What is the
        best linear prediction of $X_3$?
        """,
        given={"mean": mean, "rho1": rho1, "rho2": rho2, "x1": x[0], "x2": x[1]},
        answers={
            "q1_pacf": Number(
                r"$\phi_{22}$",
                row[1],
                {
                    ACF_FOR_PACF: rho2,
                    Mistake(
                        "a partial covariance for the partial correlation",
                        "The numerator is right. Divide by the variance that is left.",
                    ): rho2 - rho1**2,
                },
                added=[
                    (FORMULA_SLIP, (rho2 - rho1) / (1 - rho1**2)),
                    (FORMULA_SLIP, (rho2 - rho1**2) / (1 - rho1)),
                    (FORMULA_SLIP, (rho2 - rho1**2) / (1 + rho1**2)),
                    (
                        Mistake("φ₂₁ for φ₂₂", "The PACF is the last coefficient of the row."),
                        row[0],
                    ),
                ],
            ),
            "q1_prediction": Number(
                "the prediction",
                mean + row @ d,
                {
                    mistakes.FORGOTTEN_MEAN: row @ x[::-1],
                    mistakes.REVERSED: mean + row @ (x - mean),
                },
                added={
                    Mistake(
                        "autocorrelations for coefficients",
                        "The two values are correlated, so their weights must be found together.",
                    ): mean + d @ [rho1, rho2],
                    Mistake(
                        "φ₁₁ for φ₂₁", "The first coefficient changes when a second value joins."
                    ): mean + d @ [rho1, row[1]],
                    Mistake(
                        "the last value alone",
                        "The PACF at lag 2 is not zero, so the earlier value helps.",
                    ): mean + rho1 * d[0],
                    mistakes.NOT_ADDED_BACK: row @ d,
                },
                tolerance=0.05,
                relative=0,
            ),
        },
        hints=[
            r"Write out the two prediction equations, and solve them for $\phi_{21}$ and "
            r"$\phi_{22}$.",
            "Predict the deviation from the mean, and add the mean back at the end.",
        ],
    )


@sheet.exercise("The PACF of an autoregression")
def ar_pacf(draw: Draw) -> Question:
    model = ARMA([draw.decimal(-1.4, 1.4), draw.sign() * draw.decimal(0.2, 0.8)])
    draw.require(np.abs(model.ar_roots).min() > 1.05)
    return Question(
        """
        Find the PACF of this causal AR(2) at lags 1 to 4. Three of the four need no arithmetic.

        $$<<equation>>$$
        """,
        given={"phi": model.phi},
        show={"equation": tex.equation(model.phi)},
        answers={
            "q2_pacf": Numbers(
                r"$[\phi_{11}, \phi_{22}, \phi_{33}, \phi_{44}]$",
                model.pacf(4)[1:],
                {
                    Mistake(
                        "the AR coefficients for the PACF",
                        "Only the last stem before the cut-off is a coefficient of the model.",
                    ): [*model.phi, 0, 0],
                    ACF_FOR_PACF: model.acf(4)[1:],
                    mistakes.OFF_BY_ONE: model.pacf(3),
                },
                added=slips.misread(
                    model,
                    lambda m: [ar2_acf(m.phi, 1)[1], m.phi[1:].sum(), 0, 0],
                    {
                        Mistake(
                            "ρ(2) for φ₂₂", "At lag p the PACF is a coefficient of the model."
                        ): [*model.acf(2)[1:], 0, 0],
                        mistakes.ONE_PLUS_PHI2: [
                            model.phi[0] / (1 + model.phi[1]),
                            model.phi[1],
                            0,
                            0,
                        ],
                    },
                ),
                points=2,
            )
        },
        hints=[
            "What is the best predictor from two or more past values?",
            r"$\phi_{11} = \rho(1)$, and $\rho(1) = \phi_1 + \phi_2\,\rho(1)$.",
        ],
    )


@sheet.exercise("Durbin–Levinson by hand")
def by_hand(draw: Draw) -> Question:
    model = ARMA(theta=[draw.sign() * draw.decimal(0.5, 0.9, 0.05)], sigma2=draw.integer(2, 9))
    table, flipped = (
        durbin_levinson(m.acvf(4)) for m in (model, model.replace(theta=-model.theta))
    )
    return Question(
        r"""
        Run three steps of the Durbin–Levinson algorithm for

        $$<<equation>>.$$

        Give the coefficients of the best predictor from three values, and the mean squared errors
        of the predictors from one, two and three values. Which number are those errors heading for?
        """,
        given={"theta": model.theta[0], "sigma2": model.sigma2},
        show={"equation": with_noise(model)},
        answers={
            "q3_row": Numbers(
                r"$[\phi_{31}, \phi_{32}, \phi_{33}]$",
                table.coefficients(3),
                {
                    NO_REVERSAL: _levinson_unreversed(model.acvf(3))[0],
                    mistakes.REVERSED: table.coefficients(3)[::-1],
                    mistakes.MA_SIGN: flipped.coefficients(3),
                    Mistake(
                        "the PACF for the predictor",
                        "The PACF collects the last coefficient of every row; this asks for row 3.",
                    ): table.pacf[1:4],
                },
                added={
                    Mistake(
                        "the predictor from an infinite past",
                        "From three values the coefficients have not reached −π yet.",
                    ): -model.pi(3)[1:],
                    Mistake(
                        "old coefficients not updated",
                        "Every coefficient changes when a row is added.",
                    ): [*table.coefficients(2), table.pacf[3]],
                },
                points=2,
            ),
            "q3_errors": Numbers(
                "$[v_1, v_2, v_3]$",
                table.v[1:4],
                {
                    mistakes.OFF_BY_ONE: table.v[:3],
                    mistakes.FORGOTTEN_SIGMA2: table.v[1:4] / model.sigma2,
                    mistakes.ACF_FOR_ACVF: table.v[1:4] / table.v[0],
                },
                added=slips.misread(
                    model,
                    lambda m: durbin_levinson(m.acvf(3)).v[1:],
                    {
                        Mistake(
                            "a start from σ²", "With no past to go on, the error is v₀ = γ(0)."
                        ): table.v[1:4] / table.v[0] * model.sigma2,
                        Mistake("each error from v₀", "Each v shrinks the one before it."): table.v[
                            0
                        ]
                        * (1 - table.pacf[1:4] ** 2),
                        Mistake(
                            "a PACF that was not squared", "Each step multiplies v by 1 − φₕₕ²."
                        ): table.v[0] * np.cumprod(1 - table.pacf[1:4]),
                    },
                ),
            ),
        },
        hints=[
            r"Start from $\gamma(0)$ and $\gamma(1)$ of the MA(1). All later ones are zero.",
            r"In step 3, $\phi_{31} = \phi_{21} - \phi_{33}\phi_{22}$: the old row enters "
            r"backwards.",
        ],
    )


def _predictor(gamma: Array) -> tuple[Array, Array]:
    table = durbin_levinson(gamma)
    return table.coefficients(len(gamma) - 1), table.v


@sheet.exercise("Durbin–Levinson in code")
def in_code(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array]]:
        def gamma(h: int) -> tuple[Array]:
            model = ARMA([draw.decimal(0.3, 0.8)], [draw.decimal(0.3, 0.9)], draw.integer(2, 5))
            return (model.acvf(h),)

        return {f"h = {h}": gamma(h) for h in (1, 2, 3, 12)}

    return Question(
        r"""
        The chapter's loop keeps only the PACF. Write a function that takes the array
        $[\gamma(0), \dots, \gamma(h)]$ and returns two things: the coefficients
        $[\phi_{h1}, \dots, \phi_{hh}]$ of the last row, and all the errors $[v_0, \dots, v_h]$.
        To test it: `[10, 5, 4]` gives `[0.4, 0.2]` and `[10, 7.5, 7.2]`.
        """,
        answers={
            "q4_levinson": Function(
                "the coefficients and the errors",
                _predictor,
                {
                    NO_REVERSAL: _levinson_unreversed,
                    mistakes.REVERSED: lambda gamma: (
                        _predictor(gamma)[0][::-1],
                        _predictor(gamma)[1],
                    ),
                    mistakes.ACF_FOR_ACVF: lambda gamma: _predictor(gamma / gamma[0]),
                },
                added={
                    Mistake(
                        "the PACF for the last row", "Return the whole of the last row."
                    ): lambda gamma: (
                        durbin_levinson(gamma).pacf[1:],
                        _predictor(gamma)[1],
                    ),
                    Mistake("v₀ left out", "The errors start with v₀ = γ(0)."): lambda gamma: (
                        _predictor(gamma)[0],
                        _predictor(gamma)[1][1:],
                    ),
                    Mistake("the last error alone", "Return all of them, from v₀."): lambda gamma: (
                        _predictor(gamma)[0],
                        _predictor(gamma)[1][-1],
                    ),
                },
                trials=trials,
                points=4,
            )
        },
        hints=[
            "Keep the current row in an array, which starts empty, and the errors in a list.",
            "`phi[::-1]` is the row backwards. End with `return phi, v`.",
        ],
    )


@sheet.exercise("Which band?")
def which_band(draw: Draw) -> Question:
    n = draw.choice([64, 81, 100, 121, 144, 169, 196, 225, 256])
    rho = [1, draw.sign() * draw.decimal(0.4, 0.6, 0.01), draw.decimal(0.3, 0.4, 0.01)]
    white, bartlett = 1.96 / n**0.5, bartlett_band([*rho, 0], n)[3]
    third = draw.sign() * round(white * draw.decimal(1.1, 1.8, 0.05), 2)
    draw.require(abs(abs(third) - bartlett) > 0.01)
    squares = rho[1] ** 2 + rho[2] ** 2
    return Question(
        r"""
        A series of $<<n>>$ values has $\hat\rho(1) = <<rho1>>$, $\hat\rho(2) = <<rho2>>$ and
        $\hat\rho(3) = <<rho3>>$. You wonder whether it is an MA(2). Within what distance of zero
        should $\hat\rho(3)$ then lie, 95 times in 100? Does it?
        """,
        given={"n": n, "rho1": rho[1], "rho2": rho[2], "rho3": third},
        answers={
            "q5_band": Number(
                "the distance",
                bartlett,
                {
                    Mistake(
                        "the band for white noise",
                        "A moving average has a noisier sample ACF than white noise has.",
                    ): white,
                    Mistake(
                        "the tested lag in its own band",
                        "For an MA(2), only lags 1 and 2 go under the square root.",
                    ): bartlett_band([*rho, third, 0], n)[4],
                },
                added={
                    mistakes.ONE_STANDARD_ERROR: bartlett / 1.96,
                    mistakes.ONE_SIDED: bartlett / 1.96 * 1.645,
                    mistakes.TWO_SDS: bartlett / 0.98,
                    mistakes.VARIANCE_FOR_SD: bartlett**2 / 1.96,
                    Mistake("a lost 2", "Each lag counts twice, as h and as −h."): white
                    * (1 + squares) ** 0.5,
                    Mistake("the band of an MA(1)", "For an MA(2), lag 2 counts too."): white
                    * (1 + 2 * rho[1] ** 2) ** 0.5,
                    Mistake("the whole width", "Give the distance from zero to one edge."): 2
                    * bartlett,
                },
                tolerance=0.0005,
            ),
            "q5_inside": Choice(
                r"whether $\hat\rho(3)$ lies within it",
                abs(third) < bartlett,
                otherwise=Mistake(
                    "a comparison with the wrong band",
                    "Compare the size of ρ̂(3), without its sign, with Bartlett's band.",
                ),
            ),
        },
        hints=[
            "Beyond lag $q$ of an MA($q$), use Bartlett's band.",
            "Only the autocorrelations up to lag $q$ go under the square root.",
        ],
    )


def _last_outside(values: Array, band: Array) -> int:
    return int(np.flatnonzero(np.abs(values) > band).max())


def _clear_case(draw: Draw, kind: str) -> Array:
    """A series whose ACF or PACF cuts off plainly at the right lag, while the other goes on."""
    n, order, sign = 600, int(kind[3]), draw.sign()
    phi = {"AR(1)": [sign * 0.8], "AR(2)": [sign * 1.2, -0.6]}.get(kind, [])
    theta = {"MA(1)": [sign * 0.85], "MA(2)": [sign * 1.1, 0.7]}.get(kind, [])
    while True:
        x = draw.series(n, phi, theta)
        acf, pacf = sample_acf(x, 8), sample_pacf(x, 8)
        # A little inside the bands, so that no stem is a matter of opinion.
        ends = [
            (_last_outside(acf, k * bartlett_band(acf, n)), _last_outside(pacf, k * 1.96 / n**0.5))
            for k in (0.9, 1.1)
        ]
        cuts, tails = np.transpose(ends)[:: 1 if theta else -1]
        if (cuts == order).all() and (tails > order + 1).all():
            return x


def _misnamed(chosen: str, right: str) -> Mistake:
    if chosen[:2] != right[:2]:
        return Mistake(
            "the wrong kind of model for a series",
            "The ACF of an MA cuts off, and the PACF of an AR. The other plot fades.",
        )
    return Mistake(
        "the wrong order for a series",
        "Count the stems outside the band in the plot that cuts off, from lag 1.",
    )


@sheet.exercise("Name that series")
def identify(draw: Draw) -> Question:
    options = ["AR(1)", "AR(2)", "MA(1)", "MA(2)"]
    kinds = [draw.choice(options) for _ in range(3)]
    draw.require(len(set(kinds)) > 1)
    swapped = [{"AR": "MA", "MA": "AR"}[kind[:2]] + kind[2:] for kind in kinds]
    return Question(
        """
        `q6.series` holds three series of 600 values. Their sample ACFs and PACFs are drawn below.
        Which model would you propose for each?
        """,
        given={"series": [_clear_case(draw, kind) for kind in kinds]},
        answers={
            "q6_models": Choice(
                "the models for (a), (b) and (c)",
                kinds,
                {
                    Mistake(
                        "the roles of the ACF and the PACF exchanged",
                        "Which of the two must cut off when values far apart share no shock?",
                    ): swapped
                },
                otherwise=_misnamed,
                options=options,
                points=3,
            )
        },
        hints=[
            "In each column, one plot drops into its band and stays there. The other fades.",
            "The plot that cuts off tells the kind of model; its last large stem tells the order.",
        ],
    )


@sheet.exercise("From structure to model (advanced)")
def structure(draw: Draw) -> Question:
    gauge, sales, leak = 10 * draw.integer(2, 12), 5 * draw.integer(2, 12), -draw.integer(2, 9)
    # γ(h) z^h summed over h is zero at the root of θ(z) and at its reflection.
    theta = -np.roots([-gauge, 2 * gauge + sales, -gauge]).real.min()
    model = ARMA([], [theta], -gauge / theta, leak)
    gamma0 = 2 * gauge + sales
    return Question(
        r"""
        At another filling station the overshorts are $X_t = <<leak>> + U_t - U_{t-1} + V_t$. The
        gauge errors $U_t$ have variance $<<gauge>>$ and the errors $V_t$ in the sales records have
        variance $<<sales>>$; both are white noise, uncorrelated with each other. Write $X_t$ as an
        invertible ARMA process driven by a single white noise.
        """,
        given={"leak": leak, "gauge": gauge, "sales": sales},
        answers={
            "q7_tank": Model(
                "the model",
                model,
                {
                    mistakes.NON_INVERTIBLE_TWIN: ARMA([], [1 / theta], -gauge * theta, leak),
                    mistakes.MA_SIGN: model.replace(theta=[-theta]),
                    mistakes.FORGOTTEN_MEAN: model.replace(mean=0),
                },
                added=[
                    *slips.misread(model, lambda m: m),
                    (mistakes.SERIES_VARIANCE, model.replace(sigma2=gamma0)),
                    *(
                        (
                            Mistake(
                                "σ² read off from the two noises",
                                "The single noise is a new one. Choose θ and σ² to match γ(0) and "
                                "γ(1).",
                            ),
                            ARMA([], [t], v, leak),
                        )
                        for t in (theta, -1)
                        for v in (gauge, gauge + sales)
                    ),
                    (
                        mistakes.RHO_FOR_THETA,
                        ARMA([], [-gauge / gamma0], gamma0 / (1 + (gauge / gamma0) ** 2), leak),
                    ),
                ],
                points=3,
            )
        },
        hints=[
            r"Find $\gamma(0)$, $\gamma(1)$ and $\gamma(2)$. Which model has such an ACVF?",
            r"Solve $\theta/(1 + \theta^2) = \rho(1)$, then get $\sigma^2$ from $\gamma(1)$.",
        ],
    )

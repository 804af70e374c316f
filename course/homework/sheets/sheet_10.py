"""Sheet 10: the residual bootstrap, its bias correction and its intervals."""

import numpy as np

from course import sample_acf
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
    slips,
)

sheet = Sheet("sheet_10", "The bootstrap")

FIRST_NOT_RESCALED = Mistake(
    "a first value that was not rescaled", "The first value has no past, and so a larger variance."
)
VALUES_RESAMPLED = Mistake(
    "values resampled in place of residuals", "Shuffled values have no autocorrelation left."
)
NO_RECURSION = Mistake(
    "residuals without the recursion",
    "Each new value is φ times the one before, plus its residual.",
)
AVERAGE_REPLICATE = Mistake(
    "the average replicate for the corrected estimate",
    "The replicates carry the bias a second time. The correction goes the other way.",
)
NO_CORRECTION = Mistake("no correction", "This is the estimate itself.")
BIAS_FOR_ESTIMATE = Mistake("the bias for the corrected estimate", "Subtract it from the estimate.")
REFLECTED_ABOUT_AVERAGE = Mistake(
    "a reflection about the average replicate",
    "The truth in the bootstrap world is your estimate: reflect about that.",
)
PERCENTILE_FOR_BASIC = Mistake(
    "the percentile interval for the basic one",
    "Treat the replicates' errors as errors of your own estimate, and solve for the true value.",
)
PERCENTILE_SHIFTED = Mistake(
    "the percentile interval, shifted",
    "The basic interval is turned round as well: its long arm is on the other side.",
)
OBSERVED_SHARE = Mistake(
    "the observed share in the formula", "The question supposes that the coverage is 0.95."
)
SYMMETRIC = Mistake(
    "a symmetric interval",
    "The basic interval comes from the quantiles of the replicates, not from a standard error.",
)


def _apart(x: Array, mean: float, phi: float, scale: float) -> Array:
    """The residuals, the first multiplied by `scale`."""
    return np.append((x[0] - mean) * scale, (x[1:] - mean) - phi * (x[:-1] - mean))


def _together(e: Array, mean: float, phi: float, scale: float) -> Array:
    """The series of each row of residuals, as sums of the shocks times their ψ weights."""
    lags = np.subtract.outer(*[np.arange(e.shape[-1])] * 2)
    weights = np.tril(phi ** np.abs(lags))
    weights[:, 0] /= scale
    return mean + e @ weights.T


@sheet.exercise("Take it apart, put it together")
def by_hand(draw: Draw) -> Question:
    phi, mean = draw.sign() * draw.choice([0.6, 0.8]), 10 * draw.integer(1, 5)
    x = mean + np.array(draw.sample([k for k in range(-5, 6) if k], 4))
    picks, scale = (
        np.array([draw.integer(2, 4), *draw.sample([1, 1, 2, 3, 4], 3)]),
        (1 - phi**2) ** 0.5,
    )
    e, unscaled = _apart(x, mean, phi, scale), _apart(x, mean, phi, 1)
    resample = _together(e[picks - 1], mean, phi, scale)
    return Question(
        r"""
        An AR(1) has been fitted, with $\hat\mu = <<mean>>$ and $\hat\phi = <<phi>>$. Find the
        residuals of the data $<<x>>$. You then draw the residuals numbered
        $<<picks>>$, in this order. Build the resample.
        """,
        given={"mean": mean, "phi": phi, "x": x, "picks": picks},
        answers={
            "q1_e": Numbers(
                r"$[e_1, \dots, e_4]$",
                e,
                {
                    FIRST_NOT_RESCALED: unscaled,
                    mistakes.FORGOTTEN_MEAN: _apart(x, 0, phi, scale),
                },
                added={
                    Mistake(
                        "the first value divided by the factor",
                        "Its variance is the larger, so it is scaled down.",
                    ): _apart(x, mean, phi, 1 / scale),
                    mistakes.VARIANCE_FOR_SD: _apart(x, mean, phi, scale**2),
                    mistakes.AR_SIGN: _apart(x, mean, -phi, scale),
                    Mistake(
                        "every residual rescaled", "Only the first has a larger variance."
                    ): unscaled * scale,
                },
            ),
            "q1_resample": Numbers(
                r"$[x_1^*, \dots, x_4^*]$",
                resample,
                {
                    FIRST_NOT_RESCALED: _together(e[picks - 1], mean, phi, 1),
                    mistakes.FORGOTTEN_MEAN: resample - mean,
                    VALUES_RESAMPLED: x[picks - 1],
                },
                added={
                    NO_RECURSION: mean + e[picks - 1],
                    Mistake(
                        "the first residual scaled down again",
                        "Building the series undoes the standardising.",
                    ): _together(e[picks - 1], mean, phi, 1 / scale),
                    Mistake(
                        "the data's past in the recursion",
                        "Each new value builds on the new value before it.",
                    ): np.append(resample[0], mean + phi * (x[:-1] - mean) + e[picks[1:] - 1]),
                    mistakes.OFF_BY_ONE: _together(e[picks % 4], mean, phi, scale),
                },
                points=2,
                tolerance=0.05,
                relative=0,
            ),
        },
        hints=[
            "Work with deviations from the mean, and add the mean back at the end.",
            r"The factor $\sqrt{1 - \hat\phi^2}$ belongs to the first *place*, whichever "
            r"residual lands there.",
        ],
    )


@sheet.exercise("Read the replicates")
def read_replicates(draw: Draw) -> Question:
    phi, bias = draw.decimal(0.6, 0.88, 0.01), -draw.decimal(0.03, 0.07, 0.01)
    average = round(phi + bias, 2)
    ends = np.round(
        average + np.array([-draw.decimal(0.15, 0.22, 0.01), draw.decimal(0.09, 0.12, 0.01)]), 2
    )
    return Question(
        r"""
        Your estimate is $\hat\phi = <<phi>>$. The bootstrap replicates average $<<average>>$, and
        their 2.5% and 97.5% quantiles are $<<low>>$ and $<<high>>$. Correct the estimate for its
        bias, and give the basic 95% interval. (Not marked: can you rule out a unit root?)
        """,
        given={"phi": phi, "average": average, "low": ends[0], "high": ends[1]},
        answers={
            "q2_corrected": Number(
                "the corrected estimate",
                phi - bias,
                {AVERAGE_REPLICATE: average},
                added=[
                    (NO_CORRECTION, phi),
                    (BIAS_FOR_ESTIMATE, bias),
                    (BIAS_FOR_ESTIMATE, -bias),
                    (REFLECTED_ABOUT_AVERAGE, average + bias),
                ],
            ),
            "q2_basic": Numbers(
                "its lower and upper end",
                phi - (ends - phi)[::-1],
                {
                    PERCENTILE_FOR_BASIC: ends,
                    Mistake(
                        "ends in the wrong order", "Changing signs reverses an inequality."
                    ): phi - (ends - phi),
                },
                added={
                    REFLECTED_ABOUT_AVERAGE: 2 * average - ends[::-1],
                    PERCENTILE_SHIFTED: ends - bias,
                    Mistake(
                        "a bias corrected twice", "The basic interval allows for the bias already."
                    ): 2 * (phi - bias) - ends[::-1],
                    Mistake("the errors for the interval", "Add the estimate back."): phi
                    - ends[::-1],
                },
                points=2,
            ),
        },
        hints=[
            r"In the bootstrap world the truth is $\hat\phi$. By how much do the "
            r"estimates miss it there?",
            "Assume that your own estimate misses the real truth in the same way.",
        ],
    )


@sheet.exercise("Does it keep its promise?")
def coverage(draw: Draw) -> Question:
    runs = draw.choice([100, 200, 400, 500, 1000])
    hits = round(runs * draw.decimal(0.89, 0.96, 0.01))
    se = (0.95 * 0.05 / runs) ** 0.5
    z = (hits / runs - 0.95) / se
    draw.require(abs(abs(z) - 1.96) > 0.2 and abs(z) > 0.3)
    observed = (hits * (runs - hits) / runs**3) ** 0.5
    return Question(
        """
        You simulate $<<runs>>$ independent series from a known model, and the 95% interval contains
        the truth $<<hits>>$ times. If the coverage really were 0.95, what standard deviation would
        the share of hits have? How many of these standard deviations does your share lie above
        0.95? Is that, at the 5% level, evidence that the promise is broken?
        """,
        given={"runs": runs, "hits": hits},
        answers={
            "q3_sd": Number(
                "the standard deviation",
                se,
                {mistakes.VARIANCE_FOR_SD: se**2},
                added={
                    OBSERVED_SHARE: observed,
                    Mistake("the count for the share", "Divide by the number of runs."): se * runs,
                    Mistake("one run for the share", "An average of many runs varies less."): se
                    * runs**0.5,
                    mistakes.N_FOR_ROOT_N: se / runs**0.5,
                },
                tolerance=0.0005,
            ),
            "q3_distance": Number(
                "the distance, negative if below",
                z,
                added={
                    OBSERVED_SHARE: z * se / observed,
                    Mistake("a lost sign", "A share below 0.95 lies at a negative distance."): -z,
                    Mistake(
                        "a difference that was not divided", "Measure it in standard deviations."
                    ): z * se,
                },
                tolerance=0.05,
                relative=0.02,
            ),
            "q3_broken": Choice(
                "whether it is evidence",
                abs(z) > 1.96,
                otherwise=Mistake(
                    "a wrong comparison",
                    "At the 5% level, it takes more than 1.96 standard deviations, on either side.",
                ),
            ),
        },
        hints=[
            "Each run scores 1 or 0. Such a variable has the variance $p(1 - p)$.",
            "The share is an average of independent scores, and so is nearly normal.",
        ],
    )


def _replicate(x: Array, picks: np.ndarray, *, rescale: bool = True, centre: bool = True) -> float:
    mean, phi = x.mean(), sample_acf(x, 1)[1]
    scale = (1 - phi**2) ** 0.5 if rescale else 1
    resample = _together(_apart(x, mean, phi, scale)[picks], mean, phi, scale)
    d = resample - (resample.mean() if centre else mean)
    return d[1:] @ d[:-1] / (d @ d)


@sheet.exercise("One replicate in code")
def one_replicate(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, np.ndarray]]:
        def inputs(n: int, phi: float, mean: float) -> tuple[Array, np.ndarray]:
            picks = [draw.integer(0, n - 1) for _ in range(n)]
            return draw.series(n, [phi], mean=mean), np.array(picks)

        return {
            "every residual in its own place": (inputs(20, 0.6, 5)[0], np.arange(20)),
            "a short series": inputs(10, 0.5, 10),
            "a negative φ": inputs(40, -0.6, -3),
            "a persistent series": inputs(100, 0.9, 50),
        }

    return Question(
        r"""
        Write a function that makes one replicate $\hat\phi^*$ for an AR(1) with a mean. It fits the
        array `x` by Yule–Walker, builds a resample from the residuals at the positions
        `picks` (counted from 0), and fits that in the same way. The caller draws the positions, so
        there is nothing random inside. What should `picks = np.arange(len(x))` give?
        """,
        answers={
            "q4_replicate": Function(
                r"$\hat\phi^*$",
                lambda x, picks: _replicate(x, picks),
                {
                    FIRST_NOT_RESCALED: lambda x, picks: _replicate(x, picks, rescale=False),
                    Mistake(
                        "a refit with the old mean",
                        "Treat the resample exactly as you treated the data: estimate its mean "
                        "too.",
                    ): lambda x, picks: _replicate(x, picks, centre=False),
                    VALUES_RESAMPLED: lambda x, picks: sample_acf(x[picks], 1)[1],
                },
                added={
                    NO_RECURSION: lambda x, picks: sample_acf(
                        _apart(x, x.mean(), (phi := sample_acf(x, 1)[1]), (1 - phi**2) ** 0.5)[
                            picks
                        ],
                        1,
                    )[1],
                    Mistake("the data refitted", "Fit the resample."): lambda x, picks: sample_acf(
                        x, 1
                    )[1],
                },
                trials=trials,
                may_use=["sample_acf", "sample_acvf"],
                points=4,
            )
        },
        hints=[
            r"Yule–Walker gives $\hat\mu = \bar x$ and $\hat\phi = \hat\rho(1)$.",
            "If `e` is an array, `e[picks]` holds the drawn residuals. Run the fitted recursion "
            r"on them, with the first divided by $\sqrt{1 - \hat\phi^2}$.",
        ],
    )


@sheet.exercise("An error bar for a half-life")
def half_life(draw: Draw) -> Question:
    phi = draw.decimal(0.6, 0.8, 0.01)
    # Fisher's transformation gives the left skew that replicates have, and keeps them below 1.
    stars = np.round(np.tanh(np.arctanh(phi - 0.03) + 0.11 * draw.normal(1000)), 4)
    estimate, lives = np.log(0.5) / np.log(phi), np.log(0.5) / np.log(stars)
    high_low = np.quantile(lives, [0.975, 0.025])
    return Question(
        r"""
        The *half-life* of a shock in an AR(1) is the $h$, not necessarily whole, at which
        $\phi^h = 1/2$. You have $\hat\phi = <<phi>>$, and `q5.stars` holds 1,000 replicates of it.
        Estimate the half-life, and find the bootstrap standard error of that estimate and its basic
        95% interval.
        """,
        given={"phi": phi, "stars": stars},
        answers={
            "q5_half_life": Number(
                "the estimate",
                estimate,
                added={
                    Mistake("logarithms upside down", "From h log φ = log ½, divide by log φ."): 1
                    / estimate,
                    Mistake(
                        "a product for a power", "h is an exponent: take logarithms of both sides."
                    ): 0.5 / phi,
                    Mistake("a straight-line decay", "Solve φʰ = ½ with logarithms."): np.log(2)
                    / (1 - phi),
                    Mistake(
                        "the replicates' average for the estimate", "Put φ̂ itself into the formula."
                    ): np.log(0.5) / np.log(stars.mean()),
                    Mistake(
                        "the average half-life of the replicates", "Put φ̂ itself into the formula."
                    ): lives.mean(),
                },
            ),
            "q5_error": Number(
                "its standard error",
                lives.std(ddof=1),
                {
                    Mistake(
                        "the standard error of φ", "Compute the half-life of every replicate."
                    ): stars.std(ddof=1),
                    Mistake(
                        "the error of the replicates' average",
                        "More replicates do not make your estimate more precise.",
                    ): lives.std(ddof=1) / 1000**0.5,
                    mistakes.VARIANCE_FOR_SD: lives.var(ddof=1),
                },
                added={
                    Convention(
                        "the delta method",
                        "The bootstrap takes the spread of the replicates' own half-lives.",
                    ): stars.std() * estimate / (-phi * np.log(phi))
                },
            ),
            "q5_ends": Numbers(
                "the ends of the interval",
                2 * estimate - high_low,
                {PERCENTILE_FOR_BASIC: high_low[::-1]},
                added=[
                    (
                        REFLECTED_ABOUT_AVERAGE,
                        2 * lives.mean() - high_low,
                    ),
                    (SYMMETRIC, estimate + slips.SIDES * lives.std()),
                    (mistakes.ONE_SIDED, 2 * estimate - np.quantile(lives, [0.95, 0.05])),
                    (
                        Mistake(
                            "the interval for φ, transformed",
                            "The basic interval depends on the scale. Reflect the half-lives "
                            "themselves.",
                        ),
                        np.log(0.5) / np.log(2 * phi - np.quantile(stars, [0.975, 0.025])),
                    ),
                ],
                tolerance=0.05,
            ),
        },
        hints=[
            "Take logarithms to solve for $h$. Then treat the half-lives as your replicates.",
            "`np.std` and `np.quantile` do the rest.",
        ],
    )


@sheet.exercise("A whole bootstrap")
def whole_bootstrap(draw: Draw) -> Question:
    x = draw.series(50, [draw.decimal(0.75, 0.95, 0.05)], sigma2=4, mean=draw.integer(20, 60))
    phi = sample_acf(x, 1)[1]
    draw.require(phi > 0.6)
    scale = (1 - phi**2) ** 0.5
    # From format 2, enough replicates to tell the basic interval from a symmetric one.
    asked, runs, tolerance = ("20,000", 24000, 0.02) if draw.format > 1 else ("4,000", 8000, 0.035)
    picks = np.random.RandomState(draw.integer(0, 10**9)).randint(0, 50, (runs, 50), dtype=np.int32)
    d = _together(_apart(x, x.mean(), phi, scale)[picks], 0, phi, scale)
    d -= d.mean(axis=1, keepdims=True)
    stars = np.sum(d[:, 1:] * d[:, :-1], axis=1) / np.sum(d**2, axis=1)
    ends, corrected = np.quantile(stars, [0.025, 0.975]), 2 * phi - stars.mean()
    return Question(
        r"""
        `q6.x` holds 50 yearly readings. Fit an AR(1) by Yule–Walker, and bootstrap it with at least
        <<asked>> replicates, using your function or the library. Give the estimate corrected for
        its bias, and the basic 95% interval. Compare them with what the normal theory says. The
        tolerances allow for the luck of your draws; set a seed, so that the grader's run gives what
        yours did.
        """,
        given={"x": x},
        show={"asked": asked},
        answers={
            "q6_unbiased": Number(
                "the corrected estimate",
                corrected,
                {
                    AVERAGE_REPLICATE: stars.mean(),
                    NO_CORRECTION: phi,
                },
                added=[
                    (BIAS_FOR_ESTIMATE, corrected - phi),
                    (BIAS_FOR_ESTIMATE, phi - corrected),
                ],
                points=2,
                tolerance=0.01,
            ),
            "q6_interval": Numbers(
                "the ends of the interval",
                2 * phi - ends[::-1],
                {PERCENTILE_FOR_BASIC: ends},
                added={
                    REFLECTED_ABOUT_AVERAGE: 2 * stars.mean() - ends[::-1],
                    PERCENTILE_SHIFTED: ends + corrected - phi,
                    SYMMETRIC: phi + slips.SIDES * scale / 50**0.5,
                    Convention(
                        "the bootstrap's normal interval",
                        "R's boot.ci lists it first. Take the basic one.",
                    ): corrected + slips.SIDES * stars.std(),
                    Convention("a 90% interval", "A 95% interval leaves out 2.5% on each side."): 2
                    * phi
                    - np.quantile(stars, [0.95, 0.05]),
                },
                points=2,
                tolerance=tolerance,
            ),
        },
        hints=[
            "With `rng = np.random.RandomState(1)`, `rng.randint(0, 50, 50)` draws one "
            "set of positions.",
            'Or: `course.bootstrap(fit(q6.x, (1, 0, 0), "yule-walker"), replicates=20000, '
            "seed=1)`.",
        ],
    )

"""Sheet 15: the periodogram, its units, aliasing, smoothing, and the test for a cycle."""

import numpy as np

from course import fisher_test, periodogram
from course.base.checks import Array
from course.base.distributions import chi2_quantile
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
)
from course.inference.periodogram import fisher_p_value

sheet = Sheet("sheet_15", "The periodogram", format=2)

FROM_ZERO = Mistake("time counted from 0", "The first observation has t = 1.")
NO_TWO = Mistake("1/n for 2/n", "The squares of a cosine sum to n/2, not to n.")
SWAPPED = Mistake("sine and cosine swapped", "a goes with the cosine, and b with the sine.")
TRANSFORM_SIGN = Mistake(
    "the sign of the transform", "The imaginary part of Σ x e^(−iA) is minus the sum with the sine."
)
NOT_DIVIDED = Mistake("sums for coefficients", "Divide each sum by the regressor's sum of squares.")
FREQUENCY = Mistake("a frequency for a period", "The period is one over the frequency.")
RADIAN_SCALE = Convention(
    "the density in radians", "That is f = S/2π. Here white noise has S = σ²."
)
R_DEFAULTS = Convention(
    "the defaults of R's spec.pgram",
    "It removes a line, tapers, and pads with zeros. Give it detrend = FALSE, taper = 0 and "
    "fast = FALSE.",
)


def _padded_length(n: int) -> int:
    """R's nextn: the first length from n on whose only prime factors are 2, 3 and 5."""
    while 30 ** n.bit_length() % n:
        n += 1
    return n


def _as_in_r(x: Array, taper: float = 0.1) -> tuple[Array, Array]:
    """The frequencies and the ordinates of R's spec.pgram."""
    n, t = len(x), np.arange(len(x))
    ends, padded = int(n * taper), _padded_length(n)
    bell = (1 - np.cos(np.pi * np.linspace(0, 1, 2 * ends + 1)[1::2])) / 2
    y = (x - np.polyval(np.polyfit(t, x, 1), t)) * np.r_[bell, np.ones(n - 2 * ends), bell[::-1]]
    power = abs(np.fft.rfft(y, padded)) ** 2 / (n * (1 - 1.25 * taper))
    return np.arange(1.0, len(power)) / padded, power[1:].astype(float)


def _wave(x: Array, j: int, first: int = 1) -> Array:
    angle = 2 * np.pi * j * (first + np.arange(len(x))) / len(x)
    return 2 * np.array([x @ np.cos(angle), x @ np.sin(angle)]) / len(x)


@sheet.exercise("Four values by hand")
def by_hand(draw: Draw) -> Question:
    x = np.array(draw.sample(range(1, 16), 4))
    (a, b), zigzag = np.round(_wave(x, 1), 10), x @ [-1, 1, -1, 1]
    draw.require(a * b * zigzag != 0)
    power = np.array([a**2 + b**2, zigzag**2 / 4])
    return Question(
        r"""
        The data $x_1, \dots, x_4$ are $<<x>>$. Find the coefficients $\hat a$ of the cosine and
        $\hat b$ of the sine at $\nu = 1/4$, and the periodogram at $1/4$ and at $1/2$. Check your
        work against the sum of the squared deviations.
        """,
        given={"x": x},
        answers={
            "q1_wave": Numbers(
                r"$[\hat a, \hat b]$",
                [a, b],
                {FROM_ZERO: _wave(x, 1, 0), NO_TWO: [a / 2, b / 2], SWAPPED: [b, a]},
                added={TRANSFORM_SIGN: [a, -b], NOT_DIVIDED: [2 * a, 2 * b]},
            ),
            "q1_power": Numbers(
                "$[I(1/4), I(1/2)]$",
                power,
                {
                    Mistake("no division by n", "Divide the squared modulus by n."): 4 * power,
                    Mistake(
                        "the wave's whole sum of squares",
                        "Below ½ the periodogram is half of it. scipy doubles it there.",
                    ): power * [2, 1],
                    Mistake(
                        "n/4 at the frequency ½", "There, use the squared sum divided by n."
                    ): power * [1, 1 / 4],
                },
                added={
                    Mistake("no square", "The periodogram is the squared modulus."): power**0.5,
                    Mistake("a division by n²", "Divide the squared modulus by n once."): power / 4,
                    RADIAN_SCALE: power / (2 * np.pi),
                    R_DEFAULTS: _as_in_r(x)[1],
                },
            ),
        },
        hints=[
            r"At $t = 1, \dots, 4$ the cosine is $0, -1, 0, 1$ and the sine is $1, 0, -1, 0$.",
            r"At $\nu = 1/2$, square the sum of $(-1)^t x_t$ and divide by $n$.",
        ],
    )


@sheet.exercise("Read a peak")
def peak(draw: Draw) -> Question:
    kind, per = draw.choice([("quarterly", 4), ("monthly", 12)])
    n, j, height = per * draw.integer(20, 45), draw.integer(3, 11), 10 * draw.integer(20, 90)
    variance = draw.integer(2, 5) * int(np.ceil(2 * height / n))
    amplitude, share = np.sqrt(4 * height / n), 2 * height / (n * variance)
    return Question(
        r"""
        A <<kind>> series has $n = <<n>>$ values and $\hat\gamma(0) = <<variance>>$. Its periodogram
        has a spike of height $<<height>>$ at the Fourier frequency number $j = <<j>>$. Find that
        wave's period in years, its amplitude, and its share of the variance.
        """,
        given={"n": n, "per_year": per, "j": j, "height": height, "variance": variance},
        show={"kind": kind},
        answers={
            "q2_years": Number(
                "the period in years",
                n / j / per,
                {
                    Mistake("a period in observations", "Convert it to years."): n / j,
                    FREQUENCY: per * j / n,
                },
                added=[
                    (FREQUENCY, j / n),
                    (Mistake("years times observations", "A year is longer: divide."), n / j * per),
                    (Mistake("j counted from 0", "The frequency is j/n."), n / (j - 1) / per),
                    (Mistake("a stray 2π", "ν counts cycles already."), 2 * np.pi * n / j / per),
                ],
            ),
            "q2_amplitude": Number(
                "the amplitude",
                amplitude,
                {
                    Mistake("the squared amplitude", "The power is nR²/4."): amplitude**2,
                    Mistake(
                        "the wave's standard deviation", "A wave's variance is R²/2."
                    ): amplitude / 2**0.5,
                },
                added={
                    Mistake("a lost 4", "The power is nR²/4."): amplitude / 2,
                    Mistake("a lost n", "The power of a wave grows with n."): 2 * height**0.5,
                    Mistake("the root of the power", "The power is nR²/4."): height**0.5,
                },
            ),
            "q2_share": Number(
                "the share, between 0 and 1",
                share,
                {Mistake("an ordinate counted once", "Below ½ each counts twice."): share / 2},
                added={
                    Mistake("R² for the wave's variance", "That is R²/2."): 2 * share,
                    Mistake("a percentage", "Give a share between 0 and 1."): 100 * share,
                    Mistake("a lost n", "The total sum of squares is n γ̂(0)."): n * share,
                    Mistake("power over variance", "Compare sums of squares."): height / variance,
                },
            ),
        },
        hints=[
            "The frequency is $j/n$ cycles per observation, and the power is $nR^2/4$.",
            r"The wave's sum of squares is twice its power. The total is $n\hat\gamma(0)$.",
        ],
    )


@sheet.exercise("A false name")
def alias(draw: Draw) -> Question:
    period, step = draw.integer(5, 23), draw.integer(8, 40)
    cycles = step / period
    nu = abs(cycles - round(cycles))
    draw.require(cycles > 0.5 and 0.05 < nu < 0.45)
    other = Mistake("the far alias", "That is still above ½. Go to the nearest whole number.")
    true = Mistake("no aliasing", "These readings are too far apart to show the true cycle.")
    return Question(
        r"""
        A machine's temperature has a cycle of $<<period>>$ minutes, and is read every $<<step>>$
        minutes. At what frequency does the periodogram of the readings peak, and what period in
        minutes would a careless analyst report?
        """,
        given={"period": period, "step": step},
        answers={
            "q3_nu": Number(
                "the frequency in cycles per observation",
                nu,
                {other: 1 - nu},
                added=[
                    (true, cycles),
                    (true, 1 / period),
                    (Mistake("cycles per minute", "Count cycles per observation."), nu / step),
                    (Mistake("the distance from ½", "Fold at ½; do not subtract it."), 0.5 - nu),
                    (Mistake("the ratio upside down", "Count cycles per reading."), 1 / cycles),
                ],
            ),
            "q3_minutes": Number(
                "the apparent period in minutes",
                step / nu,
                {
                    other: step / (1 - nu),
                    Mistake("a period in observations", "Convert it to minutes."): 1 / nu,
                },
                added={
                    true: period,
                    Mistake("the wrong unit", "An observation lasts one interval."): period / nu,
                },
            ),
        },
        hints=[
            "How many cycles pass between two readings?",
            "The alias is the distance from that number to the nearest whole number.",
        ],
    )


@sheet.exercise("Through a filter")
def filtered(draw: Draw) -> Question:
    phi, sigma2 = draw.sign() * draw.decimal(0.2, 0.8), draw.integer(2, 9)
    period = draw.choice([3, 5, 8, 10])

    def spectrum(cosine: float) -> float:
        return sigma2 / (1 - 2 * phi * cosine + phi**2)

    cosine = np.cos(2 * np.pi / period)
    before, gain = spectrum(cosine), 2 - 2 * cosine
    return Question(
        r"""
        $X_t$ is an AR(1) with $\phi = <<phi>>$ and $\sigma^2 = <<sigma2>>$. Find its spectrum $S$
        at the period of $<<period>>$ observations, and there also the spectrum of the differences
        $X_t - X_{t-1}$.
        """,
        given={"phi": phi, "sigma2": sigma2, "period": period},
        answers={
            "q4_before": Number(
                "the spectrum of $X$",
                before,
                {mistakes.AR_SIGN: spectrum(-cosine), mistakes.FORGOTTEN_SIGMA2: before / sigma2},
                added={
                    RADIAN_SCALE: before / (2 * np.pi),
                    Mistake("a lost 2π", "The angle is 2πν."): spectrum(np.cos(1 / period)),
                    Mistake("π for 2π", "A period is a full turn."): spectrum(
                        np.cos(np.pi / period)
                    ),
                    Mistake("the MA formula", "The AR part divides."): sigma2**2 / before,
                    Mistake("no square", "Square the modulus."): (sigma2 * before) ** 0.5,
                },
            ),
            "q4_after": Number(
                "the spectrum of the differences",
                gain * before,
                {
                    Mistake("no square", "Square the modulus."): gain**0.5 * before,
                    Mistake("the factor alone", "Multiply the spectrum of X by it."): gain,
                },
                added={
                    RADIAN_SCALE: gain * before / (2 * np.pi),
                    Mistake("a division", "A filter multiplies the spectrum."): before / gain,
                    Mistake("a sum for a difference", "Here c(B) = 1 − B."): (4 - gain) * before,
                    Mistake("independent terms", "Neighbours are correlated."): 2 * before,
                },
            ),
        },
        hints=[
            r"$|1 - \phi e^{-iA}|^2 = 1 - 2\phi\cos A + \phi^2$, with $A = 2\pi\nu$.",
            r"Differencing is the filter $1 - B$: use the same identity with $\phi = 1$.",
        ],
    )


@sheet.exercise("Smooth it, and say how sure you are")
def smoothing(draw: Draw) -> Question:
    m = draw.integer(1, 2)
    ordinates, width = np.array(draw.sample(range(2, 60), 7)), 2 * m + 1
    mean = ordinates[3 - m : 4 + m].mean()

    def interval(df: int, centre: float = mean, tail: float = 0.025) -> Array:
        return df * centre / chi2_quantile([1 - tail, tail], df)

    return Question(
        r"""
        Seven neighbouring ordinates of a periodogram, far from 0 and $1/2$, are $<<ordinates>>$.
        Estimate the spectrum at the middle one by the smoothed periodogram with $m = <<m>>$, and
        give its 95% interval. After `from course.base.distributions import chi2_quantile`,
        `chi2_quantile(0.975, df)` is a quantile.
        """,
        given={"ordinates": ordinates, "m": m},
        answers={
            "q5_estimate": Number(
                "the estimate",
                mean,
                {Mistake("all seven", "Take m neighbours on each side."): ordinates.mean()},
                added={
                    Mistake("no smoothing", "Average it with its neighbours."): ordinates[3],
                    Mistake("a sum for a mean", "Divide by 2m + 1."): width * mean,
                    Mistake("2m for 2m + 1", "Count the middle one too."): width * mean / (2 * m),
                    Mistake("the middle one left out", "It belongs in the average too."): (
                        width * mean - ordinates[3]
                    )
                    / (2 * m),
                    Convention(
                        "the modified Daniell smoother",
                        "R's spans= halves the two end weights. Here all are equal.",
                    ): (width * mean - ordinates[[3 - m, 3 + m]].mean()) / (2 * m),
                },
            ),
            "q5_interval": Numbers(
                "the lower and the upper end",
                interval(2 * width),
                {
                    Mistake("L for 2L", "Each ordinate has 2 degrees of freedom."): interval(width),
                    Mistake("the raw interval", "A mean has more than 2 df."): interval(2),
                    Mistake(
                        "quantiles that multiply", "Solve the inequality for S: they divide."
                    ): mean**2 / interval(2 * width)[::-1],
                },
                added={
                    Mistake("2m for 2L", "There are 2m + 1 ordinates."): interval(2 * m),
                    Mistake("a 90% interval", "Leave 2.5% in each tail."): interval(
                        2 * width, tail=0.05
                    ),
                    Mistake("a normal interval", "So few ordinates leave the mean skewed."): mean
                    * (1 + np.array([-1.96, 1.96]) / width**0.5),
                    Mistake("the raw ordinate", "Use the smoothed estimate."): interval(
                        2 * width, ordinates[3]
                    ),
                },
                points=2,
                relative=0.01,  # printed tables give the lower quantile to three digits
            ),
        },
        hints=[
            "Average $L = 2m + 1$ ordinates. The result has $2L$ degrees of freedom.",
            r"Divide $2L\hat S$ by the upper quantile for the lower end, and the other way round.",
        ],
    )


@sheet.exercise("A wave in code")
def in_code(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple[Array, int]]:
        return {
            "the slowest wave": (draw.series(12, mean=5), 1),
            "a faster wave": (draw.series(40, [0.5], mean=20), 7),
            "an odd number of values": (draw.series(25, sigma2=9), 12),
        }

    return Question(
        r"""
        Write `q6_wave(x, j)`. For an array $x_1, \dots, x_n$ and $0 < j < n/2$, it returns the
        least-squares coefficients $(\hat a_j, \hat b_j)$ of the cosine and the sine at the
        frequency $j/n$. Use numpy only.
        """,
        answers={
            "q6_wave": Function(
                "the two coefficients",
                _wave,
                {
                    FROM_ZERO: lambda x, j: _wave(x, j, 0),
                    NO_TWO: lambda x, j: _wave(x, j) / 2,
                    SWAPPED: lambda x, j: _wave(x, j)[::-1],
                    TRANSFORM_SIGN: lambda x, j: _wave(x, j) * [1, -1],
                    NOT_DIVIDED: lambda x, j: _wave(x, j) * len(x) / 2,
                },
                trials=trials,
                points=3,
            )
        },
        hints=[
            "Make the angles from `np.arange(1, n + 1)`.",
            "Each coefficient is $2/n$ times a sum of products. To test it: `[1, 5, 2, 3]` and "
            "$j = 1$ give $(-1, -0.5)$.",
        ],
    )


@sheet.exercise("Is the cycle real?")
def real_cycle(draw: Draw) -> Question:
    n, j = 2 * draw.integer(50, 90) + 1, draw.integer(6, 30)
    wave = draw.decimal(0.3, 0.5, 0.01) * np.cos(2 * np.pi * j * np.arange(n) / n + j)
    x = np.round(20 + 3 * (wave + draw.normal(n)), 2)
    p, test, count = periodogram(x), fisher_test(x), n // 2
    top, kappa = int(p.power.argmax()) + 1, test.statistic
    draw.require(top > 2 and (0.004 < test.p_value < 0.03 or 0.09 < test.p_value < 0.4))
    many = -np.expm1(count * np.log1p(-np.exp(-kappa)))
    in_r, with_mean = [_as_in_r(x), _as_in_r(x, taper=0)], np.append(x.sum() ** 2 / n, p.power)
    return Question(
        r"""
        `q7.x` holds $<<n>>$ daily readings, which are white noise but for a possible cycle. Find
        the period of the highest peak of the raw, untapered periodogram, Fisher's $\kappa$, and
        its p-value. Does the test find a cycle at the 5% level?
        """,
        given={"x": x},
        show={"n": n},
        answers={
            "q7_period": Number(
                "the period in days",
                n / top,
                {FREQUENCY: top / n},
                added=[
                    (Mistake("j for the period", "The period is n/j."), top),
                    (mistakes.OFF_BY_ONE, n / (top - 1)),
                    (mistakes.OFF_BY_ONE, n / (top + 1)),
                    *((R_DEFAULTS, 1 / nu[power.argmax()]) for nu, power in in_r),
                ],
            ),
            "q7_kappa": Number(
                r"$\kappa$",
                kappa,
                {
                    Mistake("g for κ", "Divide by the mean ordinate, not the sum."): kappa / count,
                    Mistake("the height itself", "Divide by the mean ordinate."): p.power.max(),
                },
                added=[
                    (Mistake("the χ² scale", "κ has no factor 2."), 2 * kappa),
                    (
                        Mistake("the series' mean as the peak", "Leave out the frequency 0."),
                        with_mean.max() / with_mean.mean(),
                    ),
                    (
                        Convention("frequency 0 in the mean", "scipy lists it too. Leave it out."),
                        kappa * (count + 1) / count,
                    ),
                    *((R_DEFAULTS, power.max() / power.mean()) for _, power in in_r),
                ],
            ),
            "q7_p": Number(
                "the p-value",
                test.p_value,
                {
                    Mistake(
                        "a frequency named in advance", "You chose the highest of many ordinates."
                    ): np.exp(-kappa)
                },
                added=[
                    (Mistake("the other tail", "A high peak has a small p."), 1 - test.p_value),
                    (
                        Mistake("n ordinates", "Only those between 0 and ½ count."),
                        1 - (1 - np.exp(-kappa)) ** n,
                    ),
                    *((R_DEFAULTS, fisher_p_value(i.max() / i.mean(), len(i))) for _, i in in_r),
                ],
                also={
                    "This is the first term of the exact p-value.": count
                    * (1 - kappa / count) ** (count - 1),
                    "This is the p-value for large K; the exact one is a little different.": many,
                },
                tolerance=0.0005,
            ),
            "q7_cycle": Choice(
                "whether there is a cycle",
                bool(test.p_value < 0.05),
                otherwise=Mistake(
                    "a verdict that is not Fisher's",
                    "Noise has a highest peak too. Is the test's p-value below 0.05?",
                ),
            ),
        },
        hints=[
            "`p = course.periodogram(q7.x)` has `p.frequency` and `p.power`.",
            "`course.fisher_test` gives the `statistic` and the `p_value`.",
        ],
    )

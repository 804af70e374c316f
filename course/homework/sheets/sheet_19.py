"""Sheet 19: GARCH variances by hand and in code, the test, forecasts, heavy tails, and a fit."""

import numpy as np

from course import garch
from course.base.checks import Array
from course.base.distributions import chi2_quantile, t_quantile
from course.homework import (
    Choice,
    Draw,
    Function,
    Mistake,
    Number,
    Numbers,
    Question,
    Sheet,
    mistakes,
)
from course.theory.garch import drive, variances

sheet = Sheet("sheet_19", "Changing variance", format=2)

EXCHANGED = Mistake("α and β exchanged", "α goes with the squared shock, and β with the variance.")
SAME_DAY = Mistake("a day's own shock", "A variance is known the day before: use the last shock.")
BETA_ALONE = Mistake("β for the persistence", "An unseen Z² is forecast by σ², so α counts too.")


def _coefficients(draw: Draw) -> tuple[float, float, float]:
    alpha = draw.decimal(0.06, 0.25, 0.01)
    persistence = draw.decimal(0.8, 0.96, 0.01)
    return draw.decimal(0.1, 0.6, 0.05), alpha, round(persistence - alpha, 2)


@sheet.exercise("Two days by hand")
def by_hand(draw: Draw) -> Question:
    omega, alpha, beta = _coefficients(draw)
    today, mu = draw.integer(2, 7), draw.decimal(0.2, 0.6)
    x = np.array([-draw.integer(3, 6), draw.integer(1, 3)])

    def run(news: Array, first: float = today, a: float = alpha, b: float = beta) -> Array:
        second = omega + a * news[0] + b * first
        return np.array([second, omega + a * news[1] + b * second])

    right = run((x - mu) ** 2)
    return Question(
        r"""
        Returns follow a GARCH(1,1) with $\mu = <<mu>>$, $\omega = <<omega>>$,
        $\alpha = <<alpha>>$ and $\beta = <<beta>>$. On day 1 the conditional variance was
        $\sigma_1^2 = <<today>>$. The returns of days 1 and 2 were $<<x>>$. Find the conditional
        variances of days 2 and 3.
        """,
        given={"mu": mu, "omega": omega, "alpha": alpha, "beta": beta, "today": today, "x": x},
        answers={
            "q1_variances": Numbers(
                r"$[\sigma_2^2, \sigma_3^2]$",
                right,
                {
                    mistakes.FORGOTTEN_MEAN: run(x**2),
                    EXCHANGED: run((x - mu) ** 2, a=beta, b=alpha),
                    Mistake("shocks not squared", "A fall raises the variance too."): run(x - mu),
                },
                added={
                    mistakes.VARIANCE_SQUARED: run((x - mu) ** 2, first=today**2),
                    mistakes.SD_FOR_VARIANCE: right**0.5,
                },
                points=2,
            )
        },
        hints=[
            r"The shock is $z_t = x_t - \mu$.",
            r"$\sigma_2^2 = \omega + \alpha z_1^2 + \beta\sigma_1^2$.",
        ],
    )


@sheet.exercise("The ARMA of the squares")
def squares(draw: Draw) -> Question:
    omega, alpha, beta = _coefficients(draw)
    phi = alpha + beta
    draw.require(phi**2 + 2 * alpha**2 < 0.98)

    def first_lag(phi: float, theta: float) -> float:
        return (phi + theta) * (1 + phi * theta) / (1 + 2 * phi * theta + theta**2)

    return Question(
        r"""
        A GARCH(1,1) with normal noise has $\omega = <<omega>>$, $\alpha = <<alpha>>$ and
        $\beta = <<beta>>$. Find the coefficients of the ARMA(1,1) that its squares follow, their
        autocorrelation at lag 1, and the long-run variance of the series itself.
        """,
        given={"omega": omega, "alpha": alpha, "beta": beta},
        answers={
            "q2_arma": Numbers(
                r"$[\phi, \theta]$",
                [phi, -beta],
                {
                    mistakes.MA_SIGN: [phi, beta],
                    Mistake("α and β as they stand", "Replace each σ² by Z² − V."): [alpha, beta],
                },
                added={EXCHANGED: [phi, -alpha], BETA_ALONE: [beta, -beta]},
            ),
            "q2_rho": Number(
                r"$\rho(1)$ of the squares",
                first_lag(phi, -beta),
                {
                    mistakes.MA_LOST: phi,
                    Mistake("ψ₁ for ρ(1)", "Use the ACF of an ARMA(1,1)."): alpha,
                },
                added={
                    mistakes.MA_SIGN: first_lag(phi, beta),
                    Mistake("the ACF of the series", "That is 0; the squares' is not."): 0,
                },
            ),
            "q2_variance": Number(
                "the long-run variance",
                omega / (1 - phi),
                {
                    BETA_ALONE: omega / (1 - beta),
                    Mistake("1 − φ² for 1 − φ", "It is the mean of the squares."): (
                        omega / (1 - phi**2)
                    ),
                },
                added={
                    mistakes.INTERCEPT_FOR_MEAN: omega,
                    Mistake("α for the persistence", "β carries variance over too."): (
                        omega / (1 - alpha)
                    ),
                },
            ),
        },
        hints=[
            r"Put $\sigma_t^2 = Z_t^2 - V_t$ into the equation for the variance.",
            r"Here $\rho(1) = (\phi + \theta)(1 + \phi\theta)/(1 + 2\phi\theta + \theta^2)$.",
        ],
    )


@sheet.exercise("Is the variance changing?")
def engle(draw: Draw) -> Question:
    lags, rows = draw.integer(3, 12), 10 * draw.integer(20, 90)
    share = draw.decimal(0.008, 0.06, 0.001)
    statistic, critical = rows * share, float(chi2_quantile(0.95, lags))
    draw.require(statistic > 4.5 and abs(statistic - critical) > 1)
    return Question(
        r"""
        The squared deviations of some returns from their mean are regressed on a constant and their
        own last $<<lags>>$ values. The regression has $<<rows>>$ rows, and $R^2 = <<share>>$. Find
        Engle's statistic and its degrees of freedom. Is independence rejected at the 5% level?
        The 5% points of $\chi^2$ on 1 to 13 degrees of freedom are $<<points>>$.
        """,
        given={"lags": lags, "rows": rows, "share": share},
        show={"points": np.round(chi2_quantile(0.95, np.arange(1, 14)), 1)},
        answers={
            "q3_statistic": Number(
                "the statistic",
                statistic,
                {Mistake("R² squared again", "The given number is R² already."): rows * share**2},
                added={
                    Mistake("the F statistic", "Engle's is the rows times R²."): (
                        share / lags / (1 - share) * (rows - lags - 1)
                    ),
                    Mistake("the lags taken off twice", "The rows are counted already."): (
                        (rows - lags) * share
                    ),
                },
                tolerance=0.01,
                relative=0,
            ),
            "q3_df": Number(
                "its degrees of freedom",
                lags,
                {Mistake("the constant counted", "It is there under the null too."): lags + 1},
                otherwise=Mistake("another count", "Count the slopes that the null sets to zero."),
                tolerance=0,
            ),
            "q3_rejected": Choice(
                "whether it is rejected",
                bool(statistic > critical),
                otherwise=Mistake("the wrong verdict", "Reject if the statistic passes its point."),
            ),
        },
        hints=["The statistic is $NR^2$.", "There is one degree of freedom for each lag."],
    )


@sheet.exercise("The storm fades")
def fading(draw: Draw) -> Question:
    omega, alpha, beta = _coefficients(draw)
    phi, h = alpha + beta, draw.integer(4, 9)
    level = omega / (1 - phi)
    tomorrow = int(level) + draw.integer(5, 14)

    def ahead(rate: float, steps: Array | int) -> Array:
        return np.asarray(level + rate ** (steps - 1) * (tomorrow - level))

    days = ahead(phi, np.arange(1, h + 1))
    return Question(
        r"""
        A GARCH(1,1) has $\omega = <<omega>>$, $\alpha = <<alpha>>$ and $\beta = <<beta>>$, and
        tomorrow's variance is $\sigma_{n+1}^2 = <<tomorrow>>$. Forecast the variance of day
        $n + <<h>>$. Then find the standard deviation of the sum of the next $<<h>>$ returns.
        """,
        given={"omega": omega, "alpha": alpha, "beta": beta, "tomorrow": tomorrow, "h": h},
        answers={
            "q4_variance": Number(
                "the variance",
                days[-1],
                {
                    mistakes.OFF_BY_ONE: ahead(phi, h + 1),
                    BETA_ALONE: ahead(beta, h),
                    Mistake("fading to zero", "It fades to the long-run variance."): (
                        phi ** (h - 1) * tomorrow
                    ),
                },
                added={
                    Mistake("future shocks set to zero", "Their squares are not 0 on average."): (
                        omega / (1 - beta) + beta ** (h - 1) * (tomorrow - omega / (1 - beta))
                    )
                },
            ),
            "q4_total": Number(
                "the standard deviation of the sum",
                days.sum() ** 0.5,
                {
                    Mistake("tomorrow's volatility times √h", "The storm fades."): (
                        (h * tomorrow) ** 0.5
                    ),
                    Mistake("volatilities added", "It is variances that add."): np.sum(days**0.5),
                    mistakes.VARIANCE_FOR_SD: days.sum(),
                },
            ),
        },
        hints=[
            r"The excess over the long-run variance shrinks by the factor $\alpha + \beta$ a day.",
            "The returns are uncorrelated, so their variances add.",
        ],
    )


@sheet.exercise("A bad day")
def bad_day(draw: Draw) -> Question:
    df, variance, mu = draw.integer(4, 9), draw.integer(2, 12), draw.decimal(0.1, 0.3)
    quantile = round(float(t_quantile(0.99, df)), 3)
    scaled = quantile * (1 - 2 / df) ** 0.5
    sigma = variance**0.5
    return Question(
        r"""
        Tomorrow's return has the mean $<<mu>>$ and the conditional variance $<<variance>>$. Its
        $\varepsilon$ is Student's $t$ on $<<df>>$ degrees of freedom, scaled to have variance 1.
        A table gives $<<quantile>>$ as the 99% quantile of the unscaled $t$. Below what value does
        the return fall on one day in a hundred? (Banks call the loss the *value at risk*.)
        """,
        given={"mu": mu, "variance": variance, "df": df, "quantile": quantile},
        answers={
            "q5_limit": Number(
                "the limit, a negative return",
                mu - scaled * sigma,
                {
                    Mistake("the unscaled t", "Its variance is ν/(ν − 2), not 1."): (
                        mu - quantile * sigma
                    ),
                    Mistake("the normal quantile", "These tails are heavier."): mu - 2.326 * sigma,
                    mistakes.VARIANCE_FOR_SD: mu - scaled * variance,
                },
                added={
                    mistakes.FORGOTTEN_MEAN: -scaled * sigma,
                    Mistake("the scale upside down", "Scaling shrinks a t variable."): (
                        mu - quantile**2 / scaled * sigma
                    ),
                    Mistake("the variance's factor", "A quantile scales by its root."): (
                        mu - scaled**2 / quantile * sigma
                    ),
                },
                points=2,
            )
        },
        hints=[
            r"A $t$ variable has the variance $\nu/(\nu - 2)$.",
            r"Multiply the quantile by $\sqrt{(\nu - 2)/\nu}$, and by $\sigma$.",
        ],
    )


def _recursion(z: Array, omega: float, alpha: float, beta: float) -> Array:
    return variances(z, omega, np.array([alpha]), np.array([beta]))


@sheet.exercise("The variances in code")
def in_code(draw: Draw) -> Question:
    def trials(draw: Draw) -> dict[str, tuple]:
        return {
            "a GARCH": ((2 * draw.normal(8)).round(2), *_coefficients(draw)),
            "an ARCH": ((2 * draw.normal(6)).round(2), 0.5, draw.decimal(0.2, 0.6), 0.0),
        }

    def own_day(z: Array, omega: float, alpha: float, beta: float) -> Array:
        found = [np.mean(z**2)]
        for value in z:
            found.append(omega + alpha * value**2 + beta * found[-1])
        return np.array(found[1:])

    wrong = {
        SAME_DAY: own_day,
        EXCHANGED: lambda z, omega, alpha, beta: _recursion(z, omega, beta, alpha),
        mistakes.SD_FOR_VARIANCE: lambda *given: _recursion(*given) ** 0.5,
    }
    return Question(
        r"""
        Write a function of `z`, `omega`, `alpha` and `beta` that returns the conditional variances
        $\sigma_1^2, \dots, \sigma_n^2$ of a GARCH(1,1) with the shocks $z_1, \dots, z_n$. Take both
        $z_0^2$ and $\sigma_0^2$ to be the mean of the $z_t^2$.
        """,
        answers={
            "q6_variances": Function("the variances", _recursion, wrong, trials=trials, points=2)
        },
        hints=[
            "Keep the last squared shock and the last variance.",
            "Find each variance before you look at that day's shock.",
        ],
    )


@sheet.exercise("Fit and forecast")
def fitted(draw: Draw) -> Question:
    omega, alpha, beta = _coefficients(draw)
    z, _ = drive(draw.normal(1500), omega, np.array([alpha]), np.array([beta]))
    x = (0.05 + z).round(2)
    f = garch(x)
    draw.require(not f.cautions and abs(x[:75].var() / x.var() - 1) < 0.2)
    pair = [f.alpha[0], f.beta[0]]
    sigma = f.forecast(1).se[0]
    return Question(
        r"""
        `q7.x` holds 1,500 daily returns. Fit a GARCH(1,1) with a constant mean and normal noise.
        Give $\hat\alpha$ and $\hat\beta$, and the half-width of tomorrow's 95% interval.
        """,
        given={"x": x},
        answers={
            "q7_coefficients": Numbers(
                r"$[\hat\alpha, \hat\beta]$",
                pair,
                {EXCHANGED: pair[::-1]},
                added={
                    Mistake("the ARMA of the squares", "Those are φ and θ."): [sum(pair), -pair[1]]
                },
                tolerance=0.01,
            ),
            "q7_half_width": Number(
                "the half-width",
                1.96 * sigma,
                {
                    Mistake("a constant variance", "Use tomorrow's own."): 1.96 * x.std(),
                    Mistake("today's volatility", "Today's shock moves it once more."): (
                        1.96 * f.volatility[-1]
                    ),
                    mistakes.VARIANCE_FOR_SD: 1.96 * sigma**2,
                },
                added={mistakes.ONE_STANDARD_ERROR: sigma},
                tolerance=0.02,
                points=2,
            ),
        },
        hints=[
            "`course.garch` returns `alpha` and `beta` as arrays.",
            "The `se` of its `forecast(1)` is tomorrow's volatility.",
        ],
    )

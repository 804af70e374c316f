"""Wrong methods, made up by a model from the text of the questions alone.

Each is (exercise, answer, what the student did, a function of the question's `given` numbers). They
share no code with the exercises. benchmarks/fairness.py sweeps them over many IDs.
"""

# ruff: noqa: E501
from types import SimpleNamespace

import numpy as np
from numpy import array, cumsum, exp, log, pi, polyfit, r_, sqrt
from scipy.linalg import solve, toeplitz
from scipy.optimize import least_squares
from scipy.signal import lfilter
from scipy.stats import chi2, multivariate_normal

from course import ARMA, fit, forecast, local_level
from course.homework import Choice, Function
from course.homework.collect import encode, unpack

GRID = np.arange(-0.999, 1, 0.001)


def psi(phi, theta, count):
    return lfilter(r_[1, theta], r_[1, np.negative(phi)], np.eye(count)[0])


def gamma(phi, theta, sigma2, lags):
    w = psi(phi, theta, 400)
    return sigma2 * array([w[: 400 - h] @ w[h:] for h in range(lags + 1)])


def moments(x, lags, centre=True):
    x = x - centre * np.mean(x)
    return array([x[: len(x) - h] @ x[h:] for h in range(lags + 1)]) / len(x)


def yule_walker(x, p, centre=True):
    g = moments(x, p, centre)
    phi = solve(toeplitz(g[:p]), g[1:])
    return phi, g[0] - phi @ g[1:]


def straight_holt(x, alpha, beta, steps):
    level, slope = x[1], x[1] - x[0]
    for value in x[2:]:
        error = value - level - slope
        level, slope = level + slope + alpha * error, slope + beta * error
    return level + slope * np.arange(1, steps + 1)


def onwards(c, phi, x, steps):
    x = list(x)
    for _ in range(steps):
        x.append(c + np.dot(phi, x[::-1][: len(phi)]))
    return array(x[-steps:])


def shocks(x, phi, theta):
    return lfilter([1], [1, theta], x[1:] - phi * x[:-1])


def step(x, phi, theta, filtered=True):
    z = shocks(x, phi, theta)
    d = lfilter([1], [1, theta * filtered], np.c_[x[:-1], r_[0, z[:-1]]], axis=0)
    return np.linalg.lstsq(d, z)[0]


def least(x):
    return least_squares(lambda b: shocks(x, *b), [0.5, 0.2])


def invertible(rho):
    return (1 - sqrt(1 - 4 * rho**2)) / (2 * rho)


def inverse_roots(q):
    return np.roots(r_[1, -q.phi]).real


def half_life(phi):
    return log(0.5) / log(phi)


def smoothed(alpha, x):
    return lfilter([alpha], [1, alpha - 1], x - x[0])[-1] + x[0]


def aicc(q, k):
    return -2 * q.loglik + 2 * k * q.n / (q.n - k - 1)


def sales(x, season=True):
    """The slope, the remainder, and the line and season of the next year."""
    t = np.arange(124)
    design = np.c_[t, np.eye(4)[t % 4] if season else np.ones(124)]
    beta = np.linalg.lstsq(design[:120], log(x))[0]
    return beta[0], log(x) - design[:120] @ beta, design[120:] @ beta


def best_ar(y):
    return min((fit(y, (p, 0, 0)) for p in range(4)), key=lambda f: f.bic)


def p_value(e, lags, freedom):
    rho, n = moments(e, lags)[1:] / e.var(), len(e)
    return chi2.sf(n * (n + 2) * np.sum(rho**2 / (n - np.arange(1, lags + 1))), freedom)


def swapped_match(q):
    """Each series is matched to the model nearest to its ACF with the odd lags negated."""
    acfs = [gamma(p, t, 1, 6) for p, t in zip(q.phi, q.theta, strict=True)]
    seen = [moments(x, 6) / x.var() * (-1) ** np.arange(7) for x in q.series]
    return [1 + np.argmin([np.sum((g / g[0] - r) ** 2) for g in acfs]) for r in seen]


def lag_one_match(q):
    rho = array([np.divide(*gamma(p, t, 1, 1)[::-1]) for p, t in zip(q.phi, q.theta, strict=True)])
    return [1 + np.argmin(abs(rho - moments(x, 1)[1] / x.var())) for x in q.series]


def order_by_acf(x):
    return int(np.sum(abs(moments(x, 6)[1:] / x.var()) > 1.96 / sqrt(len(x))))


def named(x, orders=((1, 0, 0), (2, 0, 0), (0, 0, 1), (0, 0, 2))):
    p, _, q = min(orders, key=lambda order: fit(x, order).bic)
    return f"AR({p})" if p else f"MA({q})"


def differences(x, limit):
    return next(d for d in range(5) if moments(np.diff(x, d), 1)[1] < limit * np.diff(x, d).var())


def counts(x, turning_mean):
    n, up = len(x), np.diff(x) > 0
    rank = np.triu(x[None, :] > x[:, None]).sum()
    return [
        (np.sum(up[1:] != up[:-1]) - turning_mean(n)) / sqrt((16 * n - 29) / 90),
        (up.sum() - (n - 1) / 2) / sqrt((n + 1) / 12),
        (rank - n * (n - 1) / 4) / sqrt(n * (n - 1) * (2 * n + 5) / 72),
    ]


def smallest_modulus(coefficients):
    return abs(np.roots(coefficients)).min(initial=np.inf)


def levinson_reversed(g):
    rows = [solve(toeplitz(g[:k]), g[1 : k + 1]) for k in range(1, len(g))]
    return rows[-1][::-1], [g[0]] + [g[0] - row @ g[1 : len(row) + 1] for row in rows]


def replicate_without_memory(x, picks):
    [phi], _ = yule_walker(x, 1)
    y = x - x.mean()
    return yule_walker(r_[y[0] * sqrt(1 - phi**2), y[1:] - phi * y[:-1]][picks], 1)[0][0]


def ma1_loglik(q):
    return multivariate_normal.logpdf(q.x, cov=toeplitz(gamma([], [q.theta], q.sigma2, 2)))


def ma1_step(q, d=None):
    z = lfilter([1], [1, q.theta], q.x)
    d = lfilter([0, 1], [1, q.theta], z) if d is None else d
    return d @ z / (d @ d)


def rms(errors):
    return sqrt(np.mean(np.square(errors)))


def river(x, mean, phi, score=rms):
    return [score(x[60:] - guess) for guess in (mean, x[59:-1], mean + phi * (x[59:-1] - mean))]


def seasonal(c, s):
    return r_[1, np.zeros(s - 1), c]


def seasonal_gamma(s, theta, Theta=0, Phi=0, sigma2=1):
    ma = np.convolve([1, theta], seasonal(Theta, s))
    w = lfilter(ma, seasonal(-Phi, s), np.eye(1, 3000)[0])
    return sigma2 * array([w[: 3000 - h] @ w[h:] for h in range(2 * s + 1)])


def airline(q, ma):
    y, z = list(q.y), r_[q.z, 0]
    for k in range(2):
        y.append(y[-1] + y[-4] - y[-5] + z[k : k + 5][::-1] @ ma)
    return y[-2:]


def level_weights(q):
    return psi([q.phi, 0, 0, 1, -q.phi], [0, 0, 0, q.Theta], 6)


def quarterly(y, seasonal=(0, 1, 1, 4)):
    return fit(y, (0, 1, 1), seasonal=seasonal, restarts=False)


def whiten(v, phi):
    return r_[sqrt(1 - phi**2) * v[:1], v[1:] - phi * v[:-1]]


def line(x):
    """The slope by least squares, its standard error, and the residuals, with their gaps."""
    t = np.flatnonzero(~np.isnan(x))
    beta, covariance = polyfit(t, x[t], 1, cov=True)
    return beta[0], sqrt(covariance[0, 0]), x - np.polyval(beta, np.arange(len(x)))


def with_trend(x):
    f = fit(x, (1, 0, 0), regressors=np.arange(len(x)), gaps="keep")
    return f.model.phi[0], f.beta[0], f.beta_se[0]


def observed(x):
    return x[~np.isnan(x)]


def carried_forward(x):
    return x[np.maximum.accumulate(np.arange(len(x)) * ~np.isnan(x))]


def power(x):
    return abs(np.fft.rfft(x)) ** 2 / len(x)


def ar1_spectrum(q, angle):
    return q.sigma2 / (1 - 2 * q.phi * np.cos(angle) + q.phi**2)


def offer_errors(q, days):
    f = fit(q.x[:days], (1, 0, 0), regressors=q.offer[:days])
    left = q.x - f.model.mean - f.beta[0] * q.offer
    return left[100:] - left[99] * f.model.phi[0] ** np.arange(1, 11)


ENDS = array([-1, 1])

# fmt: off
METHODS = [
    ("0.1", "q1_stationary", "any t outside a subscript rules it out", lambda q: [not any(m in p for m in ("t + Z", "cos", "tZ", "dots", "^t")) for p in q.processes]),
    ("0.1", "q1_stationary", "only a trend rules it out", lambda q: ["t + Z_t" not in p for p in q.processes]),
    ("0.1", "q1_variance", "the second moment", lambda q: q.a**2 + q.b**2 * q.sigma2),
    ("0.1", "q1_variance", "the minus sign kept", lambda q: -(q.b**2) * q.sigma2),
    ("0.2", "q2_correlation", "divided by one standard deviation", lambda q: q.gamma[2] / sqrt(q.gamma[0])),
    ("0.2", "q2_change", "γ(0) − γ(1)", lambda q: q.gamma[0] - q.gamma[1]),
    ("0.3", "q3_gamma", "sums not divided", lambda q: 5 * moments(q.x, 2)),
    ("0.3", "q3_rho", "np.var with ddof=1 below", lambda q: moments(q.x, 1)[1] / q.x.var(ddof=1)),
    ("0.3", "q3_rho", "mean not removed", lambda q: np.divide(*moments(q.x, 1, False)[::-1])),
    ("0.4", "q4_sd", "σ² taken for σ", lambda q: q.sigma2 * sqrt(q.t)),
    ("0.4", "q4_correlation", "the later time in the covariance", lambda q: sqrt(q.t / q.s)),
    ("0.5", "q5_forecast", "the sign of ρ", lambda q: q.mean - q.rho * (q.last - q.mean)),
    ("0.5", "q5_mse", "the naive error without its 2", lambda q: q.variance * array([1, 1 - q.rho, 1 - q.rho**2])),
    ("0.6", "q6_rmse", "np.diff(x, h)", lambda q: lambda x, h: rms(np.diff(x, h))),
    ("0.7", "q7_phi", "from the last 20", lambda q: yule_walker(q.x[60:], 1)[0][0]),
    ("0.7", "q7_rmse", "the average of the last 20", lambda q: river(q.x, q.x[60:].mean(), yule_walker(q.x[:60], 1)[0][0])),
    ("0.7", "q7_rmse", "np.std of the errors", lambda q: river(q.x, q.x[:60].mean(), yule_walker(q.x[:60], 1)[0][0], np.std)),
    ("1.1", "q1_model", "σ² left out", lambda q: ARMA(np.negative(q.left[1:]), q.right[1:])),
    ("1.1", "q1_model", "both signs changed", lambda q: ARMA(np.negative(q.left[1:]), np.negative(q.right[1:]), q.sigma2)),
    ("1.1", "q1_model", "the leading 1 kept", lambda q: ARMA(q.left, q.right, q.sigma2)),
    ("1.2", "q2_y4", "B moves forwards", lambda q: np.convolve(q.first, q.second) @ q.x[3:7]),
    ("1.2", "q2_y4", "t counted from 0", lambda q: np.convolve(q.first, q.second) @ q.x[4:0:-1]),
    ("1.3", "q3_mean", "1 + Σφ as the divisor", lambda q: q.c / (1 + sum(q.phi))),
    ("1.3", "q3_intercept", "divided instead of multiplied", lambda q: q.target / (1 - sum(q.phi))),
    ("1.4", "q4_gamma", "θ₁θ₂ left out of γ(1)", lambda q: q.sigma2 * array([1 + np.dot(q.theta, q.theta), *q.theta, 0])),
    ("1.4", "q4_rho", "ρ(−1) = −ρ(1)", lambda q: -np.divide(*gamma([], q.theta, 1, 1)[::-1])),
    ("1.5", "q5_acvf", "γ(0) = σ²", lambda q: f"{q.sigma2} * ({q.phi})^h"),
    ("1.5", "q5_average", "each covariance counted once", lambda q: np.triu(toeplitz(gamma([q.phi], [], q.sigma2, q.count - 1))).sum() / q.count**2),
    ("1.6", "q6_series", "coefficients in reverse order", lambda q: lambda phi, theta, z: lfilter(r_[1, theta[::-1]], r_[1, -phi[::-1]], z)),
    ("1.7", "q7_moments", "mean not removed", lambda q: moments(q.x, 1, False)),
    ("1.7", "q7_ar1", "σ² = γ(0)", lambda q: ARMA(yule_walker(q.x, 1)[0], [], q.x.var(), q.x.mean())),
    ("2.1", "q1_ar_roots", "np.roots on ascending coefficients", lambda q: np.roots(r_[1, -q.phi])),
    ("2.1", "q1_ma_root", "−θ for −1/θ", lambda q: -q.theta[0]),
    ("2.2", "q2_modulus", "no square root", lambda q: -1 / q.phi[1]),
    ("2.2", "q2_roots", "2 for 2a in the quadratic formula", lambda q: np.roots(r_[-q.phi[::-1], 1]) * -q.phi[1]),
    ("2.3", "q3_invertible", "|θ| ≤ 1 counts as invertible", lambda q: [bool(np.all(abs(t) <= 1)) for t in q.theta]),
    ("2.3", "q3_verdicts", "judged by |φ| < 1", lambda q: ["causal" if np.all(abs(p) < 1) else "non-causal" for p in q.phi]),
    ("2.4", "q4_interval", "only φ₁ + φ₂ < 1, where that is not enough", lambda q: [-1, 1 - q.phi1] if q.phi1 < 0 else None),
    ("2.4", "q4_change", "sign of the discriminant", lambda q: q.phi1**2 / 4),
    ("2.5", "q5_smallest", "the last coefficients dropped", lambda q: ARMA(q.phi[:1], q.theta[:1], q.sigma2)),
    ("2.6", "q6_ma1", "θ = ρ(1)", lambda q: ARMA([], [q.gamma1 / q.gamma0], q.gamma0 / (1 + (q.gamma1 / q.gamma0) ** 2))),
    ("2.7", "q7_weights", "the minus sign lost", lambda q: [0, 1 / q.phi, 1 / q.phi**2]),
    ("2.7", "q7_twin", "σ² not rescaled", lambda q: ARMA([1 / q.phi], [1 / q.theta], q.sigma2)),
    ("2.8", "q8_nearest_root", "the leading 1 left out", lambda q: lambda phi: min(smallest_modulus(phi[::-1]), 9)),
    ("3.1", "q1_psi", "θ left out", lambda q: psi(q.phi, [], 5)),
    ("3.1", "q1_psi", "ψ₁ to ψ₅", lambda q: psi(q.phi, q.theta, 6)[1:]),
    ("3.2", "q2_pi", "ψ for π", lambda q: psi(q.phi, q.theta, 4)),
    ("3.2", "q2_constant", "k = −c", lambda q: -q.c),
    ("3.3", "q3_formula", "θ left out of ψ₁", lambda q: "(({0})^(j+1) - ({1})^(j+1)) / ({0} - ({1}))".format(*inverse_roots(q))),
    ("3.4", "q4_repeated", "constants from ψ₀ and ψ₁", lambda q: f"(1 + ({(q.phi[0] + q.theta[0]) / (q.phi[0] / 2) - 1}) * j) * ({q.phi[0] / 2})^j"),
    ("3.5", "q5_phi", "the decay of a period taken for a year's", lambda q: [2 * q.left * np.cos(2 * pi / q.period), -q.left**2]),
    ("3.5", "q5_phi", "ω = 1/period", lambda q: [2 * q.left ** (1 / q.period) * np.cos(1 / q.period), -q.left ** (2 / q.period)]),
    ("3.6", "q6_april", "summed to March", lambda q: q.size * psi([q.phi], [q.theta], 3).sum()),
    ("3.6", "q6_for_good", "the weights die out, so 0", lambda q: 0),
    ("3.7", "q7_pi_weights", "one weight short", lambda q: lambda phi, theta, lags: psi(-theta, -phi, lags + 1)[:-1]),
    ("4.1", "q1_rho", "ρ(1) = φ₁", lambda q: onwards(0, q.phi, [0, 1], 3)),
    ("4.1", "q1_variance", "σ²/(1 − φ₁² − φ₂²)", lambda q: q.sigma2 / (1 - np.dot(q.phi, q.phi))),
    ("4.2", "q2_gamma", "γ(h) = φʰγ(0) from lag 1", lambda q: gamma([q.phi], [q.theta], q.sigma2, 0) * q.phi ** np.arange(4)),
    ("4.2", "q2_gamma", "the AR sign", lambda q: gamma([-q.phi], [q.theta], q.sigma2, 3)),
    ("4.3", "q3_b", "ψ₁ = θ", lambda q: [q.sigma2 * (1 + q.theta**2), q.sigma2 * q.theta]),
    ("4.3", "q3_autocovariances", "θ left out", lambda q: gamma(q.phi, [], q.sigma2, 3)),
    ("4.4", "q4_acf", "the formula of an AR(1)", lambda q: f"({q.phi[0] / (1 - q.phi[1])})^h"),
    ("4.5", "q5_spectrum", "moduli not squared", lambda q: q.sigma2 / (2 * pi) * abs((1 + q.theta * array([1, 1j, -1])) / (1 - q.phi * array([1, 1j, -1])))),
    ("4.5", "q5_spectrum", "no 2π", lambda q: q.sigma2 * abs((1 + q.theta * array([1, 1j, -1])) / (1 - q.phi * array([1, 1j, -1]))) ** 2),
    ("4.6", "q6_acvf", "np.roll wraps round", lambda q: lambda w, sigma2, lags: [sigma2 * w @ np.roll(w, h) for h in range(lags + 1)]),
    ("4.7", "q7_match", "swings and zigzags confused", swapped_match),
    ("4.7", "q7_match", "lag 1 alone", lag_one_match),
    ("5.1", "q1_pacf", "no divisor", lambda q: q.rho2 - q.rho1**2),
    ("5.1", "q1_prediction", "ρ as the coefficients", lambda q: q.mean + q.rho1 * (q.x2 - q.mean) + q.rho2 * (q.x1 - q.mean)),
    ("5.2", "q2_pacf", "φ₁₁ = φ₁", lambda q: [*q.phi, 0, 0]),
    ("5.3", "q3_row", "the diagonal for the row", lambda q: [-((-q.theta) ** k) * (1 - q.theta**2) / (1 - q.theta ** (2 * k + 2)) for k in (1, 2, 3)]),
    ("5.3", "q3_errors", "v₀ = σ²", lambda q: array(levinson_reversed(gamma([], [q.theta], q.sigma2, 3))[1][1:]) / (1 + q.theta**2)),
    ("5.4", "q4_levinson", "the row in reverse", lambda q: levinson_reversed),
    ("5.5", "q5_band", "ρ(3) in the sum", lambda q: 1.96 * sqrt((1 + 2 * (q.rho1**2 + q.rho2**2 + q.rho3**2)) / q.n)),
    ("5.5", "q5_band", "no 1.96", lambda q: sqrt((1 + 2 * (q.rho1**2 + q.rho2**2)) / q.n)),
    ("5.6", "q6_models", "ACF and PACF swapped", lambda q: [{"AR": "MA", "MA": "AR"}[m[:2]] + m[2:] for m in map(named, q.series)]),
    ("5.7", "q7_tank", "σ² is the sum of the variances", lambda q: ARMA([], [invertible(-q.gauge / (2 * q.gauge + q.sales))], q.gauge + q.sales, q.leak)),
    ("6.1", "q1_forecasts", "φ₁ on the older value", lambda q: onwards(q.c, q.phi[::-1], q.x, 3)),
    ("6.1", "q1_forecasts", "the intercept used as the mean", lambda q: q.c + onwards(0, q.phi, q.x - q.c, 3)),
    ("6.2", "q2_mse", "φ not squared", lambda q: f"{q.sigma2} * (1 - ({q.phi})^h) / (1 - ({q.phi}))"),
    ("6.2", "q2_interval", "the stationary variance", lambda q: q.mean + q.phi**q.h * (q.last - q.mean) + 1.96 * ENDS * sqrt(q.sigma2 / (1 - q.phi**2))),
    ("6.3", "q3_predictions", "θ not divided by r", lambda q: lfilter([q.phi + q.theta], [1, q.theta], q.x)),
    ("6.3", "q3_r", "r₀ of an MA(1)", lambda q: [(1 - q.theta ** (2 * k + 4)) / (1 - q.theta ** (2 * k + 2)) for k in range(3)]),
    ("6.4", "q4_se", "ψ of an AR(1)", lambda q: sqrt(q.sigma2 * cumsum(psi([q.phi], [], 3) ** 2))),
    ("6.4", "q4_total", "standard errors added", lambda q: sqrt(q.sigma2 * cumsum(psi([q.phi], [q.theta], 3) ** 2)).sum()),
    ("6.5", "q5_filled", "a plain average", lambda q: (q.before + q.after) / 2),
    ("6.5", "q5_mse", "the variance of the series", lambda q: q.sigma2 / (1 - q.phi**2)),
    ("6.6", "q6_truncated", "the MA part left out", lambda q: lambda phi, theta, x, steps: onwards(0, phi, r_[0, 0, 0, x], steps)),
    ("6.7", "q7_at_once", "mean absolute error", lambda q: abs(q.x[100:] - forecast(ARMA(q.phi, q.theta, q.sigma2, q.mean), q.x[:100], 50).mean).mean()),
    ("6.7", "q7_one_step", "theory's σ for the observed value", lambda q: sqrt(q.sigma2)),
    ("7.1", "q1_yule_walker", "mean not removed", lambda q: ARMA(yule_walker(q.x, 1, False)[0], [], yule_walker(q.x, 1, False)[1], q.x.mean())),
    ("7.1", "q1_burg", "least squares", lambda q: moments(q.x, 1)[1] * 6 / np.sum((q.x[:-1] - q.x.mean()) ** 2)),
    ("7.2", "q2_ar2", "σ² = γ(0)", lambda q: ARMA(solve(toeplitz([1, q.rho1]), [q.rho1, q.rho2]), [], q.gamma0)),
    ("7.2", "q2_confidence", "standard error 1/√n", lambda q: (q.rho2 - q.rho1**2) / (1 - q.rho1**2) + 1.96 * ENDS / sqrt(q.n)),
    ("7.3", "q3_moments", "σ² = γ(0)(1 − θ²)", lambda q: ARMA([], [invertible(q.rho)], q.gamma0 * (1 - invertible(q.rho) ** 2))),
    ("7.3", "q3_se", "the efficient formula twice", lambda q: [sqrt((1 - invertible(q.rho) ** 2) / q.n)] * 2),
    ("7.4", "q4_arma", "θ = ψ₁", lambda q: ARMA(solve([[q.psi[0], 1], q.psi[1::-1]], q.psi[1:]), q.psi[:1], q.v)),
    ("7.5", "q5_fit_ar", "no division by n", lambda q: lambda x, p: (*yule_walker(x, p), sqrt(yule_walker(x, p)[1] * np.diag(np.linalg.inv(toeplitz(moments(x, p - 1))))))),
    ("7.6", "q6_order", "read from the ACF", lambda q: order_by_acf(q.x)),
    ("8.1", "q1_sums", "x₁² without its weight", lambda q: np.sum(shocks(q.x, q.phi, 0) ** 2) + array([0, q.x[0] ** 2])),
    ("8.1", "q1_ell", "no determinant", lambda q: log((np.sum(shocks(q.x, q.phi, 0) ** 2) + (1 - q.phi**2) * q.x[0] ** 2) / 5)),
    ("8.2", "q2_conditional", "the mean removed", lambda q: polyfit(q.x[:-1], q.x[1:], 1)[0] if q.x[:-1].var() else None),
    ("8.2", "q2_mle", "sign of the determinant", lambda q: GRID[np.argmin([log(np.sum(shocks(q.x, f, 0) ** 2) + (1 - f**2) * q.x[0] ** 2) + log(1 - f**2) / 5 for f in GRID])]),
    ("8.3", "q3_loglik", "no 2π", lambda q: ma1_loglik(q) + 1.5 * log(2 * pi)),
    ("8.3", "q3_sigma2", "the conditional residuals", lambda q: np.mean(lfilter([1], [1, q.theta], q.x) ** 2)),
    ("8.4", "q4_errors", "the pure models' formulas", lambda q: sqrt((1 - array([q.phi, q.theta]) ** 2) / q.n)),
    ("8.5", "q5_lengths", "the width for the half-width", lambda q: np.ceil((2 * 1.96 / q.width) ** 2 * array([1 - q.phi**2, 1]))),
    ("8.6", "q6_loglik", "conditional on zeros", lambda q: lambda x, phi, theta, sigma2, mean: -0.5 * np.sum(log(2 * pi * sigma2) + lfilter([1, -phi], [1, theta], x - mean) ** 2 / sigma2)),
    ("8.7", "q7_c", "μ/(1 − φ)", lambda q: (m := fit(q.x, (1, 0, 1)).model).mean / (1 - m.phi[0])),
    ("8.7", "q7_theta", "the standard error of a pure MA(1)", lambda q: (t := fit(q.x, (1, 0, 1)).model.theta[0]) + 1.96 * ENDS * sqrt((1 - t**2) / 200)),
    ("9.1", "q1_residuals", "z₁ = x₁", lambda q: lfilter([1, -q.phi], [1, q.theta], q.x)[1:]),
    ("9.1", "q1_sum", "the mean square", lambda q: np.mean(shocks(q.x, q.phi, q.theta) ** 2)),
    ("9.2", "q2_next", "the step alone", ma1_step),
    ("9.2", "q2_next", "the step subtracted", lambda q: q.theta - ma1_step(q)),
    ("9.3", "q3_noise", "divisor n − 2", lambda q: q.ss / (q.n - 2)),
    ("9.3", "q3_errors", "σ² left out", lambda q: sqrt(np.diag(np.linalg.inv(q.matrix)))),
    ("9.4", "q4_backcasts", "divided by φ", lambda q: q.x[0] / q.phi ** array([1, 2])),
    ("9.4", "q4_excess", "two shocks only", lambda q: (q.x[0] * (1 - q.phi**2)) ** 2 * (1 + q.phi**2)),
    ("9.5", "q5_newton", "the difference divided by δ, not 2δ", lambda q: q.theta - (q.ell[2] - q.ell[0]) / 0.1 / (np.diff(q.ell, 2)[0] / 0.01)),
    ("9.5", "q5_scoring", "the expected Hessian without its 2", lambda q: q.theta - (q.ell[2] - q.ell[0]) / 0.2 * (1 - q.theta**2)),
    ("9.6", "q6_step", "the step alone", lambda q: step),
    ("9.7", "q7_estimates", "mean not removed", lambda q: least(q.x).x),
    ("9.7", "q7_least", "half the sum, as least_squares reports it", lambda q: least(q.x - q.x.mean()).cost),
    ("10.1", "q1_e", "e₁ not scaled", lambda q: lfilter([1, -q.phi], [1], q.x - q.mean)),
    ("10.1", "q1_resample", "the data resampled", lambda q: q.x[q.picks - 1]),
    ("10.2", "q2_corrected", "the bias added", lambda q: q.average),
    ("10.2", "q2_basic", "reflected about the average", lambda q: [2 * q.average - q.high, 2 * q.average - q.low]),
    ("10.3", "q3_sd", "the observed share in the formula", lambda q: sqrt(q.hits * (q.runs - q.hits) / q.runs**3)),
    ("10.3", "q3_sd", "that of the count", lambda q: sqrt(q.runs * 0.95 * 0.05)),
    ("10.4", "q4_replicate", "the residuals fitted as they are", lambda q: replicate_without_memory),
    ("10.5", "q5_error", "divided by √B", lambda q: half_life(q.stars).std() / sqrt(1000)),
    ("10.5", "q5_ends", "the basic interval of φ, transformed", lambda q: half_life(2 * q.phi - np.quantile(q.stars, [0.975, 0.025]))),
    ("10.6", "q6_unbiased", "no correction", lambda q: yule_walker(q.x, 1)[0][0]),
    ("10.6", "q6_interval", "normal theory", lambda q: (f := yule_walker(q.x, 1)[0][0]) + 1.96 * ENDS * sqrt((1 - f**2) / 50)),
    ("11.1", "q1_twice", "differencing removes everything", lambda q: 0),
    ("11.1", "q1_seasonal", "the 2 lost", lambda q: q.s * q.beta[2]),
    ("11.2", "q2_order", "p counts the unit roots too", lambda q: [len(q.phi), int(np.sum(abs(np.roots(r_[1, -q.phi]) - 1) < 1e-3)), len(q.theta)]),
    ("11.3", "q3_levels", "every change added to the last value", lambda q: q.last + onwards(q.c, [q.phi], [q.last - q.before], 3)),
    ("11.3", "q3_level_se", "a random walk's σ√h", lambda q: sqrt(q.sigma2 * array([1, 2, 3]))),
    ("11.4", "q4_alpha", "the share of the variance", lambda q: q.level / (q.level + q.noise)),
    ("11.4", "q4_fifth", "α and 1 − α swapped", lambda q: smoothed(-invertible(-q.noise / (q.level + 2 * q.noise)), q.x)),
    ("11.5", "q5_variance", "2γ(0), with no covariance", lambda q: 2 * q.sigma2 / (1 - q.phi**2)),
    ("11.5", "q5_rho", "differenced white noise's −1/2", lambda q: -0.5),
    ("11.6", "q6_fan", "summed once whatever d", lambda q: lambda w, sigma2, d: sqrt(sigma2 * cumsum(cumsum(w) ** 2))),
    ("11.7", "q7_d", "differenced until the ACF is small", lambda q: [differences(x, 0.2) for x in q.series]),
    ("12.1", "q1_lambda", "the slope for 1 − slope", lambda q: log(q.sd_now / q.sd) / log(q.level_now / q.level)),
    ("12.1", "q1_value", "the plain power", lambda q: q.value ** (1 - log(q.sd_now / q.sd) / log(q.level_now / q.level))),
    ("12.2", "q2_aicc", "k = p + q", lambda q: aicc(q, array([1, 2, 3, 4]))),
    ("12.3", "q3_statistic", "n for n − h", lambda q: (q.n + 2) * np.sum(q.rho**2)),
    ("12.3", "q3_freedom", "one more for the mean", lambda q: 4 - q.p - q.q),
    ("12.4", "q4_expected", "s for s²", lambda q: exp(q.m + q.s / 2)),
    ("12.4", "q4_limits", "centred on the mean", lambda q: exp(q.m + q.s**2 / 2 + 1.96 * ENDS * q.s)),
    ("12.5", "q5_counts", "2n/3 turning points expected", lambda q: lambda x: counts(x, lambda n: 2 * n / 3)),
    ("12.6", "q6_growth", "a quarter's growth", lambda q: 100 * np.expm1(sales(q.x)[0])),
    ("12.6", "q6_p_value", "12 degrees of freedom", lambda q: p_value(array(best_ar(sales(q.x)[1]).residuals), 12, 12)),
    ("12.6", "q6_sales", "the remainder not forecast", lambda q: exp(sales(q.x)[2])),
    ("13.1", "q1_variance", "the factors added", lambda q: q.sigma2 * (1 + q.theta**2 + q.Theta**2)),
    ("13.1", "q1_rho", "nothing at lag s − 1", lambda q: (g := seasonal_gamma(q.s, q.theta, q.Theta))[[1, 2, q.s, q.s + 1]] / g[0]),
    ("13.2", "q2_variance", "an ARMA(1, 1)", lambda q: gamma([q.Phi], [q.theta], q.sigma2, 0)[0]),
    ("13.2", "q2_rho", "the sign of Φ", lambda q: (g := seasonal_gamma(q.s, q.theta, Phi=-q.Phi))[[q.s, q.s + 2, -2, -1]] / g[0]),
    ("13.3", "q3_weights", "+φΦ", lambda q: [q.phi, q.Phi, q.phi * q.Phi]),
    ("13.3", "q3_constant", "μ(1 − φΦ)", lambda q: q.third * (1 - q.phi * q.Phi)),
    ("13.4", "q4_orders", "every lag with a spike counted", lambda q: [0, int(np.count_nonzero(q.rho[:3])), 0, int(np.count_nonzero(q.rho[[5, 9, 11]]))]),
    ("13.4", "q4_coefficients", "the spikes, where one part is an MA", lambda q: None if q.rho[1] and q.rho[9] else q.rho[[0, 5]]),
    ("13.5", "q5_forecasts", "no cross term", lambda q: airline(q, [q.theta, 0, 0, q.Theta, 0])),
    ("13.5", "q5_forecasts", "Θ on the residual five steps back", lambda q: airline(q, [q.theta, 0, 0, 0, q.Theta])),
    ("13.6", "q6_psi", "the difference left out", lambda q: psi([q.phi], [0, 0, 0, q.Theta], 6)[1:]),
    ("13.6", "q6_margin", "ψ₀ left out", lambda q: 1.96 * sqrt(q.sigma2 * np.sum(level_weights(q)[1:] ** 2))),
    ("13.6", "q6_margin", "a random walk's σ√h", lambda q: 1.96 * sqrt(6 * q.sigma2)),
    ("13.7", "q7_multiply", "the polynomial's signs", lambda q: lambda phi, Phi, s: np.convolve(r_[1, -phi], r_[1, -np.kron(Phi, np.eye(s)[-1])])[1:]),
    ("13.8", "q8_coefficients", "no logarithm", lambda q: quarterly(q.x).coefficients),
    ("13.8", "q8_coefficients", "a period of 12", lambda q: quarterly(log(q.x), (0, 1, 1, 12)).coefficients),
    ("13.8", "q8_forecast", "the mean", lambda q: exp((f := quarterly(log(q.x)).forecast(6)).mean[5] + f.se[5] ** 2 / 2)),
    ("13.8", "q8_df", "the five lost values subtracted", lambda q: q.lags - 7),
    ("14.1", "q1_se", "no square root", lambda q: q.se * (1 + q.phi) / (1 - q.phi)),
    ("14.1", "q1_real", "the reported standard error", lambda q: bool(q.slope / q.se > 1.96)),
    ("14.2", "q2_white", "the whitened value subtracted", lambda q: lfilter([1], [1, q.phi], q.y * [sqrt(1 - q.phi**2), 1, 1])),
    ("14.2", "q2_beta", "only y whitened", lambda q: q.r @ whiten(q.y, q.phi) / (q.r @ q.r)),
    ("14.2", "q2_se", "γ(0) for σ²", lambda q: sqrt(q.sigma2 / (1 - q.phi**2) / np.sum(whiten(q.r, q.phi) ** 2))),
    ("14.3", "q3_forecasts", "the intercept taken for c", lambda q: (m := q.mu / (1 - q.phi)) + q.beta * q.future + q.phi ** array([1, 2]) * (q.y - m - q.beta * q.last)),
    ("14.3", "q3_se", "φ not squared", lambda q: sqrt(q.sigma2 * (1 + q.phi))),
    ("14.4", "q4_effect", "the constant added without fading", lambda q: q.beta * (q.k + 1)),
    ("14.4", "q4_percent", "100 m", lambda q: 100 * q.beta / (1 - q.delta)),
    ("14.5", "q5_ccf", "the variance of X for that of Y", lambda q: q.beta * sqrt(q.gamma0 / q.noise) * q.phi ** array([q.delay + 1, 0])),
    ("14.6", "q6_value", "each neighbour weighted by φ", lambda q: q.mu + q.phi * (q.x[1] + q.x[2] - 2 * q.mu)),
    ("14.6", "q6_se", "σ", lambda q: sqrt(q.sigma2)),
    ("14.7", "q7_gls", "polyfit on the whitened columns", lambda q: lambda y, r, phi: polyfit(whiten(r, phi), whiten(y, phi), 1)[::-1]),
    ("14.8", "q8_phi", "gaps dropped", lambda q: with_trend(observed(q.x))[0]),
    ("14.8", "q8_phi", "gaps filled with the last value", lambda q: with_trend(carried_forward(q.x))[0]),
    ("14.8", "q8_phi", "the ACF of the line's residuals", lambda q: yule_walker(observed(line(q.x)[2]), 1)[0][0]),
    ("14.8", "q8_phi", "an AR(1) fitted to the line's residuals", lambda q: fit(line(q.x)[2], (1, 0, 0), gaps="keep").model.phi[0]),
    ("14.8", "q8_line", "least squares", lambda q: line(q.x)[:2]),
    ("14.8", "q8_line", "gaps dropped", lambda q: with_trend(observed(q.x))[1:]),
    ("14.8", "q8_line", "gaps filled with the last value", lambda q: with_trend(carried_forward(q.x))[1:]),
    ("14.8", "q8_line", "least squares, widened as in exercise 1", lambda q: line(q.x)[:2] * array([1, sqrt((1 + (f := with_trend(q.x)[0])) / (1 - f))])),
    ("14.8", "q8_real", "judged by least squares", lambda q: bool(abs(np.divide(*line(q.x)[:2])) > 1.96)),
    ("15.1", "q1_wave", "from np.fft", lambda q: array([(d := np.fft.fft(q.x)[1]).real, d.imag]) / 2),
    ("15.1", "q1_power", "the squared modulus alone", lambda q: 4 * power(q.x)[1:]),
    ("15.2", "q2_years", "in observations", lambda q: q.n / q.j),
    ("15.2", "q2_amplitude", "I = nR²/2", lambda q: sqrt(2 * q.height / q.n)),
    ("15.2", "q2_share", "I/γ(0)", lambda q: q.height / q.variance),
    ("15.3", "q3_nu", "the fractional part, where it is above ½", lambda q: nu if (nu := q.step / q.period % 1) > 0.5 else None),
    ("15.3", "q3_minutes", "1/ν", lambda q: 1 / abs(q.step / q.period - round(q.step / q.period))),
    ("15.4", "q4_before", "the angle π/period", lambda q: ar1_spectrum(q, pi / q.period)),
    ("15.4", "q4_after", "the gain not squared", lambda q: ar1_spectrum(q, 2 * pi / q.period) * 2 * np.sin(pi / q.period)),
    ("15.5", "q5_estimate", "the middle one left out", lambda q: (q.ordinates[3 - q.m : 4 + q.m].sum() - q.ordinates[3]) / (2 * q.m)),
    ("15.5", "q5_interval", "2 degrees of freedom", lambda q: 2 * q.ordinates[3 - q.m : 4 + q.m].mean() / chi2.ppf([0.975, 0.025], 2)),
    ("15.6", "q6_wave", "t from 0", lambda q: lambda x, j: array([(d := np.fft.fft(x)[j]).real, -d.imag]) * 2 / len(x)),
    ("15.7", "q7_period", "the index after dropping frequency 0", lambda q: len(q.x) / power(q.x)[1:].argmax()),
    ("15.7", "q7_kappa", "the mean left in at frequency 0", lambda q: power(q.x).max() / power(q.x).mean()),
    ("15.7", "q7_p", "n ordinates", lambda q: 1 - (1 - exp(-(p := power(q.x)[1:]).max() / p.mean())) ** len(q.x)),
    ("15.7", "q7_cycle", "the peak tested as if named in advance", lambda q: bool((p := power(q.x)[1:]).max() / p.mean() > 3)),
    ("16.1", "q1_seasonal", "a year's growth added", lambda q: 2 * q.x[6 + (q.h - 1) % 4] - q.x[2 + (q.h - 1) % 4]),
    ("16.1", "q1_drift", "from the first value", lambda q: q.x[0] + q.h * (q.x[-1] - q.x[0]) / 9),
    ("16.2", "q2_mae", "the mean error", lambda q: np.mean(q.actual - q.forecasts)),
    ("16.2", "q2_rmse", "the root before the division", lambda q: rms(q.actual - q.forecasts) / 2),
    ("16.2", "q2_mase", "scaled by all twelve quarters", lambda q: abs(q.actual - q.forecasts).mean() / abs(r_[q.past[4:], q.actual] - q.past).mean()),
    ("16.3", "q3_errors", "the naive forecast", lambda q: lambda x, first, h: x[first + h - 1 :] - x[first - 1 : -h]),
    ("16.4", "q4_steps", "more coefficients for every fault", lambda q: ["a higher p or q"] * 3),
    ("16.5", "q5_change", "100β", lambda q: 100 * q.beta),
    ("16.5", "q5_limits", "one standard error", lambda q: 100 * np.expm1(q.beta + ENDS * q.se)),
    ("16.6", "q6_effect", "a difference of means", lambda q: polyfit(q.offer[:100], q.x[:100], 1)[0]),
    ("16.6", "q6_model", "fitted to all 110 days", lambda q: rms(offer_errors(q, 110))),
    ("16.6", "q6_naive", "from day to day", lambda q: rms(np.diff(q.x)[-10:])),
    ("17.1", "q1_trend", "the four values up to the next", lambda q: [q.x[:4].mean(), q.x[1:5].mean()]),
    ("17.1", "q1_adjusted", "the raw ratio", lambda q: q.sales / q.ratios[q.quarter - 1]),
    ("17.2", "q2_classical", "no adjustment", lambda q: q.x[-1] - q.x[-2]),
    ("17.3", "q3_states", "the error without the season", lambda q: array([q.level + q.slope, q.slope, q.season[0]]) + array([q.alpha, q.beta, q.gamma]) * (q.x - q.level - q.slope)),
    ("17.4", "q4_forecast", "h slopes", lambda q: q.level + q.h * q.slope + q.season[(q.h - 1) % 4]),
    ("17.4", "q4_se", "root h", lambda q: q.sigma * sqrt(q.h)),
    ("17.5", "q5_interval", "σ in units", lambda q: (q.level + q.slope) * q.effect + array([-1.96, 1.96]) * q.sigma),
    ("17.5", "q5_level", "the raw error", lambda q: q.level + q.slope + q.alpha * (q.x - (q.level + q.slope) * q.effect)),
    ("17.6", "q6_theta", "Holt's formula", lambda q: [q.a + q.b - 2, 1 - q.a]),
    ("17.7", "q7_damped", "a straight line", lambda q: lambda x, alpha, beta, phi, steps: straight_holt(x, alpha, beta, steps)),
    ("17.8", "q8_rmse", "no covariance", lambda q: np.hypot(q.small, q.large) / 2),
    ("18.1", "q1_gain", "C for P", lambda q: q.C / (q.C + q.R)),
    ("18.1", "q1_level", "R's share as the weight", lambda q: q.m + q.R / (q.C + q.Q + q.R) * (q.x - q.m)),
    ("18.2", "q2_limits", "one Q for each lost reading", lambda q: q.m + 1.96 * ENDS * sqrt(q.C + q.missing * q.Q + q.R)),
    ("18.3", "q3_alpha", "Q's share", lambda q: q.Q / (q.Q + q.R)),
    ("18.3", "q3_sigma2", "the variance of the differences", lambda q: q.Q + 2 * q.R),
    ("18.4", "q4_smoothed", "towards the filtered levels", lambda q: q.m[:2] + (q.C / (q.C + q.Q))[:2] * np.diff(q.m)),
    ("18.5", "q5_state", "only the level updated", lambda q: q.a + array([q.P[0, 0] / (q.P[0, 0] + q.R) * (q.x - q.a[0]), 0])),
    ("18.6", "q6_loglik", "gaps dropped", lambda q: lambda x, Q, R: multivariate_normal.logpdf(w := np.diff(observed(x)), cov=toeplitz(r_[Q + 2 * R, -R, np.zeros(len(w) - 2)]))),
    ("18.7", "q7_level", "the level before the gap", lambda q: local_level(q.x).filtered[np.isnan(q.x).argmax()]),
    ("19.1", "q1_variances", "returns for shocks", lambda q: lfilter([1], [1, -q.beta], q.omega + q.alpha * q.x**2 + [q.beta * q.today, 0])),
    ("19.2", "q2_arma", "α and β", lambda q: [q.alpha, q.beta]),
    ("19.2", "q2_rho", "as for an AR(1)", lambda q: q.alpha + q.beta),
    ("19.3", "q3_statistic", "R² squared", lambda q: q.rows * q.share**2),
    ("19.4", "q4_total", "the root of time", lambda q: sqrt(q.h * q.tomorrow)),
    ("19.5", "q5_limit", "the table's quantile as it stands", lambda q: q.mu - q.quantile * sqrt(q.variance)),
    ("19.6", "q6_variances", "the shock not lagged", lambda q: lambda z, w, a, b: lfilter([1], [1, -b], w + a * z**2, zi=[b * np.mean(z**2)])[0]),
    ("19.7", "q7_half_width", "the sample's standard deviation", lambda q: 1.96 * q.x.std(ddof=1)),
]
# fmt: on


def outcome(variant, exercise, name, method):
    """A method's mark; None if it does not apply, or hits on the right option or whole number."""
    number = int(exercise.split(".")[1])
    question = variant.questions[number - 1]
    answer, value = question.answers[name], method(SimpleNamespace(**question.given))
    if isinstance(answer, Function):
        trials = variant.trials(number, name)
        results = [{"value": encode(value(*unpack(trial.arguments)))} for trial in trials]
        return answer.mark_calls(trials, results)
    exact = isinstance(answer, Choice) or not answer.tolerance
    mark = answer.mark(encode(value))
    return None if value is None or (exact and mark.points) else mark

"""Criteria that weigh a model's fit against its size. Smaller is better.

Throughout, k counts every estimated parameter: p + q, one for σ², and one for a fitted mean.
Values can be compared only between models of the same n observations.
"""

from math import inf, log

from course.base.checks import as_count, as_number


def aic(loglik: float, k: int) -> float:
    """Akaike's information criterion, −2 log L + 2k.

    >>> aic(-100.0, k=3)
    206.0
    """
    return -2 * as_number(loglik, "loglik") + 2 * as_count(k, "k")


def aicc(loglik: float, k: int, n: int) -> float:
    """Hurvich and Tsai's corrected AIC, −2 log L + 2kn/(n − k − 1); infinite if n ≤ k + 1.

    >>> aicc(-100.0, k=3, n=20)
    207.5
    """
    spare = as_count(n, "n", 1) - as_count(k, "k") - 1
    return -2 * as_number(loglik, "loglik") + (2 * k * n / spare if spare > 0 else inf)


def bic(loglik: float, k: int, n: int) -> float:
    """Schwarz's Bayesian information criterion, −2 log L + k log n.

    >>> round(bic(-100.0, k=3, n=20), 2)
    208.99
    """
    return -2 * as_number(loglik, "loglik") + as_count(k, "k") * log(as_count(n, "n", 1))


def fpe(sigma2: float, p: int, n: int) -> float:
    """Akaike's final prediction error of an AR(p), σ̂²(n + p)/(n − p), with σ̂² the MLE.

    >>> fpe(2.0, p=2, n=10)
    3.0
    """
    p = as_count(p, "p", 0, as_count(n, "n", 1) - 1)
    return as_number(sigma2, "sigma2") * (n + p) / (n - p)

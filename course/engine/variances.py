"""GARCH variances as one linear filter. The plain twin is `course.theory.garch.variances`.

With s the value of Z² and σ² before the start, the recursion is
β(B)(σ_t² − s) = ω − s(1 − Σα − Σβ) + Σ α_j (Z²_{t−j} − s), in which all earlier terms are zero.
"""

import numpy as np

from course.base.checks import Array
from course.engine.kernels import linear_filter


def filtered_variances(z: Array, omega: float, alpha: Array, beta: Array) -> Array:
    """σ_t² for t = 1, …, n."""
    z2 = z * z
    s = z2.mean()
    news = np.convolve(z2 - s, np.append(0, alpha))[: len(z)]
    constant = omega - s * (1 - alpha.sum() - beta.sum())
    return s + linear_filter([1.0], np.append(1, -beta), constant + news)

"""The shocks that given coefficients imply, and how they change with those coefficients.

These are the building blocks of conditional least squares (Shumway & Stoffer, *Time Series
Analysis and Its Applications*, section 3.6). They take plain arrays of a series with mean zero
and check nothing, since optimisers call them many times.
"""

import numpy as np

from course.base.checks import Array
from course.engine.kernels import linear_filter


def undo_ma(theta: Array, w: Array) -> Array:
    """The solution z of θ(B)z = w that starts from zeros: z_t = w_t − θ₁z_{t−1} − … − θ_q z_{t−q}.

    Time runs along the last axis of `w`.

    >>> undo_ma(np.array([0.5]), np.array([1.0, 0.0, 0.0]))
    array([ 1.  , -0.5 ,  0.25])
    """
    if not len(theta):
        return w
    return linear_filter([1.0], np.append(1.0, theta), w)


def conditional_residuals(x: Array, phi: Array, theta: Array) -> Array:
    """z_t = x_t − Σ φ_j x_{t−j} − Σ θ_j z_{t−j} for t = p + 1, …, n, with z_t = 0 for t ≤ p.

    The result has n − p values, and S_c is the sum of their squares. It is linear in `x`, so
    the residuals of x − μ are those of x less μ times those of a series of ones.

    >>> conditional_residuals(np.array([1.0, 2.0, 0.0]), np.array([0.5]), np.array([0.4]))
    array([ 1.5, -1.6])
    """
    return undo_ma(theta, np.convolve(x, np.append(1.0, -phi), mode="valid"))


def residual_slopes(x: Array, z: Array, p: int, theta: Array) -> Array:
    """D = −∂z/∂β for β = (φ₁, …, φ_p, θ₁, …, θ_q), given the conditional residuals z.

    Differentiating θ(B)z_t = φ(B)x_t shows that each column obeys the recursion of the residuals:
    θ(B)d_t = x_{t−j} for φ_j, and θ(B)d_t = z_{t−j} for θ_j. The shape is (n − p, p + q).

    >>> x, theta = np.array([1.0, 2.0, 0.0]), np.array([0.5])
    >>> residual_slopes(x, conditional_residuals(x, np.array([]), theta), 0, theta).ravel()
    array([0., 1., 1.])
    """
    columns = [x[p - j : len(x) - j] for j in range(1, p + 1)]
    columns += [np.append(np.zeros(j), z)[: len(z)] for j in range(1, len(theta) + 1)]
    return undo_ma(theta, np.reshape(columns, (len(columns), len(z)))).T

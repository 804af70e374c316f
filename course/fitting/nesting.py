"""Whether one fit is a special case of another, as a likelihood-ratio test needs."""

from typing import Any

import numpy as np


def require_nested(small: Any, large: Any) -> None:
    """Say why the likelihoods of these two fits cannot be compared, if they cannot."""
    if not all(hasattr(f, "request") and f.method == "mle" for f in (small, large)):
        raise ValueError("A likelihood-ratio test takes two results of fit() with method='mle'.")
    a, b = small.request, large.request
    if a.lags != b.lags or not np.array_equal(a.values, b.values, equal_nan=True):
        raise ValueError(
            "The two fits must be to the same values with the same differences, or their "
            "likelihoods are of different data."
        )
    # A seasonal factor also lies within an ordinary one that is long enough.
    x, y = a.orders, b.orders
    is_within = all(
        (k <= m and (not K or (K <= M and x.s == y.s))) or k + x.s * K <= m
        for k, K, m, M in [(x.p, x.P, y.p, y.P), (x.q, x.Q, y.q, y.Q)]
    )
    own, other = (request.differenced()[0][1:].T for request in (a, b))
    own, other = (c / np.abs(c).max(axis=0) for c in (own, other))
    left = own - other @ np.linalg.lstsq(other, own)[0] if own.size and other.size else own
    if not is_within or np.abs(left).max(initial=0) > 1e-7 or small.parameters >= large.parameters:
        raise ValueError(
            "The first model must be a special case of the second, with fewer coefficients or "
            "regressors. Give the smaller first; compare models that are not nested by their AICc."
        )
    if large.loglik < small.loglik - 1e-4:
        raise ValueError(
            "The larger model has the lower likelihood, so its search missed the peak. "
            "Fit it again with start= the smaller fit."
        )

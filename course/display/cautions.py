"""The wording of every warning about a fit, a search or an interval."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from course.base.checks import Array, ComplexArray
from course.display.equation import number
from course.engine.roots import find_roots


class Caution(NamedTuple):
    """A warning, in a few words for a table and as whole sentences."""

    short: str
    sentences: str


def _roots(c: Array) -> ComplexArray:
    """Those of 1 + c₁z + …."""
    return find_roots(np.concatenate([[1.0], c])) if c.any() else np.zeros(0, complex)


def _cancelling(ar: ComplexArray, ma: ComplexArray, n: int) -> list[complex]:
    """An AR and an MA root that n values cannot tell apart, if there are any."""
    if not (ar.size and ma.size):
        return []
    # Against their inverse roots a and b, the data offer a z-score of √n |a − b| / |1 − āb|.
    a, b = 1 / ar[:, None], 1 / ma
    reach = min(max(3 / n**0.5, 0.06), 0.35)
    limit = np.maximum(min(0.15, 2 * reach / 3), reach * np.abs(1 - a.conj() * b))
    return [z for i, j in np.argwhere(np.abs(a - b) < limit)[:1] for z in (ar[i], ma[j])]


def _boundary_advice(fit: Any, part: str, seasonal: bool, root: complex, both: bool) -> str:
    """What to make of one root at the circle. With `both` kinds there, differencing is no cure."""
    d, D = fit.order[1], fit.seasonal[1]
    at_one = abs(np.angle(root)) < 0.1
    if both:
        return "AR and MA roots are both at the circle, so first try a model with fewer terms."
    if part == "AR" and not at_one:
        return "The series holds a nearly fixed cycle, which seasonal terms or regressors may take."
    if part == "AR":
        if seasonal:
            return "The season may not be stationary: consider a seasonal difference."
        return "The series may not be stationary: look for a trend, and consider differencing."
    if not at_one or (seasonal and not D):
        return f"The order {'Q' if seasonal else 'q'} may be too high."
    if seasonal:
        return "The season then hardly changes from cycle to cycle; forecasts can still be used."
    if not d + D:
        return "The series may have been differenced too often, or q may be too high."
    return (
        "The series may have been differenced too often, or q may be too high; but a true unit "
        "root often gives this too, and removing a difference narrows the forecast intervals."
    )


def fit_cautions(fit: Any) -> list[Caution]:
    """The reasons to distrust a fit. Each factor is judged by its own roots, in B or in Bˢ."""
    found, edges, n = [], [], fit.n
    if not fit.converged:
        words = "The search did not converge, so better estimates may exist. Try a lower order."
        found.append(Caution("did not converge", words))
    # With n values, a true unit root is estimated within 14/n of the circle 19 times in 20.
    margins = {"AR": min(max(14 / n, 0.002), 0.05), "MA": min(max(5 / n, 0.002), 0.02)}
    phi, theta, Phi, Theta = fit.request.orders.split(fit.coefficients)
    roots = [{"AR": _roots(-ar), "MA": _roots(ma)} for ar, ma in [(phi, theta), (Phi, Theta)]]
    for (seasonal, factor), part in product(enumerate(roots), margins):
        for root in factor[part][:1]:
            if abs(root) < 0.999:
                kind = f"not {'causal' if part == 'AR' else 'invertible'}"
                words = "a root lies inside the unit circle. Try method='mle'."
                found.append(Caution(kind, f"The estimate is {kind}: {words}"))
            elif abs(root) < 1 + margins[part]:
                edges.append((part, bool(seasonal), root))
    both = len({part for part, _, _ in edges}) > 1
    for part, seasonal, root in edges:
        name = f"{'seasonal ' * seasonal}{part} root"
        words = (
            f"{'A' if seasonal else 'An'} {name} has modulus {abs(root):.3f}, at or near the "
            f"boundary (the unit circle){', so the model is barely invertible' * (part == 'MA')}. "
            f"{_boundary_advice(fit, part, seasonal, root, both)} "
            "The standard errors are unreliable."
        )
        found.append(Caution(f"{name} near the circle", words))
    for kind, orders, factor in zip(["", "seasonal "], ["p and q", "P and Q"], roots, strict=True):
        if pair := _cancelling(factor["AR"], factor["MA"], n):
            words = (
                f"The {kind}AR root {number(pair[0], 3)} and the {kind}MA root "
                f"{number(pair[1], 3)} nearly cancel, so the coefficients are poorly determined. "
                f"A model with lower {orders} may fit as well."
            )
            found.append(Caution(f"{kind}roots nearly cancel", words))
    return found


def coefficient_ranges(orders: tuple[int, ...]) -> Array:
    """The least and the greatest value of each of φ, θ, Φ, Θ among causal, invertible models.

    The extremes are those of the polynomials (1 − z)^a (1 + z)^b.

    >>> coefficient_ranges((2, 0)).tolist()
    [[-2.0, 2.0], [-1.0, 1.0]]
    """
    ranges = []
    for sign, k in zip([-1, 1, -1, 1], orders, strict=False):
        corners = sign * np.array(
            [np.atleast_1d(np.poly([1] * a + [-1] * (k - a)))[1:] for a in range(k + 1)]
        )
        ranges += [(c.min(), c.max()) for c in corners.T]
    return np.reshape(ranges, (-1, 2)).astype(float)


def interval_cautions(
    names: list[str], orders: tuple[int, ...], lower: Array, upper: Array
) -> list[str]:
    """A sentence for each interval that holds values which no allowed model has."""
    return [
        f"The interval for {name} leaves the {'causal' if name[0] in 'φΦ' else 'invertible'} "
        f"region, {least:g} to {most:g}. So near the boundary its level cannot be trusted."
        for name, low, high, (least, most) in zip(
            names, lower, upper, coefficient_ranges(orders), strict=True
        )
        if low < least or high > most
    ]


def ending_in_words(ending: str, model: Any, j: int, tolerance: float, conditional: bool) -> str:
    """Why a search stopped at iterate j, and what is wrong with its last model."""
    lost = "where S_c overflows" if conditional else "outside the causal and invertible models"
    sentences = {
        "settled": f"Converged: step {j} moved no coefficient by as much as {tolerance:g}.",
        "no minimum": f"Stopped at step {j} on a maximum or a saddle, which is level too.",
        "stuck": f"Not converged: step {j} was tiny, but only because S_c is so steep here.",
        "moving": f"Not converged: still moving after {j} steps.",
        "singular": f"Stopped at iterate {j}: the matrix to invert is singular, so no step exists.",
        "diverged": f"Diverged: step {j} landed {lost}.",
        "cannot start": f"No step was taken: the start lies {lost}.",
    }
    reasons = [sentences[ending]]
    if not model.is_causal:
        reasons.append("The last iterate is not causal.")
    if not model.is_invertible:
        growth = ", so its residuals grow geometrically" if conditional else ""
        reasons.append(f"The last iterate is not invertible{growth}.")
    gaps = np.abs(np.roots([1, *-model.phi])[:, None] - np.roots([1, *model.theta]))
    if (gaps < 0.05).any():
        reasons.append("An AR and an MA factor nearly cancel, so the data hardly tell them apart.")
    return " ".join(reasons)


def replicate_notes(wanted: int, tried: int, kept: int) -> tuple[str, ...]:
    """Why there are fewer replicates than were asked for."""
    notes = [f"Interrupted after {tried:,} of {wanted:,} replicates."] * (tried < wanted)
    notes += [f"{tried - kept:,} series had no estimate, and are left out."] * (kept < tried)
    return tuple(notes)

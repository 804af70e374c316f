"""Whether φ(B)X_t = θ(B)Z_t has a stationary solution, of what kind, and why."""

from dataclasses import dataclass
from typing import Literal

from course.base.checks import ComplexArray
from course.display.verdict import ShownAsVerdict, headline, reason
from course.theory.roots import inside_circle, on_circle, split_common

Kind = Literal["causal", "non-causal", "no stationary solution", "not unique"]


@dataclass(frozen=True, repr=False, eq=False)
class Verdict(ShownAsVerdict):
    """What the roots say of a model, judged after common factors cancel.

    `kind` is "causal", "non-causal" (stationary, but driven by future shocks), "no stationary
    solution", or "not unique" (a common root on the unit circle). `invertible` looks at the MA
    roots alone. `ar_reason` and `ma_reason` say why, and `reasons` holds every sentence.
    """

    kind: Kind
    stationary: bool
    causal: bool
    invertible: bool
    common_roots: ComplexArray
    headline: str
    ar_reason: str
    ma_reason: str


def judge(ar_roots: ComplexArray, ma_roots: ComplexArray) -> Verdict:
    """The verdict on a model with these roots."""
    common, ar, ma = split_common(ar_roots, ma_roots)
    stationary = not on_circle(ar).size
    causal = stationary and not inside_circle(ar).size
    invertible = not on_circle(ma).size and not inside_circle(ma).size
    kind: Kind = "causal" if causal else "non-causal"
    if not stationary:
        kind = "no stationary solution"
    elif on_circle(common).size:
        kind = "not unique"
    return Verdict(
        kind,
        stationary,
        causal,
        invertible,
        common,
        headline(kind, causal, invertible),
        reason("AR", ar, on_circle(ar), inside_circle(ar)),
        reason("MA", ma, on_circle(ma), inside_circle(ma)),
    )

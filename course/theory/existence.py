"""Whether φ(B)X_t = θ(B)Z_t has a stationary solution, of what kind, and why."""

from dataclasses import dataclass
from html import escape
from typing import Literal

from course.checks import ComplexArray
from course.display import number
from course.theory.roots import inside_circle, on_circle, split_common

Kind = Literal["causal", "non-causal", "no stationary solution", "not unique"]


@dataclass(frozen=True, repr=False, eq=False)
class Verdict:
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

    @property
    def reasons(self) -> tuple[str, ...]:
        """The explanation, a sentence for the common roots (if any), the AR and the MA roots."""
        sentences = [self.ar_reason, self.ma_reason]
        if self.kind == "not unique":
            sentences.append(
                "A cancelled root lies on the unit circle, so adding a wave of its frequency with "
                "a random amplitude gives another stationary solution."
            )
        if self.common_roots.size:
            shared = _listed(self.common_roots)
            sentences.insert(0, f"φ(z) and θ(z) share the {shared}: the common factor cancels.")
        return tuple(sentences)

    def __repr__(self) -> str:
        return "\n".join([self.headline, *self.reasons])

    def _repr_html_(self) -> str:
        return f"<p><b>{self.headline}</b><br>{'<br>'.join(map(escape, self.reasons))}</p>"


def judge(ar_roots: ComplexArray, ma_roots: ComplexArray) -> Verdict:
    """The verdict on a model with these roots."""
    common, ar, ma = split_common(ar_roots, ma_roots)
    stationary = not on_circle(ar).size
    causal = stationary and not inside_circle(ar).size
    invertible = not on_circle(ma).size and not inside_circle(ma).size
    kind: Kind = "causal" if causal else "non-causal"
    headline = ("Causal" if causal else "Stationary but not causal") + (
        "; invertible." if invertible else "; not invertible."
    )
    if not stationary:
        kind, headline = "no stationary solution", "No stationary solution."
    elif on_circle(common).size:
        kind = "not unique"
        headline = f"Many stationary solutions. After cancelling: {headline.lower()}"
    ar_reason = _reason(
        "AR",
        ar,
        on="shocks never fade and the variance grows without bound",
        inside="the stationary solution depends on future shocks",
        outside="X is a sum of present and past shocks",
    )
    ma_reason = _reason(
        "MA",
        ma,
        on="the π weights never die out",
        inside="recovering a shock would take future values of X",
        outside="each shock can be recovered from present and past values of X",
    )
    return Verdict(kind, stationary, causal, invertible, common, headline, ar_reason, ma_reason)


def _reason(part: str, roots: ComplexArray, *, on: str, inside: str, outside: str) -> str:
    for bad, where, effect in (
        (on_circle(roots), "on", on),
        (inside_circle(roots), "inside", inside),
    ):
        if bad.size:
            verb = "lies" if bad.size == 1 else "lie"
            return f"The {part} {_listed(bad)} {verb} {where} the unit circle, so {effect}."
    if not roots.size:
        return f"There is no {part} root, so {outside}."
    nearest = f"the nearest has modulus {number(abs(roots).min())}"
    return f"Every {part} root lies outside the unit circle ({nearest}), so {outside}."


def _listed(roots: ComplexArray) -> str:
    *others, last = (number(complex(round(z.real, 10), round(z.imag, 10)) or z) for z in roots)
    return f"roots {', '.join(others)} and {last}" if others else f"root {last}"

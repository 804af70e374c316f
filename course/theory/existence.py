"""Whether φ(B)X_t = θ(B)Z_t has a stationary solution, of what kind, and why."""

from dataclasses import dataclass
from typing import Literal

from course.base.checks import ComplexArray
from course.base.notation import number
from course.base.shown import Shown
from course.theory.roots import inside_circle, on_circle, split_common

Kind = Literal["causal", "non-causal", "no stationary solution", "not unique"]


@dataclass(frozen=True, repr=False, eq=False)
class Verdict(Shown):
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
        _headline(kind, causal, invertible),
        _reason("AR", ar),
        _reason("MA", ma),
    )


# The reasons are the lesson here, and a model quotes them when it refuses a calculation.

_EFFECTS = {
    "AR": {
        "on": "shocks never fade and the variance grows without bound",
        "inside": "the stationary solution depends on future shocks",
        "outside": "X is a sum of present and past shocks",
    },
    "MA": {
        "on": "the π weights never die out",
        "inside": "recovering a shock would take future values of X",
        "outside": "each shock can be recovered from present and past values of X",
    },
}


def _headline(kind: Kind, causal: bool, invertible: bool) -> str:
    """The verdict in a few words."""
    if kind == "no stationary solution":
        return "No stationary solution."
    words = "Causal" if causal else "Stationary but not causal"
    words += "; invertible." if invertible else "; not invertible."
    if kind == "not unique":
        return f"Many stationary solutions. After cancelling: {words.lower()}"
    return words


def _reason(part: str, roots: ComplexArray) -> str:
    """What follows from the "AR" or "MA" `roots`."""
    effects = _EFFECTS[part]
    for where, bad in ("on", on_circle(roots)), ("inside", inside_circle(roots)):
        if bad.size:
            lie = f"{'lies' if bad.size == 1 else 'lie'} {where} the unit circle"
            return f"The {part} {_listed(bad)} {lie}, so {effects[where]}."
    if not roots.size:
        return f"There is no {part} root, so {effects['outside']}."
    nearest = f"the nearest has modulus {number(abs(roots).min())}"
    return f"Every {part} root lies outside the unit circle ({nearest}), so {effects['outside']}."


def _listed(roots: ComplexArray) -> str:
    *others, last = (number(complex(round(z.real, 10), round(z.imag, 10)) or z) for z in roots)
    return f"roots {', '.join(others)} and {last}" if others else f"root {last}"

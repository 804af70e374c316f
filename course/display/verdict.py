"""What the roots say of a model, in words."""

from html import escape
from typing import Any

from course.base.checks import ComplexArray
from course.display.equation import number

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


class ShownAsVerdict:
    """The look of a `Verdict`."""

    @property
    def reasons(self: Any) -> tuple[str, ...]:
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

    def __repr__(self: Any) -> str:
        return "\n".join([self.headline, *self.reasons])

    def _repr_html_(self: Any) -> str:
        return f"<p><b>{self.headline}</b><br>{'<br>'.join(map(escape, self.reasons))}</p>"


def headline(kind: str, causal: bool, invertible: bool) -> str:
    """The verdict in a few words."""
    if kind == "no stationary solution":
        return "No stationary solution."
    words = "Causal" if causal else "Stationary but not causal"
    words += "; invertible." if invertible else "; not invertible."
    if kind == "not unique":
        return f"Many stationary solutions. After cancelling: {words.lower()}"
    return words


def reason(part: str, roots: ComplexArray, on: ComplexArray, inside: ComplexArray) -> str:
    """What follows from the "AR" or "MA" `roots`, given those `on` and `inside` the circle."""
    effects = _EFFECTS[part]
    for where, bad in ("on", on), ("inside", inside):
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

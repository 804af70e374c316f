"""What the reader asks where a file could mean two things, and the trial of each answer.

A stage only proposes answers. None reaches the user before it has been tried on the file.
"""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

Arguments = dict[str, Any]

MOST_QUESTIONS = 5
"""An answer is sound only if a series comes within so many further questions."""

_FIXED_CHOICES = ("layout", "decimal", "gaps", "repeats", "delimiter")


@dataclass(frozen=True)
class Option:
    """One answer: a `label` for a control, and the `arguments` of `read_series` that give it.

    `advice` offers it in a message, with {} for the arguments. Of several options with the same
    advice, a message names only the first.
    """

    label: str
    arguments: Arguments
    advice: str = "Choose one, as in {}."

    @property
    def sentence(self) -> str:
        """The advice, with the arguments as they are typed."""
        typed = [
            f"{name}={json.dumps(value) if name in _FIXED_CHOICES else repr(value)}"
            for name, value in self.arguments.items()
            if value is not None
        ]
        return self.advice.replace("{}", ", ".join(typed), 1)


WRAPPED = Option(
    "One series runs along the lines",
    {"layout": "wrapped"},
    "If one series runs along the lines, pass {}.",
)


@dataclass(frozen=True)
class Question:
    """A doubt about the file, in the words `text`. Its `topic` is the argument mainly at issue."""

    topic: str
    text: str
    options: tuple[Option, ...] = ()

    def __str__(self) -> str:
        first = {option.advice: option for option in reversed(self.options)}
        sentences = [o.sentence for o in self.options if first[o.advice] is o]
        return " ".join([self.text, *sentences])


Notes = list[str | Question]
"""What was assumed or left out; a question if it could have been otherwise."""


class Doubt(ValueError):
    """The reading cannot go on until this `question` is answered."""

    def __init__(self, topic: str, text: str, options: Iterable[Option] = ()) -> None:
        super().__init__(text)
        self.question = Question(topic, text, tuple(options))


@dataclass
class Trial:
    """Tries answers on one file. `attempt` reads it, and says whether the series is sound."""

    attempt: Callable[[Arguments], bool]
    obstacle: str = ""  # the first refusal that an answer met

    def leads_to_series(self, arguments: Arguments, option: Option, depth: int = 0) -> bool:
        """Whether the answer gives a sound series, at once or after answers to later questions."""
        if depth > MOST_QUESTIONS or (changed := arguments | option.arguments) == arguments:
            return False
        try:
            return self.attempt(changed)
        except Doubt as doubt:
            settled = option.arguments.keys() & {*_FIXED_CHOICES, "column"}  # not to be taken back
            later = [o for o in doubt.question.options if not settled & o.arguments.keys()]
            refusal = str(doubt)
        except ValueError as error:
            later, refusal = [], str(error)
        if any(self.leads_to_series(changed, o, depth + 1) for o in later[: 2 if depth else 4]):
            return True
        self.obstacle = refusal if depth == 0 and not self.obstacle else self.obstacle
        return False

    def sifted(self, question: Question, arguments: Arguments, most: int) -> Question:
        """The question with only the options that work.

        Of a long list, the options after the first `most` that work are kept without a trial.
        """
        kept: list[Option] = []
        failures = 0
        for option in question.options:
            if sum(other.advice == option.advice for other in kept) >= most or (
                failures < 20 + most and self.leads_to_series(arguments, option)
            ):
                kept.append(option)
            else:
                failures += 1
        return replace(question, options=tuple(kept))

"""An answer that is a function: tried on inputs that the student has not seen."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from course.homework import plain
from course.homework.answers import MARGIN, NOT_ANSWERED, NOT_YET, PARTLY_RIGHT, RIGHT, Answer, Mark
from course.homework.collect import pack, unpack
from course.homework.formulas import Unreadable
from course.homework.mistakes import Mistake
from course.homework.variants import Draw

LIBRARY_CALL = Mistake(
    "a call of the library in place of your own code",
    "Use the library to test your function, but write the steps yourself.",
)


@dataclass(frozen=True)
class Trial:
    """One call: its packed arguments, the right result, and the result of each mistake."""

    label: str
    arguments: list[Any]
    right: Any
    mistaken: dict[Mistake, Any]


class Function(Answer):
    """A function that the student writes. Each trial that it passes earns a share of the points.

    `right` and the mistakes are functions. `trials(draw)` returns, for each kind of input, a few
    words that the feedback may quote and a tuple of arguments. A function that calls this
    library or statsmodels earns nothing, except for the names in `may_use`.

    >>> answer = Function("its double", lambda x: 2 * x, trials=lambda draw: {"one": (1,)})
    >>> answer.mark_calls(answer.draw_trials(Draw()), [{"value": 2}]).status
    'right'
    """

    def __init__(
        self,
        label: str,
        right: Callable[..., Any],
        mistakes: Mapping[Mistake, Callable[..., Any]] | None = None,
        *,
        trials: Callable[[Draw], Mapping[str, tuple[Any, ...]]],
        may_use: Sequence[str] = (),
        points: float = 3,
        tolerance: float = 1e-6,
    ) -> None:
        super().__init__(label, right, mistakes, points=points, tolerance=tolerance)
        self.trials = trials
        self.may_use = tuple(may_use)

    form = "a function"

    @property
    def instructions(self) -> str:
        allowed = ", ".join(f"`{name}`" for name in self.may_use)
        library = f"of the course library only {allowed}" if allowed else "not the course library"
        return f"a function, tried on inputs that you have not seen; use numpy, but {library}"

    def separates_mistakes(self) -> bool:
        """True: `draw_trials` sees to it, without changing the question's numbers."""
        return True

    def draw_trials(self, draw: Draw) -> list[Trial]:
        """Inputs on which every mistake shows, with their results."""

        def result(function: Callable[..., Any], arguments: list[Any]) -> Any:
            return self._key(function(*unpack(arguments)))

        trials = []
        for label, inputs in self.trials(draw).items():
            if not isinstance(inputs, tuple):
                raise ValueError(f"The arguments for {label!r} must be a tuple, such as (x,).")
            arguments = pack(inputs)
            mistaken = {m: result(wrong, arguments) for m, wrong in self.mistakes.items()}
            trials.append(Trial(label, arguments, result(self.right, arguments), mistaken))
        if not trials:
            raise ValueError("A Function needs at least one trial.")
        for mistake in self.mistakes:
            draw.require(any(self._gap(t.mistaken[mistake], t.right) > MARGIN for t in trials))
        return trials

    def _borrowed(self, outcome: Any) -> list[str]:
        names = outcome.get("library") if isinstance(outcome, dict) else None
        return [
            name
            for name in map(plain.short, names[:20] if isinstance(names, list) else [])
            if name not in self.may_use and name.partition(".")[0] not in self.may_use
        ]

    def _returned(self, outcome: Any) -> Any:
        """The numbers that a call returned, or raise Unreadable with the end of a sentence."""
        if not isinstance(outcome, dict):
            raise Unreadable("it gave no result.")
        if "error" in outcome:
            raise Unreadable(f"{plain.short(outcome['error'], 250)}.")
        if outcome.get("value") is None:
            raise Unreadable("it returned nothing. Is a return statement missing?")
        try:
            return self._read(outcome["value"])
        except Unreadable as reason:
            raise Unreadable(f"its result cannot be used. {reason}") from None

    def mark_calls(self, trials: Sequence[Trial], outcomes: Sequence[Any]) -> Mark:
        """Judge what `collect` handed back from each trial."""
        if all(outcome is None for outcome in outcomes):
            return Mark(0, self.points, NOT_ANSWERED)
        if any(isinstance(outcome, dict) and "not_callable" in outcome for outcome in outcomes):
            return Mark(0, self.points, NOT_YET, "This should be a function, written with def.")
        if borrowed := [name for outcome in outcomes for name in self._borrowed(outcome)]:
            feedback = f"Your function calls {borrowed[0]}. {LIBRARY_CALL.advice}"
            return Mark(0, self.points, NOT_YET, feedback, LIBRARY_CALL.name)

        failures, suspects = [], list(self.mistakes)
        for trial, outcome in zip(trials, outcomes, strict=True):
            try:
                given = self._returned(outcome)
            except Unreadable as reason:
                failures.append(f"For {trial.label}, {reason}")
                suspects = []
                continue
            suspects = [m for m in suspects if self._gap(given, trial.mistaken[m]) <= 1]
            if self._gap(given, trial.right) > 1:
                failures.append(f"For {trial.label}, {self._explain(given, trial.right)}")
        if not failures:
            return Mark(self.points, self.points, RIGHT)
        passed = len(trials) - len(failures)
        return Mark(
            round(self.points * passed / len(trials), 2),
            self.points,
            PARTLY_RIGHT if passed else NOT_YET,
            f"It passes {passed} of {len(trials)} trials. {(suspects or failures)[0]}",
            suspects[0].name if suspects else None,
        )

    def _explain(self, given: Any, target: Any) -> str:
        if plain.same_shape(given, target):
            return "the values are not right."
        return f"it should return {plain.describe(target)}, but returns {plain.describe(given)}."

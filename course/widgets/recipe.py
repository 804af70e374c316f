"""What a widget was made from, as text that a notebook stores beside the widget's picture.

The site rebuilds the widget from it, and so need not run the cells before. A recipe is data: it
names one of `course.widgets`, and holds numbers, words and models.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from course import widgets
from course.theory.model import ARMA

FORMAT = 1
MAX_LENGTH = 400_000
"""A longer recipe, in characters, would bloat the notebook. This is about 20,000 values."""

STEPS = ("preset", "drag", "reset", "set_controls")
"""The methods of `Explorer` that a recipe may call."""


@dataclass
class Recipe:
    """The call that made a widget, and the steps taken since. Values are copied as they come.

    `exact` says that nothing was lost on the way, as the dates of a series are.
    """

    widget: type
    calls: list[dict[str, Any]] = field(default_factory=list)
    exact: bool = True
    storable: bool = True

    def note(self, name: str, /, *args: Any, **options: Any) -> None:
        """Add a call: first that of the class, then any of `STEPS`."""
        try:
            named = {key: self._plain(value) for key, value in options.items()}
            self.calls.append({"name": name, "args": self._plain(list(args)), "options": named})
        except TypeError:
            self.storable = False

    def text(self) -> str | None:
        """The recipe as JSON, or None if the widget cannot be rebuilt from one."""
        if not self.storable or getattr(widgets, self.widget.__name__, None) is not self.widget:
            return None
        text = json.dumps({"format": FORMAT, "calls": self.calls}, separators=(",", ":"))
        return text if len(text) <= MAX_LENGTH else None

    def _plain(self, value: Any) -> Any:
        """A value as JSON can hold it. A dictionary of one key stands for any other type."""
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or isinstance(value, bool | int | float | str):
            return value
        if isinstance(value, list):
            return [self._plain(item) for item in value]
        if isinstance(value, tuple | range):
            return {"tuple": self._plain(list(value))}
        if isinstance(value, Mapping):
            return {"dict": self._plain(list(value.items()))}
        if isinstance(value, ARMA):
            return {"ARMA": [value.phi.tolist(), value.theta.tolist(), value.sigma2, value.mean]}
        array = np.asarray(value)
        if array.dtype.kind not in "biuf" or array.size > MAX_LENGTH:
            raise TypeError(f"A recipe cannot hold this {type(value).__name__}.")
        self.exact &= type(value) is np.ndarray
        return {"array": array.tolist()}


def _value(plain: Any) -> Any:
    """The inverse of `Recipe._plain`."""
    match plain:
        case list():
            return [_value(item) for item in plain]
        case {"tuple": items}:
            return tuple(_value(items))
        case {"dict": items}:
            return dict(_value(items))
        case {"ARMA": parts}:
            return ARMA(*parts)
        case {"array": values}:
            return np.array(values)
    return plain


def _call(owner: Any, allowed: Any, call: Mapping[str, Any]) -> Any:
    if call["name"] not in allowed:
        raise ValueError(f"This release of the course has no widget or step {call['name']!r}.")
    options = {key: _value(value) for key, value in call["options"].items()}
    return getattr(owner, call["name"])(*_value(call["args"]), **options)


def rebuild(text: str) -> Any:
    """The widget that a stored recipe describes, in the state in which it was shown."""
    recipe = json.loads(text)
    if recipe["format"] > FORMAT:
        raise ValueError("A later release of the course stored this widget. Upgrade arma-course.")
    first, *steps = recipe["calls"]
    widget = _call(widgets, widgets.__all__, first)
    for step in steps:
        _call(widget, STEPS, step)
    return widget

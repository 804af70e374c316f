"""The ipywidgets controls, sized and labelled alike in every widget."""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any

import ipywidgets


class _KeepsItsValue:
    """The browser rounds a slider to its step and reports that back. φ = 1.318 must stay 1.318."""

    value: float
    step: float

    def set_state(self, state: dict[str, Any]) -> None:
        if abs(state.get("value", inf) - self.value) > 0.501 * self.step:
            super().set_state(state)  # type: ignore[misc]


class _IntSlider(_KeepsItsValue, ipywidgets.IntSlider):
    pass


class _FloatSlider(_KeepsItsValue, ipywidgets.FloatSlider):
    pass


def slider(label: str, value: float, low: float, high: float, step: float = 1) -> Any:
    """A slider with a readout that takes typed values. It is whole-numbered if `step` is an int."""
    if isinstance(step, int):
        return _IntSlider(value, min=low, max=high, step=step, description=label)
    decimals = len(f"{step:f}".rstrip("0").partition(".")[2])
    return _FloatSlider(
        value, min=low, max=high, step=step, description=label, readout_format=f".{decimals}f"
    )


def steps(label: str, value: Any, options: Sequence[Any]) -> ipywidgets.SelectionSlider:
    """A slider over a list of values, such as the sample sizes 50, 100, 200, 500."""
    return ipywidgets.SelectionSlider(options=options, value=value, description=label)


def choice(label: str, value: Any, options: Sequence[Any]) -> ipywidgets.Dropdown:
    """A menu of values, or of (text, value) pairs."""
    return ipywidgets.Dropdown(options=options, value=value, description=label)


def switch(label: str, value: bool = False) -> ipywidgets.Checkbox:
    """A tick box."""
    return ipywidgets.Checkbox(value, description=label, indent=False)


def button(label: str, action: Callable[[], object], tooltip: str = "") -> ipywidgets.Button:
    """A button that calls `action`. The widget that holds it redraws afterwards."""
    control = ipywidgets.Button(description=label, tooltip=tooltip)
    control.action = action
    return control

"""What all widgets share: controls above a chart, presets, a reset, and a picture of itself."""

from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Self

import ipywidgets

from course.widgets.chart import Chart, to_json
from course.widgets.controls import button
from course.widgets.recipe import Recipe, rebuild
from course.widgets.saving import OURS, VIEW
from course.widgets.scene import Scene


class Explorer(ipywidgets.VBox):
    """A widget whose subclass says what to show, in `scene`, and what a drag does, in `on_drag`.

    `rows` are the rows of controls. `start` and each of `presets` are settings for `load`, and
    the Reset button goes back to `start`. After every change of a control, press of a button or
    gesture, the scene is drawn once. An error on the way is shown in the widget.
    """

    _seed: int
    _recipe: Recipe
    _ipython_display_ = None  # ipywidgets 7 has one, which would leave out the picture

    def __new__(cls, /, *args: Any, **options: Any) -> Self:
        widget = super().__new__(cls)
        widget._recipe = Recipe(cls)
        widget._recipe.note(cls.__name__, *args, **options)
        return widget

    def __init__(
        self,
        rows: Sequence[Sequence[ipywidgets.Widget]],
        *,
        start: Any,
        presets: Mapping[str, Any],
    ) -> None:
        super().__init__()
        self._start, self._presets = start, dict(presets)
        self._changing = False
        self.load(start)
        self.shown = self.scene()
        self._chart = Chart(self.shown, self._on_gesture)
        self._first_scene = self._chart.scene

        options = [("Presets…", ""), *((name, name) for name in presets)]
        self._menu = ipywidgets.Dropdown(options=options)
        self._menu.tooltip = "Presets"  # not an argument in ipywidgets 7
        self._menu.add_class("arma-presets")
        self._menu.observe(self._on_menu, "value")
        first, *others = rows or [[]]
        rows = [[self._menu, *first, button("Reset", self.reset)], *others]
        controls = [control for row in rows for control in row]
        for control in controls:
            self._watch(control)
        self._inputs = [c for c in controls[1:] if isinstance(c, ipywidgets.ValueWidget)]
        bars = [ipywidgets.HBox(list(row)).add_class("arma-controls") for row in rows]
        self.children = [*bars, self._chart]
        self.add_class("arma-explorer")

    def scene(self) -> Scene:
        """What to show in the present state."""
        raise NotImplementedError

    def load(self, setting: Any) -> None:
        """Take on a setting: by default, a mapping from names of attributes or controls."""
        for name, value in setting.items():
            if isinstance(control := getattr(self, name, None), ipywidgets.ValueWidget):
                control.value = value
            else:
                setattr(self, name, value)

    def on_grab(self, name: str) -> None:
        """A handle was pressed or took the keyboard focus."""

    def on_drag(self, name: str, x: float, y: float) -> None:
        """A handle was pulled to (x, y), which lies within its panel's limits."""

    def on_release(self, name: str) -> None:
        """A drag or a key press ended: the time for work that is too slow for every move."""

    def on_delete(self, name: str) -> None:
        """The Delete key was pressed on a handle."""

    def on_nudge(self, name: str, right: int, up: int) -> None:
        """Arrow keys moved a handle by so many steps."""
        handle = self.shown.handles()[name]
        (x0, x1), (y0, y1) = next(p for p in self.shown.panels if handle in p.marks).limits()
        x, y = handle.x + right * handle.step[0], handle.y + up * handle.step[1]
        self.on_drag(name, round(min(max(x, x0), x1), 12), round(min(max(y, y0), y1), 12))

    @property
    def presets(self) -> list[str]:
        """The names in the menu of presets."""
        return list(self._presets)

    def preset(self, name: str) -> "Explorer":
        """Switch to the preset of this name, and return the widget."""
        if name not in self._presets:
            raise ValueError(f"There is no preset {name!r}. Choose from {self.presets}.")
        self._recipe.note("preset", name)
        with self.changing():
            self.load(self._presets[name])
            self._menu.value = name
        return self

    def reset(self) -> None:
        """Go back to the state in which the widget was made."""
        self._recipe.note("reset")
        with self.changing():
            self.load(self._start)

    def drag(self, name: str, x: float, y: float) -> None:
        """Move a handle from code, as the mouse would."""
        if name not in self.shown.handles():
            raise ValueError(f"There is no handle {name!r}, only {list(self.shown.handles())}.")
        self._recipe.note("drag", name, x, y)
        with self.changing():
            self.on_grab(name)
            self.on_drag(name, x, y)
            self.on_release(name)

    def set_controls(self, values: Sequence[Any]) -> None:
        """Give every slider, menu and tick box its value, in the order in which they stand."""
        with self.changing(keep_preset=True):
            for control, value in zip(self._inputs, values, strict=True):
                control.value = value

    @contextmanager
    def changing(self, *, keep_preset: bool = False) -> Iterator[None]:
        """Make several changes to the state, and draw once at the end."""
        if self._changing:
            yield
            return
        self._changing = True
        try:
            if not keep_preset:
                self._menu.value = ""
            yield
            self.shown = self.scene()
        except Exception as error:
            self.shown = replace(
                self.shown, status="The figure was not updated.", detail=str(error), tone="bad"
            )
            if not isinstance(error, ValueError):
                raise
        finally:
            self._changing = False
            self._chart.scene = to_json(self.shown)

    def _reseed(self) -> None:
        """The action of a button that asks for new noise."""
        self._seed = (self._seed + 1) % 2**32

    def _watch(self, control: ipywidgets.Widget) -> None:
        def react(_: Any) -> None:
            with self.changing():
                if hasattr(control, "action"):
                    control.action()

        if isinstance(control, ipywidgets.Button):
            control.on_click(react)
        elif control is not self._menu:
            control.observe(react, "value")

    def _on_menu(self, change: Any) -> None:
        if change.new and not self._changing:
            with self.changing(keep_preset=True):
                self.load(self._presets[change.new])

    def _on_gesture(self, gesture: dict[str, Any]) -> None:
        kind, name = gesture["kind"], gesture["name"]
        if name not in self.shown.handles():
            return
        with self.changing(keep_preset=kind in ("grab", "release")):
            if kind == "grab":
                self.on_grab(name)
            elif kind == "drag":
                self.on_drag(name, float(gesture["x"]), float(gesture["y"]))
            elif kind == "nudge":
                self.on_nudge(name, gesture["x"], gesture["y"])
            elif kind == "delete":
                self.on_delete(name)
            if kind in ("nudge", "release"):
                self.on_release(name)

    def recipe(self) -> str | None:
        """What `recipe.rebuild` needs to make this widget as it is now, or else None."""
        if self._chart.scene == self._first_scene and self._recipe.exact:
            return replace(self._recipe, calls=self._recipe.calls[:1]).text()
        recipe = replace(self._recipe, calls=list(self._recipe.calls))
        recipe.note("set_controls", [control.value for control in self._inputs])
        if (text := recipe.text()) is None:
            return None
        # Not every change leaves a note, and a copy that differs from the picture would mislead.
        try:
            twin = rebuild(text)
        except ValueError:
            return None
        _close_all(twin)
        return text if twin._chart.scene == self._chart.scene else None

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: run this cell in JupyterLab to use the widget>"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        from course.widgets.picture import WIDTH, to_png

        data = {
            "text/plain": repr(self),
            "image/png": b64encode(to_png(self.shown)).decode("ascii"),
            VIEW: {"version_major": 2, "version_minor": 0, "model_id": self.model_id},
        }
        # On Colab the chart's metadata names the manager that can show it.
        metadata = self._chart._repr_mimebundle_()[1]  # type: ignore[index]
        metadata["image/png"] = {"alt": self.shown.alt, "width": WIDTH}
        metadata[OURS] = {"recipe": recipe} if (recipe := self.recipe()) else {}
        return data, metadata


def _close_all(widget: ipywidgets.Widget) -> None:
    """Free a widget and its children, in the kernel and in the browser."""
    for child in getattr(widget, "children", ()):
        _close_all(child)
    widget.close()

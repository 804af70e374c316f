"""A hidden metronome for widgets that play by themselves."""

from collections.abc import Callable

import traitlets

from course.widgets.linked import STATIC, Linked, joined


class Clock(Linked):
    """Calls `tick` every `interval` milliseconds while `playing`. Put it among the controls.

    The browser keeps the time, so the kernel stays free, and Pause acts at once. `ipywidgets.Play`
    would not do: versions 7 and 8 name its state differently, and Colab mixes the two.
    """

    _esm = joined(STATIC / "link.js", STATIC / "clock.js")
    playing = traitlets.Bool(False).tag(sync=True)
    interval = traitlets.Int().tag(sync=True)
    value = traitlets.Int().tag(sync=True)

    def __init__(self, tick: Callable[[], object], interval: int) -> None:
        super().__init__(interval=interval, layout={"display": "none"})
        self._tick = tick

    def action(self) -> None:
        """A beat came in. One that was already on its way when the clock stopped is dropped."""
        if self.playing:
            self._tick()

    def toggle(self) -> None:
        """Start the clock, or stop it."""
        self.playing = not self.playing

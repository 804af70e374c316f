"""A hidden metronome for widgets that play by themselves."""

from collections.abc import Callable

import ipywidgets


class Clock(ipywidgets.Play):
    """Calls `tick` every `interval` milliseconds while `playing`. Put it among the controls.

    The browser keeps the time, so the kernel stays free, and Pause acts at once.
    """

    playing: bool

    def __init__(self, tick: Callable[[], object], interval: int) -> None:
        super().__init__(max=10**9, interval=interval, layout={"display": "none"})
        self._tick = tick

    def action(self) -> None:
        """A beat came in. One that was already on its way when the clock stopped is dropped."""
        if self.playing:
            self._tick()

    def toggle(self) -> None:
        """Start the clock, or stop it."""
        self.playing = not self.playing

"""The base of every widget that has a script of its own."""

from pathlib import Path
from typing import Any
from uuid import uuid4

import anywidget
import traitlets

STATIC = Path(__file__).parent / "static"


def joined(*files: Path) -> str:
    """The text of several scripts or style sheets, as one: a widget can have only one of each."""
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


class Linked(anywidget.AnyWidget):
    """The Python end of `static/link.js`, with which the widget's script must begin.

    Every message from the browser is answered, so that the browser can tell when Python is away.
    """

    own_id = traitlets.Unicode().tag(sync=True)
    answered = traitlets.Unicode("").tag(sync=True)
    failure = traitlets.Unicode("").tag(sync=True)

    def __init__(self, **state: Any) -> None:
        own_id = uuid4().hex
        super().__init__(model_id=own_id, own_id=own_id, **state)
        self.on_msg(lambda _widget, message, buffers: self.answer(message, *buffers or ()))

    def receive(self, message: dict[str, Any], *buffers: memoryview) -> None:
        """Do what the browser asks."""

    def answer(self, message: dict[str, Any], *buffers: memoryview) -> None:
        """Take a message. The answer travels with whatever it changes, and goes out in any case."""
        with self.hold_sync():
            self.answered = message["id"]
            if message["kind"] == "ping":
                return
            try:
                self.failure = ""
                self.receive(message, *buffers)
            except Exception as error:  # which Jupyter would only log
                self.failure = f"That failed, by a fault in the course: {error!r}"
                raise

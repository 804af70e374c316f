"""Answer the requests of `static/site/python.js`, and carry the widgets' messages to it."""

import json
import logging
import os
import pkgutil
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from io import TextIOBase
from typing import Any

import comm
from comm.base_comm import BaseComm

from course.publish.kernel.cells import CellError, describe, run_cell

MOST_OUTPUT = 20_000
"""Characters that a cell may print. An endless loop would otherwise swamp the page."""

Post = Callable[[str, list[bytes]], object]


class Server:
    """Each request gets one answer, after any number of messages from widgets or from `print`."""

    def __init__(self, post: Post) -> None:
        self._post = post
        os.environ["JUPYTER_WIDGETS_ECHO"] = "0"
        comm.create_comm = partial(_Channel, self)  # type: ignore[assignment]
        # With no shell to show it, ipywidgets logs an error in a callback and carries on.
        self._swallowed = _Errors()
        logging.getLogger("traitlets").addHandler(self._swallowed)

    def post(self, message: dict[str, Any], buffers: Sequence[Any] = ()) -> None:
        """Send the page a message."""
        text = json.dumps(message, default=lambda value: value.tolist())
        self._post(text, [bytes(buffer) for buffer in buffers])

    def receive(self, text: str, buffers: Sequence[Any] = ()) -> None:
        """Carry out a request."""
        request = json.loads(text)
        self._swallowed.errors.clear()
        try:
            answer = self._carry_out(request, buffers)
            if self._swallowed.errors:
                raise self._swallowed.errors[0]
        except CellError as error:
            answer = {"error": str(error)}
        except Exception as error:
            answer = {"error": describe(error)}
        self.post({"kind": "answer", **answer})

    def _carry_out(self, request: dict[str, Any], buffers: Sequence[Any]) -> dict[str, Any]:
        match request:
            case {"model": model, "data": data}:
                message = {"content": {"data": data}, "buffers": list(buffers)}
                comm.get_comm_manager().comms[model].handle_msg(message)
                return {}
            case {"recipe": recipe}:
                return _shown(pkgutil.resolve_name("course.widgets.recipe:rebuild")(recipe))
            case {"app": name}:
                return _shown(pkgutil.resolve_name(name)())
        printed: Any = _Printed(self)
        with redirect_stdout(printed), redirect_stderr(printed):
            return _shown(run_cell(**request))


def _shown(value: Any) -> dict[str, Any]:
    """The richest form of a value that a page can show."""
    if value is None:
        return {}
    ipywidgets = sys.modules.get("ipywidgets")
    if ipywidgets and isinstance(value, ipywidgets.Widget):
        return {"widget": value.model_id}
    for form in "html", "latex":
        method = getattr(type(value), f"_repr_{form}_", None)
        if method and (markup := method(value)):
            return {form: markup}
    return {"text": repr(value)[:MOST_OUTPUT]}


class _Channel(BaseComm):
    """One widget's line to the page."""

    def __init__(self, server: Server, **options: Any) -> None:
        self._server = server
        super().__init__(**options)

    def publish_msg(
        self, msg_type: str, data: Any = None, metadata: Any = None, buffers: Any = None, **_: Any
    ) -> None:
        self._server.post({"kind": msg_type, "model": self.comm_id, "data": data}, buffers or ())


class _Printed(TextIOBase):
    """Sends on what is printed at once, so that it shows even if the cell never ends."""

    def __init__(self, server: Server) -> None:
        self._server, self._room = server, MOST_OUTPUT

    def write(self, text: str) -> int:
        if self._room > 0 and text:
            shown = text[: self._room]
            self._room -= len(shown)
            ending = "" if self._room else "\n… and more, which is not shown.\n"
            self._server.post({"kind": "printed", "text": shown + ending})
        return len(text)


class _Errors(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.errors: list[BaseException] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.exc_info and record.exc_info[1]:
            self.errors.append(record.exc_info[1])

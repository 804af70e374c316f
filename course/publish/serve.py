"""Preview an exported site on this machine alone."""

import os
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import ClassVar


class _Handler(SimpleHTTPRequestHandler):
    # Windows takes these from its registry, where .js is often plain text.
    extensions_map: ClassVar = {".js": "text/javascript", ".txt": "text/plain; charset=utf-8"}  # type: ignore[misc]

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # so that a reload shows a new export
        super().end_headers()

    def list_directory(self, path: object) -> None:
        self.send_error(404)

    def log_message(self, format: str, *args: object) -> None:
        pass


class _Server(ThreadingHTTPServer):
    request_queue_size = 64
    allow_reuse_address = os.name != "nt"  # there it would allow a port that is in use

    def handle_error(self, request: object, client_address: object) -> None:
        """A browser that leaves a page drops its downloads, which is no error."""


def preview(folder: Path, port: int = 0) -> ThreadingHTTPServer:
    """A server for `folder` on the loopback address, yet to be started. Port 0 is any free one."""
    try:
        return _Server(("127.0.0.1", port), partial(_Handler, directory=str(folder)))
    except OSError as error:
        raise ValueError(f"Port {port} cannot be used: {error.strerror}.") from error

"""Write a file whole or not at all: half a file would pass for one that the user had edited."""

import time
from pathlib import Path

PAUSES = (0.05, 0.2, 0.75)
"""On Windows a virus scanner or a sync client holds a file for a moment after it has changed."""


def write_whole(path: Path, content: bytes) -> None:
    """Put `content` at `path`, making its folder if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # With a dot in front, iCloud could flag the file as hidden, and the flag outlives the name.
    partial = path.with_name(f"{path.name}.partial~")
    try:
        partial.write_bytes(content)
        for pause in PAUSES:
            try:
                partial.replace(path)
                return
            except PermissionError:
                time.sleep(pause)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)

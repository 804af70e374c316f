"""Write a file whole or not at all: half a file would pass for one that the user had edited."""

from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    """Put `content` at `path`, making its folder if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(content)
    partial.replace(path)

"""Write generated files into a folder that may hold other people's, and touch only our own."""

import json
from collections.abc import Collection, Mapping
from hashlib import sha256
from pathlib import Path

from course.base.files import write_whole

RECORD = ".arma-course-pages.json"
"""Checksums of what was written. A file that no longer matches belongs to the user."""


def write_files(
    folder: Path, files: Mapping[str, bytes], copies: Collection[str] = ()
) -> list[str]:
    """Write `files`, and remove those of an earlier export that are no longer among them.

    If any would replace a file that is not ours, or that was edited, nothing is written. Returns
    the names of earlier files that were left in place because they had been edited.

    `copies` names the files that are copies of a user's. One that is already there may be the
    original, so it never becomes ours.
    """
    folder = folder.resolve()
    old = _read_record(folder / RECORD)
    new = {name: sha256(content).hexdigest() for name, content in files.items()}
    present = {name: _checksum(folder, name) for name in {*old, *new}}
    foreign = [name for name in new if present[name] not in (None, new[name], old.get(name))]
    if foreign:
        listed = ", ".join(foreign[:5]) + (", …" if len(foreign) > 5 else "")
        raise ValueError(
            f"Nothing was written: the export would overwrite files in {folder} that it did not "
            f"make, or that were edited since ({listed}). Move them, or choose another folder."
        )
    # Removal comes first, so that withdrawn solutions never outlive an export that is cut short.
    stale = sorted(name for name in old if name not in new and present[name])
    edited = [name for name in stale if present[name] != old[name]]
    for path in (folder / name for name in stale if name not in edited):
        path.unlink()
        if path.parent != folder and not any(path.parent.iterdir()):
            path.parent.rmdir()
    written = {name: old[name] for name in old if name in edited or name in new}
    try:
        for name, content in files.items():
            if present[name] != new[name]:
                write_whole(folder / name, content)
            if name in old or name not in copies or present[name] is None:
                written[name] = new[name]
    finally:
        write_whole(folder / RECORD, json.dumps({"format": 1, "files": written}, indent=1).encode())
    return edited


def _checksum(folder: Path, name: str) -> str | None:
    """None if nothing is there. What is no plain file inside the folder matches no checksum."""
    path = folder / name
    blocked = any(parent.is_file() for parent in path.parents)
    if path.resolve() != path or not path.is_relative_to(folder) or path.is_dir() or blocked:
        return "not ours"
    return sha256(path.read_bytes()).hexdigest() if path.exists() else None


def _read_record(path: Path) -> dict[str, str]:
    try:
        files = dict(json.loads(path.read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    return {name: value for name, value in files.items() if len(str(value)) == 64}

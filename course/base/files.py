"""Write a file whole or not at all: half a file would pass for one that the user had edited."""

import errno
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from tempfile import gettempdir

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


def is_zip_with(path: Path, comment: bytes) -> bool:
    """Whether a file is a zip with this comment, by which a command knows its own."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return archive.comment == comment
    return False


@contextmanager
def locked(path: Path, patience: float = 10) -> Iterator[None]:
    """Keep this machine's other processes from `path`, if they ask in the same way.

    The lock lies among the temporary files, so that it neither litters the user's folder nor is
    carried off by a sync client. The system frees it if its holder dies.
    """
    from filelock import FileLock, Timeout

    name = sha256(bytes(path.resolve())).hexdigest()[:24]
    try:
        with FileLock(Path(gettempdir(), f"arma-course-{name}.lock"), timeout=patience):
            yield
    except Timeout:
        raise OSError(errno.EBUSY, "another program is writing it") from None

"""A progress bar that appears only in a long run, and only if someone can see it."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

DELAY = 1.0
"""The seconds for which a run may last without showing a bar."""


def _unattended() -> bool:
    """Whether a program is running this notebook, to store or to compare its outputs."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    # Such programs tell the kernel that nobody is there to answer input().
    return kernel is not None and not kernel.get_parent().get("content", {}).get("allow_stdin")


@contextmanager
def progress_bar(
    total: int | None, what: str, shown: bool = True
) -> Iterator[Callable[[int], None]]:
    """A context that gives a function, to be called with how many of `total` are done so far.

    Where the total is not known, only the count is shown.
    """
    bar = None
    due = monotonic() + DELAY
    shown = shown and not _unattended()

    def report(done: int) -> None:
        nonlocal bar, shown
        # tqdm has a delay of its own, but in a notebook it builds its widgets all the same,
        # and a loop of many short runs would bury the browser in them.
        if bar is None and shown and monotonic() >= due:
            try:
                from tqdm.auto import tqdm
            except ImportError:  # as on the static pages
                shown = False
            else:
                bar = tqdm(total=total, initial=done, desc=what, unit="", leave=False)
        if bar is not None:
            bar.update(done - bar.n)

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()

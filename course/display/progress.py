"""A progress bar that appears only in a long run, and only if someone can see it."""

import sys
from typing import Any

DELAY = 1.0
"""The seconds for which a run may last without showing a bar."""


def _unattended() -> bool:
    """Whether a program is running this notebook, to store or to compare its outputs."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    # Such programs tell the kernel that nobody is there to answer input().
    return kernel is not None and not kernel.get_parent().get("content", {}).get("allow_stdin")


def progress_bar(total: int, what: str, shown: bool = True) -> Any:
    """A context manager whose `update(count)` records that `count` more of `total` are done."""
    from tqdm.auto import tqdm

    hidden = not shown or _unattended()
    return tqdm(total=total, desc=what, unit="", delay=DELAY, leave=False, disable=hidden)

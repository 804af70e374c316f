"""Measure and end the processes that a notebook has started."""

import os
import signal
import sys
from collections.abc import Iterable
from contextlib import suppress

import psutil


def is_alive(process: psutil.Process) -> bool:
    """Whether it still runs. One that has ended but was not yet waited for does not."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def descendants(process: psutil.Process) -> list[psutil.Process]:
    """Its children, theirs and so on; none if it has gone."""
    try:
        return process.children(recursive=True)
    except psutil.Error:
        return []


def memory(processes: Iterable[psutil.Process]) -> int:
    """The bytes that they hold in memory together."""
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def kill(processes: Iterable[psutil.Process]) -> None:
    """End them. psutil makes sure that a process number has not been given to another since."""
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def kill_group(leader: int) -> None:
    """End a notebook's process group, where the system has such groups."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)


def adopt_orphans() -> None:
    """On Linux, become the parent of any descendant whose own parent ends, so that none escapes."""
    if sys.platform == "linux":
        import ctypes

        set_child_subreaper = 36
        ctypes.CDLL(None).prctl(set_child_subreaper, 1, 0, 0, 0)

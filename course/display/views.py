"""Every view, loaded. `course.base.shown` comes here when a result is printed."""

from importlib import import_module

from course.display.registry import html, latex, table, text
from course.display.scores import by_step

__all__ = ["by_step", "html", "latex", "table", "text"]

MODULES = [
    "automatic",
    "cautions",
    "estimates",
    "fit",
    "garch",
    "hypotheses",
    "models",
    "own_series",
    "replicates",
    "results",
    "scores",
    "smoothing",
    "state_space",
]
"""The modules of `course.display` that register views."""

for _name in MODULES:
    import_module(f"course.display.{_name}")

"""Every view, loaded. `course.base.shown` comes here when a result is printed."""

from importlib import import_module

from course.display.registry import html, latex, table, text

__all__ = ["html", "latex", "table", "text"]

MODULES = [
    "automatic",
    "cautions",
    "equation",
    "fit",
    "hypotheses",
    "results",
    "scores",
    "spectra",
    "verdict",
]
"""The modules of `course.display` that register views."""

for _name in MODULES:
    import_module(f"course.display.{_name}")

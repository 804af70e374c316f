"""The one hook by which a result prints itself, although it imports no display code.

A result inherits from a class here, and is declared with `@dataclass(repr=False)`. Its look is a
typed function in `course.display`, which is loaded when something is first printed.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from course.display.table import Table


def views() -> ModuleType:
    """`course.display.views`, which knows the look of every result."""
    return import_module("course.display.views")


class Worded:
    """A value that prints as words."""

    def __repr__(self) -> str:
        return views().text(self)


class Typeset(Worded):
    """A value that a notebook shows as a formula."""

    def _repr_latex_(self) -> str:
        return views().latex(self)


class Shown(Worded):
    """A result that prints as its `table()`, unless its view says otherwise."""

    def table(self) -> "Table":
        """The result laid out for reading."""
        return views().table(self)

    def _repr_html_(self) -> str:
        return views().html(self)

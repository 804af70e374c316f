"""The four forms in which a result can be seen. A view registers itself by its argument's type:

    @table.register
    def forecast_table(forecast: Forecast) -> Table: ...

A table is all that most results need. Register `text` and `html` to put more around it.
"""

from functools import singledispatch

from course.base.shown import Shown, Typeset
from course.display.table import Table


def _no_view(result: object) -> TypeError:
    return TypeError(
        f"No module that course.display.views imports shows a {type(result).__name__}."
    )


@singledispatch
def table(result: Shown) -> Table:
    """The result laid out in columns."""
    raise _no_view(result)


@singledispatch
def text(result: object) -> str:
    """What a terminal shows."""
    if not isinstance(result, Shown):
        raise _no_view(result)
    return repr(result.table())


@singledispatch
def html(result: Shown) -> str:
    """What a notebook shows."""
    return result.table()._repr_html_()


@singledispatch
def latex(result: Typeset) -> str:
    """What a notebook shows of a formula, with its dollar signs."""
    raise _no_view(result)

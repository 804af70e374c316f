"""Typed functions from results to tables and sentences, in a terminal and in a notebook.

A result finds its view through `course.base.shown`; `registry.py` says how to write one.
"""

from course.base.notation import coefficient_names, number, order_name, subscript
from course.base.shown import Shown as ShownAsTable
from course.display.equation import equation_latex, equation_text
from course.display.table import Table

__all__ = [
    "ShownAsTable",
    "Table",
    "coefficient_names",
    "equation_latex",
    "equation_text",
    "number",
    "order_name",
    "subscript",
]

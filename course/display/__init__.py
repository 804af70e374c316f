"""How numbers, equations and tables are written, in a terminal and in a notebook."""

from course.display.equation import (
    coefficient_names,
    equation_latex,
    equation_text,
    number,
    order_name,
    subscript,
)
from course.display.table import ShownAsTable, Table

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

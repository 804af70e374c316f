"""How numbers, equations and tables are written, in a terminal and in a notebook."""

from course.display.equation import equation_latex, equation_text, number, subscript
from course.display.table import ShownAsTable, Table

__all__ = ["ShownAsTable", "Table", "equation_latex", "equation_text", "number", "subscript"]

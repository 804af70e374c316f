"""One kind of table, which every result and every chapter uses."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any

import numpy as np

from course.base.notation import number

MAX_ROWS = 60


class Table:
    """Named columns that display with rounded numbers, as HTML or as plain text.

    `digits` is the number of decimals: one for all columns, or a mapping from column names.
    `caption` stands above the table and `notes` below. None shows as an empty cell, and so does
    the end of a short column. Of a very long table only the two ends are shown.

    >>> Table({"h": [0, 1], "ρ(h)": [1.0, 2 / 3]}, digits=2)
    h  ρ(h)
    0  1.00
    1  0.67
    """

    def __init__(
        self,
        columns: Mapping[str, Iterable[Any]],
        *,
        digits: int | Mapping[str, int] = 3,
        caption: str = "",
        notes: Sequence[str] = (),
    ) -> None:
        try:
            self.columns = {str(name): list(values) for name, values in columns.items()}
        except (AttributeError, TypeError) as error:
            raise ValueError(
                'A Table takes a name and a list for each column, as in Table({"h": [0, 1]}).'
            ) from error
        self.digits = digits
        self.caption = caption
        self.notes = (notes,) if isinstance(notes, str) else tuple(notes)

    @classmethod
    def from_rows(
        cls, names: Sequence[str], rows: Iterable[Sequence[Any]], **options: Any
    ) -> "Table":
        """The table with these column names and one row for each item of `rows`."""
        listed = list(rows)
        return cls({name: [row[k] for row in listed] for k, name in enumerate(names)}, **options)

    def __getitem__(self, name: str) -> list[Any]:
        return self.columns[name]

    def _column(self, name: str, length: int) -> list[str]:
        digits = self.digits.get(name, 3) if isinstance(self.digits, Mapping) else self.digits
        values = self.columns[name] + [None] * (length - len(self.columns[name]))
        if length > MAX_ROWS:
            values = [*values[: MAX_ROWS // 2], "…", *values[-MAX_ROWS // 2 :]]
        return [_cell(value, digits) for value in values]

    def _rows(self) -> list[tuple[str, ...]]:
        length = max(map(len, self.columns.values()), default=0)
        return list(zip(*(self._column(name, length) for name in self.columns), strict=True))

    def _holds_words(self) -> list[bool]:
        return [
            all(v is None or (isinstance(v, str) and not v.lstrip("-.")[:1].isdigit()) for v in vs)
            for vs in self.columns.values()
        ]

    def __repr__(self) -> str:
        rows = [tuple(self.columns), *self._rows()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        pads = [str.ljust if words else str.rjust for words in self._holds_words()]
        lines = [
            "  ".join(pad(c, w) for c, w, pad in zip(row, widths, pads, strict=True)).rstrip()
            for row in rows
        ]
        return "\n".join(filter(None, [self.caption, *lines, *self.notes]))

    def _repr_html_(self) -> str:
        sides = ["left" if words else "right" for words in self._holds_words()]

        def row(tag: str, cells: Iterable[str]) -> str:
            pairs = zip(cells, sides, strict=True)
            inner = "".join(f'<{tag} style="text-align:{s}">{escape(c)}</{tag}>' for c, s in pairs)
            return f"<tr>{inner}</tr>\n"

        def paragraph(text: str) -> str:
            return f'<p style="margin:0.3em 0">{escape(text)}</p>' if text else ""

        head, body = row("th", self.columns), "".join(row("td", cells) for cells in self._rows())
        table = f'<table style="margin-left:0"><thead>{head}</thead><tbody>{body}</tbody></table>'
        # The two classes keep MathJax from reading a dollar sign in a user's text as mathematics.
        content = paragraph(self.caption) + table + "".join(map(paragraph, self.notes))
        return f'<div class="mathjax_ignore tex2jax_ignore">{content}</div>'


def _cell(value: Any, digits: int) -> str:
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, complex):
        rounded = complex(round(value.real, digits), round(value.imag, digits))
        return number(rounded, 12)
    if isinstance(value, float | np.floating) and isinstance(value, Real):
        return f"{value:.{digits}e}" if abs(value) >= 1e9 else f"{value:z.{digits}f}"
    if isinstance(value, np.ndarray | list | tuple):
        return ", ".join(_cell(item, digits) for item in value)
    return str(value)

"""One column of a user's table, and how messages point into it."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass


def folded(name: str) -> str:
    """A name without its letter case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())


def shortened(cell: str) -> str:
    """A cell in quotes, cut to a length that fits in a message."""
    return repr(cell if len(cell) <= 40 else f"{cell[:37]}...")


@dataclass(frozen=True, eq=False)
class Column:
    """The cells under one heading. `number` and `rows` count from 1, as a spreadsheet does."""

    number: int
    name: str
    cells: list[str]
    rows: Sequence[int]
    kind: str  # what most of the cells hold: "number", "date", "clock" or "text"

    @property
    def argument(self) -> str:
        """What to pass as column= or dates= to choose this column."""
        return shortened(self.name) if self.name else str(self.number)

    def quote(self, k: int) -> str:
        """The start of a sentence about cell k."""
        return f"row {self.rows[k]} of column {self.argument} holds {shortened(self.cells[k])}"

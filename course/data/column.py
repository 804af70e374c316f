"""One column of a user's table, and how messages point into it."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from course.data.questions import Option


def folded(name: str) -> str:
    """A name without its letter case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())


def shortened(cell: str) -> str:
    """A cell in quotes, cut to a length that fits in a message."""
    return repr(cell if len(cell) <= 40 else f"{cell[:37]}...")


def listed(items: Iterable[str]) -> str:
    """The first dozen of the items, with commas between them."""
    items = list(items)
    return ", ".join(items[:12]) + ", ..." * (len(items) > 12)


def did_you_mean(wanted: object, choices: Sequence[str]) -> str:
    """A question that offers the closest of the choices, or nothing if none is close."""
    return "".join(f" Did you mean {c!r}?" for c in get_close_matches(str(wanted), choices, 1))


@dataclass(frozen=True, eq=False)
class Column:
    """The cells under one heading. `number` and `rows` count from 1, as a spreadsheet does."""

    number: int
    name: str
    cells: list[str]
    rows: Sequence[int]
    kind: str  # what most of the cells hold: "number", "date", "clock" or "text"
    origins: Sequence[str] = ()  # after reshaping, the column in which the file has each cell

    @property
    def argument(self) -> str:
        """What to pass as column= or dates= to choose this column."""
        return repr(self.name) if 0 < len(self.name) <= 60 else str(self.number)

    def origin(self, k: int) -> str:
        """The column of the file that holds cell k."""
        return self.origins[k] if self.origins else self.argument

    def quote(self, k: int) -> str:
        """The start of a sentence about cell k."""
        return f"row {self.rows[k]} of column {self.origin(k)} holds {shortened(self.cells[k])}"

    def way_round(self, wrong: Sequence[int]) -> list[Option]:
        """The offer to leave out the cells `wrong`, if they are all near an end of the table."""
        near = len(self.rows) // 10
        rest = self.rows[wrong[-1] + 1 :] if wrong[-1] <= near else []
        rest = rest or (self.rows[: wrong[0]] if wrong[0] >= len(self.rows) - 1 - near else [])
        if not rest or self.origins:
            return []
        side = "below" if rest[0] > self.rows[0] else "above"
        advice = f"If the series is only in the rows {side}, pass {{}}."
        return [Option(f"Read only the rows {side}", {"rows": (rest[0], rest[-1])}, advice)]

    @property
    def could_count_steps(self) -> bool:
        """Whether labels that cannot be read might be one step each, with the oldest first."""
        found = [re.search(r"(?<!\d)(1[6-9]|2[01])\d\d", cell) for cell in self.cells]
        years = [year[0] for year in found if year]
        has_totals = any(re.search(r"(?i)total|annual|\bsum\b", cell) for cell in self.cells)
        return len(set(self.cells)) == len(self.cells) and years == sorted(years) and not has_totals

    def option(self, argument: str, advice: str = "Choose one, as in {}.") -> Option:
        """The offer to pass this column as `argument`."""
        key = self.name if 0 < len(self.name) <= 60 else self.number
        return Option(self.name or f"Column {self.number}", {argument: key}, advice)

    def take(self, positions: Sequence[int]) -> "Column":
        """The column with only these of its cells."""
        return replace(
            self,
            cells=[self.cells[k] for k in positions],
            rows=[self.rows[k] for k in positions],
            origins=self.origins and [self.origins[k] for k in positions],
        )

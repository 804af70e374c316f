"""What one notebook, and one download, may use."""

import math
from dataclasses import dataclass
from typing import Self

MB = 2**20

MAX_NOTEBOOK_BYTES = 50 * MB
MAX_ZIP_BYTES = 4096 * MB
MAX_ZIP_ENTRIES = 10_000
MAX_ANSWER_BYTES = 50 * MB
MAX_WRITTEN_FILE_BYTES = 200 * MB

GRADESCOPE_MEMORY = 512
"""Its container has 768 MB unless the teacher chooses more, and the grader needs the rest."""


@dataclass(frozen=True)
class Limits:
    """Seconds for a cell and for the sheet; megabytes of memory, and of one cell's output."""

    cell: float = 30
    sheet: float = 300
    memory: int = 2048
    output: int = 50

    @classmethod
    def of(
        cls,
        timeout: float | None,
        sheet_timeout: float | None,
        memory: int | None,
        max_output: int | None,
    ) -> Self:
        """The limits that the commands' options set. None stands for the default."""
        cell = timeout or cls.cell
        sheet = sheet_timeout or max(cls.sheet, 10 * cell)
        if math.isnan(cell + sheet):
            raise ValueError("A time limit must be a number of seconds.")
        return cls(float(cell), float(sheet), memory or cls.memory, max_output or cls.output)

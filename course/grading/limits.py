"""What one notebook, and one download, may use."""

from dataclasses import dataclass

MB = 2**20

MAX_NOTEBOOK_BYTES = 50 * MB
MAX_ZIP_BYTES = 4096 * MB
MAX_ZIP_ENTRIES = 10_000
MAX_ANSWER_BYTES = 50 * MB
MAX_WRITTEN_FILE_BYTES = 200 * MB


@dataclass(frozen=True)
class Limits:
    """Seconds for a cell and for the sheet; megabytes of memory, and of one cell's output."""

    cell: float = 30
    sheet: float = 300
    memory: int = 2048
    output: int = 50

"""A file that was marked on the numbers that its student had is never marked on others."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from course.grading.ledger import Ledger
from course.grading.output import some
from course.grading.records import Entry, Marking

_OTHER_KEY = "The notebooks were handed out with another --key."


def _fault(old: Marking, new: Marking) -> str:
    """Why the new marking of a file is not to be trusted over the old; or ""."""
    if not old.fits:
        return ""
    if not new.marks:
        return new.reason
    if new.other_key:
        return _OTHER_KEY
    doubts = [doubt for doubt in new.doubts if doubt not in old.doubts]
    if doubts and (new.exam or new.homework != old.homework):
        return doubts[0]
    numbers = {(old.homework, mark.title): mark.numbers for mark in old.marks if mark.numbers}
    if len(numbers) == sum(bool(mark.numbers) for mark in old.marks):  # the titles tell them apart
        for mark in new.marks:
            if numbers.get((new.homework, mark.title), mark.numbers) != mark.numbers:
                return f"Exercise {mark.number} no longer gets the same numbers. Was it edited?"
    return ""


def require_same_exercises(fresh: list[Entry], ledger: Ledger) -> None:
    """The folder's exercise files may stand in only for those that they have stood in for."""
    opened = {entry.marking.other_file for entry in fresh if entry.marking.marks}
    if opened and not opened & {"", *(entry.marking.other_file for entry in ledger.entries)}:
        raise ValueError(
            f"The notebooks open {min(opened)}, which this folder was not graded with: "
            f"add --exercises {min(opened)}."
        )


def never_on_other_numbers(
    fresh: list[Entry], ledger: Ledger, folder: Path, *, other_key: bool
) -> tuple[list[Entry], list[str]]:
    """The files, with the earlier marking where that fits better, and notes.

    A run is refused if it marks no file soundly. `other_key` says that its key is not known to be
    the folder's.
    """
    # The first release's folders know a file by its name alone.
    earlier = {entry.content or entry.file: entry.marking for entry in ledger.entries}
    readable = {(e.source, e.file): e for e in ledger.entries if e.marking.marks}
    kept, faults = [], {}
    for entry in fresh:
        old = earlier.get(entry.content) or earlier.get(entry.file)
        if old and entry.content and (fault := _fault(old, entry.marking)):
            faults[entry.file] = fault
            entry = replace(entry, marking=old)
        elif entry.marking.status == "unreadable" and (entry.source, entry.file) in readable:
            faults[entry.file] = entry.marking.reason
            entry = readable[entry.source, entry.file]
        kept.append(entry)

    others = [entry.marking for entry in fresh if entry.file not in faults]
    if not any(marking.fits for marking in others) and any(m.fits for m in earlier.values()):
        reasons = list(faults.values())
        reasons += [m.reason for m in others if m.status == "unrecognised"]
        reasons += [_OTHER_KEY for m in others if m.marks and other_key]
        if reasons:
            [(reason, _)] = Counter(reasons).most_common(1)
            raise ValueError(f"{reason} So no file could be marked, and {folder} stays as it was.")
    if not faults:
        return kept, []
    return kept, [f"Left as marked before: {some(list(faults))}. {next(iter(faults.values()))}"]

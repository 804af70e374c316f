"""Enter marks files in a folder's journal, which only ever grows.

A row counts once, when it is first given. Giving it again, or losing it, changes nothing.
"""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path, PurePosixPath

from course.base.spelling import fold
from course.grading.marks_file import MarksFile
from course.grading.output import Advice, path_from, some
from course.grading.rulings import (
    WITHDRAW,
    Class,
    Fact,
    Force,
    Place,
    Ruling,
    answers_seen,
    disputed,
    in_force,
)
from course.grading.sandbox.journal import printable
from course.grading.tables import swallows

Histories = Mapping[Place, list[Ruling]]


@dataclass
class _Reading:
    """What one marks file says."""

    source: str
    saved: int
    rulings: dict[Place, Ruling] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    elsewhere: int = 0


def _last_words(history: list[Ruling]) -> dict[str, str]:
    """What each file said last about a place."""
    return {ruling.source: ruling.value for ruling in history}


def _is_cut(ruling: Ruling, history: list[Ruling]) -> bool:
    """Whether a file's last cell is the start of what a file had there before."""
    longer = [old.value or WITHDRAW for old in history if old.value != ruling.value]
    return bool(ruling.value) and any(value.startswith(ruling.value) for value in longer)


def _read(
    file: MarksFile, folder: Path, whole: Class, histories: Histories, others: Container[str]
) -> _Reading:
    reading = _Reading(path_from(folder, file.path), file.path.stat().st_mtime_ns)
    time = datetime.now().astimezone().isoformat(" ", "seconds")
    for line in file.lines:
        if any(map(whole.knows, line.inside)):
            reading.errors.append(swallows(line.where))
            continue
        if not (line.points or line.comment):
            continue
        sheet = whole.sheet_of(line)
        if sheet is None and fold(line.homework) in others:
            reading.elsewhere += 1
            continue
        try:
            if sheet is None:
                raise ValueError(f"there is no sheet {printable(line.homework, 60)!r} here")
            for ruling in whole.read(line, sheet):
                ruling = replace(ruling, source=reading.source, time=time)
                place = whole.place(ruling)
                assert place is not None  # it was read from these very rows
                first = reading.rulings.setdefault(place, ruling)
                if first.value != ruling.value:
                    raise ValueError(f"it contradicts {first.row}")
                at_the_end = line.ends_in == (
                    "comment" if ruling.fact == Fact.COMMENT else "points"
                )
                if at_the_end and _is_cut(ruling, histories.get(place, [])):
                    raise ValueError("it seems cut short. If it is whole, end it with a line break")
        except ValueError as error:
            reading.errors.append(f"{line.where}: {error}.")
    return reading


def _stands(ruling: Ruling, place: Place, history: list[Ruling]) -> bool:
    """Whether a ruling says what is in force already. An approval is of the answers then seen."""
    standing = in_force(history)
    if standing is None:
        return not ruling.value
    if ruling.fact == Fact.APPROVAL and standing.seen != answers_seen(place.row, place.exercise):
        return False
    return standing.value == ruling.value


def _earlier_selves(
    reading: _Reading, histories: Histories, saved: Mapping[str, int], folder: Path
) -> set[str]:
    """The files of which this one is a copy: saved in another format, moved, or carried on."""
    own = PurePosixPath(reading.source)
    found = set()
    for source, time in saved.items():
        other = PurePosixPath(source)
        moved = not (folder / source).exists() and (other.stem == own.stem or time == reading.saved)
        if moved or other.with_suffix("") == own.with_suffix(""):
            found.add(source)
    # Someone who writes a new file does not repeat what is in force.
    for place, ruling in reading.rulings.items():
        history = histories.get(place, [])
        if ruling.value and _stands(ruling, place, history) and not disputed(history):
            found |= {name for name, said in _last_words(history).items() if said == ruling.value}
    return found


def _is_new(ruling: Ruling, history: list[Ruling], selves: set[str]) -> bool:
    words = _last_words(history)
    if ruling.source in words:
        return words[ruling.source] != ruling.value
    return all(words.get(source) != ruling.value for source in selves)


def _weigh(
    place: Place, history: list[Ruling], new: list[Ruling], old: list[Ruling]
) -> list[Ruling]:
    """What goes into the journal, of the new rows on a place and those that are given again."""
    parties = {ruling.source for ruling in disputed(history)}
    if place.fact == Fact.COMMENT or not new:
        opposed = []
    elif not parties:
        opposed = [ruling for ruling in old if _stands(ruling, place, history)]
    elif any(ruling.source in parties for ruling in new):
        opposed = [ruling for ruling in old if ruling.source in parties]
    else:
        opposed = []  # a third file decides
    claims = opposed + new

    if len({ruling.value for ruling in claims}) > 1:
        entered = [replace(ruling, force=Force.DISPUTED) for ruling in claims]
    elif new and not parties and _stands(new[0], place, history) and in_force(history):
        entered = [replace(ruling, force=Force.REPEATS) for ruling in new]
    else:
        entered = new
    known = {ruling.source for ruling in history + entered}
    return [replace(r, force=Force.REPEATS) for r in old if r.source not in known] + entered


def _passed_over(place: Place, history: list[Ruling], old: list[Ruling]) -> list[str]:
    """A note on each row that is given again, and is not what is in force."""
    last = [ruling.row for ruling in history if ruling.force == Force.REPLACES][-1:]
    notes = []
    for ruling in old:
        if not (_stands(ruling, place, history) or disputed(history)):
            since = f"; the last word is {last[0]}" if last and last != [ruling.row] else ""
            notes.append(
                f"{ruling.where} was given before, and is passed over{since}. "
                "To make it count again, put it in a new file of its own."
            )
    return notes


def _left_out(reading: _Reading, histories: Histories) -> list[str]:
    """Notes on what a file does not say, which its teacher may think that it does."""
    name = PurePosixPath(reading.source).name
    standing = [in_force(histories[place]) for place in histories.keys() - reading.rulings.keys()]
    gone = sorted({r.student for r in standing if r and r.source == reading.source})
    notes = [] if reading.rulings or reading.elsewhere else [f"{name} has no points or comments."]
    if gone:
        kept = f"{name} no longer has some of its rows for {some(gone)}. They stay in force"
        notes.append(Advice(f"{kept} until a row says {WITHDRAW!r}."))
    return notes


def enter(
    files: Sequence[MarksFile],
    journal: Sequence[Ruling],
    whole: Class,
    folder: Path,
    saved: Mapping[str, int],
    others: Container[str],
) -> tuple[list[Ruling], list[str]]:
    """What these files add to the journal, and notes. One ValueError names every faulty row.

    `saved` has the time at which each earlier file was last saved. `others` are the folded names
    of sheets whose rows are passed over.
    """
    histories = whole.histories(journal)
    readings = [_read(file, folder, whole, histories, others) for file in files]
    if errors := [error for reading in readings for error in reading.errors]:
        more = [f"And {len(errors) - 10} more."] if len(errors) > 10 else []
        raise ValueError("\n".join([*errors[:10], *more, "No result has been changed."]))

    new: dict[Place, list[Ruling]] = defaultdict(list)
    old: dict[Place, list[Ruling]] = defaultdict(list)
    for reading in readings:
        selves = _earlier_selves(reading, histories, saved, folder)
        for place, ruling in reading.rulings.items():
            is_new = _is_new(ruling, histories.get(place, []), selves)
            (new if is_new else old)[place].append(ruling)

    entered, notes = [], [note for file in files for note in file.notes]
    for place in {**new, **old}:
        history = histories.get(place, [])
        added = _weigh(place, history, new[place], old[place])
        entered += added
        notes += _passed_over(place, history + added, old[place])
    notes += [note for reading in readings for note in _left_out(reading, histories)]
    if elsewhere := sum(reading.elsewhere for reading in readings):
        notes.append(f"Rows of marks for other sheets, passed over: {elsewhere}.")
    return entered, list(dict.fromkeys(notes))

"""Look at the class as a whole: whose file is whose, which attempt counts, and what is odd."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from posixpath import splitext

from course.grading.layouts import Origin, without_blind_names
from course.grading.names import could_be, looks_like_group
from course.grading.output import as_text
from course.grading.records import Entry, Marking, Row, usual_sheet
from course.grading.roster import Roster
from course.homework.answers import NOT_ANSWERED
from course.homework.variants import normalise_id


def _groups(rows: Iterable[Row], key: Callable[[Row], object]) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return list(groups.values())


def _identify(entry: Entry, origin: Origin, roster: Roster | None) -> Row:
    file, marking, typed = entry.file, entry.marking, entry.marking.variant_id
    fallback = origin.name or typed or splitext(file)[0]
    row = Row(file, origin, marking, fallback, content=entry.content, marked=marking.score)
    if roster is None:
        return row
    row.person = roster.sender(file, origin)
    claimed = roster.with_id(typed) if typed else None
    if row.person is None:
        row.person = claimed
        if claimed is None:
            row.flags.append("Not on the roster.")
        elif origin.system in ("canvas", "moodle") and claimed.name and origin.name:
            row.hold(f"Handed in by {origin.name}, with the ID of {claimed.name}.")
            if origin.system == "canvas" and claimed.canvas:  # then it is more than a spelling
                row.person = None
    elif typed and not row.person.owns(typed):
        whose = f", which belongs to {claimed.name or claimed.id}" if claimed else ""
        row.flags.append(f"The notebook has the ID {typed}{whose}; the roster has {row.person.id}.")
        row.in_doubt = claimed is not None
    if row.person:
        row.student = row.person.id
    return row


def _part_namesakes(rows: list[Row]) -> None:
    """Without a roster, two students of one name differ only in the system's number."""
    named = [row for row in rows if row.origin.name and row.person is None]
    for group in _groups(named, lambda row: row.student):
        if len({row.owner for row in group}) > 1:
            for row in group:
                row.student = f"{row.student} ({row.origin.user})"


def _choose_attempts(rows: list[Row]) -> None:
    """The last attempt at a sheet counts; of the files of one attempt, the best."""
    # Plain files have no order, and may well be the work of two students who typed one ID.
    known = [row for row in rows if row.marking.marks and row.origin.system]
    for group in _groups(known, lambda row: (row.owner, row.marking.homework)):
        group.sort(key=lambda row: (row.origin.attempt, row.marking.score, row.marking.pending))
        *earlier, last = group
        if not earlier:
            continue
        if earlier[-1].origin.attempt == last.origin.attempt:
            last.flags.append(f"{len(group)} copies of the sheet came together; the best counts.")
        else:
            last.notes.append(f"The last of {len(group)} attempts; it counts.")
        if others := {r.marking.variant_id for r in earlier} - {"", last.marking.variant_id}:
            last.flags.append(f"An attempt that does not count has the ID {min(others)}.")
        if (best := max(row.marking.score for row in earlier)) > last.marking.score:
            last.flags.append(f"An earlier attempt scored more: {as_text(best)}.")
        for row in earlier:
            row.superseded, row.flags, row.in_doubt = True, [], False
            row.notes.append(f"It scored {as_text(row.marking.score)}, but {last.file} counts.")


def _flag_groups(rows: list[Row]) -> None:
    """Canvas names a group's file after the group, and gives it one member's number."""
    for row in (row for row in rows if row.origin.system in ("canvas", "moodle")):
        name, person = row.origin.name, row.person
        if person and row.origin.system == "canvas":
            row.group = not (could_be(name, person.name) or person.owns(name))
        else:
            row.group = looks_like_group(name) or not row.origin.user
        if row.group:
            row.hold(f"The file is named for {name}, which may be a group.")


def _flag_shared_ids(rows: list[Row], roster: Roster | None) -> None:
    typed = [row for row in rows if row.marking.variant_id]
    for group in _groups(typed, lambda r: (r.marking.homework, normalise_id(r.marking.variant_id))):
        for row in group if len(group) > 1 else ():
            others = [other.file for other in group[:4] if other is not row][:3]
            more = f" and {len(group) - 4} more" if len(group) > 4 else ""
            row.flags.append(f"Same variant ID as {', '.join(others)}{more}.")
            sender = roster.sender(row.file, row.origin) if roster else None
            row.in_doubt |= not (sender and sender.owns(row.marking.variant_id))
    known = [row for row in rows if row.person and row.marking.marks]
    for group in _groups(known, lambda row: (row.person, row.marking.homework)):
        if len(group) > 1 and not any(row.in_doubt for row in group):
            for row in group:
                row.hold(f"{len(group)} files are this student's. Say which counts.")


def _flag_markings(rows: list[Row]) -> None:
    usual = usual_sheet(rows)
    mostly = usual and 2 * sum(r.marking.homework == usual.homework for r in rows) > len(rows)
    counted = {row.owner: row for row in rows if row.marking.marks}
    for row in rows:
        marking = row.marking
        harmless = marking.status == "errors" and marking.score == marking.max_score
        if marking.status != "ok" and not harmless:
            row.flags.insert(0, marking.reason)
        if not marking.marks:
            if row.owner in counted:
                row.flags.append(f"The student's grade comes from {counted[row.owner].file}.")
            continue
        row.flags += marking.doubts
        row.in_doubt |= marking.exam and bool(marking.doubts)
        if marking.exam and all(mark.status == NOT_ANSWERED for mark in marking.marks):
            row.hold("Nothing is answered. If it was sat on paper, enter the points.")
        if not normalise_id(marking.variant_id):
            row.flags.append("No student ID could be read.")
            row.in_doubt |= marking.score > 0  # on the sample numbers, which everyone has
        if marking.other_key:
            row.hold("The sheet was handed out with another course key: check --key.")
        if usual and marking.homework == usual.homework and marking.chosen != usual.chosen:
            its, theirs = (m.chosen or "all" for m in (marking, usual))
            setting = f"{usual.homework}:{usual.chosen}".rstrip(":")
            row.hold(
                f"Its exercises are {its}, and the others' are {theirs}. To mark everyone alike, "
                f"give --sheet {setting}."
            )
        if usual and mostly and marking.homework != usual.homework:
            row.flags.append(f"This is {marking.homework}; most handed in {usual.homework}.")


def review(entries: list[Entry], roster: Roster | None) -> list[Row]:
    """A row for each file, and one for each student on the roster who handed in nothing."""
    origins = without_blind_names([entry.origin for entry in entries])
    rows = [_identify(*pair, roster) for pair in zip(entries, origins, strict=True)]
    _part_namesakes(rows)
    _choose_attempts(rows)
    current = [row for row in rows if not row.superseded]
    _flag_markings(current)
    _flag_groups(current)
    _flag_shared_ids(current, roster)
    present = {row.person for row in rows}
    nothing = Marking("missing", "Nothing was handed in.")
    rows += [
        Row("", Origin(), nothing, person.id, person)
        for person in (roster.people if roster else [])
        if person not in present
    ]
    return sorted(rows, key=lambda r: (r.student.casefold(), not r.superseded, r.origin.attempt))

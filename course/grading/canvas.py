"""The file that Canvas's gradebook imports."""

import re
from collections import defaultdict

from course.base.spelling import fold
from course.grading.names import read_number
from course.grading.output import Advice, Cells, as_text
from course.grading.posting import Posting, Sent
from course.grading.records import Marking, Row
from course.grading.roster import CANVAS_COLUMNS, Roster

_SHARED = (
    "Canvas would give their grade to their whole group. If the assignment has 'Assign grades to "
    "each student individually', add --graded-individually"
)


def _column(title: str, roster: Roster | None) -> str | None:
    """The export's header for an assignment, which is its title and its number in brackets."""
    headers = list(roster.assignments) if roster else []
    titles = {header: re.sub(r"\s*[(（]\d+[)）]$", "", header) for header in headers}
    found = [h for h in headers if title in (h, titles[h])]
    found = found or [h for h in headers if fold(title) == fold(titles[h])]
    if len(found) > 1:
        raise ValueError(f"Canvas has {' and '.join(found)}. Give one in full as --assignment.")
    return found[0] if found else None


def _obstacle(rows: list[Row], header: str, roster: Roster | None) -> str:
    """Why Canvas would refuse or misread a file of points for this assignment, or ""."""
    if roster is None or not header:
        if any(row.origin.system == "anonymous" for row in rows):
            return (
                "the files are anonymous, and Canvas takes no import for such an assignment until "
                "its grades are posted. Then give a gradebook export as --roster, with --assignment"
            )
        return ""
    cells = {person.canvas.get(header, "") for person in roster.people}
    if cells == {"N/A"}:
        return (
            f"the export has N/A under {header}, as for an anonymous assignment, which takes no "
            "import until its grades are posted. Post them, and export again"
        )
    words = sorted(cell for cell in cells - {"", "-", "N/A", "EX"} if read_number(cell) is None)
    if words or read_number(roster.assignments[header]) == 0:
        found = f"the grade {words[0]!r}" if words else "0 points possible"
        return (
            f"{header} has {found}, so Canvas would not take points as they stand. Give the "
            "assignment points, display its grade as Points, and export again"
        )
    return ""


def canvas_table(
    rows: list[Row],
    usual: Marking,
    title: str,
    roster: Roster | None = None,
    points: float | None = None,
    sent: Sent | None = None,
    individually: bool = False,
) -> tuple[Cells, list[str]]:
    """The import file, or no rows if nobody's Canvas ID is known; and notes on it.

    A student without a grade has no row, since Canvas takes an empty cell for "remove the grade".
    `individually` says that the members of a group have grades of their own.
    """
    header = _column(title, roster) or ""
    if obstacle := _obstacle(rows, header, roster):
        return [], [f"There is no canvas.csv: {obstacle}."]
    listed = next((row.person.canvas for row in rows if row.person and row.person.canvas), {})
    both = all(column in listed for column in CANVAS_COLUMNS)  # the SIS pair goes together
    columns = [column for column in CANVAS_COLUMNS if both or not column.startswith("SIS")]
    posting = Posting("canvas", usual, {} if sent is None else sent)
    students: dict[str, dict[str, str]] = {}
    work: dict[str, list[Row]] = defaultdict(list)
    for row in (row for row in rows if not row.superseded):
        if row.person and row.person.canvas:
            cells = row.person.canvas
        elif row.origin.system == "canvas":
            cells = {"Student": row.name, "ID": row.origin.user}
        else:
            posting.leave_out(row.student, "no Canvas ID is known")
            continue
        students[cells["ID"]] = cells
        work[cells["ID"]].append(row)
    if not students:
        return [], []

    exported = read_number(roster.assignments[header]) if roster and header else None
    maximum = points or exported or usual.max_score
    table: Cells = [
        [*columns, header or title],
        ["Points Possible", *[""] * (len(columns) - 1), maximum],
    ]
    groups = [row for row in rows if row.group and not row.superseded]
    for user, cells in students.items():
        first = work[user][0]
        # Nothing tells which group a student without a file is in.
        by_hand = first.marking.marks and not first.file and not first.excused
        if by_hand and not individually and any(g.held or g.score != first.score for g in groups):
            posting.leave_out(first.name or first.student, _SHARED)
        elif grade := posting.grade(user, work[user], maximum, cells.get(header, "")):
            table.append([*(cells.get(column, "") for column in columns), grade])

    advice = []
    if not (points or exported):
        advice.append(
            f"canvas.csv is out of {as_text(maximum)} points, and Canvas does not scale it: set "
            f"the assignment's maximum to {as_text(maximum)}, or give its points with --points."
        )
    elif exported and exported != maximum:
        advice.append(
            f"canvas.csv is out of {as_text(maximum)} points, but the export has {header} out of "
            f"{as_text(exported)}. Set the assignment's maximum to {as_text(maximum)}."
        )
    if not header:
        advice.append(
            f"canvas.csv replaces what its students have under {title!r}, or makes an assignment "
            "of that name. To keep excusals and grades entered by hand, give a fresh gradebook "
            "export as --roster, and the assignment's title in it as --assignment."
        )
    advice.append(
        "Canvas must display this assignment's grade as Points: Complete/Incomplete gives full "
        "marks for any score above 0, and a grading scheme may read a number as a grade's name."
    )
    return table, [*map(Advice, advice), *posting.notes]

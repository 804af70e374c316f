"""Decide which grades an import file may carry. Canvas's and Moodle's follow the same rules."""

from collections import defaultdict
from dataclasses import dataclass, field

from course.grading.names import read_number
from course.grading.output import as_text, some
from course.grading.records import Marking, Row

Sent = dict[str, list[float]]
"""For each student, such as "canvas 41", every grade that an import file has had for them."""

EXCUSED = "EX"


@dataclass
class Posting:
    """The grades for one system's file, and why the others were left out.

    The system shows a grade that it has to within `rounding`.
    """

    system: str
    usual: Marking
    sent: Sent
    rounding: float = 0.0
    _left_out: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def leave_out(self, name: str, why: str) -> str:
        self._left_out[why].append(name)
        return ""

    def grade(self, user: str, rows: list[Row], maximum: float, present: str) -> str:
        """The cell for the student whose rows these are, or "" to leave their grade alone.

        `present` is what the system has for them. If no import file had it, it is the teacher's.
        """
        name = rows[0].name or rows[0].student
        own = [row for row in rows if row.marking.homework == self.usual.homework]
        if len(own) != 1:
            nothing = all(row.status == "missing" for row in rows)
            why = "nothing was handed in" if nothing else "no single readable copy of the sheet"
            return self.leave_out(name, why)
        [row] = own
        if row.excused:
            if self.system != "canvas":
                return self.leave_out(name, "excused, which you must enter there by hand")
            cell = EXCUSED
        elif row.held:
            return self.leave_out(name, "in doubt until you settle it with --marks")
        elif row.score is None:
            return self.leave_out(name, "answers in words wait for --marks")
        else:
            cell = as_text(row.score / row.marking.max_score * maximum)
        sent = self.sent.setdefault(f"{self.system} {user}", [])
        number, there = read_number(cell), read_number(present)
        ours = there is not None and any(
            abs(there - grade) <= self.rounding + 1e-9
            for grade in (*sent, number)
            if grade is not None
        )
        if present.strip(" -") and present != cell and not ours:
            why = f"{self.system.title()} has an excusal or another grade, which stays"
            return self.leave_out(name, why)
        if number is not None and number not in sent:
            sent.append(number)
        return cell

    @property
    def notes(self) -> list[str]:
        file = f"{self.system}.csv"
        return [f"{file} has no grade for {some(v)}: {why}." for why, v in self._left_out.items()]

"""Read who handed a file in, and when, from the name that Canvas, Moodle or Blackboard gave it."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

# The default group, of those who are in no other, has no number.
_MOODLE = re.compile(
    r"(?:^|/)(?P<name>[^/]*?)_(?:(?P<id>\d*)_)?assignsubmission_(?:file|onlinetext)"
)
_PARTICIPANT = re.compile(r"(?i)(participante?|partecipante|teilnehmer([-_/:]?in)?|deelnemer)\W*")
_BLACKBOARD = re.compile(r"(?:^|/)(?P<both>[^/]+_[^/]+?)_attempt_(?P<time>\d{4}(?:-\d\d){5})(?=.)")
_CANVAS_ANONYMOUS = re.compile(r"(?:^|/)(?P<late>LATE_)?anon_(?P<id>[^\W_]+)_(?P<file>\d+)_")
_CANVAS = re.compile(
    r"(?:^|/)(?P<name>homework_\d+(?=_(?:LATE_)?\d+_\d+_)|[^/ .]+?)_(?P<late>LATE_|late_)?"
    r"(?P<id>[1-9]\d*)_(?P<file>[1-9]\d*)_[^/]"
)
# Without these, sheet_01_2026_final.ipynb would be the work of user 01, who is called "sheet".
_NOT_A_NAME = re.compile(r"(^|_)(sheet|homework|hw|assignment|exercises?|arma)$")
# A group may be called "Homework 1" or "2026", but so may any file.
_DOUBTFUL_NAME = re.compile(r"(sheet|homework|hw|assignment|exercises?|arma)_?\d+$|^\d+$")
_DATE = re.compile(r"(^|_)(20\d\d_\d\d?_\d\d?|\d\d?_\d\d?_20\d\d)(?!\d)")


@dataclass(frozen=True)
class Origin:
    """`system` is "canvas", "anonymous" (Canvas), "moodle", "blackboard" or "" for a plain file.

    `user` is that system's number or user name for the student. A later `attempt` is larger.
    """

    system: str = ""
    name: str = ""
    user: str = ""
    late: bool = False
    attempt: int = 0

    def due(self, time: int | None) -> "Origin":
        """The same, but late if Blackboard has it after the time YYYYMMDDHHMMSS."""
        after = self.system == "blackboard" and time is not None and self.attempt > time
        return replace(self, late=True) if after else self


def _blackboard_user(both: str, title: str) -> str:
    if title and both.startswith(f"{title}_"):
        return both[len(title) + 1 :]
    return both.rpartition("_")[2]


def _blackboard_title(paths: list[str]) -> str:
    """The assignment's title, as what all names share: titles and user names both may hold "_"."""
    names = {found["both"] for path in paths if (found := _BLACKBOARD.search(path))}
    shared = []
    for words in zip(*(name.split("_")[:-1] for name in names), strict=False):
        if len(set(words)) > 1:
            break
        shared.append(words[0])
    return "_".join(shared)


def is_receipt(path: str) -> bool:
    """Whether it is the note that Blackboard adds to each attempt."""
    return bool((found := _BLACKBOARD.search(path)) and path[found.end() :] == ".txt")


def is_in_late(path: str) -> bool:
    """Whether it is in a folder or zip called "late"."""
    return bool(re.search(r"(?i)(^|/)late(\.zip)?/", path))


def origin_of(path: str, title: str = "") -> Origin:
    """What a path with forward slashes tells. `title` is that of a Blackboard assignment.

    >>> origin_of("studenta_LATE_41_907_sheet_01.ipynb")
    Origin(system='canvas', name='studenta', user='41', late=True, attempt=907)
    """
    if found := _MOODLE.search(path):
        return Origin("moodle", found["name"], found["id"] or "")
    if found := _BLACKBOARD.search(path):
        user = _blackboard_user(found["both"], title)
        return Origin("blackboard", user, user, attempt=int(found["time"].replace("-", "")))
    if found := _CANVAS_ANONYMOUS.search(path):
        user = found["id"]
        return Origin("anonymous", f"anon_{user}", user, bool(found["late"]), int(found["file"]))
    if found := _CANVAS.search(path):
        name, user = found["name"], found["id"]
        if name == name.lower() and not _NOT_A_NAME.search(name):
            return Origin("canvas", name, user, bool(found["late"]), int(found["file"]))
    return Origin()


def origins_of(paths: list[str]) -> list[Origin]:
    """The origin of each file of one download.

    Canvas gives a number to one name only. Files that share one under different names are plain,
    and the number is something like a year.
    """
    title = _blackboard_title(paths)
    origins = [origin_of(path, title) for path in paths]
    sharing = defaultdict(list)
    for origin in origins:
        sharing[origin.system, origin.user].append(origin.name)
    certain = any(o.system == "canvas" and not _DOUBTFUL_NAME.search(o.name) for o in origins)

    def checked(path: str, origin: Origin) -> Origin:
        names = sharing[origin.system, origin.user]
        if origin.system == "canvas":
            unlikely = len(names) > 1 or _DATE.search(path.rpartition("/")[2])
            doubtful = _DOUBTFUL_NAME.search(origin.name) and not (certain or origin.late)
            if len(set(names)) > 1 or (doubtful and unlikely):
                origin = Origin()
        return replace(origin, late=True) if is_in_late(path) else origin

    return _as_one_attempt(paths, list(map(checked, paths, origins)))


def _as_one_attempt(paths: list[str], origins: list[Origin]) -> list[Origin]:
    """Canvas zips the current submission only, so a student's files in one zip came together."""
    keys = [
        (re.sub(r"(^|/)[^/]*_\d+_.*", "", path), origin.user, origin.late)
        for path, origin in zip(paths, origins, strict=True)
    ]
    last: dict[object, int] = defaultdict(int)
    for key, origin in zip(keys, origins, strict=True):
        last[key] = max(last[key], origin.attempt)
    return [
        replace(origin, attempt=last[key]) if origin.system in ("canvas", "anonymous") else origin
        for key, origin in zip(keys, origins, strict=True)
    ]


def without_blind_names(origins: list[Origin]) -> list[Origin]:
    """Under anonymous marking Moodle calls everyone "Participant", in the teacher's language."""
    moodle = [origin for origin in origins if origin.system == "moodle"]
    all_alike = len({o.name for o in moodle}) == 1 and len({o.user for o in moodle}) > 1
    return [
        replace(origin, name="")
        if origin.system == "moodle" and (all_alike or _PARTICIPANT.fullmatch(origin.name))
        else origin
        for origin in origins
    ]

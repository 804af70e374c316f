"""What happens inside a notebook's own process: run each cell, then report the answers so far.

Everything is reported at once, as a line of the journal, so that a death loses nothing earlier:

    ["begin", step]         a cell ("cell 7"), a call of a function (its name) or "answers" starts
    ["error", step, text]   it raised, or was stopped
    ["identity", {...}]     the student's ID, and the notebook's key and format
    ["answer", id, value]   an answer is new or has changed
    ["end", "done" | "memory"]
"""

import builtins
import getpass
import os
import random
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from json import dumps, loads
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from course.base.files import write_whole
from course.grading.limits import MAX_WRITTEN_FILE_BYTES, MB, Limits
from course.grading.sandbox.environment import make_home
from course.grading.sandbox.shell import Output, Shell, Stopped, no_input
from course.homework.attachments import data_files
from course.homework.choosing import split_choice
from course.homework.collect import collect
from course.homework.library import load_sheet
from course.homework.notebook import graded_variant, identity, prepare


def _restrict(limits: Limits) -> None:
    """Ask the system to refuse what would do harm before the supervisor's next look."""
    if sys.platform == "win32":
        return
    import resource

    ceilings = {resource.RLIMIT_CORE: 0, resource.RLIMIT_FSIZE: MAX_WRITTEN_FILE_BYTES}
    if sys.platform == "linux":
        # This counts memory that is reserved and never used, so it needs room to spare.
        ceilings[resource.RLIMIT_DATA] = (2 * limits.memory + 1024) * MB
    for kind, ceiling in ceilings.items():
        with suppress(ValueError, OSError):  # a lower limit is already in force
            resource.setrlimit(kind, (ceiling, ceiling))


def _describe(error: BaseException) -> str:
    if isinstance(error, Stopped):
        return str(error)
    if isinstance(error, SystemExit):
        return "it called exit()"
    try:
        message = f"{error.msg} (line {error.lineno})" if isinstance(error, SyntaxError) else error
        return f"{type(error).__name__}: {message}".removesuffix(": ")[:300]
    except Exception:
        return type(error).__name__


class Session:
    """One run of one notebook."""

    def __init__(self, job: dict[str, Any], journal: Path) -> None:
        self.job = job
        self.journal = str(journal)
        self.limits = Limits(**job["limits"])
        self.sheet = load_sheet(job["sheet"]) if "sheet" in job else None  # an exam has none
        self.shell = Shell.instance()
        self.pid = os.getpid()
        self.identity: dict[str, Any] = {}
        self.requests: list[dict[str, Any]] = job.get("requests", [])
        self.sent: dict[str, Any] = {}
        self.tried: dict[str, Any] = {}
        self.endless: list[Any] = []

    def report(self, *message: Any) -> None:
        if os.getpid() != self.pid:  # a cell has forked, and this is the copy
            os._exit(0)
        flags = os.O_WRONLY | os.O_APPEND | getattr(os, "O_BINARY", 0)
        journal = os.open(self.journal, flags)  # opened each time: a cell may close any file
        os.write(journal, dumps(message).encode() + b"\n")
        os.close(journal)

    def end(self, reason: str) -> NoReturn:
        self.report("end", reason)
        time.sleep(60)  # stay, so that the processes which cells started can be found and ended
        os._exit(0)

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        """Interrupt the block at the time limit. Failing that, the supervisor ends the process."""

        def interrupt(*_: Any) -> NoReturn:
            raise Stopped(f"it took more than {self.limits.cell:g} s")

        self.report("begin", name)
        sys.stdout = sys.stderr = Output(self.limits.output)
        if sys.platform != "win32":
            signal.signal(signal.SIGALRM, interrupt)
            signal.setitimer(signal.ITIMER_REAL, self.limits.cell)
        try:
            yield
        except MemoryError:
            self.end("memory")
        except BaseException as error:
            self.report("error", name, _describe(error))
        finally:
            if sys.platform != "win32":
                signal.setitimer(signal.ITIMER_REAL, 0)

    def is_new(self, request: dict[str, Any], value: Any) -> bool:
        # A blank copy of an answer cell, further down, does not take the answer back.
        return value is not None and value != self.sent.get(request["id"])

    def send(self, request: dict[str, Any], value: Any) -> None:
        if self.is_new(request, value):
            self.sent[request["id"]] = value
            self.report("answer", request["id"], value)

    def variables(self) -> list[tuple[dict[str, Any], Any]]:
        return [(r, collect(r, self.shell.user_ns)) for r in self.requests if "args" not in r]

    def id_is_settled(self) -> bool:
        """Whether answers were given under the ID, and none since.

        Another ID below them, as in a blank copy of the first cell, would make them all wrong.
        """
        values = self.variables()
        answered = any(request["id"] in self.sent for request, _ in values)
        changed = any(self.is_new(request, value) for request, value in values)
        return bool(self.identity.get("student_id")) and answered and not changed

    def read_variables(self) -> None:
        found = identity(self.shell.user_ns)
        if self.sheet and found != self.identity and not self.id_is_settled():
            self.identity, self.tried = found, {}
            self.report("identity", found)
            variant = graded_variant(self.sheet, found["student_id"] or "", found["format"])
            self.requests = variant.requests()
        for request, value in self.variables():
            self.send(request, value)

    def call_functions(self, *, again: bool) -> None:
        """Try each function that is new; or all `again`, since their helpers may have changed."""
        for request in self.requests:
            name, function = request["name"], self.shell.user_ns.get(request["name"])
            if "args" not in request or function is None:
                continue
            if self.tried.get(request["id"]) is function and not again:
                continue
            self.tried[request["id"]] = function
            value = {"error": f"it took more than {self.limits.cell:g} s"}
            if name not in self.job["skip"] and not any(f is function for f in self.endless):
                self.endless.append(function)
                state = np.random.get_state()  # later cells must draw what they drew in Jupyter
                with self.step(name):
                    value = collect(request, self.shell.user_ns)
                    self.endless.pop()
                np.random.set_state(state)
            elif request["id"] in self.sent and again:
                continue
            self.send(request, value)

    def run(self) -> NoReturn:
        if self.sheet:
            prepare(self.sheet, self.job["key"])
        for name, source in self.job["cells"]:
            if name in self.job["skip"]:
                continue
            with self.step(name):
                if error := self.shell.attempt(source):
                    raise error
            with self.step("answers"):
                self.read_variables()
                if pyplot := sys.modules.get("matplotlib.pyplot"):
                    pyplot.close("all")  # as Jupyter does after a cell
            self.call_functions(again=False)
        self.call_functions(again=True)
        self.end("done")


def main(folder: Path) -> NoReturn:
    """Run the job in a folder that the supervisor has prepared."""
    job = loads((folder / "job.json").read_bytes())
    scratch = folder / "scratch"
    os.environ.update(make_home(scratch, Path(os.environ["MPLCONFIGDIR"])))
    os.chdir(scratch)
    if (exercises := split_choice(job.get("sheet", ""))[0]).endswith(".py"):
        for name, path in data_files(Path(exercises)).items():
            write_whole(scratch / name, path.read_bytes())
    sys.path.insert(0, str(scratch))  # for modules that a cell writes with %%writefile
    if tempfile := sys.modules.get("tempfile"):
        tempfile.tempdir = None  # type: ignore[attr-defined]
    builtins.input = getpass.getpass = no_input
    random.seed(0)
    np.random.seed(0)
    session = Session(job, folder / "journal")
    _restrict(session.limits)
    session.run()


if __name__ == "__main__":
    main(Path(sys.argv[1]))

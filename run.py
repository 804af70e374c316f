"""Set the course up in .venv, then run it.

python run.py          open the course in JupyterLab
python run.py test     run the tests (further arguments go to pytest)
python run.py test --quick    only the core's, in under a minute
python run.py ARGS     run arma-course ARGS

On macOS type python3, and on Windows py. An older Python can run this file, and looks for a newer.
"""

from __future__ import annotations

import os
import re
import shutil
import signal
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

ROOT = Path(__file__).resolve().parent
WINDOWS = os.name == "nt"
OLDEST = (3, 11)

LONGEST_ROOT = 80
"""Windows allows a path 259 characters, and the deepest file in .venv adds 162 of its own."""

# A file's tests stay together and in order, as a notebook's cells and a shared browser need.
PARALLEL = ["-n", "auto", "--maxprocesses=4", "--dist=loadfile", "--no-loadscope-reorder"]
CORE = ["base", "engine", "theory", "inference", "fitting"]
QUICK = ["-m", "not slow", *(f"{top}/{part}" for top in ("tests", "course") for part in CORE)]

# Stands in site-packages for the .pth file of an editable install. Python reads such a file in the
# locale's encoding on Windows, and skips it on macOS once iCloud has flagged it as hidden.
POINTER = """\
# Written by run.py: loads the course from its checkout.
import os
import sys
from importlib.util import module_from_spec, spec_from_file_location

spec = spec_from_file_location(__name__, os.fsdecode({!r}))
sys.modules[__name__] = module_from_spec(spec)
spec.loader.exec_module(sys.modules[__name__])
"""

CAUSES = {
    "No space left|not enough space|quota exceeded": "The disk is too full: it needs about 2 GB.",
    "Long Path|WinError 206": "A path is too long for Windows: move the course to a short one.",
    "CERTIFICATE_VERIFY_FAILED": "The network's certificate was refused: try another network.",
    "Retrying|Connection|ProxyError|timed out": "It needs the network; run this again to resume.",
    "No matching distribution|ResolutionImpossible": (
        "A package has no ready-made version for this Python on this computer. Delete {venv}, "
        "and run this with a 64-bit Python that has been out for some months."
    ),
    "Permission denied|Access is denied|WinError 32": (
        "A file is in use or protected. Close JupyterLab, and run this again."
    ),
}


def venv_folder() -> Path:
    """.venv, unless it cannot work here: then a folder of this checkout's own in the home."""
    if (WINDOWS and len(str(ROOT)) > LONGEST_ROOT) or os.pathsep in str(ROOT):
        return Path.home() / ".arma-course" / sha256(bytes(ROOT)).hexdigest()[:8]
    return ROOT / ".venv"


def works(python: str, program: str) -> bool:
    try:
        return not subprocess.run([python, "-I", "-c", program], capture_output=True).returncode
    except OSError:
        return False


def new_enough_python() -> str:
    """This Python, or a later one on the PATH. The one that comes with macOS is 3.9."""
    if sys.version_info >= OLDEST:
        return sys.executable
    for minor in range(OLDEST[1], OLDEST[1] + 10):
        found = shutil.which(f"python3.{minor}")
        if found and works(found, "import venv"):
            return found
    sys.exit(
        f"The course needs Python 3.{OLDEST[1]} or later; this is {sys.version.split()[0]}. "
        "Install one from https://www.python.org/downloads/, and run this in a new terminal."
    )


def make_venv(venv: Path, python: str) -> None:
    """Make or finish the environment. One whose Python was upgraded or removed is made afresh."""
    alive = works(python, f"import sys; assert sys.version_info >= {OLDEST}")
    if alive and works(python, "import pip"):
        return
    command = [python, "-m", "ensurepip"]
    if not alive:
        command = [new_enough_python(), "-m", "venv", "--clear", str(venv)]
    if subprocess.call(command):
        debian = " On Debian and Ubuntu, install python3-venv first." * (sys.platform == "linux")
        sys.exit(f"Could not make {venv}: see above.{debian}")


def site_packages(venv: Path) -> list[Path]:
    return [*venv.glob("Lib/site-packages"), *venv.glob("lib/python*/site-packages")]


def remove_pth(venv: Path) -> None:
    for folder in site_packages(venv):
        for path in folder.glob("*arma_course*.pth"):
            path.unlink()


def advice(errors: str, venv: Path) -> str:
    """What to do about what pip said."""
    causes = (text for pattern, text in CAUSES.items() if re.search(pattern, errors))
    return f"The installation failed: see above. {next(causes, '')}".format(venv=venv).strip()


def install(extra: str) -> str:
    """Install the project with this extra, unless that is done, and return the Python to use."""
    venv = venv_folder()
    python = str(venv / ("Scripts/python.exe" if WINDOWS else "bin/python"))
    recipe = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "run.py")]
    state = sha256(b"".join([bytes(ROOT), *recipe])).hexdigest()
    stamp = venv / f"installed-{extra}"
    if stamp.exists() and stamp.read_bytes() == state.encode() and works(python, "import course"):
        return python

    print(f"Installing the course into {venv}. This takes a few minutes, once.", flush=True)
    remove_pth(venv)
    make_venv(venv, python)
    if stamp.exists():
        stamp.unlink()
    # Students have no compiler. Where the newest release has no wheel, pip takes an earlier one.
    options = ["--quiet", "--disable-pip-version-check", "--only-binary=:all:"]
    pip = subprocess.run(
        [python, "-X", "utf8", "-m", "pip", "install", *options, "-e", f".[{extra}]"],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    )
    remove_pth(venv)
    for folder in site_packages(venv):
        (folder / "course").mkdir(exist_ok=True)
        pointer = POINTER.format(bytes(ROOT / "course" / "__init__.py"))
        (folder / "course" / "__init__.py").write_bytes(pointer.encode("ascii"))
    sys.stderr.write(pip.stderr)
    if pip.returncode:
        sys.exit(advice(pip.stderr, venv))
    stamp.write_bytes(state.encode())
    return python


def pytest_options(arguments: list[str]) -> list[str]:
    """Ours come first, so that the user's, such as -n 0, overrule them."""
    options = [*PARALLEL, "--durations=15"]
    for argument in arguments:
        options += QUICK if argument == "--quick" else [argument]
    return options


def main(arguments: list[str]) -> int:
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    if arguments[:1] == ["test"]:
        python = install("dev")
        found = any(map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
        is_ready = found or "--quick" in arguments
        if not is_ready and subprocess.call([python, "-m", "playwright", "install", "chromium"]):
            sys.exit("The browser tests need Chromium: install it and put it on the PATH.")
        os.chdir(ROOT)
        os.environ["PYTHONUTF8"] = "1"  # for the tests' own files; the course names its encodings
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests fill the cores themselves
        command = [python, "-m", "pytest", *pytest_options(arguments[1:])]
    else:
        python = install("slides")
        command = [python, "-m", "course", *arguments]
    os.environ["PATH"] = os.pathsep.join([str(Path(python).parent), *os.get_exec_path()])
    if not WINDOWS:
        os.execv(python, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is the child's to handle
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

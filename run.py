"""Set the course up in .venv, then run it.

python run.py          open the course in JupyterLab
python run.py test     run the tests (further arguments go to pytest)
python run.py ARGS     run arma-course ARGS
"""

import os
import shutil
import signal
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def step(*command: str, failure: str) -> None:
    if subprocess.call(command):
        sys.exit(failure)


def install(extra: str) -> None:
    """Install the project with this extra, unless that was done for this pyproject.toml."""
    state = sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = VENV / f"installed-{extra}"
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == state:
        return
    print("Installing the course into .venv. This takes a few minutes, once.", flush=True)
    advice = "Could not make .venv. On Debian and Ubuntu, install python3-venv first."
    step(sys.executable, "-m", "venv", str(VENV), failure=advice)
    advice = "The installation failed: see above. It needs the network; run this again to resume."
    step(PYTHON, "-m", "pip", "install", "--quiet", "-e", f"{ROOT}[{extra}]", failure=advice)
    stamp.write_text(state, encoding="utf-8")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install("dev")
        if not any(map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])):
            advice = "The browser tests need Chromium: install it and put it on the PATH."
            step(PYTHON, "-m", "playwright", "install", "chromium", failure=advice)
        os.chdir(ROOT)
        command = [PYTHON, "-m", "pytest", *arguments[1:]]
    else:
        install("slides")
        command = [PYTHON, "-m", "course", *arguments]
    os.environ["PATH"] = os.pathsep.join([str(Path(PYTHON).parent), *os.get_exec_path()])
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is the child's to handle
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

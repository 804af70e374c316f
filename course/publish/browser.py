"""Print a page to a PDF with the Chrome, Edge or Chromium that is already on the machine."""

import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

SETTING = "ARMA_COURSE_BROWSER"
PATIENCE = 1800
"""Seconds: many times what the whole course takes on a slow machine."""

COMMANDS = ["google-chrome", "chromium", "chromium-browser", "microsoft-edge", "chrome", "msedge"]
ON_MACOS = ["Google Chrome", "Microsoft Edge", "Chromium"]
ON_WINDOWS = [
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
    "Chromium/Application/chrome.exe",
]
FLAGS = [
    "--headless",
    "--no-pdf-header-footer",
    "--disable-pdf-tagging",  # the tags would not survive the joining of two files
    "--no-first-run",
    "--disable-extensions",
    "--disable-gpu",
    # Neither system is then asked to unlock the user's passwords.
    "--use-mock-keychain",
    "--password-store=basic",
    # The browser has no business on the network.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


def find_browser() -> str:
    """The program that the setting names, or else the first on the PATH or in a usual place."""
    if chosen := os.environ.get(SETTING):
        if found := shutil.which(chosen):
            return found
        raise ValueError(f"{SETTING} is {chosen}, which is not a program.")
    for place in _places():
        if found := shutil.which(place):
            return found
    raise ValueError(
        "The PDF is typeset by Chrome, Edge or Chromium, and none was found. Install one, or set "
        f"{SETTING} to the path of its program."
    )


def _places() -> Iterator[str]:
    yield from COMMANDS
    for folder in Path("/Applications"), Path.home() / "Applications":
        yield from (str(folder / f"{name}.app/Contents/MacOS/{name}") for name in ON_MACOS)
    for variable in "PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA":
        if root := os.environ.get(variable):
            yield from (str(Path(root, program)) for program in ON_WINDOWS)


def print_page(browser: str, page: Path) -> bytes:
    """The PDF of a page, as it stands when it has loaded. Working files are put beside it."""
    pdf, log = page.with_suffix(".pdf"), page.with_suffix(".log")
    with TemporaryDirectory(ignore_cleanup_errors=True) as profile, log.open("wb") as output:
        command = [browser, *FLAGS, f"--user-data-dir={profile}", f"--print-to-pdf={pdf}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--no-sandbox")  # as root it does not start otherwise
        process = subprocess.Popen(
            [*command, page.as_uri()], stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
        try:
            _wait(process, pdf)
        finally:
            _end(process)
    if not _is_whole(pdf):
        said = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()[-3:]
        advice = f"{browser} wrote no PDF. {SETTING} can name another Chrome, Edge or Chromium."
        raise ValueError("\n".join([advice, *said]))
    return pdf.read_bytes()


def _wait(process: subprocess.Popen, pdf: Path) -> None:
    """Watch the file too, since a browser may linger after it has printed."""
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and not _is_whole(pdf):
        if time.monotonic() > deadline:
            raise ValueError(f"The browser had not finished after {PATIENCE // 60} minutes.")
        time.sleep(0.2)
    with suppress(subprocess.TimeoutExpired):
        process.wait(5)


def _end(process: subprocess.Popen) -> None:
    if process.poll() is not None:
        return
    with suppress(psutil.Error):
        for child in psutil.Process(process.pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
    process.kill()
    process.wait()


def _is_whole(pdf: Path) -> bool:
    try:
        return b"%%EOF" in pdf.read_bytes()[-16:]
    except OSError:
        return False

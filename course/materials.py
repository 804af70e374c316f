"""Where the notebooks are: beside the package in a checkout, inside it once installed."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

IN_CHECKOUT = not (_PACKAGE / "notebooks").is_dir()
ROOT = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE
NOTEBOOKS = ROOT / "notebooks"
SOLUTIONS = ROOT / "solutions"
TITLE = "ARMA time series"
FIRST_CHAPTER = "00_start_here.ipynb"
SETTINGS = "course.toml"
"""The file that makes a folder a teacher's edition, or a student's copy of one."""


def chapters(folder: Path = NOTEBOOKS) -> list[Path]:
    """The chapter notebooks in a folder, in reading order: 00, 00b, 01 and so on."""
    found = [*folder.glob("[0-9][0-9]_*.ipynb"), *folder.glob("[0-9][0-9]b_*.ipynb")]
    return sorted(found, key=lambda path: (path.name[:2], path.name[2] == "b", path.name))


def is_course(folder: Path) -> bool:
    """Whether a folder is the top of a working copy or of an edition."""
    return (folder / FIRST_CHAPTER).is_file() or (folder / SETTINGS).is_file()

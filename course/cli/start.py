"""`arma-course start`: a working copy of the notebooks that is safe to write in."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from course import materials
from course.edition.copies import RECORD, Files, Record, files_in, update

__all__ = ["RECORD", "copy_notebooks", "start"]

SOLUTIONS = "solutions"
MAX_UNPACKED = 2 * 1024**3


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--solutions", is_flag=True, help="Include the worked homework sheets.")
@click.option(
    "--from",
    "source",
    metavar="EDITION",
    type=click.Path(exists=True, path_type=Path),
    help="Your teacher's edition: a folder or a zip.",
)
def start(folder: Path, solutions: bool, source: Path | None) -> None:
    """Copy the chapters and sheets to DIR, or bring them up to date. Your work is kept."""
    record = Record.of(folder)
    if (folder / materials.SETTINGS).exists() and record.files and not record.origin:
        raise ValueError(f"{folder} is an edition. To update it, run: arma-course edition {folder}")
    if source is None and record.origin:
        source = Path(record.origin)
        if not source.exists():
            raise ValueError(
                f"{folder} came from {source}, which is gone. Give --from the new one."
            )
    if source:
        _copy_edition(folder, source, record, solutions=solutions)
    else:
        copy_notebooks(folder, solutions=solutions)
        if not (folder / SOLUTIONS).is_dir():
            click.echo("For the worked sheets too, run this again with --solutions.")
    click.echo("To open them, run arma-course in that folder.")


def copy_notebooks(
    folder: Path, source: Path = materials.NOTEBOOKS, *, solutions: bool = False
) -> None:
    """Add what is missing from `folder`, bring in what has changed, and say what was done."""
    record, files = Record.of(folder), files_in(source)
    if solutions or _has_solutions(folder, record):
        files |= files_in(materials.SOLUTIONS, f"{SOLUTIONS}/")
    _give(folder, files, record, "the course")


def _has_solutions(folder: Path, record: Record) -> bool:
    """Worked sheets that were copied once are kept in step with their sheets."""
    worked = (name for name in record.files if name.startswith(f"{SOLUTIONS}/"))
    return any((folder / name).exists() for name in worked)


def _copy_edition(folder: Path, source: Path, record: Record, *, solutions: bool) -> None:
    from course.edition.handout import handout
    from course.edition.settings import key_in, read_edition

    if folder.resolve() == source.resolve():
        raise ValueError("Your copy needs a folder of its own: choose another DIR.")
    with _unpacked(source) as unpacked:
        edition = read_edition(unpacked)
        files = handout(edition, solutions=solutions).files
    has_new_key = bool(record.files) and (key_in(folder) or "") != edition.key
    if not solutions:  # those that were asked for once stay as they are
        kept = {n: v for n, v in record.files.items() if _is_solution(n) and n not in files}
        record.files = {name: value for name, value in record.files.items() if name not in kept}
    record.origin = str(source.resolve())
    _give(folder, files, record, "your teacher")
    if has_new_key:
        click.echo(
            "The course key has changed, and with it your numbers: check your answers again."
        )


def _is_solution(name: str) -> bool:
    return name.startswith(f"{SOLUTIONS}/") or name.endswith("_solution.ipynb")


@contextmanager
def _unpacked(source: Path) -> Iterator[Path]:
    """The edition's folder, which a zip may hold at any depth."""
    if source.is_dir():
        yield source
        return
    with TemporaryDirectory(prefix="arma-edition-") as scratch:
        try:
            with zipfile.ZipFile(source) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
                    raise ValueError(f"{source} unpacks to more than 2 GB.")
                archive.extractall(scratch)
        except (zipfile.BadZipFile, RuntimeError, NotImplementedError, EOFError) as error:
            raise ValueError(f"{source} is neither a folder nor a sound zip: {error}.") from None
        found = sorted(Path(scratch).rglob(materials.SETTINGS), key=lambda path: len(path.parts))
        if not found:
            raise ValueError(f"{source} holds no {materials.SETTINGS}, so it is no edition.")
        yield found[0].parent


def _give(folder: Path, files: Files, record: Record, author: str) -> None:
    done = update(folder, files, record, author)
    click.echo(f"The notebooks are in {folder.resolve()} ({done.copied} copied).")
    for note in done.notes:
        click.echo(note)
    if done.kept:
        click.echo("For a fresh copy of a file, rename yours and run this again.")

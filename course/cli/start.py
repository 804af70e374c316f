"""`arma-course start`: a working copy of the notebooks that is safe to write in."""

import json
from hashlib import sha256
from pathlib import Path

import click

from course import materials
from course.base.files import write_whole

RECORD = ".arma-course.json"
"""Checksums of what was copied: a file that still matches is untouched, and may be updated."""

SOLUTIONS = "solutions"


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--solutions", is_flag=True, help="Include the worked homework sheets.")
def start(folder: Path, solutions: bool) -> None:
    """Copy the chapters and sheets to DIR. A file that you changed is never overwritten."""
    copy_notebooks(folder, solutions=solutions)
    if not (folder / SOLUTIONS).is_dir():
        click.echo("For the worked sheets too, run this again with --solutions.")
    click.echo("To open them, run arma-course in that folder.")


def _originals(source: Path, prefix: str = "") -> dict[str, Path]:
    """The files to copy, by their names in the working copy."""
    names = {path.relative_to(source): path for path in sorted(source.rglob("*"))}
    return {
        prefix + name.as_posix(): path
        for name, path in names.items()
        if path.is_file() and not any(part.startswith((".", "__")) for part in name.parts)
    }


def copy_notebooks(
    folder: Path, source: Path = materials.NOTEBOOKS, *, solutions: bool = False
) -> None:
    """Add what is missing from `folder`, update what is untouched, and say what was done."""
    record, originals = _read_record(folder / RECORD), _originals(source)
    # Worked sheets that were copied once are kept in step with their sheets.
    worked = _originals(materials.SOLUTIONS, f"{SOLUTIONS}/")
    if solutions or any(name in record and (folder / name).exists() for name in worked):
        originals |= worked
    copied, kept = 0, []
    for name, original in originals.items():
        target, content = folder / name, original.read_bytes()
        new = sha256(content).hexdigest()
        present = sha256(target.read_bytes()).hexdigest() if target.exists() else None
        if present not in (None, new, record.get(name)):
            kept.append(name + ("" if record.get(name) == new else " (the course's has changed)"))
            continue
        if present != new:
            write_whole(target, content)
            copied += 1
        record[name] = new
    write_whole(folder / RECORD, json.dumps({"format": 1, "files": record}, indent=1).encode())
    click.echo(f"The notebooks are in {folder.resolve()} ({copied} copied).")
    for name in kept:
        click.echo(f"Kept your {name}")
    if kept:
        click.echo("For a fresh copy of one of those, rename yours and run this again.")


def _read_record(path: Path) -> dict[str, str]:
    try:
        return dict(json.loads(path.read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}  # with no record, every file that differs counts as the student's

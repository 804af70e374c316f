"""`arma-course edition`: a teacher's own course, in one folder with one file of settings."""

from importlib import resources
from pathlib import Path

import click

from course import materials
from course.base.files import write_whole
from course.edition.cells import written
from course.edition.copies import Record, update
from course.edition.handout import handout, references
from course.edition.settings import NAME, Edition, read_edition
from course.edition.sheets import bundled_sheet


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def edition(folder: Path) -> None:
    """Make your own edition of the course in DIR, or bring it up to date.

    Its course.toml chooses the chapters and sheets. Your edits are kept.
    """
    record = Record.of(folder)
    if record.origin:
        raise ValueError(
            f"{folder} is a student's copy. To update it, run: arma-course start {folder}"
        )
    is_new = not (folder / NAME).exists()
    if is_new:
        write_whole(folder / NAME, _template(folder).encode())
    chosen = read_edition(folder)
    files = _our_files(chosen)
    # A chapter that the teacher deleted stays deleted, for as long as it is listed.
    deleted = {n: record.files[n] for n in files if n in record.files and not (folder / n).exists()}
    deleted = {name: value for name, value in deleted.items() if not name.startswith("homework/")}
    done = update(folder, {n: files[n] for n in files if n not in deleted}, record, "the course")
    record.files |= deleted
    record.save(folder)

    click.echo(f"Your edition is in {folder.resolve()} ({done.copied} files copied).")
    made = handout(chosen)
    counts = f"chapters: {len(made.parts['Chapters'])}, sheets: {len(chosen.sheets)}"
    for note in [*done.notes, *made.notes]:
        click.echo(note)
    click.echo(f"Students get {counts}, other files: {', '.join(made.other_files)}.")
    if unlisted := [p.stem for p in materials.chapters() if p.name not in chosen.chapters]:
        click.echo(f"Our chapters that {NAME} does not list: {', '.join(unlisted)}.")
    if is_new:
        click.echo(f"Next, edit {folder / NAME} and run this again.")


def _template(folder: Path) -> str:
    template = (resources.files("course.edition") / "template.toml").read_text(encoding="utf-8")
    names = sorted({path.stem for path in [*materials.chapters(), *materials.chapters(folder)]})
    return template.replace("CHAPTERS", "\n".join(f'    "{name}",' for name in names))


def _our_files(chosen: Edition) -> dict[str, bytes]:
    """What the course itself has for this edition."""
    paths = {name: materials.NOTEBOOKS / name for name in [*chosen.chapters, *references()]}
    files = {name: path.read_bytes() for name, path in paths.items() if path.is_file()}
    for each in chosen.sheets:
        if each.is_bundled:
            files[each.notebook] = written(bundled_sheet(each, chosen.key))
    return files

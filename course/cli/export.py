"""`arma-course export`: the course as a zip for students, printable notes or a website."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import click

from course import materials
from course.base.files import is_zip_with, write_whole

if TYPE_CHECKING:
    from course.edition.handout import Handout
    from course.publish.book import Book
    from course.publish.runtime.build import Runtime

_ZIP_COMMENT = b"arma-course edition"


@click.group()
def export() -> None:
    """Write the course in a form for which a reader installs nothing."""


def _what_to_export(command: Callable[..., Any]) -> Callable[..., Any]:
    source = click.option(
        "--from",
        "source",
        type=click.Path(exists=True, file_okay=False, path_type=Path),
        help="Your edition, or any copy of the notebooks, as last saved.  "
        "[default: the edition you are in, or else the whole course]",
    )
    solutions = click.option(
        "--solutions", is_flag=True, help="Include the worked homework sheets."
    )
    return solutions(source(command))


def _handout(folder: Path, solutions: bool) -> "Handout":
    from course.edition.handout import handout
    from course.edition.settings import read_edition

    made = handout(read_edition(folder), solutions=solutions)
    for note in made.notes:
        click.echo(note)
    return made


@contextmanager
def _book(source: Path | None, solutions: bool) -> Iterator["Book"]:
    """An edition's book is made of what its students get, which lasts as long as the block."""
    from course.edition.settings import edition_around
    from course.publish.book import Book, Entry, book_in

    source = source or edition_around(Path.cwd()) or materials.NOTEBOOKS
    if not (source / materials.SETTINGS).exists():
        yield book_in(source, materials.SOLUTIONS if solutions else None)
        return
    made = _handout(source, solutions)
    with TemporaryDirectory(prefix="arma-edition-") as scratch:
        paths = {name: Path(scratch, name) for name in made.files}
        for name, path in paths.items():
            write_whole(path, made.files[name])
        parts = {
            heading: [Entry(paths[name], name.removesuffix(".ipynb")) for name in names]
            for heading, names in made.parts.items()
        }
        yield Book(parts, made.title, {name: paths[name] for name in made.other_files})


@export.command("zip")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@_what_to_export
def zipped(file: Path, solutions: bool, source: Path | None) -> None:
    """Write what students get of your edition to FILE, for: arma-course start DIR --from FILE."""
    from course.edition.settings import edition_around

    if file.exists() and not is_zip_with(file, _ZIP_COMMENT):
        raise ValueError(
            f"{file} exists, and was not written by this command. Choose another name."
        )
    made = _handout(source or edition_around(Path.cwd()) or Path(), solutions)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = _ZIP_COMMENT
        for name, content in made.files.items():
            archive.writestr(name, content)
    write_whole(file, buffer.getvalue())
    which = "with" if solutions else "without"
    click.echo(
        f"Wrote {file}, {which} solutions. Besides notebooks: {', '.join(made.other_files)}."
    )
    flag = " --solutions" if solutions else ""
    click.echo(f"Students run: arma-course start my-course --from {file.name}{flag}")


@export.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@_what_to_export
@click.option(
    "--paper",
    type=click.Choice(["A4", "letter"], case_sensitive=False),
    default="A4",
    show_default=True,
    help="The size of the pages.",
)
def pdf(file: Path, solutions: bool, source: Path | None, paper: str) -> None:
    """Write the course to FILE as printable notes. It needs Chrome, Edge or Chromium."""
    from course.publish.pdf import write_pdf

    with _book(source, solutions) as book:
        click.echo("Typesetting. The whole course takes a few minutes.")
        printed = write_pdf(book, file, paper)
    which = "with" if solutions else "without"
    click.echo(f"Wrote {printed.pages} pages, {which} solutions, to {file.resolve()}")
    for picture in printed.missing:
        click.echo(f"Warning: left out {picture}, which is on the web or was not found.")


@export.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@_what_to_export
@click.option(
    "--live/--no-live",
    default=None,
    help="Insist on live widgets, or write only their pictures. By default they are live if "
    "Python for the browser can be fetched.",
)
@click.option("--serve", is_flag=True, help="Then preview the site on this machine.")
@click.option(
    "--port", type=click.IntRange(0, 65535), help="The preview's port; 8000 if that is free."
)
def html(
    folder: Path,
    solutions: bool,
    source: Path | None,
    live: bool | None,
    serve: bool,
    port: int | None,
) -> None:
    """Write the course to DIR as a website, with live widgets and practice."""
    from course.publish.folder import write_files
    from course.publish.site import build_site

    with _book(source, solutions) as book:
        runtime = _runtime(live)
        site = build_site(book, runtime)
    edited = write_files(folder, site.files, site.copies)
    pages = sum(name.endswith(".html") for name in site.files)
    which = "with" if solutions else "without"
    click.echo(f"Wrote {pages} pages, {which} solutions, to {folder.resolve()}")
    for name in edited:
        click.echo(f"Warning: {name} is no longer exported, but was edited and is still there.")
    if dropped := [name for name in site.dropped if "solutions/" not in name]:
        click.echo(f"Not exported, so links to them are plain text: {', '.join(dropped)}")
    if not runtime:
        click.echo(f"The site is not live: widgets are pictures. Open {folder / 'index.html'}")
    elif not serve:
        click.echo("The site is live on any web server. To preview it here, add --serve.")
    if serve:
        _serve(folder, port)


def _runtime(live: bool | None) -> "Runtime | None":
    from course.publish.runtime.build import load_runtime
    from course.publish.runtime.fetch import Unavailable

    if live is False:
        return None
    try:
        return load_runtime(click.echo)
    except Unavailable as error:
        problem = f"Python for the browser could not be fetched. Is there a network? {error}"
        if live:
            raise ValueError(f"Nothing was written. {problem}") from error
        click.echo(f"Warning: {problem}")
        return None


def _serve(folder: Path, port: int | None) -> None:
    from course.publish.serve import preview

    # A browser keeps progress in practice for each port apart, so a steady one is better.
    try:
        server = preview(folder, 8000 if port is None else port)
    except ValueError:
        if port is not None:
            raise
        server = preview(folder)
    with server, suppress(KeyboardInterrupt):
        click.echo(f"Open http://127.0.0.1:{server.server_port}/ and press Ctrl+C here to stop.")
        server.serve_forever()

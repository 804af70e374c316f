"""`arma-course export html`: the course as a website."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from course import materials

if TYPE_CHECKING:
    from course.publish.runtime.build import Runtime


@click.group()
def export() -> None:
    """Write the course in a form for which a reader installs nothing."""


@export.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--solutions", is_flag=True, help="Include the worked homework sheets.")
@click.option(
    "--from",
    "source",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default=materials.NOTEBOOKS,
    help="Export your own copy of the notebooks, as last saved.",
)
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
    folder: Path, solutions: bool, source: Path, live: bool | None, serve: bool, port: int | None
) -> None:
    """Write the course to DIR as a website, with live widgets and practice."""
    from course.publish.book import book_in
    from course.publish.folder import write_files
    from course.publish.site import build_site

    book = book_in(source, materials.SOLUTIONS if solutions else None)
    runtime = _runtime(live)
    site = build_site(book, runtime)
    edited = write_files(folder, site.files)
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

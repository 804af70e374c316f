"""`arma-course export html`: the course as static pages."""

from pathlib import Path

import click

from course import materials


@click.group()
def export() -> None:
    """Write the course in a form that needs no Python."""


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
def html(folder: Path, solutions: bool, source: Path) -> None:
    """Write the chapters and sheets to DIR as pages to host or zip."""
    from course.publish.folder import write_files
    from course.publish.pages import build_site

    files = build_site(source, materials.SOLUTIONS if solutions else None)
    edited = write_files(folder, files)
    pages = sum(name.endswith(".html") for name in files)
    which = "with" if solutions else "without"
    click.echo(f"Wrote {pages} pages, {which} solutions. Open {folder.resolve() / 'index.html'}")
    for name in edited:
        click.echo(f"Warning: {name} is no longer exported, but was edited and is still there.")

"""`arma-course slides`: a chapter as slides, with its widgets live."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from course.cli.lab import chapters_in, lab_options, notebook_folder, open_lab
from course.publish.slides import find_chapter, projector_arguments


@click.command()
@click.argument("chapter", default="")
@lab_options
def slides(chapter: str, no_browser: bool, port: int | None) -> None:
    """Present CHAPTER as slides: a number, a word of its name, or any notebook file."""
    if chapter.endswith(".ipynb") and Path(chapter).is_file():
        notebook = Path(chapter).resolve()
    else:
        folder = notebook_folder()
        chapters = [*chapters_in(folder), *folder.glob("appendix.ipynb")]
        notebook = find_chapter(chapters, chapter) if chapter or not chapters else chapters[0]
    with TemporaryDirectory(prefix="arma-slides-") as scratch:
        extra = projector_arguments(Path(scratch), notebook.name)
        open_lab(
            notebook.parent,
            notebook.name,
            no_browser=no_browser,
            port=port,
            extra=extra,
            workspace=Path(scratch, "workspace"),  # or other tabs reopen, each with a kernel
        )

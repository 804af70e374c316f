"""A book as printable notes.

A browser cannot say on which page a heading will fall. So it prints the text first, and then the
title page and the contents, with the page numbers that the first file shows. The two are joined.
"""

import logging
import re
from dataclasses import dataclass
from html import unescape
from importlib import resources
from io import BytesIO
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory
from typing import Any

from jinja2 import Environment, FileSystemLoader
from latex2mathml.converter import convert
from pygments.formatters import HtmlFormatter
from pypdf import PdfReader, PdfWriter
from pypdf.constants import PageLabelStyle
from pypdf.generic import Destination, Fit, NameObject

from course.base.files import write_whole
from course.publish.book import Book
from course.publish.browser import SETTING, find_browser, print_page
from course.publish.paper import Chapter, Heading, manuscript

STATIC = Path(__file__).with_name("static") / "print"
INTO_THE_TEXT = "https://text.invalid/"
"""The contents are printed apart, so their links are addresses until the files are joined."""

# pypdf warns if its copy of a file has more objects than the file had, as a sound one may.
logging.getLogger("pypdf._writer").setLevel(logging.ERROR)


@dataclass(frozen=True)
class Printed:
    """The number of `pages` in the file, and the pictures that had to be left out."""

    pages: int
    missing: list[str]


def write_pdf(book: Book, path: Path, paper: str = "A4") -> Printed:
    """Write the notes to `path`, on "A4" or "letter" paper. Only a PDF is ever replaced."""
    _require_no_other_file(path)
    browser = find_browser()
    written = manuscript(book)
    shared = {"title": book.title, "parts": written.parts, "paper": paper}
    path.parent.mkdir(parents=True, exist_ok=True)
    # A browser that was installed as a snap cannot see the system's temporary folder.
    with TemporaryDirectory(prefix="printing-", dir=path.parent, ignore_cleanup_errors=True) as tmp:
        folder = Path(tmp).resolve()
        mathjax = resources.files("mathjax") / "static/mathjax/es5/tex-svg-full.js"
        (folder / "mathjax.js").write_bytes(mathjax.read_bytes())
        text = _print(browser, folder / "text.html", **shared)
        places = {name.lstrip("/"): place for name, place in text.named_destinations.items()}
        numbers = {name: _page_of(text, place) + 1 for name, place in places.items()}
        front = _print(browser, folder / "front.html", **shared, numbers=numbers, to=INTO_THE_TEXT)

    notes = _join(front, text)
    offset = len(notes.pages) - len(text.pages)
    positions = {name: offset + number - 1 for name, number in numbers.items()}
    for part, chapters in written.parts.items():
        _add_bookmarks(notes, part, chapters, places, positions)
    notes.add_metadata({"/Title": book.title, "/Creator": "arma-course"})
    notes.write(content := BytesIO())
    _require_no_other_file(path)
    write_whole(path, content.getvalue())
    return Printed(len(notes.pages), written.missing)


def _require_no_other_file(path: Path) -> None:
    if path.exists() and not (path.is_file() and path.read_bytes().startswith(b"%PDF-")):
        raise ValueError(f"{path} is already there, and is not a PDF. Choose another name.")


def _print(browser: str, page: Path, **values: Any) -> PdfReader:
    """Fill in the template of that name, and print it. Its script reports through the title."""
    templates = Environment(loader=FileSystemLoader(STATIC), autoescape=True)
    templates.filters["as_css"] = _as_css
    colours = "\n".join(HtmlFormatter(style="xcode").get_token_style_defs(".highlight"))
    html = templates.get_template(page.name).render(nonce=token_hex(), colours=colours, **values)
    page.write_text(html, encoding="utf-8", errors="replace")
    printed = PdfReader(BytesIO(print_page(browser, page)))
    outcome = printed.metadata.title if printed.metadata else None
    if outcome == "too old":
        raise ValueError(
            f"{browser} is too old to number pages, which takes version 131. Update it, or set "
            f"{SETTING} to the path of another."
        )
    if outcome != "typeset":
        raise ValueError(f"{browser} could not typeset the notes: {outcome}")
    return printed


def _page_of(text: PdfReader, place: Destination) -> int:
    return text.get_destination_page_number(place) or 0


def _join(front: PdfReader, text: PdfReader) -> PdfWriter:
    """The text starts on a right-hand page, and a viewer shows the numbers that are printed."""
    notes = PdfWriter(clone_from=text)
    for index, page in enumerate(front.pages):
        for link in notes.insert_page(page, index).annotations or []:
            link = link.get_object()
            anchor = link.pop("/A")["/URI"].removeprefix(INTO_THE_TEXT)
            link[NameObject("/Dest")] = NameObject(f"/{anchor}")
    if len(front.pages) % 2:
        size = front.pages[0].mediabox
        notes.insert_blank_page(size.width, size.height, len(front.pages))
    first = len(notes.pages) - len(text.pages)
    notes.set_page_label(0, first - 1, PageLabelStyle.LOWERCASE_ROMAN)
    notes.set_page_label(first, len(notes.pages) - 1, PageLabelStyle.DECIMAL)
    return notes


def _add_bookmarks(
    notes: PdfWriter,
    part: str,
    chapters: list[Chapter],
    places: dict[str, Destination],
    pages: dict[str, int],
) -> None:
    def add(heading: Heading, parent: Any, is_open: bool = False) -> Any:
        view = Fit.xyz(top=places[heading.anchor].top)
        title = _plain(heading.title)
        return notes.add_outline_item(
            title=title, page_number=pages[heading.anchor], parent=parent, fit=view, is_open=is_open
        )

    top = add(Heading(part, chapters[0].heading.anchor), None, is_open=True)
    for chapter in chapters:
        parent = add(chapter.heading, top)
        for section in chapter.sections:
            if section.anchor in places:  # a heading that its author hid has no place
                add(section, parent)


def _plain(title: str) -> str:
    r"""A title for where nothing is typeset.

    >>> _plain(r"The $\psi$ weights")
    'The ψ weights'
    """
    return re.sub(r"\$(.+?)\$", lambda formula: _letters(formula[1]), title)


def _letters(tex: str) -> str:
    try:
        return unescape(re.sub("<[^>]*>", "", convert(tex)))
    except Exception:  # the converter's errors share no other class
        return tex


def _as_css(title: str) -> str:
    """Escaped letter by letter, so that no title can end its string."""
    return "".join(f"\\{ord(letter):06x}" for letter in _plain(title))

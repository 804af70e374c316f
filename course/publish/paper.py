"""A book's pages as parts of one document for paper: nothing folded, and links that stay inside."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

from bs4 import Tag

from course.publish.book import Book
from course.publish.pages import Page, read_page

ON_SCREEN_ONLY = {"practice"}
SHEETS = ("homework/", "solutions/")
"""The contents list these notebooks without their sections."""
SHEET_CALL = re.compile(r"\b(?:homework|sheet)\.(start|question|check|score)\(")


@dataclass(frozen=True)
class Heading:
    """A line of the contents: its `title`, which may hold TeX, and its target's `anchor`."""

    title: str
    anchor: str


@dataclass(frozen=True)
class Chapter:
    """Any notebook of the book, ready to print."""

    heading: Heading
    sections: list[Heading]
    html: str


@dataclass(frozen=True)
class Manuscript:
    """The chapters under each heading of the contents, and the pictures that are not at hand."""

    parts: dict[str, list[Chapter]]
    missing: list[str]


def manuscript(book: Book) -> Manuscript:
    """Every notebook of the book that makes sense on paper."""
    parts = {
        title: [read_page(entry) for entry in part if entry.name not in ON_SCREEN_ONLY]
        for title, part in book.parts.items()
    }
    pages = [page for part in parts.values() for page in part]
    if not pages:
        raise ValueError("There is no notebook to print.")
    anchors = {page.name: _rename_anchors(page, f"n{k}") for k, page in enumerate(pages)}
    missing: list[str] = []
    for page in pages:
        _unfold(page)
        _drop_what_needs_a_screen(page)
        if page.name.startswith("homework/"):
            _keep_only_the_questions(page)
        _relink(page, anchors)
        missing += _replace_missing_pictures(page)
    chapters = {
        title: [_chapter(page, anchors[page.name][""]) for page in part]
        for title, part in parts.items()
        if part
    }
    return Manuscript(chapters, missing)


def _chapter(page: Page, anchor: str) -> Chapter:
    listed = [] if page.name.startswith(SHEETS) else page.body.select(".text_cell h2[id]")
    sections = [Heading(section.get_text(), str(section["id"])) for section in listed]
    return Chapter(Heading(page.title, anchor), sections, page.body.decode())


def _rename_anchors(page: Page, top: str) -> dict[str, str]:
    """Every chapter has a "Summary". Map each old name to a new one, and "" to the `top`."""
    anchors = {"": top}
    for number, node in enumerate(page.body.select("[id]:not(svg, svg *), a[name]")):
        old = str(node.get("id") or node.get("name"))
        node["id"] = f"{top}-{number}"
        anchors.setdefault(old, f"{top}-{number}")
    return anchors


def _unfold(page: Page) -> None:
    for fold in page.body.select("details.fold"):
        fold.select("summary")[0].decompose()
        fold.unwrap()
    for aside in page.body.select("details"):
        aside.name, aside["class"] = "div", "aside"
    for label in page.body.select("summary"):
        label.name, label["class"] = "p", "label"


def _drop_what_needs_a_screen(page: Page) -> None:
    for node in page.body.select("script, meta, link, base, iframe, audio, video, button"):
        node.extract()
    for widget in page.body.select(".widget"):
        caption = page.body.new_tag("p", attrs={"class": "caption"})
        caption.string = "A widget, as it opens. Its controls are in the notebook."
        widget.append(caption)


def _keep_only_the_questions(page: Page) -> None:
    """A sheet's cells for the ID, the answers and the score are of no use on paper."""
    for cell in page.body.select(".code_cell:has(.input)"):
        code = cell.select(".input")[0]
        calls = set(SHEET_CALL.findall(code.get_text()))
        if "question" in calls:
            if cell.select(".output_area"):
                code.decompose()
        elif calls == {"start"}:
            note = page.body.new_tag("p", attrs={"class": "caption"})
            note.string = "This is a copy for reading. Your own numbers are in the notebook."
            cell.replace_with(note)
        elif calls:
            above = cell.find_previous_sibling("div")
            if calls == {"score"} and above and above.get_text().strip() == "Your score":
                above.extract()
            cell.extract()


def _relink(page: Page, anchors: dict[str, dict[str, str]]) -> None:
    """A link to what is not printed becomes text: it would name a file on this machine."""
    files = {id(link): target for link, target in page.links()}
    for link in page.body.select("a[href]"):
        url = urlsplit(str(link["href"]))
        if url.scheme in ("http", "https", "mailto"):
            continue
        name = files.get(id(link), page.name).removesuffix(".ipynb")
        if name in anchors and not url.scheme and not url.netloc:
            link["href"] = "#" + anchors[name].get(unquote(url.fragment), anchors[name][""])
        else:
            link.unwrap()


def _replace_missing_pictures(page: Page) -> Iterator[str]:
    """A picture on the web, or in a file that is not there, leaves its description."""
    for image in page.body.select("img:not([src^='data:'])"):
        yield f"{image.get('src', 'a picture')} in {page.name}"
        image.replace_with(_description(page, image))


def _description(page: Page, image: Tag) -> Tag:
    words = page.body.new_tag("span", attrs={"class": "caption"})
    words.string = f"[Picture: {image.get('alt') or image.get('src', '')}]"
    return words

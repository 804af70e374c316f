"""A notebook as the body of a page, for the screen or for print. Nothing is run.

In a body, `.widget` holds a widget's picture, `.your-turn` is a cell for the reader to complete,
and `details.fold` holds what a first reading can do without. Pictures are data addresses.
"""

import ast
import json
import posixpath
import re
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from mimetypes import guess_type
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag
from nbconvert import HTMLExporter
from nbformat import NotebookNode

from course.publish.book import Entry, read_notebook
from course.publish.tidy import drop_widget_views
from course.widgets.saving import OURS

HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
FORMULA = re.compile(r"\$\$.*?\$\$|\$.*?\$", re.DOTALL)
WORDY = 70
"""Letters in a cell, from which a table counts as prose."""
BOOKS_NUMBERS = re.compile("The books['’] numbers")


@dataclass
class Page:
    """One converted notebook. `name` is its path within the export, with no suffix."""

    name: str
    title: str
    body: BeautifulSoup

    def links(self) -> Iterator[tuple[Tag, str]]:
        """Each link to another file, with that file's path within the export."""
        for link in self.body.select("a[href]"):
            url = urlsplit(str(link["href"]))
            if url.path and not url.scheme and not url.netloc:
                path = posixpath.join(posixpath.dirname(self.name), unquote(url.path))
                # The worked sheets stand beside the folder of notebooks.
                yield link, posixpath.normpath(path).removeprefix("notebooks/")


def read_page(entry: Entry) -> Page:
    """The page of a notebook, with its outputs as they were stored."""
    return convert(read_notebook(entry.path), entry.name, entry.path.parent)


def convert(notebook: NotebookNode, name: str, folder: Path) -> Page:
    """The page of a notebook whose pictures are in `folder`. The notebook is used up."""
    drop_widget_views(notebook)
    notebook.cells = [c for c in notebook.cells if "jupyter-only" not in c.metadata.get("tags", [])]
    for number, cell in enumerate(notebook.cells):
        cell.metadata["tags"] = [*cell.metadata.get("tags", []), f"n{number}"]
    html, _ = _exporter().from_notebook_node(notebook)
    body = BeautifulSoup(html, "html.parser")
    nodes = {kind: node for node in body.select(".cell") for kind in node["class"]}
    pairs = ((cell, nodes.get(f"celltag_n{number}")) for number, cell in enumerate(notebook.cells))
    cells = [(cell, node) for cell, node in pairs if node]

    _name_headings(body)
    _embed_images(body, folder)
    _mark_wordy_tables(body)
    _mark_turns(cells)
    for cell, node in cells:
        del node["id"]
        if cell.cell_type == "code":
            _mark_widgets(body, cell, node)
            _fold_code(body, cell, node)
    for cell, node in cells:
        _fold_section(body, cell, node)
    return Page(name, body.h1.get_text() if body.h1 else posixpath.basename(name), body)


@cache
def _exporter() -> HTMLExporter:
    return HTMLExporter(
        template_name="basic",
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )


def _name_headings(body: BeautifulSoup) -> None:
    """As in JupyterLab, so that its links work; but a repeated heading gets a number."""
    taken = set()
    for heading in body.find_all(HEADINGS):
        plain = name = heading.get_text().strip().replace(" ", "-")
        count = 1
        while name in taken:
            count += 1
            name = f"{plain}-{count}"
        taken.add(name)
        heading["id"] = name


def _embed_images(body: BeautifulSoup, folder: Path) -> None:
    """nbconvert's own embed_images would close every <details> before its answer."""
    for image in body.select("img[src]:not([src*=':'])"):
        file = (folder / unquote(str(image["src"]))).resolve()
        kind = guess_type(file.name)[0] or ""
        if kind.startswith("image/") and file.is_file():
            image["src"] = f"data:{kind};base64,{b64encode(file.read_bytes()).decode()}"


def _mark_wordy_tables(body: BeautifulSoup) -> None:
    """Prepare tables of sentences for a narrow screen, where each row is set as a paragraph.

    A glossary's rows also get addresses, for the search.
    """
    for table in body.select(".text_cell table"):
        headings = [cell.get_text() for cell in table.select("thead th")]
        longest = max((len(FORMULA.sub("", c.get_text())) for c in table.select("td")), default=0)
        if longest < WORDY or not headings:
            continue
        table["class"] = "wordy"
        for row in table.select("tbody tr"):
            if headings[0] == "Term":
                row["id"] = "term-" + row.select("td")[0].get_text().replace(" ", "-")
            for heading, cell in zip(headings[1:], row.select("td")[1:], strict=False):
                if heading and "$" not in heading:
                    cell["data-heading"] = heading


def _mark_turns(cells: list[tuple[NotebookNode, Tag]]) -> None:
    invited = False
    for cell, node in cells:
        if cell.cell_type != "code":
            if headings := node.find_all(HEADINGS):
                invited = headings[-1].get_text().lower().startswith("your turn")
        elif node.select_one(".input_area pre"):
            if (invited or "# your code" in cell.source) and not any(map(_is_widget, cell.outputs)):
                node.get_attribute_list("class").append("your-turn")
            invited = False


def _is_widget(output: NotebookNode) -> bool:
    """Notebooks that were run with an earlier release lack our mark."""
    text = output.get("data", {}).get("text/plain", "")
    return OURS in output.get("metadata", {}) or text.endswith("to use the widget>")


def _mark_widgets(body: BeautifulSoup, cell: NotebookNode, node: Tag) -> None:
    for output, area in zip(cell.outputs, node.select(".output_area"), strict=False):
        if _is_widget(output) and (picture := area.select_one(".output_png")):
            picture["class"] = "still"
            widget = picture.wrap(body.new_tag("div", attrs={"class": "widget"}))
            if recipe := output.metadata.get(OURS, {}).get("recipe"):
                widget["data-make"] = json.dumps({"recipe": recipe})


def _fold_code(body: BeautifulSoup, cell: NotebookNode, node: Tag) -> None:
    tags, hidden = cell.metadata["tags"], cell.metadata.get("jupyter", {})
    code, output = node.select_one(".input"), node.select_one(".output_wrapper")
    if "your-turn" in node["class"]:
        return
    if code and _only_imports(cell.source):
        _fold(body, "Set-up code", [code])
    elif code and ("hide-input" in tags or hidden.get("source_hidden")):
        _fold(body, "The code" if output else "Set-up code", [code])
    if output and ("hide-output" in tags or hidden.get("outputs_hidden")):
        _fold(body, "Show the result", [output])


def _only_imports(source: str) -> bool:
    try:
        statements = ast.parse(source).body
    except (SyntaxError, ValueError):
        return False
    return bool(statements) and all(isinstance(s, ast.Import | ast.ImportFrom) for s in statements)


def _fold_section(body: BeautifulSoup, cell: NotebookNode, node: Tag) -> None:
    """Fold the cells under a heading that is collapsed in JupyterLab."""
    heading = node.find(HEADINGS)
    if not isinstance(heading, Tag) or heading.name == "h1":
        return
    if not (cell.metadata.get("jp-MarkdownHeadingCollapsed") or BOOKS_NUMBERS.match(heading.text)):
        return
    peers, under = HEADINGS[: HEADINGS.index(heading.name) + 1], []
    for sibling in node.find_next_siblings("div"):
        if sibling.find(peers):
            break
        under.append(sibling)
    if under:
        _fold(body, "Show this section", under)


def _fold(body: BeautifulSoup, words: str, nodes: list[Tag]) -> None:
    fold = body.new_tag("details", attrs={"class": "fold"})
    fold.append(summary := body.new_tag("summary"))
    summary.string = words
    nodes[0].insert_before(fold)
    fold.extend(nodes)

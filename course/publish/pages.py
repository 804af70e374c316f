"""The notebooks as a website of plain files, which works from a folder with no network."""

import posixpath
from base64 import b64decode, b64encode
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from importlib import resources
from mimetypes import guess_type
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import nbformat
from bs4 import BeautifulSoup
from jinja2 import Environment, FileSystemLoader
from nbconvert import HTMLExporter
from pygments.formatters import HtmlFormatter

from course import materials
from course.publish.tidy import drop_widget_views

STATIC = Path(__file__).with_name("static")


@dataclass
class Page:
    """One converted notebook. `name` is its path within the site."""

    name: str
    title: str
    body: BeautifulSoup


def build_site(notebooks: Path, solutions: Path | None = None) -> dict[str, bytes]:
    """The content of every file of the site, by its path. Stored outputs are used as they are."""
    chapters = materials.chapters(notebooks)
    if not chapters:
        raise ValueError(f"{notebooks} holds no chapters: notebooks named like 01_topic.ipynb.")
    exporter = HTMLExporter(
        template_name="basic",
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )

    def convert(paths: list[Path], folder: str = "") -> list[Page]:
        return [_convert(exporter, path, f"{folder}{path.stem}.html") for path in paths]

    # Of the other notebooks only those that a chapter links to: the rest may be anyone's notes.
    sections = {"Chapters": convert(chapters)}
    linked = {_target(page, a["href"]) for page in sections["Chapters"] for a in _links(page)}
    others = [path for path in sorted(notebooks.glob("*.ipynb")) if path not in chapters]
    sections["Reference"] = convert([path for path in others if f"{path.stem}.html" in linked])
    sections["Homework"] = convert(sorted(notebooks.glob("homework/sheet_*.ipynb")), "homework/")
    if solutions:
        sections["Solutions"] = convert(sorted(solutions.glob("sheet_*.ipynb")), "solutions/")

    templates = Environment(loader=FileSystemLoader(STATIC), autoescape=True)
    template = templates.get_template("page.html")
    names = {page.name for pages in sections.values() for page in pages}
    files = _assets()
    files["index.html"] = template.render(root="", sections=sections).encode()
    for section, pages in sections.items():
        for k, page in enumerate(pages):
            _relink(page, names)
            files.update(_extract_pictures(page))
            files[page.name] = template.render(
                root="../" * page.name.count("/"),
                page=page,
                section=section,
                headings=page.body.select("h2[id]"),
                previous=pages[k - 1] if k else None,
                next=pages[k + 1] if k + 1 < len(pages) else None,
            ).encode()
    return files


def _convert(exporter: HTMLExporter, path: Path, name: str) -> Page:
    try:
        notebook = nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} cannot be read as a notebook.") from error
    drop_widget_views(notebook)
    for cell in notebook.cells:
        texts = (output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", []))
        if any(text.endswith("to use the widget>") for text in texts):
            cell.metadata["tags"] = ["widget"]
    html, _ = exporter.from_notebook_node(notebook)
    body = BeautifulSoup(html, "html.parser")
    for picture in body.select(".celltag_widget .output_png"):
        caption = body.new_tag("p", attrs={"class": "caption"})
        caption.string = "A picture of a widget. In JupyterLab it responds to mouse and keys."
        picture.insert_after(caption)
    # nbconvert's own embed_images would close every <details> before its answer.
    for image in body.select("img[src]:not([src*=':'])"):
        file = (path.parent / unquote(str(image["src"]))).resolve()
        kind = guess_type(file.name)[0] or ""
        if kind.startswith("image/") and file.is_file():
            image["src"] = f"data:{kind};base64,{b64encode(file.read_bytes()).decode()}"
    for heading in body.select("h1, h2, h3, h4"):
        heading["id"] = heading.get_text().strip().replace(" ", "-")  # as in JupyterLab
    return Page(name, body.h1.get_text() if body.h1 else path.stem, body)


def _links(page: Page) -> list:
    """The page's links to other files of the course."""
    parts = ((a, urlsplit(str(a["href"]))) for a in page.body.select("a[href]"))
    return [a for a, url in parts if url.path and not url.scheme and not url.netloc]


def _target(page: Page, address: str) -> str:
    path = unquote(urlsplit(address).path).removesuffix(".ipynb") + ".html"
    found = posixpath.normpath(posixpath.join(posixpath.dirname(page.name), path))
    return found.removeprefix("notebooks/")  # solutions stand beside that folder


def _relink(page: Page, names: set[str]) -> None:
    """Point links at pages. A link to something that is not exported becomes plain text."""
    for link in _links(page):
        target, fragment = _target(page, link["href"]), urlsplit(link["href"]).fragment
        if target in names:
            up = "../" * page.name.count("/")
            link["href"] = up + quote(target) + (f"#{fragment}" if fragment else "")
        else:
            link.unwrap()


def _extract_pictures(page: Page) -> Iterator[tuple[str, bytes]]:
    """Move PNGs into files, which load as they are needed and open at full size on a tap."""
    prefix = "data:image/png;base64,"
    for image in page.body.select(f'.output_png img[src^="{prefix}"]'):
        png = b64decode(str(image["src"]).removeprefix(prefix))
        name = f"pictures/{sha256(png).hexdigest()[:16]}.png"
        width, height = int.from_bytes(png[16:20]), int.from_bytes(png[20:24])
        image["src"], image["loading"] = "../" * page.name.count("/") + name, "lazy"
        image["style"] = f"aspect-ratio: {width} / {height}"
        image.wrap(page.body.new_tag("a", href=str(image["src"])))
        yield name, png


def _assets() -> dict[str, bytes]:
    mathjax = resources.files("mathjax") / "static" / "mathjax"
    code = HtmlFormatter(style="default").get_style_defs(".highlight")
    return {
        "assets/mathjax.js": (mathjax / "es5" / "tex-svg-full.js").read_bytes(),
        "assets/mathjax-licence.txt": (mathjax / "LICENSE").read_bytes(),
        "assets/style.css": code.encode() + b"\n" + (STATIC / "page.css").read_bytes(),
    }

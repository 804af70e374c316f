"""A book as a website of plain files, which asks no other host for anything."""

import json
from base64 import b64decode
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from importlib import resources
from pathlib import Path
from urllib.parse import quote, urlsplit

from bs4 import BeautifulSoup
from jinja2 import Environment, FileSystemLoader
from nbformat.v4 import new_code_cell, new_notebook, new_output
from pygments.formatters import HtmlFormatter

from course import widgets
from course.publish.book import HOMEWORK, Book
from course.publish.pages import Page, convert, read_page
from course.publish.runtime.build import Runtime, compressed, zipped
from course.publish.runtime.library import library
from course.publish.search import search_index

STATIC = Path(__file__).with_name("static") / "site"
APPS = {"practice": "course.practising.site:app", "your-series": "course.widgets.your_series:app"}
"""The pages that are no notebook, each with the function that makes its widget."""


@dataclass(frozen=True)
class Site:
    """Each file's content by its path; those that are mere copies; and the links dropped."""

    files: dict[str, bytes]
    copies: set[str]
    dropped: list[str]


def build_site(book: Book, runtime: Runtime | None = None) -> Site:
    """The site of a book: live with a `runtime`, and otherwise with pictures only."""
    templates = Environment(loader=FileSystemLoader(STATIC), autoescape=True)
    apps = list(APPS) if runtime else []
    entries = {e.name: e for part in book.parts.values() for e in part if e.name not in apps}
    if taken := {"index", "licences"} & set(entries):
        raise ValueError(f"Rename {entries[taken.pop()].path}: the site has a page of that name.")
    notebooks = {name: read_page(entry) for name, entry in entries.items()}
    parts = {
        heading: [notebooks[entry.name] for entry in part if entry.name in notebooks]
        for heading, part in book.parts.items()
    }
    licences = _licences(runtime)
    templates.globals.update(book=book, parts=parts, live=runtime is not None, licences=licences)
    own = {name: _own_page(templates, name) for name in ["index", "licences", *apps]}
    pages = notebooks | own
    templates.globals.update(apps=[own[name] for name in apps])

    files = _assets() | licences
    files |= {f"{name}.ipynb": entry.path.read_bytes() for name, entry in entries.items()}
    if runtime:
        named = dict(_runtime_files(runtime, book))
        files |= dict(named.values())
        manifest = {part: {"url": url, "size": len(data)} for part, (url, data) in named.items()}
        templates.globals.update(runtime=manifest)
    first = next(iter(parts.values()), [])
    weights = [(page, 1 if page in first else 0.5) for page in pages.values()]
    files["assets/search-index.js"] = search_index(weights)

    targets = {f"{name}{end}": f"{name}.html" for name in pages for end in (".ipynb", ".html")}
    targets |= {name: name for name in [*book.files, *licences]}
    dropped = [target for page in pages.values() for target in _relink(page, targets)]
    for page in pages.values():
        heading = next((h for h, part in parts.items() if any(p is page for p in part)), None)
        files.update(_extract_pictures(page))
        _mark_live_parts(page, runtime is not None, cells=heading not in (HOMEWORK, "Solutions"))
        html = templates.get_template("page.html").render(
            root=_root(page), page=page, heading=heading, part=parts.get(heading or "", [])
        )
        files[f"{page.name}.html"] = html.encode()
    if taken := set(book.files) & set(files):
        raise ValueError(f"Rename {book.files[taken.pop()]}: the site has a file of that name.")
    files |= {name: path.read_bytes() for name, path in book.files.items()}
    return Site(files, {*book.files, *(f"{name}.ipynb" for name in entries)}, sorted(set(dropped)))


def _own_page(templates: Environment, name: str) -> Page:
    """A page from a template of its own. The front page gets a root explorer."""
    make = json.dumps({"app": APPS.get(name)})
    body = BeautifulSoup(templates.get_template(f"{name}.html").render(make=make), "html.parser")
    if place := body.select_one("#explorer"):
        data, metadata = widgets.RootExplorer()._repr_mimebundle_()
        cell = new_code_cell(outputs=[new_output("display_data", data, metadata=metadata)])
        explorer = convert(new_notebook(cells=[cell]), name, STATIC).body.select(".widget")[0]
        place.replace_with(explorer)
    return Page(name, body.select("h1")[0].get_text(), body)


def _mark_live_parts(page: Page, live: bool, cells: bool) -> None:
    """Give each part a note, and the words with which that begins if the part cannot run."""
    stills = {
        ".widget": "This is a picture of a widget.",
        ".app": "This page needs Python.",
        **({".your-turn": "This cell cannot run here."} if cells else {}),
    }
    for selector, still in stills.items():
        for number, part in enumerate(page.body.select(selector), 1):
            note = page.body.new_tag("p", attrs={"class": "live-note caption"})
            part.append(note)
            if not live:
                note.string = f"{still} This copy of the course has no Python: use JupyterLab."
                continue
            note.append(
                BeautifulSoup(f"<noscript>{still} JavaScript is off.</noscript>", "html.parser")
            )
            part["data-live"], part["data-otherwise"] = "false", still
            if selector == ".widget":
                part["id"] = f"widget-{number}"
                link = page.body.new_tag("a", attrs={"class": "address"}, href=f"?widget={number}")
                link.string = "Fill the screen"
                part.append(link)


def _root(page: Page) -> str:
    return "../" * page.name.count("/")


def _relink(page: Page, targets: dict[str, str]) -> Iterator[str]:
    """Point links at pages. A link to what is not exported becomes text, and is reported."""
    for link, target in list(page.links()):
        fragment = urlsplit(str(link["href"])).fragment
        if target in targets:
            link["href"] = _root(page) + quote(targets[target]) + (fragment and f"#{fragment}")
            number = page.name.removeprefix("homework/sheet_")[:2]
            if (
                link["href"] == _root(page) + "practice.html"
                and f"homework/sheet_{number}.html" in targets
            ):
                link["href"] = f"{link['href']}?chapter={number}"
        else:
            link.unwrap()
            yield target


def _extract_pictures(page: Page) -> Iterator[tuple[str, bytes]]:
    """Move PNGs into files, which load as they are needed and open at full size on a tap."""
    prefix = "data:image/png;base64,"
    for image in page.body.select(f':is(.output_png, .still) img[src^="{prefix}"]'):
        png = b64decode(str(image["src"]).removeprefix(prefix))
        name = f"pictures/{_digest(png)}.png"
        width, height = int.from_bytes(png[16:20]), int.from_bytes(png[20:24])
        image["src"], image["loading"] = _root(page) + name, "lazy"
        image["style"] = f"aspect-ratio: {width} / {height}"
        if not image.find_parent(class_="still"):
            image.wrap(page.body.new_tag("a", href=str(image["src"])))
        yield name, png


def _runtime_files(runtime: Runtime, book: Book) -> Iterator[tuple[str, tuple[str, bytes]]]:
    """Each part with its path and content. A host would meddle with a name that ended in .gz."""
    parts = runtime.parts | {"course.zip": compressed(zipped(library()))}
    if book.files:
        contents = {name: path.read_bytes() for name, path in book.files.items()}
        parts["files.zip"] = compressed(zipped(contents))
    for part, content in parts.items():
        yield part, (f"runtime/{part.replace('.', '-')}-{_digest(content)}.bin", content)


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


def _licences(runtime: Runtime | None) -> dict[str, bytes]:
    texts = {"MathJax": (resources.files("mathjax") / "static/mathjax/LICENSE").read_bytes()}
    texts["data"] = (resources.files("course.data") / "series/README.md").read_bytes()
    texts |= runtime.licences if runtime else {}
    return {f"licences/{name}.txt": text for name, text in texts.items()}


def _assets() -> dict[str, bytes]:
    mathjax = resources.files("mathjax") / "static/mathjax/es5/tex-svg-full.js"
    styles = [(STATIC / name).read_text(encoding="utf-8") for name in ("page.css", "live.css")]
    for theme, style in ("light", "xcode"), ("dark", "github-dark"):
        scope = f'[data-theme="{theme}"] .highlight'
        styles += HtmlFormatter(style=style).get_token_style_defs(scope)
    files = {f"assets/{path.name}": path.read_bytes() for path in STATIC.glob("*.js")}
    files |= {"assets/mathjax.js": mathjax.read_bytes(), ".nojekyll": b""}
    return files | {"assets/style.css": "\n".join(styles).encode()}

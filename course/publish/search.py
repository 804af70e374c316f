"""The index that `static/site/search.js` searches: one entry for each section of each page."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from urllib.parse import quote

from bs4 import NavigableString, Tag

from course.publish.pages import FORMULA, HEADINGS, Page

LETTERS = {"phi": "φ", "theta": "θ", "psi": "ψ", "pi": "π", "rho": "ρ", "gamma": "γ", "mu": "μ"}
LETTERS |= {"sigma": "σ", "lambda": "λ", "alpha": "α", "beta": "β", "omega": "ω", "chi": "χ"}


@dataclass
class Section:
    """A heading, the words under it, and those of them that are bold, as a term is when defined."""

    anchor: str
    heading: str
    words: list[str] = field(default_factory=list)
    terms: list[str] = field(default_factory=list)


def search_index(pages: Iterable[tuple[Page, float]]) -> bytes:
    """A script, since a page opened from a file can load nothing else. Each page has a weight."""
    entries = [
        [
            f"{quote(page.name)}.html" + (f"#{quote(section.anchor)}" if section.anchor else ""),
            _plain(page.title),
            _plain(section.heading),
            " ".join(section.terms),
            _plain("".join(section.words)),
            weight,
        ]
        for page, weight in pages
        for section in _sections(page)
    ]
    return f"armaSite.sections = {json.dumps(entries, separators=(',', ':'))};".encode()


def _sections(page: Page) -> Iterator[Section]:
    section = Section("", page.title)
    for cell in page.body.select(".text_cell, .input_area"):
        for node in cell.descendants:
            if isinstance(node, Tag) and node.name in HEADINGS[1:]:
                yield section
                section = Section(str(node["id"]), node.get_text())
            elif isinstance(node, Tag) and node.name == "tr" and node.has_attr("id"):
                yield section
                section = Section(str(node["id"]), node.select("td")[0].get_text())
            elif isinstance(node, Tag) and node.name == "strong":
                section.terms.append(node.get_text())
            elif type(node) is NavigableString and not node.find_parent(HEADINGS):
                section.words.append(node)
        section.words.append(" ")
    yield section


def _plain(text: str) -> str:
    """Text on one line. A formula that is just a symbol is kept, and a longer one left out."""

    def symbol(formula: re.Match[str]) -> str:
        tex = re.sub(r"\\([a-z]+)", lambda word: LETTERS.get(word[1], word[0]), formula[0])
        return tex.strip("$") if re.fullmatch(r"\$[^\\{}$]{1,12}\$", tex) else "…"

    return " ".join(FORMULA.sub(symbol, text).split())

"""The shape that every chapter shares, as docs/development.md describes it."""

import ast
import inspect
import re
from functools import cache
from urllib.parse import unquote

import matplotlib.pyplot as plt
import nbformat
import pytest

from course import materials

TOUR, *CHAPTERS = materials.chapters()
ALL = [TOUR, *CHAPTERS, materials.NOTEBOOKS / "appendix.ipynb"]
CLOSING = ["Pitfalls", "Summary", "Questions", "In statsmodels", "Where next", "The books' numbers"]
GLOSSARY = materials.NOTEBOOKS / "glossary.ipynb"
BOOKS_NUMBERS = """## The books' numbers

*For readers who own the books. Nothing later depends on this section.*"""
PRIVATE_WORDS = ["wandering trend", "a wrong value", "rehears", "normal plot", "differencing too"]


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@cache
def cells(path):
    return nbformat.read(path, 4).cells


def sources(path, kind):
    return [cell.source for cell in cells(path) if cell.cell_type == kind]


def text(path):
    return "\n\n".join(sources(path, "markdown"))


def headings(path, marks="#+"):
    return re.findall(rf"(?m)^{marks} (.+)", re.sub(r"```.*?```", "", text(path), flags=re.S))


def section(path, title):
    return text(path).split(f"## {title}\n")[1].split("\n## ")[0]


@each(CHAPTERS)
def test_the_closing_sections_come_last_and_in_order(path):
    found = headings(path, "##")
    expected = [title for title in CLOSING if title in found or title in CLOSING[1:-1]]
    assert found[-len(expected) :] == expected


@each(CHAPTERS)
def test_a_chapter_has_code_to_write_and_a_failure_to_look_at(path):
    assert any(title.startswith("Your turn") for title in headings(path))
    assert any(title.startswith("What goes wrong") for title in headings(path))
    for cell, after in zip(cells(path), cells(path)[1:], strict=False):
        if cell.cell_type == "code" and "# your code" in cell.source:
            assert after.source.startswith("<details>") and "```python" in after.source


@each(CHAPTERS)
def test_a_chapter_leads_to_more_reading_its_sheet_practice_and_the_next(path):
    targets = ["**Read the code.**", "**Further reading.**", "(practice.ipynb)"]
    sheet = f"homework/sheet_{path.name[:2]}.ipynb"
    targets += [sheet] * (path.parent / sheet).exists()
    targets += [later.name for later in materials.chapters() if later > path][:1]
    assert [target for target in targets if target not in section(path, "Where next")] == []


def paragraph(path, opening):
    return section(path, "Where next").split(opening)[1].split("\n\n")[0]


@each(CHAPTERS)
def test_the_code_to_read_exists(path):
    words = paragraph(path, "**Read the code.**")
    files = re.findall(r"`([\w/]+\.py)`", words)
    assert any(name.startswith("course/") for name in files)
    assert [name for name in files if not (materials.ROOT / name).is_file()] == []
    imported = {}
    exec(sources(path, "code")[0], imported)
    for name in re.findall(r"`([\w.]+)\?\?`", words):
        assert inspect.getsource(eval(name, imported))


@each(CHAPTERS)
def test_each_book_in_the_further_reading_has_its_year_and_a_free_one_its_link(path):
    words = paragraph(path, "**Further reading.**")
    cited = re.findall(r"\(\d{4}\), (?:\[?|\".+?\",? (?:in )?)\*[^*]+\*", words)
    assert cited and len(cited) == len(re.findall(r"\*[^*]+\*", words))
    assert words.count("Principles and Practice") == words.count("(https://otexts.com/fpp3/")


@each(CHAPTERS)
def test_the_books_numbers_are_folded(path):
    for k, cell in enumerate(cells(path)):
        if "## The books' numbers" in cell.source:
            assert cell.source == BOOKS_NUMBERS
            assert cell.metadata["jp-MarkdownHeadingCollapsed"] is True
            code = [later for later in cells(path)[k:] if later.cell_type == "code"]
            assert all(later.metadata.get("jupyter", {}).get("source_hidden") for later in code)


@each([*ALL, GLOSSARY])
def test_the_standard_term_is_used(path):
    assert [words for words in PRIVATE_WORDS if words in text(path).lower()] == []


def test_each_term_of_the_glossary_links_to_a_section():
    rows = re.findall(r"(?m)^\| (?!Term).*", text(GLOSSARY))
    assert len(rows) > 200
    assert [row for row in rows if ".ipynb#" not in row] == []


@each(CHAPTERS)
def test_the_audits_come_last_and_statsmodels_is_shown_but_not_needed(path):
    for cell in cells(path):
        if "## The books' numbers" in cell.source:
            break
        assert cell.cell_type != "code" or "book.check" not in cell.source
    assert not re.search(r"(import|from) statsmodels", "\n".join(sources(path, "code")))
    assert "```python" in section(path, "In statsmodels")


@each(ALL)
def test_an_advanced_section_opens_by_saying_so(path):
    openings = re.findall(r"(?m)^#+ .* \(advanced\)\n+(.*)", text(path))
    assert [line for line in openings if not re.match(r"\*[^*]", line)] == []


@each(ALL)
def test_equations_are_numbered_in_order_and_only_if_referred_to(path):
    chapter = "A" if path.stem == "appendix" else path.name.split("_")[0].lstrip("0")
    chapter = "0" if chapter in ("", "b") else chapter
    tags = re.findall(r"\\tag\{(.*?)\}", text(path))
    assert tags == [f"{chapter}.{k}" for k in range(1, len(tags) + 1)]
    prose = re.sub(r"```.*?```|\$\$.*?\$\$|\$[^$\n]*\$", "", text(path), flags=re.S)
    code = "\n".join(sources(path, "code"))
    assert set(tags) <= set(re.findall(rf"\(({chapter}\.\d+)\)", prose + code))
    assert not re.search(r"\\label|\\eqref", text(path))


@each([*ALL, GLOSSARY])
def test_a_link_to_a_section_finds_its_heading(path):
    for name, anchor in re.findall(r"\]\(([\w.]*)#((?:[^()\s]|\(\w+\))+)\)", text(path)):
        titles = headings(path.with_name(name or path.name))
        assert unquote(anchor) in [title.replace(" ", "-") for title in titles]


@each(ALL)
def test_every_cell_has_a_slide_type(path):
    kinds = {cell.metadata.get("slideshow", {}).get("slide_type") for cell in cells(path)}
    assert kinds <= {"slide", "", "notes", "skip"}


def blocks():
    for path in ALL:
        for k, code in enumerate(re.findall(r"```python\n(.*?)```", text(path), flags=re.S), 1):
            yield pytest.param(path, code, id=f"{path.stem}-{k}")


@pytest.mark.parametrize(("path", "code"), list(blocks()))
def test_code_in_the_text_prints_what_its_comments_say(path, code, capsys):
    """It may use the chapter's imports, and the functions of cells that hold nothing else."""
    imports, *others = sources(path, "code")
    functions = [s for s in others if {type(n) for n in ast.parse(s).body} == {ast.FunctionDef}]
    exec("\n".join([imports, *functions, code]), {})
    plt.close("all")
    promised = re.findall(r"(?m)^print\(.*\)  # (.*)", code)
    assert promised
    assert "".join(capsys.readouterr().out.split()) == "".join("".join(promised).split())
